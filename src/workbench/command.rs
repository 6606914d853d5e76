//! The commands that do what the page's work does.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::bench::Bench;
use super::buses::Link;
use super::shelf::Held;
use super::trouble::{Answer, Trouble};
use super::work::{Made, Step, Work};
use crate::os;
use crate::source::{Edits, Repair};

#[derive(Deserialize)]
pub(super) struct Ask {
    work: Work,
    /// Without a bus, the image is built.
    link: Option<Link>,
}

pub(super) fn command(bench: &Bench, Ask { work, link }: &Ask) -> Answer {
    let made = work.make(&bench.shelf)?.finished()?;
    let stages = if is_one_command(bench, work, &made)? {
        vec![Vec::from_iter(0..work.steps.len())]
    } else {
        // A panel file's keys may be numbered otherwise than its image's.
        [&[Vec::new()], &made.stages[..]].concat()
    };
    let state = bench
        .given_state_dir()
        .map(|folder| ["--state-dir".into(), folder.to_string_lossy().into()]);
    let (mut lines, mut source) = (Vec::new(), argument(bench, &made.held));
    let mut flags = Vec::from_iter(repair_flag(work.repair).map(String::from));
    for (stage, number) in stages.iter().zip(1..) {
        for &at in stage {
            flags.extend(step_flags(bench, &work.steps[at])?);
        }
        let (mut verb, mut end) = ("build", vec!["-o".to_owned(), format!("step-{number}.bin")]);
        match link.as_ref().filter(|_| number == stages.len()) {
            Some(link) => {
                (verb, end) = ("flash", vec!["--bus".into(), bench.buses.find(&link.bus)?.id()]);
                end.extend(link.setup()?.arguments());
            }
            None if number == stages.len() => end[1] = "edid.bin".into(),
            None => {}
        }
        end.extend(state.iter().flatten().cloned());
        let words = [&["edidforge".into(), verb.into(), source], &flags[..], &end].concat();
        lines.push(os::shell::command_line(&words).0);
        (source, flags) = (end[1].clone(), Vec::new());
    }
    let identity = |step: &Step| {
        if let Step::Identity { source } = step { bench.shelf.get(*source).ok() } else { None }
    };
    let used = [made.held].into_iter().chain(work.steps.iter().filter_map(identity));
    let note = |held: Arc<Held>| {
        let note = held.file_note.filter(|_| argument(bench, &held) == held.argument)?;
        Some(format!("{} {note}", held.argument))
    };
    Ok(json!({ "lines": lines, "notes": Vec::from_iter(used.filter_map(note)) }))
}

/// True if all the steps, in a command's own order, give the same bytes.
fn is_one_command(bench: &Bench, work: &Work, made: &Made) -> Result<bool, Trouble> {
    let identities = work.steps.iter().filter(|step| matches!(step, Step::Identity { .. }));
    let edits = Edits {
        repair: work.repair,
        ..work.edits(&Vec::from_iter(0..work.steps.len()), &bench.shelf)?
    };
    let at_once = made.held.source.build(None, &edits);
    Ok(identities.count() < 2 && at_once.is_ok_and(|built| built.image == made.built.image))
}

/// A chip is its bus for as long as it holds what was read, and a command's SOURCE reaches it.
fn argument(bench: &Bench, held: &Held) -> String {
    let still_there = held.chip.as_ref().filter(|read| {
        let known = bench
            .used_socket(&read.bus, read.setup.options.address)
            .and_then(|socket| socket.status().known.clone());
        read.setup.arguments().is_empty() && known.is_some_and(|(_, bytes)| bytes == read.bytes)
    });
    still_there.map_or(&held.argument, |read| &read.bus).clone()
}

fn repair_flag(repair: Repair) -> Option<&'static str> {
    match repair {
        Repair::Nothing => None,
        Repair::Header => Some("--repair"),
        Repair::HeaderAndChecksums => Some("--repair-checksum"),
        Repair::FromDonors => Some("--repair-from-donors"),
    }
}

fn step_flags(bench: &Bench, step: &Step) -> Result<[String; 2], Trouble> {
    let (flag, value) = match step {
        Step::Set { key, value } => ("--set", format!("{key}={value}")),
        Step::Unset { key } => ("--unset", key.clone()),
        Step::AddMode { mode } => ("--add-mode", mode.clone()),
        Step::Identity { source } => {
            ("--identity-from", argument(bench, &*bench.shelf.get(*source)?))
        }
    };
    Ok([flag.into(), value])
}

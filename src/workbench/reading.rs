//! The chip: whether a panel is there, and what is on it.

use std::path::Path;
use std::sync::atomic::Ordering;

use serde_json::json;

use super::bench::Bench;
use super::buses::Link;
use super::shelf::{ChipRead, Held};
use super::status::Write;
use super::trouble::{Answer, Trouble};
use super::wording::{all_plain, time_of_day};
use crate::donors::{self, Verdict};
use crate::edid::{self, Fingerprint, Image, Severity, explain};
use crate::report::donors::describe_panel;
use crate::source::{Built, Repair, Source};
use crate::sync::lock;
use crate::{bus, flash};

/// Past this many, bad bytes are counted.
const MAX_NAMED: usize = 3;

/// The page asks this several times a second, and the bus is watched for as long as it does.
pub(super) fn look(bench: &Bench, link: &Link) -> Answer {
    let (socket, refusal) = match bench.socket(link) {
        Ok((socket, ..)) => (socket, None),
        // The verdict on a write that lost its adapter is still wanted.
        Err(trouble) => {
            (bench.used_socket(&link.bus, link.address).ok_or(trouble.clone())?, Some(trouble))
        }
    };
    let is_out_of_date = {
        let status = socket.status();
        refusal.is_none() && !status.is_working && (status.in_doubt || status.seen.is_stale())
    };
    if is_out_of_date {
        socket.run(|_| ())?;
    }
    let status = socket.status();
    let (progress, verdict) = match &status.write {
        Some(Write::Running { pages, sent }) => {
            (Some(json!({ "pages": pages, "sent": sent.load(Ordering::Relaxed) })), None)
        }
        Some(Write::Ended(verdict)) => (None, Some(verdict)),
        None => (None, None),
    };
    let fault = refusal.or(status.trouble.clone());
    Ok(json!({
        "presence": status.presence,
        "visit": status.visit,
        // None while the chip cannot be vouched for.
        "era": (fault.is_none() && !status.in_doubt).then_some(status.era),
        "spell": status.spell,
        "fault": fault,
        "progress": progress,
        "verdict": verdict,
        "plugged": bench.demo.as_ref().and_then(|demo| demo.plugged()),
    }))
}

/// Changes the panel in the demonstration's socket.
pub(super) fn plug(bench: &Bench, panel: Option<usize>) -> Answer {
    let plugged = bench.demo.as_ref().map_or(Ok(()), |demo| demo.plug(panel));
    plugged.map(|()| json!({})).map_err(|error| {
        Trouble::new("output", format!("the panel cannot be changed: {error}"), "try again")
    })
}

pub(super) fn read(bench: &Bench, link: &Link) -> Answer {
    let (socket, target, setup) = bench.socket(link)?;
    let bus = target.id();
    let (dump, read, era) = socket.run(move |status| {
        let dump = flash::dump(&mut setup.open(&target)?)?;
        let mut status = lock(status);
        status.learn(&setup, &dump.bytes);
        let read = ChipRead {
            bus,
            setup,
            visit: status.visit,
            bytes: dump.bytes.clone(),
            tried: Default::default(),
            has_passed: false.into(),
        };
        Ok::<_, bus::Error>((dump, read, status.era))
    })??;
    let time = time_of_day();
    let source = Source::of_chip("the chip's image", dump, Some(&bench.state_dir))?;
    let copy = format!("chip-{}.bin", Fingerprint::of(&read.bytes));
    let held = Held::new(source, &format!("The chip, read at {time}"), &copy);
    let built = bench.shelf.mended(&held, Repair::Nothing)?;
    let (state, line) = condition(&built, &bench.state_dir);
    Ok(json!({
        "state": state,
        "line": line,
        "has_edid": edid::resemblance(built.image.as_bytes()) >= edid::RESEMBLES,
        "notes": all_plain(&built.notes),
        "era": era,
        "source": bench.shelf.put(Held { chip: Some(read), file_note: Some("is what “Save a copy” gives of that chip"), ..held })?,
    }))
}

/// A word for what the chip holds, and the rest of the line.
fn condition(built: &Built, state_dir: &Path) -> (&'static str, String) {
    let bytes = built.image.as_bytes();
    let what = describe_panel(bytes);
    if edid::uniform(built.image.base()).is_some() {
        return (
            "Blank",
            "the chip has no EDID. Find a donor by the panel's label, or open its datasheet".into(),
        );
    } else if edid::resemblance(bytes) < edid::RESEMBLES {
        return (
            "Not an EDID",
            "the chip holds other data, so check that this is the panel's bus".into(),
        );
    }
    let mut errors = built.image.findings();
    errors.retain(|finding| finding.severity == Severity::Error);
    let places = built.damaged.as_ref().and_then(|memory| bad_bytes(memory, state_dir));
    let what = what.trim_start_matches("a damaged EDID: ");
    match places.or_else(|| errors.first().map(|finding| finding.message.clone())) {
        Some(place) if built.damaged.is_some() => {
            ("Damaged", format!("{place}. It reads as {what}"))
        }
        Some(error) => ("Faulty", format!("its checksums hold, but {error}. It reads as {what}")),
        None if built.damaged.is_some() => {
            ("Damaged", format!("an extension is blank. It reads as {what}"))
        }
        None => ("Sound", what.into()),
    }
}

/// Where the donors say that the damage is.
fn bad_bytes(memory: &Image, state_dir: &Path) -> Option<String> {
    let Ok(Verdict::Mended { image, warnings, .. }) = donors::mend(memory, Some(state_dir)) else {
        return None;
    };
    let fields = explain::fields(&image);
    let owners = explain::byte_map(&image, &fields);
    let pairs = memory.as_bytes().iter().zip(image.as_bytes()).enumerate();
    let bad: Vec<usize> = pairs.filter(|(_, (old, new))| old != new).map(|(at, _)| at).collect();
    let named = |&at: &usize| match owners[at].first() {
        Some(field) => format!("0x{at:02X} ({})", field.key),
        None => format!("0x{at:02X}"),
    };
    let places = match bad[..] {
        [] => return None,
        [first, .., last] if bad.len() > MAX_NAMED => {
            format!("{} bytes from 0x{first:02X} to 0x{last:02X}", bad.len())
        }
        _ => format!("byte {}", bad.iter().map(named).collect::<Vec<_>>().join(" and ")),
    };
    Some(format!("{}in {places}", if warnings.is_empty() { "" } else { "probably " }))
}

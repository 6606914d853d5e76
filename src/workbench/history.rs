//! A bus's backups.

use std::path::Path;

use jiff::tz::TimeZone;
use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::Bench;
use super::buses::Link;
use super::trouble::{Answer, Trouble};
use super::verdict::backup_name;
use super::wording::plain;
use crate::backup::{self, Entry, Kinship, Lineage, Role};
use crate::bus::Target;
use crate::eeprom::Setup;
use crate::ledger::{Record, Verdict};
use crate::report::donors::describe_panel;

#[derive(Deserialize)]
pub(super) struct Ask {
    link: Link,
    /// How many of the newest to give.
    most: usize,
}

pub(super) fn history(bench: &Bench, Ask { link, most }: &Ask) -> Answer {
    let target = bench.buses.find(&link.bus)?;
    let entries = backup::listed(&bench.state_dir, &target);
    let newest = &entries[entries.len().saturating_sub(*most)..];
    let lineage = Lineage::of(&bench.state_dir, &entries);
    let socket = bench.used_socket(&link.bus, link.address);
    let known = socket.as_ref().and_then(|socket| socket.status().known.clone());
    let at = |path: &Path| entries.iter().find(|entry| entry.path == path);
    let row = |entry: &Entry| {
        let Entry { path, backup, .. } = entry;
        let is_its_own = |(_, chip): &(Setup, Vec<u8>)| {
            !backup.bytes.starts_with(chip) && lineage.kinship(backup, chip) == Kinship::Own
        };
        let fits = known.as_ref().is_some_and(is_its_own)
            || socket.as_ref().is_some_and(|socket| socket.status().is_sure_of(path));
        json!({
            "name": backup_name(&entry.path),
            "time": time(entry),
            "held": plain(&describe_panel(&entry.backup.bytes)),
            "replaced_by": plain(&describe_panel(&entry.backup.replaced_by)),
            "outcome": lineage.record(entry).map(outcome),
            "fits": fits,
            "is_unfinished": entry.role == Role::Original,
            "original": if let Role::Torn(original) = &entry.role { at(original).map(time) } else { None },
            "elsewhere": entry.backup.made_elsewhere(&target),
        })
    };
    Ok(json!({ "rows": newest.iter().rev().map(row).collect::<Value>(), "count": entries.len() }))
}

/// How the write over a backup ended.
fn outcome(Record { attempt, ending, .. }: &Record) -> String {
    match (ending.verdict, ending.cause.as_ref().zip(ending.chip.as_ref())) {
        (Verdict::Pass, _) if attempt.command == "restore" => "PASS: this was an undo".into(),
        (Verdict::Pass, _) => "PASS".into(),
        (_, Some((cause, chip))) => format!("FAIL: {cause}; chip {chip}"),
        (_, None) => "No verdict".into(),
    }
}

/// `name` is only ever compared with those of the list.
pub(super) fn entry(bench: &Bench, target: &Target, name: &str) -> Result<Entry, Trouble> {
    let entries = backup::listed(&bench.state_dir, target);
    entries
        .into_iter()
        .find(|entry| backup_name(&entry.path) == name)
        .ok_or_else(|| Trouble::input("this bus has no such backup", "pick one from the history"))
}

pub(super) fn time(entry: &Entry) -> String {
    entry
        .backup
        .time
        .to_zoned_datetime(TimeZone::system())
        .strftime("%Y-%m-%d %H:%M:%S")
        .to_string()
}

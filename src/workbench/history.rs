//! A bus's backups.

use std::collections::BTreeMap;
use std::path::Path;

use jiff::tz::TimeZone;
use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::Bench;
use super::buses::Link;
use super::trouble::{Answer, Trouble};
use super::verdict::backup_name;
use super::wording::plain;
use crate::backup::{self, Entry, Kinship, Role};
use crate::bus::Target;
use crate::eeprom::Setup;
use crate::ledger::{Filter, Ledger, Record, Verdict};
use crate::report::donors::describe_panel;

/// How far back the ledger is searched, since it also has other buses' records and refusals.
const RECORDS_PER_BACKUP: u32 = 20;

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
    let outcomes = outcomes(&bench.state_dir, newest);
    let socket = bench.used_socket(&link.bus, link.address);
    let known = socket.as_ref().and_then(|socket| socket.status().known.clone());
    let at = |path: &Path| entries.iter().find(|entry| entry.path == path);
    let row = |entry: &Entry| {
        let Entry { path, backup, .. } = entry;
        let is_its_own = |(_, chip): &(Setup, Vec<u8>)| {
            !backup.bytes.starts_with(chip)
                && backup.lineage(&entries).kinship(chip) == Kinship::Own
        };
        let fits = known.as_ref().is_some_and(is_its_own)
            || socket.as_ref().is_some_and(|socket| socket.status().undoes_last_write(path));
        json!({
            "name": backup_name(&entry.path),
            "time": time(entry),
            "held": plain(&describe_panel(&entry.backup.bytes)),
            "replaced_by": plain(&describe_panel(&entry.backup.replaced_by)),
            "outcome": outcomes.get(&backup_name(&entry.path)),
            "fits": fits,
            "is_unfinished": entry.role == Role::Original,
            "original": if let Role::Torn(original) = &entry.role { at(original).map(time) } else { None },
            "elsewhere": entry.backup.made_elsewhere(&target),
        })
    };
    Ok(json!({ "rows": newest.iter().rev().map(row).collect::<Value>(), "count": entries.len() }))
}

/// How the writes over these backups ended, by name, as far as the ledger tells.
fn outcomes(state_dir: &Path, entries: &[Entry]) -> BTreeMap<String, String> {
    let last = Some((entries.len() as u32).saturating_mul(RECORDS_PER_BACKUP));
    let ledger = Ledger::open_existing(state_dir).ok().flatten();
    let records = ledger.and_then(|ledger| ledger.find(&Filter { last, ..Filter::default() }).ok());
    let outcome = |Record { attempt, ending, .. }: Record| {
        let words = match (ending.verdict, ending.cause.zip(ending.chip)) {
            (Verdict::Pass, _) if attempt.command == "restore" => "PASS: this was an undo".into(),
            (Verdict::Pass, _) => "PASS".into(),
            (_, Some((cause, chip))) => format!("FAIL: {cause}; chip {chip}"),
            (_, None) => "No verdict".into(),
        };
        Some((backup_name(Path::new(&attempt.backup?)), words))
    };
    records.into_iter().flatten().filter_map(outcome).collect()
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

//! A bus's backups.

use std::path::Path;

use jiff::tz::TimeZone;
use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::Bench;
use super::buses::Link;
use super::trouble::{Answer, Trouble};
use super::verdict::backup_name;
use crate::backup::{self, Entry, Role};
use crate::bus::Target;
use crate::edid::explain::describe;

#[derive(Deserialize)]
pub(super) struct Ask {
    link: Link,
    /// How many of the newest to give.
    most: usize,
}

pub(super) fn history(bench: &Bench, Ask { link, most }: &Ask) -> Answer {
    let target = bench.buses.find(&link.bus)?;
    let entries = backup::listed(&bench.state_dir, &target);
    let at = |path: &Path| entries.iter().find(|entry| entry.path == path);
    let row = |entry: &Entry| {
        json!({
            "name": backup_name(&entry.path),
            "time": time(entry),
            "held": describe(&entry.backup.bytes),
            "replaced_by": describe(&entry.backup.replaced_by),
            "is_unfinished": entry.role == Role::Original,
            "original": if let Role::Torn(original) = &entry.role { at(original).map(time) } else { None },
            "elsewhere": entry.backup.made_elsewhere(&target),
        })
    };
    Ok(
        json!({ "rows": entries.iter().rev().take(*most).map(row).collect::<Value>(), "count": entries.len() }),
    )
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

//! `restore`: put a backup back, or list a bus's backups.

use std::path::Path;

use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::backup::{Entry, Role, Store};
use crate::bus::Target;
use crate::cli::context::Context;
use crate::cli::options::{Bus, Writing};
use crate::cli::output::{Exit, Outcome};
use crate::cli::writing;
use crate::edid::Fingerprint;
use crate::edid::explain::{self};
use crate::ledger::Ledger;
use crate::report::style::{DOUBTFUL, GOOD, headings, paint, table};
use crate::source::Saved;
use crate::text;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A backup's path or name, ledger:ID, or a .bin or .hex saved by `read`; without it, list them
    pub backup: Option<String>,
    #[command(flatten)]
    pub bus: Bus,
    #[command(flatten)]
    pub writing: Writing,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let state_dir = context.state_dir()?;
    let target = Target::find(&args.bus.bus, Path::new(""))?;
    let Some(name) = &args.backup else {
        let ledger =
            Ledger::open_existing(&state_dir).map_err(|error| context.out.warn(&error.to_string()));
        let store = Store::in_state_dir(&state_dir);
        return list(&store, ledger.ok().flatten().as_ref(), &target, context);
    };
    let Saved { image, backup } = Saved::open(name, &state_dir)?;
    let mut request = writing::request(name, image, &args.bus, &args.writing)?;
    let warnings = request.restoring(backup.as_ref(), &state_dir)?;
    warnings.iter().for_each(|warning| context.out.warn(warning));
    writing::run(&request, &args.writing, context)
}

fn list(store: &Store, ledger: Option<&Ledger>, target: &Target, context: &mut Context) -> Outcome {
    let (entries, unreadable) = store.list(target, ledger);
    unreadable
        .iter()
        .for_each(|path| context.out.warn(&format!("{} is not a readable backup", path.display())));
    let name =
        |path: &Path| text::printable(&path.file_name().unwrap_or_default().to_string_lossy());
    let mut rows = vec![headings(&["Saved", "Backup", "The chip held", ""])];
    for Entry { path, backup, role } in &entries {
        let remark = match role {
            Role::Ordinary => String::new(),
            Role::Original => paint(GOOD, "ORIGINAL: the write over it did not finish"),
            Role::Torn(original) => {
                paint(DOUBTFUL, format!("half-written; restore {} instead", name(original)))
            }
        };
        let elsewhere = backup.made_elsewhere(target).map(|place| {
            paint(DOUBTFUL, format!("OTHER BUS: made on {}. ", text::printable(&place)))
        });
        let remark = elsewhere.unwrap_or_default() + &remark;
        let saved = backup
            .time
            .to_zoned_datetime(TimeZone::system())
            .strftime("%Y-%m-%d %H:%M:%S")
            .to_string();
        rows.push(vec![saved, name(path), explain::describe(&backup.bytes), remark]);
    }
    let (place, folder) =
        (text::printable(&target.to_string()), text::printable(&store.folder().to_string_lossy()));
    let text = match entries.len() {
        0 => format!("There is no backup of {place} in {folder}.\n"),
        _ => format!("Backups of {place} in {folder}, oldest first:\n{}", table(&rows)),
    };
    let text = text
        + "The old bytes of a unit on the line are ledger:ID, with the ID from `edidforge log`.\n";
    let json = |Entry { path, backup, role }: &Entry| {
        let (role, original) = match role {
            Role::Ordinary => ("ordinary", None),
            Role::Original => ("original", None),
            Role::Torn(original) => ("half-written", Some(original.to_string_lossy())),
        };
        json!({
            "path": path.to_string_lossy(), "time": backup.time.to_string(), "bus": backup.bus,
            "crc32": Fingerprint::of(&backup.bytes).to_string(), "summary": explain::describe(&backup.bytes),
            "role": role, "original": original, "other_bus": backup.made_elsewhere(target).is_some(),
        })
    };
    context.out.result(Exit::Done, &text, || {
        json!({
            "simulated": target.is_simulated(),
            "backups": entries.iter().map(json).collect::<Value>(),
        })
    })
}

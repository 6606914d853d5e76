//! `restore`: put a backup back, or list a bus's backups.

use std::path::Path;

use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::args::Restore;
use super::failure::{Exit, Failure};
use super::output::{DOUBTFUL, GOOD, headings, paint, table};
use super::write::Request;
use super::{Context, Outcome};
use crate::backup::{self, Backup, Entry, Role, Store};
use crate::bus::Target;
use crate::edid::{Fingerprint, Image, explain};
use crate::ledger::{Filter, Ledger, Record};
use crate::{formats, source, text};

pub(super) fn restore(args: &Restore, context: &mut Context) -> Outcome {
    let state_dir = context.state_dir()?;
    let store = Store::in_state_dir(&state_dir);
    let target = Target::find(&args.bus.bus, Path::new(""))?;
    let Some(name) = &args.backup else {
        let ledger =
            Ledger::open_existing(&state_dir).map_err(|error| context.out.warn(&error.to_string()));
        return list(&store, ledger.ok().flatten().as_ref(), &target, context);
    };
    let mut bytes_of = |saved: Backup| {
        if saved.address != args.bus.options().address {
            let message = format!("this backup is of the chip at 0x{:02X}", saved.address);
            return Err(Failure::usage(message, format!("add --address 0x{:02X}", saved.address)));
        } else if saved.bus != target.id() {
            context.out.warn(&format!("this backup was made on {}", saved.bus));
        }
        Ok(saved.bytes)
    };
    let bytes = if let Some(id) = name.strip_prefix(Record::BACKUP_PREFIX) {
        bytes_of(from_ledger(id, &state_dir)?)?
    } else {
        let folder = if Path::new(name).exists() { Path::new("") } else { store.folder() };
        let file = source::read_file(name, folder)?;
        match text::decode(&file)
            .filter(|text| backup::is_backup(text))
            .map(|text| Backup::parse(&text))
        {
            Some(Ok(saved)) => bytes_of(saved)?,
            Some(Err(why)) => {
                return Err(Failure::bad_input(format!("{name}: {why}"), "use another backup"));
            }
            None => formats::read_whole_chip(&file).ok_or_else(|| not_a_backup(name))?,
        }
    };
    let image = Image::from_bytes(&bytes).ok_or_else(|| not_a_backup(name))?;
    // What was on the chip goes back as it was, valid or not.
    let request = Request {
        command: "restore",
        panel: name,
        variant: None,
        image,
        allow_invalid_image: true,
        bus: &args.bus,
        writing: &args.writing,
    };
    request.run(context)
}

fn not_a_backup(name: &str) -> Failure {
    let help = "`edidforge restore --bus BUS` lists the backups; `edidforge flash` writes any \
                other SOURCE";
    Failure::bad_input(
        format!("{name} is neither a backup nor a whole chip in binary or plain hex"),
        help,
    )
}

fn from_ledger(id: &str, state_dir: &Path) -> Result<Backup, Failure> {
    let mut records = Vec::new();
    if let (Ok(id), Some(ledger)) = (id.parse(), Ledger::open_existing(state_dir)?) {
        records = ledger.find(&Filter { id: Some(id), ..Filter::default() })?;
    }
    let before = records.pop().and_then(Backup::in_record);
    before.ok_or_else(|| {
        Failure::bad_input(
            format!("the ledger has no old bytes for record {id}"),
            "`edidforge log` lists the records",
        )
    })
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
            "role": role, "original": original,
        })
    };
    context.out.result(Exit::Done, &text, || {
        json!({
            "simulated": target.is_simulated(),
            "backups": entries.iter().map(json).collect::<Value>(),
        })
    })
}

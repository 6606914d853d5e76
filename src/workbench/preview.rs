//! "Flash" and "Undo": what a write would change, or the guard that stands before it.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::{Bench, Pending};
use super::buses::{self, Link};
use super::history;
use super::shelf::Held;
use super::status::{Status, fresh_id};
use super::trouble::{Answer, GUARDS, OTHER_BACKUP, OTHER_PANEL, Trouble};
use super::verdict::edid_of;
use super::wording::{all_plain, image_json};
use super::work::Work;
use crate::bus::Target;
use crate::edid::compare::field_changes;
use crate::edid::{self, Image};
use crate::eeprom::Setup;
use crate::flash::Plan;
use crate::keys;
use crate::ledger::Record;
use crate::program::Request;
use crate::report::donors::describe_panel;
use crate::sync::lock;

const UNSEEN: &str = "this panel has not been in sight since the backup was made, and another can hold \
                      the same bytes; check its label against the backup";

#[derive(Deserialize)]
pub(super) struct Ask {
    link: Link,
    what: What,
    /// The codes of the guards that have been ticked, which holds only for the panel of `visit`.
    ticked: Vec<String>,
    visit: Option<u64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum What {
    /// `crc32` is that of the image which the page shows.
    Flash { work: Work, crc32: String },
    /// A backup's name.
    Undo(String),
}

/// A request with every guard standing.
struct Intent {
    request: Request,
    /// As in [`Pending`], once the chip has been read.
    source: Option<Arc<Held>>,
    /// It was read on another bus, which is still there: that is how a panel is cloned with two.
    is_from_next_bus: bool,
    cautions: Vec<String>,
}

pub(super) fn preview(bench: &Bench, ask: &Ask) -> Answer {
    let (socket, target, setup) = bench.socket(&ask.link)?;
    let mut intent = intent(bench, &ask.what, target, setup)?;
    let (mut ticked, ticked_for) = (ask.ticked.clone(), ask.visit);
    let (intent, ticked, visit, planned) = socket.run(move |status| {
        let visit = lock(status).visit;
        ticked.retain(|_| ticked_for == Some(visit));
        let planned = intent.plan(&ticked, status);
        (intent, ticked, lock(status).visit, planned)
    })?;
    let Intent { request, mut cautions, source, .. } = intent;
    let lifted = GUARDS.iter().filter(|(code, _)| ticked.iter().any(|it| it == code));
    let lifted: Value = lifted.map(|(code, tick)| json!({ "code": code, "tick": tick })).collect();
    let mut json = image_json(
        &edid_of(&request),
        json!({ "bus": buses::title(&request.target), "visit": visit, "lifted": lifted }),
    );
    match planned {
        Ok((plan, spell)) => {
            if !request.restores() {
                cautions.extend(request.mismatches(&plan, "image"));
            }
            let (id, pages, shown) = (fresh_id(), plan.pages().len(), plan.before().to_vec());
            json["plan"] = json!({
                "id": id,
                "spell": spell,
                "chip": describe_panel(&shown),
                "changes": changes(&shown, &request.image),
                "bytes": shown.iter().zip(request.image.as_bytes()).filter(|(a, b)| a != b).count(),
            });
            let pending = Pending { request, source, socket, shown, spell, pages };
            bench.previews.put(id, Arc::new(Mutex::new(Some(pending))));
        }
        Err(refusal) => json["refusal"] = json!(refusal),
    }
    json["cautions"] = json!(all_plain(&cautions));
    Ok(json)
}

fn intent(bench: &Bench, what: &What, target: Target, setup: Setup) -> Result<Intent, Trouble> {
    let operator = bench.operator.clone();
    match what {
        What::Flash { work, crc32 } => {
            let made = work.make(&bench.shelf)?.finished()?;
            let (mut cautions, image) = (made.all_cautions(), made.built.image);
            if image.fingerprint().to_string() != *crc32 {
                return Err(Trouble::input(
                    "the image is no longer the one on the page",
                    "reload the page",
                ));
            }
            cautions.extend(made.built.doubt.map(|(why, help)| format!("{why}; {help}")));
            let panel = made.held.chip.as_ref().map_or(&made.held.argument, |read| &read.bus);
            let is_from_next_bus =
                made.held.chip.as_ref().is_some_and(|read| {
                    read.bus != target.id() && bench.buses.find(&read.bus).is_ok()
                });
            let mut request = Request::new(panel, image, target, setup, operator);
            request.variant = made.built.choice;
            Ok(Intent { request, source: Some(made.held), is_from_next_bus, cautions })
        }
        What::Undo(name) => {
            let entry = history::entry(bench, &target, name)?;
            let image = Image::from_bytes(&entry.backup.bytes)
                .ok_or_else(|| Trouble::input("this backup holds no whole block", "use another"))?;
            let mut request =
                Request::new(&entry.path.to_string_lossy(), image, target, setup, operator);
            let cautions = request.restoring(Some(&entry.backup), &bench.state_dir)?;
            Ok(Intent { request, source: None, is_from_next_bus: false, cautions })
        }
    }
}

impl Intent {
    /// Reads the chip. Gives the plan, and the spell in which it was made.
    fn plan(&mut self, ticked: &[String], status: &Mutex<Status>) -> Result<(Plan, u64), Trouble> {
        let (request, lifts) = (&mut self.request, |code: &str| ticked.iter().any(|it| it == code));
        request.allow.invalid_image |= lifts("invalid-image");
        (request.allow.spd, request.allow.foreign_data) =
            (lifts("memory-module"), lifts("foreign-data"));
        let (_, plan) = request.plan(true)?;
        let mut status = lock(status);
        status.learn(&request.setup, plan.before());
        if !request.restores() {
            self.check_panel(&plan, status.visit, lifts(OTHER_PANEL))?;
        } else if !status.is_sure_of(Path::new(&request.panel)) {
            self.check_backup(&plan, lifts(OTHER_BACKUP))?;
        }
        Ok((plan, status.spell))
    }

    /// For a backup that was not seen to be made of this panel.
    fn check_backup(&mut self, plan: &Plan, is_lifted: bool) -> Result<(), Trouble> {
        match self.request.doubt_of_backup(plan) {
            Some(_) if is_lifted => {}
            Some(doubt) => {
                let chip = describe_panel(plan.before());
                let help =
                    format!("the chip holds {chip}. Check the panel's label against the backup");
                return Err(Trouble::new(OTHER_BACKUP, doubt, help));
            }
            None => self.cautions.push(UNSEEN.into()),
        }
        Ok(())
    }

    /// A command reads and writes one chip in one go. Here the panel may have been changed between.
    fn check_panel(&mut self, plan: &Plan, visit: u64, is_lifted: bool) -> Result<(), Trouble> {
        let Some(read) = self.source.as_ref().and_then(|held| held.chip.as_ref()) else {
            return Ok(());
        };
        let is_twin = read.has_passed.load(Ordering::SeqCst) && read.bytes == plan.before();
        let may_be_its =
            !is_twin && self.request.is_for_chip_that_held(&read.bytes, &lock(&read.tried), plan);
        if read.visit == visit || may_be_its && !self.is_from_next_bus {
            return Ok(());
        }
        if read.bytes.starts_with(self.request.image.as_bytes()) {
            self.request.panel = format!("{}{}", Record::COPY_PREFIX, read.bus);
        }
        let message =
            format!("the image was read from an earlier panel: {}", describe_panel(&read.bytes));
        if self.is_from_next_bus || edid::uniform(plan.before()).is_some() {
            self.cautions.push(message);
        } else if !is_lifted {
            let chip = describe_panel(plan.before());
            let help = format!(
                "this is another one: {chip}. To work on its own image, cancel and press “Read chip”"
            );
            return Err(Trouble::new(OTHER_PANEL, message, help));
        }
        self.source = None;
        Ok(())
    }
}

fn changes(chip: &[u8], image: &Image) -> Value {
    let cell = |value: Option<keys::Value>| value.map(|value| value.to_string());
    let rows = field_changes(chip, image).into_iter();
    rows.map(|it| json!({ "field": it.field, "old": cell(it.a), "new": cell(it.b) })).collect()
}

//! Gathers what the rules need from the ledger, and turns their decision into an image.
//! This runs inside the transaction that records the attempt.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::error::Error;
use super::rules::{self, Action, Facts};
use crate::backup::Backup;
use crate::edid::{self, BLOCK_LEN, Image};
use crate::job::{Job, Likeness, Recipe, Ticket};
use crate::ledger::{self, Attempt, Filter, History, Ledger, Record, Tally, Verdict, is_alive};
use crate::plant::{Answer, Question};

pub(super) const DOES_NOT_FIT: &str = "does-not-fit";
/// How many of the newest unsettled attempts a half-written chip is compared with.
const RECENT: u32 = 32;
/// No attempt takes this long, so an older one's process ID has gone to another process.
const LONGEST_ATTEMPT_MS: i64 = 120_000;

/// Why a panel gets no image.
pub(super) enum Refusal {
    /// A cause, and its details.
    Unit(&'static str, String),
    Station(Error),
}

impl From<ledger::Error> for Refusal {
    fn from(error: ledger::Error) -> Self {
        Self::Station(error.into())
    }
}

/// One panel before the rules.
pub(super) struct Case<'a> {
    job: &'a Job,
    ticket: &'a Ticket,
    recipe: &'a Recipe,
    chip: &'a [u8],
    likeness: Likeness,
    /// The text of each `[stamp]` key on the chip.
    held_stamps: BTreeMap<String, String>,
    /// What the plant has said, if there is one.
    pub answer: Answer,
}

impl<'a> Case<'a> {
    /// Does the work that needs no ledger.
    pub fn new(job: &'a Job, ticket: &'a Ticket, chip: &'a [u8]) -> Self {
        let recipe = &job.cookbook.recipes[ticket.recipe];
        let (likeness, held_stamps) = job.marking.recognise(recipe, ticket, chip);
        Self { job, ticket, recipe, chip, likeness, held_stamps, answer: Answer::default() }
    }

    /// What [`Self::judge`] has to know of the other stations. `earlier` are the label's local records.
    pub fn question(&self, earlier: &[Record]) -> Question {
        let (marking, ticket) = (&self.job.marking, self.ticket);
        let labels_stamps = marking.texts(ticket, ticket.serial).unwrap_or_default();
        let identities =
            |stamps| marking.identities(stamps).map(|(_, text)| text.clone()).collect::<Vec<_>>();
        let mut keys: Vec<String> =
            ticket.label.iter().map(|label| format!("label {label}")).collect();
        keys.extend(ticket.serial.map(|serial| format!("serial {serial}")));
        keys.extend(identities(&labels_stamps).iter().map(|text| format!("stamp {text}")));
        let serials = [ticket.serial, self.own_serial()]
            .into_iter()
            .chain(earlier.iter().map(|record| record.attempt.serial));
        Question {
            keys,
            claims: !self.job.policy.audit,
            overrules: ticket.confirmed || self.job.policy.audit,
            labels: ticket
                .label
                .iter()
                .flat_map(|label| [label.clone(), ticket.as_read.clone()])
                .collect(),
            serials: serials.flatten().filter(|&serial| serial != 0).collect(),
            stamps: [identities(&labels_stamps), identities(&self.held_stamps)].concat(),
            base_block: self.chip[..BLOCK_LEN].to_vec(),
            may_be_torn: Image::intact_in(self.chip).is_none()
                && edid::uniform(self.chip).is_none(),
        }
    }

    /// The serial number on the chip, unless it is just the product's.
    fn own_serial(&self) -> Option<u32> {
        Image::from_memory(self.chip).map(|image| image.serial()).filter(|&serial| {
            serial != self.recipe.image.serial() || self.job.marking.numbers_units(self.ticket)
        })
    }

    /// The image that the chip is to hold. `attempt` is filled in whether or not there is one.
    pub fn judge(
        &self,
        ledger: &Ledger,
        attempt: &mut Attempt,
        today: Date,
    ) -> Result<Image, Refusal> {
        let (marking, facts) =
            (&self.job.marking, self.facts(History { ledger, elsewhere: &self.answer.records })?);
        let decision = rules::decide(&self.job.policy, &facts);
        (attempt.unit, attempt.tally) = (decision.unit, decision.tally);
        attempt.product = Some(facts.product);
        attempt.rework = !self.job.policy.audit
            && (decision.tally == Tally::Revisit
                || facts.of_label.iter().any(|record| record.attempt.image.is_some()));
        let earlier = match decision.action {
            Action::Refuse(cause, detail) => return Err(Refusal::Unit(cause, detail)),
            Action::Write(earlier) => earlier,
            Action::Keep => {
                let held =
                    Image::from_memory(self.chip).unwrap_or_else(|| self.recipe.image.clone());
                let is_own = held.serial() != self.recipe.image.serial() && held.serial() != 0;
                (attempt.serial, attempt.stamps) =
                    match facts.holder.filter(|record| record.attempt.command == "line") {
                        Some(record) => (record.attempt.serial, record.attempt.stamps),
                        None => (is_own.then(|| held.serial()), self.held_stamps.clone()),
                    };
                return Ok(held);
            }
        };
        let counter = marking.serials.as_ref().filter(|_| !self.ticket.gives_serial());
        let mut serial = self.ticket.serial.or(earlier.filter(|_| counter.is_some()));
        if let Some(range) = counter.filter(|_| serial.is_none()) {
            let next = if self.job.plant.is_some() {
                ledger.next_leased(range)?
            } else {
                ledger.next_serial(range)?
            };
            serial =
                Some(next.ok_or_else(|| Refusal::Station(Error::SerialsUsedUp(range.clone())))?);
            attempt.counted = true;
        }
        let misfit = |why| Refusal::Unit(DOES_NOT_FIT, why);
        attempt.stamps = marking.texts(self.ticket, serial).map_err(misfit)?;
        let image = marking.image(self.recipe, &attempt.stamps, serial, today).map_err(misfit)?;
        // A label's text may be stamped as the number.
        attempt.serial = serial.or(marking.stamps_the_number().then(|| image.serial()));
        Ok(image)
    }

    fn facts(&self, ledger: History<'_>) -> Result<Facts<'a>, ledger::Error> {
        let (marking, chip) = (&self.job.marking, self.chip);
        let with_serial = |serial: Option<u32>, stamps: &BTreeMap<String, String>| {
            let by_number = serial
                .filter(|&serial| serial != 0)
                .map(|serial| Filter { serial: Some(serial), ..Filter::default() });
            let by_text = marking.identities(stamps).map(|(key, text)| {
                (Some((key, text)), Filter { stamp: Some(text.clone()), ..Filter::default() })
            });
            let mut records = Vec::new();
            for (stamp, filter) in by_number.map(|filter| (None, filter)).into_iter().chain(by_text)
            {
                let same_key = |record: &Record| {
                    stamp.is_none_or(|(key, text)| record.attempt.stamps.get(key) == Some(text))
                };
                records.extend(ledger.find(&filter)?.into_iter().filter(same_key));
            }
            Ok::<_, ledger::Error>(records)
        };
        let of_label = of_label(ledger, self.ticket)?;
        let of_chips_serial = with_serial(self.own_serial(), &self.held_stamps)?;
        let unpassed = || {
            of_chips_serial
                .iter()
                .rfind(|record| record.attempt.command == "line" && record.is_on(chip))
                .cloned()
        };
        let mut holder = ledger.pass_of(chip)?.or_else(unpassed);
        // A unit keeps its label through passes that had none.
        if let Some(holder) = holder.as_mut().filter(|holder| holder.attempt.barcode.is_none()) {
            let same_unit =
                of_chips_serial.iter().rev().filter(|record| record.unit() == holder.unit());
            holder.attempt.barcode =
                same_unit.filter_map(|record| record.attempt.barcode.clone()).next();
        }
        if let Some(holder) = holder
            .as_mut()
            .filter(|holder| holder.attempt.barcode.as_ref() == Some(&self.ticket.as_read))
        {
            holder.attempt.barcode.clone_from(&self.ticket.label);
        }
        let recent =
            ledger.find(&Filter { unsettled: true, last: Some(RECENT), ..Filter::default() })?;
        // The surest signs come last, and are tried first.
        let torn_by = recent.iter().chain(&of_label).chain(&of_chips_serial).rfind(|record| {
            record.is_unsettled()
                && Image::intact_in(chip).is_none()
                && Backup::in_record((*record).clone())
                    .is_some_and(|saved| saved.was_torn_into(chip))
        });
        let labels_stamps = marking.texts(self.ticket, self.ticket.serial).unwrap_or_default();
        Ok(Facts {
            label: self.ticket.label.as_deref(),
            confirmed: self.ticket.confirmed,
            product: self.recipe.image.fingerprint().0,
            numbers_units: marking.numbers_units(self.ticket),
            chip,
            likeness: self.likeness,
            holder,
            torn_by: torn_by.cloned(),
            label_is_busy: self.answer.is_claimed || of_label.iter().any(is_running),
            of_labels_serial: with_serial(self.ticket.serial, &labels_stamps)?,
            of_earlier_serial: with_serial(
                of_label.iter().rev().find_map(|record| record.attempt.serial),
                &BTreeMap::new(),
            )?,
            of_chips_serial,
            of_label,
        })
    }
}

/// The label's attempts to program a unit, oldest first.
pub(super) fn of_label(ledger: History<'_>, ticket: &Ticket) -> Result<Vec<Record>, ledger::Error> {
    let Some(label) = &ticket.label else { return Ok(Vec::new()) };
    let mut records = ledger.find(&Filter { barcode: Some(label.clone()), ..Filter::default() })?;
    // A version 1 ledger has the label with the scanner's prefix.
    if ticket.as_read != *label {
        records.extend(
            ledger.find(&Filter { barcode: Some(ticket.as_read.clone()), ..Filter::default() })?,
        );
        records.sort_by_key(|record| record.attempt.time);
    }
    records
        .retain(|record| record.attempt.command == "line" && record.attempt.tally != Tally::Slip);
    Ok(records)
}

fn is_running(record: &Record) -> bool {
    let age = jiff::Timestamp::now().as_millisecond() - record.attempt.time.as_millisecond();
    record.ending.verdict == Verdict::Interrupted
        && age < LONGEST_ATTEMPT_MS
        && record.attempt.process.is_some_and(is_alive)
}

//! Gathers what the rules need from the ledger, and turns their decision into an image.
//! This runs inside the transaction that records the attempt.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::error::Error;
use super::rules::{self, Action, Facts, SERIAL_TAKEN};
use crate::backup::Backup;
use crate::edid::{self, BLOCK_LEN, Image};
use crate::job::{Job, Likeness, Recipe, Texts, Ticket};
use crate::ledger::{self, Attempt, Filter, History, Ledger, Record, Tally};
use crate::plant::{Answer, Key, Question};

pub(super) const DOES_NOT_FIT: &str = "does-not-fit";
/// How many of the newest unsettled attempts a half-written chip is compared with.
const RECENT: u32 = 32;

/// Why a panel gets no image.
pub(super) enum Refusal {
    /// A cause, and its details.
    Unit(&'static str, String),
    /// The counter's next number, or a text made of it, is in use.
    Spent(u32),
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
    held_stamps: Texts,
    /// What the plant has said, if there is one.
    pub answer: Answer,
    /// What it has been asked to claim so far. The rules go on needing those records.
    asked: BTreeSet<Key>,
}

impl<'a> Case<'a> {
    /// Does the work that needs no ledger.
    pub fn new(job: &'a Job, ticket: &'a Ticket, chip: &'a [u8]) -> Self {
        let recipe = &job.cookbook.recipes[ticket.recipe];
        let (likeness, held_stamps) = job.marking.recognise(recipe, ticket, chip);
        Self {
            job,
            ticket,
            recipe,
            chip,
            likeness,
            held_stamps,
            answer: Answer::default(),
            asked: BTreeSet::new(),
        }
    }

    /// What only one unit may have: of the label alone, or of the label and an `attempt`.
    fn keys(&self, attempt: Option<&Attempt>) -> BTreeSet<Key> {
        let labels_texts = self.job.marking.given_by(self.ticket);
        let texts = labels_texts
            .values()
            .chain(attempt.iter().flat_map(|attempt| attempt.identities.values()));
        let serials =
            self.ticket.serial.into_iter().chain(attempt.and_then(|attempt| attempt.serial));
        let label = self.ticket.label.clone().map(Key::Label);
        let serials = serials.filter(|&serial| serial != 0).map(Key::Serial);
        label.into_iter().chain(serials).chain(texts.cloned().map(Key::Stamp)).collect()
    }

    /// The attempt as it would be if no other station stood in its way. That shows what to claim.
    pub fn foresee(&mut self, ledger: &Ledger, attempt: &Attempt, today: Date) -> Attempt {
        self.answer.blocked.clear();
        let mut foreseen = attempt.clone();
        self.judge(ledger, &mut foreseen, today).map_or_else(|_| attempt.clone(), |_| foreseen)
    }

    /// What [`Self::judge`] has to know of the other stations. `earlier` are the label's local records.
    pub fn question(&mut self, foreseen: &Attempt, earlier: &[Record]) -> Question {
        let serials =
            earlier.iter().filter_map(|record| record.attempt.serial).chain(self.own_serial());
        let texts = self
            .job
            .marking
            .identities(&self.held_stamps)
            .map(|(_, text)| Key::Stamp(text.clone()));
        self.asked.extend(self.keys(Some(foreseen)));
        let as_read = self.ticket.label.as_ref().map(|_| Key::Label(self.ticket.as_read.clone()));
        Question {
            keys: self.keys(Some(foreseen)),
            claims: !self.job.policy.audit,
            overrules: self.ticket.confirmed || self.job.policy.audit,
            related: serials
                .filter(|&serial| serial != 0)
                .map(Key::Serial)
                .chain(texts)
                .chain(as_read)
                .chain(self.asked.iter().cloned())
                .collect(),
            audits: self.job.policy.audit,
            base_block: self.chip[..BLOCK_LEN].to_vec(),
            may_be_torn: Image::intact_in(self.chip).is_none()
                && edid::uniform(self.chip).is_none(),
        }
    }

    /// True if another station has claimed something that the unit cannot do without.
    pub fn is_held_up(&self, attempt: &Attempt) -> bool {
        !self
            .keys(Some(attempt).filter(|attempt| !attempt.counted))
            .is_disjoint(&self.answer.blocked)
    }

    /// True if the plant has given the unit all that `attempt` needs, having been asked for `keys`.
    pub fn is_covered(&self, attempt: &Attempt, keys: &BTreeSet<Key>) -> bool {
        self.job.policy.audit
            || self.answer.blocked.is_empty() && self.keys(Some(attempt)).is_subset(keys)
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
        let (marking, history) =
            (&self.job.marking, History { ledger, elsewhere: &self.answer.elsewhere });
        let image = self.image(history, attempt, today)?;
        attempt.identities = marking.identities_of(&attempt.stamps);
        if self.is_held_up(attempt) && !self.job.policy.audit {
            (attempt.unit, attempt.tally) = (None, Tally::Slip);
            return Err(Refusal::Unit(
                SERIAL_TAKEN,
                "another station is writing a panel with this serial".into(),
            ));
        }
        if let Some(serial) = attempt.serial.filter(|_| attempt.counted) {
            let mut texts = attempt.identities.clone();
            texts.retain(|key, _| marking.is_counted(key));
            if !self.keys(Some(attempt)).is_disjoint(&self.answer.blocked)
                || !with_serial(history, Some(serial), &texts)?.is_empty()
            {
                return Err(Refusal::Spent(serial));
            }
        }
        Ok(image)
    }

    /// What the rules make of the panel, whatever other stations are doing right now.
    fn image(
        &self,
        history: History<'_>,
        attempt: &mut Attempt,
        today: Date,
    ) -> Result<Image, Refusal> {
        let (marking, ledger, facts) = (&self.job.marking, history.ledger, self.facts(history)?);
        let decision = rules::decide(&self.job.policy, &facts);
        (attempt.unit, attempt.tally) = (decision.unit, decision.tally);
        attempt.product = Some(facts.product);
        attempt.known_passes = Some(facts.known_passes());
        attempt.blind = Some(facts.is_blind(&self.job.policy));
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
        let mut earlier = earlier.filter(|_| counter.is_some());
        // The number is the unit's own, but a text that is made of it may have become another's.
        if let Some(texts) =
            earlier.and_then(|serial| marking.texts(self.ticket, Some(serial)).ok())
        {
            let holders = with_serial(history, None, &marking.identities_of(&texts))?;
            earlier.take_if(|_| facts.is_taken(&holders, decision.unit));
        }
        let mut serial = self.ticket.serial.or(earlier);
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
        let with_serial = |serial, texts: &Texts| with_serial(ledger, serial, texts);
        let of_label = of_label(ledger, self.ticket)?;
        let mut of_chips_serial =
            with_serial(self.own_serial(), &marking.identities_of(&self.held_stamps))?;
        // A manual flash takes no text from the chip that has it.
        of_chips_serial.retain(|record| {
            record.attempt.command != "flash"
                || record.attempt.serial.is_some_and(|serial| Some(serial) == self.own_serial())
        });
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
        let is_label = |key: &Key| matches!(key, Key::Label(_));
        Ok(Facts {
            label: self.ticket.label.as_deref(),
            confirmed: self.ticket.confirmed,
            product: self.recipe.image.fingerprint().0,
            numbers_units: marking.numbers_units(self.ticket),
            chip,
            likeness: self.likeness,
            serial_is_doubled: self.answer.is_in_conflict,
            holder,
            torn_by: torn_by.cloned(),
            label_is_busy: self.answer.blocked.iter().any(is_label)
                || of_label.iter().any(Record::is_running),
            of_labels_serial: with_serial(self.ticket.serial, &marking.given_by(self.ticket))?,
            of_earlier_serial: with_serial(
                of_label.iter().rev().find_map(|record| record.attempt.serial),
                &BTreeMap::new(),
            )?,
            of_chips_serial,
            of_label,
        })
    }
}

/// The records that have this serial number, or one of these texts under its key. One serial
/// descriptor is as good as another.
fn with_serial(
    history: History<'_>,
    serial: Option<u32>,
    texts: &Texts,
) -> Result<Vec<Record>, ledger::Error> {
    let mut records = Vec::new();
    if let Some(serial) = serial.filter(|&serial| serial != 0) {
        records = history.find(&Filter { serial: Some(serial), ..Filter::default() })?;
    }
    for (key, text) in texts {
        let has_it = |record: &Record| {
            record.attempt.stamps.iter().chain(&record.attempt.identities).any(|(other, own)| {
                own == text && (other == key || [other, key].iter().all(|key| edid::is_serial(key)))
            })
        };
        let found = history.find(&Filter { stamp: Some(text.clone()), ..Filter::default() })?;
        records.extend(found.into_iter().filter(has_it));
    }
    Ok(records)
}

/// The label's attempts to program a unit, oldest first.
pub(super) fn of_label(ledger: History<'_>, ticket: &Ticket) -> Result<Vec<Record>, ledger::Error> {
    let Some(label) = &ticket.label else { return Ok(Vec::new()) };
    let mut records = ledger.find(&Filter { barcode: Some(label.clone()), ..Filter::default() })?;
    // A version 1 ledger has the label with the scanner's prefix.
    if ticket.as_read != *label {
        let older =
            ledger.find(&Filter { barcode: Some(ticket.as_read.clone()), ..Filter::default() })?;
        if !older.is_empty() {
            records.extend(older);
            records.sort_by_key(|Record { attempt, .. }| {
                attempt.plant_ms.unwrap_or(attempt.time.as_millisecond())
            });
        }
    }
    records
        .retain(|record| record.attempt.command == "line" && record.attempt.tally != Tally::Slip);
    Ok(records)
}

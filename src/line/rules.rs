//! The station's rules: what may happen to one panel, given what the job, the label, the chip and
//! the records say. This is one pure function; `docs/line-rules.md` has it as a table.

use crate::edid::{self, BLOCK_LEN, Image};
use crate::job::{Accept, Likeness, Policy};
use crate::ledger::{Record, Tally};

pub(super) const WRONG_LABEL: &str = "wrong-label";
pub(super) const LABEL_USED: &str = "label-used";
pub(super) const WRONG_PANEL: &str = "wrong-panel";
pub(super) const SERIAL_TAKEN: &str = "serial-taken";
pub(super) const OTHER_PRODUCT: &str = "other-product";
pub(super) const NOT_ACCEPTED: &str = "not-accepted";
pub(super) const CONFLICT: &str = "conflict";
pub(super) const UNFINISHED: &str = "unfinished";
pub(super) const NOT_RECORDED: &str = "not-recorded";

const DOUBLED: &str = "this label has passed on two panels; on the line, scan REWORK and the label with the one that stays";

#[derive(Clone, Debug)]
pub(super) struct Facts<'a> {
    pub label: Option<&'a str>,
    /// REWORK was scanned just before the label.
    pub confirmed: bool,
    /// The fingerprint of the product's image.
    pub product: u32,
    /// Each unit gets a serial number or text of its own.
    pub numbers_units: bool,
    pub chip: &'a [u8],
    pub likeness: Likeness,
    /// The newest pass that wrote what the chip holds; failing that, the newest such attempt.
    pub holder: Option<Record>,
    /// An attempt that may have left the chip half-written, as it is now.
    pub torn_by: Option<Record>,
    /// The label's attempts to program a unit, oldest first.
    pub of_label: Vec<Record>,
    /// Another process is writing under the label right now.
    pub label_is_busy: bool,
    /// The plant lists the chip's serial as passed on two panels.
    pub serial_is_doubled: bool,
    /// The records with the serial number or text that the chip holds,
    pub of_chips_serial: Vec<Record>,
    /// with the one that the label gives,
    pub of_labels_serial: Vec<Record>,
    /// and with the one that the label had last.
    pub of_earlier_serial: Vec<Record>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    /// Verify what the chip holds, and leave it alone.
    Keep,
    /// Write the product with this serial number, unless the label gives one; or else with a new one.
    Write(Option<u32>),
    /// Fail with nothing written: a cause, and its details.
    Refuse(&'static str, String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Decision {
    pub action: Action,
    /// The unit that this is a further attempt on.
    pub unit: Option<i64>,
    pub tally: Tally,
}

fn has_identity(record: &Record) -> bool {
    record.attempt.serial.is_some()
        || record.attempt.command == "line" && !record.attempt.identities.is_empty()
        || record.attempt.stamps.keys().any(|key| edid::is_serial(key))
}

fn makes_a_unit(record: &Record) -> bool {
    record.passed() && record.attempt.tally == Tally::Counts
}

impl Facts<'_> {
    fn passed_holder(&self) -> Option<&Record> {
        self.holder.as_ref().filter(|record| record.passed())
    }

    /// The record that shows which very unit the chip is. Units without serials are all alike.
    fn own_record(&self) -> Option<&Record> {
        self.holder.as_ref().filter(|record| has_identity(record))
    }

    fn labels_pass(&self) -> Option<&Record> {
        self.of_label.iter().rfind(|record| record.passed())
    }

    /// The passes that made a unit of the label, or made it anew; oldest first.
    fn made(&self) -> impl Iterator<Item = &Record> {
        self.of_label.iter().filter(|record| makes_a_unit(record))
    }

    /// How many of those there are known to be, though some may not be at hand.
    pub fn known_passes(&self) -> u32 {
        let with_own =
            |record: &Record| Some(record.attempt.known_passes? + u32::from(makes_a_unit(record)));
        self.of_label.iter().filter_map(with_own).fold(self.made().count() as u32, u32::max)
    }

    /// True if the label has passed on a second panel that knew nothing of the first, and nobody has said since which stays.
    fn is_doubled(&self) -> bool {
        let made: Vec<&Record> = self.made().collect();
        let is_double = |at: usize| {
            let (earlier, pass) = (made[at - 1], &made[at].attempt);
            let is_same_panel = pass.before.as_deref().is_some_and(|before| earlier.is_on(before));
            // A record of ledger version 2 does not say what it knew.
            let is_other_unit = earlier.unit() != made[at].unit();
            (!is_same_panel)
                .then(|| pass.known_passes.map_or(is_other_unit, |known| (known as usize) < at))
        };
        let was_settled = |at: usize| {
            made[at].attempt.known_passes.is_some_and(|known| known as usize >= at).then_some(false)
        };
        (1..made.len())
            .rev()
            .find_map(|at| was_settled(at).or_else(|| is_double(at)))
            .unwrap_or(false)
    }

    fn is_finished(&self) -> bool {
        let passed_as_this = |record: &Record| {
            (self.likeness != Likeness::None || record.attempt.product == Some(self.product))
                && (has_identity(record) || !self.numbers_units)
                && (record.attempt.command == "line" || self.likeness != Likeness::Unmarked)
        };
        matches!(self.likeness, Likeness::Unit { .. })
            || self.passed_holder().is_some_and(passed_as_this)
    }

    fn chips_serial(&self) -> Option<u32> {
        Image::from_memory(self.chip).map(|image| image.serial())
    }

    /// True if one of `records` gave its serial to another unit than `unit`.
    pub fn is_taken(&self, records: &[Record], unit: Option<i64>) -> bool {
        let has_label = |record: &Record| {
            self.label.is_some() && record.attempt.barcode.as_deref() == self.label
        };
        // A half-written chip joins a unit on a guess, so only the chip or the label shows that the serial is its.
        let unit = unit.filter(|_| self.own_record().is_some() || records.iter().any(has_label));
        records.iter().any(|record| {
            let is_this_unit = unit.is_some() && record.unit() == unit || has_label(record);
            !is_this_unit
                && match record.attempt.command.as_str() {
                    "line" => true,
                    // A manual flash takes a serial only by passing, and not from the chip that has it.
                    "flash" => {
                        record.passed()
                            && record.attempt.serial != self.chips_serial()
                            && !record.is_on(self.chip)
                    }
                    _ => false,
                }
        })
    }

    /// The label's last serial number, unless a chip that may hold it whole is unaccounted for.
    fn earlier_serial(&self) -> Option<u32> {
        let serial = self.of_label.iter().rev().find_map(|record| record.attempt.serial)?;
        // Another station may use its own serial for the label again while the server is away.
        let is_at_large = |record: &Record| {
            record.is_foreign() || record.is_unsettled() && !record.ending.partial
        };
        let is_safe = self.labels_pass().is_some()
            || self.chips_serial() == Some(serial)
                && self.of_earlier_serial.iter().filter(|r| is_at_large(r)).count() == 1
            || !self.of_earlier_serial.iter().any(is_at_large);
        (is_safe && !self.is_taken(&self.of_earlier_serial, None)).then_some(serial)
    }

    /// True if a write would be refused as another product, had the chip's pass been known.
    pub fn is_blind(&self, policy: &Policy) -> bool {
        self.likeness == Likeness::None
            && self.passed_holder().is_none()
            && Image::intact_in(self.chip).is_some()
            && !policy.accept.as_ref().is_some_and(|accept| self.is_accepted(accept))
    }

    fn is_accepted(&self, accept: &[Accept]) -> bool {
        let is_edid = edid::resemblance(self.chip) >= edid::RESEMBLES;
        accept.iter().any(|accepted| match accepted {
            Accept::Any => true,
            Accept::Blank => edid::uniform(&self.chip[..BLOCK_LEN]).is_some(),
            Accept::Id(id) => {
                is_edid && Image::from_memory(self.chip).is_some_and(|image| image.id() == *id)
            }
        })
    }
}

fn describe(record: &Record) -> String {
    let attempt = &record.attempt;
    let parts = [
        attempt.panel.as_ref().map(|panel| {
            attempt.variant.iter().fold(panel.clone(), |name, variant| format!("{name}#{variant}"))
        }),
        attempt.serial.map(|serial| format!("serial {serial}")),
        attempt.barcode.as_ref().map(|label| format!("label {label}")),
        record.id.map(|id| format!("record {id}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub(super) fn decide(policy: &Policy, facts: &Facts<'_>) -> Decision {
    let slip = |cause, detail| Decision {
        action: Action::Refuse(cause, detail),
        unit: None,
        tally: Tally::Slip,
    };
    let (finished, labels_pass, own) =
        (facts.is_finished(), facts.labels_pass(), facts.own_record());
    let holds_labels_pass = labels_pass.is_some_and(|record| record.is_on(facts.chip));
    let own_label = own.and_then(|record| record.attempt.barcode.as_deref());
    let is_relabelled = own_label.zip(facts.label).is_some_and(|(own, scanned)| own != scanned);
    let labels_unit = facts.of_label.last().and_then(Record::unit);
    let unit = own
        .and_then(Record::unit)
        .or(labels_unit)
        .or(facts.torn_by.as_ref().and_then(Record::unit));
    let decision = |action, tally| Decision { action, unit, tally };
    let held = || edid::explain::describe(facts.chip);

    if policy.audit {
        let fail = |cause, detail| Decision {
            unit: labels_unit.or(unit),
            ..decision(Action::Refuse(cause, detail), Tally::Counts)
        };
        return match (facts.label, labels_pass) {
            _ if !finished => fail(
                UNFINISHED,
                format!("the chip holds no finished unit of this product: {}", held()),
            ),
            _ if facts.is_doubled() => fail(CONFLICT, DOUBLED.into()),
            _ if facts.serial_is_doubled => fail(
                CONFLICT,
                format!("another panel has passed with this one's serial: {}", held()),
            ),
            (Some(_), Some(_)) if holds_labels_pass => decision(Action::Keep, Tally::Counts),
            (Some(_), Some(pass)) => fail(
                WRONG_PANEL,
                format!("the label passed as {}, but the chip holds {}", describe(pass), held()),
            ),
            (Some(_), None) => fail(NOT_RECORDED, "no unit has passed under this label".into()),
            (None, _) if facts.passed_holder().is_some() => decision(Action::Keep, Tally::Counts),
            (None, _) => fail(NOT_RECORDED, format!("no unit has passed as {}", held())),
        };
    }
    if facts.label_is_busy {
        return slip(LABEL_USED, "another panel is being written under this label".into());
    }
    if let Some(own) = own.filter(|_| finished && is_relabelled) {
        return slip(
            WRONG_PANEL,
            format!("this panel was made under another label: {}", describe(own)),
        );
    }
    if facts.is_doubled() && !facts.confirmed {
        return slip(LABEL_USED, DOUBLED.into());
    } else if facts.is_doubled() && finished && facts.made().any(|pass| pass.is_on(facts.chip)) {
        return decision(Action::Keep, Tally::Counts);
    }
    let is_confirmed = facts.confirmed || policy.always_rework;
    if let Some(pass) = labels_pass.filter(|_| !holds_labels_pass) {
        if own.is_some_and(|own| own.passed() && own.unit() != pass.unit())
            || finished && own.is_none_or(|own| own.unit() != pass.unit()) && facts.numbers_units
        {
            return slip(
                WRONG_PANEL,
                format!("this panel is finished, and the label is another's: {}", describe(pass)),
            );
        } else if !is_confirmed {
            return slip(
                LABEL_USED,
                format!(
                    "this label has passed already, and this chip does not hold what passed: {}",
                    describe(pass)
                ),
            );
        }
    }
    if finished {
        if facts.likeness == (Likeness::Unit { fits_label: false }) && !holds_labels_pass {
            return slip(
                WRONG_PANEL,
                format!(
                    "this panel is finished, but not as this job and label describe it: {}",
                    held()
                ),
            );
        } else if facts.is_taken(&facts.of_chips_serial, unit) {
            return slip(
                SERIAL_TAKEN,
                format!("another unit has the serial that this chip holds: {}", held()),
            );
        }
        let is_known = holds_labels_pass
            || facts.passed_holder().is_some() && (facts.label.is_none() || own_label.is_some());
        return decision(Action::Keep, if is_known { Tally::Revisit } else { Tally::Counts });
    }
    let is_accepted = policy.accept.as_ref().map(|accept| facts.is_accepted(accept));
    match (facts.passed_holder().filter(|_| facts.likeness == Likeness::None), is_accepted) {
        (_, Some(true)) => {}
        (Some(pass), _) => {
            return slip(
                OTHER_PRODUCT,
                format!("this panel has passed as another product: {}", describe(pass)),
            );
        }
        (None, Some(false)) if facts.torn_by.is_none() => {
            return slip(
                NOT_ACCEPTED,
                format!("the job's `accept` does not list what the chip holds: {}", held()),
            );
        }
        (None, _) => {}
    }
    // A panel that is converted under a new label becomes a new unit.
    let own = own.filter(|own| own.passed() && !is_relabelled);
    let unit = own.and_then(Record::unit).or(labels_unit).or(facts
        .torn_by
        .as_ref()
        .and_then(Record::unit)
        .filter(|_| facts.label.is_none()));
    if facts.is_taken(&facts.of_labels_serial, unit) {
        return slip(SERIAL_TAKEN, "the label's serial already belongs to another unit".into());
    }
    let kept = own.filter(|own| own.attempt.command == "line").and_then(|own| own.attempt.serial);
    Decision {
        action: Action::Write(kept.or_else(|| facts.earlier_serial())),
        unit,
        tally: Tally::Counts,
    }
}

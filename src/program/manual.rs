//! An attempt at the bench: one image for one chip, with a backup file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use super::run::{Concluded, Run, Stop};
use crate::backup::{Backup, Kinship, Lineage, Store};
use crate::bus::Target;
use crate::donors::Id;
use crate::edid::{self, Image};
use crate::edit;
use crate::eeprom::{Eeprom, Setup};
use crate::flash::{self, Allow, Plan, Undo};
use crate::ledger::{self, Attempt, Ledger, Record, Tally};

pub(crate) struct Request {
    /// `flash` or `restore`.
    pub command: &'static str,
    pub operator: String,
    /// The SOURCE or the backup, as it was given.
    pub panel: String,
    pub variant: Option<String>,
    pub image: Image,
    pub allow: Allow,
    pub target: Target,
    pub setup: Setup,
    /// For `restore`: the writes that it takes back.
    pub(super) undo: Undo,
    /// For `restore`: the backup, and what its own chip and the others may hold by now.
    pub(super) lineage: Option<(Backup, Lineage)>,
    pub pages_sent: Arc<AtomicUsize>,
}

pub(crate) struct Done {
    pub concluded: Concluded,
    /// The write showed no write cycle.
    pub may_be_volatile: bool,
}

impl Request {
    /// A `flash`, with every guard standing.
    pub fn new(panel: &str, image: Image, target: Target, setup: Setup, operator: String) -> Self {
        Self {
            command: "flash",
            operator,
            panel: panel.to_owned(),
            variant: None,
            image,
            allow: Allow::default(),
            target,
            setup,
            undo: Undo::default(),
            lineage: None,
            pages_sent: Arc::default(),
        }
    }

    pub fn restores(&self) -> bool {
        self.command == "restore"
    }

    /// Opens and reads the chip, and applies the guards. Nothing is written or recorded.
    /// `to_show` is for a plan that a person will see.
    pub fn plan(&self, to_show: bool) -> Result<(Eeprom<'static>, Plan), flash::Error> {
        let restores = self.restores();
        if !restores {
            flash::check_image(&self.image, self.setup.chip.size(), self.allow)?;
        }
        let mut chip = self.setup.open(&self.target)?;
        let mut plan = if restores {
            self.undo.plan(&mut chip, &self.image, self.allow)?
        } else {
            flash::plan(&mut chip, &self.image, self.allow)?
        };
        if to_show {
            plan.prepare_to_show(&mut chip)?;
        }
        Ok((chip, plan))
    }

    /// What speaks against this image for this chip, short of a guard.
    pub fn warnings(&self, plan: &Plan) -> Vec<String> {
        let is_donor = Id::named_by(&self.panel).is_some();
        let mut warnings = if is_donor { self.mismatches(plan, "donor") } else { Vec::new() };
        warnings.extend(self.doubt_of_backup(plan).map(String::from));
        warnings
    }

    /// How the image, which is called `what`, differs from the EDID that the chip has, in ways that
    /// leave a panel dark.
    pub fn mismatches(&self, plan: &Plan, what: &str) -> Vec<String> {
        let chip = plan.before();
        let is_comparable = edid::resemblance(chip) >= edid::RESEMBLES;
        let Some(held) = Image::from_memory(chip).filter(|_| is_comparable) else {
            return Vec::new();
        };
        let caveat = if held.has_right_checksums() { "" } else { ", whose EDID is damaged" };
        let warning = |mismatch| format!("the {what} may not suit this chip{caveat}; {mismatch}");
        edit::mismatches([(&self.image, what), (&held, "chip")]).into_iter().map(warning).collect()
    }

    /// Why the backup that is restored may be another panel's than this chip's.
    pub fn doubt_of_backup(&self, plan: &Plan) -> Option<&'static str> {
        let chip = plan.before();
        let is_torn =
            || Image::intact_in(chip).is_none() && self.undo.explains(chip, self.image.as_bytes());
        let (backup, lineage) = self.lineage.as_ref()?;
        match lineage.kinship(backup, chip) {
            Kinship::Other if !is_torn() => Some(
                "this backup seems to be another panel's: the chip does not hold what was written over it",
            ),
            Kinship::Unclear => Some(
                "this backup may be another panel's: several hold the chip's image, and \
                 nothing tells them apart",
            ),
            _ => None,
        }
    }

    /// Makes the attempt, if `agree` does not call it off. `agree` gives the flag that cancels it.
    pub fn run(
        &self,
        state_dir: &Path,
        to_show: bool,
        agree: impl FnOnce(&Plan) -> Result<Arc<AtomicBool>, Stop>,
    ) -> Result<Done, ledger::Error> {
        let start = Instant::now();
        // All that needs no chip is done while the chip is being read.
        let ((ledger, attempt), planned) = thread::scope(|scope| {
            let opening = scope
                .spawn(|| (Ledger::open(state_dir).and_then(Ledger::warmed_up), self.attempt()));
            let planned = self.plan(to_show);
            (opening.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), planned)
        });
        let (ledger, store) = (Mutex::new(ledger?), Store::in_state_dir(state_dir));
        let mut run = Run::new(attempt, &ledger);
        (run.start, run.backup_file) = (start, Some((&store, &self.target)));
        let mut may_be_volatile = false;
        let result = planned.map_err(Stop::Flash).and_then(|(mut chip, plan)| {
            run.attempt.before = Some(plan.before().to_vec());
            self.setup.arm(&mut chip)?;
            chip.pages_sent = self.pages_sent.clone();
            let asked = Instant::now();
            run.cancel = Some(agree(&plan)?);
            // The wait for an answer is no part of the cycle time.
            run.start += asked.elapsed();
            run.write(&mut chip, |ledger, attempt| {
                attempt.unit = self.unit_of(ledger, plan.before())?;
                Ok(plan)
            })?;
            may_be_volatile = chip.write_may_be_volatile();
            Ok(())
        });
        Ok(Done { concluded: run.conclude(result), may_be_volatile })
    }

    /// The unit whose history this belongs to: the one on the chip, or else the backup's.
    fn unit_of(&self, ledger: &Ledger, chip: &[u8]) -> Result<Option<i64>, ledger::Error> {
        let is_one_of_a_kind = |record: &Record| {
            record.attempt.serial.is_some() || !record.attempt.identities.is_empty()
        };
        let mut known = ledger.history().pass_of(chip)?.filter(is_one_of_a_kind);
        let saved = self.panel.strip_prefix(Record::BACKUP_PREFIX).and_then(|id| id.parse().ok());
        if let Some(id) = saved.filter(|_| known.is_none()) {
            // The plant numbers this ledger's records otherwise.
            known = ledger.record(ledger.membership()?.local(id).unwrap_or(id))?;
        }
        Ok(known.and_then(|record| record.unit()))
    }

    fn attempt(&self) -> Attempt {
        let serial = Image::intact_in(self.image.as_bytes()).map(|edid| edid.serial());
        Attempt {
            time: jiff::Timestamp::now(),
            command: self.command.into(),
            station: whoami::hostname().unwrap_or_default(),
            operator: self.operator.clone(),
            bus: self.target.id(),
            address: self.setup.options.address,
            serial: serial.filter(|&serial| serial != 0),
            identities: if self.restores() {
                BTreeMap::new()
            } else {
                serial_descriptors(&self.image)
            },
            panel: Some(self.panel.clone()),
            variant: self.variant.clone(),
            image: Some(self.image.as_bytes().to_vec()),
            tally: if self.restores() { Tally::Revisit } else { Tally::Counts },
            ..Attempt::default()
        }
    }
}

/// The serials that an image has as text, by key, so that the line gives none of them again.
fn serial_descriptors(image: &Image) -> BTreeMap<String, String> {
    let serials = edid::decode(image).into_iter().filter(|reading| edid::is_serial(&reading.key));
    let text = |reading: edid::Reading| {
        let text = reading.value.as_text().filter(|text| !text.trim().is_empty())?.to_owned();
        Some((reading.key, text))
    };
    serials.filter_map(text).collect()
}

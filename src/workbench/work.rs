//! A technician's work: a SOURCE, how it is mended, and the steps that change it.
//!
//! Each step applies to the image that the page showed when it was taken, where a command has one
//! fixed order of edits. Only a key that cannot be set alone waits for others of its table, as a
//! descriptor's new kind does for its values.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::buses::chip_named;
use super::shelf::{Held, Shelf};
use super::trouble::Trouble;
use crate::edid::Image;
use crate::edit::Told;
use crate::eeprom::Chip;
use crate::keys::{Key, Topic};
use crate::panel::Problem;
use crate::source::{self, Built, Edits, Repair};

const MAX_STEPS: usize = 300;

#[derive(Deserialize)]
pub(super) struct Work {
    pub source: u64,
    pub repair: Repair,
    pub steps: Vec<Step>,
    /// The kind that the image is meant for.
    chip: String,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Step {
    Set { key: String, value: String },
    Unset { key: String },
    AddMode { mode: String },
    Identity { source: u64 },
}

/// Why a step could not be taken.
pub(super) struct Mistake {
    pub trouble: Trouble,
    /// The keys that it needs besides.
    pub lacks: Vec<String>,
}

pub(super) struct Made {
    pub held: Arc<Held>,
    pub chip: Chip,
    /// Its notes and cautions are those of the SOURCE, its mending, and the steps as a whole.
    pub built: Built,
    /// The steps that were taken, in the groups and the order in which they were.
    pub stages: Vec<Vec<usize>>,
    /// These three are by step.
    pub told: BTreeMap<usize, Told>,
    pub remarks: BTreeMap<usize, Trouble>,
    pub mistakes: BTreeMap<usize, Mistake>,
}

impl Made {
    /// Nothing is saved or written while a step is left out.
    pub fn finished(self) -> Result<Self, Trouble> {
        match self.mistakes.values().next() {
            Some(mistake) => Err(mistake.trouble.clone()),
            None => Ok(self),
        }
    }

    pub fn all_cautions(&self) -> Vec<String> {
        let of_steps = self.told.values().flat_map(|told| &told.warnings);
        self.built.cautions.iter().chain(of_steps).cloned().collect()
    }

    /// Adds what holds of the way from `first` to the image, whichever steps led there.
    fn sum_up(&mut self, first: &Image) {
        let built = &mut self.built;
        if built.image.as_bytes().len() > first.as_bytes().len() {
            let Told { notes, warnings } = source::fit(&built.image, self.chip);
            built.notes.extend(notes);
            built.cautions.extend(warnings);
        }
        if built.image != *first {
            built.cautions.extend(source::net_warnings(first, &built.image));
        }
        built.notes.extend(self.held.source.remarks(&built.image));
    }
}

impl Work {
    /// The edits that some of the steps are, as one command would make them.
    pub fn edits(&self, steps: &[usize], shelf: &Shelf) -> Result<Edits, Trouble> {
        let mut edits = Edits::default();
        for step in steps.iter().map(|&at| &self.steps[at]) {
            match step {
                Step::Set { key, value } => {
                    edits.overrides.assignments.push(format!("{key}={value}"))
                }
                Step::Unset { key } => edits.overrides.removals.push(key.clone()),
                Step::AddMode { mode } => edits.add_modes.push(mode.clone()),
                Step::Identity { source } => {
                    edits.identity = Some(shelf.get(*source)?.source.identity()?)
                }
            }
        }
        Ok(edits)
    }

    pub fn make(&self, shelf: &Shelf) -> Result<Made, Trouble> {
        if self.steps.len() > MAX_STEPS {
            let message = format!("that is more than the limit of {MAX_STEPS} changes");
            return Err(Trouble::input(message, "save a panel file, and open it to go on"));
        }
        let (held, chip) = (shelf.get(self.source)?, chip_named(&self.chip)?);
        let mut built = shelf.mended(&held, self.repair)?;
        built.cautions.extend(built.warnings.drain(..).map(|warning| warning.to_string()));
        let (first, of_the_donor) = (built.image.clone(), held.source.remarks(&built.image));
        built.notes.retain(|note| !of_the_donor.contains(note));
        let (stages, told, remarks, mistakes) = Default::default();
        let mut made = Made { held, chip, built, stages, told, remarks, mistakes };
        for step in 0..self.steps.len() {
            let waiting = |made: &Made| -> Vec<usize> {
                let is_beside = |&other: &usize| other != step && self.share_a_table(other, step);
                made.mistakes.keys().copied().filter(is_beside).collect()
            };
            let together = [waiting(&made), vec![step]].concat();
            let is_taken = together.len() > 1 && self.take(together, &mut made, shelf);
            let of_all = made.mistakes.remove(&step);
            if is_taken || self.take(vec![step], &mut made, shelf) {
                // What waited may have needed only this, or nothing any more.
                waiting(&made).into_iter().for_each(|it| _ = self.take(vec![it], &mut made, shelf));
            } else {
                made.mistakes.extend(of_all.map(|mistake| (step, mistake)));
            }
        }
        made.sum_up(&first);
        Ok(made)
    }

    /// True if both steps set keys of one entry, and no other kind of step lies between them.
    fn share_a_table(&self, earlier: usize, later: usize) -> bool {
        let table = |step: usize| match &self.steps[step] {
            Step::Set { key, .. } => {
                Some(Key(key).split_at_entry().map_or(Key(key).parent(), |it| it.0))
            }
            _ => None,
        };
        let tables: Option<Vec<Key<'_>>> = (earlier..=later).map(table).collect();
        tables.is_some_and(|tables| tables.first() == tables.last())
    }

    /// Takes all of `steps`, or notes for each why not.
    fn take(&self, steps: Vec<usize>, made: &mut Made, shelf: &Shelf) -> bool {
        let build = |edits| shelf.edited(&made.held, &made.built.image, edits, made.chip);
        let mistakes: Vec<Mistake> = match self.edits(&steps, shelf).map(build) {
            Ok(Ok(next)) => {
                self.follow(steps, next, made, shelf);
                return true;
            }
            Ok(Err(error)) => (0..steps.len()).map(|at| blame(&error, at)).collect(),
            Err(trouble) => vec![Mistake { trouble, lacks: Vec::new() }],
        };
        made.mistakes.extend(steps.into_iter().zip(mistakes));
        false
    }

    fn follow(&self, steps: Vec<usize>, next: Built, made: &mut Made, shelf: &Shelf) {
        let mut told = Told { notes: next.notes, warnings: next.cautions };
        for warning in &next.warnings {
            match &warning.assignment {
                Some((at, message)) => {
                    _ = made.remarks.insert(steps[*at], Trouble::input(message, warning.help()))
                }
                None => told.warnings.push(warning.to_string()),
            }
        }
        if let Step::Identity { source } = self.steps[steps[0]] {
            let old = shelf.get(source).ok();
            told.warnings.extend(old.and_then(|old| old.source.display()?.doubt_as_old_panel()));
        }
        made.mistakes.retain(|step, _| !steps.contains(step));
        made.told.insert(steps[0], told);
        made.stages.push(steps);
        (made.built.image, made.built.doubt) = (next.image, next.doubt);
    }
}

/// What `error` says of the step that was number `at` among those built together.
fn blame(error: &source::Error, at: usize) -> Mistake {
    let problems =
        if let source::Error::Panel { error, .. } = error { error.problems() } else { &[] };
    let missing = |problem: &Problem| match &problem.topic {
        Topic::Missing(key) => Some(key.clone()),
        _ => None,
    };
    let is_own = |it: &&Problem| it.assignment.as_ref().is_some_and(|own| own.0 == at);
    let trouble = match (problems.iter().find(is_own).or(problems.first()), error) {
        (Some(problem), _) => {
            let message = problem.assignment.as_ref().map_or(problem.message(), |it| &it.1);
            Trouble::input(message, problem.help())
        }
        (None, source::Error::Unusable { message, help, .. }) => {
            Trouble::input(message.strip_prefix("--add-mode ").unwrap_or(message), help)
        }
        (None, other) => {
            let (message, help) = other.problems().into_iter().next().unwrap_or_default();
            Trouble::input(message, help)
        }
    };
    Mistake { trouble, lacks: problems.iter().filter_map(missing).collect() }
}

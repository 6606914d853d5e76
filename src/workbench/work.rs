//! A technician's work: a SOURCE, how it is mended, and the steps that change it.
//!
//! Each step applies to the image that the page showed when it was taken, where a command has one
//! fixed order of edits. So the steps are built in stages, and only keys that were set one after
//! another share a stage, since one may need the next.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::buses::chip_named;
use super::shelf::{Held, Shelf};
use super::trouble::Trouble;
use crate::eeprom::Chip;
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

/// What there is to say of one step.
#[derive(Serialize)]
pub(super) struct Remark {
    step: usize,
    /// The step could not be taken, and the image is without it.
    pub is_mistake: bool,
    #[serde(flatten)]
    trouble: Trouble,
}

pub(super) struct Made {
    pub held: Arc<Held>,
    /// With the notes and cautions of every stage.
    pub built: Built,
    pub remarks: Vec<Remark>,
    pub chip: Chip,
}

impl Made {
    /// Nothing is saved or written while a step is left out.
    pub fn finished(self) -> Result<Self, Trouble> {
        match self.remarks.iter().find(|remark| remark.is_mistake) {
            Some(mistake) => Err(mistake.trouble.clone()),
            None => Ok(self),
        }
    }
}

impl Work {
    pub fn stages(&self) -> Vec<Vec<usize>> {
        let is_set = |&at: &usize| matches!(self.steps[at], Step::Set { .. });
        let all: Vec<usize> = (0..self.steps.len()).collect();
        all.chunk_by(|a, b| is_set(a) && is_set(b)).map(<[usize]>::to_vec).collect()
    }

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
        let mending = Edits { repair: self.repair, ..Edits::default() };
        let mut built = shelf.build(&held, None, mending, Chip::default())?;
        built.cautions.extend(built.warnings.drain(..).map(|warning| warning.to_string()));
        let of_the_donor = held.source.remarks(&built.image);
        built.notes.retain(|note| !of_the_donor.contains(note));
        let mut made = Made { held, built, remarks: Vec::new(), chip };
        for stage in self.stages() {
            self.take(stage, &mut made, shelf);
        }
        made.built.notes.extend(made.held.source.remarks(&made.built.image));
        Ok(made)
    }

    /// Takes as many of a stage's steps as can be taken.
    fn take(&self, mut steps: Vec<usize>, made: &mut Made, shelf: &Shelf) {
        while !steps.is_empty() {
            let build = |edits| shelf.build(&made.held, Some(&made.built.image), edits, made.chip);
            let (at, trouble) = match self.edits(&steps, shelf).map(build) {
                Ok(Ok(next)) => return self.follow(&steps, next, made, shelf),
                Ok(Err(error)) => blame(error),
                Err(trouble) => (None, trouble),
            };
            let step = steps.remove(at.unwrap_or(steps.len() - 1));
            made.remarks.push(Remark { step, is_mistake: true, trouble });
        }
    }

    fn follow(&self, steps: &[usize], next: Built, made: &mut Made, shelf: &Shelf) {
        for warning in &next.warnings {
            match of_problem(warning) {
                (Some(at), trouble) => {
                    made.remarks.push(Remark { step: steps[at], is_mistake: false, trouble })
                }
                (None, _) => made.built.cautions.push(warning.to_string()),
            }
        }
        if let Step::Identity { source } = self.steps[steps[0]] {
            let doubt =
                shelf.get(source).ok().and_then(|old| old.source.display()?.doubt_as_old_panel());
            made.built.cautions.extend(doubt);
        }
        made.built.notes.extend(next.notes);
        made.built.cautions.extend(next.cautions);
        (made.built.image, made.built.doubt, made.built.damaged) = (next.image, next.doubt, None);
    }
}

/// Why a stage does not build, and which of its keys is at fault, if one is.
fn blame(error: source::Error) -> (Option<usize>, Trouble) {
    match error {
        source::Error::Panel { ref error, .. } if !error.problems().is_empty() => {
            let problems = error.problems();
            of_problem(problems.iter().find(|it| it.assignment.is_some()).unwrap_or(&problems[0]))
        }
        source::Error::Unusable { message, help, .. } => {
            let message = message.strip_prefix("--add-mode ").unwrap_or(&message);
            (None, Trouble::input(message, help))
        }
        other => (None, other.into()),
    }
}

fn of_problem(problem: &Problem) -> (Option<usize>, Trouble) {
    match &problem.assignment {
        Some((at, message)) => (Some(*at), Trouble::input(message, problem.help())),
        None => (None, Trouble::input(problem.message(), problem.help())),
    }
}

//! What every command works with: its output, the state folder, its SOURCE and signals.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::options::{Edits, Input};
use super::output::{Exit, Failure, Output};
use crate::eeprom::Setup;
use crate::os;
use crate::source::{Built, Source};

pub(crate) struct Context {
    pub out: Output,
    pub state_dir: Option<PathBuf>,
}

impl Context {
    pub fn state_dir(&self) -> Result<PathBuf, Failure> {
        self.state_dir_if_any()?.ok_or_else(|| {
            Failure::usage("there is no folder for backups and the ledger", "give --state-dir")
        })
    }

    /// For what only looks into it.
    pub fn state_dir_if_any(&self) -> Result<Option<PathBuf>, Failure> {
        if let Some((why, help)) = self.state_dir.as_deref().and_then(os::files::name_fault) {
            return Err(Failure::usage(format!("--state-dir cannot be used: {why}"), help));
        }
        Ok(self
            .state_dir
            .clone()
            .or_else(os::state_dir)
            .and_then(|it| std::path::absolute(it).ok()))
    }

    /// Says so if the donors explain what is wrong with an image.
    pub fn explain_damage(&mut self, name: &str, built: &Built) {
        let state_dir = self.state_dir_if_any().ok().flatten();
        if let Some(explanation) = built.explanation(state_dir.as_deref()) {
            self.out.note(&format!("{name}: {explanation}"));
        }
    }

    /// Opens a SOURCE; `setup` applies if it is a bus.
    pub fn open(&self, argument: &str, setup: &Setup) -> Result<Source, Failure> {
        let state_dir = self.state_dir_if_any().ok().flatten();
        Ok(Source::open(argument, Path::new(""), state_dir.as_deref(), setup)?)
    }

    /// Reads a command's one SOURCE.
    pub fn load(&mut self, input: &Input, setup: &Setup) -> Result<Built, Failure> {
        let source = self.open(&input.source, setup)?;
        self.build(&source, input.edits.variant.as_deref(), Some(&input.edits))
    }

    /// Builds an image, and passes on what its reader remarked.
    pub fn build(
        &mut self,
        source: &Source,
        choice: Option<&str>,
        edits: Option<&Edits>,
    ) -> Result<Built, Failure> {
        let mut given = edits.map(Edits::given).unwrap_or_default();
        if let Some(old) = edits.and_then(|edits| edits.identity_from.as_ref()) {
            let old = self.open(old, &source.setup)?;
            given.identity = Some(old.identity()?);
            if let Some(display) = old.display() {
                // For its remarks on what the system holds.
                self.build(&old, None, None)?;
                display.doubt_as_old_panel().iter().for_each(|doubt| self.out.warn(doubt));
            }
        }
        let built = source.build(choice, &given)?;
        if source.simulated {
            self.out.note(&format!("{} is a simulated chip", source.name));
        }
        built.warnings.iter().for_each(|warning| self.out.warn_at(&source.name, warning));
        built.notes.iter().for_each(|note| self.out.note(&format!("{}: {note}", source.name)));
        built
            .cautions
            .iter()
            .for_each(|caution| self.out.warn(&format!("{}: {caution}", source.name)));
        Ok(built)
    }
}

/// Turns the signals that would end or suspend the process into a flag, so that no write is cut short.
pub(crate) fn catch_signals() -> Result<Arc<AtomicBool>, Failure> {
    os::process::catch_interruptions().map_err(|error| {
        Failure::new(
            Exit::Unusable,
            "signals",
            format!("cannot catch signals: {error}"),
            "try again",
        )
    })
}

/// The name that the ledger gives to whoever runs the command.
pub(crate) fn operator(given: Option<&str>) -> String {
    given.map(str::to_owned).or_else(os::shell::login_name).unwrap_or_else(|| "unknown".into())
}

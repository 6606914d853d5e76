//! What every command works with: its output, the state folder, its SOURCE and signals.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

use super::options::{Edits, Input};
use super::output::{Exit, Failure, Output};
use crate::eeprom::Setup;
use crate::source::{Built, Source};

pub(crate) struct Context {
    pub out: Output,
    pub state_dir: Option<PathBuf>,
}

impl Context {
    pub fn state_dir(&self) -> Result<PathBuf, Failure> {
        let xdg =
            env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        let usual =
            || Some(xdg.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("edidforge"));
        let folder = self
            .state_dir
            .clone()
            .or_else(usual)
            .and_then(|folder| std::path::absolute(folder).ok());
        folder.ok_or_else(|| {
            Failure::usage("there is no folder for backups and the ledger", "give --state-dir")
        })
    }

    /// Opens a SOURCE; `setup` applies if it is a bus.
    pub fn open(&self, argument: &str, setup: &Setup) -> Result<Source, Failure> {
        Ok(Source::open(argument, Path::new(""), setup)?)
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
            given.identity = Some(self.open(old, &source.setup)?.identity()?);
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
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP] {
        signal_hook::flag::register(signal, flag.clone()).map_err(|error| {
            Failure::new(
                Exit::Unusable,
                "signals",
                format!("cannot catch signals: {error}"),
                "try again",
            )
        })?;
    }
    Ok(flag)
}

/// The name that the ledger gives to whoever runs the command.
pub(crate) fn operator(given: Option<&str>) -> String {
    let login = || ["SUDO_USER", "USER", "LOGNAME"].iter().find_map(|name| env::var(name).ok());
    given.map(str::to_owned).or_else(login).unwrap_or_else(|| "unknown".into())
}

//! The `edidforge` command: arguments, reports and the operator's screen.
//! It is public for the binary's sake, and is no part of the library's API.

mod args;
mod buses;
mod chip;
mod compare;
mod convert;
mod failure;
mod files;
mod generate;
mod line;
mod log;
mod output;
mod restore;
mod schema;
mod screen;
mod show;
mod write;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Parser;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

use args::{Cli, Command, Edits, Input};
use failure::{Exit, Failure};
use output::Output;

use crate::bus;
use crate::source::{Built, Source};

type Outcome = Result<Exit, Failure>;

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() && env::args_os().any(|argument| argument == "--json") {
                let message = error.to_string();
                let message =
                    message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
                Output::new(true).failure_as_json(&Failure::usage(message, "see --help"));
            }
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let mut context = Context { out: Output::new(cli.json), state_dir: cli.state_dir };
    let exit =
        run(cli.command, &mut context).unwrap_or_else(|failure| context.out.failure(&failure));
    ExitCode::from(exit as u8)
}

fn run(command: Command, context: &mut Context) -> Outcome {
    match command {
        Command::Build(args) => convert::build(&args, context),
        Command::Import(args) => convert::import(&args, context),
        Command::Panels { name } => convert::panels(name.as_deref(), context),
        Command::Flash(args) => write::flash(&args, context),
        Command::Restore(args) => restore::restore(&args, context),
        Command::Verify(args) => chip::verify(&args, context),
        Command::Read(args) => chip::read(&args, context),
        Command::Buses { probe } => buses::buses(probe, context),
        Command::Show(args) => show::show(&args, context),
        Command::Diff(args) => compare::diff(&args, context),
        Command::Check(args) => compare::check(&args, context),
        Command::Line(args) => line::line(&args, context),
        Command::Log(args) => log::log(&args, context),
        Command::Generate { folder } => generate::generate(&folder, context),
    }
}

/// What every command works with.
struct Context {
    out: Output,
    state_dir: Option<PathBuf>,
}

impl Context {
    fn state_dir(&self) -> Result<PathBuf, Failure> {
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

    /// Reads a command's one SOURCE.
    fn load(&mut self, input: &Input, options: &bus::Options) -> Result<Built, Failure> {
        let source = Source::open(&input.source, Path::new(""), options)?;
        self.build(&source, input.edits.variant.as_deref(), Some(&input.edits))
    }

    /// Builds an image, and passes on what its reader remarked.
    fn build(
        &mut self,
        source: &Source,
        choice: Option<&str>,
        edits: Option<&Edits>,
    ) -> Result<Built, Failure> {
        let (assignments, repair) =
            edits.map(|edits| (&edits.set[..], edits.repair())).unwrap_or_default();
        let built = source.build(choice, assignments, repair)?;
        if source.simulated {
            self.out.note(&format!("{} is a simulated chip", source.name));
        }
        built.warnings.iter().for_each(|warning| self.out.warn_at(&source.name, warning));
        built.notes.iter().for_each(|note| self.out.note(&format!("{}: {note}", source.name)));
        Ok(built)
    }
}

/// Turns the signals that would end or suspend the process into a flag, so that no write is cut short.
fn catch_signals() -> Result<Arc<AtomicBool>, Failure> {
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
fn operator(given: Option<&str>) -> String {
    let login = || ["SUDO_USER", "USER", "LOGNAME"].iter().find_map(|name| env::var(name).ok());
    given.map(str::to_owned).or_else(login).unwrap_or_else(|| "unknown".into())
}

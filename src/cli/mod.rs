//! The `edidforge` command: arguments, reports and the operator's screen.
//! It is public for the binary's sake, and is no part of the library's API.

mod args;
mod commands;
mod context;
mod job_file;
mod options;
mod output;
mod screen;
mod writing;

use std::env;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use context::Context;
use output::{Failure, Outcome, Output};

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
        Command::Build(args) => commands::build::run(&args, context),
        Command::Import(args) => commands::import::run(&args, context),
        Command::Panels { name } => commands::panels::run(name.as_deref(), context),
        Command::Flash(args) => commands::flash::run(&args, context),
        Command::Restore(args) => commands::restore::run(&args, context),
        Command::Verify(args) => commands::verify::run(&args, context),
        Command::Read(args) => commands::read::run(&args, context),
        Command::Buses(args) => commands::buses::run(&args, context),
        Command::Show(args) => commands::show::run(&args, context),
        Command::Diff(args) => commands::diff::run(&args, context),
        Command::Check(args) => commands::check::run(&args, context),
        Command::Line(args) => commands::line::run(&args, context),
        Command::Plant(action) => commands::plant::run(&action, context),
        Command::Log(args) => commands::log::run(&args, context),
        Command::Generate { folder } => commands::generate::run(&folder, context),
    }
}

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
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, Parser};

use crate::bus::SIM_PREFIX;
use crate::os;
use crate::plant::without_passwords;
use args::{Cli, Command};
use context::Context;
use output::{Exit, Failure, Outcome, Output};

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    if os::console::garbles_escapes() {
        anstream::ColorChoice::Never.write_global();
    }
    let mut words = os::shell::arguments(|flag| takes_text(&Cli::command(), flag));
    let was_double_clicked = words.len() == 1 && os::console::is_its_own();
    words.extend(was_double_clicked.then(|| "workbench".into()));
    let cli = match parse(&words) {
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
    if was_double_clicked && exit != Exit::Done {
        // The window would take the message with it.
        context.out.say("Press Enter to close this window.");
        let _ = std::io::stdin().read_line(&mut String::new());
    }
    ExitCode::from(exit as u8)
}

/// True if the word after `flag` is its value, and names no file to read.
fn takes_text(command: &clap::Command, flag: &OsStr) -> bool {
    let is_it = |argument: &clap::Arg| {
        let spellings = [
            argument.get_long().map(|long| format!("--{long}")),
            argument.get_short().map(|short| format!("-{short}")),
        ];
        spellings.iter().flatten().any(|spelling| flag == spelling.as_str())
            && argument.get_action().takes_values()
    };
    !["--identity-from", "--for", "--like"].iter().any(|source| flag == *source)
        && (command.get_arguments().any(is_it)
            || command.get_subcommands().any(|inner| takes_text(inner, flag)))
}

/// A password reaches only an argument that takes a URL. Anywhere else it is starred out before the
/// command sees it, so that no message, record or file name can hold it.
fn parse(words: &[OsString]) -> Result<Cli, clap::Error> {
    let starred: Vec<_> = words.iter().map(|word| starred(word)).collect();
    if starred == words {
        return Cli::try_parse_from(words);
    }
    let mut command = Cli::command();
    let Ok(matches) = command.try_get_matches_from_mut(words) else {
        return Err(complaint(words, starred));
    };
    let mut kept = Vec::new();
    exact_values(&command, &matches, &mut kept);
    Cli::try_parse_from(words.iter().zip(&starred).map(|(word, starred)| {
        let text = word.to_string_lossy();
        let value =
            text.strip_prefix("--").and_then(|it| it.split_once('=')).map_or(&*text, |it| it.1);
        // A URL that is given twice is kept in neither place.
        let uses = words.iter().filter(|other| *other == word).count();
        let is_kept = kept.iter().filter(|kept| *kept == value).count() >= uses;
        if is_kept || !is_connection(value) || Path::new(value).exists() { word } else { starred }
    }))
}

fn starred(word: &OsStr) -> OsString {
    let text = word.to_string_lossy();
    Some(without_passwords(&text)).filter(|shown| *shown != text).map_or(word.into(), Into::into)
}

/// Other text that has `password=` in it may be meant for a chip, and has to stay as it is.
fn is_connection(value: &str) -> bool {
    let form = r#"(?i)postgres(ql)?(:|//)|^[\w.@-]{2,}:.+@[^/]*/|^[\s"']*([\w+:-]+://|(\w*password|host\w*|port|user|dbname|serv\w+|ssl\w+|\w+_\w+_attrs|\w+_timeout|application_name|options)\s*=)"#;
    regex_lite::Regex::new(form).is_ok_and(|form| form.is_match(value))
        && !value.starts_with(SIM_PREFIX)
}

/// The values of the arguments that take a URL, and of those that look for a label, which may be anything.
fn exact_values(command: &clap::Command, matches: &ArgMatches, found: &mut Vec<String>) {
    let names_a_server =
        |value: &str| ["postgres", "host=", "dbname=", "user="].iter().any(|it| value.contains(it));
    for argument in command.get_arguments() {
        let id = argument.get_id().as_str();
        let is_url = argument.get_value_names().is_some_and(|names| names == ["URL"]);
        let is_label = command.get_name() == "log" && ["barcode", "label", "serial"].contains(&id);
        let values = matches.try_get_raw(id).ok().flatten().into_iter().flatten();
        let values = values.map(|value| value.to_string_lossy().into_owned());
        found.extend(values.filter(|value| is_url || is_label && !names_a_server(value)));
    }
    if let Some((name, matches)) = matches.subcommand()
        && let Some(command) = command.find_subcommand(name)
    {
        exact_values(command, matches, found);
    }
}

/// What clap says of words that it refuses. The shell splits a password that has spaces and no
/// quotes, so the words after one are starred too, up to the next long flag.
fn complaint(words: &[OsString], mut starred: Vec<OsString>) -> clap::Error {
    let mut follows_password = false;
    for (word, shown) in words.iter().zip(&mut starred).skip(1) {
        if word != shown {
            follows_password = true;
        } else if word.as_encoded_bytes().starts_with(b"--") {
            follows_password = false;
        } else if follows_password {
            *shown = "***".into();
        }
    }
    Cli::try_parse_from(starred).err().unwrap_or_else(|| {
        Cli::command()
            .error(ErrorKind::InvalidValue, "an argument with a password is not valid there")
    })
}

fn run(command: Command, context: &mut Context) -> Outcome {
    match command {
        Command::Workbench(args) => commands::workbench::run(&args, context),
        Command::Build(args) => commands::build::run(&args, context),
        Command::Import(args) => commands::import::run(&args, context),
        Command::Panels { name } => commands::panels::run(name.as_deref(), context),
        Command::Flash(args) => commands::flash::run(&args, context),
        Command::Restore(args) => commands::restore::run(&args, context),
        Command::Verify(args) => commands::verify::run(&args, context),
        Command::Read(args) => commands::read::run(&args, context),
        Command::Buses(args) => commands::buses::run(&args, context),
        Command::Displays => commands::displays::run(context),
        Command::Donors(action) => commands::donors::run(&action, context),
        Command::Show(args) => commands::show::run(&args, context),
        Command::Diff(args) => commands::diff::run(&args, context),
        Command::Check(args) => commands::check::run(&args, context),
        Command::Line(args) => commands::line::run(&args, context),
        Command::Plant(action) => commands::plant::run(&action, context),
        Command::Log(args) => commands::log::run(&args, context),
        Command::Generate { folder } => commands::generate::run(&folder, context),
    }
}

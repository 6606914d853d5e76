//! The commands by which a MES has its say before a unit, and hears of it afterwards.

use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};

use super::keys::optional;
use crate::keys::{Reader, Value};
use crate::text;

const DEFAULT_TIMEOUT_MS: i64 = 5000;
/// As much of a hook's output as is looked at for its reason.
const MAX_OUTPUT_BYTES: u64 = 4096;
const MAX_REASON_CHARS: usize = 200;
/// How long a hook's output may trail its exit; something that it started may hold the pipe.
const OUTPUT_GRACE: Duration = Duration::from_millis(200);

/// Why a hook did not say yes.
#[derive(Debug, PartialEq)]
pub(super) enum Objection {
    /// It said no, for this reason.
    No(String),
    /// It could not be run, or gave no answer.
    Broken(String),
}

#[derive(Debug)]
pub(super) struct Hooks {
    pub before: Option<Hook>,
    pub after: Option<Hook>,
}

#[derive(Debug)]
pub(super) struct Hook {
    name: &'static str,
    program: PathBuf,
    arguments: Vec<String>,
    /// The job file's, in which it runs.
    folder: PathBuf,
    timeout: Duration,
}

impl Hooks {
    pub fn read(reader: &mut Reader, folder: &Path) -> Self {
        let timeout_ms = optional(reader, "hooks.timeout_ms", |value| {
            value.as_int().filter(|ms| (10..=60_000).contains(ms))
        });
        let timeout = Duration::from_millis(timeout_ms.unwrap_or(DEFAULT_TIMEOUT_MS) as u64);
        let folder = std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into());
        let [before, after] = ["before", "after"].map(|name| {
            optional(reader, &format!("hooks.{name}"), |value| {
                let Value::List(words) = value else { return None };
                let words: Vec<&str> = words.iter().map(Value::as_text).collect::<Option<_>>()?;
                let (&program, arguments) =
                    words.split_first().filter(|(program, _)| !program.is_empty())?;
                let program =
                    if program.contains('/') { folder.join(program) } else { program.into() };
                let arguments = arguments.iter().map(|&word| word.to_owned()).collect();
                Some(Hook { name, program, arguments, folder: folder.clone(), timeout })
            })
        });
        Self { before, after }
    }

    pub fn warnings(&self) -> Vec<String> {
        let path = std::env::var_os("PATH").unwrap_or("/usr/bin:/bin".into());
        let is_missing = |hook: &&Hook| {
            !std::env::split_paths(&path).any(|folder| folder.join(&hook.program).is_file())
        };
        let missing = self.before.iter().chain(&self.after).filter(is_missing);
        missing
            .map(|hook| {
                format!(
                    "the `{}` hook's program, {}, is not there",
                    hook.name,
                    hook.program.display()
                )
            })
            .collect()
    }
}

/// The start of what comes down a pipe. The rest is drained, so that the writer never blocks.
fn collect(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let (mut pipe, mut start) = (pipe?, Vec::new());
        pipe.by_ref().take(MAX_OUTPUT_BYTES).read_to_end(&mut start).ok()?;
        sender.send(start).ok()?;
        io::copy(&mut pipe, &mut io::sink()).ok()
    });
    receiver
}

impl Hook {
    /// Runs the command with `unit` on its standard input.
    pub fn run(&self, unit: &serde_json::Value) -> Result<(), Objection> {
        let broken = |why: String| Objection::Broken(format!("the `{}` hook {why}", self.name));
        let mut command = Command::new(&self.program);
        // In a group of its own, Ctrl-C does not reach it, and a timeout reaches all that it started.
        command.args(&self.arguments).current_dir(&self.folder).process_group(0);
        let spawned =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned
            .map_err(|error| broken(format!("cannot run {}: {error}", self.program.display())))?;
        let (input, line) = (child.stdin.take(), format!("{unit}\n"));
        // A hook need not read it.
        thread::spawn(move || input?.write_all(line.as_bytes()).ok());
        let outputs = [collect(child.stdout.take()), collect(child.stderr.take())];
        let start = Instant::now();
        let status = loop {
            match child.try_wait().map_err(|error| broken(format!("was lost: {error}")))? {
                Some(status) => break status,
                None if start.elapsed() < self.timeout => thread::sleep(Duration::from_millis(1)),
                None => {
                    let _ =
                        (kill_process_group(Pid::from_child(&child), Signal::KILL), child.wait());
                    return Err(broken(format!(
                        "gave no answer in {} ms",
                        self.timeout.as_millis()
                    )));
                }
            }
        };
        if status.success() {
            return Ok(());
        }
        let said = outputs
            .iter()
            .filter_map(|output| output.recv_timeout(OUTPUT_GRACE).ok())
            .find_map(|bytes| {
                let text = String::from_utf8_lossy(&bytes);
                let line = text.lines().map(str::trim).find(|line| !line.is_empty())?;
                Some(text::printable(&line.chars().take(MAX_REASON_CHARS).collect::<String>()))
            });
        match status.code() {
            // A shell says 126 and 127 when it cannot run a command.
            Some(126 | 127) | None => Err(broken(format!(
                "failed ({status}){}",
                said.map(|said| format!(": {said}")).unwrap_or_default()
            ))),
            Some(_) => Err(Objection::No(
                said.unwrap_or_else(|| format!("the `{}` hook said no ({status})", self.name)),
            )),
        }
    }
}

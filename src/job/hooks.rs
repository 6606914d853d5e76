//! The job's `[hooks]`: the commands by which a MES has its say before a unit, and hears of it afterwards.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::keys::optional;
use crate::keys::{Reader, Value};

const DEFAULT_TIMEOUT_MS: i64 = 5000;

#[derive(Debug)]
pub(crate) struct Hooks {
    pub before: Option<Hook>,
    pub after: Option<Hook>,
}

#[derive(Debug)]
pub(crate) struct Hook {
    pub name: &'static str,
    pub program: PathBuf,
    pub arguments: Vec<String>,
    /// The job file's, in which it runs.
    pub folder: PathBuf,
    pub timeout: Duration,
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

//! Reads keys, collects every mistake, and at the end names the keys that nobody asked for.

use std::collections::BTreeSet;

use super::key::Key;
use super::problem::{Complaint, MAX_PROBLEMS, Topic};
use super::settings::{Origin, Setting, Settings};
use super::value::Value;
use crate::text;

pub(crate) struct Reader {
    pub settings: Settings,
    /// Every key asked for, present or not, and the tables above them.
    known: BTreeSet<String>,
    errors: Vec<Complaint>,
    warnings: Vec<Complaint>,
}

impl Reader {
    pub fn new(settings: Settings) -> Self {
        Self { settings, known: BTreeSet::new(), errors: Vec::new(), warnings: Vec::new() }
    }

    pub fn get(&mut self, key: &str) -> Option<Setting> {
        // The tables above a known one are known too.
        for end in [key.len()].into_iter().chain(key.rmatch_indices('.').map(|(dot, _)| dot)) {
            if !self.known.insert(key[..end].to_owned()) {
                break;
            }
        }
        self.settings.get(key).cloned()
    }

    /// True if something has asked for `key`.
    pub fn knows(&self, key: &str) -> bool {
        self.known.contains(key)
    }

    /// Reads an optional key with `convert`; `expected` completes "it must be ...".
    pub fn read<T>(
        &mut self,
        key: &str,
        expected: &str,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        let setting = self.get(key)?;
        let value = convert(&setting.value);
        if value.is_none() {
            self.reject(key, &setting, format!("it must be {expected}"));
        }
        value
    }

    /// Like [`Self::read`], for a key that has to be there.
    pub fn require<T>(
        &mut self,
        key: &str,
        expected: &str,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        if self.get(key).is_none() {
            self.missing(key, expected);
        }
        self.read(key, expected, convert)
    }

    /// The format version that every file starts with, which is at most `newest`.
    pub fn require_schema(&mut self, newest: i64) {
        let versions = if newest > 1 { format!("1 to {newest}") } else { newest.to_string() };
        let expected =
            format!("the format's version, {versions} (a higher one needs a newer edidforge)");
        self.require("schema", &expected, |value| {
            value.as_int().filter(|n| (1..=newest).contains(n))
        });
    }

    /// The keys of the `[[table]]` entries: `table.1`, `table.2` and so on, up to `limit`.
    pub fn entries(&mut self, table: &str, limit: usize) -> Vec<String> {
        let Some(setting) = self.get(table) else { return Vec::new() };
        let count = self.settings.count(table);
        if count == 0 && setting.value != Value::List(Vec::new()) {
            let help =
                format!("start each one with [[{table}]]; in a dotted key they count from 1");
            self.error(&setting.origin, format!("`{table}` is a list of tables"), help);
            self.settings.remove(table);
        }
        let mut keys: Vec<String> = (1..=count).map(|index| format!("{table}.{index}")).collect();
        if count > limit {
            let message = format!("there are {count} [[{table}]] tables");
            self.error(&self.origin(&keys[limit]), message, format!("the limit is {limit}"));
            keys.drain(limit..).for_each(|key| self.settings.remove(&key));
        }
        keys
    }

    /// Where `key` is written, or else the nearest table above it.
    pub fn origin(&self, key: &str) -> Origin {
        let ends = key.rmatch_indices('.').map(|(dot, _)| dot);
        let found =
            [key.len()].into_iter().chain(ends).find_map(|end| self.settings.get(&key[..end]));
        found.map(|setting| setting.origin.clone()).unwrap_or_default()
    }

    pub fn reject(&mut self, key: &str, setting: &Setting, help: String) {
        let message = format!("`{key}` cannot be {}", setting.value.quoted());
        self.fail(Complaint::new(&setting.origin, message, help).about(Topic::Value(key.into())));
        if setting.value.is_table() {
            self.settings.remove(key);
        }
    }

    pub fn missing(&mut self, key: &str, expected: &str) {
        let (message, help) = (format!("`{key}` is missing"), format!("add it: {expected}"));
        self.fail(
            Complaint::new(&self.origin(key), message, help).about(Topic::Missing(key.into())),
        );
    }

    pub fn error(&mut self, origin: &Origin, message: impl Into<String>, help: impl Into<String>) {
        self.fail(Complaint::new(origin, message, help));
    }

    pub fn fail(&mut self, complaint: Complaint) {
        if self.errors.len() < MAX_PROBLEMS {
            self.errors.push(complaint);
        }
    }

    pub fn has_failed(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Into<String>, help: impl Into<String>) {
        self.remark(Complaint::new(origin, message, help));
    }

    pub fn remark(&mut self, complaint: Complaint) {
        self.warnings.push(complaint);
    }

    /// The warnings, or else every error.
    pub fn finish(mut self) -> Result<Vec<Complaint>, Vec<Complaint>> {
        let mut errors = Vec::new();
        for (key, setting) in self.settings.iter() {
            let parent = Key(key).parent().0;
            let origin = Origin { value: None, ..setting.origin.clone() };
            if errors.len() == MAX_PROBLEMS {
                break;
            } else if self.known.contains(key) {
                let has_keys = self.siblings(key).next().is_some();
                if has_keys && !setting.value.is_table() {
                    let help = format!("give its keys, as in [{key}]");
                    errors.push(Complaint::new(&origin, format!("`{key}` must be a table"), help));
                }
            } else if parent.is_empty() || self.known.contains(parent) {
                errors.push(Complaint::new(
                    &origin,
                    format!("unknown key `{key}`"),
                    self.suggest(key),
                ));
            }
        }
        errors.append(&mut self.errors);
        if errors.is_empty() { Ok(self.warnings) } else { Err(errors) }
    }

    /// The known keys directly inside `table`.
    fn siblings<'a>(&'a self, table: &'a str) -> impl Iterator<Item = &'a str> {
        let start = if table.is_empty() { String::new() } else { format!("{table}.") };
        let below = self.known.range(start..).take_while(move |key| key.starts_with(table));
        below.map(|key| Key(key)).filter(move |key| key.parent().0 == table).map(Key::name)
    }

    pub fn suggest(&self, key: &str) -> String {
        let (parent, name) = (Key(key).parent().0, Key(key).name());
        let siblings: Vec<&str> = self.siblings(parent).collect();
        let elsewhere = self.known.iter().find(|known| Key(known).name() == name);
        if siblings.contains(&"1") {
            format!(
                "`{parent}` is a list of {}, counted from 1: write `{parent}.1...`",
                siblings.len()
            )
        } else if let Some(meant) = text::closest(name, siblings.iter().copied()) {
            format!("did you mean `{meant}`?")
        } else if let Some(meant) = elsewhere {
            format!("did you mean `{meant}`?")
        } else {
            format!("the keys here are {}", siblings.join(", "))
        }
    }
}

//! A document's keys, each with the place where it was written.

use std::collections::BTreeMap;
use std::ops::{Bound, Range};

use super::value::Value;

/// Who set a key. A later layer overrides an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Layer {
    /// Decoded from an image. No user wrote it, so it gives way where an edit leaves it no sense.
    Imported,
    #[default]
    File,
    Variant,
    /// The Nth `--set`.
    Assignment(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub layer: Layer,
    /// Byte range of the key in the file's text.
    pub key: Option<Range<usize>>,
    /// Byte range of the value.
    pub value: Option<Range<usize>>,
}

impl Origin {
    pub const IMPORTED: Self = Self { layer: Layer::Imported, key: None, value: None };
}

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub value: Value,
    pub origin: Origin,
}

/// Every key of a document. A table is a key too, with [`Value::Table`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings(pub(super) BTreeMap<String, Setting>);

impl Settings {
    pub fn get(&self, key: &str) -> Option<&Setting> {
        self.0.get(key)
    }

    /// Sets a key, and makes the tables above it if they are new.
    pub fn insert(&mut self, key: &str, value: Value, origin: &Origin) {
        for (dot, _) in key.match_indices('.') {
            if !self.0.contains_key(&key[..dot]) {
                let table = Setting { value: Value::Table, origin: origin.clone() };
                self.0.insert(key[..dot].to_owned(), table);
            }
        }
        self.0.insert(key.to_owned(), Setting { value, origin: origin.clone() });
    }

    /// Removes a key and everything below it.
    pub fn remove(&mut self, key: &str) {
        let below: Vec<String> = self.below(key).map(|(key, _)| key.to_owned()).collect();
        for key in below.iter().map(String::as_str).chain([key]) {
            self.0.remove(key);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Setting)> {
        self.0.iter().map(|(key, setting)| (key.as_str(), setting))
    }

    /// The keys inside `table`, at any depth, in full.
    pub fn below(&self, table: &str) -> impl Iterator<Item = (&str, &Setting)> {
        // '/' is the character after '.'.
        let range = (Bound::Included(format!("{table}.")), Bound::Excluded(format!("{table}/")));
        self.0.range(range).map(|(key, setting)| (key.as_str(), setting))
    }

    /// The value of `name` in `table`.
    pub fn value(&self, table: &str, name: &str) -> Option<&Value> {
        self.get(&format!("{table}.{name}")).map(|setting| &setting.value)
    }

    /// The keys of the `[[list]]` entries.
    pub fn entries(&self, list: &str) -> Vec<String> {
        (1..=self.count(list)).map(|number| format!("{list}.{number}")).collect()
    }

    /// How many `[[table]]` entries there are.
    pub fn count(&self, table: &str) -> usize {
        (1..).take_while(|index| self.0.contains_key(&format!("{table}.{index}"))).count()
    }

    /// Removes one entry of a list, and moves the later ones up.
    pub fn remove_entry(&mut self, list: &str, number: usize) {
        let count = self.count(list);
        self.remove(&format!("{list}.{number}"));
        for later in number + 1..=count {
            let (old, new) = (format!("{list}.{later}"), format!("{list}.{}", later - 1));
            let keys: Vec<String> =
                self.below(&old).map(|(key, _)| key.to_owned()).chain([old.clone()]).collect();
            for key in keys {
                let moved =
                    self.0.remove(&key).map(|setting| (key.replacen(&old, &new, 1), setting));
                self.0.extend(moved);
            }
        }
        if count == 1 {
            self.remove(list);
        }
    }

    /// Lays `top` over these keys. Tables merge; any other value, arrays included, replaces.
    pub fn overlay(&mut self, top: &Settings) {
        for (key, setting) in top.iter() {
            let exists = self.get(key).is_some_and(|old| old.value.is_table());
            if !(exists && setting.value == Value::Table) {
                self.remove(key);
                self.insert(key, setting.value.clone(), &setting.origin);
            }
        }
    }
}

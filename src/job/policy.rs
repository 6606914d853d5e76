//! What a job allows to happen to a panel.

use super::keys::{named, optional};
use crate::keys::{Reader, Value};

/// What a chip may hold before it is written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Accept {
    Blank,
    Id(String),
    Any,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// Nothing is ever written.
    pub audit: bool,
    pub always_rework: bool,
    pub accept: Option<Vec<Accept>>,
}

impl Policy {
    pub(super) fn read(reader: &mut Reader) -> Self {
        Self {
            audit: named(reader, "mode", &[("program", false), ("audit", true)]).unwrap_or(false),
            always_rework: named(reader, "rework", &[("confirm", false), ("allow", true)])
                .unwrap_or(false),
            accept: optional(reader, "accept", accepted),
        }
    }
}

fn accepted(value: &Value) -> Option<Vec<Accept>> {
    let one = |value: &Value| {
        let word = value.as_text()?.trim().to_uppercase();
        let is_id = word.len() == 7
            && word
                .bytes()
                .enumerate()
                .all(|(at, c)| if at < 3 { c.is_ascii_uppercase() } else { c.is_ascii_hexdigit() });
        match word.as_str() {
            "BLANK" => Some(Accept::Blank),
            "ANY" => Some(Accept::Any),
            _ => is_id.then_some(Accept::Id(word)),
        }
    };
    match value {
        Value::List(items) if !items.is_empty() => items.iter().map(one).collect(),
        single => Some(vec![one(single)?]),
    }
}

//! The ways to change a SOURCE's image, and telling what else they changed.

use crate::edid::compare::differences;
use crate::edid::{self, Image, extension};
use crate::keys::{Value, normal};

/// Past this many, changes that were not named are counted.
const MAX_LISTED: usize = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Repair {
    #[default]
    Nothing,
    Header,
    HeaderAndChecksums,
}

/// They apply in this order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    pub repair: Repair,
    /// The image of the panel whose identity is taken.
    pub identity: Option<Image>,
    pub unset: Vec<String>,
    pub set: Vec<String>,
    pub add_modes: Vec<String>,
    /// Nobody will be told what changed, so that need not be worked out.
    pub quiet: bool,
}

impl Edits {
    pub(super) fn changes_keys(&self) -> bool {
        !(self.set.is_empty() && self.unset.is_empty())
    }

    pub(super) fn changes_anything(&self) -> bool {
        self.changes_keys() || self.identity.is_some() || !self.add_modes.is_empty()
    }

    /// True if `--set` or `--unset` names `field`, or a table or shorthand that stands for it.
    fn names(&self, field: &str) -> bool {
        let key = |edit: &String| {
            normal(edit.split('=').next().unwrap_or(edit)).replace('[', ".").replace(']', "")
        };
        let is_under = |table: &str| {
            field == table
                || field.strip_prefix(table).is_some_and(|rest| rest.starts_with(['.', '[']))
        };
        let is_set = |key: String| {
            // `timing.x` is `timing.1.x` where there is only one.
            let numbered = key.split_once('.').map(|(list, rest)| format!("{list}.1.{rest}"));
            [Some(key), numbered].into_iter().flatten().any(|key| match key.rsplit_once('.') {
                Some(("product", "id")) => {
                    ["product.manufacturer", "product.code"].contains(&field)
                }
                Some((table, "modeline" | "kind")) => is_under(table),
                Some((table, "data")) if table.starts_with("extension") => is_under(table),
                Some((table, "refresh_hz" | "pixel_clock_mhz")) if table.contains("timing") => {
                    ["refresh_hz", "pixel_clock_mhz"]
                        .iter()
                        .any(|name| field == format!("{table}.{name}"))
                }
                _ => is_under(&key),
            })
        };
        // The entries after one that is removed only change their numbers.
        let is_unset = |key: String| match key.rsplit_once('.') {
            Some((list, number)) if number.parse::<usize>().is_ok() => is_under(list),
            _ => is_under(&key),
        };
        self.set.iter().map(key).any(is_set) || self.unset.iter().map(key).any(is_unset)
    }

    /// A sentence for each field that `--set` and `--unset` changed without naming it.
    pub(super) fn side_effects(&self, old: &Image, new: &Image) -> Vec<String> {
        let readings = [old, new].map(edid::decode);
        // A descriptor that stays where it was may get another number.
        let has_new_bytes = |field: &str| {
            let mut offsets = readings
                .iter()
                .flatten()
                .filter(|reading| reading.key == field)
                .flat_map(|reading| &reading.offsets);
            !field.starts_with("descriptor.")
                || offsets.any(|&at| old.as_bytes().get(at) != new.as_bytes().get(at))
        };
        let mut changes: Vec<(String, Option<Value>, Option<Value>)> = differences(old, new)
            .into_iter()
            .map(|change| (change.field, change.a, change.b))
            .collect();
        for ((field, before), after) in rates(old).into_iter().filter_map(|rate| {
            let after = rates(new).into_iter().find(|other| other.0 == rate.0)?.1;
            Some((rate, after))
        }) {
            changes.extend((before != after).then_some((field, Some(before), Some(after))));
        }
        changes.retain(|(field, ..)| {
            !field.ends_with("checksum")
                && field != "extension_count"
                && !self.names(field)
                && has_new_bytes(field)
        });
        let shown = |value: &Option<Value>| value.as_ref().map_or("nothing".into(), Value::quoted);
        let mut sentences: Vec<String> = changes
            .iter()
            .take(MAX_LISTED)
            .map(|(field, a, b)| format!("also changed {field}, from {} to {}", shown(a), shown(b)))
            .collect();
        sentences.extend((changes.len() > MAX_LISTED).then(|| {
            format!(
                "also changed {} more fields; `edidforge diff` lists them",
                changes.len() - MAX_LISTED
            )
        }));
        sentences
    }
}

/// Each timing's refresh rate, by the key that would set it.
fn rates(image: &Image) -> Vec<(String, Value)> {
    let of_block = |(index, block)| match index {
        0 => (String::new(), image.timings()),
        _ => (format!("extension.{index}."), extension::timings(block)),
    };
    let mut rates = Vec::new();
    for (table, timings) in image.blocks().iter().enumerate().map(of_block) {
        let rate = |(timing, number): (&edid::Timing, usize)| {
            (
                format!("{table}timing.{number}.refresh_hz"),
                Value::Float((timing.refresh_hz() * 100.0).round() / 100.0),
            )
        };
        rates.extend(timings.iter().zip(1..).map(rate));
    }
    rates
}

/// The warnings of `check` that `new` has and `old` had not.
pub(super) fn new_warnings(old: &Image, new: &Image) -> Vec<String> {
    let brought_in = crate::check::brought_in(old, new).into_iter();
    brought_in.map(|finding| format!("after the edit, {}", finding.message)).collect()
}

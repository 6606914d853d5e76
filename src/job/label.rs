//! Barcode rules: which labels are right, and what a right one calls for.

use std::collections::BTreeMap;

use regex_lite::{Regex, RegexBuilder};

use super::keys::{named, optional, required, word};
use super::recipe::Cookbook;
use crate::keys::{Key, Reader, normal};
use crate::text;

/// Longer scans are refused.
pub(crate) const MAX_LABEL_BYTES: usize = 256;
const CAPTURES: [&str; 3] = ["panel", "variant", "serial"];

/// What one unit is to get. The default is the one image of a job that needs no scans.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ticket {
    pub label: Option<String>,
    /// The label with whatever the scanner added.
    pub as_read: String,
    /// An index into the job's cookbook.
    pub recipe: usize,
    /// The label's serial, if that is a number.
    pub serial: Option<u32>,
    pub captures: BTreeMap<String, String>,
    /// REWORK was scanned just before.
    pub confirmed: bool,
}

impl Ticket {
    pub fn gives_serial(&self) -> bool {
        self.captures.contains_key("serial")
    }
}

/// How a label writes its serial.
#[derive(Clone, Copy, Debug, PartialEq)]
enum SerialFormat {
    Decimal,
    Hex,
    Text,
}

/// One image that a rule can pick, with the captures that pick it.
#[derive(Debug)]
struct Pick {
    panel: Option<String>,
    variant: Option<String>,
    recipe: usize,
}

#[derive(Debug)]
pub(crate) struct Rule {
    /// `None` takes any label.
    pattern: Option<Regex>,
    serial_format: SerialFormat,
    picks: Vec<Pick>,
}

impl Rule {
    /// Reads a `[[barcode]]` table; or, without one, makes the rule of a job that has none.
    /// `stamped` are the names that `[stamp]` uses, each with its key.
    pub fn read(
        reader: &mut Reader,
        table: Option<&str>,
        cookbook: &mut Cookbook,
        stamped: &[(&str, &str)],
        counts: bool,
    ) -> Option<Self> {
        let pattern = table.map(|table| pattern(reader, &format!("{table}.pattern"), stamped));
        let given_format = table.and_then(|table| {
            use SerialFormat::*;
            named(
                reader,
                &format!("{table}.serial_format"),
                &[("decimal", Decimal), ("hex", Hex), ("text", Text)],
            )
        });
        // A rule's own key, or else the job's.
        let mut setting = |name: &str| {
            let keys =
                table.map(|table| format!("{table}.{name}")).into_iter().chain([name.to_owned()]);
            let given: Vec<(String, String)> =
                keys.filter_map(|key| Some((optional(reader, &key, word)?, key))).collect();
            given.into_iter().next()
        };
        let (panel, variant) = (setting("panel"), setting("variant"));
        let listed = table
            .map(|table| listed_panels(reader, &format!("{table}.panels")))
            .unwrap_or_default();
        let pattern = pattern.map_or(Some(None), |compiled| compiled.map(Some))?;
        let captures = |name: &str| {
            pattern.as_ref().is_some_and(|p| p.capture_names().flatten().any(|n| n == name))
        };

        for (name, key) in
            stamped.iter().filter(|&&(name, _)| !(captures(name) || name == "serial" && counts))
        {
            let help = format!(
                "capture it as (?<{name}>...) in every [[barcode]] pattern{}",
                if *name == "serial" { ", or add a [serial] counter" } else { "" }
            );
            reader.error(
                &reader.origin(&format!("stamp.{key}")),
                format!("nothing gives {{{name}}}"),
                help,
            );
        }
        let stamps_serial = stamped.iter().any(|&(name, _)| name == "serial");
        let is_text = stamps_serial
            && pattern.as_ref().is_some_and(|pattern| !captures_only_digits(pattern.as_str()));
        let serial_format = given_format.unwrap_or(if is_text {
            SerialFormat::Text
        } else {
            SerialFormat::Decimal
        });
        if serial_format == SerialFormat::Text && captures("serial") && !stamps_serial {
            let help = "add a [stamp] key such as \"descriptor.1.serial\" = \"{serial}\"";
            reader.error(&reader.origin(table?), "a serial that is text goes into no byte", help);
        }

        let panels = match (captures("panel"), listed.is_empty(), panel) {
            (true, false, _) => listed,
            (false, true, Some((panel, key))) => vec![(None, panel, key)],
            (false, true, None) => return required(reader, "panel", |_| Some(())).and(None),
            _ => {
                let help = "write both (?<panel>...) in the pattern and panels = { CAPTURED = \
                            \"SOURCE\" }";
                reader.error(
                    &reader.origin(table?),
                    "a `panel` capture and `panels` go together",
                    help,
                );
                return None;
            }
        };
        let mut picks = Vec::new();
        for (captured, panel, key) in panels {
            let by_label =
                if captures("variant") { cookbook.variants_of(&panel) } else { Vec::new() };
            for name in &by_label {
                let recipe = cookbook
                    .add(reader, &key, &panel, Some(name))
                    .filter(|&r| !cookbook.is_pinned_out(r));
                picks.extend(recipe.map(|recipe| Pick {
                    panel: captured.clone(),
                    variant: Some(normal(name)),
                    recipe,
                }));
            }
            if by_label.is_empty() {
                let recipe = cookbook.add(
                    reader,
                    &key,
                    &panel,
                    variant.as_ref().map(|(name, _)| name.as_str()),
                )?;
                if captures("variant") && captured.is_none() {
                    reader.error(
                        &reader.origin(&key),
                        format!("{panel} has no variants for the label to pick"),
                        "delete the `variant` capture",
                    );
                } else if cookbook.is_pinned_out(recipe) {
                    let built = cookbook.recipes[recipe].image.fingerprint();
                    reader.error(
                        &reader.origin(&key),
                        format!("{panel} builds {built}, which `crc32` does not list"),
                        "review the panel, then pin it",
                    );
                }
                picks.push(Pick { panel: captured, variant: None, recipe });
            }
        }
        Some(Self { pattern, serial_format, picks })
    }

    pub fn gives_a_number(&self) -> bool {
        let mut names = self.pattern.iter().flat_map(|pattern| pattern.capture_names().flatten());
        self.serial_format != SerialFormat::Text && names.any(|name| name == "serial")
    }

    pub fn recipes(&self) -> impl Iterator<Item = usize> {
        self.picks.iter().map(|pick| pick.recipe)
    }

    /// `None` if the label is not of this rule's form.
    pub fn apply(&self, label: &str) -> Option<Result<Ticket, String>> {
        let found = self
            .pattern
            .as_ref()
            .map_or(Some(None), |pattern| pattern.captures(label).map(Some))?;
        let [panel, variant, serial] =
            CAPTURES.map(|name| Some(found.as_ref()?.name(name)?.as_str()));
        let fits = |wanted: &Option<String>, captured: Option<&str>| {
            wanted.is_none() || *wanted == captured.map(normal)
        };
        let Some(pick) =
            self.picks.iter().find(|pick| fits(&pick.panel, panel) && fits(&pick.variant, variant))
        else {
            return Some(Err("the label names a panel or variant that this job does not make, \
                             or does not pin"
                .into()));
        };
        let number = |digits: &str| {
            let (digits, radix) = match self.serial_format {
                SerialFormat::Text => return Ok(None),
                SerialFormat::Hex => (text::without_0x(digits).unwrap_or(digits), 16),
                SerialFormat::Decimal => (digits, 10),
            };
            u32::from_str_radix(digits, radix).ok().filter(|&serial| serial > 0).map(Some).ok_or_else(|| {
                format!("the label's serial, {digits}, is not a number from 1 to {}; see `serial_format`", u32::MAX)
            })
        };
        let names = self.pattern.iter().flat_map(|pattern| pattern.capture_names().flatten());
        let captured =
            |name: &str| Some((name.to_owned(), found.as_ref()?.name(name)?.as_str().to_owned()));
        let captures = names.filter_map(captured).collect();
        let ticket = |serial| Ticket {
            label: Some(label.to_owned()),
            recipe: pick.recipe,
            serial,
            captures,
            ..Ticket::default()
        };
        Some(serial.map_or(Ok(None), number).map(ticket))
    }
}

/// True unless the pattern's `serial` group is written with more than digits.
fn captures_only_digits(pattern: &str) -> bool {
    let group = pattern
        .split_once("<serial>")
        .map_or("", |(_, rest)| rest.split(')').next().unwrap_or(rest));
    group
        .replace("\\d", "")
        .replace("[[:digit:]]", "")
        .chars()
        .all(|c| c.is_ascii_digit() || "[]{}-,+*?|(:".contains(c))
}

fn pattern(reader: &mut Reader, key: &str, stamped: &[(&str, &str)]) -> Option<Regex> {
    let source = required(reader, key, word)?;
    let compile = |source: &str| RegexBuilder::new(source).size_limit(1 << 20).build();
    // Checked alone first, so that a stray bracket cannot pair up with the anchoring group.
    let compiled = compile(&source).and_then(|_| compile(&format!("^(?:{source})$")));
    let regex = compiled
        .map_err(|error| {
            reader.error(
                &reader.origin(key),
                format!("bad pattern: {error}"),
                "write a regular expression in 'single quotes'",
            )
        })
        .ok()?;
    // Beside [stamp] or [hooks] any name may be meant, but for a slip for one of these.
    let is_free = !stamped.is_empty() || reader.settings.get("hooks").is_some();
    let is_known = |name: &&str| {
        CAPTURES.contains(name)
            || stamped.iter().any(|(used, _)| used == name)
            || is_free
                && CAPTURES
                    .iter()
                    .all(|known| strsim::damerau_levenshtein(known, &name.to_lowercase()) > 1)
    };
    for name in regex.capture_names().flatten().filter(|name| !is_known(name)) {
        let help =
            format!("the captures are {}, and the names that [stamp] uses", CAPTURES.join(", "));
        reader.error(&reader.origin(key), format!("unknown capture `{name}`"), help);
    }
    Some(regex)
}

/// Each entry of a `panels` table, as (capture, SOURCE, key).
fn listed_panels(reader: &mut Reader, table: &str) -> Vec<(Option<String>, String, String)> {
    optional(reader, table, |value| value.is_table().then_some(()));
    let entries = reader.settings.below(table).filter(|(_, setting)| !setting.value.is_table());
    let keys: Vec<String> = entries.map(|(key, _)| key.to_owned()).collect();
    let entry = |key: String| {
        Some((Some(Key(&key).inside(table)?.to_string()), optional(reader, &key, word)?, key))
    };
    keys.into_iter().filter_map(entry).collect()
}

//! Barcode rules: which labels are right, and what a right one calls for.

use regex_lite::{Regex, RegexBuilder};

use super::keys::{optional, required, word};
use super::recipe::Cookbook;
use crate::keys::{Reader, normal};

/// Longer scans are refused.
pub(crate) const MAX_LABEL_BYTES: usize = 256;
const CAPTURES: [&str; 3] = ["panel", "variant", "serial"];

/// What one unit is to get.
#[derive(Clone, Debug)]
pub(super) struct Order {
    pub barcode: Option<String>,
    /// An index into the job's cookbook.
    pub recipe: usize,
    /// The serial number that the label gives.
    pub serial: Option<u32>,
}

/// One image that a rule can pick, with the captures that pick it.
#[derive(Debug)]
struct Pick {
    panel: Option<String>,
    variant: Option<String>,
    recipe: usize,
}

#[derive(Debug)]
pub(super) struct Rule {
    /// `None` takes any label.
    pattern: Option<Regex>,
    picks: Vec<Pick>,
}

impl Rule {
    /// Reads a `[[barcode]]` table; or, without one, makes the rule of a job that has none.
    pub fn read(reader: &mut Reader, table: Option<&str>, cookbook: &mut Cookbook) -> Option<Self> {
        let pattern = table.map(|table| pattern(reader, &format!("{table}.pattern")));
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
        Some(Self { pattern, picks })
    }

    /// `None` if the label is not of this rule's form.
    pub fn apply(&self, label: &str) -> Option<Result<Order, String>> {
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
            digits.parse().ok().filter(|&serial| serial > 0).ok_or_else(|| {
                format!("the label's serial number, {digits}, is not 1 to {}", u32::MAX)
            })
        };
        let order = |serial| Order { barcode: Some(label.to_owned()), recipe: pick.recipe, serial };
        Some(serial.map(number).transpose().map(order))
    }
}

fn pattern(reader: &mut Reader, key: &str) -> Option<Regex> {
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
    for name in regex.capture_names().flatten().filter(|name| !CAPTURES.contains(name)) {
        let help = format!("the captures are {}; other groups take no name", CAPTURES.join(", "));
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
        Some((Some(key[table.len() + 1..].to_owned()), optional(reader, &key, word)?, key))
    };
    keys.into_iter().filter_map(entry).collect()
}

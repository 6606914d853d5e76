//! The job file, which is checked as a whole before the first unit.

use std::io;
use std::path::Path;
use std::time::Duration;

use super::hooks::Hooks;
use super::keys::{optional, required, word};
use super::label::Rule;
use super::marking::Marking;
use super::plant;
use super::policy::Policy;
use super::recipe::Cookbook;
use crate::bus::{self, Target, sim};
use crate::disk::create_dir_durably;
use crate::edid::Fingerprint;
use crate::eeprom::{Chip, Setup};
use crate::keys::{self, Document, FileError, Reader, Value};
use crate::plant::Terms;
use crate::{eeprom, text};

/// The version of the job file format.
pub(crate) const SCHEMA: i64 = 1;
pub(crate) const MAX_SLOTS: usize = 16;
const MAX_RULES: usize = 64;
const DEFAULT_SETTLE_MS: i64 = 250;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    Insert,
    Scan,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub bus: String,
    pub setup: Setup,
}

#[derive(Debug)]
pub(crate) struct Job {
    pub station: String,
    pub start: Start,
    pub settle: Duration,
    pub slots: Vec<Slot>,
    pub marking: Marking,
    pub policy: Policy,
    pub hooks: Hooks,
    /// With no rules in the file, there is one that takes any label.
    pub rules: Vec<Rule>,
    pub cookbook: Cookbook,
    pub plant: Option<Terms>,
}

impl Job {
    /// Reads the job and builds every image that it can call for. Paths start from `folder`.
    pub fn parse(bytes: &[u8], folder: &Path, state_dir: Option<&Path>) -> Result<Self, FileError> {
        let document = Document::parse(bytes)?;
        let mut owned = Reader::new(document.settings);
        let reader = &mut owned;
        if reader.settings.get("product").is_some() {
            return Err(FileError::single(
                "this is a panel file, not a job",
                "name it in a job file, as panel = \"FILE\"",
            ));
        } else if !document.variants.is_empty() {
            return Err(FileError::single(
                "a job has no [variant] tables",
                "put them in the panel file, and write variant = \"NAME\" here",
            ));
        }
        reader.require_schema(SCHEMA);
        let station = required(reader, "station", word).unwrap_or_default();
        let start = required(reader, "start", |value| {
            [("insert", Start::Insert), ("scan", Start::Scan)]
                .into_iter()
                .find(|(name, _)| value.is_named(name))
        });
        let start = start.map_or(Start::Scan, |(_, start)| start);
        let settle_ms = optional(reader, "settle_ms", |value| {
            value.as_int().filter(|ms| (10..=10_000).contains(ms))
        });
        let (slots, marking, hooks) =
            (slots(reader), Marking::read(reader), Hooks::read(reader, folder));
        let policy = Policy::read(reader);
        let plant = plant::read(reader, folder, &station, policy.audit, marking.serials.as_ref());
        let (stamped, counts) =
            (marking.names().collect::<Vec<_>>(), marking.serials.is_some() || policy.audit);

        let smallest = slots.iter().map(|slot| slot.setup.chip).min_by_key(|chip| chip.size());
        let mut cookbook = Cookbook::new(
            folder,
            state_dir,
            smallest.unwrap_or_default(),
            optional(reader, "crc32", pins),
        );
        cookbook.read_edits(reader);
        let tables = reader.entries("barcode", MAX_RULES);
        if start == Start::Insert && !tables.is_empty() {
            let help = "write start = \"scan\", or delete the [[barcode]] tables";
            reader.error(&reader.origin("start"), "barcode rules need a scan", help);
        }
        let mut rules: Vec<Rule> = tables
            .iter()
            .filter_map(|table| Rule::read(reader, Some(table), &mut cookbook, &stamped, counts))
            .collect();
        if tables.is_empty() {
            rules.extend(Rule::read(reader, None, &mut cookbook, &stamped, counts));
        }
        cookbook.check_pins(reader);
        cookbook.usable().iter().for_each(|recipe| marking.check(reader, recipe));
        cookbook.check_stamped(reader, |recipe| marking.sample(recipe).1);

        owned.finish().map_err(|errors| FileError(keys::locate(errors, &document.source, &[])))?;
        let settle = Duration::from_millis(settle_ms.unwrap_or(DEFAULT_SETTLE_MS) as u64);
        Ok(Self { station, start, settle, slots, marking, policy, hooks, rules, cookbook, plant })
    }

    pub fn is_audit(&self) -> bool {
        self.policy.audit
    }

    /// What the engineer should know before the first unit.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.hooks.warnings();
        for rule in self.rules.iter().filter(|_| !self.policy.audit) {
            for recipe in rule.recipes().map(|index| &self.cookbook.recipes[index]) {
                let shared = self.marking.shared_serials(recipe, rule.gives_a_number());
                let warning = format!(
                    "every unit of {} would share {}; give each its own with [serial] or [stamp]",
                    recipe.name(),
                    shared.join(" and ")
                );
                if !shared.is_empty() && !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        warnings
    }

    /// Puts each slot on a simulated chip in `folder`, with a blank panel in it, and leaves the plant out.
    pub fn simulate(&mut self, folder: &Path) -> io::Result<()> {
        create_dir_durably(folder)?;
        self.plant = None;
        for (slot, number) in self.slots.iter_mut().zip(1..) {
            let file = folder.join(format!("slot{number}.bin"));
            sim::insert_panel(&file, &vec![0xFF; slot.setup.chip.size()], false)?;
            (slot.bus, slot.setup.wp_gpio, slot.setup.options) =
                (Target::Simulated(file).id(), None, Default::default());
        }
        Ok(())
    }
}

fn pins(value: &Value) -> Option<Vec<Fingerprint>> {
    let pin = |value: &Value| match value {
        Value::Text(digits) => {
            u32::from_str_radix(text::without_0x(digits.trim()).unwrap_or(digits.trim()), 16).ok()
        }
        other => u32::try_from(other.as_int()?).ok(),
    };
    match value {
        Value::List(items) if !items.is_empty() => {
            items.iter().map(|item| pin(item).map(Fingerprint)).collect()
        }
        single => Some(vec![Fingerprint(pin(single)?)]),
    }
}

fn slots(reader: &mut Reader) -> Vec<Slot> {
    let tables = reader.entries("slot", MAX_SLOTS);
    if tables.is_empty() {
        reader.missing("slot", "a [[slot]] table with its bus");
    }
    let mut slots: Vec<Slot> = Vec::new();
    for table in tables {
        let key = |name: &str| format!("{table}.{name}");
        let bus = required(reader, &key("bus"), word).unwrap_or_default();
        let wp_gpio = optional(reader, &key("wp_gpio"), |value| value.as_text()?.parse().ok());
        let address = optional(reader, &key("address"), |value| {
            bus::check_address(value.as_int()?.try_into().ok()?).ok()
        });
        let page_size = optional(reader, &key("page_size"), |value| {
            eeprom::check_page_size(value.as_int()?.try_into().ok()?).ok()
        });
        for other in &slots {
            let shared = [
                ("bus", other.bus == bus && !bus.is_empty()),
                ("wp_gpio", other.setup.wp_gpio == wp_gpio && wp_gpio.is_some()),
            ];
            for (name, _) in shared.into_iter().filter(|&(_, shared)| shared) {
                reader.error(
                    &reader.origin(&key(name)),
                    format!("two slots have the same {name}"),
                    "give each slot its own",
                );
            }
        }
        let options = bus::Options {
            address: address.unwrap_or(bus::EDID_ADDRESS),
            ..bus::Options::default()
        };
        let chip = optional(reader, &key("chip"), |value| Chip::named(value.as_text()?))
            .unwrap_or_default();
        if let Err(error) = chip.check_address(options.address) {
            reader.error(&reader.origin(&key("address")), error.to_string(), error.help());
        }
        slots.push(Slot { bus, setup: Setup { options, chip, page_size, wp_gpio } });
    }
    slots
}

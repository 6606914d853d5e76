//! The SOURCEs that have been opened. The page knows each by a number, and never by a path.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::status::fresh_id;
use super::trouble::Trouble;
use super::wording::image_json;
use crate::edid::{Fingerprint, Image};
use crate::eeprom::{Chip, Setup};
use crate::source::{self, Built, Edits, Repair, Source};
use crate::sync::lock;

/// Past these, whichever has not been used for longest goes.
const MAX_SOURCES: usize = 500;
const MAX_BUILDS: usize = 1000;

/// Things that are kept while they are in use.
pub(super) struct Recent<K, V> {
    most: usize,
    all: Mutex<VecDeque<(K, V)>>,
}

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub fn new(most: usize) -> Self {
        Self { most, all: Mutex::default() }
    }

    pub fn put(&self, key: K, value: V) {
        let mut all = lock(&self.all);
        all.push_front((key, value));
        all.truncate(self.most);
    }

    pub fn get(&self, key: &K) -> Option<V> {
        let mut all = lock(&self.all);
        let at = all.iter().position(|(known, _)| known == key)?;
        let entry = all.remove(at)?;
        all.push_front(entry);
        Some(all[0].1.clone())
    }
}

/// Where and when a chip was read.
pub(super) struct ChipRead {
    pub bus: String,
    pub setup: Setup,
    pub visit: u64,
    pub bytes: Vec<u8>,
    /// The images that have been made of it and sent to a chip.
    pub tried: Mutex<Vec<Image>>,
    /// One of those has passed, so a chip that holds `bytes` is a twin.
    pub has_passed: AtomicBool,
}

pub(super) struct Held {
    pub id: u64,
    pub source: Source,
    /// For people.
    pub title: String,
    /// What a command would call it; for a chip, the copy that can be saved of it.
    pub argument: String,
    pub chip: Option<ChipRead>,
    /// Where to get the file that `argument` names, if the user has none.
    pub file_note: Option<&'static str>,
}

impl Held {
    pub fn new(source: Source, title: &str, argument: &str) -> Self {
        Self {
            id: fresh_id(),
            source,
            title: title.into(),
            argument: argument.into(),
            chip: None,
            file_note: None,
        }
    }
}

/// A SOURCE, the image of it that is edited if it is not its own, the edits, and the chip.
type Recipe = (u64, Option<Image>, Edits, Chip);

pub(super) struct Shelf {
    sources: Recent<u64, Arc<Held>>,
    /// So that a keystroke redoes only its own step.
    builds: Recent<Recipe, Built>,
}

impl Shelf {
    pub fn new() -> Self {
        Self { sources: Recent::new(MAX_SOURCES), builds: Recent::new(MAX_BUILDS) }
    }

    /// Keeps it if it builds, or has several images to choose from.
    pub fn put(&self, held: Held) -> Result<Value, Trouble> {
        let choice = |(name, line)| json!({ "name": name, "line": line });
        let choices = held.source.choices().into_iter().zip(held.source.choice_lines()).map(choice);
        let chip = |read: &ChipRead| json!({ "visit": read.visit, "crc32": Fingerprint::of(&read.bytes).to_string() });
        let mut json = json!({
            "id": held.id,
            "title": held.title,
            "choices": choices.collect::<Value>(),
            "chip": held.chip.as_ref().map(chip),
        });
        if held.source.choices().is_empty() {
            json = image_json(&self.mended(&held, Repair::Nothing)?.image, json);
        }
        self.sources.put(held.id, held.into());
        Ok(json)
    }

    pub fn get(&self, id: u64) -> Result<Arc<Held>, Trouble> {
        let gone = || Trouble::input("this image is no longer open", "open or read it again");
        self.sources.get(&id).ok_or_else(gone)
    }

    pub fn mended(&self, held: &Held, repair: Repair) -> Result<Built, source::Error> {
        let recipe = (held.id, None, Edits { repair, ..Edits::default() }, Chip::default());
        self.remembered(recipe, |edits| held.source.build(None, edits))
    }

    /// Makes `edits` to an `image` that has been made of the SOURCE. What a later edit could make
    /// untrue is left unsaid.
    pub fn edited(
        &self,
        held: &Held,
        image: &Image,
        edits: Edits,
        chip: Chip,
    ) -> Result<Built, source::Error> {
        self.remembered((held.id, Some(image.clone()), edits, chip), |edits| {
            let mut built = held.source.continued(image, chip).build(None, edits)?;
            let (fit, net) =
                (source::fit(&built.image, chip), source::net_warnings(image, &built.image));
            built.notes.retain(|note| !fit.notes.contains(note));
            built
                .cautions
                .retain(|caution| !fit.warnings.contains(caution) && !net.contains(caution));
            Ok(built)
        })
    }

    fn remembered(
        &self,
        recipe: Recipe,
        build: impl FnOnce(&Edits) -> Result<Built, source::Error>,
    ) -> Result<Built, source::Error> {
        if let Some(built) = self.builds.get(&recipe) {
            return Ok(built);
        }
        let built = build(&recipe.2)?;
        self.builds.put(recipe, built.clone());
        Ok(built)
    }
}

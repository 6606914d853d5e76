//! The panels that are embedded from `panels/`.

use super::file::Panel;
use crate::edid::Image;

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../panels/", $name, ".toml")))),*]
    };
}

/// Each panel's name and text.
pub(crate) const FILES: &[(&str, &str)] =
    embed!("b121ew04-v2", "b141ew01-v4", "b141ew03-vb", "b156hat01-0", "b170pw03-v9");

/// A commented file to start a new panel from. It is no real panel, so it has no name.
pub(crate) const TEMPLATE: &str = include_str!("../../panels/template.toml");

impl Panel {
    /// One of the panels that ship with the crate, by its name in any letter case.
    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = FILES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Self::parse(text.as_bytes()).ok()
    }
}

/// One image that the catalog can build.
pub(crate) struct Entry {
    pub name: &'static str,
    pub model: String,
    pub variant: Option<String>,
    pub image: Image,
}

impl Entry {
    /// The entry as a SOURCE.
    pub fn source(&self) -> String {
        self.variant
            .as_ref()
            .map_or_else(|| self.name.to_owned(), |variant| format!("{}#{variant}", self.name))
    }
}

pub(crate) fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    for (name, panel) in FILES.iter().filter_map(|&(name, _)| Some((name, Panel::built_in(name)?)))
    {
        let mut variants: Vec<Option<&str>> = panel.variants().into_iter().map(Some).collect();
        variants.resize(variants.len().max(1), None);
        for variant in variants {
            let chosen = variant.iter().fold(panel.clone(), |panel, name| panel.variant(name));
            let model = panel.model().unwrap_or(name).to_owned();
            let variant = variant.map(str::to_owned);
            entries.extend(chosen.build().ok().map(|image| Entry { name, model, variant, image }));
        }
    }
    entries
}

/// The built-in panel that `image` is, and whether exactly so or but for serial number and date.
pub(crate) fn identify(image: &Image) -> Option<(Entry, bool)> {
    let of_one_unit = ["product.serial", "product.week", "product.year", "checksum"];
    let same_product = |entry: &Entry| entry.image.product_code() == image.product_code();
    entries().into_iter().filter(same_product).find_map(|entry| {
        let differences = crate::edid::explain::differences(&entry.image, image);
        let alike =
            differences.iter().all(|difference| of_one_unit.contains(&difference.field.as_str()));
        (alike && image.is_intact()).then_some((entry, differences.is_empty()))
    })
}

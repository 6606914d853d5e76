//! Every image of the built-in panels, and recognising one.

pub(crate) use super::embedded::FILES;
use super::file::Panel;
use crate::edid::Image;

/// A commented file to start a new panel from. It is no real panel, so it has no name.
pub(crate) const TEMPLATE: &str = include_str!("../../panels/template.toml");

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
        let differences = crate::edid::compare::differences(&entry.image, image);
        let alike =
            differences.iter().all(|difference| of_one_unit.contains(&difference.field.as_str()));
        (alike && image.is_intact()).then_some((entry, differences.is_empty()))
    })
}

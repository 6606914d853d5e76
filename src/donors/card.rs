//! What tells one model from another: all that a row of `donors find` shows.

use super::unit::texts;
use crate::edid::base::descriptor::slot_view;
use crate::edid::base::{basics, vendor};
use crate::edid::layout::field;
use crate::edid::modes::pair;
use crate::edid::{Image, Mode};
use crate::edit::{Link, is_built_in};
use crate::keys::Value;

/// A timing's size counts if its diagonal is this near to the one in centimetres.
const SIZE_SLACK_INCHES: f64 = 1.0;

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Card {
    /// Such as `AUO3B44`.
    pub id: String,
    /// What the image calls its model; nothing, for some.
    pub models: Vec<String>,
    pub dell_part: Option<String>,
    /// The model as Dell shortens it.
    pub dell_model: Option<String>,
    pub inches: Option<f64>,
    pub width: u32,
    pub height: u32,
    /// Of the native mode, in whole hertz.
    pub refresh_hz: u32,
    /// The fastest at that size.
    pub max_refresh_hz: u32,
    /// Empty where the image does not tell.
    pub interface: &'static str,
}

impl Card {
    pub fn of(image: &Image) -> Self {
        let native = image.native_timing().map(|native| Mode::of(native.timing, 0));
        let (width, height) = native.as_ref().map_or((0, 0), |mode| (mode.width, mode.height));
        let hertz = |mode: &Mode| mode.refresh_hz.round() as u32;
        let at_that_size = |mode: &&Mode| (mode.width, mode.height) == (width, height);
        let part = &vendor::DELL_IDENTITY;
        let is_dell =
            vendor::recognise(image.base()).iter().any(|it| it.kind.name == part.kind.name);
        let dell = |key| {
            let value = field::value(part.kind.fields, slot_view(image.base(), part.slot), key);
            let text = value.filter(|_| is_dell)?.as_text()?.trim().to_owned();
            Some(text).filter(|text| !text.is_empty())
        };
        let dell_part = dell("part_number");
        Self {
            id: image.id(),
            models: models(image, is_dell),
            dell_model: dell("supplier_part"),
            dell_part,
            inches: inches(image).map(|inches| (inches * 10.0).round() / 10.0),
            width,
            height,
            refresh_hz: native.as_ref().map_or(0, hertz),
            max_refresh_hz: image.modes().iter().filter(at_that_size).map(hertz).max().unwrap_or(0),
            interface: interface(image),
        }
    }

    pub(super) fn maker(&self) -> &str {
        self.id.get(..3).unwrap_or_default()
    }

    /// The same for the units of one model.
    pub(super) fn key(&self) -> i64 {
        super::id::hash(serde_json::json!(self).to_string().as_bytes())
    }
}

/// The names, and the free text that looks like a model. Beside a name that has a number, a
/// monitor's free text is rather its serial.
fn models(image: &Image, is_dell: bool) -> Vec<String> {
    let has_digit = |text: &String| text.contains(|c: char| c.is_ascii_digit());
    let mut models = texts(image, "name");
    if !is_dell && (!models.iter().any(has_digit) || is_built_in(image)) {
        models.extend(texts(image, "text").into_iter().filter(has_digit));
    }
    let blocks = image.data_blocks().into_iter();
    let products = blocks.filter(|block| ["product", "product-1"].contains(&block.kind.name));
    let names = products.filter_map(|block| block.get("name"));
    models.extend(names.filter_map(|name| Some(Value::as_text(&name)?.trim().to_owned())));
    let mut seen = std::collections::HashSet::new();
    models.retain(|model| !model.is_empty() && seen.insert(model.clone()));
    models
}

/// By the first timing, which is the more exact, unless it holds an aspect ratio or a slip.
fn inches(image: &Image) -> Option<f64> {
    let diagonal = |[width, height]: [f64; 2], mm: f64| {
        (width > 0.0 && height > 0.0).then(|| width.hypot(height) * mm / 25.4)
    };
    let rough = pair(basics::SIZE_CM.read(image.view())).and_then(|cm| diagonal(cm, 10.0));
    let exact = image.timings().first().and_then(|it| diagonal(it.size_mm.map(f64::from), 1.0));
    exact.filter(|exact| rough.is_none_or(|it| (exact - it).abs() <= SIZE_SLACK_INCHES)).or(rough)
}

fn interface(image: &Image) -> &'static str {
    match Link::of(image) {
        Link::Analog => "analog",
        Link::Lvds { channels: 1 } => "LVDS",
        Link::Lvds { .. } => "LVDS x2",
        Link::DisplayPort if is_built_in(image) => "eDP",
        Link::DisplayPort => "DisplayPort",
        Link::Hdmi => "HDMI",
        Link::Dvi => "DVI",
        Link::Mddi => "MDDI",
        Link::Unknown => "",
    }
}

//! A detailed timing apart from any block, and its bytes in each standard.

use crate::edid::base::descriptor::{SLOT_LEN, slot_start};
use crate::edid::base::timing::{self, Axis, Timing};
use crate::edid::base::vendor;
use crate::edid::detailed::Detailed;
use crate::edid::layout::bits::View;
use crate::edid::layout::data_block::{BlockKind, Rest};
use crate::edid::layout::field::{self, Field};
use crate::edid::{Image, shorthand};
use crate::edit::facts::SIZE;
use crate::keys::Value;

/// Values by the keys of their fields.
pub(super) type Values = Vec<(&'static str, Value)>;

/// The keys of an [`Axis`] in both directions, in its order.
#[rustfmt::skip]
const SPANS: [[&str; 4]; 2] = [
    ["horizontal.active", "horizontal.blanking", "horizontal.front_porch", "horizontal.sync_width"],
    ["vertical.active", "vertical.blanking", "vertical.front_porch", "vertical.sync_width"],
];
/// What both standards say beside the numbers.
const POLARITIES: [&str; 2] = ["hsync_polarity", "vsync_polarity"];

#[derive(Clone)]
pub(in crate::edit) struct Signal {
    pub timing: Timing,
    /// The other fields that a slot has, where they are not the default.
    details: Values,
    /// False if it may go only into DisplayID.
    pub takes_slots: bool,
}

/// The fields of the image's first timing that belong to the panel, whatever its mode.
fn of_the_panel(image: &Image) -> Values {
    let first = image.detailed().into_iter().find(Detailed::is_in_slot);
    let de_only = first.and_then(|it| field::value(it.fields, it.view, "de_only"));
    let held = SIZE.places.iter().flat_map(|place| place.find(image));
    let size = held.filter_map(|held| held.pair()).next().unwrap_or_default();
    let size = Value::List(size.map(|mm| Value::Float(mm.round().min(4095.0))).into());
    [(timing::SIZE_MM.key, size)].into_iter().chain(de_only.map(|it| ("de_only", it))).collect()
}

impl Signal {
    /// One of the timings of `image`.
    pub fn like(image: &Image, own: &Detailed<'_>) -> Self {
        let parts = vendor::recognise(image.base());
        let is_flagless = own.block == 0
            && own.view.start == slot_start(vendor::MODULE_REVISION_SLOT)
            && vendor::has_module_revision(image.base(), &parts);
        // Where a module revision takes its flags, they are those of the first.
        let source = if is_flagless { image.detailed()[0] } else { *own };
        let shared =
            source.fields.iter().filter(|it| source.is_in_slot() || POLARITIES.contains(&it.key));
        let details = shared.filter_map(|field| Some((field.key, field.read(source.view)?)));
        let timing = Timing { interlaced: source.timing.interlaced, ..own.timing };
        Self { timing, details: details.chain(of_the_panel(image)).collect(), takes_slots: true }
    }

    pub fn of_modeline(image: &Image, line: &str) -> Option<Self> {
        let keys = shorthand::parse_modeline(line, false)?;
        let get = |key: &str| keys.iter().find(|(name, _)| name == key).map(|(_, value)| value);
        let axis = |keys: [&str; 4]| {
            let [active, blanking, front_porch, sync_width] =
                keys.map(|key| get(key).and_then(Value::as_int).unwrap_or_default() as u32);
            Axis { active, blanking, front_porch, sync_width }
        };
        let timing = Timing {
            pixel_clock_mhz: get(timing::CLOCK.key)?.as_float()?,
            horizontal: axis(SPANS[0]),
            vertical: axis(SPANS[1]),
            size_mm: [0; 2],
            interlaced: get("interlaced").is_some(),
        };
        let polarities = POLARITIES.into_iter().filter_map(|key| Some((key, get(key)?.clone())));
        Some(Self {
            timing,
            details: polarities.chain(of_the_panel(image)).collect(),
            takes_slots: true,
        })
    }

    /// `by_frame` is for a standard that counts an interlaced mode's lines by the frame.
    fn numbers(&self, by_frame: bool) -> Values {
        let Timing { pixel_clock_mhz, horizontal, vertical, interlaced, .. } = self.timing;
        let spans = |axis: Axis, fields: i64| {
            let [active, blanking, porch, sync] =
                [axis.active, axis.blanking, axis.front_porch, axis.sync_width]
                    .map(|span| i64::from(span) * fields);
            // Two fields have a line between them.
            [active, blanking + fields - 1, porch, sync].map(Value::Int)
        };
        let spans = [spans(horizontal, 1), spans(vertical, 1 + i64::from(by_frame && interlaced))];
        let mut values = vec![
            (timing::CLOCK.key, Value::Float(pixel_clock_mhz)),
            ("interlaced", Value::Bool(interlaced)),
        ];
        values.extend(SPANS.into_iter().flatten().zip(spans.into_iter().flatten()));
        values
    }

    /// As a slot of the base block or of CTA-861, if it fits one.
    pub fn slot(&self) -> Option<Vec<u8>> {
        let values = [self.numbers(false), self.details.clone()].concat();
        structure(vec![0; SLOT_LEN], timing::FIELDS, &values).filter(|_| self.takes_slots)
    }

    /// As an item of a DisplayID block of this kind.
    pub fn item(&self, kind: &BlockKind, preferred: bool) -> Option<Vec<u8>> {
        let Rest::Timings { size, fields } = kind.rest else { return None };
        let mut values = self.numbers(true);
        values.extend(self.details.iter().filter(|(key, _)| POLARITIES.contains(key)).cloned());
        values.push(("preferred", Value::Bool(preferred)));
        structure(vec![0; size], fields, &values)
    }
}

/// `bytes` with each of `fields` set to the first of `values` that has its key, or else to its default.
pub(super) fn structure(
    mut bytes: Vec<u8>,
    fields: &[Field],
    values: &[(&str, Value)],
) -> Option<Vec<u8>> {
    for field in fields {
        let view = View::whole(&bytes);
        let given =
            values.iter().find(|(key, _)| *key == field.key).map(|(_, value)| value.clone());
        if let Some(value) = given.or_else(|| field.default_value()).filter(|_| field.exists(view))
        {
            field.codec.encode(&value, view).ok()?.apply(&mut bytes);
        }
    }
    Some(bytes)
}

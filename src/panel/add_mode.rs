//! `--add-mode`: one more detailed timing, in the first place that has room for it.

use super::edit::{pin_slots, settings_of};
use super::file::Panel;
use super::shorthand::{MODELINE_FORM, parse_modeline};
use crate::edid::base::descriptor::{self, RANGE_LIMITS, SLOT_LEN, SLOTS, slot_view};
use crate::edid::layout::bits::View;
use crate::edid::modes::pair;
use crate::edid::{self, Image, Mode, Timing, cta, displayid};
use crate::keys::{Origin, Settings, Value};

/// A timing's keys.
type Keys = Vec<(String, Value)>;

/// Rates that are closer than this are one mode.
const SAME_HZ: f64 = 0.05;
const BLOCK_MAP: u8 = 0xF0;

/// What is wrong, and the next step.
pub(crate) type Mistake = (String, String);

/// A mode that is to be added.
pub(super) struct Wanted {
    /// For a timing of the base block's kind, and for one of DisplayID's.
    keys: [Keys; 2],
}

impl Wanted {
    fn parse(image: &Image, text: &str) -> Result<Self, Mistake> {
        let lower = text.trim().to_lowercase();
        let rate = |digits: &str| {
            digits
                .trim_end_matches("hz")
                .trim()
                .parse::<f64>()
                .ok()
                .filter(|hz| (1.0..=1000.0).contains(hz))
        };
        let sized = || {
            let (size, hz) = lower.split_once('@')?;
            let (width, height) = size.split_once(['x', '×'])?;
            let [width, height] = [width, height]
                .map(|side| side.trim().parse::<u16>().ok().filter(|&side| side > 0));
            Some(reduced_blanking(width?.into(), height?.into(), rate(hz)?))
        };
        if let Some(hz) = rate(&lower) {
            let mut wanted = Self::like_first(image).ok_or_else(|| {
                (
                    "the image has no native timing to copy".to_owned(),
                    "give a size as well, as in 1920x1080@90".to_owned(),
                )
            })?;
            for keys in &mut wanted.keys {
                keys.retain(|(key, _)| key != "pixel_clock_mhz");
                keys.push(("refresh_hz".into(), Value::Float(hz)));
            }
            return Ok(wanted);
        }
        let line = sized().unwrap_or_else(|| text.to_owned());
        let stated = |by_frame| {
            // What a modeline leaves out must not come from the first timing.
            let plain = [
                ("interlaced", "false"),
                ("hsync_polarity", "negative"),
                ("vsync_polarity", "negative"),
            ];
            let own = [
                ("sync", "separate"),
                ("stereo", "none"),
                ("horizontal.border", "0"),
                ("vertical.border", "0"),
            ];
            let defaults = plain
                .iter()
                .chain(if by_frame { &[][..] } else { &own })
                .map(|&(key, value)| (key.to_owned(), Value::text(value)));
            Some(defaults.chain(parse_modeline(&line, by_frame)?).collect())
        };
        let keys = stated(false).zip(stated(true)).ok_or_else(|| {
            ("that is no mode".to_owned(), format!("give a rate from 1 to 1000 such as 90, a size and rate such as 2560x1440@165, or {MODELINE_FORM}"))
        })?;
        Ok(Self { keys: keys.into() })
    }

    fn like_first(image: &Image) -> Option<Self> {
        let readings = edid::decode(image);
        let first = readings
            .iter()
            .find(|reading| reading.value.is_table() && reading.key.ends_with("timing.1"))?;
        Some(Self::like(&readings, &first.key))
    }

    /// The timing that `table` has among `readings`.
    pub(super) fn like(readings: &[edid::Reading], table: &str) -> Self {
        let prefix = format!("{table}.");
        let own = readings.iter().filter_map(|reading| {
            Some((reading.key.strip_prefix(&prefix)?.to_owned(), reading.value.clone()))
        });
        let own: Keys =
            own.filter(|(key, _)| !["slot", "preferred", "aspect"].contains(&&**key)).collect();
        let is_interlaced = own.contains(&("interlaced".into(), Value::Bool(true)));
        let by_frame =
            own.iter().filter(|(key, _)| key != "stereo").map(|(key, value)| {
                match value.as_int() {
                    Some(lines) if is_interlaced && key.starts_with("vertical.") => {
                        (key.clone(), Value::Int(2 * lines + i64::from(key.ends_with("blanking"))))
                    }
                    _ => (key.clone(), value.clone()),
                }
            });
        let by_frame = by_frame.filter(|(key, _)| displayid::has_timing_key(key)).collect();
        Self { keys: [own, by_frame] }
    }

    /// The image with this mode, and where it went. Only with `may_grow` is an extension made.
    pub(super) fn place(&self, image: &Image, may_grow: bool) -> Option<(Image, Mode, String)> {
        let (settings, old_modes, blocks) = (settings_of(image), image.modes(), image.blocks());
        let attempt = |mut settings: Settings, list: &str, by_frame: bool, place: String| {
            let table = format!("{list}.{}", settings.count(list) + 1);
            let origin = Origin { layer: crate::keys::Layer::Assignment(0), ..Origin::default() };
            self.keys[usize::from(by_frame)].iter().for_each(|(key, value)| {
                settings.insert(&format!("{table}.{key}"), value.clone(), &origin)
            });
            let (built, warnings) = Panel::from_settings(settings).build_with_warnings().ok()?;
            let mut modes = built.modes();
            for old in &old_modes {
                modes.remove(modes.iter().position(|mode| mode == old)?);
            }
            let loses_bytes =
                warnings.iter().any(|warning| warning.message().contains("stray bytes"));
            matches!(modes[..], [_]).then(|| (built, modes[0], place)).filter(|_| !loses_bytes)
        };
        let in_base = || {
            let slot = (0..SLOTS).find(|&slot| is_empty(slot_view(image.base(), slot)))?;
            let mut settings = settings.clone();
            pin_slots(&mut settings);
            let number = Value::Int(slot as i64 + 1);
            let is_there = |entry: &usize| {
                settings
                    .get(&format!("descriptor.{entry}.slot"))
                    .is_some_and(|pin| pin.value == number)
            };
            settings.remove_entry("descriptor", (1..=SLOTS).find(is_there)?);
            attempt(settings, "timing", false, format!("slot {} of the base block", slot + 1))
        };
        let in_extension = |index: usize| {
            let (table, by_frame) =
                (format!("extension.{index}"), blocks[index][0] == displayid::TAG);
            // More bytes behind a block that overruns would be taken for its own.
            settings.get(&format!("{table}.kind")).filter(|_| {
                edid::extension::all_blocks(&blocks[index]).iter().all(|block| !block.overruns())
            })?;
            let name = edid::explain::extension_name(&blocks[index]);
            attempt(
                settings.clone(),
                &format!("{table}.timing"),
                by_frame,
                format!("{name} extension {index}"),
            )
        };
        let in_new = |by_frame: bool| {
            let (mut settings, table) = (settings.clone(), format!("extension.{}", blocks.len()));
            new_extension(&mut settings, image, &table, by_frame);
            let place =
                format!("a new {} extension", if by_frame { "DisplayID" } else { "CTA-861" });
            attempt(settings, &format!("{table}.timing"), by_frame, place).filter(|_| may_grow)
        };
        in_base()
            .or_else(|| (1..blocks.len()).find_map(in_extension))
            .or_else(|| in_new(false))
            .or_else(|| in_new(true))
    }
}

/// A dummy or all-zero slot, with nothing in it that anything could read.
pub(super) fn is_empty(view: View<'_>) -> bool {
    let is_padding = |byte: &u8| b"\0\n ".contains(byte);
    descriptor::tag(view) == Some(0x10) && view.bytes(5, 13).iter().all(is_padding)
        || view.bytes(0, SLOT_LEN) == [0; SLOT_LEN]
}

/// Starts an extension that agrees with the blocks before it.
fn new_extension(settings: &mut Settings, image: &Image, table: &str, is_displayid: bool) {
    let (kind, tag, fields) = if is_displayid {
        ("displayid", displayid::TAG, &displayid::FIELDS[..1])
    } else {
        ("cta", cta::TAG, cta::FIELDS)
    };
    let mut keys = vec![("kind", Value::text(kind))];
    match image.blocks()[1..].iter().find(|block| block[0] == tag) {
        Some(first) => keys.extend(
            fields.iter().filter_map(|field| Some((field.key, field.read(View::whole(first))?))),
        ),
        None if is_displayid => {}
        None => {
            let encodings = settings
                .get("display.color_encoding")
                .map(|stated| stated.value.to_string())
                .unwrap_or_default();
            keys.extend(
                ["ycbcr444", "ycbcr422"].map(|key| (key, Value::Bool(encodings.contains(key)))),
            );
        }
    }
    keys.into_iter().for_each(|(key, value)| {
        settings.insert(&format!("{table}.{key}"), value, &Origin::IMPORTED)
    });
    // A block map lists the tags of the extensions after it.
    if let [_, map, later @ ..] = image.blocks()
        && map[0] == BLOCK_MAP
        && later.len() < map.len() - 2
    {
        let mut map = map[..map.len() - 1].to_vec();
        map[1 + later.len()] = tag;
        settings.insert(
            "extension.1.data",
            Value::Text(crate::text::hex(&map, " ")),
            &Origin::IMPORTED,
        );
    }
}

/// The modeline of VESA CVT 1.2, 5.4, with reduced blanking of version 1.
fn reduced_blanking(width: u32, height: u32, hz: f64) -> String {
    const MIN_BLANKING_US: f64 = 460.0;
    let by_aspect = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];
    let sync = by_aspect
        .iter()
        .find(|&&(wide, high, _)| height * wide / high == width)
        .map_or(10, |aspect| aspect.2);
    let line_us = (1e6 / hz - MIN_BLANKING_US) / f64::from(height);
    let lines = height + ((MIN_BLANKING_US / line_us) as u32 + 1).max(3 + sync + 6);
    let mhz = (hz * f64::from(lines) * f64::from(width + 160) / 250_000.0).floor() / 4.0;
    format!(
        "{mhz} {width} {} {} {} {height} {} {} {lines} +hsync -vsync",
        width + 48,
        width + 80,
        width + 160,
        height + 3,
        height + 3 + sync
    )
}

/// Widens every range limit to take `timing` in, and tells how.
fn widen(mut image: Image, timing: &Timing) -> (Image, Vec<String>) {
    let (hz, khz, mhz) = (timing.refresh_hz(), timing.line_rate_khz(), timing.pixel_clock_mhz);
    // A rate that is whole but for the clock's step counts as whole.
    let around = |[low, high]: [f64; 2], value: f64, most: f64| {
        let ends =
            [low.min((value + SAME_HZ).floor()), high.max((value - SAME_HZ).ceil().min(most))];
        Value::List(ends.map(|end| Value::Int(end as i64)).into())
    };
    let (mut changes, mut patches) = (Vec::new(), Vec::new());
    for view in image.range_limits() {
        let old = [0, 1, 2].map(|index| RANGE_LIMITS[index].read(view));
        let new = [
            pair(old[0].clone()).map(|range| around(range, hz, 510.0)),
            pair(old[1].clone()).map(|range| around(range, khz, 510.0)),
            old[2]
                .as_ref()
                .and_then(Value::as_int)
                .map(|most| Value::Int(most.max((mhz / 10.0).ceil().min(255.0) as i64 * 10))),
        ];
        for ((field, old), new) in RANGE_LIMITS.iter().zip(old).zip(new) {
            if let Some((old, new)) = old.zip(new).filter(|(old, new)| old != new) {
                patches.extend(field.codec.encode(&new, view).map(|patch| (view.start, patch)));
                changes.push(format!("{} from {old} to {new}", field.key));
            }
        }
    }
    patches.iter().for_each(|(start, patch)| patch.apply(&mut image.blocks_mut()[0][*start..]));
    let image = image.stamped(None, None);
    let (settings, mut panel) = (settings_of(&image), Panel::from_image(&image));
    for (key, _) in settings
        .below("extension")
        .filter(|(key, kind)| key.contains(".block.") && kind.value == Value::text("range-limits"))
    {
        let table = key.trim_end_matches(".kind");
        let old =
            |name| settings.get(&format!("{table}.{name}")).map(|setting| setting.value.clone());
        let rates = pair(old("vertical_hz")).map(|range| around(range, hz, 1023.0));
        let clocks = pair(old("pixel_clock_mhz")).map(|[low, high]| {
            Value::List(vec![Value::Float(low.min(mhz)), Value::Float(high.max(mhz))])
        });
        let revision = (hz > 255.0 && old("revision").is_none()).then_some(Value::Int(1));
        for (name, new) in
            [("vertical_hz", rates), ("pixel_clock_mhz", clocks), ("revision", revision)]
        {
            if let Some(new) = new.filter(|new| Some(new) != old(name).as_ref()) {
                changes.push(format!("{table}.{name} to {new}"));
                panel = panel.set(&format!("{table}.{name}={new}"));
            }
        }
    }
    (panel.build().unwrap_or(image), changes)
}

/// `image` with the mode that `text` gives, and what was done.
pub(crate) fn add_mode(image: &Image, text: &str) -> Result<(Image, Vec<String>), Mistake> {
    if image.is_truncated() {
        return Err((
            "the image lacks an extension that it declares".into(),
            "get the whole dump first".into(),
        ));
    }
    let (built, mode, place) = Wanted::parse(image, text)?.place(image, true).ok_or_else(|| {
        (
            "no block can hold that mode".to_owned(),
            "check its numbers: each porch and sync pulse needs at least 1".to_owned(),
        )
    })?;
    let is_the_same = |old: &Mode| {
        let axes = |mode: &Mode| {
            mode.timing.map(|timing| (timing.horizontal, timing.vertical, timing.interlaced))
        };
        axes(old) == axes(&mode) && (old.refresh_hz - mode.refresh_hz).abs() < SAME_HZ
    };
    if let Some(old) = image.modes().iter().find(|old| is_the_same(old)) {
        return Ok((image.clone(), vec![format!("the image has {old} already")]));
    }
    let mut done = vec![format!("added {mode} in {place}")];
    let Some(timing) = mode.timing else { return Ok((built, done)) };
    let (built, widened) = widen(built, &timing);
    done.extend(
        (!widened.is_empty()).then(|| format!("widened the range limits: {}", widened.join(", "))),
    );
    Ok((built, done))
}

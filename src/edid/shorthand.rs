//! `product.id`, `modeline` and `refresh_hz`, rewritten as the keys that they stand for.

use super::base::timing::{CLOCK, clocks_per_refresh};
use crate::keys::{Reader, Setting, Value};

/// More than any block has room for.
const MAX_TIMINGS: usize = 16;
pub(crate) const MODELINE_FORM: &str = "an X11 modeline: the clock in MHz, four rising horizontal and four \
                             rising vertical numbers, then any of +hsync, -hsync, +vsync, -vsync, \
                             interlace";

pub(crate) fn expand(reader: &mut Reader) {
    product_id(reader);
    let mut first_rate = None;
    for number in 1..=reader.settings.count("timing").min(MAX_TIMINGS) {
        let rate = timing(reader, &format!("timing.{number}"), false, first_rate.as_ref());
        if number == 1 {
            first_rate = rate;
        }
    }
    for extension in (1..=reader.settings.count("extension").min(255))
        .map(|number| format!("extension.{number}"))
    {
        let Some(kind) = reader.settings.get(&format!("{extension}.kind")) else { continue };
        let by_frame = kind.value.is_named("displayid");
        for number in 1..=reader.settings.count(&format!("{extension}.timing")).min(MAX_TIMINGS) {
            timing(reader, &format!("{extension}.timing.{number}"), by_frame, first_rate.as_ref());
        }
    }
}

/// `by_frame` is for a table that counts an interlaced mode's lines by the frame, not the field.
fn timing(
    reader: &mut Reader,
    table: &str,
    by_frame: bool,
    first_rate: Option<&Setting>,
) -> Option<Setting> {
    modeline(reader, table, by_frame);
    refresh(reader, table, by_frame, first_rate)
}

fn product_id(reader: &mut Reader) {
    let code = reader.settings.get("product.code").cloned();
    if let Some((digits, code)) =
        code.as_ref().and_then(|code| Some((code.value.as_text()?.trim(), code)))
        && let (2..=4, Ok(number @ 10..)) = (digits.len(), digits.parse::<u16>())
        && !digits.starts_with('0')
    {
        let message = format!(
            "`product.code` is taken as decimal {number}, which is 0x{number:04X}; 0x{digits} may be meant"
        );
        reader.warn(
            &code.origin,
            message,
            format!("write 0x{digits} for hex, or an ID as in product.id=LEN40A3"),
        );
    }
    let Some(setting) = reader.get("product.id") else { return };
    let parts = reader.read(
        "product.id",
        "three letters and four hex digits, such as \"LEN40A3\"",
        |value| {
            let (maker, code) = value.as_text()?.trim().split_at_checked(3)?;
            let is_id = maker.chars().all(|c| c.is_ascii_alphabetic())
                && code.len() == 4
                && !code.starts_with('+');
            Some((maker.to_owned(), u16::from_str_radix(code, 16).ok().filter(|_| is_id)?))
        },
    );
    // A stand-in keeps one bad ID from also being reported as two missing keys.
    let (maker, code) = parts.unwrap_or(("AAA".into(), 0));
    derive(reader, "product.manufacturer", Value::Text(maker), "product.id", &setting);
    derive(reader, "product.code", Value::Int(code.into()), "product.id", &setting);
}

/// Sets `key` on behalf of `shorthand`, unless a later layer has set it.
fn derive(reader: &mut Reader, key: &str, value: Value, name: &str, shorthand: &Setting) -> bool {
    match reader.settings.get(key).map(|stated| stated.origin.clone()) {
        Some(stated) if stated.layer > shorthand.origin.layer => return false,
        Some(stated) if stated.layer == shorthand.origin.layer => {
            reader.error(&stated, format!("`{key}` is also given by `{name}`"), "keep one of them");
        }
        _ => reader.settings.insert(key, value, &shorthand.origin),
    }
    true
}

fn modeline(reader: &mut Reader, table: &str, by_frame: bool) {
    let key = format!("{table}.modeline");
    let Some(setting) = reader.get(&key) else { return };
    let keys = reader.read(&key, MODELINE_FORM, |value| parse_modeline(value.as_text()?, by_frame));
    // A stand-in keeps one bad line from also being reported as nine missing keys.
    for (name, value) in
        keys.or_else(|| parse_modeline("1 1 2 3 4 1 2 3 4", false)).unwrap_or_default()
    {
        derive(reader, &format!("{table}.{name}"), value, "modeline", &setting);
    }
}

pub(crate) fn parse_modeline(line: &str, by_frame: bool) -> Option<Vec<(String, Value)>> {
    let line = line.rsplit('"').next()?.to_ascii_lowercase();
    let is_name = |word: &&str| word.parse::<f64>().is_err();
    let words: Vec<&str> = line.split_whitespace().skip_while(is_name).collect();
    let (numbers, flags) = words.split_at_checked(9)?;
    let mut keys = vec![(CLOCK.key.to_owned(), Value::Float(numbers[0].parse().ok()?))];
    let interlaced = flags.contains(&"interlace");
    for (axis, marks) in [("horizontal", &numbers[1..5]), ("vertical", &numbers[5..])] {
        let marks: Vec<u32> = marks.iter().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let &[active, start, end, total] = marks.is_sorted().then_some(&marks[..])? else {
            return None;
        };
        // A modeline counts the lines of a frame, a descriptor those of a field.
        let fields = if interlaced && !by_frame && axis == "vertical" { 2 } else { 1 };
        let spans = [
            ("active", active),
            ("blanking", total - active),
            ("front_porch", start - active),
            ("sync_width", end - start),
        ];
        keys.extend(
            spans
                .map(|(name, span)| (format!("{axis}.{name}"), Value::Int((span / fields).into()))),
        );
    }
    keys.extend(interlaced.then(|| ("interlaced".to_owned(), Value::Bool(true))));
    for flag in flags.iter().filter(|&&flag| flag != "interlace") {
        let (polarity, signal) = match flag.split_at_checked(1)? {
            ("+", signal @ ("hsync" | "vsync")) => ("positive", signal),
            ("-", signal @ ("hsync" | "vsync")) => ("negative", signal),
            _ => return None,
        };
        keys.push((format!("{signal}_polarity"), Value::text(polarity)));
    }
    Some(keys)
}

/// Derives the pixel clock from a refresh rate, and returns that rate if it was used.
fn refresh(
    reader: &mut Reader,
    table: &str,
    by_frame: bool,
    inherited: Option<&Setting>,
) -> Option<Setting> {
    let (key, clock_key) = (format!("{table}.refresh_hz"), format!("{table}.{}", CLOCK.key));
    let has_clock = reader.settings.get(&clock_key).is_some();
    let setting = reader.get(&key).or_else(|| inherited.filter(|_| !has_clock).cloned())?;
    let value = |name: &str| {
        let own = reader.settings.get(&format!("{table}.{name}"));
        own.or_else(|| reader.settings.get(&format!("timing.1.{name}"))).map(|s| s.value.clone())
    };
    let total = |axis: &str| -> Option<f64> {
        ["active", "blanking"].iter().map(|part| value(&format!("{axis}.{part}"))?.as_float()).sum()
    };
    let interlaced = value("interlaced").and_then(|flag| flag.as_bool()).unwrap_or(false);
    let totals = total("horizontal").zip(total("vertical"));
    let clocks = totals.map(|(width, height)| {
        if by_frame && interlaced {
            width * height / 2.0
        } else {
            clocks_per_refresh(width, height, interlaced)
        }
    });
    // Without totals, which are then reported missing, any clock will do.
    let mut mhz = 1.0;
    match (setting.value.as_float().filter(|&hz| hz > 0.0), clocks) {
        (Some(hz), Some(clocks)) => mhz = (hz * clocks / 1e4).round() / 100.0,
        (Some(_), None) => {}
        (None, _) => reader.reject(&key, &setting, "it must be a number above 0".into()),
    }
    derive(reader, &clock_key, Value::Float(mhz), "refresh_hz", &setting).then_some(setting)
}

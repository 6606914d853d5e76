//! `modeline` and `refresh_hz`, rewritten as the timing keys that they stand for.

use crate::edid::base::timing::{CLOCK, clocks_per_refresh};
use crate::keys::{Reader, Setting, Value};

const MODELINE_FORM: &str = "an X11 modeline: the clock in MHz, four rising horizontal and four \
                             rising vertical numbers, then any of +hsync, -hsync, +vsync, -vsync, \
                             interlace";

pub(super) fn expand(reader: &mut Reader) {
    let mut first_rate = None;
    for number in 1..=reader.settings.count("timing").min(8) {
        let table = format!("timing.{number}");
        modeline(reader, &table);
        let rate = refresh(reader, &table, first_rate.as_ref());
        if number == 1 {
            first_rate = rate;
        }
    }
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

fn modeline(reader: &mut Reader, table: &str) {
    let key = format!("{table}.modeline");
    let Some(setting) = reader.get(&key) else { return };
    let keys = reader.read(&key, MODELINE_FORM, |value| parse_modeline(value.as_text()?));
    // A stand-in keeps one bad line from also being reported as nine missing keys.
    for (name, value) in keys.or_else(|| parse_modeline("1 1 2 3 4 1 2 3 4")).unwrap_or_default() {
        derive(reader, &format!("{table}.{name}"), value, "modeline", &setting);
    }
}

fn parse_modeline(line: &str) -> Option<Vec<(String, Value)>> {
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
        let fields = if interlaced && axis == "vertical" { 2 } else { 1 };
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
fn refresh(reader: &mut Reader, table: &str, inherited: Option<&Setting>) -> Option<Setting> {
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
    let clocks = totals.map(|(width, height)| clocks_per_refresh(width, height, interlaced));
    // Without totals, which are then reported missing, any clock will do.
    let mut mhz = 1.0;
    match (setting.value.as_float().filter(|&hz| hz > 0.0), clocks) {
        (Some(hz), Some(clocks)) => mhz = (hz * clocks / 1e4).round() / 100.0,
        (Some(_), None) => {}
        (None, _) => reader.reject(&key, &setting, "it must be a number above 0".into()),
    }
    derive(reader, &clock_key, Value::Float(mhz), "refresh_hz", &setting).then_some(setting)
}

//! `verify` and `read`: commands that only look at a chip.

use std::fs::File;
use std::path::Path;

use serde_json::json;

use super::args::{Read, Verify};
use super::compare::difference_table;
use super::convert::{deliver, image_json, warn_of_errors};
use super::failure::{Exit, Failure};
use super::output::{BAD, GOOD, paint};
use super::{Context, Outcome};
use crate::bus::Target;
use crate::edid::{Image, explain};
use crate::eeprom::Eeprom;
use crate::flash::{self, Mismatch};
use crate::{formats, text};

/// More than this many wrong bytes are counted, not listed.
const MAX_LISTED: usize = 12;

pub(super) fn mismatch_lines(mismatches: &[Mismatch]) -> Vec<String> {
    let line = |m: &Mismatch| {
        format!("at 0x{:02X}: expected 0x{:02X}, found 0x{:02X}", m.offset, m.expected, m.found)
    };
    let more = mismatches
        .len()
        .checked_sub(MAX_LISTED + 1)
        .map(|rest| format!("and {} more bytes", rest + 1));
    mismatches.iter().take(MAX_LISTED).map(line).chain(more).collect()
}

/// How `chip` differs from `image`, by field; nothing if the chip holds no EDID to have fields.
pub(super) fn field_changes(chip: &[u8], image: &Image) -> Vec<explain::Difference> {
    let [held, new] = [chip, image.as_bytes()].map(|bytes| {
        Image::from_memory(bytes)
            .filter(|_| crate::edid::resemblance(bytes) >= crate::edid::RESEMBLES)
    });
    held.zip(new).map(|(held, new)| explain::differences(&held, &new)).unwrap_or_default()
}

pub(super) fn verify(args: &Verify, context: &mut Context) -> Outcome {
    let options = args.bus.options();
    let image = context.load(&args.input, &options)?.image;
    let target = Target::find(&args.bus.bus, Path::new(""))?;
    let held = flash::read(&mut Eeprom::over(target.open(&options)?))?;
    let mismatches =
        flash::compare(&held, &image).map_err(|refusal| Failure::from(&refusal.into()))?;
    let (place, crc32) = (text::printable(&target.to_string()), image.fingerprint());
    let changes = if mismatches.is_empty() { Vec::new() } else { field_changes(&held, &image) };
    let (exit, text) = if mismatches.is_empty() {
        // It matches, but a technician should not take that for a working panel.
        warn_of_errors(&image, context);
        (
            Exit::Done,
            format!(
                "{}  {place} holds {}, CRC-32 {crc32}\n",
                paint(GOOD, "PASS"),
                explain::describe(image.as_bytes())
            ),
        )
    } else {
        let mut text = format!(
            "{}  {place} differs from the image (CRC-32 {crc32}) in {}\n",
            paint(BAD, "FAIL"),
            text::count(mismatches.len(), "byte")
        );
        text += &format!("  chip: {}\n", explain::describe(&held));
        text.extend(mismatch_lines(&mismatches).iter().map(|line| format!("  {line}\n")));
        (Exit::Negative, text + &difference_table(&changes, ["Chip", "Image"]))
    };
    context.out.result(exit, &text, || {
        let result = if exit == Exit::Done { "pass" } else { "fail" };
        image_json(
            &image,
            json!({
                "result": result,
                "bus": target.id(),
                "simulated": target.is_simulated(),
                "mismatches": mismatches,
                "differences": changes,
            }),
        )
    })
}

pub(super) fn read(args: &Read, context: &mut Context) -> Outcome {
    let format = args.to.format()?;
    let target = Target::find(&args.bus.bus, Path::new(""))?;
    let bytes = flash::read(&mut Eeprom::over(target.open(&args.bus.options())?))?;
    let image = Image::from_bytes(&bytes).ok_or_else(crate::eeprom::unstable)?;
    let edid_crc32 = Image::intact_in(&bytes).map(|edid| edid.fingerprint().to_string());
    let own = edid_crc32
        .as_ref()
        .map(|crc32| format!("; its EDID alone has the CRC-32 {crc32}"))
        .unwrap_or_default();
    context.out.note(&format!("read the whole chip on {target}{own}"));
    let json = json!({
        "bus": target.id(),
        "simulated": target.is_simulated(),
        "edid_crc32": edid_crc32,
        "hex": text::hex(&bytes, ""),
    });
    let exit = deliver(&image, &formats::write(&image, format), args.to.file(), json, context)?;
    // Unlike a built image, this cannot be made again.
    if let Some(path) = args.to.file().filter(|path| path.is_file()) {
        File::open(path)
            .and_then(|file| file.sync_all())
            .map_err(|error| Failure::output(path.display(), error))?;
    }
    Ok(exit)
}

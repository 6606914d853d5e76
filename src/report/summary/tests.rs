use super::phrase::{Phrase, Stated, Wording, look_up};
use super::{base, cta, descriptors, displayid, extensions};
use crate::edid::base::descriptor::{KINDS, SLOT_LEN, TAG, slot_start};
use crate::edid::base::{basics, vendor};
use crate::edid::layout::bits::{Patch, View};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::data_block::{DataBlock, Rest, Standard};
use crate::edid::layout::field::Field;
use crate::edid::{self, Image};

fn standards() -> [(&'static Standard, &'static [Wording]); 2] {
    [(&edid::cta::STANDARD, cta::WORDINGS), (&edid::displayid::STANDARD, displayid::WORDINGS)]
}

/// No key, no TOML and no unfilled phrase.
#[track_caller]
fn assert_spoken(text: &str) {
    let signs = ["_", "{}", "[", "\"", "=", "true", "false", "  ", " ,", "()"];
    assert!(!signs.iter().any(|sign| text.contains(sign)) && text.trim() == text, "{text:?}");
}

/// Noise with no printable byte, since a panel's own text may hold any sign.
fn noise(rng: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| [0, rng.u8(..0x20), rng.u8(0x80..)][rng.usize(..3)]).collect()
}

#[test]
fn every_kind_of_data_block_is_told_in_words_at_any_length() {
    let mut rng = fastrand::Rng::with_seed(1);
    for kind in standards().iter().flat_map(|(standard, _)| standard.kinds) {
        for len in (kind.least..kind.least + 30).cycle().take(300) {
            let bytes = noise(&mut rng, len);
            let block = DataBlock { kind, start: 0, bytes: &bytes, declared: len };
            let rows = extensions::block_rows(&block, 1);
            let clauses: Vec<_> = rows.iter().flat_map(|row| &row.clauses).collect();
            clauses.iter().for_each(|clause| assert_spoken(clause));
            assert!(!clauses.is_empty() || matches!(kind.rest, Rest::Blocks(_)), "{}", kind.name);
        }
    }
}

#[test]
fn every_kind_of_descriptor_and_the_base_block_are_told_in_words() {
    let mut rng = fastrand::Rng::with_seed(1);
    for kind in KINDS.iter().cycle().take(50 * KINDS.len()) {
        let (mut bytes, start) = (noise(&mut rng, 128), slot_start(0));
        bytes[start..][..2].fill(0);
        Patch::number(TAG, kind.tag.into()).apply(&mut bytes[start..][..SLOT_LEN]);
        let image = Image::from_bytes(&bytes).unwrap();
        let row = descriptors::row(&image, View { block: &bytes, start });
        for row in base::features(&image).into_iter().chain(row) {
            row.clauses.iter().for_each(|clause| assert_spoken(clause));
        }
    }
}

#[test]
fn every_phrase_is_about_fields_that_exist() {
    let check = |phrases: &[Phrase], fields: &[Field]| {
        for key in phrases.iter().flat_map(|phrase| phrase.keys) {
            assert!(fields.iter().any(|field| field.key == *key), "{key}");
        }
    };
    let check_all = |wordings: &[Wording], tables: Vec<(&str, &[Field])>| {
        for wording in wordings {
            let own: Vec<_> = tables.iter().filter(|table| table.0 == wording.kind).collect();
            assert!(!own.is_empty(), "{}", wording.kind);
            check(
                wording.phrases,
                &own.iter().flat_map(|table| table.1).copied().collect::<Vec<_>>(),
            );
        }
    };
    for (standard, wordings) in standards() {
        let items = standard.kinds.iter().filter_map(|kind| match kind.rest {
            Rest::Items { key, fields, .. } => Some((key, fields)),
            _ => None,
        });
        check_all(
            wordings,
            standard.kinds.iter().map(|kind| (kind.name, kind.fields)).chain(items).collect(),
        );
    }
    let parts =
        [&vendor::DELL_IDENTITY, &vendor::DELL_BRIGHTNESS, &vendor::DELL_FEATURES, &vendor::AUO[2]];
    let kinds =
        KINDS.iter().chain(parts.map(|part| &part.kind)).map(|kind| (kind.name, kind.fields));
    check_all(
        descriptors::WORDINGS,
        kinds.chain([("dell", &[vendor::MODULE_REVISION][..])]).collect(),
    );
    base::ROWS.iter().for_each(|(_, phrases)| check(phrases, basics::FIELDS));
    check(cta::FRAME, edid::cta::FIELDS);
    check(displayid::FRAME, edid::displayid::FIELDS);
}

#[test]
fn a_kind_with_no_wording_is_told_from_its_table() {
    const FIELDS: &[Field] = &[
        Field::flag("has_heater", &[(0, 0, 1)], "Has a heater"),
        Field::flag("has_fan", &[(0, 1, 1)], "Has a fan"),
        Field::new("zone_count", Codec::whole(&[(1, 0, 8)]), "LED zones; 0 is not stated"),
        Field::set("sensor_kinds", 2, &["ambient-light", "heat"], "Sensors"),
        Field::count("past_the_end", &[(3, 0, 8)], "Not in a short block"),
    ];
    let (title, phrases) = look_up(cta::WORDINGS, "panel-care");
    assert_eq!(title, "Panel care");
    assert_eq!(
        Stated::read(FIELDS, View::whole(&[1, 96, 3])).clauses(phrases),
        ["has a heater", "LED zones: 96", "sensors: ambient light and heat"]
    );
}

//! Displays as a SOURCE, on entries that are made up, so that both systems' cases run on either.

use super::content::Content;
use super::{Display, Edits, Error, Repair, Source};
use crate::edid::Image;
use crate::edit::Overrides;
use crate::formats::{self, overrides::Kind};
use crate::os::displays::{Entry, Override};
use crate::panel::Panel;

fn image(sets: &[&str]) -> Image {
    let panel = Panel::built_in("b141ew03-vb").unwrap();
    sets.iter().fold(panel, |panel, set| panel.set(set)).build().unwrap()
}

fn two_blocks() -> Vec<u8> {
    let mut bytes = [image(&[]).as_bytes(), &[2, 3, 4], &[0; 125]].concat();
    (bytes[126], bytes[127], bytes[255]) = (1, bytes[127].wrapping_sub(1), 247);
    bytes
}

fn monitor(model: &str, id: &str, stock: &[u8]) -> Entry {
    let output = id.rsplit('&').next().unwrap();
    Entry {
        names: vec![model.into(), format!(r"{model}\{output}"), format!(r"{model}\{id}")],
        stock: stock.into(),
        instance: Some((model.into(), id.into())),
        ..Entry::default()
    }
}

fn source(entry: Entry) -> Source {
    let display = Display::named(vec![entry]).remove(0);
    Source::new(&display.source(), Content::Display(display), None)
}

fn overridden(stock: &[u8], blocks: &[(u8, &[u8])]) -> Source {
    let blocks = blocks.iter().map(|&(number, block)| (number, block.into())).collect();
    source(Entry {
        overridden: Some(Override::Blocks(blocks)),
        ..monitor("AUO3B44", "1&UID0", stock)
    })
}

fn edits(removals: &[&str], assignments: &[&str]) -> Edits {
    let owned = |all: &[&str]| all.iter().map(|&one| one.into()).collect();
    let overrides = Overrides { removals: owned(removals), assignments: owned(assignments) };
    Edits { overrides, ..Edits::default() }
}

#[test]
fn names_are_as_short_as_they_can_be_and_each_finds_its_display() {
    let ids =
        [("LEN1", "4&a&UID0"), ("DEL2", "4&a&UID1"), ("DEL2", "4&a&UID2"), ("DEL2", "5&b&UID2")];
    let all = Display::named(ids.map(|(model, id)| monitor(model, id, &[])).into());
    let names: Vec<&str> = all.iter().map(|one| one.name.as_str()).collect();
    assert_eq!(names, ["DEL2-4-a-UID2", "DEL2-5-b-UID2", "DEL2-UID1", "LEN1"]);
    for one in &all {
        assert_eq!(&Display::among(&all, &one.name.to_lowercase()).unwrap(), one);
    }
    assert_eq!(Display::among(&all, r"DISPLAY\DEL2\5&B&UID2").unwrap(), all[1]);
    for (name, count) in [("del2", 3), ("DEL2-UID2", 2), ("DEL", 4), ("", 4)] {
        let Err(Error::Display { choices, .. }) = Display::among(&all, name) else {
            panic!("{name}")
        };
        assert_eq!(choices.len(), count, "{name}");
    }
}

#[test]
fn an_override_is_given_only_when_it_is_asked_for() {
    let (own, trial) = (two_blocks(), image(&["product.serial=7"]));
    let display = overridden(&own, &[(0, trial.as_bytes())]);
    let built = display.build(None, &Edits::default()).unwrap();
    assert_eq!((built.image.as_bytes(), built.cautions.len()), (&own[..], 0));
    assert!(built.notes.concat().contains("display:AUO3B44#override gives it"));
    assert_eq!(display.build(Some("Override"), &Edits::default()).unwrap().image, trial);
    assert!(display.build(Some("2"), &Edits::default()).is_err());
}

#[test]
fn an_override_takes_the_blocks_that_it_lacks_from_the_display_or_fails() {
    let own = two_blocks();
    let build = |source: Source| source.build(Some("override"), &Edits::default());
    assert_eq!(build(overridden(&own[..128], &[(1, &own[128..])])).unwrap().image.as_bytes(), own);
    let error = |source| build(source).unwrap_err().to_string();
    assert!(error(overridden(&[], &[(1, &own[128..])])).contains("the registry lacks that block"));
    assert!(error(overridden(&own, &[(0, &own[..100])])).contains("has 100 of 128 bytes"));
}

#[test]
fn a_stored_edid_that_agrees_with_the_override_is_doubted() {
    let own = image(&[]);
    let built = overridden(own.as_bytes(), &[(0, own.as_bytes())]).build(None, &Edits::default());
    assert!(built.unwrap().cautions[0].contains("may be a copy"));
}

#[test]
fn an_override_that_hides_the_displays_own_edid_never_passes_for_it() {
    let whole = Override::Whole { bytes: two_blocks(), setting: "drm.edid_firmware=x".into() };
    let display =
        source(Entry { names: vec!["eDP-1".into()], overridden: Some(whole), ..Entry::default() });
    assert!(display.identity().unwrap_err().to_string().contains("hidden by an override"));
    let built = display.build(Some("override"), &Edits::default()).unwrap();
    assert_eq!(built.image.as_bytes(), two_blocks());
    let (_, warnings) = display.addressee(Kind::Inf, None, None, &built.image).unwrap();
    assert!(warnings[0].contains("the ID is that of the override"));
    assert!(display.addressee(Kind::Reg, None, None, &built.image).is_err());
}

#[test]
fn a_first_block_stays_cut_short_through_padding_edits_and_repairs() {
    let first = &two_blocks()[..128];
    let repair = Edits { repair: Repair::HeaderAndChecksums, ..Edits::default() };
    let identity = Edits { identity: Some(image(&["product.serial=9"])), ..Edits::default() };
    for stock in [first.to_vec(), [first, &[0; 128]].concat(), [first, &[0xFF; 128]].concat()] {
        let display = source(monitor("AUO3B44", "1&UID0", &stock));
        for edits in [&Edits::default(), &edits(&[], &["product.serial=7"]), &repair, &identity] {
            let built = display.build(None, edits).unwrap();
            assert!(built.image.is_truncated() && built.doubt.is_some());
            assert_eq!(built.cautions[0], "only the first block of 2 is known");
        }
        let whole = display.build(None, &edits(&["extension"], &[])).unwrap();
        assert_eq!((whole.image, whole.doubt), (image(&[]), None));
    }
}

#[test]
fn a_reg_file_clears_the_key_first_and_its_undo_holds_no_edid() {
    let trial = Image::from_bytes(&two_blocks()).unwrap();
    let display =
        overridden(image(&[]).as_bytes(), &[(0, image(&["product.serial=1"]).as_bytes())]);
    let (addressee, warnings) = display.addressee(Kind::Reg, None, None, &trial).unwrap();
    assert!(warnings[0].contains("has an override already"));
    let (file, undo) = (addressee.file(&trial), addressee.undo_file().unwrap());
    assert!(file.starts_with(b"\xFF\xFEW\0") && file.ends_with(b"\r\0\n\0"));
    assert_eq!(formats::read(&file).unwrap()[0].image(), Ok(&trial));
    let keys = |file: &[u8]| {
        let text = crate::text::decode(file).unwrap();
        Vec::from_iter(text.lines().filter(|line| line.starts_with('[')).map(str::to_owned))
    };
    let key = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Enum\DISPLAY\AUO3B44\1&UID0\Device Parameters\EDID_OVERRIDE";
    assert_eq!(keys(&file), [format!("[-{key}]"), format!("[{key}]")]);
    assert_eq!(keys(&undo), [format!("[-{key}]")]);
    assert!(formats::read(&undo).is_err());
}

#[test]
fn a_name_that_could_break_out_of_a_file_goes_into_none() {
    let own = image(&[]);
    for model in ["A]\r\n[-HKEY_USERS", "A\"", "%A%", "A\x1b[2J"] {
        let display = source(monitor(model, "1", own.as_bytes()));
        assert!(display.name.chars().all(|c| c.is_ascii_alphanumeric() || ":_-".contains(c)));
        for kind in [Kind::Reg, Kind::Inf] {
            assert!(display.addressee(kind, None, None, &own).is_err(), "{model}");
        }
    }
}

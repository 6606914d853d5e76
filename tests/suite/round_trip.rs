//! Seeded properties over arbitrary blocks.

use edidforge::edid::Image;
use edidforge::formats::{self, Format};
use edidforge::panel::{self, Panel};

use crate::support::{Desk, datasheet, sealed, two_blocks};

/// Noise, or a real panel with some damage, whose descriptors take every tag.
pub fn arbitrary(rng: &mut fastrand::Rng) -> Vec<u8> {
    let template =
        || Panel::parse(include_bytes!("../../panels/template.toml")).unwrap().build().unwrap();
    let mut bytes = match rng.u8(..6) {
        0 => (0..128 * rng.usize(1..3)).map(|_| rng.u8(..)).collect(),
        1 => two_blocks(),
        2 => template().as_bytes().to_vec(),
        kind => datasheet(["b141ew03-vb", "b156hat01-0", "b121ew04-v2"][usize::from(kind) - 3]),
    };
    for start in [0x36, 0x48, 0x5A, 0x6C] {
        if rng.u8(..4) == 0 {
            let tag = [rng.u8(0xF7..), rng.u8(0xF7..), rng.u8(..0x11)][rng.usize(..3)];
            bytes[start..start + 5].copy_from_slice(&[0, 0, 0, tag, 0]);
            bytes[start + 5..start + 18].fill_with(|| {
                [0, 0, 1, 2, 4, 0x0A, 0x20, b'"', b'\\', rng.u8(..)][rng.usize(..10)]
            });
        }
    }
    for _ in 0..rng.u8(..12) {
        bytes[rng.usize(..128)] = rng.u8(..);
    }
    if rng.bool() { sealed(bytes) } else { bytes }
}

#[test]
fn any_image_imports_to_a_file_that_builds_it_again() {
    for seed in 0..2500 {
        let image = Image::from_bytes(&arbitrary(&mut fastrand::Rng::with_seed(seed))).unwrap();
        let text = panel::import(&image);
        let built = Panel::parse(text.as_bytes()).and_then(|panel| panel.build_with_warnings());
        let (built, warnings) =
            built.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        assert_eq!(built, image, "seed {seed}:\n{text}");
        assert!(warnings.is_empty(), "seed {seed}: {warnings:?}");
    }
}

#[test]
fn every_output_format_reads_back() {
    for seed in 0..150 {
        let mut bytes = arbitrary(&mut fastrand::Rng::with_seed(seed));
        bytes[..8].copy_from_slice(&two_blocks()[..8]);
        bytes[126] = (bytes.len() / 128 - 1) as u8;
        let image = Image::from_bytes(&sealed(bytes)).unwrap();
        for format in [Format::Bin, Format::Hex, Format::Ihex, Format::C, Format::Table] {
            let found = formats::read(&formats::write(&image, format)).unwrap();
            assert_eq!(
                found.iter().map(|one| one.image()).collect::<Vec<_>>(),
                [Ok(&image)],
                "seed {seed}, {format:?}"
            );
        }
    }
}

#[test]
fn a_change_to_any_byte_shows_in_the_diff() {
    let (desk, rng) = (Desk::new(), &mut fastrand::Rng::with_seed(7));
    let original = two_blocks();
    desk.write("a.bin", &original);
    for at in 0..original.len() {
        let mut changed = original.clone();
        changed[at] ^= 1 << rng.u8(..8);
        let result = desk.write("b.bin", changed).run("diff a.bin b.bin --json").exits(1).json();
        assert_ne!(result["differences"], serde_json::json!([]), "byte {at}");
    }
}

#[test]
fn no_byte_of_an_image_reaches_the_terminal_as_a_control_code() {
    let desk = Desk::new();
    for seed in 0..25 {
        let mut bytes = arbitrary(&mut fastrand::Rng::with_seed(seed));
        bytes[0x6C..0x7A].copy_from_slice(b"\0\0\0\xfc\0a\x1b[2J\x07\x9b\r\x08");
        for command in [
            "show x --bytes",
            "show x --json",
            "check x",
            "import x",
            "diff x b141ew03-vb",
            "flash x --bus sim:c --dry-run",
        ] {
            let run = desk.write("x", &bytes).run(command);
            assert!(matches!(run.code, Some(0 | 1 | 5)), "seed {seed}, {command}: {}", run.stderr);
            assert!(
                !(run.text() + &run.stderr).contains(|c: char| c.is_control() && c != '\n'),
                "seed {seed}, {command}"
            );
        }
    }
    let run = desk.build("schema = 1\n\"\\u001b[2J\" = 1 # \u{9b}\n").exits(3);
    assert!(!run.stderr.contains(|c: char| c.is_control() && c != '\n'));
}

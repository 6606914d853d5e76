//! CTA-861 and DisplayID by name.

use edidforge::edid::Image;
use edidforge::panel::{self, Panel};
use serde_json::json;

use crate::support::panels::modern;
use crate::support::{Desk, edited, hex, sealed};

pub fn modes(bytes: &[u8]) -> Vec<String> {
    Image::from_bytes(bytes).unwrap().modes().iter().map(ToString::to_string).collect()
}

/// An extension of real blocks with some damage, or of noise in a sound frame.
pub fn arbitrary(rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = modern();
    for block in bytes[128..].chunks_mut(128) {
        if rng.u8(..3) == 0 {
            let (is_cta, mut at) = (block[0] == 2, if block[0] == 2 { 4 } else { 5 });
            block[at..].fill_with(|| [0, 1, rng.u8(..)][rng.usize(..3)]);
            while at < 90 {
                let len = rng.u8(..30);
                let head: &[u8] = match rng.u8(..4) {
                    _ if !is_cta => &[
                        rng.choice([
                            0x01, 0x03, 0x20, 0x21, 0x22, 0x25, 0x26, 0x2B, 0x2E, 0x7E, 0x81,
                        ])
                        .unwrap(),
                        rng.u8(..2),
                        len,
                    ],
                    0 => &[rng.u8(1..8) << 5 | len],
                    1 => &[0xE0 | len, rng.choice([0, 1, 5, 6, 14, 15, 0x79]).unwrap()],
                    _ => &[
                        &[0x60 | len][..],
                        &rng.choice([[3, 0x0C, 0], [0xD8, 0x5D, 0xC4], [0x1A, 0, 0]]).unwrap(),
                    ]
                    .concat(),
                };
                block[at..][..head.len()].copy_from_slice(head);
                at += usize::from(len) + if is_cta { 1 } else { 3 };
            }
            block[2] = at as u8 - if is_cta { 0 } else { 5 };
        }
        (0..rng.u8(..5)).for_each(|_| block[rng.usize(1..50)] = rng.u8(..));
    }
    if rng.u8(..8) > 0 { sealed(bytes) } else { bytes }
}

#[test]
fn any_extension_imports_to_a_file_that_builds_it_again() {
    let mut as_data = 0;
    for seed in 0..600 {
        let image = Image::from_bytes(&arbitrary(&mut fastrand::Rng::with_seed(seed))).unwrap();
        let text = panel::import(&image);
        let built = Panel::parse(text.as_bytes()).and_then(|panel| panel.build());
        assert_eq!(
            built.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")),
            image,
            "seed {seed}"
        );
        as_data += usize::from(text.contains("[[extension]]\ndata"));
        drop((image.findings(), image.modes()));
    }
    assert!(as_data < 60, "{as_data}");
}

#[test]
fn show_tells_the_whole_panel() {
    let desk = Desk::new();
    desk.write("x", modern()).run("show x").says(&[
        "240.00 Hz",
        "120.00 Hz",
        "48-240 Hz",
        "400 cd/m²",
    ]);
    desk.run("build x").says(&["60.00 Hz", "240.00 Hz"]);
    let shown = desk.run("show x --json").json();
    assert_eq!(shown["timings"].as_array().unwrap().len(), 1);
    let fastest = &shown["modes"][1];
    assert_eq!(
        [&fastest["width"], &fastest["height"], &fastest["refresh_hz"]],
        [&json!(2560), &json!(1600), &json!(240.001)]
    );
}

#[test]
fn an_edit_in_an_extension_keeps_both_checksums() {
    let desk = Desk::new();
    let run = desk
        .write("x", modern())
        .run("build x --format bin --set extension.1.timing.1.refresh_hz=144")
        .exits(0);
    assert_eq!(modes(&run.stdout)[1], "2560x1600 at 144.00 Hz");
    assert!(!desk.write("y", &run.stdout).run("check y").exits(0).text().contains("warning"));
    desk.run("diff x y").says(&["extension.1.timing.1.pixel_clock_mhz"]);
    desk.run("build x --set extension.2.block.2.max_luminanse=1").exits(3).says(&["max_luminance"]);
}

#[test]
fn data_carries_a_block_as_it_is() {
    let (desk, broken) = (Desk::new(), sealed(edited(&modern(), 140, &[0x11])));
    let set = format!("extension.1.data={}", hex(&broken[128..255], ""));
    desk.write("x", modern())
        .run(&format!("build x --format bin --set {set}"))
        .gives(&broken)
        .says(&["DisplayID checksum"]);
}

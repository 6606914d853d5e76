//! Edits to a dump: `--set`, `--unset` and `--identity-from`.

use edidforge::edid::Image;

use crate::support::panels::{check_one_edit, fields, modern};
use crate::support::{Desk, datasheet, sealed};
use crate::{extensions, round_trip};

#[test]
fn setting_one_key_changes_only_it_and_what_is_listed() {
    let desk = Desk::new();
    let worked = (0..160).filter(|&seed| {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let generate = if seed % 2 == 0 { round_trip::arbitrary } else { extensions::arbitrary };
        let [image, donor] = [(); 2].map(|()| {
            let mut bytes = generate(rng);
            bytes[..8].copy_from_slice(&modern()[..8]);
            bytes[126] = (bytes.len() / 128 - 1) as u8;
            sealed(bytes)
        });
        check_one_edit(&desk, &image, &donor, rng)
            .unwrap_or_else(|why| panic!("seed {seed}: {why}"))
    });
    assert!(worked.count() > 100);
}

#[test]
fn unset_removes_an_entry_and_moves_nothing_else() {
    let (desk, old) = (Desk::new(), datasheet("b141ew03-vb"));
    let new = desk.write("x", &old).run("build x --format bin --unset timing.2").exits(0).stdout;
    assert_eq!((&new[..0x48], new[0x4B], &new[0x5A..127]), (&old[..0x48], 0x10, &old[0x5A..127]));
    let new =
        desk.write("x", modern()).run("build x --format bin --unset extension.1").exits(0).stdout;
    assert_eq!((new[126], &new[128..]), (1, &modern()[256..]));
    desk.run("build x --unset descriptor.7").exits(3).says(&["descriptor.7"]);
}

#[test]
fn a_replacement_keeps_its_timings_and_takes_the_old_identity() {
    let desk = Desk::new();
    let old = desk.run("build b156hat01-0 --set product.serial=77 --format bin").stdout;
    desk.write("old", &old).write("new", modern());
    let run = desk.run("build new --identity-from old --format bin").exits(0);
    let swapped = run.says(&["1920x1080", "2560x1600", "EXAMPLE 240"]).stdout;
    assert_eq!((&swapped[8..18], &swapped[0x5A..0x7E]), (&old[8..18], &old[0x5A..0x7E]));
    assert_eq!((&swapped[18..0x48], &swapped[128..]), (&modern()[18..0x48], &modern()[128..]));
}

#[test]
fn the_fastest_mode_is_never_dropped_for_an_identity() {
    let desk = Desk::new();
    // AUO's three descriptors want every slot but the first.
    let auo = "--unset dell --unset descriptor --set auo.model=B121EW04";
    desk.run(&format!("build b121ew04-v2 {auo} -o old.bin")).exits(0);
    desk.run("build b141ew03-vb --set timing.2.refresh_hz=75 -o new.bin").exits(0);
    let swapped = desk.run("build new.bin --identity-from old.bin --format bin").exits(0).stdout;
    let rates: Vec<f64> = Image::from_bytes(&swapped)
        .unwrap()
        .modes()
        .iter()
        .map(|mode| mode.refresh_hz.round())
        .collect();
    assert_eq!(rates, [60.0, 75.0]);
    assert_eq!(
        fields(desk.write("x", swapped), "x")["product.code"],
        fields(&desk, "b121ew04-v2")["product.code"]
    );
    desk.write("blank", [0xFF; 128])
        .run("build new.bin --identity-from blank")
        .exits(3)
        .says(&["no EDID"]);
}

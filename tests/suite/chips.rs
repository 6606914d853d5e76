//! Chips past the 24C02, chips that are not what was named, and adapters that keep things back.
//! Each scenario runs against the simulated chip, and in the guest against the kernel.

use crate::support::rig::{ADAPTERS, Backend, PI, Rig, scenarios};
use crate::support::station::Station;
use crate::support::{Desk, chip_of, datasheet, edited, sealed, three_blocks, two_blocks};

scenarios!(
    every_chip_is_backed_up_whole_and_restored,
    a_two_byte_chip_works_on_every_adapter_that_can_write_one,
    an_unnamed_two_byte_chip_keeps_every_byte_and_leaves_no_false_backup,
    a_chip_that_cannot_serve_as_the_named_one_keeps_every_byte,
    hidden_nacks_need_no_flag,
    a_contact_that_opens_never_reaches_the_backup,
    every_declared_block_is_read_through_the_segment_pointer,
    an_adapter_that_cannot_reach_the_segments_says_so,
);

fn old() -> Vec<u8> {
    datasheet("b156hat01-0")
}

/// An EDID, and panel data at the chip's far end.
fn used_chip(size: usize) -> Vec<u8> {
    let data: Vec<u8> = (0..size / 4).map(|at| (at * 7 % 251) as u8).collect();
    edited(&edited(&vec![0xFF; size], size - data.len(), &data), 0, &old())
}

/// On a fast bus, since these tests read a lot.
fn rig(backend: Backend, memory: &[u8]) -> Rig {
    let rig = Rig::on(backend, PI, memory);
    rig.fault("khz", 2000).goes_past_0x50.set(true);
    rig
}

fn every_chip_is_backed_up_whole_and_restored(backend: Backend) {
    for chip in edidforge::eeprom::Chip::ALL {
        let (before, flag) =
            (used_chip(chip.size()), format!("--chip {}", chip.name().to_uppercase()));
        let images = [three_blocks(), two_blocks(), datasheet("b141ew03-vb")];
        let image = images.iter().find(|image| image.len() <= chip.size()).unwrap();
        let rig = rig(backend, &before);
        rig.run(&format!("read --format bin {flag}")).gives(&before);
        // On a 24C02 the image reaches the panel data.
        rig.flash(image, &format!("{flag} --allow-foreign-data")).exits(0);
        assert_eq!(rig.memory(), edited(&before, 0, image));
        rig.run(&format!("verify image.bin {flag}")).exits(0);
        let restore = format!("restore {} --yes", rig.backups()[0].0);
        if chip.size() > 256 {
            rig.run(&restore).exits(2).says(&[&format!("--chip {chip}")]);
        }
        rig.run(&format!("{restore} {flag}")).exits(0);
        assert_eq!(rig.memory(), before);
    }
}

fn a_two_byte_chip_works_on_every_adapter_that_can_write_one(backend: Backend) {
    for adapter in ADAPTERS {
        let rig = Rig::on(backend, adapter, &used_chip(4096));
        let run = rig.fault("khz", 4000).fault("splits", 1).flash(&three_blocks(), "--chip 24c32");
        if adapter.0 == "smbus-byte" {
            run.exits(4).says(&["cannot write one", "nothing was written"]);
        } else {
            run.exits(0);
            assert_eq!(rig.memory(), edited(&used_chip(4096), 0, &three_blocks()));
        }
    }
}

fn an_unnamed_two_byte_chip_keeps_every_byte_and_leaves_no_false_backup(backend: Backend) {
    // In the second, the first reads show nothing but 0xFF.
    for before in [chip_of(4096, &old()), edited(&[0xFF; 8192], 5000, &old())] {
        for half_addr in 0..3 {
            let rig = rig(backend, &before);
            rig.fault("half_addr", half_addr).run("read").exits(5).says(&["--chip 24c32"]);
            rig.flash(&two_blocks(), "").exits(5).says(&["two-byte addresses", "--chip 24c32"]);
            assert_eq!((rig.memory(), rig.backups()), (before.clone(), vec![]));
            assert!(rig.desk.log("")[0]["before"].is_null());
        }
    }
    let blank = rig(backend, &[0xFF; 4096]);
    blank.flash(&old(), "").exits(6).says(&["--chip"]);
    assert_eq!(blank.memory(), [0xFF; 4096]);
    blank.flash(&old(), "--chip 24c32").exits(0);
}

fn a_chip_that_cannot_serve_as_the_named_one_keeps_every_byte(backend: Backend) {
    for before in [chip_of(256, &old()), chip_of(256, &[])] {
        for fault in ["gap_us", "splits", "blind", "answers_all"] {
            for name in ["24c02", "24c04", "24c32"] {
                let rig = rig(backend, &before);
                let run = rig.fault(fault, 1).flash(&three_blocks(), &format!("--chip {name}"));
                assert!(matches!(run.says(&["--chip"]).code, Some(5 | 6)), "{fault} {name}");
                assert_eq!(rig.memory(), before, "{fault} {name}");
            }
        }
    }
}

fn hidden_nacks_need_no_flag(backend: Backend) {
    for (before, twr_us) in [(chip_of(256, &old()), 3500), (chip_of(256, &[]), 30_000)] {
        let rig = rig(backend, &before);
        rig.fault("blind", 1).fault("twr_us", twr_us).flash(&two_blocks(), "").exits(0);
        assert_eq!(rig.memory(), two_blocks());
        rig.run(&format!("restore {} --yes", rig.backups()[0].0)).exits(0);
        assert_eq!(rig.memory(), before);
    }
    let empty = rig(backend, &chip_of(256, &old()));
    empty.fault("blind", 1).fault("present", 0).run("read").exits(4).says(&["no panel"]);
    empty.flash(&old(), "").exits(7).says(&["no panel"]);
    let cut = rig(backend, &chip_of(256, &[]));
    cut.fault("blind", 1).fault("cut_after", 3).flash(&old(), "").exits(7).says(&["UNKNOWN"]);
}

fn a_contact_that_opens_never_reaches_the_backup(backend: Backend) {
    for at in [1, 129, 200, 300, 400] {
        let rig = rig(backend, &used_chip(256));
        rig.fault("float_at", at).flash(&two_blocks(), "--allow-foreign-data").exits(0);
        rig.heal();
        rig.run(&format!("restore {} --yes", rig.backups()[0].0)).exits(0);
        assert_eq!(rig.memory(), used_chip(256));
    }
}

fn every_declared_block_is_read_through_the_segment_pointer(backend: Backend) {
    let overridden =
        sealed(edited(&edited(&three_blocks(), 126, &[1]), 128, &[2, 3, 7, 0, 0xE2, 0x78, 2]));
    for edid in [three_blocks(), overridden] {
        let display = rig(backend, &chip_of(512, &edid));
        display.fault("eddc", 1).run("read -o saved.bin").exits(0);
        assert_eq!(display.desk.read("saved.bin"), edid);
        display.run("verify saved.bin").exits(0);
        display.flash(&sealed(edited(&edid, 300, &[1])), "").exits(5).says(&["--chip 24c04"]);
        display.run("verify image.bin").exits(1).says(&["at 0x12C"]);
        display.run("restore image.bin --yes").exits(5);
        display.flash(&old(), "").exits(0);
        display.run("restore saved.bin --yes").exits(0);
        assert_eq!(display.memory(), chip_of(512, &edid));
    }
    rig(backend, &chip_of(512, &three_blocks())).run("read --format bin").gives(&three_blocks());
}

fn an_adapter_that_cannot_reach_the_segments_says_so(backend: Backend) {
    let display = rig(backend, &chip_of(512, &three_blocks()));
    display.fault("eddc", 1).fault("splits", 1);
    display.run("read -o saved.bin").exits(4).says(&["this adapter cannot"]);
    assert_eq!(display.desk.read("saved.bin"), three_blocks()[..256]);
    display.desk.write("whole.bin", three_blocks());
    display.run("verify whole.bin").exits(4).says(&["this adapter cannot"]);
    let cut_short = rig(backend, &three_blocks()[..256]);
    cut_short
        .run("read --format bin")
        .gives(&three_blocks()[..256])
        .says(&["256 of an EDID's 384"]);
}

#[test]
fn a_chip_is_named_for_a_source_a_new_simulation_and_a_slot() {
    let desk = Desk::new();
    desk.write("big.bin", three_blocks()).write("chip.faults", "khz = 4000");
    desk.run("flash big.bin --bus sim:chip --chip 24c64").exits(0);
    assert_eq!(desk.read("chip"), chip_of(8192, &three_blocks()));
    desk.run("build sim:chip --chip 24c64 --format bin").gives(&three_blocks());
    desk.run("read --bus sim:chip --chip 24c08 --address 0x52").exits(2).says(&["0x50 or 0x54"]);
    let job = "schema = 1\nstation = 's'\npanel = 'big.bin'\nstart = 'insert'\n[[slot]]\nbus = 'sim:slot'\n";
    desk.write("job.toml", job).run("line job.toml --dry-run").exits(3).says(&["`chip` = 24c04"]);
    let station =
        Station::start(desk.write("job.toml", format!("{job}chip = '24C04'")), "job.toml");
    assert_eq!(station.next_unit()["result"], "pass");
    assert_eq!(desk.read("slot"), chip_of(512, &three_blocks()));
}

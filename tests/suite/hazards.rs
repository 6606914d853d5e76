//! Wiring, adapters and chips that can pass for something else. Each scenario runs against the
//! simulated chip, and in the guest against the kernel.

use crate::support::rig::{Adapter, Backend, Rig, scenarios};
use crate::support::station::{Station, job};
use crate::support::system;
use crate::support::{
    BINARY, BLANK, Desk, Run, chip_of, datasheet, edited, sealed, signal, three_blocks, two_blocks,
    unhex,
};

scenarios!(
    a_data_line_held_low_is_no_zeroed_chip,
    single_bytes_get_past_an_adapter_or_a_chip_that_takes_no_page,
    the_printed_restore_mends_a_garbled_or_misnamed_blank_chip,
    a_longer_image_does_not_overwrite_panel_data,
    a_write_with_no_write_cycle_passes_with_a_warning,
    a_write_that_was_stopped_goes_on_only_on_the_same_panel,
);

const DISPLAY: Adapter = Adapter("i2c", 2);

fn old() -> Vec<u8> {
    datasheet("b156hat01-0")
}

fn a_data_line_held_low_is_no_zeroed_chip(backend: Backend) {
    let rig = Rig::holding(backend, &old());
    rig.fault("sda_low", 1).desk.write("zeros.bin", [0; 256]);
    for command in [
        "read -o saved.bin",
        "read --chip 24c32",
        "flash b141ew03-vb --yes",
        "restore zeros.bin --yes",
        "verify b141ew03-vb",
    ] {
        let run = rig.run(&format!("{command} --json")).exits(4).says(&["SDA"]);
        assert_eq!(run.json()["error"]["code"], "data-line-low");
    }
    assert!(rig.backups().is_empty() && !rig.desk.path("saved.bin").exists());
    assert!(rig.desk.log("").iter().all(|record| record["before"].is_null()));
    rig.heal();
    rig.run("restore zeros.bin --yes").exits(0);
    rig.fault("blind", 1).flash(&old(), "").exits(0);
}

#[test]
fn a_data_line_held_low_is_no_source_and_no_unit() {
    let desk = Desk::new();
    desk.write("slot1", chip_of(256, &old())).write("slot1.faults", "sda_low = true");
    desk.run("show sim:slot1").exits(4).says(&["data line"]);
    desk.write("job.toml", job("insert", 1, "variant = \"0A\"", ""));
    let unit = Station::start(&desk, "job.toml").next_unit();
    assert_eq!((&unit["result"], &unit["cause"]), (&"error".into(), &"data-line-low".into()));
    assert!(unit["serial"].is_null() && desk.log("")[0]["before"].is_null());
}

fn single_bytes_get_past_an_adapter_or_a_chip_that_takes_no_page(backend: Backend) {
    for (fault, value) in [("bytewise", 1), ("page", 4)] {
        let rig = Rig::holding(backend, &old());
        rig.fault(fault, value).flash(&datasheet("b141ew03-vb"), "").exits(0);
        assert_eq!(rig.memory(), chip_of(256, &datasheet("b141ew03-vb")), "{fault}");
    }
}

#[test]
fn a_chip_that_has_changed_is_not_called_protected() {
    for kind in [1, 2] {
        let rig = Rig::holding(Backend::Simulated, &old());
        let run = rig.fault("wp", kind).fault("wp_from", 128).flash(&two_blocks(), "--json");
        assert!(!run.stderr.contains("protect"), "{}", run.stderr);
        assert_eq!(run.exits(6).json()["error"]["code"], "partly-taken");
        assert_eq!(rig.memory(), chip_of(256, &old()));
    }
}

fn a_write_with_no_write_cycle_passes_with_a_warning(backend: Backend) {
    let variant = datasheet("b141ew01-v4-0a");
    for (twr_us, blind) in [(0, 0), (0, 1), (150_000, 0), (150_000, 1)] {
        let rig = Rig::on(backend, DISPLAY, &chip_of(256, &datasheet("b141ew01-v4-2a")));
        let run = rig.fault("twr_us", twr_us).fault("blind", blind).flash(&variant, "").exits(0);
        assert_eq!(run.stderr.contains("cycle the display's power"), twr_us == 0, "{}", run.stderr);
    }
}

#[test]
fn an_unsteady_byte_behind_the_edid_gets_advice_that_works() {
    for (size, edid, at, named, advised) in [
        (256, old(), 0xF0, "24c02", "24c01"),
        (1024, two_blocks(), 0x123, "24c08", "24c02"),
        (8192, old(), 5000, "24c64", "24c32"),
    ] {
        let rig = Rig::on(Backend::Simulated, DISPLAY, &chip_of(size, &edid));
        rig.fault("khz", 8000).fault("unsteady_addr", at).desk.write("edid.bin", &edid);
        for command in ["read", "verify edid.bin", "flash b141ew03-vb"] {
            let run = rig.run(&format!("{command} --chip {named}")).exits(4);
            let run = run.says(&[&format!("0x{at:02X}"), &format!("give --chip {advised},")]);
            assert!(!run.stderr.contains("contacts"));
            rig.run(&format!("{command} --chip {advised}")).exits(0);
        }
    }
    let inside = Rig::holding(Backend::Simulated, &old());
    inside.fault("khz", 8000).fault("unsteady_addr", 0x40).run("read").exits(4).says(&["contacts"]);
    let rig = Rig::on(Backend::Simulated, DISPLAY, &chip_of(4096, &old()));
    rig.fault("khz", 8000).fault("unsteady_addr", 3000);
    rig.run("read --chip 24c32").exits(4).says(&["power the EDID chip alone"]);
}

fn a_longer_image_does_not_overwrite_panel_data(backend: Backend) {
    let before = [old(), (0..128).collect()].concat();
    let rig = Rig::holding(backend, &before);
    let run = rig.flash(&two_blocks(), "--json").exits(5).says(&["0x80", "--allow-foreign-data"]);
    assert_eq!((&run.json()["error"]["code"], rig.memory()), (&"foreign-data".into(), before));
    rig.run("restore image.bin --yes").exits(5);
    rig.flash(&two_blocks(), "--allow-foreign-data").exits(0);
}

#[test]
fn behind_the_edid_only_blanks_mirrors_and_extensions_may_go() {
    let damaged_extension = edited(&two_blocks(), 140, &[1]);
    for (contents, exit) in [
        ([old(), vec![0; 128]].concat(), 0),
        ([old(), old()].concat(), 0),
        ([&old(), &three_blocks()[256..]].concat(), 0),
        ([&old(), &three_blocks()[128..170]].concat(), 0),
        (edited(&damaged_extension, 128, &[0x33]), 0),
        (edited(&damaged_extension, 20, &[0x33]), 0),
        (edited(&chip_of(256, &old()), 200, &[0x5A]), 5),
        (edited(&chip_of(256, &[]), 200, b"VCOM"), 5),
        ([old(), datasheet("b141ew03-vb")].concat(), 5),
        ([&two_blocks()[..], b"firmware"].concat(), 5),
    ] {
        let rig = Rig::on(Backend::Simulated, DISPLAY, &chip_of(512, &contents));
        rig.fault("khz", 8000).flash(&three_blocks(), "--chip 24c04 --dry-run").exits(exit);
    }
}

/// Runs the `restore` that a failure has printed, as a shell reads it, on the mended chip.
fn follow(rig: &Rig, failed: &Run) -> Run {
    let (_, rest) = failed.stderr.split_once("original back: edidforge ").expect(&failed.stderr);
    let mut shell = system::shell(BINARY, &format!("{} --yes", rest.lines().next().unwrap()));
    shell.env(system::STATE_HOME, rig.desk.path("state"));
    shell.current_dir("/").output().unwrap().into()
}

fn the_printed_restore_mends_a_garbled_or_misnamed_blank_chip(backend: Backend) {
    let garbled = Rig::holding(backend, &[]);
    garbled.fault("page", 2).fault("cut_after", 12);
    let failed = garbled.flash(&old(), "--state-dir it's$HOME").exits(7);
    let wreck = garbled.memory();
    // Only the wreck is let through, and not whatever else is on the bus by then.
    for other in [unhex("92110b0304190202031101080a00fe00"), b"mac=00:1b:21:3a:4c:5d".to_vec()] {
        garbled.plug_in(&chip_of(256, &other));
        follow(&garbled, &failed).exits(5);
    }
    garbled.plug_in(&wreck);
    follow(&garbled, &failed).exits(0);
    assert_eq!(garbled.memory(), BLANK);

    let misnamed = Rig::holding(backend, &[]);
    misnamed.fault("blind", 1).fault("cut_after", 6).fault("khz", 2000);
    misnamed.goes_past_0x50.set(true);
    let failed = misnamed.flash(&three_blocks(), "--chip 24c04").exits(7);
    misnamed.heal();
    follow(misnamed.fault("blind", 1), &failed).exits(0);
    assert_eq!(misnamed.memory(), BLANK);
}

#[test]
fn the_printed_restore_keeps_the_guards_that_were_lifted() {
    let before = chip_of(256, b"serial=8812;mac=00:1b:21:3a:4c:5d");
    let rig = Rig::holding(Backend::Simulated, &before);
    let failed = rig.fault("cut_after", 1).flash(&old(), "--allow-foreign-data");
    let failed = failed.exits(7).says(&["chip.bin --allow-foreign-data"]);
    rig.heal();
    follow(&rig, &failed).exits(0);
    assert_eq!(rig.memory(), before);
}

#[test]
fn the_backup_of_a_misnamed_blank_chip_goes_back_after_a_pass() {
    let rig = Rig::holding(Backend::Simulated, &[]);
    rig.fault("blind", 1).fault("khz", 8000).flash(&old(), "--chip 24c04").exits(0);
    let restore = format!("restore {}", rig.backups()[0].0);
    rig.run(&restore).exits(2).says(&["--chip 24c04"]);
    rig.run(&format!("{restore} --chip 24c04")).exits(0);
    assert_eq!(rig.memory(), BLANK);
}

#[test]
fn firmware_that_starts_like_an_extension_is_kept_behind_a_blank_base_block() {
    let firmware: Vec<u8> = (0..128_u8).map(|at| at.wrapping_mul(37) ^ 0x02).collect();
    let (desk, chip) = (Desk::new(), edited(&BLANK, 128, &firmware));
    desk.write("new.bin", two_blocks()).write("chip", &chip);
    desk.run("flash new.bin --bus sim:chip --yes").exits(5).says(&["foreign-data"]);
    assert_eq!(desk.read("chip"), chip);
}

#[test]
fn a_restore_or_a_flash_that_was_cut_short_can_be_run_again() {
    let edid = datasheet("b170pw03-v9");
    for cut in [2, 9, 18, 20] {
        let (desk, original) = (Desk::new(), edited(&BLANK, 0, &edid));
        let full = sealed(edited(&two_blocks(), 160, &[0x5A; 90])[128..].to_vec());
        desk.write("new.bin", edited(&two_blocks(), 128, &full)).write("chip", &original);
        let flashed = desk
            .run("flash new.bin --bus sim:chip --yes --json --allow-invalid-image")
            .exits(0)
            .json();
        let restore =
            format!("restore {} --bus sim:chip --yes", flashed["backup"].as_str().unwrap());
        desk.write("chip.faults", format!("cut_after = {cut}")).run(&restore).exits(7);
        desk.write("chip.faults", "").run(&restore).exits(0);
        assert_eq!(desk.read("chip"), original);

        desk.write("new.bin", two_blocks()).write("chip", edid.repeat(2));
        desk.write("chip.faults", format!("cut_after = {cut}"))
            .run("flash new.bin --bus sim:chip --yes")
            .exits(7);
        desk.write("chip.faults", "").run("flash new.bin --bus sim:chip --yes").exits(0);
    }
}

#[test]
fn a_moments_short_does_not_pass_for_zeros_that_were_never_written() {
    let (desk, chip) = (Desk::new(), edited(&BLANK, 0, &datasheet("b141ew03-vb")));
    desk.write("zeros.bin", [0; 256]);
    // These are around the transfer that reads the chip back.
    let moments =
        (90..110).map(|at| (at, 1, "ignore")).chain((92..103).map(|lasting| (4, lasting, "off")));
    for (at, lasting, wp) in moments {
        let faults = format!("khz = 1000\nsda_low_at = {at}\nsda_low_for = {lasting}\nwp = '{wp}'");
        let run = desk
            .write("chip", &chip)
            .write("chip.faults", &faults)
            .run("restore zeros.bin --bus sim:chip --yes");
        let verdict = if desk.read("chip") == [0; 256] { "PASS" } else { "FAIL" };
        assert!(run.text().starts_with(verdict), "{faults}\n{}", run.text());
    }
}

#[test]
fn the_printed_restore_works_though_the_panel_counts_behind_its_edid() {
    let (desk, original) = (Desk::new(), edited(&[7; 256], 0, &datasheet("b170pw03-v9")));
    desk.write("chip", &original).write("chip.faults", "cut_after = 5");
    let failed = desk.run("flash b141ew03-vb --bus sim:chip --yes --json").exits(7).json();
    desk.write("chip", edited(&desk.read("chip"), 200, &[8])).write("chip.faults", "");
    desk.run(failed["restore"].as_str().unwrap().trim_start_matches("edidforge ")).exits(0);
    assert_eq!(desk.read("chip"), original);
}

#[test]
fn a_blank_or_torn_chip_with_an_unsteady_byte_works_under_the_name_that_is_advised() {
    let desk = Desk::new();
    desk.write("chip", BLANK)
        .write("chip.faults", "khz = 1000\nunsteady_addr = 200\ncut_after = 3");
    desk.run("read --bus sim:chip -o saved.bin").exits(4).says(&["0xC8", "--chip 24c01"]);
    let failed =
        desk.run("flash b141ew03-vb --bus sim:chip --chip 24c01 --yes --json").exits(7).json();
    desk.write("chip.faults", "khz = 1000\nunsteady_addr = 200");
    desk.run(failed["restore"].as_str().unwrap().trim_start_matches("edidforge ")).exits(0);
    assert_eq!(desk.read("chip")[..128], BLANK[..128]);
}

fn a_write_that_was_stopped_goes_on_only_on_the_same_panel(backend: Backend) {
    let others = [chip_of(256, &datasheet("b121ew04-v2")), chip_of(256, &old())];
    for next in others.into_iter().map(Some).chain([None]) {
        let rig = Rig::holding(backend, &old());
        let flash = rig.start_flashing(&two_blocks());
        signal(&flash, "STOP");
        std::thread::sleep(std::time::Duration::from_millis(1600));
        next.iter().for_each(|memory| rig.plug_in(memory));
        signal(&flash, "CONT");
        let run = Run::from(flash.wait_with_output().unwrap());
        run.exits(if next.is_some() { 7 } else { 0 });
        assert_eq!(rig.memory(), next.unwrap_or_else(two_blocks));
    }
}

#[test]
fn a_cut_write_is_not_blamed_for_another_panels_damage() {
    let (desk, image) = (Desk::new(), datasheet("b141ew03-vb"));
    for (before, other) in [(vec![], image.clone()), (old(), datasheet("b121ew04-v2"))] {
        desk.write("chip.bin", chip_of(256, &before)).write("chip.bin.faults", "cut_after = 4");
        let cut = desk.run("flash b141ew03-vb --bus sim:chip.bin --json").exits(7).json();
        let restore =
            format!("restore {} --bus sim:chip.bin --dry-run", cut["backup"].as_str().unwrap());
        desk.write("chip.bin.faults", "");
        assert!(!desk.run(&restore).exits(0).stderr.contains("another panel"));
        desk.write("chip.bin", chip_of(256, &edited(&other, 0x36, &[0])));
        if !before.is_empty() {
            desk.run(&restore).exits(0).says(&["seems to be another panel's"]);
        }
        let pass = desk.run("flash b141ew03-vb --bus sim:chip.bin").exits(0).text();
        assert!(!pass.contains("half-written"), "{pass}");
    }
    assert!(!desk.run("restore --bus sim:chip.bin").exits(0).text().contains("half-written"));
}

/// Plugs in `panel`, if any, runs a command that writes, and gives its backup.
fn backup_of(desk: &Desk, panel: Option<&[u8]>, command: &str) -> String {
    panel.inspect(|bytes| _ = desk.write("chip.bin", chip_of(256, bytes)));
    let done = desk.run(&format!("{command} --bus sim:chip.bin --json")).json();
    done["backup"].as_str().unwrap().to_owned()
}

fn is_doubted(desk: &Desk, backup: &str) -> bool {
    let run = desk.run(&format!("restore {backup} --bus sim:chip.bin --dry-run"));
    run.exits(0).stderr.contains("another panel's")
}

#[test]
fn a_backup_is_not_taken_for_another_panels_after_that_ones_undo() {
    let (desk, flash) = (Desk::new(), "flash b141ew03-vb");
    let first = backup_of(&desk, Some(&old()), flash);
    assert!(!is_doubted(&desk, &first));
    let second = backup_of(&desk, Some(&datasheet("b121ew04-v2")), flash);
    assert!(is_doubted(&desk, &first) && is_doubted(&desk, &second));
    let undone = backup_of(&desk, None, &format!("restore {second}"));
    assert!(is_doubted(&desk, &first) && !is_doubted(&desk, &undone));
}

#[test]
fn a_backup_stays_its_panels_through_later_writes_and_among_twins() {
    let desk = Desk::new();
    let twins = [(); 3].map(|()| backup_of(&desk, Some(&old()), "flash b141ew03-vb"));
    backup_of(&desk, None, "flash b141ew03-vb --set product.serial=7");
    backup_of(&desk, None, "flash b141ew03-vb --set product.serial=8");
    assert!(!is_doubted(&desk, &twins[2]));
    desk.write("chip.bin", chip_of(256, &datasheet("b141ew03-vb")));
    assert!(twins.iter().all(|backup| !is_doubted(&desk, backup)));
}

#[test]
fn a_backup_does_not_claim_a_chip_that_its_image_never_reached() {
    let desk = Desk::new();
    let blank = backup_of(&desk, Some(&[]), "flash b121ew04-v2");
    backup_of(&desk, Some(&[]), "flash b156hat01-0");
    assert!(is_doubted(&desk, &blank));
    desk.write("chip.bin.faults", "wp = \"ignore\"");
    let protected = backup_of(&desk, None, "flash b141ew03-vb");
    desk.write("chip.bin.faults", "").write("chip.bin", chip_of(256, &datasheet("b141ew03-vb")));
    assert!(is_doubted(&desk, &protected));
}

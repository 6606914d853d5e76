//! The donor index: adding, looking after it, and a donor as a SOURCE.

use std::fs;
use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use crate::support::donors::{names, panel, unit};
use crate::support::station::{Station, job};
use crate::support::{
    BLANK, Desk, chip_of, datasheet, edited, eventually, hex, project, two_blocks, utf16,
};

fn zipped(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// How many were read, unchanged, gone, unreadable and new.
fn add(desk: &Desk, path: &str) -> [u64; 5] {
    let added = desk.run(&format!("donors add {path} --json")).exits(0).json();
    ["read", "unchanged", "gone", "unreadable", "new"].map(|count| added[count].as_u64().unwrap())
}

#[test]
fn any_source_file_is_added_and_equal_images_merge() {
    let (desk, image) = (Desk::new(), panel(1, "LP156WF6-SPB1"));
    let toml = fs::read_to_string(project("panels/b141ew01-v4.toml"))
        .unwrap()
        .replace("year = 20", "year = 21");
    fs::create_dir_all(desk.path("dumps/.git")).unwrap();
    desk.write("dumps/chip.bin", chip_of(256, &image))
        .write("dumps/notepad.txt", utf16(&hex(&image, " ")))
        .write("dumps/panel.toml", toml)
        .write("dumps/bad.bin", edited(&image, 40, &[9]))
        .write("dumps/blank.bin", BLANK)
        .write("dumps/notes.txt", "call back on Monday")
        .write("dumps/.git/config", "not looked at");
    assert_eq!(add(&desk, "dumps"), [6, 0, 0, 3, 4]);
    assert_eq!(desk.find("LP156WF6")[0]["origin_count"], 2);
    desk.run("donors list --unreadable").exits(0).says(&[
        "bad.bin: it is not sound: a damaged",
        "blank.bin: it is not sound: blank",
        "notes.txt: no EDID",
    ]);
    let listed = desk.run("donors list --json").exits(0).json();
    let place = &listed["places"][1];
    assert_eq!(
        [&place["files"], &place["images"], &place["unreadable"], &listed["images"]],
        [6, 4, 3, 11]
    );
}

#[test]
fn each_edid_is_taken_from_edid_decodes_output() {
    let decoded = |image: Vec<u8>| {
        let rows: Vec<String> = image.chunks(16).map(|row| hex(row, " ")).collect();
        format!(
            "edid-decode (hex):\n\n{}\n\n----------------\n\nBlock 0, Base EDID:\n",
            rows.join("\n")
        )
    };
    let desk = Desk::new();
    desk.write("one", decoded(two_blocks()));
    desk.write("two", decoded(panel(1, "AAA111A")) + &decoded(panel(2, "BBB222B")));
    assert_eq!(add(&desk, "one two"), [2, 0, 0, 0, 3]);
    desk.run(&format!("build {} --format bin", desk.donor("--like one"))).gives(&two_blocks());
}

#[test]
fn adding_again_reads_only_what_changed() {
    let desk = Desk::new();
    desk.stock(&[
        ("a", panel(1, "AAA111A")),
        ("b", panel(2, "BBB222B")),
        ("c", panel(3, "CCC333C")),
    ]);
    assert_eq!(add(&desk, "dumps"), [0, 3, 0, 0, 0]);
    fs::remove_file(desk.path("dumps/a")).unwrap();
    desk.write("dumps/b", chip_of(256, &panel(4, "DDD444D")));
    assert_eq!(add(&desk, "dumps"), [1, 1, 1, 0, 1]);
    assert_eq!(
        ["AAA111A", "BBB222B", "CCC333C", "DDD444D"].map(|it| desk.find(it).len()),
        [0, 0, 1, 1]
    );
    assert_eq!(add(&desk, "dumps/c"), [0, 1, 0, 0, 0]);
    assert_eq!(desk.run("donors list --json").json()["places"].as_array().unwrap().len(), 2);
}

#[test]
fn a_zip_is_read_in_place_and_a_bad_member_costs_only_itself() {
    let desk = Desk::new();
    let members = [
        ("../../LP140WH8.bin", panel(1, "")),
        ("EDID/большой", vec![0; (16 << 20) + 1]),
        ("EDID/inner.zip", zipped(&[("a", panel(2, "AAA111A"))])),
        ("__MACOSX/._a", vec![1]),
    ];
    desk.write("all.zip", zipped(&members));
    assert_eq!(add(&desk, "all.zip"), [3, 0, 0, 2, 1]);
    desk.run("donors list --unreadable")
        .says(&["большой: it is larger than the limit of 16 MB", "inner.zip: this is a zip"]);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 2);

    // A download that broke off loses no donor.
    desk.write("all.zip", &zipped(&members)[..200]);
    assert_eq!(add(&desk, "all.zip"), [1, 0, 0, 1, 0]);
    assert_eq!(names(&desk.find("lp140wh8")), ["LP140WH8.bin"]);
    desk.write("all.zip", zipped(&members[..1]));
    assert_eq!(add(&desk, "all.zip"), [0, 1, 3, 0, 0]);
}

#[test]
fn a_zip_that_unpacks_past_the_limit_is_refused_unread() {
    let members: Vec<String> = (0..300).map(|number| number.to_string()).collect();
    let mut zip = zipped(&members.iter().map(|name| (name.as_str(), vec![1])).collect::<Vec<_>>());
    let listed: Vec<usize> =
        (0..zip.len()).filter(|&at| zip[at..].starts_with(b"PK\x01\x02")).collect();
    listed
        .iter()
        .for_each(|at| zip[at + 24..at + 28].copy_from_slice(&(15u32 << 20).to_le_bytes()));
    let desk = Desk::new();
    assert_eq!(add(desk.write("bomb.zip", zip), "bomb.zip"), [1, 0, 0, 1, 0]);
    desk.run("donors list --unreadable").says(&["limit of 4 GB"]);
}

#[test]
fn removing_keeps_what_another_file_has_and_works_once_the_folder_is_gone() {
    let (desk, image) = (Desk::new(), panel(1, "AAA111A"));
    desk.stock(&[("old/a", image.clone()), ("old/b", panel(2, "BBB222B")), ("older/a", image)]);
    fs::remove_dir_all(desk.path("dumps")).unwrap();
    assert_eq!(desk.run("donors remove dumps/old --json").exits(0).json()["removed"], 2);
    assert_eq!(["AAA111A", "BBB222B"].map(|it| desk.find(it).len()), [1, 0]);
    desk.run("donors remove dumps/ other")
        .exits(3)
        .says(&["other: nothing was added", "7 images left"]);
    desk.run("donors add missing").exits(3).says(&["missing: "]);
}

#[test]
fn a_kill_during_add_leaves_an_index_that_works_and_can_be_finished() {
    let (desk, model) = (Desk::new(), panel(1, "AAA111A"));
    let units: Vec<_> =
        (2..2502).map(|serial| (serial.to_string(), unit(&model, serial, 1))).collect();
    desk.write(
        "all.zip",
        zipped(&units.iter().map(|(name, it)| (name.as_str(), it.clone())).collect::<Vec<_>>()),
    );
    let mut adding = desk.command("donors add all.zip").spawn().unwrap();
    eventually("a first batch", || !desk.find("AAA111A").is_empty());
    adding.kill().unwrap();
    adding.wait().unwrap();
    let kept = desk.find("AAA111A")[0]["units"].as_u64().unwrap();
    assert_eq!(add(&desk, "all.zip"), [2500 - kept, kept, 0, 0, 2500 - kept]);
    assert_eq!(desk.find("AAA111A")[0]["units"], 2500);
}

#[test]
fn a_donors_text_and_name_stay_text() {
    let desk = Desk::new();
    desk.write("x.zip", zipped(&[("\x1b[2J.bin", panel(1, "A1\x1b[31m")), ("\x1b[1J", vec![])]))
        .run("donors add x.zip")
        .exits(0);
    for command in ["donors find AUO7001", "donors list --unreadable", "donors find AUO7001 --json"]
    {
        let shown = desk.command(command).env("CLICOLOR_FORCE", "1").output().unwrap().stdout;
        let shown = String::from_utf8(shown).unwrap();
        assert!(
            shown.contains("J")
                && !["\x1b[2J", "\x1b[1J", "\x1b[31m"].iter().any(|it| shown.contains(it)),
            "{shown}"
        );
    }
}

#[test]
fn a_donor_is_a_source_everywhere_without_its_file() {
    let (desk, image) = (Desk::new(), unit(&panel(1, "AAA111A"), 700, 1));
    let donor = desk.stock(&[("a", image.clone())]).donor("AAA111A");
    fs::remove_dir_all(desk.path("dumps")).unwrap();
    for name in [&donor, &donor.to_uppercase(), &donor[..14]] {
        desk.run(&format!("build {name} --format bin"))
            .gives(&image)
            .says(&["serial of the unit that it came from, 700"]);
    }
    for command in [
        "show DONOR",
        "check DONOR",
        "import DONOR",
        "flash DONOR --bus sim:chip",
        "verify DONOR --bus sim:chip",
        "diff sim:chip DONOR",
        "build b156hat01-0 --identity-from DONOR",
        "donors find DONOR",
    ] {
        desk.run(&command.replace("DONOR", &donor)).exits(0);
    }
    let tells_of_serial = |edit: &str| {
        desk.run(&format!("show {donor} --set {edit}")).stderr.contains("came from, 700")
    };
    assert!(tells_of_serial("product.week=3") && !tells_of_serial("product.serial=3"));
    assert_eq!(desk.donor(&donor[6..]), donor);
    desk.run(&format!("restore {donor} --bus sim:chip"))
        .exits(3)
        .says(&["`edidforge flash` writes it"]);
    desk.run("show donor:000000000000").exits(3).says(&["no such donor"]);
    desk.run("show donor:AAA111A").exits(3).says(&["twelve hex digits"]);
}

#[test]
fn the_line_writes_a_donor_and_its_backups_become_donors() {
    let (desk, old) = (Desk::new(), panel(2, "BBB222B"));
    let donor = desk.stock(&[("a", panel(1, "AAA111A"))]).donor("AAA111A");
    desk.write("job.toml", job("scan", 1, "", "").replace("b141ew01-v4", &donor))
        .write("slot1", chip_of(256, &old));
    assert_eq!(Station::start(&desk, "job.toml").scan("X1").next_unit()["result"], "pass");
    assert_eq!(desk.read("slot1")[..128], panel(1, "AAA111A"));
    assert_eq!(names(&desk.find("BBB222B")), ["ledger:1"]);
}

#[test]
fn a_sound_backup_is_a_donor_while_it_is_kept_and_an_edit_is_marked() {
    let (desk, original) = (Desk::new(), panel(1, "AAA111A"));
    desk.write("chip", chip_of(256, &original));
    let first =
        desk.run("flash sim:chip --set display.gamma=2.4 --bus sim:chip --json").exits(0).json();
    desk.run("flash b141ew03-vb --bus sim:chip").exits(0);
    desk.write("chip", chip_of(256, &edited(&original, 40, &[9])))
        .run("flash b141ew03-vb --bus sim:chip")
        .exits(0);
    let marks =
        |rows: Vec<Value>| rows.iter().map(|row| row["written_here"].clone()).collect::<Value>();
    assert_eq!(marks(desk.find("AAA111A --units")), json!([false, true]));
    desk.run(&format!("build {} --format bin", desk.donor("AAA111A"))).gives(&original);
    fs::remove_file(first["backup"].as_str().unwrap()).unwrap();
    assert_eq!(marks(desk.find("AAA111A --units")), json!([true]));
}

#[test]
fn a_donor_that_would_leave_the_panel_dark_is_pointed_out() {
    let desk = Desk::new();
    let (same, other) = (desk.donor("B141EW01"), desk.donor("B156HAT"));
    desk.write("chip", chip_of(256, &datasheet("b141ew03-vb")));
    let flash =
        |donor: &str, how: &str| desk.run(&format!("flash {donor} --bus sim:chip {how}")).exits(0);
    assert!(!flash(&same, "--dry-run").stderr.contains("differ"));
    for how in ["--dry-run", "--yes"] {
        flash(&other, how)
            .says(&["resolution: the chip has 1280x800, and the donor 1920x1080", "interface"]);
    }
}

#[test]
fn an_index_that_is_damaged_or_too_new_stops_only_the_donors() {
    let desk = Desk::new();
    let donor = desk.stock(&[("a", two_blocks())]).donor("--like dumps/a");
    let (file, text) = ("state/edidforge/donors.sqlite", &two_blocks()[..140]);
    let good = desk.read(file);
    let at = good.windows(text.len()).position(|bytes| bytes == text).unwrap();
    desk.write(file, edited(&good, at + 40, &[9]))
        .run(&format!("show {donor}"))
        .exits(4)
        .says(&["it is damaged"]);
    desk.write(file, edited(&good, 63, &[2]))
        .run("donors list")
        .exits(4)
        .says(&["needs a newer edidforge"]);
    desk.write(file, [7; 4096]).run("donors find GM521").exits(4).says(&["move it away"]);
    desk.write("x", edited(&two_blocks(), 40, &[9])).run("check x").exits(1);
    desk.run("flash b141ew03-vb --bus sim:chip").exits(0);
}

#[test]
fn looking_makes_no_state_folder() {
    let desk = Desk::new();
    desk.run("donors find GM521").exits(0);
    desk.write("x", edited(&datasheet("b141ew03-vb"), 40, &[9])).run("check x").exits(1);
    assert!(!desk.path("state").exists());
}

#[test]
fn what_is_out_of_reach_keeps_its_donors_and_the_state_folder_is_no_source_of_them() {
    let desk = Desk::new();
    desk.stock(&[("a", panel(1, "AAA111A"))]);
    fs::remove_file(desk.path("dumps/a")).unwrap();
    assert_eq!(add(&desk, "dumps"), [1, 0, 0, 1, 0]);
    assert_eq!(desk.find("AAA111A").len(), 1);
    for week in [3, 4] {
        desk.run(&format!("flash b141ew03-vb --set product.week={week} --bus sim:chip")).exits(0);
    }
    assert_eq!(add(&desk, "state"), [0; 5]);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_can_be_removed_and_a_pipe_is_not_read() {
    let desk = Desk::new();
    desk.stock(&[("a", panel(1, "AAA111A"))]);
    fs::create_dir(desk.path("top")).unwrap();
    for (link, target) in [("top/share", "../dumps"), ("top/loop", "."), ("top/zero", "/dev/zero")]
    {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    assert_eq!(add(&desk, "top"), [3, 0, 0, 2, 0]);
    desk.run("donors remove top/share").exits(0);
    assert_eq!(names(&desk.find("AAA111A")), ["a"]);
    assert!(desk.find("AAA111A")[0]["origins"][0].as_str().unwrap().ends_with("dumps/a"));
}

#[test]
fn an_index_that_cannot_be_changed_can_be_searched() {
    let (desk, file) = (Desk::new(), "state/edidforge/donors.sqlite");
    desk.stock(&[("a", panel(1, "AAA111A"))]).write("chip", chip_of(256, &panel(2, "BBB222B")));
    desk.run("flash b141ew03-vb --bus sim:chip").exits(0);
    // Permissions do not bind root, but SQLite only reads a file of a later format.
    desk.write(file, edited(&desk.read(file), 18, &[3]));
    assert_eq!(names(&desk.find("AAA111A")), ["a"]);
    desk.run("donors add dumps").exits(4).says(&["readonly"]);
}

//! A line's stamps, on panels that hold their identity twice.

use serde_json::json;

use crate::facts::{PRODUCT, panel, set};
use crate::support::Desk;
use crate::support::panels::{case, fields};
use crate::support::station::{COUNTER, Station, job, verdict};

fn line_job(desk: &Desk, top: &str, tables: &str) {
    let tables = format!("{COUNTER}{tables}");
    desk.write("job.toml", job("scan", 1, top, &tables).replace("b141ew01-v4", "x"));
}

#[test]
fn a_line_stamps_both_places_and_knows_its_unit_again() {
    let desk = panel(&[]);
    desk.write(
        "job.toml",
        job("scan", 1, "stamp_date = true", COUNTER).replace("b141ew01-v4", "x"),
    );
    assert_eq!(Station::start(&desk, "job.toml").scan("A").next_unit()["serial"], 1000);
    let (keys, chip) = (fields(&desk, "slot1"), desk.read("slot1"));
    for name in ["serial", "week", "year"] {
        assert_eq!(keys[&format!("{PRODUCT}.{name}")], keys[&format!("product.{name}")]);
    }
    desk.write(
        "job.toml",
        String::from_utf8(desk.read("job.toml")).unwrap().replace("1000", "1500"),
    );
    let unit = Station::start(&desk, "job.toml --state-dir other").scan("A").next_unit();
    assert_eq!((verdict(&unit), desk.read("slot1")), (json!(["pass", 1000, null]), chip));
}

#[test]
fn the_counter_and_the_date_leave_what_a_job_names() {
    let desk = panel(&[]);
    let stamp =
        format!("[[barcode]]\npattern = 'L(?<sn>.+)'\n[stamp]\n'{PRODUCT}.serial' = '{{sn}}'");
    line_job(&desk, &format!("stamp_date = true\nset = '{PRODUCT}.year=2020'"), &stamp);
    for state in ["one", "other"] {
        let unit = Station::start(&desk, &format!("job.toml --state-dir {state}"))
            .scan("L777")
            .next_unit();
        assert_eq!(verdict(&unit), json!(["pass", 1000, null]));
        let keys = fields(&desk, "slot1");
        assert_eq!(["serial", "year"].map(|name| &keys[&format!("{PRODUCT}.{name}")]), [777, 2020]);
    }
}

#[test]
fn a_chip_with_another_units_serial_in_displayid_is_not_finished() {
    let desk = panel(&[]);
    line_job(&desk, "", "");
    set(&desk, &["product.serial=1500", "extension.1.block.1.serial=1400"]);
    let unit =
        Station::start(desk.write("slot1", desk.read("out.bin")), "job.toml").scan("A").next_unit();
    assert_eq!(
        [&unit["serial"], &fields(&desk, "slot1")[&format!("{PRODUCT}.serial")]],
        [1000, 1000]
    );
}

#[test]
fn a_job_is_told_what_its_stamps_cost() {
    let desk = panel(&[]);
    line_job(&desk, "", "[stamp]\n'descriptor.1.serial' = 'S{serial}'");
    desk.run("line job.toml --dry-run").exits(0).says(&["place of a range-limits descriptor"]);
    desk.write("x", case("add-mode-empty-slot"));
    line_job(&desk, "", "[stamp]\n'descriptor.3.serial' = 'S{serial}'");
    desk.run("line job.toml --dry-run").exits(0).says(&["place of a text descriptor"]);
    desk.run("build b121ew04-v2 -o x --format bin").exits(0);
    line_job(&desk, "add_mode = 50", "[stamp]\n'descriptor.1.serial' = 'S{serial}'");
    let small = String::from_utf8(desk.read("job.toml"))
        .unwrap()
        .replace("slot1\"", "slot1\"\nchip = '24c01'");
    desk.write("job.toml", small)
        .run("line job.toml --dry-run")
        .exits(3)
        .says(&["with its stamps", "256"]);
}

#[test]
fn a_stamped_descriptor_is_found_beside_another_of_its_kind() {
    let desk = panel(&["timing.2.refresh_hz=60"]);
    line_job(&desk, "unset = 'timing.2'", "[stamp]\n'descriptor.3.name' = 'S{serial}'");
    assert_eq!(Station::start(&desk, "job.toml").scan("A").next_unit()["serial"], 1000);
    desk.write(
        "job.toml",
        String::from_utf8(desk.read("job.toml")).unwrap().replace("1000", "1500"),
    );
    assert_eq!(
        Station::start(&desk, "job.toml --state-dir other").scan("A").next_unit()["serial"],
        1000
    );
}

#[test]
fn a_stamp_of_displayids_serial_gives_no_number_that_the_ledger_lacks() {
    let desk = panel(&[]);
    let stamp =
        format!("[[barcode]]\npattern = 'L(?<sn>.+)'\n[stamp]\n'{PRODUCT}.serial' = '{{sn}}'");
    desk.write("job.toml", job("scan", 1, "", &stamp).replace("b141ew01-v4", "x"));
    for state in ["one", "other"] {
        let unit = Station::start(&desk, &format!("job.toml --state-dir {state}"))
            .scan("L1000")
            .next_unit();
        assert_eq!(verdict(&unit), json!(["pass", null, null]));
        let keys = fields(&desk, "slot1");
        assert_eq!([&keys["product.serial"], &keys[&format!("{PRODUCT}.serial")]], [0, 1000]);
    }
}

#[test]
fn a_unit_whose_stamps_did_not_follow_is_finished() {
    let desk = panel(&[]);
    line_job(
        &desk,
        "",
        "[[barcode]]\npattern = 'L(?<week>.+)'\n[stamp]\n'product.week' = '{week}'",
    );
    let base_only = [
        "product.serial=1500",
        "product.week=9",
        "extension.1.block.1.serial=0",
        "extension.1.block.1.week=1",
    ];
    set(&desk, &base_only);
    let mut station = Station::start(desk.write("slot1", desk.read("out.bin")), "job.toml");
    assert_eq!(verdict(&station.scan("L8").next_unit())[2], "wrong-panel");
    assert_eq!(verdict(&station.scan("L9").next_unit()), json!(["pass", 1500, null]));
    assert_eq!(desk.read("slot1"), desk.read("out.bin"));
}

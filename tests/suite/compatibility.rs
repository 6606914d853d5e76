//! What users stored with format version 1 opens in every later release.
//! The files in `fixtures/v1` are never regenerated.

use std::fs;

use serde_json::json;

use crate::support::station::Station;
use crate::support::{BLANK, Desk, datasheet, edited, project};

fn stored() -> Desk {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("state/edidforge")).unwrap();
    for (name, folder) in [
        ("panel.toml", ""),
        ("job.toml", ""),
        ("chip.backup", ""),
        ("ledger.sqlite", "state/edidforge/"),
    ] {
        desk.write(
            &format!("{folder}{name}"),
            fs::read(project(&format!("tests/fixtures/v1/{name}"))).unwrap(),
        );
    }
    desk
}

#[test]
fn a_backup_restores_and_a_damaged_one_does_not() {
    let desk = stored();
    desk.run("restore chip.backup --bus sim:chip").exits(0);
    assert_eq!(desk.read("chip"), edited(&BLANK, 0, &datasheet("b156hat01-0")));
    desk.run("build chip.backup --format bin").gives(&datasheet("b156hat01-0"));
    desk.write(
        "chip.backup",
        String::from_utf8(desk.read("chip.backup")).unwrap().replace("06 af ed", "06 af ee"),
    );
    desk.run("restore chip.backup --bus sim:chip").exits(3).says(&["damaged"]);
}

#[test]
fn a_ledger_exports_whole_and_its_job_counts_on() {
    let desk = stored();
    let expected = fs::read_to_string(project("tests/fixtures/v1/ledger.jsonl")).unwrap();
    let records = desk.log("");
    assert_eq!(records.len(), expected.lines().count());
    for (record, line) in records.iter().zip(expected.lines()) {
        for (field, value) in
            serde_json::from_str::<serde_json::Value>(line).unwrap().as_object().unwrap()
        {
            assert_eq!(&record[field], value, "{field}");
        }
    }
    let summary = &desk.run("log --summary --json").json()["summary"];
    assert_eq!([&summary["attempts"], &summary["units"]], [4, 3]);
    let mut station = Station::start(&desk, "job.toml");
    assert_eq!(station.scan("U1").next_unit()["cause"], "label-used");
    let unit = station.scan("U2").next_unit();
    assert_eq!([&unit["result"], &unit["serial"]], [&json!("pass"), &json!(1001)]);
}

#[test]
fn a_version_2_ledger_exports_whole() {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("state/edidforge")).unwrap();
    desk.write(
        "state/edidforge/ledger.sqlite",
        fs::read(project("tests/fixtures/v2/ledger.sqlite")).unwrap(),
    );
    let expected = fs::read_to_string(project("tests/fixtures/v2/ledger.jsonl")).unwrap();
    let records = desk.log("");
    assert_eq!(records.len(), expected.lines().count());
    for (record, line) in records.iter().zip(expected.lines()) {
        let stored: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
        stored.iter().for_each(|(field, value)| assert_eq!(&record[field], value, "{field}"));
    }
}

//! `log`, over a ledger with one pass, one failure and one awkward label.

use serde_json::json;

use crate::support::station::Station;
use crate::support::{BLANK, Desk, datasheet, hex};

const AWKWARD: &str = "=1+1,\"');--\x1b[2J";

fn shift() -> Desk {
    let desk = Desk::new();
    desk.run("flash b141ew03-vb --bus sim:a").exits(0);
    desk.write("b.faults", "wp = 'nack'")
        .run("flash b141ew03-vb --set product.serial=7 --bus sim:b")
        .exits(6);
    desk.write(
        "job.toml",
        "schema = 1\nstation = 's'\npanel = 'b170pw03-v9'\nstart = 'scan'\n[[slot]]\nbus = 'sim:c'",
    );
    Station::start(&desk, "job.toml").scan(AWKWARD).next_unit();
    desk
}

#[test]
fn a_record_has_the_bytes_before_and_after() {
    let records = shift().log("");
    let bytes = |record: usize| {
        json!([records[record]["before"], records[record]["after"], records[record]["operator"]])
    };
    assert_eq!(bytes(0), json!([hex(&BLANK, ""), hex(&datasheet("b141ew03-vb"), ""), "tester"]));
    assert_eq!(bytes(1), json!([hex(&BLANK, ""), hex(&BLANK, ""), "tester"]));
}

#[test]
fn units_are_found_by_serial_barcode_date_and_verdict() {
    let desk = shift();
    let ids = |filter: &str| {
        desk.log(filter).iter().map(|record| record["id"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let day = desk.log("")[0]["time"].as_str().unwrap()[..10].to_owned();
    assert_eq!(
        [
            ids("--serial 7"),
            ids("--verdict FAIL"),
            ids(&format!("--barcode {AWKWARD}")),
            ids("--last 1")
        ],
        [[2], [2], [3], [3]]
    );
    assert_eq!((ids(&format!("--date {day}"))[0], ids(&format!("--until {day}"))[0]), (1, 1));
    assert!(ids("--until 2020-01-01T06:00").is_empty() && ids("--since 2999-01-01").is_empty());
    desk.run("log --date 01/02/2026").exits(2).says(&["year first"]);
}

#[test]
fn the_summary_gives_the_yield_and_the_causes() {
    let desk = shift();
    let summary = &desk.run("log --json").exits(0).json()["summary"];
    assert_eq!(
        [&summary["yield_percent"], &summary["causes"]],
        [&json!(66.6), &json!({ "write-protect-nack": 1 })]
    );
    desk.run("log --summary").exits(0).says(&["3 attempts: 2 pass, 1 fail", "Cycle time: median"]);
}

#[test]
fn csv_has_the_json_field_names_and_a_formula_stays_text() {
    let desk = shift();
    let export = desk.run("log --format csv").exits(0).stdout;
    let mut csv = csv::Reader::from_reader(&export[..]);
    assert!(csv.headers().unwrap().iter().eq(desk.log("")[0].as_object().unwrap().keys()));
    assert_eq!(&csv.records().last().unwrap().unwrap()[4], "'=1+1,\"');--\\u{1b}[2J");
    assert!(!desk.run("log").exits(0).text().contains('\x1b'));
}

#[test]
fn a_ledger_from_a_newer_release_is_left_alone() {
    let desk = shift();
    rusqlite::Connection::open(desk.path("state/edidforge/ledger.sqlite"))
        .unwrap()
        .execute_batch("PRAGMA user_version = 99")
        .unwrap();
    desk.run("flash b156hat01-0 --bus sim:a").exits(4).says(&["newer edidforge"]);
    assert_eq!(desk.read("a")[..128], datasheet("b141ew03-vb"));
}

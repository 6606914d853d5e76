//! Hooks, work orders and quantities.

use serde_json::{Value, json};

use crate::support::station::{COUNTER, Station, desk_with, swap, verdict};
use crate::support::{BLANK, eventually};

#[test]
fn hooks_get_the_unit_and_before_has_its_say() {
    let hooks = "[hooks]\nbefore = ['/bin/sh', 'mes.sh', '$(touch run)']\nafter = ['/bin/sh', '-c', 'cat >>told']\ntimeout_ms = 1500";
    let desk = desk_with("scan", 1, &format!("{COUNTER}{hooks}"));
    desk.write(
        "mes.sh",
        "read -r unit; echo \"$unit\" >asked\n\
         case $unit in *HOLD*) echo 'lot on hold'; exit 1;; *SLOW*) /bin/sleep 30;; *GONE*) no-such-command;; esac",
    );
    let mut station = Station::start(&desk, "job.toml --order WO-7");
    for (label, result, cause, phrase) in [
        ("HOLD", "fail", "hook-refused", "lot on hold"),
        ("SLOW", "error", "hook-failed", "no answer in 1500 ms"),
        ("GONE", "error", "hook-failed", "not found"),
    ] {
        let unit = station.scan(label).next_unit();
        assert_eq!(
            (verdict(&unit), desk.read("slot1")),
            (json!([result, null, cause]), BLANK.to_vec())
        );
        assert!(unit["detail"].as_str().unwrap().contains(phrase), "{unit}");
        swap(&desk, "slot1", &BLANK);
    }
    assert_eq!(verdict(&station.scan("$(touch run)").next_unit()), json!(["pass", 1000, null]));
    station.end(Some("TERM"));
    let asked: Value = serde_json::from_slice(&desk.read("asked")).unwrap();
    assert_eq!([&asked["barcode"], &asked["order"]], ["$(touch run)", "WO-7"]);
    let told = String::from_utf8(desk.read("told")).unwrap();
    let told: Vec<Value> = told.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(told, desk.log("--order WO-7"));
    assert!(told.len() == 4 && !desk.path("run").exists());
}

#[test]
fn a_hook_that_is_not_there_is_the_stations_fault() {
    let desk = desk_with("insert", 1, "[hooks]\nbefore = ['./gone']\nafter = ['/bin/false']");
    desk.run("line job.toml --dry-run").exits(0).says(&["gone, is not there"]);
    let station = Station::start(&desk, "job.toml");
    assert_eq!(verdict(&station.next_unit()), json!(["error", null, "hook-failed"]));
    station.await_notice("Record 1 was not reported");
}

#[test]
fn a_quantity_is_made_exactly_however_many_slots_are_full() {
    let desk = desk_with("insert", 5, COUNTER);
    let (code, units) =
        Station::start(desk.write("slot1.faults", "wp = 'nack'"), "job.toml --quantity 3")
            .end(None);
    assert_eq!(units.iter().filter(|unit| unit.contains("\"pass\"")).count(), 3);
    assert_eq!(code, Some(i32::from(units.len() > 3)));
    assert_eq!((1..=5).filter(|slot| desk.read(&format!("slot{slot}")) == BLANK).count(), 2);
}

#[test]
fn replugging_a_good_panel_makes_no_further_unit() {
    let desk = desk_with("insert", 1, COUNTER);
    let station = Station::start(&desk, "job.toml --quantity 2 --operator ana --order A");
    station.next_unit();
    swap(&desk, "slot1", &desk.read("slot1"));
    station.next_unit();
    swap(&desk, "slot1", &BLANK);
    assert_eq!(station.end(None).0, Some(0));
    let summary = &desk.run("log --summary --json --slot 1 --operator ana").json()["summary"];
    assert_eq!(
        [&summary["pass"], &summary["units"], &summary["by_order"]["A"]["units"]],
        [3, 2, 2]
    );
    assert!(desk.log("--slot 2").is_empty() && desk.log("--operator bo").is_empty());
}

#[test]
fn a_clock_behind_the_newest_record_is_pointed_out() {
    let desk = desk_with("scan", 1, "");
    Station::start(&desk, "job.toml").scan("CN-0XU295-7").next_unit();
    assert_eq!((desk.log("--label xu295").len(), desk.log("--label %").len()), (1, 0));
    let ledger = rusqlite::Connection::open(desk.path("state/edidforge/ledger.sqlite")).unwrap();
    eventually("the change", || {
        ledger.execute("UPDATE attempt SET time_ms = time_ms + 3600000", []).is_ok()
    });
    for command in ["line job.toml --dry-run", "line job.toml --plain", "log"] {
        desk.run(command).exits(0).says(&["is behind the ledger's newest record"]);
    }
}

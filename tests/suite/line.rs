//! The production line, on simulated slots.

use std::fs;

use serde_json::{Value, json};

use crate::support::station::{COUNTER, Station, chip_with_serial, desk_with, job, swap, verdict};
use crate::support::{BLANK, Desk, datasheet, edited, eventually, sealed};

/// Puts a blank panel in slot 1 so quickly that no poll finds the slot empty.
fn swap_unseen(desk: &Desk) {
    let mut chip = fs::File::options().write(true).open(desk.path("slot1")).unwrap();
    std::io::Write::write_all(&mut chip, &BLANK).unwrap();
}

#[test]
fn a_plain_job_writes_the_datasheets_bytes_and_sigterm_ends_it_cleanly() {
    let desk = desk_with("insert", 1, "");
    let station = Station::start(&desk, "job.toml --operator ana");
    let unit = station.next_unit();
    assert_eq!(
        (verdict(&unit), &unit["crc32"], &unit["operator"]),
        (json!(["pass", null, null]), &json!("d0f02057"), &json!("ana"))
    );
    assert_eq!(desk.log(""), [unit], "the record is there when the verdict is");
    assert_eq!(station.end(Some("TERM")), (Some(0), vec![]));
    assert_eq!(desk.read("slot1"), chip_with_serial("0a", 0));
}

#[test]
fn one_panel_never_takes_two_serials() {
    let desk = desk_with("insert", 1, COUNTER);
    let station = Station::start(&desk, "job.toml");
    assert_eq!(station.next_unit()["serial"], 1000);
    swap(&desk, "slot1", &desk.read("slot1"));
    let again = station.next_unit();
    assert_eq!((&again["serial"], &again["rework"]), (&json!(1000), &json!(true)));
    swap(&desk, "slot1", &BLANK);
    assert_eq!(station.next_unit()["serial"], 1001);
    assert_eq!(desk.read("slot1"), chip_with_serial("0a", 1001));
}

#[test]
fn a_panel_swapped_between_two_polls_does_not_inherit_the_pass() {
    let desk = desk_with("insert", 1, COUNTER);
    let station = Station::start(&desk, "job.toml");
    station.next_unit();
    swap_unseen(&desk);
    assert_eq!(verdict(&station.next_unit()), json!(["pass", 1001, null]));
}

#[test]
fn slots_keep_every_guard_and_fail_on_their_own() {
    let desk = desk_with("insert", 4, COUNTER);
    let spd = edited(&[0; 256], 0, &[0x92, 0x11, 0x0B, 0x03]);
    desk.write("slot1", &spd)
        .write("slot2.faults", "wp = 'ignore'")
        .write("slot3.faults", "cut_after = 2");
    let station = Station::start(&desk, "job.toml");
    let mut units: Vec<Value> = (0..4).map(|_| station.next_unit()).collect();
    units.sort_by_key(|unit| unit["slot"].as_u64());
    assert_eq!(
        units.iter().map(|unit| &unit["cause"]).collect::<Vec<_>>(),
        [
            &json!("memory-module"),
            &json!("write-protect-silent"),
            &json!("lost-contact"),
            &json!(null)
        ]
    );
    assert_eq!((&units[0]["serial"], desk.read("slot1")), (&json!(null), spd));
    assert_eq!(station.end(Some("TERM")).0, Some(1));
}

#[test]
fn the_shipped_job_picks_the_variant_from_the_control_code() {
    let desk = Desk::new();
    desk.write(
        "job.toml",
        include_str!("../../docs/examples/job.toml").replace("fixture slot 1", "sim:slot1"),
    );
    for (label, variant) in
        [("0AXXG", "0a"), ("B141EW01 V4 2AXXG 0042", "2a"), ("CN-0XU295-4AXXG-7", "4a")]
    {
        let mut station = Station::start(desk.write("slot1", BLANK), "job.toml");
        assert_eq!(
            verdict(&station.scan("3AXXG").next_unit()),
            json!(["fail", null, "wrong-label"])
        );
        assert_eq!(desk.read("slot1"), BLANK);
        assert_eq!(station.scan(label).next_unit()["barcode"], label);
        assert_eq!(desk.read("slot1"), chip_with_serial(variant, 0));
    }
}

#[test]
fn a_label_seen_before_keeps_its_serial_and_no_panel_takes_a_second_label() {
    let desk = desk_with("scan", 1, COUNTER);
    let mut station = Station::start(&desk, "job.toml");
    assert_eq!(station.scan("A").next_unit()["serial"], 1000);
    swap(&desk, "slot1", &desk.read("slot1"));
    assert_eq!(verdict(&station.scan("B").next_unit()), json!(["fail", null, "wrong-panel"]));
    for (label, serial, rework) in [("B", 1001, false), ("A", 1000, true)] {
        swap(&desk, "slot1", &BLANK);
        if rework {
            assert_eq!(
                verdict(&station.scan(label).next_unit()),
                json!(["fail", null, "label-used"])
            );
            assert_eq!(desk.read("slot1"), BLANK);
            station.scan("]C0rework");
        }
        let unit = station.scan(label).next_unit();
        assert_eq!(
            (verdict(&unit), &unit["rework"]),
            (json!(["pass", serial, null]), &json!(rework))
        );
    }
}

#[test]
fn a_scan_goes_only_to_the_one_panel_that_it_can_mean() {
    let desk = desk_with("scan", 2, COUNTER);
    let mut station = Station::start(&desk, "job.toml");
    station.scan("A").await_notice("several panels wait");
    station.scan("SLOT 3");
    station.scan("A").await_notice("card again");
    station.scan("SLOT 2");
    assert_eq!(station.scan("A").next_unit()["slot"], 2);
    station.scan("A").await_notice("that is the panel in slot 2");
    assert_eq!(station.scan("B").next_unit()["slot"], 1);
    station.scan("stale").await_notice("insert a panel first");
    swap(&desk, "slot1", &BLANK);
    assert_eq!(station.scan("C").next_unit()["barcode"], "C");
    station.scan(&"x".repeat(5000)).await_notice("longer than 256");
    assert_eq!(station.end(None), (Some(0), vec![]), "the end of the scans ends the station");
}

#[test]
fn a_label_can_give_the_panel_and_the_serial_but_not_anothers_serial() {
    let rule = "[[barcode]]\npattern = '(?<panel>[A-Z]+)-(?<serial>\\d+).*'\npanels = { OLD = \"b141ew01-v4#4A\", NEW = \"b156hat01-0\" }";
    let desk = Desk::new();
    let mut station = Station::start(desk.write("job.toml", job("scan", 1, "", rule)), "job.toml");
    for wrong in ["ODD-7", "OLD-0", "OLD-99999999999"] {
        assert_eq!(station.scan(wrong).next_unit()["cause"], "wrong-label");
    }
    assert_eq!(verdict(&station.scan("OLD-007").next_unit()), json!(["pass", 7, null]));
    assert_eq!(desk.read("slot1"), chip_with_serial("4a", 7));
    swap(&desk, "slot1", &BLANK);
    assert_eq!(verdict(&station.scan("NEW-7").next_unit()), json!(["fail", null, "serial-taken"]));
    desk.run("flash b141ew03-vb --set product.serial=8 --bus sim:other").exits(0);
    swap(&desk, "slot1", &BLANK);
    assert_eq!(station.scan("NEW-8").next_unit()["cause"], "serial-taken");
}

#[test]
fn the_date_is_stamped_from_the_clock() {
    let desk = Desk::new();
    let unit = Station::start(
        desk.write("job.toml", job("insert", 1, "variant = '2A'\nstamp_date = true", "")),
        "job.toml",
    )
    .next_unit();
    let time: jiff::Timestamp = unit["time"].as_str().unwrap().parse().unwrap();
    let week = time.to_zoned_datetime(jiff::tz::TimeZone::UTC).date().iso_week_date();
    assert_eq!(
        desk.read("slot1")[..128],
        sealed(edited(
            &datasheet("b141ew01-v4-2a"),
            16,
            &[week.week() as u8, (week.year() - 1990) as u8]
        ))
    );
}

#[test]
fn a_used_up_range_stops_the_station_and_skips_what_was_flashed_by_hand() {
    let desk = desk_with("insert", 1, "[serial]\nfirst = 4294967294\nlast = 4294967295");
    desk.run("flash b141ew03-vb --set product.serial=4294967294 --bus sim:other").exits(0);
    let station = Station::start(&desk, "job.toml");
    assert_eq!(station.next_unit()["serial"], u32::MAX);
    swap(&desk, "slot1", &BLANK);
    assert_eq!(verdict(&station.next_unit()), json!(["error", null, "serials-used-up"]));
    assert_eq!((station.end(None).0, desk.read("slot1")), (Some(4), BLANK.to_vec()));
    desk.run("line job.toml --plain").exits(4).says(&["used up"]);
}

#[test]
fn after_a_kill_the_unit_is_interrupted_and_its_serial_is_spent() {
    let desk = desk_with("insert", 1, COUNTER);
    let station = Station::start(desk.write("slot1.faults", "twr_us = 150000"), "job.toml");
    eventually("the first write", || desk.read("slot1") != BLANK);
    station.end(Some("KILL"));
    assert_eq!(verdict(&desk.log("")[0]), json!(["interrupted", 1000, null]));
    desk.run("restore --bus sim:slot1").exits(0).says(&["ledger:1", "ORIGINAL"]);
    assert_eq!(
        Station::start(desk.write("slot1.faults", ""), "job.toml").next_unit()["serial"],
        1001
    );
}

#[test]
fn two_stations_share_one_counter() {
    let desk = desk_with("insert", 4, COUNTER);
    desk.write(
        "other.toml",
        String::from_utf8(desk.read("job.toml")).unwrap().replace("sim:slot", "sim:other"),
    );
    let run = |file: &'static str| {
        let station = Station::start(&desk, file);
        (0..4).map(|_| station.next_unit()["serial"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let mut serials = std::thread::scope(|scope| {
        ["job.toml", "other.toml"]
            .map(|file| scope.spawn(move || run(file)))
            .map(|t| t.join().unwrap())
            .concat()
    });
    serials.sort_unstable();
    assert_eq!(serials, Vec::from_iter(1000..1008));
}

#[test]
fn the_whole_job_is_checked_before_the_first_unit() {
    let good = job("scan", 1, "variant = \"0A\"", "");
    let cases = [
        (good.replace("variant = \"0A\"", ""), 3, "0A, 2A, 4A"),
        (good.replace("variant", "crc32 = \"37cb1871\"\nvariant"), 3, "pins the CRC-32 37cb1871"),
        (good.replace("station", "statoin"), 3, "did you mean `station`"),
        (good.replace("b141ew01-v4", "gone.toml"), 3, "no such file"),
        (good.replace("b141ew01-v4", "torn.bin").replace("variant = \"0A\"", ""), 3, "invalid"),
        (format!("{good}[serial]\nfirst = 9\nlast = 8"), 3, "serial.last"),
        (format!("{good}[serial]\nfirst = 0\nlast = 8"), 3, "0 means none"),
        (format!("{good}[[barcode]]\npattern = 'a)(b'"), 3, "bad pattern"),
        (format!("{good}[[barcode]]\npattern = '(?<seriel>.*)'"), 3, "unknown capture"),
        (format!("{good}[[barcode]]\npattern = '.*'\nvariant = '9Z'"), 3, "no variant \"9Z\""),
        (
            format!("{good}[[barcode]]\npattern = '.*'").replace("\"scan\"", "\"insert\""),
            3,
            "need a scan",
        ),
        (format!("{good}[[slot]]\nbus = 'sim:./slot1'"), 3, "two slots"),
        (format!("{good}[[slot]]\nbus = 'no such adapter'"), 4, "no I2C bus"),
        (
            format!("{good}[[slot]]\nbus = 'sim:job.toml'").replace("\"scan\"", "\"insert\""),
            4,
            "cannot be a simulated chip",
        ),
    ];
    for (text, exit, phrase) in cases {
        let desk = Desk::new();
        desk.write("slot1", BLANK)
            .write("torn.bin", edited(&datasheet("b141ew03-vb"), 9, &[0]))
            .write("job.toml", text);
        desk.run("line job.toml --plain").exits(exit).says(&[phrase]);
        assert_eq!(desk.read("slot1"), BLANK);
    }
}

#[test]
fn a_scan_right_after_an_unseen_swap_goes_to_the_new_panel() {
    let desk = desk_with("scan", 1, COUNTER);
    let mut station = Station::start(&desk, "job.toml");
    station.scan("A").next_unit();
    swap_unseen(&desk);
    assert_eq!(verdict(&station.scan("B").next_unit()), json!(["pass", 1001, null]));
}

#[test]
fn without_its_plants_server_a_station_writes_nothing() {
    let desk = Desk::new();
    let plant = format!(
        "{COUNTER}[plant]\nurl = 'postgresql://station@/plant?host={}'\n",
        desk.path("").display()
    );
    for (offline, reason) in [
        ("stop", "STOP: the plant's server is away"),
        ("continue", "STOP: the leased serial numbers"),
    ] {
        desk.write(
            "job.toml",
            job("insert", 1, "variant = '0A'", &format!("{plant}offline = '{offline}'")),
        )
        .write("slot1", BLANK);
        let station = Station::start(&desk, "job.toml");
        station.await_notice(reason);
        std::thread::sleep(std::time::Duration::from_millis(300));
        assert_eq!((station.end(Some("TERM")).1.len(), desk.read("slot1")), (0, BLANK.into()));
    }
}

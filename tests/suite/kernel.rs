//! What only a real kernel can show. These run in the guest: `tests/kernel/run`.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::screen::Terminal;
use crate::support::rig::{Adapter, Backend, Rig, control};
use crate::support::station::Station;
use crate::support::workbench::Workbench;
use crate::support::{BLANK, Desk, Run, datasheet, eventually, hex, project, signal};

fn shell(line: &str) -> Run {
    Run::from(Command::new("sh").args(["-c", line]).output().unwrap()).exits(0)
}

fn get(bus: u32, name: &str) -> String {
    fs::read_to_string(control(bus, name)).unwrap().trim().to_owned()
}

fn set(bus: u32, name: &str, value: u32) {
    fs::write(control(bus, name), value.to_string()).unwrap();
}

#[test]
#[ignore = "needs the guest"]
fn i2cdump_shows_the_datasheets_bytes() {
    let rig = Rig::holding(Backend::Kernel, &[]);
    rig.run(&format!("flash {} --yes", project("panels/b141ew03-vb.toml").display())).exits(0);
    let dump = shell("i2cdump -y 1 0x50 b").text();
    let rows: Vec<&str> = dump.lines().skip(1).take(8).map(|row| &row[4..51]).collect();
    assert_eq!(rows.join(" "), hex(&datasheet("b141ew03-vb"), " "));
}

#[test]
#[ignore = "needs the guest"]
fn the_mainboards_smbus_is_refused_even_for_reading() {
    let (desk, before) = (Desk::new(), shell("i2cdump -y 0 0x50 b").stdout);
    for command in [
        "flash b141ew03-vb --yes --allow-spd --allow-foreign-data --bus 0",
        "read --bus 0",
        "show /dev/i2c-0",
    ] {
        desk.run(command).exits(5).says(&["mainboard's SMBus"]);
    }
    desk.run("read --bus 0 --allow-smbus").exits(0);
    assert_eq!(shell("i2cdump -y 0 0x50 b").stdout, before);
}

#[test]
#[ignore = "needs the guest"]
fn a_bound_driver_is_named_and_the_advice_releases_it() {
    let rig = Rig::holding(Backend::Kernel, &[]);
    shell("echo 24c02 0x50 >/sys/bus/i2c/devices/i2c-1/new_device");
    let refused = rig.run("flash b141ew03-vb --yes");
    shell("echo 1-0050 >/sys/bus/i2c/drivers/at24/unbind");
    let released = rig.run("flash b141ew03-vb --yes");
    shell("echo 0x50 >/sys/bus/i2c/devices/i2c-1/delete_device");
    refused
        .exits(5)
        .says(&["driver at24", "echo 1-0050 | sudo tee /sys/bus/i2c/drivers/at24/unbind"]);
    released.exits(0);
}

#[test]
#[ignore = "needs the guest"]
fn a_missing_device_node_points_to_i2c_dev() {
    fs::rename("/dev/i2c-2", "/dev/hidden").unwrap();
    let run = Desk::new().run("read --bus 2");
    fs::rename("/dev/hidden", "/dev/i2c-2").unwrap();
    run.exits(4).says(&["modprobe i2c-dev"]);
    Desk::new().run("read --bus 99").exits(4).says(&["no I2C bus"]);
}

#[test]
#[ignore = "needs the guest"]
fn any_errno_counts_as_a_missing_acknowledge() {
    for errno in [5, 6, 11, 19, 71, 110, 121] {
        let rig = Rig::holding(Backend::Kernel, &[]);
        set(1, "nack_errno", errno);
        rig.run("flash b141ew03-vb --yes").exits(0);
    }
}

#[test]
#[ignore = "needs the guest"]
fn the_gpio_unlocks_the_chip_only_for_the_write() {
    let rig = Rig::holding(Backend::Kernel, &[]);
    rig.fault("wp", 1).run("flash b141ew03-vb --yes --wp-gpio gpiochip0:1").exits(0);
    assert_eq!((get(1, "wp"), &rig.memory()[..128]), ("1".into(), &datasheet("b141ew03-vb")[..]));
    rig.run("flash b156hat01-0 --yes --wp-gpio gpiochip7:1").exits(4).says(&["write-protect line"]);
    rig.fault("cut_after", 19).run("flash b156hat01-0 --yes --wp-gpio 0:1").exits(7);
    assert_eq!(get(1, "wp"), "1");
}

#[test]
#[ignore = "needs the guest"]
fn a_24lc21s_line_rests_low_and_lvds_1_finds_an_intel_panel() {
    let rig = Rig::holding(Backend::Kernel, &datasheet("b170pw03-v9"));
    // The model is a 24C02, which the level that unlocks a 24LC21 locks.
    rig.run("flash b141ew03-vb --yes --chip 24lc21 --wp-gpio 0:1")
        .exits(6)
        .says(&["write-protected"]);
    set(2, "reset", 1);
    rig.desk.run("flash b141ew03-vb --yes --bus LVDS-1").exits(0).says(&["/dev/i2c-2"]);
}

#[test]
#[ignore = "needs the guest"]
fn buses_touches_no_bus_unless_asked_to_probe() {
    let rig = Rig::holding(Backend::Kernel, &datasheet("b170pw03-v9"));
    let listed = rig.desk.run("buses --json").exits(0).json();
    assert_eq!(
        (&listed["buses"][0]["verdict"], get(1, "transfers")),
        (&"mainboard-smbus".into(), "0".into())
    );
    let probed = rig.desk.run("buses --probe --json").exits(0).json();
    assert!(probed["buses"][0]["panel"].is_null());
    assert_eq!(
        probed["buses"][1]["panel"],
        "AUO 0x3987, 1440x900 at 60.00 Hz or 50.00 Hz (b170pw03-v9)"
    );
}

#[test]
#[ignore = "needs the guest"]
fn a_real_bus_is_written_only_on_a_yes_for_that_very_panel() {
    let rig = Rig::holding(Backend::Kernel, &datasheet("b141ew01-v4-2a"));
    rig.run("flash b141ew01-v4#0A").exits(2).says(&["--yes"]);
    for (answer, swapped, code) in [("\r", false, 5), ("y\r", true, 5), ("y\r", false, 0)] {
        let mut terminal = Terminal::start(&rig.desk, "flash b141ew01-v4#0A --bus 1");
        terminal.await_text(&["dell.brightness", "Write? [y/N]"]);
        if swapped {
            fs::write(control(1, "mem"), datasheet("b141ew01-v4-4a")).unwrap();
        }
        terminal.press(answer);
        assert_eq!((terminal.exit_code(), get(1, "cycles") != "0"), (code, code == 0));
    }
}

fn fixture_job(desk: &Desk, slots: u32) {
    let slot = |n: u32| {
        format!("[[slot]]\nbus = \"fixture slot {n}\"\nwp_gpio = \"gpiochip0:{}\"\n", n + 5)
    };
    let slots: String = (1..=slots).map(slot).collect();
    desk.write("job.toml", format!("schema = 1\nstation = \"a\"\npanel = \"b141ew03-vb\"\nstart = \"insert\"\n{slots}[serial]\nfirst = 1\nlast = 9999"));
    (6..14).for_each(|bus| set(bus, "reset", 0));
}

#[test]
#[ignore = "needs the guest"]
fn eight_slots_get_eight_serials_and_one_fault_stops_no_other() {
    let desk = Desk::new();
    fixture_job(&desk, 8);
    let station = Station::start(&desk, "job.toml");
    set(9, "cut_after", 2);
    (6..14).for_each(|bus| set(bus, "present", 1));
    let mut serials = Vec::new();
    for unit in (0..8).map(|_| station.next_unit()) {
        let (bus, serial) =
            (unit["slot"].as_u64().unwrap() as u32 + 5, unit["serial"].as_u64().unwrap());
        assert_eq!(unit["result"], if bus == 9 { "fail" } else { "pass" });
        assert!(bus == 9 || fs::read(control(bus, "mem")).unwrap()[12] == serial as u8);
        serials.push(serial);
    }
    serials.sort_unstable();
    assert_eq!(serials, [1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
#[ignore = "needs the guest"]
fn a_full_disk_stops_the_station_and_no_pass_goes_unrecorded() {
    let desk = Desk::new();
    fixture_job(&desk, 1);
    let state = desk.path("state").display().to_string();
    shell(&format!("mkdir {state} && mount -t tmpfs -o size=200k full {state}"));
    let station = Station::start(&desk, "job.toml");
    let mut passed = Vec::new();
    let last = loop {
        set(6, "reset", 1);
        match station.next_unit() {
            unit if unit["result"] == "pass" => passed.push(unit["serial"].clone()),
            unit => break unit,
        }
    };
    assert_eq!(
        (&last["result"], &last["cause"], station.end(None).0),
        (&"error".into(), &"ledger".into(), Some(4))
    );
    assert!(last["serial"].is_u64() || fs::read(control(6, "mem")).unwrap() == BLANK);

    shell(&format!("mount -o remount,size=9m {state}"));
    let recorded: Vec<_> =
        desk.log("--result pass").iter().map(|record| record["serial"].clone()).collect();
    assert!(!passed.is_empty() && recorded == passed);
    set(6, "reset", 1);
    let next = Station::start(&desk, "job.toml").next_unit();
    assert_eq!(desk.log(&format!("--serial {}", next["serial"])).len(), 1);
    shell(&format!("umount {state}"));
}

#[test]
#[ignore = "needs the guest"]
fn a_kill_lets_go_of_the_write_protect_line() {
    let rig = Rig::holding(Backend::Kernel, &[]);
    rig.fault("twr_us", 100_000).fault("wp", 1);
    let mut process =
        rig.desk.command("flash b141ew03-vb --bus 1 --yes --wp-gpio 0:1").spawn().unwrap();
    crate::support::eventually("the unlock", || get(1, "wp") == "0");
    signal(&process, "KILL");
    process.wait().unwrap();
    assert_eq!(get(1, "wp"), "1");
}

#[test]
#[ignore = "needs the guest"]
fn a_protected_display_is_sent_to_its_service_menu() {
    let rig = Rig::on(Backend::Kernel, Adapter("i2c", 2), &BLANK);
    let run = rig.fault("wp", 2).run("flash b141ew03-vb --yes");
    run.exits(6).says(&["write-protected", "service menu"]);
}

#[test]
#[ignore = "needs the guest"]
fn the_workbench_flashes_a_bus_that_it_finds_and_guards_the_smbus() {
    let (rig, image) =
        (Rig::holding(Backend::Kernel, &datasheet("b156hat01-0")), datasheet("b141ew03-vb"));
    let bench = Workbench::start(rig.desk.command("workbench --no-browser"));
    let link = |bus: &str, lift: &str| json!({ "bus": bus, "chip": "24c02", "address": 0x50, "lift": lift });
    assert!(bench.link()["bus"].is_null());
    for (call, lift) in [("look", ""), ("read", ""), ("read", "gpu-bus")] {
        assert_eq!(
            bench.call(call, link("/dev/i2c-0", lift))["trouble"]["code"],
            "mainboard-smbus"
        );
    }
    assert_eq!(bench.call("read", link("/dev/i2c-0", "mainboard-smbus"))["state"], "Blank");
    assert!(bench.flash(&link("/dev/i2c-1", ""), &image)["failure"].is_null());
    assert_eq!((&rig.memory()[..128], get(1, "foreign_writes")), (&image[..], "0".into()));
    rig.fault("present", 0);
    eventually("the panel to leave", || {
        bench.call("look", link("/dev/i2c-1", ""))["presence"] == "absent"
    });
}

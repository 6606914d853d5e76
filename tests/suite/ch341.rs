//! Two CH341s, which `tests/kernel/usb` has wired to the chips of the guest's buses 6 and 7.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::rig::{Adapter, Backend, Rig, control};
use crate::support::station::{Station, job};
use crate::support::{BLANK, Desk, datasheet, eventually, project, signal};

fn unplug_the_first() {
    fs::write("/sys/devices/platform/vhci_hcd.0/detach", "0").unwrap();
}

/// One test, since its steps unplug a programmer for good.
#[test]
#[ignore = "needs two CH341s in the guest"]
fn two_programmers_serve_a_bench_and_then_a_line() {
    assert_eq!(std::env::var("BUSES").unwrap(), "usb:1-1 usb:1-2");
    let [first, second] = [6, 7].map(|bus| Rig::on(Backend::Kernel, Adapter("i2c", bus), &BLANK));
    let (desk, image) = (Desk::new(), datasheet("b141ew03-vb"));
    desk.run("read --bus usb:ch341").exits(4).says(&["several", "usb:1-1, usb:1-2"]);
    desk.run("flash b141ew03-vb --bus usb:1-2 --yes").exits(0);
    desk.run("buses --probe").exits(0).says(&["usb:1-1", "blank", "CH341A", "(b141ew03-vb)"]);

    // A killed flash leaves the programmer in any state, and a running one owns it.
    first.fault("twr_us", 150_000);
    let mut slow = desk.command("flash usb:1-2 --bus usb:1-1 --yes").spawn().unwrap();
    eventually("the first write", || first.memory() != BLANK);
    signal(&slow, "STOP");
    desk.run("read --bus usb:1-1").exits(4).says(&["usb:1-1 is in use"]);
    signal(&slow, "KILL");
    slow.wait().unwrap();
    first.heal();
    desk.run("flash usb:1-2 --bus usb:1-1 --yes").exits(0);
    assert_eq!(first.memory()[..128], image);

    first.fault("reset", 0);
    second.fault("reset", 0);
    let slots = job("insert", 2, "variant = \"0A\"", "").replace("sim:slot", "usb:1-");
    let station = Station::start(desk.write("job.toml", slots), "job.toml");
    fs::write(control(6, "reset"), "1").unwrap();
    first.fault("twr_us", 150_000);
    eventually("the first write", || first.memory() != BLANK);
    unplug_the_first();
    assert_eq!(station.next_unit()["cause"], "adapter");
    fs::write(control(7, "reset"), "1").unwrap();
    let other = station.next_unit();
    assert_eq!((&other["slot"], &other["result"]), (&2.into(), &"pass".into()));

    first.heal();
    let mut replugged = Command::new(project("tests/kernel/usb"))
        .args(["ch341:6", "--", "cat"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let again = station.next_unit();
    assert_eq!((&again["slot"], &again["result"]), (&1.into(), &"pass".into()));
    assert_eq!(
        [&first, &second].map(|rig| rig.memory()[..128] == datasheet("b141ew01-v4-0a")),
        [true; 2]
    );
    drop((station, replugged.stdin.take()));
    assert!(replugged.wait().unwrap().success());
}

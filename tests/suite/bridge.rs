//! Through a USB bridge that `tests/kernel/usb` has wired to the chip of the guest's bus 6.

use crate::support::rig::{Adapter, Backend, Rig};
use crate::support::workbench::Workbench;
use crate::support::{chip_of, datasheet, edited, eventually, three_blocks, two_blocks};

fn holding(memory: &[u8]) -> Rig {
    assert!(std::env::var("BUSES").is_ok(), "run this under tests/kernel/usb");
    Rig::on(Backend::Kernel, Adapter("i2c", 6), memory)
}

#[test]
#[ignore = "needs a bridge in the guest"]
fn a_24c02_and_a_24c32_are_flashed() {
    let old = datasheet("b156hat01-0");
    for (before, image, flags) in [
        (chip_of(256, &[]), two_blocks(), ""),
        (chip_of(4096, &old), three_blocks(), "--chip 24c32"),
    ] {
        let rig = holding(&before);
        rig.flash(&image, flags).exits(0);
        assert_eq!(rig.memory(), edited(&before, 0, &image));
    }
}

#[test]
#[ignore = "needs a bridge in the guest"]
fn each_fault_is_named() {
    let before = chip_of(256, &datasheet("b156hat01-0"));
    for (fault, value, exit, phrase) in [
        ("present", 0, 4, "no panel"),
        ("wp", 1, 6, "write-protected"),
        ("cut_after", 3, 7, "UNKNOWN"),
    ] {
        let rig = holding(&before);
        rig.fault(fault, value).flash(&two_blocks(), "").exits(exit).says(&[phrase]);
        assert_eq!(rig.memory() == before, exit < 7);
    }
}

#[test]
#[ignore = "needs a bridge in the guest"]
fn the_workbench_flashes_and_sees_the_panel_leave() {
    let (rig, buses) =
        (holding(&chip_of(256, &datasheet("b156hat01-0"))), std::env::var("BUSES").unwrap());
    let bench =
        Workbench::start(rig.desk.command(&format!("workbench --no-browser --bus {buses}")));
    let link = bench.link();
    let verdict = bench.flash(&link, &two_blocks());
    assert_eq!((verdict["failure"].is_null(), rig.memory()), (true, two_blocks()), "{verdict}");
    assert_eq!(bench.call("look", link.clone())["era"], verdict["era"]);
    rig.fault("present", 0);
    eventually("the panel to leave", || bench.call("look", link.clone())["era"] != verdict["era"]);
}

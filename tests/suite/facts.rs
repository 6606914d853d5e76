//! What an image holds twice changes together.

use edidforge::edid::Image;
use edidforge::panel::Panel;
use serde_json::{Value, json};

use crate::support::panels::{case, edit, fields};
use crate::support::{Desk, hex};

pub const PRODUCT: &str = "extension.1.block.1";
const ADAPTIVE: &str = "extension.1.block.4.range";

/// A panel with DisplayID's product, parameters and adaptive sync, as `x`; with these keys set.
pub fn panel(sets: &[&str]) -> Desk {
    let desk = Desk::new();
    set(desk.write("x", case("vrr-range-twice")), sets);
    desk.write("x", desk.read("out.bin"));
    desk
}

/// Sets keys of `x`, and returns the keys of the result with what was said.
pub fn set(desk: &Desk, sets: &[&str]) -> (Value, String) {
    let options: Vec<&str> = sets.iter().flat_map(|set| ["--set", set]).collect();
    let said = edit(desk, "x", &options).exits(0).stderr;
    (fields(desk, "out.bin").into(), said)
}

#[test]
fn an_identity_follows_from_either_place_and_is_listed() {
    let desk = panel(&["extension.1.block.1.name=BENCH HD"]);
    let sets = [
        "product.id=TST4321",
        "product.serial=7",
        "product.week=9",
        "product.year=2025",
        "descriptor.2.name=A LONGER NAME",
    ];
    let (keys, said) = set(&desk, &sets);
    for (name, value) in [
        ("code", json!(0x4321)),
        ("serial", json!(7)),
        ("week", json!(9)),
        ("year", json!(2025)),
        ("name", json!("A LONGER NAME")),
    ] {
        assert_eq!(keys[format!("{PRODUCT}.{name}")], value);
        assert!(said.contains(&format!("also changed {PRODUCT}.{name}")), "{said}");
    }
    assert!(!desk.run("check out.bin").exits(0).text().contains("warning"));
    assert_eq!(set(&desk, &["extension.1.block.1.serial=8"]).0["product.serial"], 8);
}

#[test]
fn a_place_that_is_named_stays_as_it_is_named() {
    let (keys, _) = set(&panel(&[]), &["product.code=0x1", "extension.1.block.1.code=0x1234"]);
    assert_eq!([&keys["product.code"], &keys[format!("{PRODUCT}.code")]], [1, 0x1234]);
}

#[test]
fn a_place_that_cannot_follow_is_named() {
    let desk = panel(&[]);
    assert!(
        set(&desk, &["product.year=1999"])
            .1
            .contains("`extension.1.block.1.year` holds the year too")
    );
    assert!(
        set(&desk, &["product.id=LEN1234"])
            .1
            .contains("`extension.1.block.1.oui` holds the maker too")
    );
}

#[test]
fn the_library_follows_as_the_command_does() {
    let desk = panel(&[]);
    set(&desk, &["product.serial=7"]);
    let panel = Panel::from_image(&Image::from_bytes(&desk.read("x")).unwrap());
    assert_eq!(panel.set("product.serial=7").build().unwrap().as_bytes(), desk.read("out.bin"));
}

#[test]
fn a_size_follows_into_every_timing_and_a_boxed_picture_keeps_its_shape() {
    let desk = Desk::new();
    desk.write("x", case("third-block-no-map"));
    set(
        &desk,
        &["extension.1.timing.1.size_mm=[452,340]", "extension.1.timing.2.size_mm=[597,336]"],
    );
    desk.write("x", desk.read("out.bin"));
    let (keys, _) = set(&desk, &["display.size_mm=[300,170]"]);
    let sizes =
        [1, 2, 3].map(|number| keys[format!("extension.1.timing.{number}.size_mm")].clone());
    assert_eq!(json!(sizes), json!([[226, 170], [300, 170], [300, 170]]));

    let (keys, _) = set(&panel(&[]), &["extension.1.block.2.size_mm=[310.4,174.6]"]);
    assert_eq!(
        json!([keys["timing.1.size_mm"], keys["display.size_cm"]]),
        json!([[310, 175], [31, 17]])
    );
}

#[test]
fn setting_what_is_there_changes_nothing() {
    let desk = panel(&["extension.1.block.2.size_mm=[344.2,193.6]"]);
    set(
        &desk,
        &["display.size_mm=[344,194]", "product.id=TST1234", "descriptor.1.vertical_hz=[48,120]"],
    );
    assert_eq!(desk.read("out.bin"), desk.read("x"));
}

#[test]
fn the_variable_range_follows_through_every_block() {
    let desk = panel(&[
        "extension.2={kind='displayid',version='2.0',block=[{kind='range-limits',pixel_clock_mhz=[100,300],vertical_hz=[48,120]},\
         {kind='cta',block=[{kind='amd',version=3,vertical_hz=[48,120]}]}]}",
    ]);
    let (limits, amd) = ("extension.2.block.1", "extension.2.block.2.block.1");
    for leader in ["descriptor.1", &format!("{ADAPTIVE}.1"), limits, amd] {
        let (keys, _) = set(&desk, &[&format!("{leader}.vertical_hz=[60,360]")]);
        for table in ["descriptor.1", &format!("{ADAPTIVE}.1"), limits] {
            assert_eq!(keys[format!("{table}.vertical_hz")], json!([60, 360]), "{leader}: {table}");
        }
        assert_eq!(keys[format!("{limits}.revision")], 1, "{leader}");
        assert_eq!(keys[format!("{amd}.max_refresh_hz")], 360, "{leader}");
    }
    desk.write("x", desk.read("out.bin"));
    for leader in ["descriptor.1", amd] {
        let (keys, _) = set(&desk, &[&format!("{leader}.vertical_hz=[60,144]")]);
        assert_eq!(
            json!([keys[format!("{amd}.vertical_hz")], keys[format!("{amd}.max_refresh_hz")]]),
            json!([[60, 144], 144])
        );
        assert_eq!(keys["descriptor.1.vertical_hz"], json!([60, 144]));
    }
}

#[test]
fn a_slower_modes_range_leads_nothing_and_never_collapses() {
    let desk = panel(&["extension.1.block.4.range.2.vertical_hz=[48,60]"]);
    let (keys, said) = set(&desk, &["descriptor.1.vertical_hz=[60,120]"]);
    assert_eq!(keys[format!("{ADAPTIVE}.2.vertical_hz")], json!([48, 60]));
    assert!(said.contains("no range"), "{said}");
    let (keys, _) = set(&desk, &["extension.1.block.4.range.2.vertical_hz=[50,60]"]);
    assert_eq!(keys[format!("{ADAPTIVE}.1.vertical_hz")], json!([48, 120]));
}

#[test]
fn a_monitors_limits_only_bound_its_variable_range() {
    let desk = Desk::new();
    set(
        desk.write("x", case("vic-map-stale")),
        &["extension.1.block.6={kind='amd',vertical_hz=[48,75]}"],
    );
    desk.write("x", desk.read("out.bin"));
    let ranges = |set_one: &str| {
        let (keys, _) = set(&desk, &[set_one]);
        json!([keys["descriptor.1.vertical_hz"], keys["extension.1.block.6.vertical_hz"]])
    };
    assert_eq!(ranges("descriptor.1.vertical_hz=[23,100]"), json!([[23, 100], [48, 75]]));
    assert_eq!(ranges("descriptor.1.vertical_hz=[24,61]"), json!([[24, 61], [48, 61]]));
    assert_eq!(ranges("extension.1.block.6.vertical_hz=[50,61]"), json!([[24, 75], [50, 61]]));
    assert_eq!(ranges("extension.1.block.6.vertical_hz=[48,100]"), json!([[24, 100], [48, 100]]));
}

#[test]
fn the_420_map_keeps_to_its_vics() {
    let desk = Desk::new();
    desk.write("x", case("vic-map-stale"));
    let map = |vics: &str| {
        set(&desk, &[&format!("extension.1.block.1.vics={vics}")]).0["extension.1.block.5.positions"].clone()
    };
    assert_eq!(map("[1,2,3,4,5,16,17,18,'19 native',96,97]"), json!([10, 11]));
    // A map without bits would mean every VIC.
    assert_eq!(map("[16,1]"), Value::Null);
    assert!(!fields(&desk, "out.bin").contains_key("extension.1.block.5.kind"));
    set(&desk, &["extension.1.block.1.vics=[97,96]", "extension.1.block.5.positions=[]"]);
    desk.write("x", desk.read("out.bin"));
    assert_eq!(map("[16,97,96]"), json!([2, 3]));
}

#[test]
fn the_3d_fields_keep_to_their_vics_also_behind_latencies() {
    let desk = Desk::new();
    // Of the VICs 16, 5, 4: a mask of the second and third; then the second with a detail, and the third.
    let hdmi = "extension.1.block.2={kind='hdmi',latency_present=true,video_present=true,video_latency_ms=10,\
                audio_latency_ms=10,tail='c0 07 0041 0006 1810 20'}";
    set(desk.write("x", case("vic-map-stale")), &[hdmi]);
    desk.write("x", desk.read("out.bin"));
    set(&desk, &["extension.1.block.1.vics=[4,16,97,96,95,1]"]);
    assert!(hex(&desk.read("out.bin"), " ").contains("06 06 c0 05 00 41 00 01 00 67 d8"));
}

#[test]
fn a_modeline_leaves_the_other_timings_of_a_file_alone() {
    let desk = Desk::new();
    desk.write("x", std::fs::read(crate::support::project("tests/fixtures/modern.toml")).unwrap());
    let (before, _) = set(&desk, &["timing.2.refresh_hz=50"]);
    let line = "timing.1.modeline=65 1024 1048 1184 1344 768 771 777 806 +hsync +vsync";
    let (after, said) = set(&desk, &["timing.2.refresh_hz=50", line]);
    for (key, value) in before.as_object().unwrap() {
        let is_other = key.contains("timing.") && !key.starts_with("timing.1.");
        assert!(!is_other || after[key] == *value, "{key}");
    }
    assert_eq!(after["timing.1.horizontal.active"], 1024, "{said}");
}

#[test]
fn a_removed_timing_leaves_no_gap_before_the_next() {
    let desk = Desk::new();
    edit(
        desk.write("x", case("vrr-range-twice")),
        "x",
        &["--add-mode", "60", "--unset", "descriptor.2", "--add-mode", "90"],
    )
    .exits(0);
    edit(&desk, "out.bin", &["--unset", "timing.2"]).exits(0);
    assert_ne!(desk.read("out.bin")[0x48..0x4A], [0, 0]);
}

#[test]
fn a_removed_native_timing_passes_that_on_to_no_other() {
    let desk = Desk::new();
    for (removed, count) in [("timing.1", 0), ("timing.2", 1)] {
        edit(desk.write("x", case("third-block-no-map")), "x", &["--unset", removed]).exits(0);
        assert_eq!(fields(&desk, "out.bin")["extension.1.native_timings"], count);
    }
}

#[test]
fn an_identity_is_taken_into_displayid_too() {
    let desk =
        panel(&["product.id=LEN4321", "product.serial=7", "extension.1.block.1.oui=AB-CD-EF"]);
    let run =
        edit(desk.write("new", case("vrr-range-twice")), "new", &["--identity-from", "x"]).exits(0);
    assert_eq!(desk.read("out.bin"), desk.read("x"));
    assert!(!run.says(&["extension.1.block.1.serial"]).stderr.contains("warning"));
}

#[test]
fn an_hdmi_monitor_is_not_taken_for_lvds() {
    let desk = Desk::new();
    desk.write("hd", case("third-block-no-map")).write("uhd", case("vic-map-stale"));
    assert!(!edit(&desk, "hd", &["--identity-from", "uhd"]).exits(0).stderr.contains("LVDS"));
    edit(&desk, "b141ew03-vb", &["--identity-from", "hd"])
        .says(&["old one has HDMI, and the new one LVDS"]);
}

#[test]
fn check_warns_where_the_places_of_a_fact_differ() {
    let desk = panel(&[]);
    for (base, other, fact) in [
        ("product.code=0x1234", "extension.1.block.1.code=0x1", "product code"),
        ("display.size_mm=[344,194]", "extension.1.block.2.size_mm=[300,170]", "size"),
        (
            "descriptor.1.vertical_hz=[48,120]",
            "extension.1.block.4.range.1.vertical_hz=[48,144]",
            "variable refresh range",
        ),
    ] {
        assert!(
            set(&desk, &[base, other])
                .1
                .contains(&format!("after the edit, the blocks disagree on the {fact}"))
        );
        desk.run("check out.bin").exits(0).says(&["blocks-disagree", fact]);
    }
}

#[test]
fn a_copy_of_a_timing_that_stays_behind_is_named_and_so_is_a_faster_clock() {
    let desk = panel(&[]);
    let (_, said) = set(&desk, &["timing.1.refresh_hz=121"]);
    assert!(
        said.contains("`extension.1.timing.1` repeats") && said.contains("end at 285.6 MHz"),
        "{said}"
    );
    let (_, said) = set(&desk, &["timing.1.refresh_hz=100", "extension.1.timing.1.refresh_hz=100"]);
    assert!(!said.contains("repeats") && !said.contains("end at"), "{said}");
    assert_eq!(
        set(&desk, &["display.bits_per_color=6"]).0["extension.1.block.2.bits_per_color"],
        6
    );
}

#[test]
fn amds_top_rate_takes_its_range_down_with_it() {
    let desk =
        panel(&["extension.2={kind='cta',block=[{kind='amd',version=3,vertical_hz=[48,120]}]}"]);
    let (keys, _) = set(&desk, &["extension.2.block.1.max_refresh_hz=100"]);
    for table in ["descriptor.1", "extension.2.block.1"] {
        assert_eq!(keys[format!("{table}.vertical_hz")], json!([48, 100]));
    }
}

#[test]
fn going_back_to_1_3_brings_a_block_map() {
    let desk = panel(&["extension.2.kind=cta"]);
    assert!(set(&desk, &["display.edid_version=1.3"]).1.contains("block map"));
    assert_eq!(desk.read("out.bin")[128..132], [0xF0, 0x70, 0x02, 0]);
}

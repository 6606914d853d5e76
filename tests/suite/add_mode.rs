//! `--add-mode`.

use edidforge::edid::{Image, Timing};
use serde_json::json;

use crate::extensions::modes;
use crate::support::panels::{case, edit, fields, modern};
use crate::support::{Desk, Run, datasheet, edited, project, sealed};

/// A 165 Hz panel that makes its 60 Hz with more blank lines, and states its range as Linux reads it.
const STRETCHED: &str = r#"schema = 2
product = { id = "BOE0A1D", year = 2024 }
display = { edid_version = "1.4", size_mm = [344, 194], interface = "displayport", continuous_frequency = true }
color = { red = [0.68, 0.32], green = [0.265, 0.69], blue = [0.15, 0.06], white = [0.313, 0.329] }
descriptor = [{ kind = "range-limits", vertical_hz = [60, 165], horizontal_khz = [188, 189], max_pixel_clock_mhz = 400, formula = "none" }]
[[timing]]
pixel_clock_mhz = 391.25
horizontal = { active = 1920, blanking = 160, front_porch = 48, sync_width = 32 }
vertical = { active = 1080, blanking = 2055, front_porch = 3, sync_width = 5 }
[[timing]]
vertical.blanking = 60
"#;

fn stretched() -> Desk {
    let desk = Desk::new();
    desk.write("x", STRETCHED);
    desk
}

fn timings(desk: &Desk) -> Vec<Timing> {
    Image::from_bytes(&desk.read("out.bin"))
        .unwrap()
        .modes()
        .iter()
        .filter_map(|mode| mode.timing)
        .collect()
}

fn timing_at(desk: &Desk, hz: f64) -> Timing {
    timings(desk).into_iter().find(|timing| (timing.refresh_hz() - hz).abs() < 0.05).unwrap()
}

#[test]
fn a_rate_below_the_fastest_needs_no_faster_clock() {
    let desk = stretched();
    for hz in [30, 48, 61, 90, 100, 120, 144, 164] {
        let run = edit(&desk, "x", &["--add-mode", &hz.to_string()]).exits(0);
        assert!(timing_at(&desk, hz.into()).pixel_clock_mhz <= 391.25, "{hz}");
        assert!(hz < 60 || !run.stderr.contains("warning"), "{}", run.stderr);
    }
    edit(&desk, "x", &["--add-mode", "100"]).exits(0);
    let added = timing_at(&desk, 100.0);
    assert_eq!((added.pixel_clock_mhz, added.vertical.blanking), (391.25, 801));
    edit(&desk, "x", &["--add-mode", "165"]).exits(0).says(&["already"]);
}

#[test]
fn a_faster_clock_is_the_least_one_and_gets_a_warning_with_both_figures() {
    let desk = stretched();
    edit(&desk, "x", &["--add-mode", "180"]).exits(0).says(&[
        "warning",
        "426.82 MHz",
        "391.25 MHz",
    ]);
}

#[test]
fn a_new_rate_for_the_first_timing_leaves_one_that_only_shared_its_clock() {
    let desk = stretched();
    edit(&desk, "x", &["--set", "timing.1.refresh_hz=50"]).exits(0);
    assert_eq!(timing_at(&desk, 165.0).pixel_clock_mhz, 391.25);
}

#[test]
fn the_variable_range_stays_and_the_advice_moves_it() {
    let desk = stretched();
    let advice = "descriptor.1.vertical_hz=[48, 165]";
    edit(&desk, "x", &["--add-mode", "48"]).exits(0).says(&[
        "variable refresh",
        advice,
        "variable 60-165",
    ]);
    edit(&desk, "out.bin", &["--set", advice]).exits(0).says(&["variable 48-165"]);
    // Nor does a panel with a fixed rate get a variable one.
    let fixed =
        ["--unset", "timing.2", "--set", "descriptor.1.vertical_hz=[60,60]", "--add-mode", "40"];
    edit(&desk, "x", &fixed).exits(0);
    assert_eq!(fields(&desk, "out.bin")["descriptor.1.vertical_hz"], json!([60, 60]));
}

#[test]
fn no_edit_puts_the_flags_of_1_4_into_1_3() {
    let desk = stretched();
    desk.write("old", case("range-past-255"));
    edit(&desk, "old", &["--add-mode", "1920x1080@240"]).exits(0).says(&["ends at 255"]);
    let bytes = desk.read("out.bin");
    let limits = bytes[0x36..0x7E].chunks(18).find(|slot| slot[..4] == [0, 0, 0, 0xFD]).unwrap();
    assert_eq!((limits[4], limits[8]), (0, 255));
    let wide = "descriptor.1.horizontal_khz=[30,280]";
    edit(&desk, "old", &["--set", wide]).exits(3).says(&["1.4"]);
    edit(&desk, "x", &["--set", wide]).exits(0);
    edit(&desk, "out.bin", &["--set", "display.edid_version=1.3"]).exits(3).says(&["255"]);
    desk.build(STRETCHED.replace("1.4", "1.3").replace("189", "280"))
        .exits(0)
        .says(&["warning", "255"]);
}

#[test]
fn another_size_gets_a_warning_only_on_a_built_in_panel() {
    let desk = stretched();
    edit(&desk, "x", &["--add-mode", "1600x900@60"]).exits(0).says(&["built-in", "1920x1080"]);
    let monitor =
        edit(desk.write("m", case("mode-past-tmds")), "m", &["--add-mode", "1600x900@60"]);
    assert!(!monitor.exits(0).stderr.contains("built-in"));
}

#[test]
fn timings_go_before_descriptors_but_a_makers_own_keeps_its_slot() {
    let desk = stretched();
    edit(&desk, "x", &["--add-mode", "100"]).exits(0).says(&["slot 3"]);
    assert_eq!(desk.read("out.bin")[0x6C..0x70], [0, 0, 0, 0xFD]);
    let lenovo =
        ["--set", "descriptor.1.tag=0x0F", "--set", "descriptor.1.data=01020304050607080910111213"];
    edit(&desk, "x", &lenovo).exits(0);
    let before = desk.read("out.bin");
    edit(&desk, "out.bin", &["--add-mode", "100"]).exits(0).says(&["extension"]);
    assert_eq!(desk.read("out.bin")[..0x7E], before[..0x7E]);
}

#[test]
fn a_new_extension_claims_no_mode_that_the_display_lacks() {
    let desk = Desk::new();
    edit(&desk, "b141ew03-vb", &["--add-mode", "40"]).exits(0).says(&["DisplayID"]);
    assert!(modes(&desk.read("out.bin")).iter().all(|mode| mode.starts_with("1280x800")));
    let keys = fields(&desk, "out.bin");
    assert_eq!(keys["extension.1.timing.1.preferred"], true);
    assert_eq!(keys["extension.1.timing.1.pixel_clock_mhz"], keys["timing.1.pixel_clock_mhz"]);
    assert_eq!(keys["extension.1.timing.2.preferred"], false);
    let vga = ["--set", "display.established_timings=['640x480@60']", "--add-mode", "40"];
    edit(&desk, "b141ew03-vb", &vga).exits(0).says(&["CTA-861"]);
}

#[test]
fn a_third_block_gets_what_its_version_requires() {
    let desk = Desk::new();
    let old = case("third-block-no-map");
    edit(desk.write("x", &old), "x", &["--add-mode", "2560x1440@60"]).exits(0).says(&["block map"]);
    let new = desk.read("out.bin");
    assert_eq!((new[126], &new[128..132], &new[256..384]), (3, &[0xF0, 2, 2, 0][..], &old[128..]));
    edit(&desk, "out.bin", &["--add-mode", "3840x2160@120"]).exits(0);
    assert_eq!(desk.read("out.bin")[128..133], [0xF0, 2, 2, 0x70, 0]);
    edit(&desk, "out.bin", &["--unset", "extension.3"]).exits(0);
    assert_eq!(desk.read("out.bin")[128..133], [0xF0, 2, 0x70, 0, 0]);

    edit(desk.write("x", sealed(edited(&old, 0x13, &[4]))), "x", &["--add-mode", "2560x1440@60"])
        .exits(0);
    assert_eq!(desk.read("out.bin").len(), 384);
}

#[test]
fn a_further_displayid_section_is_counted() {
    let desk = Desk::new();
    desk.write("x", case("vrr-range-twice"));
    edit(
        &desk,
        "x",
        &["--add-mode=3840x2160@100", "--add-mode=3840x2160@120", "--add-mode=3840x2160@144"],
    )
    .exits(0);
    let new = desk.read("out.bin");
    assert_eq!(
        (&new[128..133], &new[256..261]),
        (&[0x70, 0x20, 121, 2, 1][..], &[0x70, 0x20, 121, 0, 0][..])
    );
    edit(&desk, "out.bin", &["--unset", "extension.2"]).exits(0);
    assert_eq!(desk.read("out.bin")[132], 0);
}

#[test]
fn the_native_mode_may_be_a_preferred_displayid_timing() {
    let desk = Desk::new();
    let small = "timing.1.modeline=65 1024 1048 1184 1344 768 771 777 806";
    edit(desk.write("x", case("vrr-range-twice")), "x", &["--set", small, "--add-mode", "90"])
        .exits(0);
    assert_eq!(timing_at(&desk, 90.0).horizontal.active, 1920);
    // Without a timing in the base block, an added one would become the preferred one there.
    let old = case("displayid-size");
    edit(desk.write("x", &old), "x", &["--add-mode", "90"])
        .exits(0)
        .says(&["DisplayID extension 1"]);
    assert_eq!(desk.read("out.bin")[0x36..0x48], old[0x36..0x48]);
}

#[test]
fn a_timing_that_cta_counts_as_native_keeps_its_number() {
    let desk = Desk::new();
    edit(
        desk.write("x", modern()),
        "x",
        &["--set", "extension.2.native_timings=2", "--add-mode", "50"],
    )
    .exits(0)
    .says(&["extension"]);
    assert_eq!(Image::from_bytes(&desk.read("out.bin")).unwrap().timings().len(), 1);
}

/// The figures are those of `edid-decode --cvt w=2560,h=1440,fps=165,rb=2`.
#[test]
fn rb2_is_cvt_with_reduced_blanking_of_version_2() {
    let desk = Desk::new();
    edit(desk.write("x", modern()), "x", &["--add-mode", "2560X1440@165Hz:RB2"]).exits(0);
    let Timing { pixel_clock_mhz, horizontal: h, vertical: v, .. } = timing_at(&desk, 165.0);
    let spans = [h.front_porch, h.sync_width, h.blanking, v.front_porch, v.sync_width, v.blanking];
    assert_eq!((pixel_clock_mhz, spans), (679.1, [8, 32, 80, 105, 8, 119]));
    edit(&desk, "x", &["--add-mode", "2560x1440@165:rb3"]).exits(3).says(&[":rb2"]);
}

#[test]
fn a_damaged_extension_is_never_summed_anew() {
    let (desk, old) = (Desk::new(), edited(&case("vrr-range-twice"), 250, &[1]));
    edit(desk.write("x", &old), "x", &["--set", "product.serial=9", "--add-mode", "3840x2160@120"])
        .exits(0)
        .says(&["damaged"]);
    assert_eq!(desk.read("out.bin")[128..256], old[128..]);
}

#[test]
fn nothing_follows_into_a_damaged_block_or_section() {
    let desk = Desk::new();
    let bad_section = sealed(edited(&case("vrr-range-twice"), 250, &[1]));
    for old in [bad_section, edited(&case("third-block-no-map"), 255, &[0])] {
        let edits = ["--set", "display.size_mm=[300,170]", "--add-mode", "3840x2160@120"];
        edit(desk.write("x", &old), "x", &edits).exits(0).says(&["damaged"]);
        assert!(desk.read("out.bin").chunks(128).any(|block| block == &old[128..]));
    }
}

#[test]
fn a_limit_that_is_not_stated_stays_so() {
    let desk = stretched();
    let none = ["descriptor.1.horizontal_khz=[0,0]", "descriptor.1.max_pixel_clock_mhz=0"];
    edit(&desk, "x", &["--set", none[0], "--set", none[1], "--add-mode", "48"]).exits(0);
    let keys = fields(&desk, "out.bin");
    assert_eq!(
        json!([keys["descriptor.1.horizontal_khz"], keys["descriptor.1.max_pixel_clock_mhz"]]),
        json!([[0, 0], 0])
    );
}

#[test]
fn a_mode_goes_into_the_first_place_with_room() {
    let desk = Desk::new();
    desk.write("modern", modern());
    for (source, mode, len, added) in [
        ("modern", "90", 384, "2560x1600 at 90.00 Hz"),
        ("modern", "200", 384, "2560x1600 at 200.00 Hz"),
        ("b141ew03-vb", "75", 256, "1280x800 at 75.00 Hz"),
        ("b141ew03-vb", "2560x1440@165", 256, "2560x1440 at 164.96 Hz"),
        (
            "b141ew03-vb",
            "40 800 840 968 1056 600 601 605 628 +hsync +vsync",
            256,
            "800x600 at 60.32 Hz",
        ),
    ] {
        let before = desk.run(&format!("build {source} --format bin")).stdout;
        let run = desk
            .command(&format!("build {source} --format bin --add-mode"))
            .arg(mode)
            .output()
            .unwrap();
        let after = Run::from(run).exits(0).says(&["added", "24c02"]).stdout;
        let mut expected = [modes(&before), vec![added.into()]].concat();
        let mut found = modes(&after);
        expected.sort();
        found.sort();
        // A new DisplayID extension repeats the native mode.
        found.dedup();
        assert_eq!((after.len(), found), (len, expected), "{mode}");
        assert!(source == "modern" || after[..126] == datasheet(source)[..126]);
    }
    desk.run("build b141ew03-vb --add-mode fast").exits(3).says(&["2560x1440@165"]);
}

#[test]
fn an_added_mode_widens_the_range_limits() {
    let desk = Desk::new();
    desk.write(
        "x",
        std::fs::read(crate::support::project("tests/fixtures/cases/overclock-past-limits.hex"))
            .unwrap(),
    );
    desk.run("build x --add-mode 90 --add-mode 40 -o y.bin").exits(0);
    assert!(!desk.run("check y.bin").exits(0).text().contains("warning"));
    let [low, high] =
        [0, 1].map(|end| fields(&desk, "y.bin")["descriptor.1.vertical_hz"][end].as_u64().unwrap());
    assert!((39..=40).contains(&low) && (90..=91).contains(&high), "{low} {high}");
}

#[test]
#[ignore = "needs edid-decode"]
fn oracle_a_conforming_image_stays_so_however_many_modes_it_takes() {
    let desk = Desk::new();
    desk.write("template", desk.run("panels template").stdout);
    desk.write("example", std::fs::read(project("docs/examples/extensions.toml")).unwrap());
    desk.write("hdmi", case("third-block-no-map"));
    for source in ["template", "example", "hdmi"] {
        edit(&desk, source, &[]).exits(0);
        for mode in (41..=53).map(|hz| hz.to_string()).chain(["1280x720@50:rb2".into()]) {
            edit(&desk, "out.bin", &["--add-mode", &mode]).exits(0);
            desk.run("check --strict out.bin").exits(0);
            let mut judge = std::process::Command::new("edid-decode");
            let verdict =
                Run::from(judge.arg("--check").arg(desk.path("out.bin")).output().unwrap());
            assert_eq!(verdict.code, Some(0), "{source} {mode}: {}", verdict.text());
        }
    }
}

//! What `check` tells a technician, someone who edits, and with `--strict` someone who releases a panel.

use std::collections::BTreeSet;
use std::fs;

use regex_lite::Regex;

use crate::support::{Desk, project};

fn read(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap()
}

/// The template, with each comment that starts with one of `starts` put to use up to its end.
pub fn template_with(starts: &[&str]) -> String {
    let is_for_maker = starts.iter().any(|start| ["[dell]", "[auo]"].contains(start));
    let (mut text, mut is_chosen) = (String::new(), false);
    for line in read("panels/template.toml").lines() {
        let comment = line.strip_prefix("# ");
        is_chosen =
            comment.is_some_and(|rest| is_chosen || starts.iter().any(|s| rest.starts_with(s)));
        if !(is_for_maker && (line == "[[descriptor]]" || line.starts_with("name ="))) {
            text += &format!("{}\n", comment.filter(|_| is_chosen).unwrap_or(line));
        }
    }
    text
}

/// Every panel file that is held up as an example, and the files that the tests start from.
pub fn conforming() -> Vec<String> {
    let options = ["interface", "[[timing]]", "[[descriptor]]"];
    let mut files = vec![template_with(&[]), template_with(&options)];
    files.extend(options.map(|option| template_with(&[option])));
    files.push(read("docs/examples/extensions.toml"));
    files.extend(["monitor", "television", "mapped", "spwg"].map(sample));
    let older = template_with(&["[[descriptor]]"]).replacen("\"1.4\"", "\"1.3\"", 1);
    files.push(older.replace("\"none\"", "\"default-gtf\""));
    files
}

fn sample(name: &str) -> String {
    match name {
        "example" => read("docs/examples/extensions.toml"),
        "template" => template_with(&[]),
        _ => read(&format!("tests/fixtures/strict/{name}.toml")),
    }
}

/// Each of `edits` is `key=value`, or a key to remove.
fn flags(edits: &str) -> String {
    let flag =
        |edit: &str| format!(" --{} {edit}", if edit.contains('=') { "set" } else { "unset" });
    edits.split_whitespace().map(flag).collect()
}

/// A desk with `x.bin`, which is a sample after `edits`. One that starts with `~` is made as if in
/// the file, where nothing follows it.
fn desk_with(name: &str, edits: &str) -> Desk {
    let written: Vec<&str> =
        edits.split_whitespace().filter_map(|it| it.strip_prefix('~')).collect();
    let file = format!("{}\n[variant.x]\n{}", sample(name), written.join("\n"));
    let panel = edidforge::panel::Panel::parse(file.as_bytes()).unwrap().variant("x");
    let panel =
        edits.split_whitespace().filter(|it| !it.starts_with('~')).fold(panel, |panel, edit| {
            if edit.contains('=') { panel.set(edit) } else { panel.unset(edit) }
        });
    let desk = Desk::new();
    desk.write(
        "x.bin",
        panel.build().unwrap_or_else(|error| panic!("{edits}: {error}")).as_bytes(),
    );
    desk
}

fn codes(desk: &Desk, command: &str, exit: i32, severity: &str) -> Vec<String> {
    let result = desk.run(&format!("{command} --json")).exits(exit).json();
    let all = result["results"][0]["findings"].as_array().unwrap().iter();
    let chosen = all.filter(|finding| finding["severity"] == severity);
    chosen.map(|finding| finding["code"].as_str().unwrap().to_owned()).collect()
}

/// What `build` says that `edits` brought into the desk's image.
fn brought_in(desk: &Desk, edits: &str) -> Vec<String> {
    let said = desk.run(&format!("build x.bin{}", flags(edits))).exits(0).stderr;
    said.lines().filter(|line| line.contains("after the edit")).map(Into::into).collect()
}

#[test]
fn the_template_and_the_examples_conform() {
    for text in conforming().into_iter().chain([template_with(&["[variant"])]) {
        let run = Desk::new().write("p.toml", &text).run("check --strict p.toml").exits(0);
        assert!(run.stderr.is_empty(), "{}", run.stderr);
    }
}

#[test]
fn the_makers_layouts_in_the_template_break_only_what_they_must() {
    let desk = Desk::new();
    desk.write("dell.toml", template_with(&["[[timing]]", "[dell]"]));
    desk.write("auo.toml", template_with(&["[auo]"])).run("check dell.toml auo.toml").exits(0);
    assert_eq!(codes(&desk, "check --strict dell.toml", 1, "error"), ["name-missing"]);
    assert_eq!(
        codes(&desk, "check --strict auo.toml", 1, "error"),
        ["name-missing", "descriptor-text"]
    );
}

/// A sample, the edits that break one rule in it, the rule's code, and the key that its message names.
#[rustfmt::skip]
const BREACHES: &[(&str, &str, &str, &str)] = &[
    ("monitor", "raw.0x12=02", "version", "display.edid_version"),
    ("monitor", "product.manufacturer=A@C", "manufacturer", "product.manufacturer"),
    ("monitor", "product.week=54", "week", "product.week"),
    ("monitor", "product.year=2245", "year", "product.year"),
    ("monitor", "display.bits_per_color=8", "digital-input", "display.bits_per_color"),
    ("monitor", "display.srgb=true", "srgb", "display.srgb"),
    ("monitor", "color.white=[0.3127,0.329]", "srgb", "display.srgb"),
    ("monitor", "display.preferred_timing=false", "preferred-timing", "display.preferred_timing"),
    ("monitor", "raw.0x36=0000001000000000000000000000000000 raw.0x47=00", "no-native-timing", "timing.1"),
    ("monitor", "descriptor.1", "name-missing", "name"),
    ("monitor", "descriptor.2", "limits-missing", "range-limits"),
    ("template", "timing.2.refresh_hz=50 timing.2.slot=4", "slot-order", "timing.2"),
    ("monitor", "descriptor.3.kind=established-timings descriptor.3.modes=[]", "descriptor-version", "descriptor.3"),
    ("monitor", "descriptor.3.kind=zero", "unused-slot", "descriptor.3.kind"),
    ("monitor", "descriptor.1.ending=00", "descriptor-text", "descriptor.1"),
    ("spwg", "dell.supplier_part=''", "descriptor-text", "dell"),
    ("monitor", "raw.0x6F=20", "descriptor-tag", "descriptor.3.tag"),
    ("template", "display.standard_timings=['320x200@60']", "standard-timing", "display.standard_timings"),
    ("template", "descriptor.2.kind=cvt-codes descriptor.2.first.lines=720", "cvt-code", "descriptor.2.first.hz_50"),
    ("template", "timing.1.refresh_hz=5", "pixel-clock", "timing.1.pixel_clock_mhz"),
    ("monitor", "timing.1.vertical.front_porch=0", "timing-zero", "timing.1.vertical.front_porch"),
    ("monitor", "timing.1.horizontal.border=74", "back-porch", "timing.1.horizontal.blanking"),
    ("monitor", "~timing.1.size_mm=[590,330]", "size-mismatch", "timing.1.size_mm"),
    ("example", "~extension.1.block.2.size_mm=[350,215]", "size-mismatch", "extension.1.block.2.size_mm"),
    ("monitor", "~descriptor.2.horizontal_khz=[30,280]", "range-flags", "descriptor.2.vertical_hz"),
    ("monitor", "display.edid_version=1.4 descriptor.2.formula=none descriptor.2.vertical_hz=[76,56]", "limits-order", "descriptor.2.vertical_hz"),
    ("monitor", "display.edid_version=1.4 descriptor.2.formula=none descriptor.2.max_pixel_clock_mhz=0", "limits-clock", "descriptor.2.max_pixel_clock_mhz"),
    ("monitor", "descriptor.2.formula=none", "limits-formula", "descriptor.2.formula"),
    ("monitor", "descriptor.2.padding=00000000000000", "padding", "descriptor.2.padding"),
    ("monitor", "display.standard_timings=['1920x1080@75']", "outside-limits", "descriptor.2.horizontal_khz"),
    ("mapped", "extension.1", "block-map", "extension.1"),
    ("television", "extension.1.block.7.kind=hdmi-override", "block-order", "extension.1.block.7"),
    ("example", "extension.2.revision=2", "cta-revision", "extension.2.revision"),
    ("example", "extension.3.kind=cta", "cta-flags", "extension.3"),
    ("example", "display.established_timings=[]", "vga-missing", "display.established_timings"),
    ("example", "extension.2.block.1", "rgb-range", "video-capability"),
    ("example", "extension.2.underscan=false", "underscan", "extension.2.block.1.it_scan"),
    ("example", "extension.2.block.2.gamut_metadata=['md0']", "reserved-bits", "extension.2.block.2.gamut_metadata"),
    ("example", "extension.2.block.4.kind=hdr-static", "block-repeated", "extension.2.block.4"),
    ("example", "extension.2.native_timings=3", "native-formats", "extension.2.native_timings"),
    ("example", "extension.1.block.2.native_pixels=[1920,1080]", "native-formats", "native_pixels"),
    ("television", "extension.1.basic_audio=false", "basic-audio", "basic_audio"),
    ("television", "extension.1.block.2.format.2.coding=reserved extension.1.block.2.format.2.channels=2", "audio-format", "extension.1.block.2.format.2.coding"),
    ("television", "extension.1.block.1.vics=[1,4,4,95,97]", "vic", "extension.1.block.1.vics"),
    ("television", "extension.1.block.6.positions=[6]", "ycbcr420-map", "extension.1.block.6.positions"),
    ("television", "display.edid_version=1.2", "hdmi-version", "display.edid_version"),
    ("television", "extension.1.block.3.max_tmds_mhz=345", "hdmi-rate", "extension.1.block.3.max_tmds_mhz"),
    ("television", "extension.1.block.4.vertical_hz=[50,120]", "hdmi-refresh", "extension.1.block.4.vertical_hz"),
    ("television", "extension.1.block.3.video_present=true extension.1.block.3.hdmi_vics=[2]", "hdmi-vic", "extension.1.block.3.hdmi_vics"),
    ("television", "extension.1.block.3.video_present=true extension.1.block.3.hdmi_vics=[] extension.1.block.3.stereo_bytes=1 extension.1.block.3.tail=f0", "hdmi-stereo", "extension.1.block.3.stereo_bytes"),
    ("television", "extension.1.block.3", "block-order", "extension.1.block.3"),
    ("example", "extension.1.product_type=0", "product-type", "extension.1.product_type"),
    ("mapped", "extension.3.further_sections=2", "section-count", "extension.3.further_sections"),
    ("mapped", "extension.4.version=1.2", "displayid-version", "extension.4.version"),
    ("example", "extension.1.block.3", "block-missing", "interface-features"),
    ("example", "extension.1.block.2.tail=00", "block-length", "extension.1.block.2.tail"),
    ("example", "extension.2.block.4.kind=vendor-video extension.2.block.4.oui=90-84-8B", "block-length", "extension.2.block.4"),
    ("example", "extension.1.block.1.oui=FA-10-00", "oui-order", "extension.1.block.1.oui"),
    ("example", "extension.1.timing.1.aspect=9", "reserved-code", "extension.1.timing.1.aspect"),
    ("example", "extension.1.timing.1.preferred=false", "preferred-timing", "extension.1.timing.1.preferred"),
    ("example", "extension.1.section_checksum=1", "displayid-checksum", "extension.1.section_checksum"),
];

#[test]
fn each_breach_has_its_code_and_names_its_key_and_plain_check_lets_it_pass() {
    for (name, edits, code, key) in BREACHES {
        let desk = desk_with(name, edits);
        let errors = codes(&desk, "check --strict x.bin", 1, "error");
        assert_eq!(errors.first().map(|first| &**first), Some(*code), "{edits}: {errors:?}");
        desk.run("check --strict x.bin").says(&[&format!("error[{code}]"), key]);
        desk.run("check x.bin").exits(0);
    }
}

#[test]
fn extensions_must_be_known_and_counted_in_the_base_block() {
    let unknown = desk_with("template", &format!("extension.1.data={}", "33".repeat(127)));
    assert_eq!(codes(&unknown, "check --strict x.bin", 1, "error"), ["extension-kind"]);
    let edits = "extension.1.kind=cta extension.1.block.1.kind=hdmi-override extension.2.kind=cta";
    let overridden = desk_with("template", edits);
    assert_eq!(codes(&overridden, "check --strict x.bin", 1, "error")[0], "extension-count");
}

#[test]
fn the_manual_lists_every_code() {
    let code =
        Regex::new(r#"(?:error|warn|warn_of|tell)\(\s*(?:[^";]*,\s*)?"([a-z0-9-]+)","#).unwrap();
    let (manual, mut seen) = (read("docs/check.md"), BTreeSet::new());
    for folder in ["src/check", "src/check/strict"] {
        for path in fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()) {
            let text = fs::read_to_string(path).unwrap_or_default();
            seen.extend(code.captures_iter(&text).map(|found| found[1].to_owned()));
        }
    }
    assert!(seen.len() > 50);
    seen.retain(|code| !manual.contains(&format!("`{code}`")));
    assert!(seen.is_empty(), "{seen:?}");
}

#[test]
fn no_bytes_make_a_check_panic() {
    let desk = Desk::new();
    let samples = ["television", "mapped", "example"].map(|name| desk_with(name, "").read("x.bin"));
    let mut names = String::new();
    for seed in 0..900 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut bytes = match seed % 3 {
            0 => crate::round_trip::arbitrary(rng),
            1 => crate::extensions::arbitrary(rng),
            _ => samples[rng.usize(..3)].clone(),
        };
        for _ in 0..rng.usize(..12) {
            let at = rng.usize(8..bytes.len());
            bytes[at] = rng.u8(..);
        }
        desk.write(&format!("{seed}.bin"), bytes);
        names += &format!(" {seed}.bin");
    }
    let result = desk.run(&format!("check --strict --json{names}")).json();
    assert!(result["results"].as_array().unwrap().len() >= 900);
}

const NEWER: &str = "display.edid_version=1.4 descriptor.2.formula=none";

#[test]
fn plain_check_warns_of_an_overclock_and_leaves_sloppy_limits_to_strict() {
    for (edit, is_plain) in [
        ("descriptor.2.max_pixel_clock_mhz=140", false),
        ("descriptor.2.horizontal_khz=[68,68]", false),
        ("descriptor.2.horizontal_khz=[160,160]", false),
        ("descriptor.2.max_pixel_clock_mhz=130", true),
        ("timing.1.refresh_hz=61.5 descriptor.2.vertical_hz=[48,60]", true),
    ] {
        let desk = desk_with("monitor", &format!("{NEWER} {edit}"));
        assert_eq!(!codes(&desk, "check x.bin", 0, "warning").is_empty(), is_plain, "{edit}");
        assert_eq!(codes(&desk, "check --strict x.bin", 0, "warning")[0], "outside-limits");
    }
}

#[test]
fn plain_check_warns_of_ycbcr_only_where_an_extension_offers_it() {
    let unused = desk_with("example", "display.color_encoding=rgb+ycbcr444");
    assert!(codes(&unused, "check x.bin", 0, "warning").is_empty());
    assert_eq!(codes(&unused, "check --strict x.bin", 0, "warning"), ["blocks-disagree"]);
    let offered = desk_with("example", "extension.2.ycbcr444=true");
    assert_eq!(codes(&offered, "check x.bin", 0, "warning"), ["blocks-disagree"]);
}

#[test]
fn limits_past_255_are_read_as_their_version_reads_them() {
    let edit = "~descriptor.2.horizontal_khz=[30,280]";
    let older = desk_with("monitor", edit);
    assert_eq!(codes(&older, "check x.bin", 0, "warning"), ["range-flags", "outside-limits"]);
    older.run("check x.bin").says(&["1.3", "1.4", "30 to 25 kHz"]);
    assert!(
        codes(&desk_with("monitor", &format!("{NEWER} {edit}")), "check x.bin", 0, "warning")
            .is_empty()
    );
}

#[test]
fn a_mode_past_the_tmds_limit_is_warned_of_unless_it_has_another_way() {
    let slow = "extension.1.block.4.max_tmds_mhz=0";
    let unmapped = format!("{slow} extension.1.block.6.positions=[1]");
    let only_420 = "extension.1.block.1.vics=[16] extension.1.block.7.kind=ycbcr420-video extension.1.block.7.vics=[97]";
    for (edits, count) in [
        ("extension.1.block.6.positions=[1]".to_owned(), 0),
        (slow.to_owned(), 0),
        (unmapped.clone(), 1),
        (format!("{unmapped} extension.1.block.4.max_frl=3x3"), 0),
        (format!("{unmapped} {only_420}"), 0),
        (
            format!(
                "{slow} timing.2.pixel_clock_mhz=301 descriptor.2.vertical_hz=[24,144] descriptor.2.horizontal_khz=[26,140]"
            ),
            1,
        ),
    ] {
        let warnings = codes(&desk_with("television", &edits), "check x.bin", 0, "warning");
        assert_eq!(warnings, vec!["tmds-limit"; count], "{edits}");
    }
    let told = brought_in(&desk_with("television", "extension.1.block.6.positions=[1]"), slow);
    assert!(told[0].contains("past HDMI's TMDS limit of 300 MHz"), "{told:?}");
}

#[test]
fn an_old_warning_is_not_blamed_on_an_edit() {
    let outside = desk_with("monitor", "descriptor.2.max_pixel_clock_mhz=120");
    assert_eq!(brought_in(&outside, "descriptor.2.max_pixel_clock_mhz=130"), [""; 0]);
    assert_eq!(brought_in(&outside, "timing.1.horizontal.blanking=282"), [""; 0]);
    let unusable = desk_with("monitor", "timing.2.refresh_hz=60 raw.0x50=ff");
    assert_eq!(codes(&unusable, "check x.bin", 0, "warning"), ["timing-unusable"]);
    assert_eq!(brought_in(&unusable, "timing.2.horizontal.sync_width=50"), [""; 0]);
    let moved = desk_with("example", "extension.2.ycbcr444=true");
    assert_eq!(brought_in(&moved, "extension.1"), [""; 0]);
}

#[test]
fn an_edit_is_blamed_for_each_mode_that_it_puts_outside_a_limit() {
    let desk = desk_with("monitor", "descriptor.2.max_pixel_clock_mhz=140");
    for (edit, mode) in [
        ("timing.1.refresh_hz=62", "1920x1080 at 62"),
        ("descriptor.2.horizontal_khz=[30,66]", "1920x1080 at 60"),
        ("descriptor.2.horizontal_khz=[33,83]", "640x480 at 59.94"),
    ] {
        let told = brought_in(&desk, edit);
        assert!(told.len() == 1 && told[0].contains(mode) && told[0].contains("limit"), "{told:?}");
    }
}

#[test]
fn the_blocks_that_strict_asks_of_displayid_1_satisfy_it() {
    let bare =
        "extension.1.kind=displayid extension.1.product_type=2 extension.1.timing.1.preferred=true";
    let kinds = ["product-1", "display-parameters-1", "interface-1"];
    desk_with("template", bare).run("check --strict x.bin").exits(1).says(&kinds);
    let blocks = "extension.1.block=[{kind='product-1',manufacturer='AUO',code=0x1234,year=2026},\
        {kind='display-parameters-1',size_mm=[344,193],native_pixels=[1366,768],aspect_ratio=1.78,bits_per_color=6,overall_bits_per_color=6},\
        {kind='interface-1',interface='lvds'}]";
    desk_with("template", &format!("{bare} {blocks}")).run("check --strict x.bin").exits(0);
}

#[test]
fn a_warning_gives_the_modes_own_figure_and_a_backward_range_gets_one() {
    let slow = desk_with("monitor", "descriptor.2.max_pixel_clock_mhz=130");
    slow.run("check x.bin").says(&["its clock is 148.50 MHz, above 130 MHz"]);
    let backward = desk_with("example", "extension.1.block.4.range.1.vertical_hz=[240,48]");
    assert_eq!(codes(&backward, "check x.bin", 0, "warning"), ["range-order"]);
}

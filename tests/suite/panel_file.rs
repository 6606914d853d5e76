//! Panel files: what they build, and what they are told when they are wrong.

use std::fs;

use edidforge::panel::Panel;

use crate::support::{Desk, datasheet, edited, project, sealed, utf16};

const EXAMPLE: &str = include_str!("../fixtures/v1/panel.toml");

fn example() -> Vec<u8> {
    datasheet("b141ew03-vb")
}

fn with(old: &str, new: &str) -> String {
    assert!(EXAMPLE.contains(old), "{old}");
    EXAMPLE.replacen(old, new, 1)
}

/// The example with one timing, and `tail` in place of the rest.
fn ending_in(tail: &str) -> String {
    format!("{}\n{tail}", &EXAMPLE[..EXAMPLE.rfind("[[timing]]").unwrap()])
}

fn build(text: &str, assignments: &[&str]) -> Vec<u8> {
    let panel = assignments
        .iter()
        .fold(Panel::parse(text.as_bytes()).unwrap(), |panel, one| panel.set(one));
    panel.build().unwrap_or_else(|error| panic!("{error}")).as_bytes().to_vec()
}

#[test]
fn every_datasheet_image_is_built_from_its_file_and_from_its_name() {
    let desk = Desk::new();
    for source in [
        "b121ew04-v2",
        "b141ew01-v4#0a",
        "b141ew01-v4#2a",
        "b141ew01-v4#4a",
        "b141ew03-vb",
        "b156hat01-0",
        "b170pw03-v9",
    ] {
        let image = source.replace('#', "-");
        let (name, variant) =
            source.split_once('#').map_or((source, String::new()), |(name, variant)| {
                (name, format!("--variant {variant}"))
            });
        let text = fs::read_to_string(project(&format!("panels/{name}.toml"))).unwrap();
        assert!(!text.contains("[raw]") && !text.contains("checksum"));
        for source in ["panel.toml", name] {
            desk.write("panel.toml", &text)
                .run(&format!("build {source} {variant} --format bin"))
                .gives(&datasheet(&image));
        }
        assert_eq!(
            desk.run(&format!("check {name} --json")).exits(0).json()["results"][0]["findings"],
            serde_json::json!([])
        );
    }
}

#[test]
fn every_file_in_panels_is_built_in() {
    let desk = Desk::new();
    for entry in fs::read_dir(project("panels")).unwrap().map(Result::unwrap) {
        let name = entry.path().file_stem().unwrap().to_str().unwrap().to_owned();
        desk.run(&format!("panels {name}")).gives(&fs::read(entry.path()).unwrap());
    }
}

#[test]
fn the_template_fills_auos_three_descriptors() {
    let image = build(&crate::strict::template_with(&["[auo]"]), &[]);
    assert_eq!(image[0x48..0x7E], *b"\0\0\0\x0f\0\0\0\0\0\0\0\0\0\0\0\0\0 \0\0\0\xfe\0AUO\n         \0\0\0\xfe\0B156XW02 V1 \n");
}

#[test]
fn a_file_builds_the_same_however_it_was_saved() {
    let crlf = EXAMPLE.replace('\n', "\r\n");
    let forms: [Vec<u8>; 10] = [
        EXAMPLE.replace(" = ", "\u{a0}= ").into(),
        [b"model = \"\x95\x5c\"\n", with("model = ", "# ").as_bytes()].concat(),
        EXAMPLE.into(),
        format!("\u{feff}{crlf}").into(),
        utf16(&crlf),
        utf16(&crlf)[2..].to_vec(),
        EXAMPLE.replace('\n', "\r").into(),
        [b"# Gr\xf6\xdfe 14\x94 \x83\x70\x83\x6c\n", crlf.as_bytes()].concat(),
        with("[product]\nmanufacturer = \"AUO\"", "[Product]\nManufacturer = \"auo\"").into(),
        with("pixel_clock_mhz = 71.11", "pixel-clock-MHz = \"71.11\"").into(),
    ];
    forms.iter().for_each(|form| drop(Desk::new().build(form).gives(&example())));
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_limit() {
    let cases = [
        (with("sync_width = 32", "sync_width = 1024"), 23, "0 to 1023"),
        (with("\"GM521\"", "\"0GM521\""), 31, "exactly 5"),
        (with("\"B141EW3\"", "\"B141EW03\""), 33, "at most 7"),
        (with("gamma", "gama"), 13, "did you mean `gamma`"),
        (with("week = 1", "week = 55"), 7, "0 to 54"),
        (with("year = 2006", "year = 1989"), 8, "1990 to 2245"),
        (with("code = 0x3B44", "code = 99999999999999999999"), 6, "0x0000 to 0xFFFF"),
        (with("0x3B44", "\"0345\""), 6, "0x before hex digits"),
        (with("71.11", "655.36"), 22, "0.01 to 655.35"),
        (with("71.11", "nan"), 22, "0.01 to 655.35"),
        (with("71.11", "71,11"), 22, "decimal point"),
        (with("0.580", "1.0"), 16, "0.0 to 0.999"),
        (with(", 0xFF]", "]"), 35, "this has 7"),
        (with("schema = 1", "schema = 3"), 1, "newer edidforge"),
        (with("\"AUO\"", "“AUO”"), 5, "curly quotes"),
        (with("gamma = 2.2", "sync_on_green = true"), 13, "needs input = \"analog\""),
        (with("de_only = true", "refresh_hz = 60"), 22, "also given by `refresh_hz`"),
        (with("59.26", "59.26\ninterlaced = true"), 35, "set the same bits"),
        (format!("{EXAMPLE}[[descriptor]]\nname = \"x\""), 38, "too many descriptors"),
        (format!("{EXAMPLE}[dell.features]"), 38, "one of the two layouts"),
        (format!("{EXAMPLE}[raw]\n0x7f = \"00 00\""), 39, "0x00 to 0x7F"),
        (ending_in("[[descriptor]]\nname = \"Fourteen chars\""), 29, "at most 13"),
        (ending_in("[[descriptor]]\nname = \"Größe\""), 29, "ASCII"),
    ];
    for (text, line, help) in cases {
        let result = Desk::new()
            .write("p.toml", &text)
            .run("build p.toml --json")
            .exits(3)
            .says(&[help, &format!("p.toml:{line}:")])
            .json();
        assert_eq!(result["problems"].as_array().unwrap().len(), 1, "{result}");
    }
}

#[test]
fn mistakes_come_all_at_once() {
    let text = with("week = 1", "week = 99")
        .replace("size_mm", "sise_mm")
        .replace("lvds_channels = 1", "lvds_channels = 3");
    let error = Panel::parse(text.as_bytes()).unwrap().build().unwrap_err();
    assert_eq!(
        error.problems().iter().filter_map(|problem| problem.line()).collect::<Vec<_>>(),
        [7, 10, 12, 36]
    );
}

#[test]
fn every_pixel_clock_is_stored_exactly() {
    let panel = Panel::parse(EXAMPLE.as_bytes()).unwrap();
    for steps in (1..=u16::MAX).step_by(37).chain([13865, u16::MAX]) {
        let clock = format!("timing.1.pixel_clock_mhz={}.{:02}", steps / 100, steps % 100);
        assert_eq!(
            panel.clone().set(&clock).build().unwrap().as_bytes()[0x36..0x38],
            steps.to_le_bytes()
        );
    }
    Desk::new()
        .build(with("[304, 190]", "[303.7, 189.8]"))
        .gives(&example())
        .says(&["stored as [304, 190]"]);
    Desk::new().build(with("71.11", "71.107")).gives(&example()).says(&["stored as 71.11"]);
}

#[test]
fn a_refresh_rate_or_a_modeline_gives_the_same_timing() {
    let axes = &EXAMPLE[EXAMPLE.find("pixel_clock_mhz").unwrap()..EXAMPLE.find("de_only").unwrap()];
    let modeline = with(
        axes,
        "modeline = 'Modeline \"1280x800 60\" 71.11 1280 1328 1360 1440 800 803 809 823 -HSync -VSync'\n",
    );
    assert_eq!(build(&modeline, &[]), example());
    assert_eq!(build(&with("pixel_clock_mhz = 59.26", "refresh_hz = 50"), &[]), example());
    assert_eq!(build(&with("59.26", "10"), &["timing[2].refresh_hz=50"]), example());
    let interlaced = build(
        &ending_in(""),
        &[
            "timing.modeline=74.25 1920 2008 2052 2200 1080 1084 1094 1125 interlace +hsync +vsync",
            "timing.de_only=false",
        ],
    );
    assert_eq!(
        interlaced[0x36..0x42],
        [0x01, 0x1D, 0x80, 0x18, 0x71, 0x1C, 0x16, 0x20, 0x58, 0x2C, 0x25, 0x00]
    );
    assert_eq!(interlaced[0x47], 0x9E);
}

#[test]
fn set_takes_text_as_typed_and_wins_over_raw() {
    let expected = sealed(edited(&edited(&example(), 0x0C, &[7, 1]), 0x5F, b"001E5\x82"));
    assert_eq!(
        build(EXAMPLE, &["product.serial=263", "dell.part_number=001E5", "dell.revision=A02"]),
        expected
    );
    let odd_week = format!("{}[raw]\n0x10 = \"99\"", with("week = 1\n", ""));
    assert_eq!(
        (build(&odd_week, &[])[0x10], build(&odd_week, &["product.week=1"])),
        (0x99, example())
    );
}

#[test]
fn a_panel_with_variants_needs_one_of_them() {
    let desk = Desk::new();
    desk.run("build b141ew01-v4").exits(3).says(&["--variant", "0A, 2A, 4A"]);
    desk.run("build b141ew01-v4 --variant 3A").exits(3).says(&["0A, 2A, 4A"]);
    desk.run("build b141ew03-vb --variant 0A").exits(3).says(&["has none"]);
    desk.write("p.toml", with("59.26", "10") + "[variant.\"1.5\"]\ntiming.2.refresh_hz = 50");
    desk.run("build p.toml#1.5 --format bin").gives(&example());
}

#[test]
fn a_slot_pins_an_unusual_order_and_free_slots_are_dummies() {
    let image = build(
        &ending_in("[[descriptor]]\nname = \"A\"\nslot = 4\n[[descriptor]]\nkind = \"zero\""),
        &[],
    );
    assert_eq!(
        image[0x48..0x7E],
        [&[0; 18][..], &edited(&[0; 18], 3, &[0x10]), b"\0\0\0\xfc\0A\n           "].concat()
    );
}

#[test]
fn an_extension_gets_its_count_and_checksum() {
    let text = format!("{EXAMPLE}[[extension]]\ndata = \"70 12 {}\"", "00 ".repeat(125));
    assert_eq!(
        build(&text, &[]),
        sealed([edited(&example(), 126, &[1]), edited(&[0; 128], 0, &[0x70, 0x12])].concat())
    );
}

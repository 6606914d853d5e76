//! Dumps in the shapes that tools and people give them.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use edidforge::formats::{self, Found};

use crate::support::{Desk, datasheet, edited, hex, sealed, three_blocks, two_blocks, utf16};
use crate::transcripts::{in_every_tool, reads};

pub fn read(text: &str) -> Vec<Found> {
    formats::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The file gives just these images, in this order. Returns all that is noted.
#[track_caller]
pub fn gives(text: &str, images: &[&[u8]]) -> String {
    let found = read(text);
    let shown = |one: &Found| one.image().map_or_else(|e| e.to_string(), |i| hex(i.as_bytes(), ""));
    let wanted: Vec<String> = images.iter().map(|image| hex(image, "")).collect();
    assert!(
        found.iter().map(shown).eq(wanted),
        "{:#?}\n{text}",
        Vec::from_iter(found.iter().map(shown))
    );
    found.iter().flat_map(Found::notes).cloned().collect::<Vec<_>>().join("\n")
}

#[track_caller]
pub fn refuses(text: &str, phrase: &str) {
    Desk::new().build(text).exits(3).says(&[phrase]);
}

pub fn each(bytes: &[u8], item: impl Fn(u8) -> String) -> String {
    bytes.iter().map(|&byte| item(byte)).collect()
}

pub fn listed(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.chunks(12).map(|row| format!("0x{}", hex(row, ", 0x")))).join(",\n  ")
}

/// Another display, whose extension differs too and has every sort of character in it.
pub fn other() -> Vec<u8> {
    let awkward = b"\"'\\ #, // /* ;\t\r\n\x007\x01a\xff  %s */";
    sealed(edited(&edited(&two_blocks(), 10, &[0x77]), 140, awkward))
}

fn wrapped(text: &str, width: usize, joint: &str) -> String {
    Vec::from_iter(text.as_bytes().chunks(width).map(String::from_utf8_lossy)).join(joint)
}

#[test]
fn a_backslash_continues_a_line_even_inside_a_number() {
    let image = other();
    for text in [
        format!("#define EDID {}", listed(&image).replace('\n', " \\\n")),
        wrapped(&format!("edid={}", listed(&image).replace('\n', "")), 71, "\\\n"),
        wrapped(&format!("EDID={}", hex(&image, "")), 61, "\\\n"),
        wrapped(&format!("EDID={}", hex(&image, "")), 61, "\\ \n    "),
    ] {
        gives(&text, &[&image]);
    }
}

#[test]
fn lines_that_a_terminal_broke_are_made_whole() {
    let image = other();
    for line in [repr(&image), format!("READ: 0x{} NACK", hex(&image, " ACK 0x"))] {
        gives(&wrapped(&line, 80, "\n"), &[&image]);
    }
}

fn key(device: &str, below: &str) -> String {
    format!(
        "HKEY_LOCAL_MACHINE\\SYSTEM\\CurrentControlSet\\Enum\\DISPLAY\\{device}\\5&1&UID1\\Device Parameters{below}"
    )
}

type Values<'a> = &'a [(&'a str, &'a [u8])];

fn exported(key: &str, values: Values<'_>) -> String {
    let value = |(name, bytes): &(&str, &[u8])| {
        format!("\"{name}\"=hex:{}\n", wrapped(&hex(bytes, ","), 75, "\\\n  "))
    };
    format!("[{key}]\n{}\n", values.iter().map(value).collect::<String>())
}

fn queried(key: &str, values: Values<'_>) -> String {
    let value =
        |(name, bytes): &(&str, &[u8])| format!("    {name}    REG_BINARY    {}\n", hex(bytes, ""));
    format!("{key}\n{}\n", values.iter().map(value).collect::<String>())
}

fn added(key: &str, values: Values<'_>) -> String {
    let value = |(name, bytes): &(&str, &[u8])| {
        format!("reg add \"{key}\" /v {name} /t REG_BINARY /d {} /f\n", hex(bytes, ""))
    };
    values.iter().map(value).collect()
}

fn inf(section: &str, values: Values<'_>) -> String {
    let value = |(name, bytes): &(&str, &[u8])| {
        let bytes = listed(bytes).replace('\n', "\\ ; 12, 34\n");
        format!("HKR, EDID_OVERRIDE, \"{name}\", 0x01, {bytes}\n")
    };
    format!("[{section}]\n{}HKR,,DPMS,,1\n", values.iter().map(value).collect::<String>())
}

const OVERRIDE: &str = "\\EDID_Override";

#[test]
fn the_stock_and_the_overridden_edid_are_both_offered() {
    let (stock, new) = (two_blocks(), other());
    let foreign: (&str, &[u8]) = ("CRU_Name", &[1; 14]);
    for shape in [exported, queried, added] {
        let own = shape(&key("AUO1", ""), &[("EDID", &stock), ("Gamma", &[7; 128])]);
        let with = |values: Values<'_>| own.clone() + &shape(&key("AUO1", OVERRIDE), values);
        gives(&with(&[("1", &new[128..]), foreign, ("0", &new[..128])]), &[&stock, &new]);
        let mixed = [&new[..128], &stock[128..]].concat();
        let notes = gives(&with(&[("0", &new[..128]), foreign]), &[&stock, &mixed]);
        assert!(notes.contains("block 1 is not overridden"));
        let mixed = [&stock[..128], &new[128..]].concat();
        let notes = gives(&with(&[("1", &new[128..]), ("2", &new[128..])]), &[&stock, &mixed]);
        assert!(notes.contains("block 2 is left out"));
    }
}

#[test]
fn an_override_goes_to_its_own_monitor_and_moves_no_number() {
    let (first, second) = (two_blocks(), datasheet("b141ew03-vb"));
    let text = exported(&key("AUO1", ""), &[("EDID", &first)])
        + &exported(&key("AUO1", OVERRIDE), &[("1", &other()[128..])])
        + &exported(&key("LEN2", ""), &[("EDID", &second)]);
    let desk = Desk::new();
    desk.build(utf16(&text)).exits(3).says(&["3 EDIDs", "2: LEN2"]);
    desk.run("build source#LEN2 --format bin").gives(&second);
    desk.run("build source#override --format bin")
        .gives(&[&first[..128], &other()[128..]].concat());
}

#[test]
fn an_override_that_changes_nothing_still_notes_its_undeclared_block() {
    let stock = datasheet("b141ew03-vb");
    let text = exported(&key("A", ""), &[("EDID", &stock)])
        + &exported(&key("A", OVERRIDE), &[("1", &other()[128..])]);
    assert!(gives(&text, &[&stock]).contains("block 1 is left out"));
}

#[test]
fn an_override_that_completes_a_short_stock_edid_takes_its_number() {
    let (image, next) = (two_blocks(), other());
    let text = exported(&key("A", ""), &[("EDID", &image[..128])])
        + &exported(&key("A", OVERRIDE), &[("1", &image[128..])])
        + &exported(&key("B", ""), &[("EDID", &next)]);
    gives(&text, &[&image, &next, &image[..128]]);
}

#[test]
fn an_inf_is_read_by_its_sections_and_block_numbers() {
    let (a, b) = (three_blocks(), other());
    let first = inf("A", &[("2", &a[256..]), ("0", &a[..128]), ("1", &a[128..256])]);
    gives(&(first + &inf("B", &[("0", &b)])), &[&a, &b]);
    let apart = inf("A", &[("0", &b[..128])]) + &inf("B", &[("1", &b[128..])]);
    gives(&format!("AddReg=A, B\n{apart}"), &[&b]);
    refuses(&apart, "2 EDIDs");
}

#[test]
fn an_override_that_lacks_bytes_gives_no_image() {
    let a = three_blocks();
    refuses(&inf("A", &[("1", &a[128..256])]), "leaves block 0 to the monitor");
    refuses(&inf("A", &[("0", &a[..128]), ("2", &a[256..])]), "leaves block 1 to the monitor");
    refuses(&inf("A", &[("0", &a[..128]), ("1", &a[128..250])]), "122 of 128");
    refuses(&exported(&key("A", ""), &[("EDID", &other()[..128]), ("X", &[0; 128])]), "truncated");
}

/// As Python prints bytes.
fn repr(bytes: &[u8]) -> String {
    format!("b'{}'", bytes.escape_ascii())
}

#[test]
fn escaped_literals_give_the_image() {
    let image = other();
    let rows = |len, row: fn(&[u8]) -> String| image.chunks(len).map(row).collect::<String>();
    fn octal(bytes: &[u8]) -> String {
        each(bytes, |v| {
            if v.is_ascii_alphanumeric() { char::from(v).into() } else { format!("\\{v:03o}") }
        })
    }
    for text in [
        format!(">>> open(path, 'rb').read()\n{}\n>>> ", repr(&image)),
        format!("it's bytearray({})", repr(&image)),
        format!("{{\"edid\": \"{}\"}}", repr(&image).replace('\\', "\\\\").replace('"', "\\\"")),
        format!("EDID = (\n{})", rows(5, |row| format!("  {}  # it's 12, 34\n", repr(row)))),
        rows(20, |row| format!("edid += {}\n", repr(row))),
        format!("char e[] =\n{};", rows(3, |row| format!(" /* a */ \"{}\" // b\n", octal(row)))),
        format!(
            "const E: &[u8] = b\"{}\";",
            rows(7, |row| format!("\\\n    \\x{}", hex(row, "\\x")))
        ),
        rows(30, |row| format!("printf '{}' >> edid.bin\n", octal(row))),
        format!("echo -ne \"{}\" > edid.bin", each(&image, |v| format!("\\0{v:o}"))),
        format!("local edid = \"{}\"", each(&image, |v| format!("\\{v}"))),
        format!("\"{}\"", each(&image, |v| format!("\\u{v:04x}"))),
        format!("{:?}", each(&image, |v| char::from(v).into())),
        format!("b\"{}\"", image.escape_ascii()).replace("\\x00", "\\0"),
        format!("ext = {}\nbase = {}", repr(&image[128..]), repr(&image[..128])),
        format!("# old = {}\nnew = {}", repr(&two_blocks()), repr(&image)),
    ] {
        gives(&text, &[&image]);
    }
    gives(&format!("[{}, {}]", repr(&image), repr(&two_blocks())), &[&image, &two_blocks()]);
    Desk::new().build(repr(&[&image[..40], &image[41..]].concat())).exits(3);
}

pub const LANGUAGES: [fn(&str, &[u8]) -> String; 7] = [
    |name, b| format!("static const uint8_t {name}[128] PROGMEM = {{\n  {}\n}};\n", listed(b)),
    |name, b| format!("{name} = {b:?}\n"),
    |name, b| format!("const {name}: [u8; 128] = [\n  {}\n];\n", listed(b)),
    |name, b| format!("var {name} = [128]byte{{{}}}\n", listed(b)),
    |name, b| format!("  \"{name}\": \"{}\",\n", hex(b, "")),
    |name, b| format!("{name}:\n  db {}\n", listed(b).replace(",\n", "\n  db")),
    |name, b| format!("byte[] {name} = {{ {} }};\n", each(b, |v| format!("{}, ", v.cast_signed()))),
];

fn in_every_language(arrays: Values<'_>) -> [String; 7] {
    LANGUAGES.map(|array| arrays.iter().map(|(name, bytes)| array(name, bytes)).collect())
}

#[test]
fn arrays_are_joined_in_the_order_of_their_names() {
    let image = three_blocks();
    for names in
        [["block0", "block1", "block2"], ["b0", "b1", "b2"], ["edid", "edidExt1", "edidExt2"]]
    {
        for order in [[0, 1, 2], [0, 2, 1], [2, 1, 0], [1, 0, 2]] {
            let arrays = order.map(|at| (names[at], &image[at * 128..][..128]));
            in_every_language(&arrays).iter().for_each(|text| drop(gives(text, &[&image])));
        }
    }
    let arrays = [("base", &image[..128]), ("did", &image[256..]), ("cta", &image[128..256])];
    for text in in_every_language(&arrays) {
        gives(&(text.clone() + "all = base + cta + did\n"), &[&image]);
        assert!(read(&text)[0].notes().concat().contains("names give no order"));
    }
}

#[test]
fn other_numbers_and_mere_mentions_leave_arrays_in_the_files_order() {
    let image = three_blocks();
    let [base, cta, did] = [0, 128, 256].map(|at| &image[at..at + 128]);
    for [a, b] in [["modes_1440p", "modes_1080p"], ["ext_v2", "ext_v1"], ["ext_861", "ext_13"]] {
        for text in in_every_language(&[("base", base), (a, cta), (b, did)]) {
            gives(&text, &[&image]);
        }
    }
    let [in_order, ..] = in_every_language(&[("base", base), ("hdmi", cta), ("did", did)]);
    let [swapped, ..] = in_every_language(&[("base", base), ("did", did), ("hdmi", cta)]);
    for mention in [
        "__all__ = [\"base\", \"did\", \"hdmi\"]",
        "export { base, did, hdmi };",
        "extern u8 base[], *did, *hdmi;",
        "n = sizeof base + sizeof did + sizeof hdmi;",
        "doc = \"did after hdmi\"",
    ] {
        gives(&format!("{mention}\n{in_order}"), &[&image]);
        for join in
            ["base + hdmi + did", "Buffer.concat([base, hdmi, did])", "[...base, ...hdmi, ...did]"]
        {
            gives(&format!("{mention}\n{swapped}edid = {join}\n"), &[&image]);
        }
    }
    refuses(&(in_order + "a = base + hdmi + did\nb = base + did + hdmi\n"), "2 EDIDs");
}

#[test]
fn a_gap_in_the_numbers_of_blocks_is_never_passed_over() {
    let image = two_blocks();
    let [base, extension] = [&image[..128], &image[128..]];
    for text in in_every_language(&[("base_block0", base), ("cta_block_3", extension)]) {
        assert!(gives(&text, &[&image]).contains("or a gap"));
    }
    for text in in_every_language(&[("block0", base), ("block2", extension)]) {
        refuses(&text, "block 1 is missing");
    }
    for [a, b] in [["block1", "block2"], ["block_00", "block_80"], ["edid", "edid_blk2"]] {
        for text in in_every_language(&[(a, base), (b, extension)]) {
            gives(&text, &[&image]);
        }
    }
}

#[test]
fn an_extension_right_after_its_base_block_stays_there_whatever_the_names() {
    let (a, b, plain) = (two_blocks(), other(), datasheet("b141ew03-vb"));
    let [a0, a1, b0, b1] = [&a[..128], &a[128..], &b[..128], &b[128..]];
    for whole in [&b, &plain] {
        for text in in_every_language(&[("default_edid", a0), ("edid_ext", a1), ("edid_4k", whole)])
        {
            gives(&text, &[&a, whole]);
        }
        for text in in_every_language(&[("edid_4k", whole), ("base", a0), ("edid_ext", a1)]) {
            gives(&text, &[whole, &a]);
        }
    }
    for text in
        in_every_language(&[("tv_base", a0), ("lcd_ext", a1), ("lcd_base", b0), ("tv_ext", b1)])
    {
        assert!(gives(&text, &[&a, &b]).contains("taken for its place"));
    }
    for text in in_every_language(&[("tv", a0), ("vga", &plain), ("vga_ext", b1)]) {
        assert!(gives(&text, &[a0, &plain]).contains("extension block at line"));
    }
}

#[test]
fn an_extension_goes_to_the_base_block_of_its_name() {
    let (a, b) = (two_blocks(), other());
    let [a0, a1, b0, b1] = [&a[..128], &a[128..], &b[..128], &b[128..]];
    for arrays in [
        [("tv_base", a0), ("lcd_base", b0), ("tv_ext", a1), ("lcd_ext", b1)],
        [("base", a0), ("ext", a1), ("base", b0), ("ext", b1)],
    ] {
        in_every_language(&arrays).iter().for_each(|text| drop(gives(text, &[&a, &b])));
    }
    for text in in_every_language(&[("w", a0), ("x", b0), ("y", a1), ("z", b1)]) {
        assert!(!read(&text).iter().any(|one| one.image().is_ok_and(|i| i.as_bytes().len() > 128)));
    }
    for text in in_every_language(&[("base", a0), ("hdmi", a1), ("dvi", b1)]) {
        gives(&text, &[&a, &[a0, b1].concat()]);
    }
}

#[test]
fn a_block_that_is_left_out_is_noted() {
    let (base, block) = (datasheet("b141ew03-vb"), &other()[128..]);
    let rows = |bytes: &[u8]| -> String {
        bytes
            .chunks(16)
            .zip(0..)
            .map(|(row, at)| format!("{at:03x}0: {}\n", hex(row, " ")))
            .collect()
    };
    let mut texts = in_every_language(&[("base", &base), ("spare", block)]).to_vec();
    texts.push(format!("{}\nand then\n\n{}", rows(&base), rows(block)));
    let torn = format!("{}\nedid = {base:?}", rows(&other()[..96]));
    assert!(gives(&torn, &[&base]).contains("line 1 cannot be read"));
    texts.push(format!("{}\n/* {} */", listed(&base), listed(block)));
    texts.push(exported(&key("A", ""), &[("EDID", &base), ("Spare", block)]));
    let [first, second] = [&base[..], block].map(|bytes| STANDARD.encode(bytes));
    texts.push(format!("{first}\n\nand then\n{}", wrapped(&second, 64, "\n")));
    texts.push(format!("{{\"base\": \"{first}\", \"spare\": \"{second}\"}}"));
    for text in texts {
        assert!(gives(&text, &[&base]).contains("extension block at line"), "{text}");
    }
}

#[test]
fn rows_inside_a_block_are_not_noted_as_another() {
    // From its second row on, the first extension reads as a sound block as well.
    let mut image = edited(&three_blocks(), 144, &[2, 3, 4]);
    image = sealed(image);
    image[271] = image[144..272].iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
    image = sealed(image);
    let rows = image.chunks(16).map(|row| hex(row, " ") + "\n").collect::<String>();
    assert_eq!(gives(&rows, &[&image]), "");
}

#[test]
fn a_stray_letter_in_an_export_is_no_byte() {
    let rows = format!("Addr,Record,Data\n50,Write,00\n50,Read,<b>{}</b>\n", hex(&other(), " "));
    assert!(
        read(&rows).iter().all(|one| one.image().is_ok_and(|image| image.as_bytes() == other()))
    );
}

#[test]
fn no_damage_makes_a_reader_panic_or_gives_another_sound_image() {
    let image = other();
    let mut texts = in_every_tool(&reads(&image, [0, 128], 128));
    texts.extend(in_every_language(&[("b1", &image[128..]), ("b0", &image[..128])]));
    texts.extend([repr(&image), inf("A", &[("0", &image[..128]), ("1", &image[128..])])]);
    let mut random = fastrand::Rng::with_seed(1);
    for text in texts.iter().cycle().take(250) {
        let (at, mut text) = (random.usize(..text.len() - 9), text.clone());
        let slip = ["", "\\", "é", "\"", "\n", "[", "=", "\\\n"][random.usize(..8)];
        text.replace_range(at..at + random.usize(..9), slip);
        for one in formats::read(text.as_bytes()).unwrap_or_default() {
            let Ok(bytes) = one.image().map(|image| image.as_bytes().to_vec()) else { continue };
            let is_sound = bytes[0] == 0 && sealed(bytes.clone()) == bytes;
            assert!(!is_sound || image.starts_with(&bytes), "{text}");
        }
    }
}

//! Source code, listings and tables as people paste and keep them.

use std::fs;

use crate::readers::{LANGUAGES, gives, listed, other, read};
use crate::support::{Desk, datasheet, edited, hex, project, three_blocks, two_blocks};

fn each(bytes: &[u8], item: impl Fn(usize, u8) -> String) -> String {
    bytes.iter().enumerate().map(|(at, &byte)| item(at, byte)).collect()
}

/// Rows of 8, 2, 1, 5... bytes, each with a comment that has numbers in it.
fn uneven(bytes: &[u8], start: &str, item: fn(u8) -> String, end: &str, mark: &str) -> String {
    let (mut text, mut rest) = (String::new(), bytes);
    for len in [1, 7, 2, 2, 4, 1, 1, 5, 10, 3, 18].into_iter().cycle() {
        let (row, after) = rest.split_at(len.min(rest.len()));
        let items: Vec<String> = row.iter().map(|&byte| item(byte)).collect();
        text += &format!(
            "  {start}{}{end} {mark} 1280 x 800, 0x12, 60, 61, 62, 63\n",
            items.join(", ")
        );
        rest = after;
        if rest.is_empty() {
            break;
        }
    }
    text
}

fn in_every_language(b: &[u8]) -> Vec<String> {
    vec![
        format!(
            "static const u8 edid[256] = {{\n{}}};",
            uneven(b, "", |v| format!("0x{v:X}u"), ",", "//")
        ),
        format!("int edid[] = {{\n{}}};", uneven(b, "/* 1, 2 */ ", |v| v.to_string(), ",", "//")),
        format!("EDID = bytes([\n{}])", uneven(b, "", |v| v.to_string(), ",", "#")),
        format!(
            "byte[] edid = {{\n{}}};",
            uneven(b, "", |v| format!("(byte) 0x{v:02x}"), ",", "//")
        ),
        format!(
            "byte[] edid = {{\n{}}};",
            uneven(b, "", |v| v.cast_signed().to_string(), ",", "//")
        ),
        format!(
            "const EDID: &[u8] = &[\n{}];",
            uneven(b, "", |v| format!("0b{v:08b}_u8"), ",", "//")
        ),
        format!(
            "edid: array[0..255] of Byte = (\n{});",
            uneven(b, "", |v| format!("${v:02X}"), ",", "//")
        ),
        format!("Dim e() As Byte = {{\n{}}}", uneven(b, "", |v| format!("&H{v:X}"), ",", "'")),
        format!("edid:\n{}end", uneven(b, "db ", |v| format!("0{v:02X}h"), "", ";")),
        format!("edid:\n{}", uneven(b, ".byte ", |v| v.to_string(), "", ";")),
        format!(
            "constant edid : rom := (\n{});",
            uneven(b, "", |v| format!("x\"{v:02X}\""), ",", "--")
        ),
        format!(
            "constant edid : rom := (\n{});",
            uneven(b, "", |v| format!("\"{v:08b}\""), ",", "--")
        ),
        format!(
            "wire [7:0] edid [0:255] = '{{\n{}}};",
            uneven(b, "", |v| format!("8'h{v:02x}"), ",", "//")
        ),
        each(b, |at, v| format!("  mem[{at}] = 8'h{v:02X}; // byte {at}\n")),
        each(b, |at, v| format!("  8'h{at:02X}: data <= 8'd{v};\n")),
        each(b, |at, v| format!("when x\"{at:02X}\" => q <= x\"{v:02X}\";\n")),
        each(b, |at, v| format!("{at} => x\"{v:02X}\",{}", if at % 3 == 0 { '\n' } else { ' ' })),
        format!("WIDTH=8;\nCONTENT BEGIN\n{}END;", each(b, |at, v| format!("{at:X} : {v:08b};\n"))),
        format!(
            "memory_initialization_radix=16;\nmemory_initialization_vector=\n{};",
            hex(b, ",\n")
        ),
        each(b, |_, v| format!("{v:08b}\n")),
        each(b, |at, v| format!("{v:08b} // {at}\n")),
    ]
}

#[test]
fn arrays_and_roms_give_the_image_in_any_language() {
    let desk = Desk::new();
    for bytes in [datasheet("b141ew03-vb"), datasheet("b156hat01-0"), two_blocks()] {
        for text in in_every_language(&bytes) {
            let run = desk.build(&text);
            assert!(run.stdout == bytes, "{}\n{text}", run.stderr);
        }
    }
}

#[test]
fn an_array_that_lost_a_line_gives_no_image() {
    let desk = Desk::new();
    for text in in_every_language(&datasheet("b141ew03-vb")) {
        let mut lines: Vec<&str> = text.lines().collect();
        lines.remove(lines.len() / 2);
        let run = desk.build(lines.join("\n"));
        assert!(run.code == Some(3), "{}\n{text}", run.stderr);
    }
}

#[test]
fn commented_out_bytes_are_never_joined_to_live_ones() {
    let (desk, live) = (Desk::new(), two_blocks());
    let old = edited(&live, 140, &[0x55]);
    let rows = |bytes: &[u8], mark: &str| -> String {
        bytes.chunks(16).map(|row| format!("{mark}0x{},\n", hex(row, ", 0x"))).collect()
    };
    let [base, extension] = [&live[..128], &live[128..]].map(|block| rows(block, ""));
    let marked = ["// ", "#", "-- ", "; "].map(|mark| rows(&old[128..], mark));
    let wrapped = [("/*", "*/\n"), ("#if 0\n", "#endif\n"), ("#if 1\n#else\n", "#endif\n")]
        .map(|(open, close)| format!("{open}{}{close}", rows(&old[128..], "")));
    for dead in marked.iter().chain(&wrapped) {
        desk.build(format!("{{\n{base}{dead}{extension}}};")).gives(&live);
        desk.build(format!("{{\n{base}{dead}}};")).exits(3).says(&["truncated"]);
    }
    desk.build(rows(&old, "// ") + &rows(&live, ""))
        .gives(&live)
        .says(&["line 1 is commented out"]);
    desk.build(rows(&live, "# ")).gives(&live);
    desk.build(format!("$ cat /sys/class/drm/*/edid | xxd -i\n{base}{extension}$ ls /sys/*/\n"))
        .gives(&live);
}

#[test]
fn a_dump_that_lost_its_line_breaks_gives_the_image() {
    let desk = Desk::new();
    let mut texts =
        vec![fs::read_to_string(project("tests/fixtures/cases/old-edid-decode.txt")).unwrap()];
    for file in
        fs::read_dir(project("tests/fixtures/dumps")).unwrap().map(|file| file.unwrap().path())
    {
        let name = file.file_name().unwrap().to_str().unwrap();
        if ["xxd", "hexdump", "i2cdump", "dmesg", "xrandr", "edid-decode", "xorg", "plain", "od"]
            .iter()
            .any(|tool| name.starts_with(tool))
        {
            texts.push(fs::read_to_string(file).unwrap());
        }
    }
    assert!(texts.len() >= 7);
    for (text, joint) in texts.iter().flat_map(|text| [(text, " "), (text, "")]) {
        let run = desk.build(text.replace('\n', joint));
        assert!(run.stdout == datasheet("b141ew03-vb"), "{joint:?} {}\n{text}", run.stderr);
    }
}

#[test]
fn an_old_listing_with_a_short_row_names_it() {
    let text = fs::read_to_string(project("tests/fixtures/cases/old-edid-decode.txt")).unwrap();
    Desk::new().build(text.replace("87 f5 ", "87 ")).exits(3).says(&["chroma info", "9 of 10"]);
}

#[test]
fn tables_with_remarks_and_wrapped_rows_give_the_image() {
    let (desk, bytes) = (Desk::new(), datasheet("b141ew03-vb"));
    let remark = |at: usize| ["", "1280 pixels", "see note 2", "60", "AB or 0A"][at % 5];
    let name = |at: usize| ["Header", "Size in cm 30", "Timing 1 of 2"][at % 3];
    let wrapped = |at: usize, line: String| {
        if at > 8 && at % 7 == 3 {
            line
        } else {
            format!("{at} {at:02X} {}  {:02X}  {:08b}\n", name(at), bytes[at], bytes[at])
        }
    };
    for text in [
        each(&bytes, |at, v| format!("{at:02X}   {:20}  {v:02X}   {}\n", name(at), remark(at))),
        each(&bytes, |at, v| format!("{at:02X} {} {v:02X} {v:08b} {}\n", name(at), remark(at))),
        each(&bytes, |at, v| {
            format!("{at:02X}   {:20}  {v:02X}   {v:3}   {}\n", name(at), remark(at))
        }),
        each(&bytes, |at, v| {
            wrapped(at, format!("    long\n{at}   {v:02X}  {v:08b}\n  {at:02X}  name\n"))
        }),
        each(&bytes, |at, v| {
            wrapped(at, format!("{at}  long\n  {at:02X}   {v:02X}  {v:08b}\n    name\n"))
        }),
        each(&bytes, |at, v| {
            wrapped(at, format!("    long  {v:02X}  {v:08b}\n{at}  {at:02X}  name\n"))
        }),
    ] {
        let run = desk.build(&text);
        assert!(run.stdout == bytes, "{}\n{text}", run.stderr);
    }
}

#[test]
fn hdmis_count_of_extensions_holds_in_every_shape() {
    let desk = Desk::new();
    let bytes = fs::read(project("tests/fixtures/cases/override-third-block.bin")).unwrap();
    desk.write("x.bin", &bytes);
    for format in ["hex", "ihex", "c", "table"] {
        desk.build(desk.run(&format!("build x.bin --format {format}")).exits(0).stdout)
            .gives(&bytes);
    }
    desk.build(desk.run("import x.bin").exits(0).stdout).gives(&bytes);
    desk.build(&bytes[..256]).exits(3).says(&["truncated"]);
}

#[test]
fn too_many_values_are_refused_unless_they_are_far_from_the_dump() {
    let desk = Desk::new();
    desk.build("FF,1\n".repeat(500_001)).exits(3).says(&["more than", "cut out"]);
    desk.build(format!("schema = 1\nx = [{}]", "1,".repeat(300_001)))
        .exits(3)
        .says(&["more than 600000"]);
    let log = format!("{}\n", "1 ".repeat(49)).repeat(20_001) + &hex(&two_blocks(), " ");
    desk.build(log).gives(&two_blocks()).says(&["so long"]);
}

#[test]
fn each_branch_among_an_arrays_rows_is_offered() {
    let (image, cta) = (three_blocks(), &other()[128..]);
    let [base, first, last, second] =
        [&image[..128], &image[128..256], &image[256..], cta].map(listed);
    let text = format!(
        "u8 e[] = {{\n{base},\n#ifdef AUDIO\n{first},\n#else\n{second},\n#endif\n{last}\n}};"
    );
    let without = [&image[..128], cta, &image[256..]].concat();
    gives(&text, &[&image, &without]);
    Desk::new().build(&text).exits(3).says(&["#ifdef AUDIO", "#else"]);
    let base = listed(&two_blocks()[..128]);
    let text = format!("u8 e[] = {{\n{base},\n#if A\n{first},\n#elif B\n{second},\n#endif\n}};");
    gives(&text, &[&two_blocks(), &[&two_blocks()[..128], cta].concat()]);
    let text = text.replace("#elif B", "#endif\n#if B");
    assert!(gives(&text, &[&two_blocks()]).contains("left out"));
}

#[test]
fn only_branches_that_no_build_takes_are_commented_out() {
    let (a, b, c) = (two_blocks(), other(), three_blocks());
    let [x, y, z] = [&a, &b, &c].map(|image| LANGUAGES[0]("edid", image));
    gives(&format!("#if 0\n{x}#elif defined(X)\n{y}#else\n{z}#endif\n"), &[&b, &c]);
    gives(&format!("#if (0)\n{x}#elif 1\n{y}#else\n{z}#endif\n"), &[&b]);
    gives(&format!("#if 1\n{x}#elif X\n{y}#endif\n{z}"), &[&a, &c]);
    gives(&format!("{x}#if 0//old\n{y}#endif/*old*/\n{z}"), &[&a, &c]);
    gives(
        &format!("#if 0 || X\n{x}#endif\n#if 0\n#if 0\n#else\n{y}#endif\n#endif\n{z}"),
        &[&a, &c],
    );
}

fn arrays(all: &[(&str, &[u8])]) -> String {
    all.iter().map(|(name, bytes)| LANGUAGES[0](name, bytes)).collect()
}

#[test]
fn a_spare_extension_at_the_top_moves_no_other() {
    let (a, b, plain) = (two_blocks(), other(), datasheet("b141ew03-vb"));
    let [a0, a1, b0, b1] = [&a[..128], &a[128..], &b[..128], &b[128..]];
    let text = arrays(&[("audio", b1), ("hdmi", a0), ("cta", a1), ("lvds", &plain)]);
    assert!(gives(&text, &[&a, &plain]).contains("left out"));
    let text = arrays(&[("spare", b1), ("hdmi", a0), ("cta", a1), ("dvi", b0)]);
    gives(&text, &[&a, &b, &[a0, b1].concat(), &[b0, a1].concat()]);
    let found = read(&text);
    assert!(found.iter().all(|one| one.notes().concat().contains("before or after")));
    assert_ne!(found[0].label(), found[2].label());
}

#[test]
fn a_concatenation_tells_whose_an_extension_is() {
    let (a, b) = (two_blocks(), other());
    let text = arrays(&[("a", &a[..128]), ("x", &b[128..]), ("b", &b[..128]), ("y", &a[128..])]);
    gives(&format!("{text}one = a + y\ntwo = b + x\n"), &[&a, &b]);
    let notes = read(&format!("{text}two = b + x\n"))[0].notes().concat();
    assert!(notes.contains("may be another EDID's"));
}

#[test]
fn only_a_plain_statement_overrules_the_order_of_arrays() {
    let image = three_blocks();
    let [base, cta, did] = [0, 128, 256].map(|at| &image[at..at + 128]);
    for [a, b] in [["cta_ext_3", "displayid_ext_2"], ["cta_ext_2", "displayid_ext_1"]] {
        let text = arrays(&[("base", base), (a, cta), (b, did)]);
        assert!(gives(&text, &[&image]).contains("suggest another"));
    }
    let text = arrays(&[("base", base), ("cta", cta), ("did", did)]);
    gives(&(text + "verify_blocks(base, did, cta)\n"), &[&image]);
    let text = arrays(&[("base", base), ("did", did), ("cta", cta)]);
    for join in
        ["(base\n + cta\n + did)", "bytes(base) + bytes(cta) + bytes(did)", "[*base, *cta, *did]"]
    {
        gives(&format!("{text}edid = {join}\n"), &[&image]);
    }
    Desk::new().build(text + "edid = base + cta\n").exits(3);
    Desk::new().build(arrays(&[("did", did), ("cta", cta), ("base", base)])).exits(3);
}

#[test]
fn arrays_for_one_place_are_never_joined() {
    let (a, b, long) = (two_blocks(), other(), three_blocks());
    let [first, second] = [&a, &b].map(|image| arrays(&[("cta", &image[128..])]));
    let twice = [("block0", &long[..128]), ("block1_tv", &a[128..]), ("block1_dp", &b[128..])];
    Desk::new().build(arrays(&twice)).exits(3);
    let fork = format!("#ifdef DVI\n{first}#else\n{second}#endif\n");
    Desk::new().build(arrays(&[("base", &long[..128])]) + &fork).exits(3).says(&["branches"]);
    gives(&(arrays(&[("base", &a[..128])]) + &fork), &[&a, &[&a[..128], &b[128..]].concat()]);
}

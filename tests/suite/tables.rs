//! Datasheet tables. These are generated; the real datasheets are in `shared`.

use crate::readers::{gives, other};
use crate::support::{Desk, datasheet, edited, two_blocks};

const COMMENTS: [&str; 4] =
    ["Maker code, 3 letters", "Width = 1280 pixels", "Spare (00h if not used)", "Blanking = 23"];

fn image() -> Vec<u8> {
    datasheet("b170pw03-v9")
}

/// A table with a page break every 30 rows.
fn table(bytes: &[u8], row: impl Fn(usize, &str, u8) -> String) -> String {
    let line = |(at, &byte): (usize, &u8)| {
        let page_break = if at % 30 == 29 {
            format!("\n{0}\nPage {0} of 31\nByte Field Value\n", at / 30 + 20)
        } else {
            String::new()
        };
        row(at, if at < 8 { "Header" } else { COMMENTS[at % 4] }, byte) + "\n" + &page_break
    };
    format!(
        "12. Appendix\nByte Field Value\n{}31 of 31\n",
        bytes.iter().enumerate().map(line).collect::<String>()
    )
}

fn three_columns(bytes: &[u8]) -> String {
    table(bytes, |at, text, v| format!("{at:02X} {text} {v:02X} {v:08b} {v}"))
}

#[test]
fn a_tables_block_that_no_edid_takes_is_noted() {
    let (plain, whole, spare) = (image(), two_blocks(), &other()[128..]);
    let from_80 =
        table(spare, |at, text, v| format!("{:02X} {text} {v:02X} {v:08b} {v}", at + 128));
    for (text, image) in [
        (three_columns(&[&plain, spare].concat()), &plain),
        (three_columns(&plain) + &three_columns(spare), &plain),
        (three_columns(spare) + &three_columns(&plain), &plain),
        (three_columns(&whole) + &from_80, &whole),
        (three_columns(&whole) + &"Some prose\n".repeat(99) + &three_columns(spare), &whole),
    ] {
        assert!(gives(&text, &[image]).contains("extension block at line"), "{text}");
    }
    assert_eq!(gives(&three_columns(&whole), &[&whole]), "");
}

#[test]
fn any_order_of_columns_gives_the_image() {
    let layouts: [fn(usize, &str, u8) -> String; 14] = [
        |at, text, v| format!("{at} {at:02X} {text} {v:02X} {:04b} {:04b}", v >> 4, v & 15),
        |at, text, v| {
            format!(
                "{}{at} {at:02X} {text} {v:02X} {v:08b}",
                if at % 23 == 11 { "Vendor " } else { "" }
            )
        },
        |at, text, v| {
            format!(
                "{at:02X} {text} {v:02X} {v:08b} {v} {}",
                ["", "S", "1280 pixels", "12"][at % 4]
            )
        },
        |at, text, v| format!("{at:02X}h {v:02X}h {v:08b} {text}"),
        |at, text, v| format!("0x{at:02X}  {text}   {v} {v:08b} 0x{v:02X}"),
        |at, text, v| format!("{} {text} {v:02X} {v:08b}", at + 1),
        |at, text, v| format!("{text} {at:02X} {v:02X} {v}"),
        |at, text, v| format!("{at:02X} {text} {v:02X}"),
        |at, text, v| format!("{at:02X} {text}\n8 bits)\n{v:02X} {v:08b} {v}"),
        |at, text, v| format!("{at:02X}\n{text}\n{v:02X}\n{v:08b}\n{v}"),
        |at, text, v| format!("{at:X},\"{text}\n12 more\",{v:X},{v:b},{v},\"note, 1\""),
        |at, text, v| format!("{text};{v};{at}"),
        |at, text, v| format!("| {at:02X} | {text} | {v:02X} | {v:08b} |"),
        |at, text, v| {
            format!("<tr><td>{at:02X}</td><td>{text}</td><td>{v:02X}</td><td>{v:08b}</td></tr>")
        },
    ];
    for bytes in [image(), two_blocks()] {
        layouts
            .iter()
            .for_each(|layout| drop(Desk::new().build(table(&bytes, layout)).gives(&bytes)));
    }
}

#[test]
fn two_columns_outvote_the_third_and_the_disagreement_is_reported() {
    let text = three_columns(&image())
        .replace("9E 10011110 158", "9F 10011110 158")
        .replace("\n0B ", "\nОВ ")
        .replace(" 87 1000", " 8? 1000");
    Desk::new()
        .build(text)
        .gives(&image())
        .says(&["hex column disagrees with the value taken at 0x36", "unreadable at 0x0A"]);
}

#[test]
fn the_checksum_settles_a_tie_but_never_invents_a_value() {
    let two_columns = table(&image(), |at, text, v| format!("{at:02X} {text} {v:02X} {v:08b}"));
    Desk::new()
        .build(two_columns.replace("9E 10011110", "9F 10011110"))
        .gives(&image())
        .says(&["ambiguous at 0x36"]);
    Desk::new()
        .build(two_columns.replace("9E 10011110", "9F 10011100"))
        .exits(3)
        .says(&["0x36", "doubtful"]);
    Desk::new()
        .build(two_columns.replace(" 9E 10011110", ""))
        .exits(3)
        .says(&["no readable value for 0x36"]);
    Desk::new()
        .build(&two_columns[..two_columns.find("\n70 ").unwrap()])
        .exits(3)
        .says(&["0x70-0x7F"]);
}

#[test]
fn two_columns_that_are_each_a_valid_image_are_left_to_the_user() {
    let stale = datasheet("b141ew03-vb");
    let desk = Desk::new();
    desk.build(table(&image(), |at, text, v| format!("{at:02X} {text} {v:02X} {:08b}", stale[at])))
        .exits(3)
        .says(&["hex column", "binary column"]);
    desk.run("build source --select hex --format bin").gives(&image());
}

#[test]
fn a_table_that_fails_its_checksum_is_shown_but_not_built() {
    let desk = Desk::new();
    desk.build(three_columns(&edited(&image(), 127, &[0x55]))).exits(3).says(&["checksum"]);
    desk.run("show source").exits(0).says(&["1440x900", "error[checksum]"]);
    desk.run("build source --repair-checksum --format bin").gives(&image());
}

#[test]
fn one_of_several_tables_is_chosen_by_its_heading() {
    let part = |name: &str| {
        three_columns(&datasheet(&format!("b141ew01-v4-{name}")))
            .replace("12. Appendix", &format!("H/W: {name}"))
    };
    let desk = Desk::new();
    desk.build(part("0a") + &part("2a") + &part("4a")).exits(3).says(&["3 EDIDs"]);
    desk.run("build source --variant 2A --format bin").gives(&datasheet("b141ew01-v4-2a"));
}

#[test]
fn a_table_with_a_damaged_header_is_never_passed_over_for_the_next() {
    let (first, second) = (three_columns(&image()), three_columns(&datasheet("b141ew03-vb")));
    for row in 0..8 {
        let line = first.lines().find(|line| line.starts_with(&format!("0{row} Header"))).unwrap();
        let damaged = first.replace(&format!("{line}\n"), "");
        Desk::new().build(&damaged).exits(3).says(&[&format!("no readable value for 0x0{row},")]);
        Desk::new().build(damaged + &second).exits(3).says(&["2 EDIDs", "unreadable"]);

        let slipped = table(&edited(&image(), row, &[0xEF]), |at, text, v| {
            format!("{at:02X};{text};{v:02X}")
        });
        Desk::new().write("x", slipped).run("build x --repair --format bin").gives(&image());
    }
}

#[test]
fn remarks_beside_and_between_the_rows_are_passed_over() {
    let layouts: [fn(usize, &str, u8) -> String; 5] = [
        |at, text, v| format!("{at:02X} {text} {v:02X} {v:08b} {v}"),
        |at, text, v| {
            format!(
                "{at:02X} {v:02X} {text} {v:08b} {v}{}",
                ["", " see note 2"][usize::from(at > 8) * (at % 2)]
            )
        },
        |at, text, v| format!("{at}   {text}   {v:02X}   {v:08b}"),
        |at, text, v| format!("{at:02X}   {text}   {v:02X}"),
        |at, text, v| format!("{at:02X};{text};{v:02X}"),
    ];
    let remark = |at: usize| match at % 9 {
        2 => "\n  * 7. Not used\n  * 6. See clause 12".to_owned(),
        5 => format!("\n{:02X} and up are as in note 3", at + 1),
        7 => format!("\n{} bytes so far; set to 00", at + 1),
        0 if at == 9 => "\nThe header was 00 FF FF FF FF FF FF 00".to_owned(),
        0 if at == 0 => "\nFixed pattern\nSee the standard".to_owned(),
        _ => String::new(),
    };
    for layout in layouts {
        let text = table(&image(), |at, text, v| layout(at, text, v) + &remark(at));
        let run = Desk::new().build(&text);
        assert!(run.stdout == image(), "{}\n{text}", run.stderr);
    }
}

#[test]
fn a_remark_that_starts_with_a_later_address_hides_no_row() {
    let remark = "\n100 Hz is optional\nSee the standard\nand its annex";
    let text = table(&two_blocks(), |at, text, v| {
        format!("{at:02X} {text} {v:02X} {v:08b}{}", if at == 0xFE { remark } else { "" })
    });
    gives(&text, &[&two_blocks()]);
}

#[test]
fn the_one_column_that_satisfies_the_checksum_beats_two_that_share_a_slip() {
    let text = three_columns(&image()).replace("9E 10011110 158", "9E 10011111 159");
    Desk::new().build(text).gives(&image()).says(&["only the table's hex column", "at 0x36"]);
}

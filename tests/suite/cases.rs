//! The inputs in `fixtures/cases`, each made after a kind of report, with the right results.

use std::fs;

use regex_lite::RegexBuilder;

use crate::support::{Desk, Run, project, unhex};

/// Runs each line of `cases.tsv` whose file starts with `name`.
fn check(name: &str) {
    let folder = project("tests/fixtures/cases");
    let list = fs::read_to_string(folder.join("cases.tsv")).unwrap();
    let cases = list.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let cases: Vec<_> =
        cases.filter(|case| case[1].replace('-', "_").starts_with(&format!("{name}."))).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let [_, file, command, expected] = case[..] else { panic!("{case:?}") };
        let desk = Desk::new();
        desk.write("input", fs::read(folder.join(file)).unwrap());
        let command = command.replace("{}", "input");
        let words = command.split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let run = Run::from(desk.command("").args(words).output().unwrap());
        let said = run.text() + &run.stderr;
        if let Some(pattern) = expected.strip_prefix("says ") {
            let pattern = RegexBuilder::new(pattern)
                .case_insensitive(true)
                .dot_matches_new_line(true)
                .build()
                .unwrap();
            assert!(run.code != Some(2) && pattern.is_match(&said), "{command}: {said}");
        } else if let Some(bytes) = expected.strip_prefix("holds ") {
            let printed = run.exits(0).text().split_whitespace().collect::<Vec<_>>().join(" ");
            assert!(printed.contains(bytes), "{command}: {printed}");
        } else {
            let image =
                fs::read_to_string(folder.join(file).with_extension("expected.hex")).unwrap();
            assert_eq!(unhex(&run.exits(0).text()), unhex(&image), "{command}");
        }
    }
}

macro_rules! cases {
    ($($name:ident)*) => { $(#[test] fn $name() { check(stringify!($name)); })* };
}

cases! {
    displayid_mode_hidden displayid_checksum displayid_edit cta_length overclock_past_limits force_rgb
    override_third_block add_mode_empty_slot wide_mode size_cm_stale code_decimal modeline_drags_second
    replace_descriptor version_2_4 missing_extension old_edid_decode ihex_second_section bits_per_line
    commented_out_extension firmware_bad_checksum split_address_row plain_columns colour_table_no_edid
    range_past_255 vic_map_stale mode_past_tmds vrr_range_twice displayid_size modeline_drags_polarity
    third_block_no_map range_360 combination params inf_wrapped reg_override_block1 bus_pirate two_arrays
    notes_column
}

#[test]
fn a_mode_within_the_limits_gets_no_warning() {
    let desk = Desk::new();
    desk.write("x", fs::read(project("tests/fixtures/cases/overclock-past-limits.hex")).unwrap());
    assert!(!desk.run("check x").exits(0).text().contains("warning"));
}

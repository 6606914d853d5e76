//! What a file written by hand need not say.

use serde_json::{Value, json};

use crate::support::panels::fields;
use crate::support::{Desk, project};

/// The keys of a hand-written panel with these further extensions.
fn with(extensions: &str) -> (Value, Vec<u8>) {
    let (desk, file) =
        (Desk::new(), std::fs::read_to_string(project("tests/fixtures/modern.toml")).unwrap());
    desk.write("x", format!("{}{extensions}", file.split("[[extension]]").next().unwrap()));
    let bytes = desk.run("build x --format bin").exits(0).stdout;
    desk.build(desk.write("y", &bytes).run("import y").stdout).gives(&bytes);
    (fields(&desk, "x").into(), bytes)
}

fn amd(keys: &str) -> Vec<u8> {
    let bytes =
        with(&format!("[[extension]]\nkind = 'cta'\nblock = [{{ kind = 'amd', {keys} }}]")).1;
    bytes[132..][..usize::from(bytes[130]) - 4].to_vec()
}

#[test]
fn amds_block_has_the_length_and_the_top_rate_of_its_version() {
    assert_eq!(amd("vertical_hz = [48, 144]"), [0x68, 0x1A, 0, 0, 1, 0, 48, 144, 0]);
    assert_eq!(amd("version = 2, vertical_hz = [48, 144]").len(), 14);
    assert_eq!(amd("version = 3, vertical_hz = [48, 144]")[7..], [144, 0, 0, 0, 0, 0, 0, 144, 0]);
    assert_eq!(amd("version = 3, vertical_hz = [48, 360]")[7..], [255, 0, 0, 0, 0, 0, 0, 104, 1]);
    assert_eq!(amd("version = 3, vertical_hz = [48, 240], max_refresh_hz = 480")[14..], [224, 1]);
    assert_eq!(amd("version = 3, vertical_hz = [48, 144], length = 8").len(), 9);
}

#[test]
fn sections_are_counted_and_a_block_map_is_filled_in() {
    let section = "[[extension]]\nkind = 'displayid'\n";
    let (keys, bytes) = with(&format!(
        "[[extension]]\nkind = 'block-map'\n{section}[[extension]]\nkind = 'cta'\n{section}"
    ));
    assert_eq!(bytes[128..133], [0xF0, 0x70, 0x02, 0x70, 0]);
    assert_eq!(
        [&keys["extension.2.further_sections"], &keys["extension.4.further_sections"]],
        [1, 0]
    );
}

#[test]
fn a_stated_key_wins_over_what_would_be_derived() {
    let block = "{ kind = 'range-limits', pixel_clock_mhz = [1, 2], vertical_hz = [48, 360], revision = 0 }";
    let (keys, _) = with(&format!(
        "[[extension]]\nkind = 'displayid'\nfurther_sections = 3\nblock = [{block}]"
    ));
    assert_eq!(
        json!([keys["extension.1.further_sections"], keys["extension.1.block.1.revision"]]),
        json!([3, 0])
    );
}

//! The core's advice names flags and commands. On the page it names the controls that do the same.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use regex_lite::Regex;
use serde_json::{Value, json};

use crate::edid::Image;
use crate::report::donors::describe_panel;

/// Tried in this order at each place, so whole phrases come before the words in them.
const CONTROLS: &[(&str, &str)] = &[
    ("; --allow-invalid-image writes it as it is", ""),
    ("; --allow-spd lifts this guard", ""),
    ("; --allow-foreign-data lifts this guard", ""),
    ("; --allow-smbus lifts this guard", ""),
    ("; --allow-gpu-bus lifts this guard", ""),
    (", or name its line with --wp-gpio", ""),
    ("; `edidforge diff` lists them", ""),
    ("; `edidforge import` gives named keys, from which it is derived", ""),
    ("compare it with the nearest by `edidforge diff`; ", ""),
    ("find the panel's bus with `edidforge buses --probe`", "pick the panel's bus from the list"),
    ("`edidforge check` explains it, and", "the findings explain it, and"),
    ("`edidforge check` shows the damage; add", "first use"),
    ("`edidforge check` shows how", "the findings show how"),
    (
        "check it with `edidforge show`, and save it with `edidforge build --repair-from-donors` or --repair-checksum",
        "open it as the image and use “Mend”; then read the replacement, which offers to take that identity",
    ),
    (
        "look with `edidforge show --bytes`; `edidforge read` saves any chip",
        "open another file, or find a donor by the panel's label",
    ),
    ("with `edidforge show --bytes`", "among the bytes"),
    ("look with `edidforge read`", "look with “Read chip”"),
    ("`edidforge read`", "“Save a copy”"),
    ("`edidforge import` saves", "a panel file keeps"),
    ("`edidforge donors find`", "the donor search"),
    ("`edidforge donors add`", "“Add donors”"),
    ("`edidforge restore`", "“Undo” in the history"),
    ("`edidforge flash`", "“Flash”"),
    ("`edidforge buses`", "the list of buses"),
    ("`edidforge displays`", "the list of displays"),
    ("leave --repair-from-donors out", "take the mending back"),
    ("--repair-from-donors", "“Mend”"),
    ("--repair-checksum", "“Set the checksums”"),
    ("--repair", "“Mend the header only”"),
    ("--identity-from: ", ""),
    ("--identity-from or --set", "“Take an identity” or its field"),
    (r#", or put it under [[extension]] with kind = "displayid""#, ""),
    ("a [[timing]] table with", "an image needs a timing, with"),
    (
        "start each one with [[descriptor]]; in a dotted key they count",
        "descriptors are numbered without gaps,",
    ),
    ("--add-mode", "“Add a rate”"),
    ("on a command line with --unset", "with its “Remove” button"),
    (
        "--unset extension goes without any",
        "to do without it, remove `extension` under “Any other key”",
    ),
    ("with --unset", "with “Remove”"),
    ("with --set", "in its field"),
    ("on the result, --set ", "setting "),
    ("name that with --chip", "set the chip type to that"),
    (
        "an override needs no write: see 'Try before you flash' in the repair guide",
        "an override from “Save as” needs no write",
    ),
    ("give a writable --state-dir", "start the workbench with a writable --state-dir"),
    ("give another --state-dir", "start the workbench with another --state-dir"),
    ("that needs --chip", "that has to be set as the chip type"),
    (
        "leave --chip out for a 24C02, or give the 24c01 to 24c16 that is marked on it",
        "set the chip type to what is marked on the chip, most often 24C02",
    ),
    ("give its --chip", "set the chip type"),
    ("give --chip", "set the chip type to"),
    (" or --chip 24c64", " or 24c64"),
    ("smaller --chip", "smaller chip type"),
    ("--chip", "the chip type"),
    ("add --address", "set the address to"),
    ("add --for display:NAME", "choose the display under “For”"),
    ("--for: display:NAME, or a dump of its own EDID", "“For”"),
    ("give a dump of it with --for", "open a dump of it as the image"),
];

/// `advice` as a sentence for the page.
pub(super) fn plain(advice: &str) -> String {
    let (mut said, mut rest) = (String::new(), advice);
    while let Some(next) = rest.chars().next() {
        let (old, new) = match CONTROLS.iter().find(|(phrase, _)| rest.starts_with(phrase)) {
            Some(&(phrase, control)) => (phrase, control),
            None => (&rest[..next.len_utf8()], &rest[..next.len_utf8()]),
        };
        said += new;
        rest = &rest[old.len()..];
    }
    // A key or a file's name keeps its spelling.
    let first = said.split([' ', ',']).next().unwrap_or_default();
    if !first.is_empty() && first.bytes().all(|byte| byte.is_ascii_lowercase()) {
        said[..1].make_ascii_uppercase();
    }
    let key = if said.contains('`') { Regex::new(r"`([\w.]+)`").ok() } else { None };
    key.map_or(said.clone(), |key| key.replace_all(&said, "$1").into())
}

pub(super) fn all_plain<'a>(advice: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    advice.into_iter().map(|one| plain(one)).collect()
}

/// `more`, with the words and the CRC-32 that the page knows an image by.
pub(super) fn image_json(image: &Image, mut more: Value) -> Value {
    more["summary"] = json!(plain(&describe_panel(image.as_bytes())));
    more["crc32"] = json!(image.fingerprint().to_string());
    more
}

pub(super) fn time_of_day() -> String {
    Timestamp::now().to_zoned_datetime(TimeZone::system()).strftime("%H:%M:%S").to_string()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn code_in(folder: &Path) -> String {
        let files = walkdir::WalkDir::new(folder).into_iter().flatten();
        let code: String = files
            .filter(|file| file.file_name() != "wording.rs")
            .filter_map(|file| std::fs::read_to_string(file.path()).ok())
            .collect();
        // As the compiler joins a literal's lines.
        Regex::new(r"\\\r?\n *").unwrap().replace_all(&code, "").into()
    }

    #[test]
    fn each_phrase_is_still_one_of_the_cores() {
        let code = code_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        let code = code
            .replace("{flag} lifts", "--allow-smbus lifts this guard; --allow-gpu-bus lifts")
            + r#"--identity-from: , or put it under [[extension]] with kind = "displayid""#
            + &code.replace("[[{table}]]", "[[descriptor]]");
        let gone: Vec<_> = CONTROLS.iter().filter(|(phrase, _)| !code.contains(phrase)).collect();
        assert!(gone.is_empty(), "{gone:?}");
    }

    #[test]
    fn advice_names_controls_and_keys_keep_their_spelling() {
        assert_eq!(
            plain("add --repair-from-donors or --repair"),
            "Add “Mend” or “Mend the header only”"
        );
        assert_eq!(plain("`timing.1` needs --chip"), "timing.1 needs the chip type");
        assert_eq!([plain(""), plain("é")], ["", "é"]);
    }
}

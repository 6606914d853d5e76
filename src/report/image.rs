//! What several commands say about an image: its JSON members, findings and differences.

use serde_json::{Value as Json, json};

use super::style::{BAD, DOUBTFUL, headings, paint, table};
use crate::edid::compare::Difference;
use crate::edid::{Finding, Image, Severity, explain};
use crate::flash::Mismatch;
use crate::keys::Value;

/// More than this many wrong bytes are counted, not listed.
const MAX_LISTED: usize = 12;

/// A longer value takes lines of its own.
const MAX_CELL: usize = 50;

/// The members that every JSON result about an image has.
pub(crate) fn image_json(image: &Image, mut more: Json) -> Json {
    let mut members = json!({
        "crc32": image.fingerprint().to_string(),
        "size": image.as_bytes().len(),
        "summary": explain::describe(image.as_bytes()),
    });
    if let (Json::Object(members), Json::Object(more)) = (&mut members, &mut more) {
        members.append(more);
    }
    members
}

pub(crate) fn difference_table(differences: &[Difference], [a, b]: [&str; 2]) -> String {
    let cell = |value: &Option<Value>| value.as_ref().map_or("-".into(), Value::to_string);
    let mut rows = vec![headings(&["Field", a, b])];
    let mut long = String::new();
    for difference in differences {
        let (field, cells) = (&difference.field, [cell(&difference.a), cell(&difference.b)]);
        if cells.iter().any(|cell| cell.len() > MAX_CELL) {
            long += &format!("{field}\n  {a}: {}\n  {b}: {}\n", cells[0], cells[1]);
        } else {
            rows.push([field.clone()].into_iter().chain(cells).collect());
        }
    }
    if differences.is_empty() { String::new() } else { table(&rows) + &long }
}

pub(crate) fn finding_lines(findings: &[Finding]) -> String {
    let line = |finding: &Finding| {
        let level = match finding.severity {
            Severity::Error => paint(BAD, "error"),
            Severity::Warning => paint(DOUBTFUL, "warning"),
        };
        format!("  {level}[{}]: {}\n", finding.code, finding.message)
    };
    findings.iter().map(line).collect()
}

pub(crate) fn mismatch_lines(mismatches: &[Mismatch]) -> Vec<String> {
    let line = |m: &Mismatch| {
        format!("at 0x{:02X}: expected 0x{:02X}, found 0x{:02X}", m.offset, m.expected, m.found)
    };
    let more = mismatches
        .len()
        .checked_sub(MAX_LISTED + 1)
        .map(|rest| format!("and {} more bytes", rest + 1));
    mismatches.iter().take(MAX_LISTED).map(line).chain(more).collect()
}

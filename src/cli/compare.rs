//! `diff` and `check`.

use std::path::Path;

use serde_json::json;

use super::args::{Check, Diff, Edits};
use super::convert::image_json;
use super::failure::{Exit, Failure};
use super::output::{BAD, DOUBTFUL, GOOD, headings, paint, table};
use super::{Context, Outcome};
use crate::edid::explain::{self, Difference};
use crate::edid::{Finding, Severity};
use crate::keys::Value;
use crate::source::Source;
use crate::{bus, text};

/// A longer value takes lines of its own.
const MAX_CELL: usize = 50;

pub(super) fn difference_table(differences: &[Difference], [a, b]: [&str; 2]) -> String {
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

pub(super) fn finding_lines(findings: &[Finding]) -> String {
    let line = |finding: &Finding| {
        let level = match finding.severity {
            Severity::Error => paint(BAD, "error"),
            Severity::Warning => paint(DOUBTFUL, "warning"),
        };
        format!("  {level}[{}]: {}\n", finding.code, finding.message)
    };
    findings.iter().map(line).collect()
}

fn open(argument: &str) -> Result<Source, Failure> {
    Ok(Source::open(argument, Path::new(""), &bus::Options::default())?)
}

pub(super) fn diff(args: &Diff, context: &mut Context) -> Outcome {
    let sources = [open(&args.a)?, open(&args.b)?];
    // --variant goes to whichever has variants; if neither has, A says so.
    let [a_takes, b_takes] = sources.each_ref().map(|source| !source.choices().is_empty());
    let variant = |takes: bool| args.edits.variant.as_deref().filter(|_| takes);
    let a = context.build(&sources[0], variant(a_takes || !b_takes), Some(&args.edits))?.image;
    let b = context.build(&sources[1], variant(b_takes), None)?.image;
    let differences = explain::differences(&a, &b);
    let side = |letter: &str, name: &str, image: &crate::edid::Image| {
        format!(
            "{letter}: {}: {}, CRC-32 {}\n",
            text::printable(name),
            explain::describe(image.as_bytes()),
            image.fingerprint()
        )
    };
    let mut text = side("A", &args.a, &a) + &side("B", &args.b, &b);
    text += &if a == b {
        "The images are identical.\n".into()
    } else {
        difference_table(&differences, ["A", "B"])
    };
    let exit = if a == b { Exit::Done } else { Exit::Negative };
    context.out.result(exit, &text, || {
        json!({
            "identical": a == b,
            "a": image_json(&a, json!({})),
            "b": image_json(&b, json!({})),
            "differences": differences,
        })
    })
}

/// One source goes on being checked when another cannot be read; the worst outcome is the exit code.
pub(super) fn check(args: &Check, context: &mut Context) -> Outcome {
    let (mut text, mut results, mut exit) = (String::new(), Vec::new(), Exit::Done);
    for argument in &args.sources {
        for (name, outcome) in images_of(argument, args, context) {
            let image = match outcome {
                Ok(image) => image,
                Err(failure) => {
                    context.out.explain(&failure);
                    let report = failure.0;
                    exit = exit.max(report.exit);
                    let error = json!({
                        "code": report.code,
                        "message": report.message,
                        "help": report.help,
                    });
                    results.push(json!({ "source": name, "error": error }));
                    continue;
                }
            };
            let findings = image.findings();
            let errors =
                findings.iter().filter(|finding| finding.severity == Severity::Error).count();
            let verdict = if errors == 0 {
                paint(GOOD, "ok")
            } else {
                paint(BAD, text::count(errors, "error"))
            };
            let warnings = Some(findings.len() - errors)
                .filter(|&n| n > 0)
                .map(|n| format!(", {}", text::count(n, "warning")));
            text += &format!(
                "{}: {verdict}{} (CRC-32 {})\n",
                text::printable(&name),
                warnings.unwrap_or_default(),
                image.fingerprint()
            );
            text += &finding_lines(&findings);
            exit = exit.max(if errors == 0 { Exit::Done } else { Exit::Negative });
            results.push(image_json(&image, json!({ "source": name, "findings": findings })));
        }
    }
    context.out.result(exit, &text, || json!({ "results": results }))
}

/// The image that `--variant` chooses, or else each one that the source has.
fn images_of(
    argument: &str,
    args: &Check,
    context: &mut Context,
) -> Vec<(String, Result<crate::edid::Image, Failure>)> {
    let source = match open(argument) {
        Ok(source) => source,
        Err(failure) => return vec![(argument.to_owned(), Err(failure))],
    };
    let Edits { variant, .. } = &args.edits;
    let choices: Vec<Option<String>> = match (variant, source.choices()) {
        (_, all) if all.is_empty() && (variant.is_none() || args.sources.len() > 1) => vec![None],
        (None, all) => all.into_iter().map(Some).collect(),
        (chosen, _) => vec![chosen.clone()],
    };
    let build = |choice: Option<String>| {
        let name = choice
            .as_ref()
            .map_or_else(|| argument.to_owned(), |choice| format!("{argument}#{choice}"));
        (
            name,
            context.build(&source, choice.as_deref(), Some(&args.edits)).map(|built| built.image),
        )
    };
    choices.into_iter().map(build).collect()
}

//! What `flash` and `restore` ask before a write, and say after it.

use std::io::{self, IsTerminal};
use std::path::Path;

use serde_json::{Value, json};

use super::context::{Context, catch_signals, operator};
use super::options::{Bus, Writing};
use super::output::{Exit, Failure, Outcome};
use crate::bus::Target;
use crate::edid::compare::field_changes;
use crate::edid::{Image, explain};
use crate::flash::{self, Allow, ChipState, Plan};
use crate::program::{Concluded, Request, Stop};
use crate::report::image::{difference_table, image_json, mismatch_lines};
use crate::report::style::{BAD, GOOD, paint};
use crate::{os, text};

const NO_TERMINAL: &str = "usage";

#[derive(Clone, Copy)]
struct State<'a> {
    folder: &'a Path,
    /// By `--state-dir`, which a later command then needs too.
    was_given: bool,
}

pub(super) fn request(
    panel: &str,
    image: Image,
    bus: &Bus,
    writing: &Writing,
) -> Result<Request, Failure> {
    let (target, operator) =
        (Target::find(&bus.bus, Path::new(""))?, operator(writing.operator.as_deref()));
    let mut request = Request::new(panel, image, target, writing.setup(bus), operator);
    (request.allow.spd, request.allow.foreign_data) =
        (writing.allow_spd, writing.allow_foreign_data);
    Ok(request)
}

pub(super) fn run(request: &Request, writing: &Writing, context: &mut Context) -> Outcome {
    if writing.dry_run {
        let (_, plan) = request.plan(true).map_err(|error| Failure::from(&error))?;
        warn(request, &plan, context);
        let text = preview(request, &plan) + "Dry run: nothing was written.\n";
        return context.out.result(Exit::Done, &text, || {
            let differences = field_changes(plan.before(), &request.image);
            members(
                request,
                "dry-run",
                json!({ "pages": plan.pages(), "differences": differences }),
            )
        });
    }
    let state_dir = context.state_dir()?;
    let state = State { folder: &state_dir, was_given: context.state_dir.is_some() };
    let asks = !(writing.yes || request.target.is_simulated());
    let agree = |plan: &Plan| {
        if asks {
            context.out.say(&preview(request, plan));
        }
        // After the preview, so that it is the last thing before the question.
        warn(request, plan, context);
        if asks {
            ask(plan, context)?;
        }
        // From here on a signal lets the write finish, which takes less time than undoing it.
        catch_signals().map_err(|failure| Stop::CalledOff(failure.0.code, failure.0.message))
    };
    let ended = request.run(&state_dir, asks, agree).map_err(|error| {
        let failure = explain_stop(request, Stop::Ledger(error), None, state);
        with_verdict(request, failure, ChipState::Unchanged.code(), None)
    })?;
    if ended.may_be_volatile {
        context.out.warn(
            "the write showed no write cycle, so the display may hold it only in RAM: wait ten \
             seconds, cycle the display's power, then run `edidforge verify`",
        );
    }
    let mut done = ended.concluded;
    let failure = match (std::mem::replace(&mut done.result, Ok(())), done.unrecorded.take()) {
        (Ok(()), None) => return pass(request, &done, ended.may_be_volatile, &state_dir, context),
        (Ok(()), Some(error)) => {
            let mut failure = Failure::from(error);
            let held = "the chip holds the image, verified; but without a record there is no PASS";
            failure.0.details.push(held.into());
            failure
        }
        (Err(stop), unrecorded) => {
            if let (Some(error), Stop::Flash(_)) = (unrecorded, &stop) {
                context.out.warn(&error.to_string());
            }
            explain_stop(request, stop, done.record.attempt.backup.as_deref(), state)
        }
    };
    let chip = done.record.ending.chip.unwrap_or_default();
    Err(with_verdict(request, failure, &chip, done.record.attempt.backup.as_deref()))
}

/// What the chip holds, and what will change.
fn preview(request: &Request, plan: &Plan) -> String {
    let pages = plan.pages();
    let offsets: Vec<String> = pages.iter().map(|offset| format!("0x{offset:02X}")).collect();
    format!(
        "Bus:   {}\nChip:  {}\nImage: {}, CRC-32 {}\n{}Pages to write: {}{}\n",
        text::printable(&request.target.to_string()),
        explain::describe(plan.before()),
        explain::describe(request.image.as_bytes()),
        request.image.fingerprint(),
        difference_table(&field_changes(plan.before(), &request.image), ["Chip", "Image"]),
        pages.len(),
        if pages.is_empty() { String::new() } else { format!(" ({})", offsets.join(" ")) },
    )
}

fn warn(request: &Request, plan: &Plan, context: &mut Context) {
    request.warnings(plan).iter().for_each(|warning| context.out.warn(warning));
}

fn ask(plan: &Plan, context: &Context) -> Result<(), Stop> {
    if !io::stdin().is_terminal() {
        return Err(Stop::CalledOff(NO_TERMINAL, "there is no terminal to ask on".into()));
    }
    if plan.pages().is_empty() {
        return Ok(());
    }
    context.out.say("Write? [y/N] ");
    let mut answer = String::new();
    let agreed = io::stdin().read_line(&mut answer).is_ok()
        && ["y", "yes"].contains(&answer.trim().to_lowercase().as_str());
    if agreed {
        Ok(())
    } else {
        Err(Stop::CalledOff(Stop::CANCELLED, "the answer was not yes".into()))
    }
}

fn members(request: &Request, result: &str, mut more: Value) -> Value {
    more["result"] = json!(result);
    more["bus"] = json!(request.target.id());
    more["simulated"] = json!(request.target.is_simulated());
    image_json(&request.image, more)
}

fn pass(
    request: &Request,
    done: &Concluded,
    may_be_volatile: bool,
    state_dir: &Path,
    context: &mut Context,
) -> Outcome {
    let (image, record) = (&request.image, &done.record);
    let work = match done.pages.len() {
        0 => "already on the chip; verified".to_owned(),
        pages => format!("{} written and verified", text::count(pages, "page")),
    };
    let mut text = format!(
        "{}  {}, CRC-32 {}\n      {}: {work}\n",
        paint(GOOD, "PASS"),
        explain::describe(image.as_bytes()),
        image.fingerprint(),
        text::printable(&request.target.to_string()),
    );
    let backup = &record.attempt.backup;
    text.extend(backup.iter().map(|path| format!("      backup: {}\n", text::printable(path))));
    if let Some(original) =
        backup.as_ref().and_then(|it| request.earlier_original(state_dir, it.as_ref()))
    {
        let original = text::printable(&original.to_string_lossy());
        text += &format!("      that is half-written; the original is {original}\n");
    }
    let more = json!({
        "chip": record.ending.chip,
        "pages": done.pages,
        "backup": backup,
        "record": record.id,
        "may_be_volatile": may_be_volatile,
        "duration_ms": record.ending.duration_ms,
    });
    // The chip is written, whether or not anyone can be told.
    context.out.result(Exit::Done, &text, || members(request, "pass", more)).or(Ok(Exit::Done))
}

fn explain_stop(request: &Request, stop: Stop, backup: Option<&str>, state: State<'_>) -> Failure {
    let failed = match &stop {
        Stop::Flash(flash::Error::Failed(failed)) => Some(failed.clone()),
        _ => None,
    };
    let mut failure = match stop {
        Stop::Flash(error) => Failure::from(&error),
        Stop::Ledger(error) => error.into(),
        Stop::CalledOff(NO_TERMINAL, why) => {
            Failure::usage(why, "add --yes to write without asking")
        }
        Stop::CalledOff(code @ Stop::CANCELLED, why) | Stop::Rejected(code, why) => {
            Failure::new(Exit::Refused, code, why, "run the command again to write")
        }
        Stop::CalledOff(code, why) => Failure::new(Exit::Unusable, code, why, "try again"),
    };
    let report = &mut failure.0;
    let mismatches = failed.as_ref().map_or(&[][..], |failed| &failed.mismatches);
    report.json.insert("mismatches".into(), json!(mismatches));
    let Some(failed) = &failed else {
        report.details.push("nothing was written; the chip is unchanged".into());
        return failure;
    };
    report.details.push(format!("the chip is {}", failed.state));
    report.details.extend(mismatch_lines(mismatches));
    if let Some(backup) = backup.map(Path::new) {
        report.details.push(format!("backup: {}", backup.display()));
        let back = request.way_back(state.folder, backup, failed.after.as_deref());
        if back.original != backup || report.exit == Exit::ChipIncomplete {
            let (command, other) = restore_command(request, &back.original, back.allow, state);
            let lead = match request.command {
                _ if back.original != backup => {
                    "if this is the panel whose write was cut short earlier, to get the original back"
                }
                "restore" => "run this restore again; or, to get back what it was replacing",
                _ => "to get the original back",
            };
            report.details.push(format!("{lead}: {command}"));
            report
                .details
                .extend(other.map(|(shell, command)| format!("or in {shell}: {command}")));
            report.json.insert("restore".into(), json!(command));
        }
    }
    failure
}

/// Ready to paste into a shell, in any folder.
fn restore_command(
    request: &Request,
    backup: &Path,
    allow: Allow,
    state: State<'_>,
) -> (String, Option<(&'static str, String)>) {
    let (backup, bus) = (backup.display().to_string(), request.target.id());
    let mut words = vec!["edidforge".into(), "restore".into(), backup, "--bus".into(), bus];
    words.extend(request.setup.arguments());
    words.extend(allow.spd.then(|| "--allow-spd".into()));
    words.extend(allow.foreign_data.then(|| "--allow-foreign-data".into()));
    if state.was_given {
        words.extend(["--state-dir".into(), state.folder.display().to_string()]);
    }
    os::shell::command_line(&words)
}

fn with_verdict(
    request: &Request,
    mut failure: Failure,
    chip: &str,
    backup: Option<&str>,
) -> Failure {
    let report = &mut failure.0;
    report.verdict = Some(format!(
        "{}  {}: {}; chip {chip} (image CRC-32 {})\n",
        paint(BAD, "FAIL"),
        text::printable(&request.target.to_string()),
        report.code,
        request.image.fingerprint(),
    ));
    if let Value::Object(more) = members(request, "fail", json!({ "chip": chip, "backup": backup }))
    {
        report.json.extend(more);
    }
    failure
}

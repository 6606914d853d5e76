//! `flash`, and the path to the chip that `restore` shares: plan, ask, back up, write, record.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;
use std::{fs, thread};

use serde_json::{Value, json};

use super::args::{Bus, Flash, Writing};
use super::chip::{field_changes, mismatch_lines};
use super::compare::difference_table;
use super::convert::image_json;
use super::failure::{Exit, Failure};
use super::output::{BAD, GOOD, paint};
use super::{Context, Outcome, catch_signals, operator};
use crate::backup::{Role, Store};
use crate::bus::{EDID_ADDRESS, Target};
use crate::edid::{Image, explain};
use crate::eeprom::{DEFAULT_PAGE_SIZE, Eeprom};
use crate::flash::{self, Allow, ChipState, Plan};
use crate::ledger::{Attempt, Ending, Ledger, Verdict};
use crate::text;

pub(super) fn flash(args: &Flash, context: &mut Context) -> Outcome {
    let built = context.load(&args.input, &args.bus.options())?;
    let request = Request {
        command: "flash",
        panel: &args.input.source,
        variant: built.choice,
        image: built.image,
        allow_invalid_image: args.allow_invalid_image,
        bus: &args.bus,
        writing: &args.writing,
    };
    request.run(context)
}

pub(super) struct Request<'a> {
    pub command: &'static str,
    pub panel: &'a str,
    pub variant: Option<String>,
    pub image: Image,
    pub allow_invalid_image: bool,
    pub bus: &'a Bus,
    pub writing: &'a Writing,
}

/// Why a write did not pass.
enum Stop {
    Flash(flash::Error),
    /// The user, or a signal, said no.
    Cancelled(&'static str),
    Other(Failure),
}

impl<E: Into<flash::Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Flash(error.into())
    }
}

impl Request<'_> {
    fn allow(&self) -> Allow {
        Allow {
            invalid_image: self.allow_invalid_image,
            spd: self.writing.allow_spd,
            foreign_data: self.writing.allow_foreign_data,
        }
    }

    fn plan(&self, target: &Target) -> Result<(Eeprom<'static>, Plan), flash::Error> {
        flash::check_image(&self.image, self.allow())?;
        let mut chip = Eeprom::over(target.open(&self.bus.options())?)
            .with_page_size(self.writing.page_size)?;
        let plan = flash::plan(&mut chip, &self.image, self.allow())?;
        Ok((chip, plan))
    }

    /// The flags that a later command needs to reach the same chip in the same way.
    fn fixture_flags(&self) -> String {
        let (address, page_size) = (self.bus.options().address, self.writing.page_size);
        let flags = [
            (address != EDID_ADDRESS).then(|| format!(" --address 0x{address:02X}")),
            (page_size < DEFAULT_PAGE_SIZE).then(|| format!(" --page-size {page_size}")),
            self.writing.wp_gpio.as_ref().map(|line| format!(" --wp-gpio {line}")),
        ];
        flags.into_iter().flatten().collect()
    }

    /// What the chip holds, and what will change.
    fn preview(&self, target: &Target, plan: &Plan) -> String {
        let pages = plan.pages();
        let offsets: Vec<String> = pages.iter().map(|offset| format!("0x{offset:02X}")).collect();
        format!(
            "Bus:   {}\nChip:  {}\nImage: {}, CRC-32 {}\n{}Pages to write: {}{}\n",
            text::printable(&target.to_string()),
            explain::describe(plan.before()),
            explain::describe(self.image.as_bytes()),
            self.image.fingerprint(),
            difference_table(&field_changes(plan.before(), &self.image), ["Chip", "Image"]),
            pages.len(),
            if pages.is_empty() { String::new() } else { format!(" ({})", offsets.join(" ")) },
        )
    }

    fn json(&self, target: &Target, result: &str, mut more: Value) -> Value {
        more["result"] = json!(result);
        more["bus"] = json!(target.id());
        more["simulated"] = json!(target.is_simulated());
        image_json(&self.image, more)
    }

    pub fn run(&self, context: &mut Context) -> Outcome {
        let target = Target::find(&self.bus.bus, Path::new(""))?;
        if self.writing.dry_run {
            let (_, plan) = self.plan(&target).map_err(|error| Failure::from(&error))?;
            let text = self.preview(&target, &plan) + "Dry run: nothing was written.\n";
            let more = || {
                json!({
                    "pages": plan.pages(),
                    "differences": field_changes(plan.before(), &self.image),
                })
            };
            return context.out.result(Exit::Done, &text, || self.json(&target, "dry-run", more()));
        }
        let state_dir = context.state_dir()?;
        let mut write = Write::new(self, target, &state_dir);
        // The ledger opens while the chip is being read.
        let opening = thread::spawn(move || Ledger::open(&state_dir));
        let planned = self.plan(&write.target);
        let ledger = opening.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let ledger = ledger.map_err(|error| write.failure(Stop::Other(error.into()), None))?;
        let result = planned
            .map_err(Stop::Flash)
            .and_then(|(chip, plan)| write.carry_out(chip, plan, &ledger, context));
        write.conclude(result, &ledger, context)
    }
}

/// One attempt, and what is known of it so far.
struct Write<'a> {
    request: &'a Request<'a>,
    target: Target,
    backups: Store,
    attempt: Attempt,
    start: Instant,
    id: Option<i64>,
    backup: Option<PathBuf>,
    pages: Vec<usize>,
}

impl<'a> Write<'a> {
    fn new(request: &'a Request<'a>, target: Target, state_dir: &Path) -> Self {
        let image = &request.image;
        let attempt = Attempt {
            time: jiff::Timestamp::now(),
            command: request.command.into(),
            station: fs::read_to_string("/proc/sys/kernel/hostname")
                .unwrap_or_default()
                .trim()
                .to_owned(),
            operator: operator(request.writing.operator.as_deref()),
            bus: target.id(),
            address: request.bus.options().address,
            serial: Image::intact_in(image.as_bytes())
                .map(|edid| edid.serial())
                .filter(|&serial| serial != 0),
            panel: Some(request.panel.to_owned()),
            variant: request.variant.clone(),
            image: Some(image.as_bytes().to_vec()),
            ..Attempt::default()
        };
        let backups = Store::in_state_dir(state_dir);
        Self {
            request,
            target,
            backups,
            attempt,
            start: Instant::now(),
            id: None,
            backup: None,
            pages: Vec::new(),
        }
    }

    fn carry_out(
        &mut self,
        mut chip: Eeprom<'static>,
        plan: Plan,
        ledger: &Ledger,
        context: &Context,
    ) -> Result<(), Stop> {
        let request = self.request;
        (self.attempt.before, self.pages) = (Some(plan.before().to_vec()), plan.pages());
        if let Some(line) = &request.writing.wp_gpio {
            chip = chip.with_protect(line.take()?);
        }
        if !(request.writing.yes || self.target.is_simulated()) {
            self.ask(&plan, context)?;
            // The wait for an answer is no part of the cycle time.
            self.start = Instant::now();
        }
        // From here on a signal lets the write finish, which takes less time than undoing it.
        let interrupted = catch_signals().map_err(Stop::Other)?;
        let mut early = None;
        let committed = flash::commit(&mut chip, &plan, |before| {
            let path = self.backups.save(
                &self.target,
                self.attempt.address,
                before,
                request.image.as_bytes(),
            )?;
            self.attempt.backup = Some(path.to_string_lossy().into_owned());
            self.backup = Some(path);
            match ledger.begin(&self.attempt) {
                Ok(id) => self.id = Some(id),
                Err(error) => early = Some(Stop::Other(error.into())),
            }
            if interrupted.load(Ordering::SeqCst) {
                early.get_or_insert(Stop::Cancelled("interrupted before the first write"));
            }
            if early.is_some() { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
        });
        early.map_or_else(|| Ok(committed?), Err)
    }

    fn ask(&self, plan: &Plan, context: &Context) -> Result<(), Stop> {
        context.out.say(&self.request.preview(&self.target, plan));
        if !io::stdin().is_terminal() {
            return Err(Stop::Other(Failure::usage(
                "there is no terminal to ask on",
                "add --yes to write without asking",
            )));
        }
        if plan.pages().is_empty() {
            return Ok(());
        }
        context.out.say("Write? [y/N] ");
        let mut answer = String::new();
        let agreed = io::stdin().read_line(&mut answer).is_ok()
            && ["y", "yes"].contains(&answer.trim().to_lowercase().as_str());
        if agreed { Ok(()) } else { Err(Stop::Cancelled("the answer was not yes")) }
    }

    fn conclude(self, result: Result<(), Stop>, ledger: &Ledger, context: &mut Context) -> Outcome {
        let untouched = |code: &str, why: &str| {
            Ending::untouched(&self.attempt, Verdict::Error, code, why.into(), self.start)
        };
        let ending = match &result {
            Ok(()) => Ending::of(&self.attempt, Ok(()), self.start),
            Err(Stop::Flash(error)) => Ending::of(&self.attempt, Err(error), self.start),
            Err(Stop::Cancelled(why)) => untouched("cancelled", why),
            Err(Stop::Other(failure)) => untouched(failure.0.code, &failure.0.message),
        };
        let is_whole =
            !matches!(&result, Err(Stop::Flash(error)) if !error.chip_state().is_as_before());
        if let Some(backup) = self.backup.as_ref().filter(|_| is_whole) {
            Store::mark_finished(backup);
        }
        match (result, ledger.finish(self.id, &self.attempt, &ending)) {
            (Ok(()), Ok(id)) => self.pass(id, &ending, context),
            (Ok(()), Err(error)) => {
                let mut failure = Failure::from(error);
                failure.0.details.push(
                    "the chip holds the image, verified; but without a record there is no PASS"
                        .into(),
                );
                Err(self.with_verdict(failure, "verified"))
            }
            (Err(stop), recorded) => {
                if let (Err(error), Stop::Flash(_)) = (recorded, &stop) {
                    context.out.warn(&error.to_string());
                }
                Err(self.failure(stop, Some(ledger)))
            }
        }
    }

    fn pass(&self, id: i64, ending: &Ending, context: &mut Context) -> Outcome {
        let image = &self.request.image;
        let work = match self.pages.len() {
            0 => "already on the chip; verified".to_owned(),
            pages => format!("{} written and verified", text::count(pages, "page")),
        };
        let mut text = format!(
            "{}  {}, CRC-32 {}\n",
            paint(GOOD, "PASS"),
            explain::describe(image.as_bytes()),
            image.fingerprint()
        );
        text += &format!("      {}: {work}\n", text::printable(&self.target.to_string()));
        text.extend(
            self.attempt
                .backup
                .iter()
                .map(|path| format!("      backup: {}\n", text::printable(path))),
        );
        let more = json!({
            "chip": ending.chip,
            "pages": self.pages,
            "backup": self.attempt.backup,
            "record": id,
            "duration_ms": ending.duration_ms,
        });
        // The chip is written, whether or not anyone can be told.
        context
            .out
            .result(Exit::Done, &text, || self.request.json(&self.target, "pass", more))
            .or(Ok(Exit::Done))
    }

    fn failure(&self, stop: Stop, ledger: Option<&Ledger>) -> Failure {
        let (mut failure, state, mismatches) = match stop {
            Stop::Flash(error) => {
                let mismatches = if let flash::Error::Failed(failed) = &error {
                    failed.mismatches.clone()
                } else {
                    Vec::new()
                };
                (
                    Failure::from(&error),
                    matches!(error, flash::Error::Failed(_)).then(|| error.chip_state()),
                    mismatches,
                )
            }
            Stop::Cancelled(why) => (
                Failure::new(Exit::Refused, "cancelled", why, "run the command again to write"),
                None,
                Vec::new(),
            ),
            Stop::Other(failure) => (failure, None, Vec::new()),
        };
        let report = &mut failure.0;
        report.details.push(
            state.map_or("nothing was written; the chip is unchanged".into(), |state| {
                format!("the chip is {state}")
            }),
        );
        report.details.extend(mismatch_lines(&mismatches));
        report.json.insert("mismatches".into(), json!(mismatches));
        if let Some(backup) = self.backup.as_ref().filter(|_| state.is_some()) {
            report.details.push(format!("backup: {}", backup.display()));
            let entries = self.backups.list(&self.target, ledger).0;
            let earlier =
                entries.into_iter().find(|entry| entry.path == *backup).map(|entry| entry.role);
            let original =
                if let Some(Role::Torn(original)) = earlier { original } else { backup.clone() };
            if original != *backup || report.exit == Exit::ChipIncomplete {
                report.details.push(format!(
                    "to get the original back: edidforge restore {} --bus {}{}",
                    original.display(),
                    self.target.id(),
                    self.request.fixture_flags(),
                ));
            }
        }
        self.with_verdict(failure, state.unwrap_or(ChipState::Unchanged).code())
    }

    fn with_verdict(&self, mut failure: Failure, chip: &str) -> Failure {
        let report = &mut failure.0;
        let (place, crc32) =
            (text::printable(&self.target.to_string()), self.request.image.fingerprint());
        report.verdict = Some(format!(
            "{}  {place}: {}; chip {chip} (image CRC-32 {crc32})\n",
            paint(BAD, "FAIL"),
            report.code
        ));
        if let Value::Object(members) = self.request.json(
            &self.target,
            "fail",
            json!({ "chip": chip, "backup": self.attempt.backup }),
        ) {
            report.json.extend(members);
        }
        failure
    }
}

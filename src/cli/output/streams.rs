//! Results to standard output and messages to standard error, as text or JSON.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::failure::{Exit, Failure, Outcome};
use crate::edid::{Image, Severity};
use crate::keys::Problem;
use crate::plant::without_passwords;
use crate::report::style::{BAD, DOUBTFUL, HEADING, json_line, paint};
use crate::text;

/// A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn written(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::output("to standard output", error))
        }
        _ => Ok(()),
    }
}

pub(crate) struct Output {
    pub json: bool,
    /// Everything said on standard error, for the JSON result.
    notes: Vec<String>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, notes: Vec::new() }
    }

    /// Prints the command's result. `text` may hold styles, so users' text in it must be printable.
    pub fn result(&mut self, exit: Exit, text: &str, json: impl FnOnce() -> Value) -> Outcome {
        let printed = if self.json {
            self.print_json(exit, json())
        } else {
            write!(anstream::stdout(), "{text}")
        };
        written(printed.and_then(|()| io::stdout().flush())).map(|()| exit)
    }

    /// Prints a file's contents as they are.
    pub fn contents(&mut self, bytes: &[u8], json: impl FnOnce() -> Value) -> Outcome {
        if self.json {
            return self.result(Exit::Done, "", json);
        }
        let is_text = str::from_utf8(bytes)
            .is_ok_and(|text| !text.contains(|c| c != '\n' && text::is_unprintable(c)));
        if !is_text && io::stdout().is_terminal() {
            return Err(Failure::usage(
                "binary data would garble the terminal",
                "give -o FILE, or --format hex",
            ));
        }
        written(io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()))
            .map(|()| Exit::Done)
    }

    fn print_json(&self, exit: Exit, members: Value) -> io::Result<()> {
        let mut result = json!({ "ok": exit == Exit::Done, "exit_code": exit as u8 });
        if let (Value::Object(result), Value::Object(members)) = (&mut result, members) {
            result.extend(members);
            result.insert("notes".into(), json!(self.notes));
        }
        writeln!(io::stdout(), "{}", json_line(&result))
    }

    /// Styled text for standard error. If that is closed, there is nobody left to tell.
    pub fn say(&self, text: &str) {
        let _ = write!(anstream::stderr(), "{text}");
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub fn note(&mut self, message: &str) {
        self.remark(paint(HEADING, "note"), message);
    }

    pub fn warn(&mut self, message: &str) {
        self.remark(paint(DOUBTFUL, "warning"), message);
    }

    pub fn warn_of_errors(&mut self, image: &Image) {
        for finding in image.findings().iter().filter(|finding| finding.severity == Severity::Error)
        {
            self.warn(&format!("the image is invalid: {}", finding.message));
        }
    }

    fn remark(&mut self, level: String, message: &str) {
        self.say(&format!("{level}: {}\n", text::printable(message)));
        self.notes.push(message.to_owned());
    }

    pub fn warn_at(&mut self, file: &str, problem: &Problem) {
        self.say(&annotated(false, file, problem));
        self.notes.push(format!("{file}: {problem}"));
    }

    /// Explains a failure on standard error.
    pub fn explain(&self, Failure(report): &Failure) {
        if let Some((file, problems)) = &report.problems {
            return problems.iter().for_each(|problem| self.say(&annotated(true, file, problem)));
        }
        let mut words = format!("{}: {}\n", paint(BAD, "error"), text::printable(&report.message));
        words.extend(report.details.iter().map(|line| format!("  {}\n", text::printable(line))));
        self.say(&format!(
            "{words}{}: {}\n",
            paint(HEADING, "help"),
            text::printable(&report.help)
        ));
    }

    /// Reports the failure that ends the command.
    pub fn failure(&self, failure: &Failure) -> Exit {
        self.explain(failure);
        if self.json {
            self.failure_as_json(failure);
        } else if let Some(verdict) = &failure.0.verdict {
            let _ = write!(anstream::stdout(), "{verdict}");
        }
        failure.0.exit
    }

    pub fn failure_as_json(&self, Failure(report): &Failure) {
        let mut members = report.json.clone();
        members.insert(
            "error".into(),
            json!({ "code": report.code, "message": report.message, "help": report.help }),
        );
        let _ = self.print_json(report.exit, Value::Object(members));
    }
}

fn annotated(is_error: bool, file: &str, problem: &Problem) -> String {
    let (level, heading) = if is_error {
        (Level::ERROR, paint(BAD, "error"))
    } else {
        (Level::WARNING, paint(DOUBTFUL, "warning"))
    };
    let help = Level::HELP.message(problem.help());
    let group = match (&problem.snippet, problem.line()) {
        (Some((line, span)), Some(number)) => {
            // Any command may have been given a job file.
            let shown = without_passwords(line);
            let span = if shown == *line { span.clone() } else { 0..shown.len() };
            let snippet = Snippet::source(shown)
                .line_start(number)
                .path(file)
                .annotation(AnnotationKind::Primary.span(span));
            level.primary_title(problem.message()).element(snippet).element(help)
        }
        _ => {
            return format!(
                "{heading}: {file}: {}\n{}: {}\n",
                problem.message(),
                paint(HEADING, "help"),
                problem.help()
            );
        }
    };
    Renderer::styled().render(&[group]) + "\n"
}

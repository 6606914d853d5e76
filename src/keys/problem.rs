//! Mistakes in a panel or job file, each tied to its line.

use std::fmt;
use std::ops::Range;

use super::settings::{Layer, Origin};
use crate::text;

/// Past this many, more mistakes only bury the first ones.
pub(super) const MAX_PROBLEMS: usize = 30;

/// What a problem is about, for code that treats one kind apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Topic {
    #[default]
    Other,
    /// The file is not TOML.
    Syntax,
    /// The key is known, but cannot have that value.
    Value(String),
    /// This key has to be given.
    Missing(String),
    /// A checksum that is stated, and wrong.
    Checksum,
}

/// A mistake whose line has not been looked up yet.
#[derive(Clone, Debug)]
pub(crate) struct Complaint {
    pub layer: Layer,
    pub span: Option<Range<usize>>,
    pub message: String,
    pub help: String,
    pub topic: Topic,
}

impl Complaint {
    /// A complaint about the value at `origin`.
    pub fn new(origin: &Origin, message: impl Into<String>, help: impl Into<String>) -> Self {
        let span = origin.value.clone().or(origin.key.clone());
        let (message, help) = (message.into(), help.into());
        Self { layer: origin.layer, span, message, help, topic: Topic::Other }
    }

    pub fn about(self, topic: Topic) -> Self {
        Self { topic, ..self }
    }
}

/// One mistake in a file, or in an override of its keys.
#[derive(Clone, Debug)]
pub struct Problem {
    message: String,
    help: String,
    line: Option<usize>,
    /// The line's text, and the bytes of it that are at fault.
    pub(crate) snippet: Option<(String, Range<usize>)>,
    pub(crate) topic: Topic,
    /// The place of the override that is at fault, and the message without it.
    pub(crate) assignment: Option<(usize, String)>,
}

impl Problem {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// The line of the file, counted from 1, if the mistake is on one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}; {}", self.message, self.help)
    }
}

/// Everything that is wrong with a file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
pub struct FileError(pub(crate) Vec<Problem>);

impl FileError {
    /// The mistakes in the order of their lines. There is at least one.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }

    pub(crate) fn single(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self(locate(vec![Complaint::new(&Origin::default(), message, help)], "", &[]))
    }
}

/// Finds each complaint's line in `source`, or its `--set` among `assignments`.
pub(crate) fn locate(
    complaints: Vec<Complaint>,
    source: &str,
    assignments: &[String],
) -> Vec<Problem> {
    let place = |Complaint { layer, span, mut message, help, topic }| {
        let (mut found, mut assignment) = (None, None);
        match layer {
            Layer::Assignment(index) => {
                assignment = Some((index, text::printable(&message)));
                let given = assignments.get(index).map_or("", String::as_str);
                message = format!("--set {}: {message}", text::excerpt(given));
            }
            _ => found = span.and_then(|span| snippet(source, span)),
        }
        let (line, snippet) = found.unzip();
        let [message, help] = [message, help].map(|words| text::printable(&words));
        Problem { message, help, line, snippet, topic, assignment }
    };
    let mut problems: Vec<Problem> = complaints.into_iter().take(MAX_PROBLEMS).map(place).collect();
    problems.sort_by_key(|problem| problem.line.unwrap_or(usize::MAX));
    problems.dedup_by(|a, b| a.line == b.line && a.message == b.message);
    problems
}

fn snippet(source: &str, span: Range<usize>) -> Option<(usize, (String, Range<usize>))> {
    const CONTEXT_CHARS: usize = 100;
    let (before, rest) = source.split_at_checked(span.start)?;
    let lead = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
    let lead = &lead[lead.char_indices().nth_back(CONTEXT_CHARS).map_or(0, |(start, _)| start)..];
    let rest: String = rest.chars().take_while(|&c| c != '\n').take(CONTEXT_CHARS).collect();
    let (marked, tail) = rest.split_at_checked(span.len()).unwrap_or((&rest, ""));
    let [lead, marked, tail] =
        [lead, marked, tail].map(|part| text::printable(&part.replace('\t', " ")));
    let range = lead.len()..lead.len() + marked.len();
    Some((before.matches('\n').count() + 1, (lead + &marked + &tail, range)))
}

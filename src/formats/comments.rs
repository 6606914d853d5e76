//! Parts source code into what is live and what is commented out, so that the two are never joined.

use super::conditions::Conditions;
use super::literal;

/// How much text is looked at to tell code from prose.
const NEARBY: usize = 40;

/// The same lines twice, each time with the other part left out.
pub(super) struct Layers<'a> {
    pub live: Vec<std::borrow::Cow<'a, str>>,
    pub commented: Vec<&'a str>,
}

pub(super) fn split<'a>(lines: &[&'a str]) -> Layers<'a> {
    let last_close = lines.iter().rposition(|line| line.contains("*/"));
    let mut layers = Layers { live: Vec::new(), commented: Vec::new() };
    let (mut in_block, mut conditions) = (false, Conditions::default());
    for (index, &line) in lines.iter().enumerate() {
        let (mut live, mut commented, mut rest) = (std::borrow::Cow::from(""), "", line);
        let mut leave_out = |text: &'a str| {
            commented = if text.len() > commented.len() { text } else { commented };
        };
        if !in_block && conditions.skips(line) {
            leave_out(std::mem::take(&mut rest));
        }
        while !rest.is_empty() {
            if in_block {
                let (inside, after) = rest.split_once("*/").unzip();
                leave_out(inside.unwrap_or(rest));
                (in_block, rest) = (after.is_none(), after.unwrap_or(""));
                continue;
            }
            let (at, mark) =
                comment_in(rest, last_close >= Some(index)).unwrap_or((rest.len(), ""));
            if live.is_empty() {
                live = rest[..at].into();
            } else {
                live.to_mut().extend([" ", &rest[..at]]);
            }
            (in_block, rest) = (mark == "/*", &rest[at + mark.len()..]);
            if !in_block {
                leave_out(std::mem::take(&mut rest));
            }
        }
        layers.live.push(live);
        layers.commented.push(commented);
    }
    layers
}

/// Where a comment starts, and its mark. The same marks occur in paths, logs and a dump's text
/// column, so one counts only at the start of a line or after something that looks like code.
fn comment_in(line: &str, may_be_block: bool) -> Option<(usize, &'static str)> {
    let text = line.trim_start();
    let indent = line.len() - text.len();
    let starts = ["//", "#", "--", ";", "%", "' ", "REM "];
    if let Some(mark) = starts.into_iter().find(|mark| text.starts_with(mark)) {
        return Some((indent, mark));
    }
    let start = (0..=NEARBY.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or("");
    let is_assembly = start
        .split_whitespace()
        .take(2)
        .any(|word| literal::is_directive(word) || word.eq_ignore_ascii_case("db"));
    line.match_indices(['/', '#', '-', ';', '\'']).find_map(|(at, _)| {
        let marks = [
            ("//", true),
            ("/*", may_be_block),
            ("#", true),
            ("--", true),
            ("' ", true),
            (";", is_assembly),
        ];
        let (mark, _) =
            marks.into_iter().find(|&(mark, counts)| counts && line[at..].starts_with(mark))?;
        let nearby =
            (at.saturating_sub(NEARBY)..at).find_map(|start| line.get(start..at)).unwrap_or("");
        let code = nearby.trim_end();
        let last_word = code.rsplit([' ', '\t', ',']).next().unwrap_or(code);
        let is_spaced = code.len() < nearby.len();
        let after_code = code.is_empty()
            || code.ends_with([',', ';', '{', '[', '(']) && (is_spaced || last_word.len() < 2)
            || literal::is_marked(last_word) && (is_spaced || mark != "#")
            || is_spaced && mark != "#" && literal::is_plain(last_word) && last_word.len() < 9
            || is_assembly;
        after_code.then_some((at, mark))
    })
}

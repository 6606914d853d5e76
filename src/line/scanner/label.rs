//! The label in what a scanner sent, and what the job makes of it.

use super::keyboard;
use super::keys::{ETX, STX};
use crate::job::{Job, Ticket};
use crate::ledger::Hint;
use crate::text;

/// A line without its frame and the spaces around it.
pub(crate) fn unframed(line: &str) -> &str {
    let inner = line.rsplit(STX).next().unwrap_or(line);
    inner.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == ETX)
}

/// An AIM identifier (ISO/IEC 15424) is `]`, a letter for the kind of code, and one more character.
pub(crate) fn without_aim(read: &str) -> &str {
    match read.as_bytes() {
        [b']', kind, option, _, ..]
            if kind.is_ascii_alphabetic() && option.is_ascii_alphanumeric() =>
        {
            &read[3..]
        }
        _ => read,
    }
}

/// The labels that a scan may be, likeliest first. A job's pattern may or may not allow for the
/// prefix and for separators such as GS.
fn readings(read: &str) -> [String; 4] {
    let plain = |label: &str| label.replace(|c: char| c.is_ascii_control(), "");
    [without_aim(read).to_owned(), plain(without_aim(read)), read.to_owned(), plain(read)]
}

/// The ticket, or why there is none.
pub(crate) fn ticket_for(job: &Job, as_read: &str) -> Result<Ticket, (String, Option<Hint>)> {
    let verdict = |as_read: &str| {
        let forms = readings(as_read);
        forms.iter().find_map(|label| job.rules.iter().find_map(|rule| rule.apply(label)))
    };
    let why = match verdict(as_read) {
        Some(Ok(ticket)) => return Ok(Ticket { as_read: as_read.to_owned(), ..ticket }),
        Some(Err(why)) => why,
        None => format!("the label \"{}\" is not one of this job's", text::excerpt(as_read)),
    };
    Err(match keyboard::explain(as_read, |meant| matches!(verdict(meant), Some(Ok(_)))) {
        Some((hint, cause)) => (format!("{why}; {cause}"), Some(hint)),
        None => (why, None),
    })
}

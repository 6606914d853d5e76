//! Lines that are continued with a backslash, or were broken by a terminal.

/// What becomes of the indent of a continuing line. C and Python keep it; Rust drops it.
#[derive(Clone, Copy)]
pub(super) enum Indent {
    Kept,
    Dropped,
}

/// The lines with each continued one made whole, and empty ones after it so that all keep their
/// numbers. `None` if there is nothing new to try.
pub(super) fn lines(lines: &[&str], indent: Indent) -> Option<Vec<String>> {
    let differs = |next: &str| matches!(indent, Indent::Kept) || next.starts_with([' ', '\t', '>']);
    lines.windows(2).find(|pair| unfinished(pair[0]).is_some() && differs(pair[1]))?;
    Some(join(lines, indent, unfinished))
}

fn join(lines: &[&str], indent: Indent, unfinished: impl Fn(&str) -> Option<&str>) -> Vec<String> {
    let mut spliced = vec![String::new(); lines.len()];
    let mut open = None;
    for (index, line) in lines.iter().enumerate() {
        let line = match (open, indent) {
            (Some(_), Indent::Dropped) => line.trim_start_matches([' ', '\t', '>']),
            _ => line,
        };
        let (first, start) = (open.unwrap_or(index), unfinished(line));
        spliced[first] += start.unwrap_or(line);
        open = start.map(|_| first);
    }
    spliced
}

fn unfinished(line: &str) -> Option<&str> {
    line.trim_end().strip_suffix('\\')
}

/// The lines as they were before a terminal broke them at its width. `None` unless the longest
/// lines are like that.
pub(super) fn unwrapped(lines: &[&str]) -> Option<Vec<String>> {
    let width = lines.iter().map(|line| line.len()).max().filter(|len| (60..=250).contains(len))?;
    // The rows of a dump are all as long too, and joining them would hide their offsets.
    let is_broken =
        |line: &&str| line.len() == width && ["\\x", "ACK"].iter().any(|sign| line.contains(sign));
    lines.windows(2).find(|pair| pair.iter().all(is_broken))?;
    Some(join(lines, Indent::Kept, |line| (line.len() == width).then_some(line)))
}

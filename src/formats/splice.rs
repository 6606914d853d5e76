//! Lines that are continued with a backslash.

/// What becomes of the indent of a continuing line. C and Python keep it; Rust drops it.
#[derive(Clone, Copy)]
pub(super) enum Indent {
    Kept,
    Dropped,
}

/// The lines with each continued one made whole, and empty ones after it so that all keep their
/// numbers. `None` if no line is continued.
pub(super) fn lines(lines: &[&str], indent: Indent) -> Option<Vec<String>> {
    lines.iter().find_map(|line| unfinished(line))?;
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
    Some(spliced)
}

fn unfinished(line: &str) -> Option<&str> {
    line.trim_end().strip_suffix('\\')
}

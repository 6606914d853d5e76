//! Finds the run of numbers in a line, whatever stands before and after it.

use crate::edid::HEADER;
use crate::text;

/// How the numbers of a dump are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Hex,
    Decimal,
    Octal,
}

/// The longest run of equally wide numbers on a line.
pub(super) struct Row<'a> {
    /// Counted from 1.
    pub line: usize,
    /// Bytes in each number.
    pub width: usize,
    pub bytes: Vec<u8>,
    /// The word before the run, then the run's first few: any of them may be an offset.
    pub words: Vec<&'a str>,
    /// The first byte that the dump itself marks as unread, or that is no number.
    pub hole: Option<usize>,
    /// The number of bytes before each wide gap, where a text column may start.
    pub gaps: Vec<usize>,
    /// Some number lacks its leading zero.
    pub unpadded: bool,
    /// The line holds nothing else.
    pub bare: bool,
}

/// The most numbers that may stand before the data: a time, an offset, a flag.
pub(super) const MAX_LEAD: usize = 6;

impl Row<'_> {
    pub fn cells(&self) -> usize {
        self.bytes.len() / self.width
    }

    /// The number at which an EDID header starts, in either byte order.
    pub fn header_at(&self) -> Option<usize> {
        (0..=MAX_LEAD.min(self.cells())).find(|lead| {
            let bytes = &self.bytes[lead * self.width..];
            let swapped = bytes.chunks(self.width).flat_map(|number| number.iter().rev());
            bytes.starts_with(&HEADER) || self.width <= 8 && swapped.take(HEADER.len()).eq(&HEADER)
        })
    }

    /// The `00 01 02 ...` that heads the columns of many dumps.
    pub fn is_ruler(&self) -> bool {
        let columns = &self.bytes[usize::from(self.bytes.starts_with(&[0, 0]))..];
        self.width == 1
            && columns.len() >= 8
            && columns.iter().zip(0..10).all(|(&byte, index)| byte == index)
    }
}

struct Number {
    bytes: Vec<u8>,
    hole: bool,
    unpadded: bool,
}

fn number(word: &str, notation: Notation) -> Option<Number> {
    let plain = |bytes: Vec<u8>| Some(Number { bytes, hole: false, unpadded: false });
    match (notation, word.len()) {
        (Notation::Decimal, 1..=3) => return plain(vec![word.parse().ok()?]),
        (Notation::Octal, 3) => return plain(vec![u8::from_str_radix(word, 8).ok()?]),
        (Notation::Octal, 6) => {
            return plain(u16::from_str_radix(word, 8).ok()?.to_be_bytes().into());
        }
        (Notation::Hex, _) => {}
        _ => return None,
    }
    let marked =
        text::without_0x(word).or_else(|| word.strip_suffix(['h', 'H']).filter(|d| d.len() <= 3));
    let digits = marked.unwrap_or(word);
    let hex_digits = digits.bytes().filter(u8::is_ascii_hexdigit).count();
    if hex_digits == digits.len() && (digits.len() == 1 || marked.is_some() && digits.len() == 3) {
        let bytes = vec![u8::from_str_radix(digits, 16).ok()?];
        Some(Number { bytes, hole: false, unpadded: marked.is_none() })
    } else if hex_digits == digits.len() && hex_digits > 0 && hex_digits.is_multiple_of(2) {
        plain(text::parse_hex(digits)?)
    } else {
        let unread = matches!(digits, "XX" | "xx" | "??" | "XXXX" | "xxxx");
        let garbled = digits.len() >= 24 && digits.len() - hex_digits <= 4;
        let mut bytes = text::parse_hex(digits.get(..16).unwrap_or("")).unwrap_or_default();
        bytes.resize(digits.len().div_ceil(2), 0);
        (unread || garbled).then_some(Number { bytes, hole: true, unpadded: false })
    }
}

/// The words of a line, each with the text between it and the one before.
fn words(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '?' | '.');
    let mut rest = line;
    std::iter::from_fn(move || {
        let mut start = rest.find(is_word)?;
        if rest[..start].ends_with('\\') && rest[start..].starts_with('x') {
            start += 1;
        }
        let end = rest[start..].find(|c| !is_word(c)).map_or(rest.len(), |len| start + len);
        let (gap, word) = (&rest[..start], &rest[start..end]);
        rest = &rest[end..];
        Some((gap, word))
    })
}

fn joins(gap: &str) -> bool {
    gap.chars().all(|c| " \t,;:-|\"'$\\x".contains(c))
}

/// The line's longest run; or, since one line of JSON or XML may hold several EDIDs, every run
/// that starts with a header.
pub(super) fn scan(line: &str, number_of_line: usize, notation: Notation) -> Vec<Row<'_>> {
    let mut best = Vec::new();
    let mut run: Option<Row<'_>> = None;
    let (mut previous, mut total_words) = ("", 0);
    for (gap, word) in words(line) {
        total_words += 1;
        let number = number(word, notation);
        let continues = |row: &mut Row<'_>| {
            joins(gap) && number.as_ref().is_some_and(|n| n.bytes.len() == row.width)
        };
        if let Some(ended) = run.take_if(|row| !continues(row)) {
            keep(&mut best, ended);
        }
        if let Some(number) = number {
            let row = run.get_or_insert_with(|| Row {
                line: number_of_line,
                width: number.bytes.len(),
                bytes: Vec::new(),
                words: vec![previous],
                hole: None,
                gaps: Vec::new(),
                unpadded: false,
                bare: false,
            });
            if row.words.len() <= MAX_LEAD {
                row.words.push(word);
            }
            if gap.contains("  ") || gap.contains(['|', '\t']) {
                row.gaps.push(row.bytes.len());
            }
            row.hole = row.hole.or(number.hole.then_some(row.bytes.len()));
            row.unpadded |= number.unpadded;
            row.bytes.extend(number.bytes);
        }
        previous = word;
    }
    run.into_iter().for_each(|last| keep(&mut best, last));
    best.iter_mut().for_each(|row| row.bare = row.cells() == total_words);
    best
}

fn keep<'a>(best: &mut Vec<Row<'a>>, run: Row<'a>) {
    // On a tie the later run wins, since an offset stands first.
    let has_header = run.header_at().is_some();
    best.pop_if(|last| {
        last.header_at().is_none() && (has_header || run.bytes.len() >= last.bytes.len())
    });
    if has_header || best.is_empty() {
        best.push(run);
    }
}

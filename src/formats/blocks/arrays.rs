//! Every list of literals that holds whole blocks, with the words that declare it.

use crate::edid::{self, BLOCK_LEN, HEADER};
use crate::formats::found::MAX_FOUND;
use crate::formats::{conditions, literal};
use crate::text;

/// How many of the words before a list are kept as its name.
const MAX_NAME: usize = 16;

pub(super) struct Array {
    /// Of its first number, counted from 1.
    pub line: usize,
    pub last_line: usize,
    /// The declaration in lower case, cut into words and numbers: `u8 edidBlock1` has five.
    pub name: Vec<String>,
    /// The declaration's words as they are written.
    pub declaration: Vec<String>,
    pub bytes: Vec<u8>,
    /// An `#else` parts it from the array before it.
    pub is_alternative: bool,
}

impl Array {
    /// How many bytes a base block declares beyond those of its own array.
    pub fn lacking(&self) -> usize {
        lacking(&self.bytes)
    }
}

pub(super) fn lacking(bytes: &[u8]) -> usize {
    edid::declared_len(bytes).unwrap_or(0).saturating_sub(bytes.len())
}

#[derive(Default)]
struct Scanner<'a> {
    arrays: Vec<Array>,
    /// The last line's words that were no data, and that line.
    declaration: (Vec<&'a str>, usize),
    /// The numbers so far, and the line of the first.
    run: (Vec<&'a str>, usize),
    last_line: usize,
    digits: usize,
}

/// `source` is `lines` with its comments and directives.
pub(super) fn read(lines: &[&str], source: &[&str]) -> Vec<Array> {
    let mut scanner = Scanner::default();
    for (line, number) in lines.iter().zip(1..) {
        let line = line.trim_start_matches([' ', '\t', '>']);
        let is_mark = |c: char| c.is_whitespace() || ",(){}[];=:<>".contains(c);
        let mut rest = line;
        for piece in line.split_inclusive(is_mark) {
            let is_first = rest.len() == line.len();
            rest = &rest[piece.len()..];
            let word = piece.strip_suffix(is_mark).unwrap_or(piece);
            let mark = &piece[word.len()..];
            let is_db = is_first && word.eq_ignore_ascii_case("db") && rest.contains(',');
            if !word.is_empty() && !is_db {
                let is_named = ["=", ":"].contains(&mark) || rest.trim_start().starts_with('=');
                scanner.word(word, number, is_named);
            }
            scanner.mark(mark, number);
        }
    }
    scanner.end();
    let mut previous = None;
    for array in &mut scanner.arrays {
        let between = previous.replace(array.last_line).and_then(|end| source.get(end..array.line));
        array.is_alternative = between.is_some_and(conditions::part_branches);
    }
    scanner.arrays
}

fn unquoted(word: &str) -> &str {
    word.trim_end_matches(".toByte").trim_matches(['"', '\'', '`'])
}

impl<'a> Scanner<'a> {
    fn word(&mut self, word: &'a str, line: usize, is_named: bool) {
        let bare = unquoted(word);
        let is_number = literal::is_plain(bare.trim_start_matches('-')) || literal::is_marked(bare);
        if is_number && !is_named {
            if self.run.0.is_empty() {
                self.run.1 = line;
            }
            self.run.0.push(bare);
            self.last_line = line;
            self.digits += bare.len();
        } else if !bare.is_empty() && !literal::is_filler(word) {
            self.end();
            self.declare(bare, line);
        }
    }

    fn declare(&mut self, word: &'a str, line: usize) {
        if self.declaration.1 != line {
            self.declaration = (Vec::new(), line);
        } else if self.declaration.0.len() == MAX_NAME {
            self.declaration.0.remove(0);
        }
        self.declaration.0.push(word);
    }

    fn mark(&mut self, mark: &str, line: usize) {
        let count = self.run.0.len();
        match (mark, &self.run.0[..]) {
            // A size, an index, or a name that looks like a number.
            ("]" | "[" | "{" | "=" | ":", &[word]) if word.len() < 8 => {
                self.end();
                self.declare(word, line);
            }
            (";" | "=" | ":", _) => self.end(),
            ("]" | "}" | ")", _)
                if count.is_multiple_of(BLOCK_LEN) || self.digits >= count * 2 * BLOCK_LEN =>
            {
                self.end()
            }
            _ => {}
        }
    }

    fn end(&mut self) {
        let (words, line) = std::mem::take(&mut self.run);
        if std::mem::take(&mut self.digits) < BLOCK_LEN || self.arrays.len() > 4 * MAX_FOUND {
            return;
        }
        let Some(bytes) = bytes(&words) else { return };
        let declaration: Vec<String> =
            self.declaration.0.iter().map(|word| text::excerpt(word)).collect();
        let name = declaration.iter().flat_map(|word| parts(word)).collect();
        let (last_line, is_alternative) = (self.last_line, false);
        self.arrays.push(Array { line, last_line, name, declaration, bytes, is_alternative });
        // An array without a name of its own, on a later line, is part of the same declaration.
        self.declaration.1 = 0;
    }
}

/// The reading of the words that gives whole blocks, and best a right checksum.
fn bytes(words: &[&str]) -> Option<Vec<u8>> {
    let listed = |radix| -> Option<Vec<u8>> {
        words.iter().map(|word| literal::byte(word, radix)).collect()
    };
    let is_marked = words.iter().any(|word| literal::is_marked(word));
    let is_hex = !is_marked && words.iter().all(|word| word.len() % 2 == 0);
    let in_pairs = is_hex.then(|| text::parse_hex(&words.concat())).flatten();
    let readings = [listed(2).filter(|_| words[0].len() == 8), in_pairs, listed(10), listed(16)];
    let whole =
        readings.into_iter().flatten().filter(|bytes| bytes.len().is_multiple_of(BLOCK_LEN));
    whole
        .min_by_key(|bytes| (!bytes.starts_with(&HEADER), !edid::sums_to_zero(&bytes[..BLOCK_LEN])))
}

fn parts(word: &str) -> Vec<String> {
    let chars: Vec<char> = word.chars().collect();
    let goes_on = |a: &char, b: &char| {
        a.is_numeric() && b.is_numeric()
            || a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    let parts = chars.chunk_by(goes_on).filter(|part| part[0].is_alphanumeric());
    parts.map(|part| part.iter().collect::<String>().to_lowercase()).collect()
}

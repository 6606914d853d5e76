//! Bytes as a list of literals, however its lines are broken: an array in any language, a ROM's
//! `address = value` statements in an HDL, or a memory file with one byte to a line.

use super::found::{Found, MAX_FOUND};
use super::{literal, memory};
use crate::edid::{BLOCK_LEN, HEADER};

/// The radixes that a number without a mark may have.
const RADIXES: [u32; 3] = [16, 10, 2];
/// A larger ROM than this is not followed to its end.
const MAX_LEN: usize = 1 << 20;

/// An EDID from a list, and whether the list is so plainly one that its length vouches for it.
pub(super) type Listed = (Found, bool);

pub(super) fn read(lines: &[&str]) -> Vec<Listed> {
    let mut runs = RADIXES.map(Run::new);
    let mut roms =
        [(16, 16), (10, 16), (10, 10), (10, 2), (16, 2)].map(|(at, of)| (at, None, Run::new(of)));
    let mut found = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        let has_commas = line.contains(',');
        for (word, is_first) in
            words(line).zip(std::iter::once(true).chain(std::iter::repeat(false)))
        {
            // Intel's `db` is a hex number too, but not before one that is marked as such.
            let is_db = is_first
                && word.eq_ignore_ascii_case("db")
                && (has_commas || words(line).nth(1).is_some_and(literal::is_marked));
            if literal::is_filler(word) {
                continue;
            }
            for run in &mut runs {
                if !is_db || run.radix == 16 && !run.is_marked {
                    run.take(word, number, has_commas, &mut found);
                }
            }
        }
        for (address, value) in line.split([';', ',']).filter_map(assignment) {
            for (radix, next, run) in &mut roms {
                let address = literal::number(address, *radix);
                if address != *next {
                    run.end(&mut found);
                }
                *next = address.and_then(|address| address.checked_add(1));
                run.take(value, number, true, &mut found);
            }
        }
    }
    runs.iter_mut().chain(roms.iter_mut().map(|(.., run)| run)).for_each(|run| run.end(&mut found));
    found
}

/// Words, and each `;`, `=` and `:`, at which a list ends.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let pieces = line.split(|c: char| c.is_whitespace() || ",(){}[]".contains(c));
    let pieces = pieces.flat_map(|piece| piece.split_inclusive([';', '=', ':']));
    let pieces = pieces.flat_map(|piece| match piece.strip_suffix([';', '=', ':']) {
        Some(word) => [word, ";"],
        None => [piece.trim_end_matches(".toByte"), ""],
    });
    pieces.filter(|word| !word.is_empty())
}

/// The first and the last word of a statement that are numbers, if `=` or `:` stands between them.
fn assignment(statement: &str) -> Option<(&str, &str)> {
    let is_number =
        |word: &&str| literal::is_marked(word) || literal::is_plain(word.trim_matches('"'));
    let (left, right) = statement.split_once([':', '='])?;
    let address = words(left).filter(is_number).last()?;
    let value = words(right).last().map(|word| word.trim_start_matches('>')).filter(is_number)?;
    // More than one number after a colon is a row of a dump.
    words(right).filter(is_number).nth(2).is_none().then_some((address, value))
}

/// The bytes in turn so far, from a header on.
struct Run {
    radix: u32,
    bytes: Vec<u8>,
    line: usize,
    is_marked: bool,
    is_plainly_list: bool,
}

impl Run {
    fn new(radix: u32) -> Self {
        Self { radix, bytes: Vec::new(), line: 0, is_marked: false, is_plainly_list: false }
    }

    fn take(&mut self, word: &str, line: usize, is_separated: bool, found: &mut Vec<Listed>) {
        let Some(byte) = literal::byte(word, self.radix).filter(|_| self.bytes.len() < MAX_LEN)
        else {
            return self.end(found);
        };
        if HEADER.get(self.bytes.len()).is_some_and(|&expected| byte != expected) {
            self.bytes.clear();
        }
        match self.bytes.len() {
            0 if byte != HEADER[0] => return,
            0 => self.line = line,
            1 => {
                self.is_marked = literal::is_marked(word);
                self.is_plainly_list = is_separated || self.is_marked || self.radix == 2;
            }
            _ => {}
        }
        self.bytes.push(byte);
    }

    /// A list counts only if it ends with a block, since a checksum alone is right by chance too often.
    fn end(&mut self, found: &mut Vec<Listed>) {
        if !self.bytes.is_empty()
            && self.bytes.len().is_multiple_of(BLOCK_LEN)
            && found.len() <= MAX_FOUND
        {
            for one in memory::carve(&self.bytes, Some(self.line)) {
                // Marked numbers are the same in every radix, but plain ones among them are decimal.
                let twin = found
                    .iter()
                    .position(|(other, _)| (other.line, &other.label) == (one.line, &one.label));
                match twin {
                    Some(at) if found[at].0.is_intact() || !one.is_intact() => {}
                    Some(at) => found[at].0 = one,
                    None => found.push((one, self.is_plainly_list)),
                }
            }
        }
        self.bytes.clear();
    }
}

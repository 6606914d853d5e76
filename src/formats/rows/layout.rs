//! One guess at how a dump's rows are laid out, and the bytes that follow from it.

use std::cmp::Reverse;

use super::scan::{MAX_LEAD, Row};
use crate::edid::{self, BLOCK_LEN, HEADER, Image};
use crate::formats::found::ReadError;
use crate::formats::memory::DUMP_AGAIN;
use crate::text;

/// The largest EDID, and so the most that is read as one dump.
const MAX_LEN: usize = 256 * BLOCK_LEN;
/// How far a dump is followed if it does not start with a header.
const MAX_GUESSED_LEN: usize = 2048;
/// How many lines of other text may interrupt a dump.
const MAX_INTERRUPTION: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Numbers before the data, on the first row and on the others.
    first_lead: usize,
    lead: usize,
    little_endian: bool,
}

pub(super) struct Dump {
    pub bytes: Vec<u8>,
    /// How many rows belong to it.
    pub rows: usize,
    pub fault: Option<ReadError>,
    pub has_offsets: bool,
}

impl Dump {
    fn is_intact(&self) -> bool {
        Image::from_memory(&self.bytes).is_some_and(|image| image.is_intact())
    }

    pub fn merit(&self) -> (bool, bool, u32, bool) {
        let sound = self.fault.is_none();
        // Padded, so that the start of a short dump counts as well.
        let padded: Vec<u8> =
            self.bytes.iter().copied().chain([0xA5; BLOCK_LEN]).take(BLOCK_LEN).collect();
        (sound && self.is_intact(), self.has_offsets, edid::resemblance(&padded), sound)
    }
}

/// The most common of the values, and the largest of equally common ones.
fn usual(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// The first rows that can belong to the same dump.
fn sample<'r, 'a>(rows: &'r [Row<'a>]) -> impl Iterator<Item = &'r Row<'a>> {
    let first = &rows[0];
    let same_dump = move |row: &&Row<'_>| row.header_at().is_none() && row.line < first.line + 24;
    let others =
        rows[1..].iter().take(7).take_while(same_dump).filter(move |row| row.width == first.width);
    [first].into_iter().chain(others)
}

impl Layout {
    pub fn candidates(rows: &[Row<'_>]) -> Vec<Self> {
        let cells = usual(sample(rows).map(Row::cells)).unwrap_or(1);
        let leads = match rows[0].header_at() {
            Some(at) => vec![(at, at), (at, 0)],
            None => {
                // Rows are nearly always a power of two long.
                let surplus = (cells - (1 << cells.ilog2())).min(MAX_LEAD);
                vec![(surplus, surplus), (0, 0), (1, 1)]
            }
        };
        let orders: &[bool] =
            if matches!(rows[0].width, 2 | 4 | 8) { &[false, true] } else { &[false] };
        let layouts = |(first_lead, lead)| {
            orders.iter().map(move |&little_endian| Self { first_lead, lead, little_endian })
        };
        leads.into_iter().filter(|&(_, lead)| lead < cells).flat_map(layouts).collect()
    }

    /// Offsets as wide as the bytes are part of the run, until they outgrow it at 0x100.
    fn lead_of(&self, row: &Row<'_>) -> usize {
        let outgrown = self.lead == 1
            && row.width == 1
            && parse_offset(row.words[0], 16).is_some_and(|at| at > 0xFF);
        if outgrown && row.cells().is_power_of_two() { 0 } else { self.lead }
    }

    fn offset(&self, row: &Row<'_>, radix: u32) -> Option<usize> {
        parse_offset(row.words.get(self.lead_of(row))?, radix)
    }

    /// The radix of the offset column, if the words before the data count bytes.
    fn offset_radix(&self, rows: &[Row<'_>], lines: &[&str], row_len: usize) -> Option<u32> {
        let sample: Vec<&Row<'_>> = sample(rows).collect();
        let agreement = |radix: u32| {
            let step = |pair: &[&Row<'_>]| {
                self.offset(pair[1], radix)?.checked_sub(self.offset(pair[0], radix)?)
            };
            sample.windows(2).filter(|pair| step(pair) == Some(row_len)).count()
        };
        let (count, radix) = [16, 10, 8]
            .map(|radix| (agreement(radix), radix))
            .into_iter()
            .min_by_key(|x| Reverse(x.0))?;
        let squeezed =
            sample.iter().any(|row| repeats(lines, row)) && self.offset(&rows[0], radix).is_some();
        (squeezed || count >= 2 && 2 * count >= sample.len() - 1).then_some(radix)
    }

    pub fn read(self, rows: &[Row<'_>], lines: &[&str]) -> Dump {
        let width = rows[0].width;
        let row_len = usual(sample(rows).map(|row| row.cells().saturating_sub(self.lead) * width))
            .unwrap_or(0);
        let radix = self.offset_radix(rows, lines, row_len);
        let mut reading =
            Reading { layout: self, row_len, radix, bytes: Vec::new(), start: None, uneven: None };
        let mut dump =
            Dump { bytes: Vec::new(), rows: 0, fault: None, has_offsets: radix.is_some() };
        let mut last = &rows[0];
        for (index, row) in rows.iter().take(MAX_LEN).enumerate() {
            if index > 0 && reading.ends_before(row, last, lines) {
                break;
            }
            // A string of digits may wrap anywhere; any other row of another width is not data.
            if row.width == width
                || row.cells() == 1 && rows[0].cells() == 1 && (row.width >= 4 || row.bare)
            {
                let added = reading.add(row, (index > 0).then_some(last), lines);
                dump.fault = dump.fault.or(added.err());
                (dump.rows, last) = (index + 1, row);
            }
        }
        reading.fill_to_end(last, lines);
        dump.bytes = reading.bytes;
        let len = dump.bytes.len();
        let declared = edid::declared_len(&dump.bytes).unwrap_or(BLOCK_LEN);
        let whole = len > 0 && len.is_multiple_of(BLOCK_LEN);
        let vouched = dump.is_intact()
            && (whole || reading.uneven.as_ref().is_none_or(|(at, _)| *at >= declared));
        if dump.fault.is_none() && !vouched {
            let short = (!whole).then(|| {
                let needed = len.max(1).next_multiple_of(BLOCK_LEN);
                let message = if len > declared {
                    format!(
                        "the dump ends at this row with {len} bytes, so a row is missing or \
                         repeated"
                    )
                } else {
                    format!("the dump ends at this row, with {len} of {needed} bytes")
                };
                ReadError::new(Some(last.line), message, DUMP_AGAIN)
            });
            dump.fault = reading.uneven.map(|(_, error)| error).or(short);
        }
        dump
    }
}

fn parse_offset(word: &str, radix: u32) -> Option<usize> {
    let digits = text::without_0x(word).or_else(|| word.strip_suffix(['h', 'H'])).unwrap_or(word);
    u32::from_str_radix(digits, radix).ok().map(|offset| offset as usize)
}

/// The last word of the line that is `below` lines under `row`.
fn word_under<'a>(lines: &[&'a str], row: &Row<'_>, below: usize) -> Option<&'a str> {
    lines.get(row.line + below - 1)?.split_whitespace().last()
}

/// True if a `*` says that `row` repeats up to the next offset.
fn repeats(lines: &[&str], row: &Row<'_>) -> bool {
    word_under(lines, row, 1) == Some("*")
}

struct Reading {
    layout: Layout,
    row_len: usize,
    radix: Option<u32>,
    bytes: Vec<u8>,
    /// The offset that the dump gives to its first byte.
    start: Option<usize>,
    /// The first row that breaks the pattern, and where its bytes start.
    uneven: Option<(usize, ReadError)>,
}

impl Reading {
    fn ends_before(&self, row: &Row<'_>, last: &Row<'_>, lines: &[&str]) -> bool {
        let len = self.bytes.len();
        let has_header = self.bytes.starts_with(&HEADER);
        let complete = match edid::declared_len(&self.bytes) {
            Some(declared) if has_header => len >= declared,
            Some(declared) => len >= declared.min(2 * BLOCK_LEN),
            None => false,
        };
        let interruption =
            (row.line - last.line).saturating_sub(1 + usize::from(repeats(lines, last)));
        let data_len = row.cells().saturating_sub(self.layout.lead) * row.width;
        // Past a whole block, only a row like the others can carry on.
        let unlike = len.is_multiple_of(BLOCK_LEN)
            && data_len < self.row_len.min(8)
            && row.width == last.width;
        // A 128-byte chip that declares an extension gives its base block twice.
        let is_next_block = !complete
            && len.is_multiple_of(BLOCK_LEN)
            && data_len <= BLOCK_LEN
            && interruption <= 1
            && row
                .bytes
                .get(self.layout.lead * row.width..)
                .is_some_and(|data| self.bytes.starts_with(data))
            && lines[last.line..][..interruption].iter().all(|line| line.trim().is_empty());
        row.header_at().is_some() && !is_next_block
            || len >= if has_header { MAX_LEN } else { MAX_GUESSED_LEN }
            || interruption > if complete { 0 } else { MAX_INTERRUPTION }
            || unlike && (complete || interruption > 0)
    }

    fn add(
        &mut self,
        row: &Row<'_>,
        last: Option<&Row<'_>>,
        lines: &[&str],
    ) -> Result<(), ReadError> {
        let skip = row.width
            * if last.is_some() { self.layout.lead_of(row) } else { self.layout.first_lead };
        let mut data = row.bytes.get(skip..).unwrap_or_default();
        let runs_into_text = data.len() > self.row_len && row.gaps.contains(&(skip + self.row_len));
        if runs_into_text {
            data = &data[..self.row_len];
        }
        let placed = self.place(row, last.is_some_and(|last| repeats(lines, last)));
        let at = self.bytes.len();
        for number in data.chunks(row.width) {
            self.bytes.extend(number);
            if self.layout.little_endian {
                let end = self.bytes.len();
                self.bytes[end - number.len()..].reverse();
            }
        }
        let error = |message: String| ReadError::new(Some(row.line), message, DUMP_AGAIN);
        let ends_block = data.len() < self.row_len && self.bytes.len().is_multiple_of(BLOCK_LEN);
        if self.uneven.is_none() && data.len() != self.row_len && !ends_block {
            let message = format!(
                "the row at 0x{at:02X} has {} bytes, where the others have {}",
                data.len(),
                self.row_len
            );
            self.uneven = Some((at, error(message)));
        } else if self.uneven.is_none() && row.unpadded && !runs_into_text && self.layout.lead == 0
        {
            let message =
                format!("the row at 0x{at:02X} has a byte of one digit, and the checksum fails");
            self.uneven = Some((at, error(message)));
        }
        placed?;
        match row.hole.and_then(|hole| hole.checked_sub(skip)).filter(|&hole| hole < data.len()) {
            // Chips of 128 bytes may leave the rest of a 256-byte dump unread.
            Some(hole)
                if edid::declared_len(&self.bytes[..at]).is_some_and(|len| at + hole >= len) =>
            {
                self.bytes[at..].fill(0xFF);
                Ok(())
            }
            Some(hole) if row.width <= 2 => Err(error(format!(
                "byte 0x{:02X} in the row at 0x{at:02X} was not read (XX)",
                at + hole
            ))),
            Some(_) => {
                Err(error(format!("the row at 0x{at:02X} has a stray or missing hex digit")))
            }
            None => Ok(()),
        }
    }

    /// Checks the row's offset against the bytes so far, after filling in repeated rows.
    fn place(&mut self, row: &Row<'_>, after_repeat: bool) -> Result<(), ReadError> {
        let Some(radix) = self.radix else { return Ok(()) };
        let offset = self.layout.offset(row, radix);
        let start = *self.start.get_or_insert_with(|| {
            let first = offset.unwrap_or(0);
            if row.header_at().is_some() { first } else { first / BLOCK_LEN * BLOCK_LEN }
        });
        if let Some(offset) = offset.filter(|_| after_repeat) {
            self.repeat_until(offset.saturating_sub(start));
        }
        let expected = start + self.bytes.len();
        if offset == Some(0) && self.bytes.len().is_multiple_of(BLOCK_LEN)
            || offset == Some(expected)
        {
            return Ok(());
        }
        // Some tools count each block from zero.
        if self.bytes.len() > BLOCK_LEN && offset == Some(self.bytes.len() % BLOCK_LEN) {
            return Ok(());
        }
        let message = match offset {
            Some(offset) => format!(
                "this row is for offset 0x{offset:02X}, but the row for 0x{expected:02X} is next"
            ),
            None => format!("the row for offset 0x{expected:02X} is garbled"),
        };
        Err(ReadError::new(Some(row.line), message, DUMP_AGAIN))
    }

    fn repeat_until(&mut self, len: usize) {
        while self.row_len > 0
            && self.bytes.len() >= self.row_len
            && self.bytes.len() < len.min(MAX_LEN)
        {
            self.bytes.extend_from_within(self.bytes.len() - self.row_len..);
        }
    }

    /// A dump that ends in repeated rows gives its length on a line of its own.
    fn fill_to_end(&mut self, last: &Row<'_>, lines: &[&str]) {
        let word = word_under(lines, last, 2).filter(|_| repeats(lines, last));
        if let Some(end) = word.zip(self.radix).and_then(|(word, radix)| parse_offset(word, radix))
        {
            self.repeat_until(end.saturating_sub(self.start.unwrap_or(0)));
        }
    }
}

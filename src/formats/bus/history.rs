//! The contents that one chip was seen to have, kept apart wherever two transfers disagree.

use std::collections::BTreeMap;

use crate::edid::{BLOCK_LEN, HEADER};
use crate::formats::found::MAX_FOUND;

/// A host reads less than this to see whether a display is there.
pub(super) const MIN_LEN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Byte {
    pub value: u8,
    pub line: usize,
    /// The first and the last transfer that had it. One line may hold several.
    first: usize,
    last: usize,
}

/// By offset.
pub(super) type Seen = BTreeMap<usize, Byte>;

/// Why later bytes are no longer added to a content.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum End {
    #[default]
    Open,
    Contradicted,
    Rewritten {
        line: usize,
    },
}

/// Bytes that do not disagree.
#[derive(Default)]
pub(super) struct Content {
    pub seen: Seen,
    /// Where it first differed from the content before it.
    pub differs_at: Option<usize>,
    pub end: End,
    /// Why it may be made of two displays' bytes.
    pub doubts: Vec<String>,
}

/// What was read from one chip, or written to it.
#[derive(Default)]
pub(super) struct History {
    earlier: Vec<Content>,
    now: Content,
    transfers: usize,
    /// The transfer since which offsets have only risen, and what has passed since.
    pass: (usize, Seen),
}

impl History {
    fn disagrees(&self, offset: usize, data: &[u8]) -> bool {
        let differs = |(at, &new)| self.now.seen.get(&at).is_some_and(|old| old.value != new);
        (offset..).zip(data).any(differs)
    }

    fn close(&mut self, end: End) {
        let content = Content { end, ..std::mem::take(&mut self.now) };
        self.earlier.push(content);
    }

    pub fn record(&mut self, offset: usize, data: &[u8], line: usize) {
        self.transfers += 1;
        let (first, last) = (self.transfers, self.transfers);
        if self.pass.1.last_key_value().is_none_or(|(&end, _)| offset <= end) {
            self.pass = (first, Seen::new());
        }
        if self.disagrees(offset, data) {
            // The pass that shows the change is the new content's from its start.
            for at in self.pass.1.keys() {
                if self.now.seen.get(at).is_some_and(|byte| byte.first >= self.pass.0) {
                    self.now.seen.remove(at);
                }
            }
            self.close(End::Contradicted);
            (self.now.seen, self.now.differs_at) = (self.pass.1.clone(), Some(line));
        }
        for (at, &value) in (offset..).zip(data) {
            let byte = Byte { value, line, first, last };
            self.pass.1.insert(at, byte);
            self.now.seen.entry(at).or_insert(byte).last = last;
        }
    }

    /// As [`Self::record`], but a flasher may spoil the header first and put it right last.
    pub fn record_write(&mut self, offset: usize, data: &[u8], line: usize) {
        if HEADER.get(offset..offset + data.len()) == Some(data) {
            (offset..offset + data.len()).for_each(|at| _ = self.now.seen.remove(&at));
        }
        self.record(offset, data, line);
    }

    /// What was read is no longer what the chip holds, once a write has changed any of it.
    pub fn end_if_changed(&mut self, offset: usize, data: &[u8], line: usize) {
        if self.disagrees(offset, data) {
            self.close(End::Rewritten { line });
            self.pass.1.clear();
        }
    }

    pub fn into_contents(mut self) -> Vec<Content> {
        self.close(End::Open);
        let (mut contents, mut completed) = (self.earlier, 0);
        for nth in 1..contents.len() {
            let Ok([old, new]) = contents.get_disjoint_mut([nth - 1, nth]) else { continue };
            if old.end != End::Contradicted {
                continue;
            } else if new.seen.contains_key(&0) {
                old.doubt_extension(new);
            } else if new.seen.len() >= MIN_LEN && completed <= MAX_FOUND {
                completed += 1;
                new.complete_from(old);
            }
        }
        contents.iter_mut().for_each(Content::doubt_order);
        contents
    }
}

impl Content {
    /// Only an extension that passed after its base block is known to go with it.
    fn doubt_order(&mut self) {
        // Every display has the same header, so that tells nothing.
        let base = self.seen.range(HEADER.len()..BLOCK_LEN).map(|(_, byte)| byte.first).max();
        let early = self.seen.range(BLOCK_LEN..).find(|(_, byte)| Some(byte.last) < base);
        self.doubts.extend(early.map(|(_, Byte { line, .. })| {
            format!("the extension at line {line} came only before the base block; it is another display's if one was swapped in between")
        }));
    }

    /// An extension between two base blocks may be either's, unless the second has another.
    fn doubt_extension(&mut self, next: &Self) {
        let differs = |(at, byte): (&usize, &Byte)| {
            next.seen.get(at).is_some_and(|other| other.value != byte.value)
        };
        if let Some(Byte { line, .. }) = self.seen.get(&BLOCK_LEN)
            && !self.seen.range(BLOCK_LEN..).any(differs)
        {
            self.doubts.push(format!(
                "the extension at line {line} came between two different base blocks, and may be the later one's"
            ));
        }
    }

    /// A host that tries a block again does not go back to the start.
    fn complete_from(&mut self, old: &mut Self) {
        let (Some((&start, _)), Some(line)) = (self.seen.first_key_value(), self.differs_at) else {
            return;
        };
        if old.seen.contains_key(&0) {
            self.seen.extend(old.seen.range(..start));
            let doubt = format!(
                "the bytes at line {line} differ from earlier ones at their offset, and only one of the two goes with this base block"
            );
            old.doubts.push(doubt.clone());
            self.doubts.push(doubt);
        }
    }
}

//! Which base block an array of extensions belongs to.

use std::collections::BTreeMap;
use std::ops::Range;

use super::arrays::Array;
use crate::edid;

/// A file's arrays, each known by its index.
pub(super) struct Owners<'a> {
    arrays: &'a [Array],
    bases: &'a [usize],
    /// The bases that lack blocks, and whose place in the file does not tell which are theirs.
    open: Vec<usize>,
}

impl<'a> Owners<'a> {
    pub fn new(arrays: &'a [Array], bases: &'a [usize]) -> Self {
        let mut owners = Self { arrays, bases, open: Vec::new() };
        let is_open = |&nth: &usize| owners.lacks_blocks(bases[nth]) && !owners.is_settled(nth);
        owners.open = (0..bases.len()).filter(is_open).map(|nth| bases[nth]).collect();
        owners
    }

    fn lacks_blocks(&self, base: usize) -> bool {
        self.arrays[base].lacking() > 0
    }

    /// True if just the blocks that the `nth` base lacks follow it, and the array before it is
    /// not waiting for them too.
    fn is_settled(&self, nth: usize) -> bool {
        let (base, end) = (self.bases[nth], self.bases.get(nth + 1).copied());
        let run = &self.arrays[base..end.unwrap_or(self.arrays.len())];
        let bytes: Vec<u8> = run.iter().flat_map(|array| &array.bytes).copied().collect();
        let is_queued = nth > 0 && self.bases[nth - 1] + 1 == base && self.lacks_blocks(base - 1);
        !is_queued && edid::declared_len(&bytes) == Some(bytes.len())
    }

    /// The nearest of `bases` before the extension.
    fn neighbour(&self, bases: &[usize], extension: usize) -> Option<usize> {
        bases.iter().copied().rfind(|&base| base < extension)
    }

    /// Each base with the arrays right before it, if that gives every base just what it lacks and
    /// leaves no array over. A file with a spare extension at its top can look the same.
    pub fn reversed(&self) -> Option<BTreeMap<usize, Range<usize>>> {
        let starts = [0].into_iter().chain(self.bases.iter().map(|base| base + 1));
        let runs = BTreeMap::from_iter(self.bases.iter().zip(starts).map(|(&at, s)| (at, s..at)));
        let fits = |(&base, run): (&usize, &Range<usize>)| {
            let given: usize = self.arrays[run.clone()].iter().map(|array| array.bytes.len()).sum();
            given == self.arrays[base].lacking()
        };
        (self.bases.last()? + 1 == self.arrays.len() && runs.iter().all(fits)).then_some(runs)
    }

    /// How many words two names share, at their starts and at their ends.
    fn likeness(&self, base: usize, extension: usize) -> usize {
        let (a, b) = (&self.arrays[base].name, &self.arrays[extension].name);
        let from_end = a.iter().rev().zip(b.iter().rev());
        a.iter().zip(b).take_while(|(a, b)| a == b).count()
            + from_end.take_while(|(a, b)| a == b).count()
    }

    /// The base that an extension belongs to. Names count only where its place leaves that open.
    pub fn of(&self, extension: usize) -> Option<usize> {
        let neighbour = self.neighbour(self.bases, extension);
        if neighbour.is_some_and(|base| self.lacks_blocks(base) && !self.open.contains(&base)) {
            return neighbour;
        }
        let likeness = |&base: &usize| self.likeness(base, extension);
        let best = self.open.iter().map(likeness).max()?;
        let likest = Vec::from_iter(self.open.iter().copied().filter(|at| likeness(at) == best));
        let owner = match likest[..] {
            [only] => Some(only),
            _ => self.neighbour(&likest, extension),
        };
        // The spare of an EDID that is whole is not for another that stands further off.
        let is_spare = self.bases.iter().any(|base| likeness(base) > best);
        owner.filter(|_| owner == neighbour || !is_spare)
    }

    /// Another base that lacks blocks, and whose name is more like the extension's than its owner's is.
    pub fn namesake(&self, owner: usize, extension: usize) -> Option<&'a Array> {
        let own = self.likeness(owner, extension);
        let is_liker = |&&at: &&usize| self.lacks_blocks(at) && self.likeness(at, extension) > own;
        self.bases.iter().find(is_liker).map(|&at| &self.arrays[at])
    }

    /// True if the place of `base` leaves open which extensions are its own, and another wants some too.
    pub fn is_contested(&self, base: usize) -> bool {
        self.open.contains(&base) && self.has_rival(&self.arrays[base])
    }

    /// True if another EDID may be waiting for some of the extensions that `base` was given.
    pub fn has_rival(&self, base: &Array) -> bool {
        self.open.iter().any(|&at| self.arrays[at].bytes != base.bytes)
    }
}

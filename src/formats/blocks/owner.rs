//! Which base block an array of extensions belongs to.

use super::arrays::Array;
use crate::edid;

/// A file's arrays, each known by its index.
pub(super) struct Owners<'a> {
    arrays: &'a [Array],
    bases: &'a [usize],
    /// The file puts each base block after its extensions.
    is_reversed: bool,
    /// The bases that lack blocks, and whose place in the file does not tell which are theirs.
    open: Vec<usize>,
}

impl<'a> Owners<'a> {
    pub fn new(arrays: &'a [Array], bases: &'a [usize]) -> Self {
        let is_reversed =
            bases.first() != Some(&0) && bases.last() == Some(&(arrays.len().max(1) - 1));
        let mut owners = Self { arrays, bases, is_reversed, open: Vec::new() };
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
        !self.is_reversed && !is_queued && edid::declared_len(&bytes) == Some(bytes.len())
    }

    /// The nearest of `bases` on the side where the file has them.
    fn neighbour(&self, bases: &[usize], extension: usize) -> Option<usize> {
        if self.is_reversed {
            bases.iter().copied().find(|&base| base > extension)
        } else {
            bases.iter().copied().rfind(|&base| base < extension)
        }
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

    /// True if another EDID may be waiting for some of the extensions that `base` was given.
    pub fn has_rival(&self, base: &Array) -> bool {
        self.open.iter().any(|&at| self.arrays[at].bytes != base.bytes)
    }
}

//! A block under construction, which knows the key behind each bit.

use super::bits::Patch;
use crate::edid::block::BLOCK_LEN;
use crate::keys::Layer;

struct Claim {
    at: usize,
    mask: u8,
    key: String,
    layer: Layer,
}

pub(crate) struct Canvas {
    pub block: [u8; BLOCK_LEN],
    claims: Vec<Claim>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self { block: [0; BLOCK_LEN], claims: Vec::new() }
    }
}

impl Canvas {
    /// The claims on byte `at` that storing `bits` under `mask` would go against.
    fn contested(&self, at: usize, mask: u8, bits: u8) -> impl Iterator<Item = &Claim> {
        let changed = (self.block[at] ^ bits) & mask;
        self.claims.iter().filter(move |claim| claim.at == at && claim.mask & changed != 0)
    }

    /// Stores `bits`, except those claimed by a layer that this write yields to.
    fn store(&mut self, at: usize, mask: u8, bits: u8, yields_to: impl Fn(Layer) -> bool) {
        let stronger = self.claims.iter().filter(|claim| claim.at == at && yields_to(claim.layer));
        let mask = stronger.fold(mask, |mask, claim| mask & !claim.mask);
        self.block[at] = self.block[at] & !mask | bits & mask;
    }

    /// One past the last byte that a key has given.
    pub fn end(&self) -> usize {
        self.claims.iter().map(|claim| claim.at + 1).max().unwrap_or(0)
    }

    /// Sets those of `bits` that no key has given.
    pub fn add_bits(&mut self, start: usize, bits: &[u8]) {
        for (&bits, at) in bits.iter().zip(start..) {
            self.store(at, bits, bits, |_| true);
        }
    }

    /// Writes a default, which yields to every key.
    pub fn fill(&mut self, start: usize, patch: &Patch) {
        for edit in &patch.0 {
            self.store(start + edit.at, edit.mask, edit.bits, |_| true);
        }
    }

    /// Writes a key's value. Returns another key of the same layer that says otherwise.
    pub fn claim(
        &mut self,
        start: usize,
        patch: &Patch,
        key: &str,
        layer: Layer,
    ) -> Option<String> {
        let mut rival = None;
        for edit in &patch.0 {
            let at = start + edit.at;
            let peer = self.contested(at, edit.mask, edit.bits).find(|claim| claim.layer == layer);
            rival = rival.or(peer.map(|claim| claim.key.clone()));
            self.store(at, edit.mask, edit.bits, |other| other > layer);
            if !edit.filler {
                self.claims.push(Claim { at, mask: edit.mask, key: key.to_owned(), layer });
            }
        }
        rival
    }

    /// Writes `[raw]` bytes, which yield only to a later layer. Returns a key that they override.
    pub fn overwrite(&mut self, start: usize, bytes: &[u8], layer: Layer) -> Option<String> {
        let mut overridden = None;
        for (&byte, at) in bytes.iter().zip(start..) {
            let loser = self.contested(at, 0xFF, byte).find(|claim| claim.layer <= layer);
            overridden = overridden.or(loser.map(|claim| claim.key.clone()));
            self.store(at, 0xFF, byte, |other| other > layer);
        }
        overridden
    }
}

//! The maps that point into the list of VICs, and so have to follow it: 4:2:0 and HDMI's 3D.

use super::follow::{Mistake, Named};
use super::splice;
use crate::edid::layout::data_block::DataBlock;
use crate::edid::tables::{Tabled, data_blocks};
use crate::edid::{Image, cta};
use crate::keys::Key;

/// HDMI's 3D fields reach only this many VICs.
const STEREO_REACH: usize = 16;

/// For each VIC of the old list, its index in the new one.
struct Moves {
    to: Vec<Option<usize>>,
    /// The new list has a VIC that the old one lacked.
    has_grown: bool,
}

/// The VICs of all video blocks, without their marks as native.
fn listed(image: &Image) -> Vec<u8> {
    let blocks = image.data_blocks().into_iter().filter(|data| data.kind.name == "video");
    blocks.flat_map(|data| data.bytes[1..].iter().copied().map(cta::vic)).collect()
}

/// Makes the maps of `image` mean the VICs that they meant in `before`. Tells which it could not.
pub(super) fn follow(before: &Image, image: &mut Image, named: Named<'_>) -> Vec<Mistake> {
    let (old, new) = (listed(before), listed(image));
    if old == new {
        return Vec::new();
    }
    let moves = Moves {
        to: old.iter().map(|vic| new.iter().position(|other| other == vic)).collect(),
        has_grown: new.iter().any(|vic| !old.contains(vic)),
    };
    let (mut stuck, old_blocks) = (Vec::new(), before.data_blocks());
    // From the last, so that one that goes moves none that is still to come.
    for index in (0..data_blocks(image).len()).rev() {
        let Tabled { block, table, data } = data_blocks(image).swap_remove(index);
        let (remapped, own_keys): (_, &[&str]) = match data.kind.name {
            "ycbcr420-map" => (subsampling(&data, &moves), &["positions", "kind"]),
            "hdmi" => (stereo(&data, &moves), &["tail", "stereo_bytes", "kind"]),
            _ => continue,
        };
        let is_restated = named
            .iter()
            .any(|(key, _)| Key(key).parent().0 == table && own_keys.contains(&Key(key).name()));
        let was_there = old_blocks.iter().any(|old| old.kind.name == data.kind.name);
        let Some(bytes) = remapped.filter(|_| was_there && !is_restated) else { continue };
        match splice::replace(&image.blocks()[block], &data, &bytes) {
            Some(bytes) => *image = image.with_block(block, bytes),
            None => stuck.push((
                format!("`{table}` still points to the old places of the VICs"),
                "its extension is damaged or full; make room, or remove that block with --unset"
                    .into(),
            )),
        }
    }
    stuck
}

/// The new bytes of a 4:2:0 map (CTA-861-G, 7.5.11); none if no VIC is left for it.
fn subsampling(map: &DataBlock<'_>, moves: &Moves) -> Option<Vec<u8>> {
    let (head, bits) = map.bytes.split_at(2);
    // A map without bits means every VIC, which a new one has not been said to take.
    if bits.is_empty() && !moves.has_grown {
        return None;
    }
    let is_set = |at: usize| {
        bits.is_empty() || bits.get(at / 8).is_some_and(|byte| byte >> (at % 8) & 1 == 1)
    };
    let kept: Vec<usize> =
        (0..moves.to.len()).filter(|&at| is_set(at)).filter_map(|at| moves.to[at]).collect();
    let Some(last) = kept.iter().max() else {
        return (0..moves.to.len()).any(is_set).then(Vec::new);
    };
    let mut bits = vec![0; last / 8 + 1];
    kept.iter().for_each(|at| bits[at / 8] |= 1 << (at % 8));
    Some([head, &bits].concat())
}

/// The new bytes of HDMI's block, if it has 3D fields (HDMI 1.4b, 8.3.2).
fn stereo(hdmi: &DataBlock<'_>, moves: &Moves) -> Option<Vec<u8>> {
    let mut bytes = hdmi.bytes.to_vec();
    let flags_at = cta::hdmi_video_at(hdmi.bytes)?;
    let (multi, counts) = (bytes.get(flags_at)? >> 5 & 3, *bytes.get(flags_at + 1)?);
    let start = flags_at + 2 + usize::from(counts >> 5);
    let range = start..start + usize::from(counts & 0x1F);
    let mut rest = hdmi.bytes.get(range.clone())?;
    let to = |at: usize| moves.to.get(at).copied().flatten().filter(|&to| to < STEREO_REACH);
    let mut fields = Vec::new();
    // The formats of every VIC, or else of those in a mask.
    if let 1 | 2 = multi {
        fields.extend(rest.split_off(..2)?);
        let mask = if multi == 2 { rest.split_off(..2)? } else { &[0xFF; 2] };
        let mask = u16::from_be_bytes([mask[0], mask[1]]);
        let set = (0..STEREO_REACH).filter(|at| mask >> at & 1 == 1);
        let mask = set.filter_map(to).fold(0u16, |mask, at| mask | 1 << at);
        let reached = moves.to.iter().flatten().filter(|&&at| at < STEREO_REACH).count();
        if multi == 2 || moves.has_grown || mask.count_ones() as usize != reached {
            bytes[flags_at] = bytes[flags_at] & !0x60 | 2 << 5;
            fields.extend(mask.to_be_bytes());
        }
    }
    // Then single VICs, each with a format; from 8 on, that has a byte of detail.
    while let Some(&entry) = rest.split_off_first() {
        let detail = if entry & 0x0F >= 8 { rest.split_off(..1)? } else { &[] };
        if let Some(at) = to(usize::from(entry >> 4)) {
            fields.push((at as u8) << 4 | entry & 0x0F);
            fields.extend(detail);
        }
    }
    bytes[flags_at + 1] = counts & 0xE0 | fields.len().min(0x1F) as u8;
    bytes.splice(range, fields);
    Some(bytes)
}

//! The rows on what a panel can show: its modes, its range of rates and its luminance.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::phrase::series;
use super::row::Row;
use crate::edid::{Image, Mode, explain};
use crate::text;

/// The most sizes that the row of a block spells out; "Listed modes" has them all.
const MAX_SIZES: usize = 2;

pub(super) fn rows(image: &Image) -> Vec<Row> {
    let (detailed, listed): (Vec<Mode>, Vec<Mode>) =
        image.modes().into_iter().partition(|mode| mode.timing.is_some());
    let row = |(index, mode): (usize, &Mode)| {
        let clock = mode.timing.map(|timing| format!("pixel clock {} MHz", timing.pixel_clock_mhz));
        let place = (mode.block > 0).then(|| format!("in extension {}", mode.block));
        let label = if index == 0 { "Native mode" } else { "Other mode" };
        Row::new(label, [mode.to_string()].into_iter().chain(clock).chain(place))
    };
    let mut rows: Vec<Row> = detailed.iter().enumerate().map(row).collect();
    rows.push(Row::new("Listed modes", by_size(&listed)));
    rows.push(Row::new("Variable refresh", explain::variable_refresh(image)));
    let luminance = explain::luminance(image);
    rows.push(match image.is_hdr() {
        true => Row::new("HDR", luminance.or_else(|| Some("luminance not stated".into()))),
        false => Row::new("Luminance", luminance),
    });
    rows
}

/// Each size with its rates, the largest first. A listed mode goes by its round rate.
fn by_size(modes: &[Mode]) -> Vec<String> {
    let mut sizes: BTreeMap<_, BTreeSet<u32>> = BTreeMap::new();
    for mode in modes {
        let rates = sizes.entry((Reverse((mode.width, mode.height)), mode.size())).or_default();
        rates.insert(mode.refresh_hz.round() as u32);
    }
    let clause = |((_, size), rates): ((_, String), BTreeSet<u32>)| {
        format!("{size} at {} Hz", series(&rates.iter().map(u32::to_string).collect::<Vec<_>>()))
    };
    sizes.into_iter().map(clause).collect()
}

/// The modes that one block or descriptor lists.
pub(super) fn in_brief(modes: &[Mode]) -> Vec<String> {
    let sizes = by_size(modes);
    match modes.iter().max_by_key(|mode| (mode.width * mode.height, !mode.interlaced)) {
        Some(largest) if sizes.len() > MAX_SIZES => {
            vec![format!("{} up to {}", text::count(modes.len(), "mode"), largest.size())]
        }
        _ => sizes,
    }
}

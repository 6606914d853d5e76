//! Every row of the summary, in order.

use super::row::Row;
use super::{base, descriptors, extensions, modes};
use crate::edid::{self, Image, Reading, explain};
use crate::keys::Key;
use crate::panel::catalog;

/// The rows that tell an image, or whatever else a chip holds.
pub(crate) fn summary(image: &Image, fields: &[Reading]) -> Vec<Row> {
    let mut rows = if edid::resemblance(image.as_bytes()) >= edid::RESEMBLES {
        edid_rows(image, fields)
    } else {
        vec![Row::new("Contents", [explain::describe(image.as_bytes())])]
    };
    rows.extend(catalog::identify(image).map(|(entry, exact)| {
        let but = if exact { "" } else { ", but for its serial number or date" };
        Row::new("Built-in panel", [format!("{} ({}){but}", entry.source(), entry.model)])
    }));
    let size = format!("{} bytes", image.as_bytes().len());
    rows.push(Row::new("Image", [size, format!("CRC-32 {}", image.fingerprint())]));
    rows.retain(|row| !row.clauses.is_empty());
    rows
}

fn edid_rows(image: &Image, fields: &[Reading]) -> Vec<Row> {
    let (naming, other_descriptors) = descriptors::rows(image);
    let mut rows = Vec::from(base::identity(image));
    rows.extend(naming);
    rows.push(base::size(image));
    rows.extend(modes::rows(image));
    rows.extend(base::features(image));
    rows.extend(other_descriptors);
    rows.extend((1..image.blocks().len()).flat_map(|index| extensions::rows(image, index)));
    rows.push(odd_bytes(fields));
    rows
}

/// Where the bytes are that no field accounts for.
fn odd_bytes(fields: &[Reading]) -> Row {
    let raw = fields.iter().filter(|field| Key(&field.key).parent().name() == "raw");
    let mut offsets: Vec<usize> = raw.flat_map(|field| field.offsets.clone()).collect();
    offsets.sort_unstable();
    let place = match offsets[..] {
        [] => None,
        [at] => Some(format!("one at 0x{at:02X}")),
        [first, .., last] => Some(format!("{} from 0x{first:02X} to 0x{last:02X}", offsets.len())),
    };
    Row::new("Odd bytes", place.map(|place| format!("{place} that no field explains")))
}

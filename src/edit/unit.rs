//! What tells one unit from the next: its serial number and date, wherever an image holds them.

use super::facts::{Fact, OF_THE_UNIT};
use super::follow::Followed;
use super::splice;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::layout::bits::Patch;
use crate::edid::layout::field::Field;
use crate::keys::Value;

fn in_base(fact: &Fact, image: &Image) -> Option<Value> {
    fact.places[0].find(image).pop().map(|held| held.value)
}

/// `image` with one unit's serial number and (week, year) of manufacture. A year that EDID cannot
/// hold leaves the date as it is. The places whose keys are `named` do not follow.
pub(crate) fn stamp(
    image: &Image,
    serial: Option<u32>,
    date: Option<(u8, i16)>,
    named: &[String],
) -> Image {
    let encode =
        |field: Field, number: i64| field.codec.encode(&Value::Int(number), image.view()).ok();
    let date = date.and_then(|(week, year)| {
        Some(encode(basics::WEEK, week.into())?.and(encode(basics::YEAR, year.into())?))
    });
    let mut base = *image.base();
    for patch in serial.map(|serial| Patch::number(basics::SERIAL, serial)).into_iter().chain(date)
    {
        patch.apply(&mut base);
    }
    let mut stamped = image.with_block(0, splice::sealed(base));
    let named: Vec<(String, Value)> = named.iter().map(|key| (key.clone(), Value::Table)).collect();
    for fact in OF_THE_UNIT.iter().filter(|_| image.blocks().len() > 1) {
        if in_base(fact, image) != in_base(fact, &stamped) {
            Followed::default().carry(fact, image, &mut stamped, &named);
        }
    }
    stamped
}

/// True if `unit` is `product`, but for its serial number and date. Where those are held again, it has
/// to have either the same or the product's own: anything else may be another unit's.
pub(crate) fn is_unit_of(product: &Image, unit: &Image) -> bool {
    let (mut base, date) = (*product.base(), [basics::WEEK, basics::YEAR]);
    // By their bytes, which may hold what no key can.
    date.iter().flat_map(|field| field.codec.offsets()).for_each(|at| base[at] = unit.base()[at]);
    Patch::number(basics::SERIAL, unit.serial()).apply(&mut base);
    let mut image = product.with_block(0, splice::sealed(base));
    for fact in OF_THE_UNIT {
        let Some(value) = in_base(fact, unit) else { continue };
        for place in &fact.places[1..] {
            for (index, _) in
                place.find(unit).iter().enumerate().filter(|(_, it)| it.value == value)
            {
                let stored = place.find(&image).get(index).map(|own| own.store(&image, &value));
                image = stored.and_then(Result::ok).unwrap_or(image);
            }
        }
    }
    image == *unit
}

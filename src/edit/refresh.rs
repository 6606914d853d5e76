//! What hosts make of the base block's range limits.

use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::base::descriptor::RANGE_LIMITS;
use crate::edid::layout::bits::View;
use crate::edid::layout::field;
use crate::keys::{Complaint, Origin, Value};

/// True if Linux takes the rates of these limits as the range of variable refresh: in EDID 1.4,
/// when any rate goes and there is no formula for other modes.
pub(super) fn is_read_as_variable(image: &Image, limits: View<'_>) -> bool {
    let read = |fields, key, view| field::find(fields, key)?.read(view);
    read(basics::FIELDS, "display.continuous_frequency", image.view()) == Some(Value::Bool(true))
        && read(RANGE_LIMITS, "formula", limits) == Some(Value::text("none"))
}

/// A range limit above 255 in a version before 1.4, where hosts read 255 less.
#[derive(PartialEq)]
pub(crate) struct Misread {
    key: &'static str,
    range: Value,
}

impl Misread {
    pub fn complaint(&self) -> Complaint {
        let Self { key, range } = self;
        let message = format!(
            "the range limits' {key} is {range}, but before EDID 1.4 a limit ends at 255, and hosts read 255 less"
        );
        Complaint::new(
            &Origin::default(),
            message,
            "keep to 255, or set display.edid_version = \"1.4\"",
        )
    }
}

pub(crate) fn misread(image: &Image) -> Vec<Misread> {
    let is_past = |rate: &Value| rate.as_int().is_some_and(|rate| rate > 255);
    let views = image.range_limits().filter(|_| !basics::is_at_least(image.view(), 4));
    let ranges =
        views.flat_map(|view| RANGE_LIMITS[..2].iter().map(move |it| (it.key, it.read(view))));
    ranges
        .filter_map(|(key, range)| Some((key, range?)))
        .filter(|(_, range)| matches!(range, Value::List(rates) if rates.iter().any(is_past)))
        .map(|(key, range)| Misread { key, range })
        .collect()
}

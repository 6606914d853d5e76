//! Range limits that hosts would misread.

use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::base::descriptor::RANGE_LIMITS;
use crate::keys::{Complaint, Origin, Value};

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

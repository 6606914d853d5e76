//! Widening the range limits to take an added mode in.

use super::wanted::SAME_HZ;
use crate::edid::base::basics;
use crate::edid::modes::{MIN_VARIABLE_HZ, pair};
use crate::edid::{Image, Timing};
use crate::edit::follow::is_variable;
use crate::edit::places::{Held, Home, Place, Role};
use crate::edit::rules::Rules;
use crate::edit::told::Told;
use crate::keys::Value;

#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Rate,
    LineRate,
    /// The highest alone, in tens of MHz.
    TopClock,
    Clock,
}

const fn place(home: Home, key: &'static str) -> Place {
    Place { home, key, role: Role::Bounds, unit: 1.0 }
}

const LIMITS: &[(Limit, Place)] = &[
    (Limit::Rate, place(Home::Descriptor("range-limits"), "vertical_hz")),
    (Limit::LineRate, place(Home::Descriptor("range-limits"), "horizontal_khz")),
    (Limit::TopClock, place(Home::Descriptor("range-limits"), "max_pixel_clock_mhz")),
    (Limit::Rate, place(Home::Block(&["range-limits"]), "vertical_hz")),
    (Limit::Clock, place(Home::Block(&["range-limits"]), "pixel_clock_mhz")),
];

/// What `held` has to be to take `timing` in, where a rate can be at most `most`.
fn widened(limit: Limit, held: &Held<'_>, timing: &Timing, most: f64) -> Option<Value> {
    // A rate that is whole but for the clock's step counts as whole.
    let around = |rate: f64| {
        let [low, high] = held.pair()?;
        let ends = [low.min((rate + SAME_HZ).floor()), high.max((rate - SAME_HZ).ceil().min(most))];
        Some(Value::List(ends.map(|end| Value::Int(end as i64)).into()))
    };
    let mhz = timing.pixel_clock_mhz;
    match limit {
        Limit::Rate => around(timing.refresh_hz()),
        Limit::LineRate => around(timing.line_rate_khz()),
        Limit::TopClock => {
            Some(Value::Int(held.value.as_int()?.max((mhz / 10.0).ceil().min(255.0) as i64 * 10)))
        }
        Limit::Clock => {
            let [low, high] = held.pair()?;
            Some(Value::List(vec![Value::Float(low.min(mhz)), Value::Float(high.max(mhz))]))
        }
    }
}

/// Widens the limits of `image`, but for a range that is also that of variable refresh.
pub(super) fn widen(image: &mut Image, timing: &Timing, rules: Rules, told: &mut Told) {
    let has_flags = rules == Rules::First || basics::is_at_least(image.view(), 4);
    let (mut changes, mut kept) = (Vec::new(), None);
    for (limit, place) in LIMITS {
        let most = match place.home {
            Home::Block(_) => 1023.0,
            _ if has_flags => 510.0,
            _ => 255.0,
        };
        for index in 0..place.find(image).len() {
            let held = place.find(image).swap_remove(index);
            // A limit of zero is none, and any figure would make it one.
            let top = held.pair().map(|[_, high]| high).or(held.value.as_float());
            if rules == Rules::Current && top == Some(0.0) {
                continue;
            }
            let wanted = widened(*limit, &held, timing, most);
            if !has_flags && wanted != widened(*limit, &held, timing, f64::MAX) && most == 255.0 {
                told.warnings.push(format!(
                    "before EDID 1.4 a range limit ends at 255, so {} cannot take {timing} in, and a host may drop it",
                    held.key()
                ));
            }
            let Some(new) = wanted.filter(|new| *new != held.value) else { continue };
            let is_range =
                pair(Some(new.clone())).is_some_and(|[low, high]| high - low > MIN_VARIABLE_HZ);
            if rules == Rules::Current
                && *limit == Limit::Rate
                && is_range
                && is_variable(&held, image)
            {
                kept.get_or_insert(format!(
                    "left {} at {}, since Linux takes the variable refresh range from it; on the result, --set '{}={new}' moves that range",
                    held.key(),
                    held.value,
                    held.key()
                ));
            } else if let Ok(wider) = held.store(image, &new) {
                changes.push(format!("{} from {} to {new}", held.key(), held.value));
                *image = wider;
            }
        }
    }
    told.notes.extend(
        (!changes.is_empty()).then(|| format!("widened the range limits: {}", changes.join(", "))),
    );
    told.notes.extend(kept);
}

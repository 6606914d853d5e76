//! Telling a person that a station's clock is off.

/// A clock that differs more than this from the server's is pointed out.
const CLOCK_TOLERANCE_MS: i64 = 60_000;

/// How a clock stands to the server's, if it is far off.
pub(crate) fn clock_error(ahead_ms: i64) -> Option<String> {
    let seconds = ahead_ms.unsigned_abs() / 1000;
    let (unit, name) = [(2 * 86_400, (86_400, "day")), (2 * 3600, (3600, "hour"))]
        .into_iter()
        .find_map(|(least, unit)| (seconds >= least).then_some(unit))
        .unwrap_or((60, "minute"));
    let amount = crate::text::count(((seconds + unit / 2) / unit) as usize, name);
    let side = if ahead_ms > 0 { "ahead of" } else { "behind" };
    (ahead_ms.abs() > CLOCK_TOLERANCE_MS).then(|| format!("{amount} {side} the plant's"))
}

pub(crate) fn clock_warning(ahead_ms: i64) -> Option<String> {
    let advice = "set it, or dates on records and panels will be wrong";
    clock_error(ahead_ms).map(|error| format!("this computer's clock is {error}; {advice}"))
}

//! Yield, failure causes and cycle times of any number of records, which are not kept.

use std::collections::{BTreeMap, HashMap};

use super::record::{Record, Tally, Verdict};

/// Units, however many attempts each has had.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Units {
    pub count: u64,
    /// Those whose first verdict was a pass.
    pub first_pass: u64,
}

impl std::ops::AddAssign for Units {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.first_pass += other.first_pass;
    }
}

impl Units {
    fn add(&mut self, passed: bool) {
        self.count += 1;
        self.first_pass += u64::from(passed);
    }

    pub fn first_pass_yield(self) -> Option<f64> {
        percent(self.first_pass, self.count)
    }
}

/// Rounded down, so that 100 means no failure at all.
fn percent(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| (part * 1000 / whole) as f64 / 10.0)
}

#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// Those that got their first verdict in these records,
    pub units: Units,
    /// and those that had had one before.
    pub retried_units: u64,
    /// The units of either kind whose last verdict is a pass.
    pub good_units: u64,
    /// A unit counts where it got its first verdict.
    pub by_slot: BTreeMap<u32, Units>,
    pub by_operator: BTreeMap<String, Units>,
    pub by_order: BTreeMap<String, Units>,
    pub by_station: BTreeMap<String, BTreeMap<Option<u32>, Units>>,
    /// By the minute since 1970.
    pub by_minute: BTreeMap<i64, Units>,
    /// For each unit, whether its last verdict is a pass.
    judged: HashMap<i64, bool>,
    pub passed: u64,
    pub failed: u64,
    pub errors: u64,
    pub interrupted: u64,
    pub reworked: u64,
    causes: BTreeMap<String, u64>,
    /// How many passes took each number of milliseconds.
    pub durations: BTreeMap<u32, u64>,
}

impl Summary {
    pub fn add(&mut self, record: &Record) {
        let ending = &record.ending;
        *match ending.verdict {
            Verdict::Pass => &mut self.passed,
            Verdict::Fail => &mut self.failed,
            Verdict::Error => &mut self.errors,
            Verdict::Interrupted => &mut self.interrupted,
        } += 1;
        self.count_unit(record);
        self.reworked += u64::from(record.attempt.rework);
        if let Some(cause) = &ending.cause {
            *self.causes.entry(cause.clone()).or_default() += 1;
        } else if let Some(ms) = ending.duration_ms {
            *self.durations.entry(ms).or_default() += 1;
        }
    }

    fn count_unit(&mut self, record: &Record) {
        let (attempt, passed) = (&record.attempt, record.passed());
        let is_judged =
            attempt.command != "restore" && (passed || record.ending.verdict == Verdict::Fail);
        let Some(unit) = record.unit().filter(|_| is_judged) else { return };
        // A further look makes no unit, but is the last word on one.
        if attempt.tally == Tally::Revisit && !self.judged.contains_key(&unit) {
            return;
        }
        let earlier = self.judged.insert(unit, passed);
        self.good_units = self.good_units + u64::from(passed) - u64::from(earlier == Some(true));
        if earlier.is_none() && record.is_retry {
            self.retried_units += 1;
        } else if earlier.is_none() {
            self.units.add(passed);
            self.by_minute.entry(attempt.time.as_second().div_euclid(60)).or_default().add(passed);
            self.by_station
                .entry(attempt.station.clone())
                .or_default()
                .entry(attempt.slot)
                .or_default()
                .add(passed);
            self.by_operator.entry(attempt.operator.clone()).or_default().add(passed);
            if let Some(slot) = attempt.slot {
                self.by_slot.entry(slot).or_default().add(passed);
            }
            if let Some(order) = &attempt.order {
                self.by_order.entry(order.clone()).or_default().add(passed);
            }
        }
    }

    pub fn attempts(&self) -> u64 {
        self.passed + self.failed + self.errors + self.interrupted
    }

    /// Passes among passes and failures. A broken station says nothing about the units.
    pub fn yield_percent(&self) -> Option<f64> {
        percent(self.passed, self.passed + self.failed)
    }

    /// The most frequent first.
    pub fn causes(&self) -> Vec<(&str, u64)> {
        let mut causes: Vec<(&str, u64)> =
            self.causes.iter().map(|(cause, &count)| (cause.as_str(), count)).collect();
        causes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        causes
    }

    /// The time within which `percent` of the passes were done.
    pub fn cycle_ms(&self, percent: u64) -> Option<u32> {
        let rank = (self.durations.values().sum::<u64>() * percent).div_ceil(100);
        let mut seen = 0;
        let reached = |(_, count): &(&u32, &u64)| {
            seen += **count;
            seen >= rank
        };
        self.durations.iter().find(reached).map(|(&ms, _)| ms)
    }
}

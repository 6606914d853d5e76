//! Yield, failure causes and cycle times of any number of records, in bounded memory.

use std::collections::BTreeMap;

use super::record::{Record, Verdict};

#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub passed: u64,
    pub failed: u64,
    pub errors: u64,
    pub interrupted: u64,
    pub reworked: u64,
    causes: BTreeMap<String, u64>,
    /// How many passes took each number of milliseconds.
    durations: BTreeMap<u32, u64>,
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
        self.reworked += u64::from(record.attempt.rework);
        if let Some(cause) = &ending.cause {
            *self.causes.entry(cause.clone()).or_default() += 1;
        } else if let Some(ms) = ending.duration_ms {
            *self.durations.entry(ms).or_default() += 1;
        }
    }

    pub fn attempts(&self) -> u64 {
        self.passed + self.failed + self.errors + self.interrupted
    }

    /// Passes among passes and failures. A broken station says nothing about the units.
    pub fn yield_percent(&self) -> Option<f64> {
        let judged = self.passed + self.failed;
        // Rounded down, so that 100 means no failure at all.
        (judged > 0).then(|| (self.passed * 1000 / judged) as f64 / 10.0)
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

//! The records that the line's rules see: the local ones, and those that the plant gave for one unit.

use super::query::Filter;
use super::record::Record;
use super::store::{Error, Ledger};
use crate::edid::BLOCK_LEN;

#[derive(Clone, Copy)]
pub(crate) struct History<'a> {
    pub ledger: &'a Ledger,
    /// Oldest first.
    pub elsewhere: &'a [Record],
}

impl History<'_> {
    /// Oldest first. Of `filter`, the other stations' records are held to the parts that the rules use.
    pub fn find(self, filter: &Filter) -> Result<Vec<Record>, Error> {
        let matches = |record: &&Record| {
            let a = &record.attempt;
            let wrote =
                |base: &Vec<u8>| a.image.as_ref().is_some_and(|image| image.starts_with(base));
            filter.serial.is_none_or(|serial| a.serial == Some(serial))
                && filter.stamp.as_ref().is_none_or(|text| a.stamps.values().any(|own| own == text))
                && (filter.barcode.is_none() || a.barcode == filter.barcode)
                && (!filter.unsettled || record.is_unsettled())
                && filter.passed_as.as_ref().is_none_or(|base| {
                    wrote(base) && record.passed() && ["line", "flash"].contains(&&*a.command)
                })
        };
        let mut others = self.elsewhere.iter().filter(matches).cloned().peekable();
        let mut records = Vec::new();
        // Local records keep their order, whatever the clock has done.
        for own in self.ledger.find(filter)? {
            records.extend(std::iter::from_fn(|| {
                others.next_if(|other| other.attempt.time < own.attempt.time)
            }));
            records.push(own);
        }
        records.extend(others);
        Ok(records)
    }

    /// The newest pass of `line` or `flash` that wrote what `chip` holds.
    pub fn pass_of(self, chip: &[u8]) -> Result<Option<Record>, Error> {
        let passed_as = Some(chip[..chip.len().min(BLOCK_LEN)].to_vec());
        // Products that differ only in an extension are few.
        let found = self.find(&Filter { passed_as, last: Some(16), ..Filter::default() })?;
        Ok(found.into_iter().rfind(|record| record.is_on(chip)))
    }
}

impl Ledger {
    /// This ledger's records alone.
    pub fn history(&self) -> History<'_> {
        History { ledger: self, elsewhere: &[] }
    }
}

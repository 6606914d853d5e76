//! What a ledger keeps of its plant, so that it can work while the server is away.

use std::ops::RangeInclusive;

use rusqlite::params;

use super::store::{Error, Ledger};

/// A block of serial numbers. It is empty if all were handed back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lease {
    pub id: i64,
    pub first: u32,
    pub last: u32,
}

impl Lease {
    fn within(self, range: &RangeInclusive<u32>) -> RangeInclusive<u32> {
        self.first.max(*range.start())..=self.last.min(*range.end())
    }
}

impl Ledger {
    /// The ledger's key, which is made if need be; and its plant and number there, if it has met one.
    pub(crate) fn membership(&self) -> Result<(String, Option<(String, i64)>), Error> {
        self.change("INSERT INTO membership (key) SELECT hex(randomblob(16)) WHERE NOT EXISTS (SELECT 1 FROM membership)", [])?;
        self.check(self.connection.query_row("SELECT * FROM membership", [], |row| {
            Ok((row.get(0)?, row.get::<_, Option<_>>(1)?.zip(row.get(2)?)))
        }))
    }

    pub(crate) fn join(&self, plant: &str, number: i64) -> Result<(), Error> {
        self.change("UPDATE membership SET plant = ?, number = ?", params![plant, number])
    }

    fn change(&self, sql: &str, values: impl rusqlite::Params) -> Result<(), Error> {
        self.check(self.connection.execute(sql, values)).map(drop)
    }

    /// Oldest first.
    pub(crate) fn leases(&self, spent_too: bool) -> Result<Vec<Lease>, Error> {
        let mut query = self.check(
            self.connection.prepare_cached("SELECT * FROM lease WHERE ? OR NOT spent ORDER BY id"),
        )?;
        let rows = query.query_map([spent_too], |row| {
            Ok(Lease { id: row.get(0)?, first: row.get(1)?, last: row.get(2)? })
        });
        self.check(rows.and_then(Iterator::collect))
    }

    /// One that is here already stays as it is, since part of it may have been handed back.
    pub(crate) fn keep_lease(&self, lease: Lease) -> Result<(), Error> {
        self.change(
            "INSERT OR IGNORE INTO lease (id, first, last) VALUES (?, ?, ?)",
            params![lease.id, lease.first, lease.last],
        )
    }

    pub(crate) fn forget_lease(&self, lease: Lease) -> Result<(), Error> {
        self.change("DELETE FROM lease WHERE id = ?", [lease.id])
    }

    /// Notes which leases are used up. With `all`, ends the others at their last used number, and
    /// tells how many that frees.
    pub(crate) fn close_leases(&self, all: bool) -> Result<u64, Error> {
        self.exclusively(|| {
            let mut freed = 0;
            for lease in self.leases(false)? {
                let next = self.next_serial(&(lease.first..=lease.last))?;
                if all || next.is_none() {
                    let last = next.map_or(lease.last, |next| next - 1);
                    self.change(
                        "UPDATE lease SET spent = 1, last = ? WHERE id = ?",
                        params![last, lease.id],
                    )?;
                    freed += u64::from(lease.last - last);
                }
            }
            Ok(freed)
        })
    }

    /// True if a plant has ever leased this ledger some of `range`.
    pub fn has_leased(&self, range: &RangeInclusive<u32>) -> Result<bool, Error> {
        Ok(self
            .leases(true)?
            .iter()
            .any(|lease| range.contains(&lease.first) || !lease.within(range).is_empty()))
    }

    /// Like [`Self::next_serial`], among the leased numbers.
    pub fn next_leased(&self, range: &RangeInclusive<u32>) -> Result<Option<u32>, Error> {
        self.leases(false)?
            .into_iter()
            .find_map(|lease| self.next_serial(&lease.within(range)).transpose())
            .transpose()
    }

    pub fn leased_left(&self, range: &RangeInclusive<u32>) -> Result<u32, Error> {
        self.leases(false)?.into_iter().map(|lease| self.serials_left(&lease.within(range))).sum()
    }
}

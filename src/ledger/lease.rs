//! The serial numbers that a ledger holds of its plant's, so that it can work while the server is away.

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
    /// Those that were granted to this very file, oldest first.
    pub fn leases(&self, spent_too: bool) -> Result<Vec<Lease>, Error> {
        let sql = "SELECT * FROM lease WHERE file = ? AND (? OR NOT spent) ORDER BY id";
        self.rows(sql, params![self.file, spent_too], |row| {
            Ok(Lease { id: row.get(0)?, first: row.get(1)?, last: row.get(2)? })
        })
    }

    /// Makes the leases those that the plant has `granted`. `held` are the ones from before it was
    /// asked. One that is here already stays as it is, since part of it may have been handed back.
    pub fn adopt_leases(&self, held: &[Lease], granted: &[Lease]) -> Result<(), Error> {
        let lacks = |leases: &[Lease], lease: &Lease| {
            !leases.iter().any(|other| (other.id, other.first) == (lease.id, lease.first))
        };
        self.exclusively(|| {
            for lost in held.iter().filter(|lease| lacks(granted, lease)) {
                self.void_lease(lost.id)?;
            }
            let kept = self.leases(true)?;
            for new in granted.iter().filter(|lease| lacks(&kept, lease)) {
                // A server that was restored gives an ID a second time.
                self.void_lease(new.id)?;
                self.change(
                    "INSERT INTO lease (id, first, last, file) VALUES (?, ?, ?, ?)",
                    params![new.id, new.first, new.last, self.file],
                )?;
            }
            Ok(())
        })
    }

    pub(super) fn void_lease(&self, id: i64) -> Result<(), Error> {
        let sql =
            "UPDATE lease SET file = '', id = (SELECT min(min(id), 0) - 1 FROM lease) WHERE id = ?";
        self.change(sql, [id])
    }

    /// Makes the counter skip these numbers.
    pub fn mark_taken(&self, serials: &[u32]) -> Result<(), Error> {
        let sql = "INSERT OR IGNORE INTO taken SELECT value FROM json_each(?)";
        if serials.is_empty() {
            Ok(())
        } else {
            self.change(sql, [serde_json::json!(serials).to_string()])
        }
    }

    /// Notes which leases are used up. With `all`, ends the others at their last used number, and
    /// tells how many that frees.
    pub fn close_leases(&self, all: bool) -> Result<u64, Error> {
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
        let sql = "SELECT 1 FROM lease WHERE first <= ?2 AND max(first, last) >= ?1 LIMIT 1";
        Ok(!self.rows(sql, [range.start(), range.end()], |_| Ok(()))?.is_empty())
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

//! Looking after a plant: how it stands, retiring a station, and closing a conflict.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use serde::Serialize;

use super::connect::{Row, RowError, ToSql};
use super::error::Error;
use super::rows::storable;
use super::server::Server;

/// A station that has just stopped counts as running for three seconds.
const LAST_BEAT: Duration = Duration::from_secs(4);

/// What is left of each lease between `$1` and `$2`: the numbers past its counter that no record has.
const HELD: &str = "SELECT ledger, sum(greatest(0, top - next + 1 \
        - (SELECT count(DISTINCT serial) FROM attempt WHERE serial BETWEEN next AND top)))::bigint AS left_over \
    FROM lease, LATERAL (SELECT least(last, $2) AS top, greatest(first, $1, \
        (SELECT max(serial) + 1 FROM attempt WHERE serial BETWEEN first AND last AND counted \
            AND id / 1000000000 = ledger)) AS next OFFSET 0) unused \
    WHERE ledger IS NOT NULL AND (file IS NULL OR EXISTS (SELECT FROM ledger l WHERE number = lease.ledger AND lease.file IN (l.file, l.home))) \
        AND first <= $2 AND last >= $1 GROUP BY 1";
/// Each ledger's name: that of its last job, or else the computer's.
const NAMED: &str = "SELECT DISTINCT ON (ledger) ledger, s.name FROM station s JOIN ledger l ON number = ledger \
    ORDER BY ledger, s.name = l.name DESC NULLS LAST, s.heard DESC, s.name";

pub(crate) struct Station {
    pub name: String,
    pub heard: Timestamp,
    pub serials_held: i64,
    /// The units that it has begun, and whose records have not arrived.
    pub claims: i64,
    /// How far its clock was ahead of the server's.
    pub ahead_ms: Option<i64>,
    pub is_retired: bool,
}

/// A range that a job draws from.
#[derive(Serialize)]
pub(crate) struct Counter {
    pub first: u32,
    pub last: u32,
    /// Those that are free, and those that are held.
    pub left: i64,
    pub free: u32,
    pub held: Vec<Holding>,
}

#[derive(Serialize)]
pub(crate) struct Holding {
    pub station: String,
    pub left: i64,
}

/// Something that a person has to look into.
#[derive(Serialize)]
pub(crate) struct Conflict {
    pub kind: String,
    pub value: String,
    pub records: Vec<i64>,
    pub stations: Vec<String>,
    /// Why a record was set aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Resolution {
    pub kind: String,
    pub value: String,
    pub records: Vec<i64>,
    pub note: String,
    pub by: String,
    pub time: String,
}

pub(crate) enum Retirement {
    Unknown,
    Running,
    /// So many serial numbers were written off, and so many claims dropped.
    Done(i64, i64),
}

fn moment(row: &Row, at: usize) -> Result<Timestamp, RowError> {
    Ok(Timestamp::from_millisecond(row.try_get(at)?).unwrap_or_default())
}

fn resolution(row: &Row) -> Result<Resolution, RowError> {
    Ok(Resolution {
        kind: row.try_get(0)?,
        value: row.try_get(1)?,
        records: row.try_get(2)?,
        note: row.try_get(3)?,
        by: row.try_get(4)?,
        time: format!("{:.3}", moment(row, 5)?),
    })
}

const RESOLUTION: &str =
    "kind, value, records, note, author, (extract(epoch FROM time) * 1000)::bigint";
const ALL_SERIALS: [&(dyn ToSql + Sync); 2] = [&0_i64, &(u32::MAX as i64)];

impl Server {
    fn read<T>(
        &mut self,
        sql: &str,
        values: &[&(dyn ToSql + Sync)],
        read: impl Fn(&Row) -> Result<T, RowError>,
    ) -> Result<Vec<T>, Error> {
        Ok(self.connection.query(sql, values)?.iter().map(read).collect::<Result<_, _>>()?)
    }

    pub fn stations(&mut self) -> Result<Vec<Station>, Error> {
        let sql = format!(
            "SELECT s.name, (extract(epoch FROM max(s.heard)) * 1000)::bigint, \
                coalesce(sum(left_over) FILTER (WHERE named.name = s.name), 0)::bigint, \
                coalesce(sum(claims) FILTER (WHERE named.name = s.name), 0)::bigint, \
                (array_agg(clock_ms ORDER BY s.heard DESC))[1], bool_and(retired IS NOT NULL) \
            FROM station s JOIN ledger l ON l.number = s.ledger JOIN ({NAMED}) named USING (ledger) \
            LEFT JOIN ({HELD}) held USING (ledger) \
            LEFT JOIN (SELECT ledger, count(DISTINCT token) AS claims FROM claim GROUP BY 1) claimed USING (ledger) \
            GROUP BY 1 ORDER BY 1"
        );
        self.read(&sql, &ALL_SERIALS, |row| {
            Ok(Station {
                name: row.try_get(0)?,
                heard: moment(row, 1)?,
                serials_held: row.try_get(2)?,
                claims: row.try_get(3)?,
                ahead_ms: row.try_get(4)?,
                is_retired: row.try_get(5)?,
            })
        })
    }

    /// How many numbers of `range` are neither leased nor used.
    pub(super) fn free_serials(&mut self, range: &RangeInclusive<u32>) -> Result<u32, Error> {
        let sql = "SELECT coalesce(sum(upper(free) - lower(free) - (SELECT count(DISTINCT serial) FROM attempt \
                WHERE serial >= lower(free) AND serial < upper(free))), 0)::bigint \
            FROM unnest(int8multirange(int8range($1, $2, '[]')) \
                - (SELECT coalesce(range_agg(int8range(first, last + 1)), '{}') FROM lease)) free";
        let free: Vec<i64> =
            self.connection.list(sql, &[&i64::from(*range.start()), &i64::from(*range.end())])?;
        Ok(free.iter().sum::<i64>() as u32)
    }

    pub fn counters(&mut self) -> Result<Vec<Counter>, Error> {
        let sql = "SELECT first, last FROM counter ORDER BY 1, 2";
        let ranges: Vec<(i64, i64)> =
            self.read(sql, &[], |row| Ok((row.try_get(0)?, row.try_get(1)?)))?;
        let sql = format!(
            "SELECT name, sum(left_over)::bigint FROM ({HELD}) held JOIN ({NAMED}) named USING (ledger) \
             WHERE left_over > 0 GROUP BY 1 ORDER BY 1"
        );
        let counter = |(first, last): (i64, i64)| {
            let held = self.read(&sql, &[&first, &last], |row| {
                Ok(Holding { station: row.try_get(0)?, left: row.try_get(1)? })
            })?;
            let (first, last) = (first as u32, last as u32);
            let free = self.free_serials(&(first..=last))?;
            let left = held.iter().map(|holding| holding.left).sum::<i64>() + i64::from(free);
            Ok(Counter { first, last, left, free, held })
        };
        ranges.into_iter().map(counter).collect()
    }

    /// Those that are open.
    pub fn conflicts(&mut self) -> Result<Vec<Conflict>, Error> {
        let sql = "SELECT kind, value, records, stations, \
                   (SELECT reason FROM aside WHERE kind = 'set-aside' AND id = records[1]) \
                   FROM conflicts ORDER BY records, kind";
        self.read(sql, &[], |row| {
            Ok(Conflict {
                kind: row.try_get(0)?,
                value: row.try_get(1)?,
                records: row.try_get(2)?,
                stations: row.try_get(3)?,
                reason: row.try_get(4)?,
            })
        })
    }

    pub fn resolutions(&mut self) -> Result<Vec<Resolution>, Error> {
        self.read(
            &format!("SELECT {RESOLUTION} FROM resolution ORDER BY time, kind"),
            &[],
            resolution,
        )
    }

    fn require_owner(&mut self) -> Result<(), Error> {
        let may = self
            .connection
            .list::<bool>("SELECT has_table_privilege('resolution', 'INSERT')", &[])?;
        let refusal = || {
            Error::lasting(
                "this role may not change the plant",
                "put the database's owner in the URL",
            )
        };
        (may == [true]).then_some(()).ok_or_else(refusal)
    }

    /// Closes the open conflicts that have `value`, and returns them.
    pub fn resolve(&mut self, value: &str, note: &str) -> Result<Vec<Resolution>, Error> {
        self.require_owner()?;
        let sql = format!(
            "INSERT INTO resolution (kind, value, records, note) \
             SELECT kind, value, records, $2 FROM conflicts WHERE value = $1 RETURNING {RESOLUTION}"
        );
        self.read(&sql, &[&storable(value), &storable(note)], resolution)
    }

    /// Settles the ledgers that go by the name `station`, but for one that is at work or that has
    /// replaced the others. Their leases are never given out again, since they may have been used offline.
    pub fn retire(&mut self, station: &str) -> Result<Retirement, Error> {
        self.require_owner()?;
        let (name, began) = (storable(station), Instant::now());
        let own =
            format!("FROM ledger l JOIN ({NAMED}) named ON ledger = number WHERE named.name = $1");
        let sql = format!("SELECT is_recent(heard) {own}");
        let mut running: Vec<bool> = self.connection.list(&sql, &[&name])?;
        while running.contains(&true) && began.elapsed() < LAST_BEAT {
            std::thread::sleep(LAST_BEAT / 20);
            running = self.connection.list(&sql, &[&name])?;
        }
        let sql =
            format!("SELECT number {own} AND retired IS NULL ORDER BY heard NULLS FIRST, number");
        let mut numbers: Vec<i64> = self.connection.list(&sql, &[&name])?;
        if numbers.is_empty() && !running.is_empty() {
            return Ok(Retirement::Done(0, 0));
        }
        numbers.truncate(numbers.len().max(2) - 1);
        let sql = format!(
            "WITH gone AS (UPDATE ledger SET retired = now() WHERE NOT is_recent(heard) AND number = ANY ($3) \
                RETURNING number AS ledger), \
            void AS (UPDATE lease SET file = '' WHERE ledger IN (TABLE gone)), \
            dropped AS (DELETE FROM claim WHERE ledger IN (TABLE gone) RETURNING token) \
            SELECT coalesce(sum(left_over), 0)::bigint, (SELECT count(DISTINCT token) FROM dropped) \
            FROM gone LEFT JOIN ({HELD}) held USING (ledger) HAVING count(*) > 0"
        );
        let values = [ALL_SERIALS[0], ALL_SERIALS[1], &numbers];
        let done =
            self.read(&sql, &values, |row| Ok(Retirement::Done(row.try_get(0)?, row.try_get(1)?)))?;
        let otherwise = if running.is_empty() { Retirement::Unknown } else { Retirement::Running };
        Ok(done.into_iter().next().unwrap_or(otherwise))
    }
}

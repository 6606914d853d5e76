//! Finding records. Whatever the line asks per unit is answered from an index.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use jiff::Timestamp;
use rusqlite::types::Value;
use rusqlite::{Row, params_from_iter};

use super::record::{Attempt, Ending, Record, Verdict};
use super::store::{Error, Ledger};

/// Which records to find. Every part that is set has to match.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    pub id: Option<i64>,
    pub serial: Option<u32>,
    pub barcode: Option<String>,
    pub station: Option<String>,
    pub verdict: Option<Verdict>,
    /// Only attempts on this bus that may have left a chip half-written, and have no backup file.
    pub torn_on: Option<String>,
    pub since: Option<Timestamp>,
    /// Exclusive.
    pub before: Option<Timestamp>,
    /// Only this many of the newest.
    pub last: Option<u32>,
}

impl Filter {
    /// The SQL holds only fixed text; every value is bound.
    fn to_sql(&self) -> (String, Vec<Value>) {
        let millis = |time: Option<Timestamp>| time.map(|time| Value::from(time.as_millisecond()));
        let conditions = [
            (" AND id = ?", self.id.map(Value::from)),
            (" AND serial = ?", self.serial.map(Value::from)),
            (" AND barcode = ?", self.barcode.clone().map(Value::from)),
            (" AND station = ?", self.station.clone().map(Value::from)),
            (" AND result = ?", self.verdict.map(|verdict| verdict.name().to_owned().into())),
            (
                " AND bus = ? AND backup IS NULL AND coalesce(chip, 'unknown') IN ('unknown', \
                 'incomplete')",
                self.torn_on.clone().map(Value::from),
            ),
            (" AND time_ms >= ?", millis(self.since)),
            (" AND time_ms < ?", millis(self.before)),
            (" ORDER BY id DESC LIMIT ?", self.last.map(Value::from)),
        ];
        let (clauses, values): (String, Vec<Value>) =
            conditions.into_iter().filter_map(|(sql, value)| Some((sql, value?))).unzip();
        (format!("SELECT * FROM (SELECT * FROM attempt WHERE 1{clauses}) ORDER BY id"), values)
    }
}

/// The columns in the order of `schema.sql`.
fn record(row: &Row<'_>) -> rusqlite::Result<Record> {
    let attempt = Attempt {
        time: Timestamp::from_millisecond(row.get(1)?).unwrap_or_default(),
        command: row.get(2)?,
        station: row.get(3)?,
        operator: row.get(4)?,
        slot: row.get(5)?,
        bus: row.get(6)?,
        address: row.get(22)?,
        barcode: row.get(7)?,
        serial: row.get(8)?,
        counted: row.get(9)?,
        rework: row.get(10)?,
        panel: row.get(11)?,
        variant: row.get(12)?,
        image: row.get(13)?,
        before: row.get(14)?,
        backup: row.get(15)?,
    };
    let ending = Ending {
        verdict: Verdict::from_str(&row.get::<_, String>(16)?, false)
            .unwrap_or(Verdict::Interrupted),
        cause: row.get(17)?,
        detail: row.get(18)?,
        chip: row.get(19)?,
        after: row.get(20)?,
        duration_ms: row.get(21)?,
    };
    Ok(Record { id: row.get(0)?, attempt, ending })
}

impl Ledger {
    /// Hands each matching record to `visit`, oldest first, without holding them all.
    pub fn each<E: From<Error>>(
        &self,
        filter: &Filter,
        mut visit: impl FnMut(Record) -> Result<(), E>,
    ) -> Result<(), E> {
        let (sql, values) = filter.to_sql();
        let mut statement = self.check(self.connection.prepare_cached(&sql))?;
        let mut rows = self.check(statement.query(params_from_iter(values)))?;
        while let Some(row) = self.check(rows.next())? {
            visit(self.check(record(row))?)?;
        }
        Ok(())
    }

    pub fn find(&self, filter: &Filter) -> Result<Vec<Record>, Error> {
        let mut records = Vec::new();
        self.each(filter, |record| {
            records.push(record);
            Ok::<(), Error>(())
        })?;
        Ok(records)
    }

    /// The number after the counter's last one in `range`, past any that a label or a manual
    /// flash has used. `None` if the range is used up.
    pub fn next_serial(&self, range: &RangeInclusive<u32>) -> Result<Option<u32>, Error> {
        let ask = |sql: &str, values: &[u32]| -> Result<Option<u32>, Error> {
            let statement = self.connection.prepare_cached(sql);
            self.check(statement.and_then(|mut statement| {
                statement.query_row(params_from_iter(values), |row| row.get(0))
            }))
        };
        let sql = "SELECT max(serial) FROM attempt INDEXED BY attempt_counted WHERE counted AND \
                   serial BETWEEN ? AND ?";
        let last = ask(sql, &[*range.start(), *range.end()])?;
        for serial in
            (last.unwrap_or(*range.start())..=*range.end()).skip(usize::from(last.is_some()))
        {
            if ask("SELECT max(serial) FROM attempt WHERE serial = ?", &[serial])?.is_none() {
                return Ok(Some(serial));
            }
        }
        Ok(None)
    }
}

//! One connection to the plant: its schema, and what anyone may ask of it.

use std::time::Duration;

use jiff::Timestamp;
use rusqlite::types::Value;

use super::connect::{Address, Connection, Row, ToSql};
use super::error::Error;
use super::rows::{self, COLUMNS};
use crate::ledger::{Dialect, Filter, Record};

/// Each step takes the schema one version on.
const MIGRATIONS: &[&str] = &[include_str!("schema.sql")];
/// How long a command waits for a connection.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) struct Server {
    pub(super) connection: Connection,
}

/// A label or a serial that has passed as more than one unit.
#[derive(serde::Serialize)]
pub(crate) struct Conflict {
    pub kind: String,
    pub value: String,
    pub records: Vec<i64>,
    pub stations: Vec<String>,
}

impl Server {
    pub(super) fn connect(address: &Address) -> Result<Self, Error> {
        let mut connection = Connection::open(address, PATIENCE)?;
        connection.set_patience(6 * PATIENCE);
        Ok(Self { connection })
    }

    /// Connects to a plant whose schema is this program's.
    pub fn open(address: &Address) -> Result<Self, Error> {
        let mut server = Self::connect(address)?;
        server.identity().map(|_| server)
    }

    /// Creates or upgrades the schema. Returns its versions before and after.
    pub fn init(address: &Address) -> Result<[usize; 2], Error> {
        let mut server = Self::connect(address)?;
        let work = &mut server.connection;
        if work.list::<bool>(
            "SELECT current_setting('server_version_num')::integer >= 140000 \
            AND current_setting('server_encoding') IN ('UTF8', 'SQL_ASCII')",
            &[],
        )? != [true]
        {
            return Err(Error::lasting(
                "the plant needs PostgreSQL 14 or later, and a database in UTF-8",
                "create one with: createdb -E UTF8 -T template0 NAME",
            ));
        }
        let exists = work.list::<bool>("SELECT count(*) > 0 FROM pg_tables WHERE (schemaname, tablename) = ('edidforge', 'plant')", &[])? == [true];
        let version: i64 = if exists {
            work.list("SELECT version FROM edidforge.plant", &[])?.pop().unwrap_or(0)
        } else {
            0
        };
        let steps = MIGRATIONS.get(version as usize..).ok_or_else(|| other_version(version))?;
        if !steps.is_empty() {
            work.script(&format!(
                "{} UPDATE plant SET version = {}",
                steps.concat(),
                MIGRATIONS.len()
            ))?;
        }
        Ok([version as usize, MIGRATIONS.len()])
    }

    /// What tells this plant from any other.
    pub(super) fn identity(&mut self) -> Result<String, Error> {
        let row = self
            .connection
            .query("SELECT id, version FROM edidforge.plant", &[])?
            .pop()
            .ok_or_else(|| other_version(0))?;
        let version: i64 = row.try_get(1)?;
        if version as usize == MIGRATIONS.len() {
            Ok(row.try_get(0)?)
        } else {
            Err(other_version(version))
        }
    }

    /// Hands each matching record to `visit`, oldest first. Without `bytes`, they come without the chips' contents.
    pub fn each<E: From<Error>>(
        &mut self,
        filter: &Filter,
        bytes: bool,
        mut visit: impl FnMut(Record) -> Result<(), E>,
    ) -> Result<(), E> {
        let columns = format!(
            "{COLUMNS}, {}",
            if bytes { "image, before, after" } else { "NULL::bytea, NULL::bytea, NULL::bytea" }
        );
        let (sql, values) = filter.to_sql(Dialect::Postgres, &columns);
        let bound = |value: Value| -> Box<dyn ToSql + Sync> {
            match value {
                Value::Integer(number) => Box::new(number),
                Value::Text(text) => Box::new(rows::storable(&text)),
                Value::Blob(bytes) => Box::new(bytes),
                Value::Null | Value::Real(_) => Box::new(None::<i64>),
            }
        };
        let values: Vec<_> = values.into_iter().map(bound).collect();
        let values: Vec<_> = values.iter().map(|value| &**value).collect();
        self.connection.each(&sql, &values, |row| visit(rows::record(&row).map_err(Error::from)?))
    }

    /// Each with the time that it was last heard.
    pub fn stations(&mut self) -> Result<Vec<(String, Timestamp)>, Error> {
        let rows = self.connection.query("SELECT station, (extract(epoch FROM last_heard) * 1000)::bigint FROM stations ORDER BY 1", &[])?;
        rows.iter()
            .map(|row| {
                Ok((
                    row.try_get(0)?,
                    Timestamp::from_millisecond(row.try_get(1)?).unwrap_or_default(),
                ))
            })
            .collect()
    }

    pub fn conflicts(&mut self) -> Result<Vec<Conflict>, Error> {
        let conflict = |row: &Row| {
            Ok(Conflict {
                kind: row.try_get(0)?,
                value: row.try_get(1)?,
                records: row.try_get(2)?,
                stations: row.try_get(3)?,
            })
        };
        self.connection
            .query("SELECT * FROM conflicts ORDER BY records", &[])?
            .iter()
            .map(conflict)
            .collect()
    }
}

fn other_version(version: i64) -> Error {
    let help = if version as usize > MIGRATIONS.len() {
        "install a newer edidforge"
    } else {
        "run `edidforge plant init URL`, as the database's owner"
    };
    Error::lasting(
        format!(
            "the plant's schema has version {version}, and this edidforge has {}",
            MIGRATIONS.len()
        ),
        help,
    )
}

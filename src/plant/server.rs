//! One connection to the plant: its schema, and what anyone may ask of it.

use std::time::Duration;

use jiff::Timestamp;
use rusqlite::types::Value;

use super::connect::{Address, Connection, ToSql};
use super::error::Error;
use super::rows::{self, COLUMNS};
use crate::ledger::{Dialect, Filter, Record};

/// Each step takes the schema one version on.
const MIGRATIONS: &[&str] = &[include_str!("schema.sql"), include_str!("schema_2.sql")];
/// How long a command waits for the server: as a rule, for a report, and for an upgrade.
const PATIENCE: Duration = Duration::from_secs(10);
const REPORT_PATIENCE: Duration = Duration::from_secs(120);
const UPGRADE_PATIENCE: Duration = Duration::from_secs(3600);

pub(crate) struct Server {
    pub(super) connection: Connection,
    /// How long it has to answer an ordinary call.
    pub(super) patience: Duration,
}

impl Server {
    pub(super) fn connect(address: &Address, patience: Duration) -> Result<Self, Error> {
        let mut server = Self { connection: Connection::open(address, patience)?, patience };
        server.connection.set_patience(patience);
        Ok(server)
    }

    /// Connects a command to a plant whose schema is this program's.
    pub fn open(address: &Address) -> Result<Self, Error> {
        let mut server = Self::connect(address, PATIENCE)?;
        server.identity().map(|_| server)
    }

    /// Gives the server the time to go through all of its records.
    pub fn for_reports(mut self) -> Self {
        self.connection.set_patience(REPORT_PATIENCE);
        self
    }

    /// 0 if there is no schema.
    fn version(&mut self) -> Result<usize, Error> {
        let sql =
            "SELECT true FROM pg_tables WHERE (schemaname, tablename) = ('edidforge', 'plant')";
        if self.connection.query(sql, &[])?.is_empty() {
            return Ok(0);
        }
        Ok(self
            .connection
            .list::<i64>("SELECT version FROM edidforge.plant", &[])?
            .pop()
            .unwrap_or(0) as usize)
    }

    /// Creates or upgrades the schema. Returns its versions before and after.
    pub fn init(address: &Address) -> Result<[usize; 2], Error> {
        let mut server = Self::connect(address, PATIENCE)?;
        let sql = "SELECT current_setting('server_version_num')::integer >= 140000 \
                   AND current_setting('server_encoding') IN ('UTF8', 'SQL_ASCII')";
        if server.connection.list::<bool>(sql, &[])? != [true] {
            return Err(Error::lasting(
                "the plant needs PostgreSQL 14 or later, and a database in UTF-8",
                "create one with: createdb -E UTF8 -T template0 NAME",
            ));
        }
        let (version, newest) = (server.version()?, MIGRATIONS.len());
        let steps =
            MIGRATIONS.get(version..).ok_or_else(|| other_version(version as i64))?.concat();
        if version < newest {
            server.connection.set_patience(UPGRADE_PATIENCE);
            let script = format!(
                "SELECT pg_advisory_xact_lock(4, 0); {steps} UPDATE plant SET version = {newest}"
            );
            if let Err(error) = server.connection.script(&script) {
                // Another `init` may have been quicker.
                return Self::open(address).map(|_| [newest; 2]).map_err(|_| error);
            }
        }
        Ok([version, newest])
    }

    /// What tells this plant from any other.
    pub(super) fn identity(&mut self) -> Result<String, Error> {
        let row = self
            .connection
            .query("SELECT id, version FROM edidforge.plant", &[])?
            .pop()
            .ok_or_else(Error::without_schema)?;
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
                // No argument can hold a NUL, so its sign stands for it.
                Value::Text(text) => Box::new(rows::storable(&text.replace('␀', "\0"))),
                Value::Blob(bytes) => Box::new(bytes),
                Value::Null | Value::Real(_) => Box::new(None::<i64>),
            }
        };
        let values: Vec<_> = values.into_iter().map(bound).collect();
        let values: Vec<_> = values.iter().map(|value| &**value).collect();
        self.connection.each(&sql, &values, |row| visit(rows::record(&row).map_err(Error::from)?))
    }

    /// How far this computer's clock is ahead of the server's.
    pub(super) fn ahead_ms(&mut self) -> Result<i64, Error> {
        let now: Vec<i64> = self.connection.list("SELECT ms(clock_timestamp())", &[])?;
        Ok(Timestamp::now().as_millisecond() - now.iter().sum::<i64>())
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

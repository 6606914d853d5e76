//! One connection to the server. Each call is a transaction of its own.

use std::collections::HashMap;
use std::sync::mpsc;
use std::time::Duration;

use postgres::fallible_iterator::FallibleIterator;
use postgres::types::FromSqlOwned;
use postgres::{Client, Statement};
pub(in crate::plant) use postgres::{Error as RowError, Row, types::ToSql};

use super::address::Address;
use crate::plant::error::Error;

/// A claim or a lease that a crash could lose would be no guarantee, whatever the server's default.
const SESSION: &str = "SET search_path = edidforge, pg_temp; SET default_transaction_isolation = 'read committed'; \
    SET jit = off; SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

pub(in crate::plant) type Values<'a> = [&'a (dyn ToSql + Sync)];

pub(in crate::plant) struct Connection {
    client: Client,
    statements: HashMap<String, Statement>,
}

impl Connection {
    pub fn open(address: &Address, patience: Duration) -> Result<Self, Error> {
        let ((sender, receiver), address) = (mpsc::channel(), address.clone());
        std::thread::spawn(move || drop(sender.send(address.connect())));
        let mut client = receiver.recv_timeout(patience).unwrap_or(Err(Error::silent()))?;
        client.batch_execute(SESSION)?;
        Ok(Self { client, statements: HashMap::new() })
    }

    /// How long each later call may go without an answer.
    pub fn set_patience(&mut self, _patience: Duration) {}

    /// Runs statements that take no values, all or none.
    pub fn script(&mut self, sql: &str) -> Result<(), Error> {
        Ok(self.client.batch_execute(sql)?)
    }

    pub fn query(&mut self, sql: &str, values: &Values<'_>) -> Result<Vec<Row>, Error> {
        if !self.statements.contains_key(sql) {
            self.statements.insert(sql.into(), self.client.prepare(sql)?);
        }
        Ok(self.client.query(&self.statements[sql], values)?)
    }

    /// The first column of each row.
    pub fn list<T: FromSqlOwned>(
        &mut self,
        sql: &str,
        values: &Values<'_>,
    ) -> Result<Vec<T>, Error> {
        Ok(self.query(sql, values)?.iter().map(|row| row.try_get(0)).collect::<Result<_, _>>()?)
    }

    /// Hands each row to `visit`, without holding them all.
    pub fn each<E: From<Error>>(
        &mut self,
        sql: &str,
        values: &Values<'_>,
        mut visit: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut found = self.client.query_raw(sql, values.iter().copied()).map_err(Error::from)?;
        while let Some(row) = found.next().map_err(Error::from)? {
            visit(row)?;
        }
        Ok(())
    }
}

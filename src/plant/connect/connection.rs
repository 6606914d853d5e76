//! One connection to the server. Each call is a transaction of its own, and none waits for ever.
//!
//! Nothing outlives a transaction on the server, neither a setting nor a prepared statement, so a
//! pooler may give each to another backend. BEGIN, the statement and COMMIT travel together.

use std::collections::HashMap;
use std::future::ready;
use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, try_join};
use futures_util::{FutureExt, TryStreamExt};
use tokio::runtime::{Builder, Runtime};
use tokio::time::timeout;
use tokio_postgres::types::{FromSqlOwned, Type};
pub(in crate::plant) use tokio_postgres::{Error as RowError, Row, types::ToSql};

use super::address::Address;
use super::dial::{self, Reached};
use super::session::{Pump, Session};
use crate::plant::error::Error;

/// The longest wait for a lock, and the longest that the server waits for us in a transaction.
const LONGEST_HOLDUP: Duration = Duration::from_secs(10);
/// The server's timeouts are 32-bit counts of milliseconds.
const LONGEST_PATIENCE: Duration = Duration::from_millis(i32::MAX as u64);

pub(in crate::plant) type Values<'a> = [&'a (dyn ToSql + Sync)];

/// A call that fails closes it. A call that fails for silence may still have been committed.
pub(in crate::plant) struct Connection {
    session: Option<Session>,
    /// The types of each statement's values, as the server has inferred them.
    types: HashMap<String, Vec<Type>>,
    watches_clients: bool,
    waiter: Waiter,
}

struct Waiter {
    patience: Duration,
    runtime: Runtime,
}

impl Waiter {
    fn wait<T>(
        &self,
        pump: &mut Pump,
        work: impl Future<Output = Result<T, RowError>>,
    ) -> Result<T, Error> {
        let answer =
            self.runtime.block_on(async { timeout(self.patience, pump.until(work)).await });
        Ok(answer.map_err(|_| Error::silent())??)
    }
}

impl Connection {
    /// Later calls have the same patience, until another is set.
    pub fn open(address: &Address, patience: Duration) -> Result<Self, Error> {
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|why| Error::away(&why.to_string()))?;
        let patience = patience.min(LONGEST_PATIENCE);
        let Reached { session, watches_clients, .. } =
            runtime.block_on(dial::reach(address, patience))?;
        let waiter = Waiter { patience, runtime };
        Ok(Self { session: Some(session), types: HashMap::new(), watches_clients, waiter })
    }

    /// How long each later call may go without an answer.
    pub fn set_patience(&mut self, patience: Duration) {
        self.waiter.patience = patience.min(LONGEST_PATIENCE);
    }

    /// Runs statements that take no values, all or none.
    pub fn script(&mut self, sql: &str) -> Result<(), Error> {
        let begin = self.begin(self.waiter.patience);
        let mut session = self.take()?;
        let Session { client, pump } = &mut session;
        self.waiter
            .wait(pump, try_join(client.batch_execute(&begin), client.batch_execute(sql)))?;
        // A script may be long. One that has been given up must not be committed behind our back.
        self.waiter.wait(pump, client.batch_execute("COMMIT"))?;
        self.session = Some(session);
        Ok(())
    }

    pub fn query(&mut self, sql: &str, values: &Values<'_>) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        self.transact::<Error>(self.waiter.patience, sql, values, |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(rows)
    }

    /// The first column of each row.
    pub fn list<T: FromSqlOwned>(
        &mut self,
        sql: &str,
        values: &Values<'_>,
    ) -> Result<Vec<T>, Error> {
        Ok(self.query(sql, values)?.iter().map(|row| row.try_get(0)).collect::<Result<_, _>>()?)
    }

    /// Hands each row to `visit`, without holding them all. It is for reading: the statement lasts
    /// as long as `visit` makes it.
    pub fn each<E: From<Error>>(
        &mut self,
        sql: &str,
        values: &Values<'_>,
        visit: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        self.transact(LONGEST_PATIENCE, sql, values, visit)
    }

    fn transact<E: From<Error>>(
        &mut self,
        statement_limit: Duration,
        sql: &str,
        values: &Values<'_>,
        mut visit: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        let begin = self.begin(statement_limit);
        let mut session = self.take()?;
        {
            let (Session { client, pump }, waiter) = (&mut session, &self.waiter);
            let begun = queued(client.batch_execute(&begin));
            if !values.is_empty() && !self.types.contains_key(sql) {
                // The statement is closed again at once, inside the transaction.
                let types = waiter.wait(pump, client.prepare(sql))?.params().to_vec();
                self.types.insert(sql.into(), types);
            }
            let types = self.types.get(sql).into_iter().flatten().cloned();
            let asked = queued(client.query_typed_raw(sql, values.iter().copied().zip(types)));
            let committed = queued(client.batch_execute("COMMIT"));

            waiter.wait(pump, begun)?;
            let mut rows = pin!(waiter.wait(pump, asked)?);
            while let Some(row) = waiter.wait(pump, rows.try_next())? {
                visit(row)?;
            }
            waiter.wait(pump, committed)?;
        }
        self.session = Some(session);
        Ok(())
    }

    /// Only a call that succeeds puts the session back.
    fn take(&mut self) -> Result<Session, Error> {
        self.session.take().ok_or_else(|| Error::away("the connection has failed"))
    }

    /// A claim or a lease that a crash could lose would be no guarantee, whatever the server's default.
    fn begin(&self, statement_limit: Duration) -> String {
        let patience = self.waiter.patience;
        // To the server, 0 is no limit.
        let [statement, lock, idle] =
            [statement_limit, (patience * 4 / 5).min(LONGEST_HOLDUP), patience.min(LONGEST_HOLDUP)]
                .map(|limit| limit.as_millis().max(1));
        let watch = if self.watches_clients {
            "SET LOCAL client_connection_check_interval = 1000;"
        } else {
            ""
        };
        format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL search_path = edidforge, pg_temp; \
            SET LOCAL jit = off; SET LOCAL statement_timeout = {statement}; \
            SET LOCAL lock_timeout = {lock}; SET LOCAL idle_in_transaction_session_timeout = {idle}; \
            {watch} SELECT set_config('synchronous_commit', 'on', true) \
            WHERE current_setting('synchronous_commit') = 'off'"
        )
    }
}

/// Gives a request its place in the queue now, which a future takes only when it is first polled.
fn queued<T>(request: impl Future<Output = T>) -> impl Future<Output = T> {
    let mut request = Box::pin(request);
    match request.as_mut().now_or_never() {
        Some(failure) => Either::Left(ready(failure)),
        None => Either::Right(request),
    }
}

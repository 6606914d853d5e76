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
        let stalled = if statement_limit > patience { 0 } else { idle };
        // The last of these ends a backend that cannot get rid of its rows.
        let watch = self.watches_clients.then(|| {
            format!(
                "SET LOCAL client_connection_check_interval = 1000; SET LOCAL tcp_keepalives_idle = 5; \
                SET LOCAL tcp_keepalives_interval = 1; SET LOCAL tcp_keepalives_count = 5; \
                SET LOCAL tcp_user_timeout = {stalled};"
            )
        });
        let watch = watch.unwrap_or_default();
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

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::TcpListener;
    use std::path::Path;
    use std::thread::{self, JoinHandle};
    use std::time::{Duration, Instant};

    use super::{Address, Connection};

    const SHORT: Duration = Duration::from_millis(300);
    const LONG: Duration = Duration::from_secs(20);
    /// To the startup message, and to the first question.
    const WELCOME: [&[u8]; 2] = [b"R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I", b"Z\0\0\0\x05I"];

    /// A server that falls silent after `answers`. Its thread ends when the client hangs up.
    fn server(answers: &'static [&[u8]]) -> (u16, JoinHandle<()>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let serve = move || {
            let mut socket = listener.accept().unwrap().0;
            socket.set_read_timeout(Some(LONG)).unwrap();
            for answer in answers {
                assert!(socket.read(&mut [0; 4096]).unwrap() > 0);
                socket.write_all(answer).unwrap();
            }
            socket.read_to_end(&mut Vec::new()).unwrap();
        };
        (port, thread::spawn(serve))
    }

    fn address(ports: &str) -> Address {
        let hosts = vec!["127.0.0.1"; ports.split(',').count()].join(",");
        let url =
            format!("postgresql://u:p@/d?host={hosts}&hostaddr=&port={ports}&sslmode=disable");
        Address::parse(&url, Path::new("")).unwrap()
    }

    #[test]
    fn a_frozen_server_is_given_up_and_hung_up_on() {
        let ((port, frozen), start) = (server(&[]), Instant::now());
        let error = Connection::open(&address(&port.to_string()), SHORT).err().unwrap();
        assert!(!error.is_lasting && (SHORT..10 * SHORT).contains(&start.elapsed()));
        frozen.join().unwrap();
    }

    #[test]
    fn a_frozen_host_leaves_time_for_the_next() {
        let ((first, frozen), (second, well)) = (server(&[]), server(&WELCOME));
        let address = address(&format!("{first},{second}"));
        let connection = Connection::open(&address, Duration::from_secs(2)).unwrap();
        frozen.join().unwrap();
        thread::spawn(move || drop(connection));
        well.join().unwrap();
    }

    #[test]
    fn every_kind_of_call_ends_with_its_patience() {
        let calls: [fn(&mut Connection) -> _; 3] = [
            |connection| connection.script("SELECT"),
            |connection| connection.query("SELECT $1", &[&1]).map(drop),
            |connection| connection.each("SELECT", &[], |_| Ok(())),
        ];
        for call in calls {
            let (port, silent) = server(&WELCOME);
            let mut connection = Connection::open(&address(&port.to_string()), LONG).unwrap();
            connection.set_patience(SHORT);
            let start = Instant::now();
            assert!(!call(&mut connection).unwrap_err().is_lasting);
            assert!((SHORT..10 * SHORT).contains(&start.elapsed()));
            silent.join().unwrap();
        }
    }
}

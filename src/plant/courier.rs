//! Brings a ledger's records to the plant, and serial numbers back.
//!
//! Nothing local says what has been sent. Each connection asks the server what it has, and sending
//! a record twice changes nothing, so each arrives exactly once whatever dies when.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use serde_json::Value;

use super::error::Error;
use super::rows;
use super::server::Server;
use crate::ledger::{Filter, IDS_PER_LEDGER, Lease, Ledger, Record, Verdict};

const BATCH: i64 = 500;
/// A record that is older than this gets no verdict any more.
const VERDICT_WITHIN_MS: i64 = 600_000;

pub(crate) struct Courier<'a> {
    pub server: Server,
    ledger: &'a Ledger,
    /// The ledger's number in the plant.
    pub(super) number: i64,
    /// The plant has every record up to this one,
    sent: i64,
    /// and these of them without a verdict.
    open: Vec<i64>,
}

/// Refuses a ledger that lacks the record which the plant has as its newest.
pub(super) fn check_newest(ledger: &Ledger, id: i64, time_ms: i64) -> Result<(), Error> {
    let own = ledger.find(&Filter { id: Some(id % IDS_PER_LEDGER), ..Filter::default() })?;
    if own.iter().any(|own| own.attempt.time.as_millisecond() == time_ms) {
        Ok(())
    } else {
        Err(Error::copied())
    }
}

impl<'a> Courier<'a> {
    pub fn new(mut server: Server, ledger: &'a Ledger) -> Result<Self, Error> {
        let (plant, (key, known)) = (server.identity()?, ledger.membership()?);
        let other = || {
            Error::lasting(
                "this ledger belongs to another plant",
                "check the URL, or give this station another --state-dir",
            )
        };
        if known.as_ref().is_some_and(|(known, _)| *known != plant) {
            return Err(other());
        }
        let number =
            server.connection.list("SELECT enrol($1)", &[&key])?.pop().ok_or_else(other)?;
        match known {
            None => ledger.join(&plant, number)?,
            Some((_, known)) if known != number => return Err(other()),
            Some(_) => {}
        }
        let ids: [&(dyn super::connect::ToSql + Sync); 2] =
            [&(number * IDS_PER_LEDGER), &((number + 1) * IDS_PER_LEDGER)];
        let mut sent = 0;
        for newest in server.connection.query(
            "SELECT id, time_ms FROM attempt WHERE id > $1 AND id < $2 ORDER BY id DESC LIMIT 1",
            &ids,
        )? {
            sent = newest.try_get::<_, i64>(0)? % IDS_PER_LEDGER;
            check_newest(ledger, sent, newest.try_get(1)?)?;
        }
        let open = server.connection.list(
            "SELECT id - $1 FROM attempt WHERE id > $1 AND id < $2 AND result = 'interrupted'",
            &ids,
        )?;
        let mut courier = Self { server, ledger, number, sent, open };
        courier.adopt_leases()?;
        Ok(courier)
    }

    /// Takes the leases whose reply was lost, and drops those that the server has lost.
    fn adopt_leases(&mut self) -> Result<(), Error> {
        let held = self.ledger.leases(true)?;
        let mut granted: Vec<Lease> = Vec::new();
        for row in self
            .server
            .connection
            .query("SELECT id, first, last FROM lease WHERE ledger = $1", &[&self.number])?
        {
            granted.push(Lease {
                id: row.try_get(0)?,
                first: row.try_get::<_, i64>(1)? as u32,
                last: row.try_get::<_, i64>(2)? as u32,
            });
        }
        let is_among = |lease: &Lease, others: &[Lease]| {
            others.iter().any(|other| (other.id, other.first) == (lease.id, lease.first))
        };
        held.iter()
            .filter(|lease| !is_among(lease, &granted))
            .try_for_each(|&lease| self.ledger.forget_lease(lease))?;
        Ok(granted
            .iter()
            .filter(|lease| !is_among(lease, &held))
            .try_for_each(|&lease| self.ledger.keep_lease(lease))?)
    }

    /// Leases `size` more numbers of `range`. False if the plant has none left.
    pub(super) fn lease(&mut self, range: &RangeInclusive<u32>, size: u32) -> Result<bool, Error> {
        self.ledger.close_leases(false)?;
        let newest = self.ledger.leases(true)?.last().map_or(0, |lease| lease.id);
        let [low, high, size] = [*range.start(), *range.end(), size].map(i64::from);
        let granted = self.server.connection.list::<bool>(
            "SELECT take_lease($1, $2, $3, $4, $5)",
            &[&self.number, &low, &high, &size, &newest],
        )?;
        self.adopt_leases().map(|()| granted == [true])
    }

    /// Hands the unused numbers back, and tells how many. They are given up here first, so that a
    /// crash can waste them but never leave them with two stations.
    pub fn release(&mut self) -> Result<u64, Error> {
        let freed = self.ledger.close_leases(true)?;
        for lease in self.ledger.leases(true)? {
            self.server.connection.query(
                "SELECT shorten_lease($1, $2, $3)",
                &[&self.number, &lease.id, &i64::from(lease.last)],
            )?;
        }
        Ok(freed)
    }

    /// Sends every record and verdict that the plant lacks, and tells how many. Then it lets go of
    /// each claim that is not in use. `progress` hears of each reply.
    pub fn deliver(
        &mut self,
        in_use: impl Fn(&str) -> bool,
        progress: impl Fn(),
    ) -> Result<u64, Error> {
        // These are chosen first, so that their records are among those that are sent.
        let mut finished: Vec<String> = self
            .server
            .connection
            .list("SELECT DISTINCT token FROM claim WHERE ledger = $1", &[&self.number])?;
        finished.retain(|token| !in_use(token));
        let mut count = 0;
        loop {
            let mut batch: Vec<Record> = Vec::new();
            for id in std::mem::take(&mut self.open) {
                batch.extend(self.ledger.find(&Filter { id: Some(id), ..Filter::default() })?);
            }
            let new: Vec<Record> = self.ledger.following(self.sent, BATCH)?;
            let is_last = (new.len() as i64) < BATCH;
            batch.extend(new);
            count += self.send(&batch)?;
            progress();
            if is_last {
                break;
            }
        }
        if !finished.is_empty() {
            self.server
                .connection
                .query("SELECT drop_claims($1, $2)", &[&self.number, &finished])?;
        }
        Ok(count)
    }

    fn send(&mut self, batch: &[Record]) -> Result<u64, Error> {
        let is_open = |record: &Record| record.ending.verdict == Verdict::Interrupted;
        let news = batch.iter().filter(|record| record.id > Some(self.sent) || !is_open(record));
        let news: Vec<Value> = news.map(|record| rows::row(record, self.number)).collect();
        let stored = if news.is_empty() {
            Vec::new()
        } else {
            self.server
                .connection
                .list::<i64>("SELECT store($1)", &[&Value::from(news).to_string()])?
        };
        let count = u64::try_from(stored.iter().sum::<i64>()).map_err(|_| Error::copied())?;
        let may_end = |record: &&Record| {
            let age = Timestamp::now().as_millisecond() - record.attempt.time.as_millisecond();
            is_open(record)
                && (age < VERDICT_WITHIN_MS || record.attempt.process == Some(std::process::id()))
        };
        self.open = batch.iter().filter(may_end).filter_map(|record| record.id).collect();
        self.sent = batch.iter().filter_map(|record| record.id).fold(self.sent, i64::max);
        Ok(count)
    }

    /// True if the process that made a claim's `token` still runs.
    pub fn is_of_running_process(token: &str) -> bool {
        token.split(' ').next().and_then(|id| id.parse().ok()).is_some_and(crate::ledger::is_alive)
    }
}

//! A running station's tie to the plant. Two threads own the connections, so that whoever asks can
//! give up on a server that hangs: one delivers records, and one answers for each unit.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use super::connect::Address;
use super::courier::{Courier, check_newest};
use super::error::Error;
use super::rows::{self, COLUMNS, storable};
use super::server::Server;
use crate::ledger::{self, IDS_PER_LEDGER, Ledger, Record};

/// A server that takes longer than this to answer is away.
const PATIENCE: Duration = Duration::from_secs(3);
const ROUND: Duration = Duration::from_millis(400);
const HEARTBEAT: Duration = Duration::from_secs(5);
/// How long another station's claim may take to turn into its record.
const CLAIM_WAIT: Duration = Duration::from_millis(1500);
const GLANCE: Duration = Duration::from_millis(10);

/// The newest record of ledger `$1`, and all records that may bear on one unit.
const RELATED: &str = "FROM attempt WHERE id = ANY (ARRAY(\
    SELECT id FROM attempt WHERE barcode = ANY ($3) \
    UNION ALL SELECT id FROM attempt WHERE serial = ANY ($4 || ARRAY(SELECT serial FROM attempt WHERE barcode = ANY ($3))) \
    UNION ALL SELECT attempt FROM stamp WHERE text = ANY ($5) \
    UNION ALL (SELECT id FROM attempt WHERE md5(substr(image, 1, 128)) = md5($6::bytea) AND result = 'pass' \
        AND command IN ('line', 'flash') ORDER BY time_ms DESC LIMIT 16) \
    UNION ALL (SELECT id FROM attempt WHERE $7 AND coalesce(chip, 'unknown') IN ('unknown', 'incomplete') \
        ORDER BY time_ms DESC LIMIT 64) \
    UNION ALL (SELECT id FROM attempt WHERE id > $1 AND id < $2 ORDER BY id DESC LIMIT 1))) ORDER BY time_ms, id";

/// A job's `[plant]`, and what else of the job the plant needs.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub address: Address,
    pub station: String,
    /// Units are made while the server is away.
    pub continues: bool,
    /// The counter's range, and how many numbers to lease at a time.
    pub serials: Option<(RangeInclusive<u32>, u32)>,
}

/// What one unit needs of the plant.
#[derive(Clone, Default)]
pub(crate) struct Question {
    /// What no other station may be working on.
    pub keys: Vec<String>,
    /// The unit may be written, so the keys are claimed.
    pub claims: bool,
    /// The claim of a station that has gone does not count.
    pub overrules: bool,
    pub labels: Vec<String>,
    pub serials: Vec<u32>,
    pub stamps: Vec<String>,
    pub base_block: Vec<u8>,
    pub may_be_torn: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Answer {
    /// Another station has one of the keys.
    pub is_claimed: bool,
    /// Those of other ledgers, oldest first.
    pub records: Vec<Record>,
}

#[derive(Default)]
struct Shared {
    /// The ledger's number in the plant.
    number: i64,
    /// When the server last answered; `None` if it has failed since.
    heard: Option<Instant>,
    trouble: Option<Error>,
    /// When the last round that ended began.
    delivered: Option<Instant>,
    is_used_up: bool,
    claims: HashSet<String>,
    claims_made: u64,
}

#[derive(Clone, Default)]
struct Board(Arc<Mutex<Shared>>);

impl Board {
    fn get(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fail(&self, error: Error) {
        let mut shared = self.get();
        (shared.heard, shared.trouble) = (None, Some(error));
    }
}

struct Request {
    question: Question,
    token: String,
    deadline: Instant,
    reply: Sender<Result<Answer, Error>>,
}

pub(crate) struct Link {
    pub terms: Terms,
    board: Board,
    wake: SyncSender<()>,
    requests: Sender<Request>,
}

/// Holds a unit's keys. Drop it once the verdict is on disk; they are freed when that has been sent.
pub(crate) struct Claim<'a>(&'a Link, String);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.board.get().claims.remove(&self.1);
        self.0.wake();
    }
}

impl Link {
    /// Returns once the server has answered, or has had its time.
    pub fn start(terms: Terms, ledger: &Ledger) -> Result<Self, ledger::Error> {
        let (board, (wake, woken), (requests, asked)) =
            (Board::default(), mpsc::sync_channel(1), mpsc::channel());
        let (own, ledger_a, board_a) = (terms.clone(), ledger.reopen()?, board.clone());
        thread::spawn(move || {
            while let Err(error) = deliver(&own, &ledger_a, &board_a, &woken) {
                board_a.fail(error);
                if woken.recv_timeout(ROUND) == Err(mpsc::RecvTimeoutError::Disconnected) {
                    break;
                }
            }
        });
        let (address, ledger_b, board_b) = (terms.address.clone(), ledger.reopen()?, board.clone());
        thread::spawn(move || answer_all(&address, &ledger_b, &board_b, &asked));
        let link = Self { terms, board, wake, requests };
        link.flush();
        Ok(link)
    }

    pub fn wake(&self) {
        // A full channel means that a round is due already.
        let _ = self.wake.try_send(());
    }

    /// Waits, for as long as the server keeps answering, until all that is recorded has been sent.
    pub fn flush(&self) -> bool {
        let began = Instant::now();
        self.board.get().trouble.take_if(|trouble| !trouble.is_lasting);
        loop {
            self.wake();
            let shared = self.board.get();
            if shared.delivered > Some(began) {
                return true;
            } else if shared.trouble.is_some()
                || shared.heard.unwrap_or(began).max(began).elapsed() > PATIENCE
            {
                return false;
            }
            drop(shared);
            sleep(GLANCE);
        }
    }

    /// Why the server cannot be asked now, if it cannot.
    pub fn trouble(&self) -> Option<Error> {
        let shared = self.board.get();
        let is_there = shared.heard.is_some_and(|heard| heard.elapsed() < PATIENCE + ROUND);
        (!is_there).then(|| shared.trouble.clone().unwrap_or_else(Error::silent))
    }

    /// True if the plant had no serial number left when it was last asked.
    pub fn is_used_up(&self) -> bool {
        self.board.get().is_used_up
    }

    pub fn new_claim(&self) -> Claim<'_> {
        let mut shared = self.board.get();
        shared.claims_made += 1;
        let token = format!(
            "{} {} {}",
            std::process::id(),
            jiff::Timestamp::now().as_millisecond(),
            shared.claims_made
        );
        shared.claims.insert(token.clone());
        Claim(self, token)
    }

    pub fn ask(&self, question: &Question, claim: &Claim<'_>) -> Result<Answer, Error> {
        let began = Instant::now();
        loop {
            self.trouble().map_or(Ok(()), Err)?;
            let (reply, replied) = mpsc::channel();
            let _ = self.requests.send(Request {
                question: question.clone(),
                token: claim.1.clone(),
                deadline: Instant::now() + PATIENCE,
                reply,
            });
            let answer = replied.recv_timeout(PATIENCE).unwrap_or(Err(Error::silent()));
            let answer = answer.inspect_err(|error| self.board.fail(error.clone()))?;
            if !answer.is_claimed || began.elapsed() > CLAIM_WAIT {
                return Ok(answer);
            }
            sleep(5 * GLANCE);
        }
    }
}

/// One connection's rounds. It ends well only when the link is dropped.
fn deliver(
    terms: &Terms,
    ledger: &Ledger,
    board: &Board,
    woken: &Receiver<()>,
) -> Result<(), Error> {
    let mut courier = Courier::new(Server::connect(&terms.address)?, ledger)?;
    board.get().number = courier.number;
    let own = format!("{} ", std::process::id());
    let in_use = |token: &str| {
        if token.starts_with(&own) {
            board.get().claims.contains(token)
        } else {
            Courier::is_of_running_process(token)
        }
    };
    let mut beaten: Option<Instant> = None;
    loop {
        let began = Instant::now();
        courier.deliver(in_use, || {
            let mut shared = board.get();
            (shared.heard, shared.trouble) = (Some(Instant::now()), None);
        })?;
        if let Some((range, size)) = &terms.serials {
            let mut has_more = true;
            while has_more && ledger.leased_left(range)? <= size / 2 {
                has_more = courier.lease(range, *size)?;
            }
            board.get().is_used_up = !has_more;
        }
        if beaten.is_none_or(|last| last.elapsed() > HEARTBEAT) {
            courier
                .server
                .connection
                .query("SELECT hear($1, $2)", &[&courier.number, &storable(&terms.station)])?;
            beaten = Some(began);
        }
        board.get().delivered = Some(began);
        if woken.recv_timeout(ROUND) == Err(mpsc::RecvTimeoutError::Disconnected) {
            return Ok(());
        }
    }
}

fn answer_all(address: &Address, ledger: &Ledger, board: &Board, requests: &Receiver<Request>) {
    let mut kept = Server::connect(address).ok();
    for request in requests.iter().filter(|request| request.deadline > Instant::now()) {
        let number = board.get().number;
        let ask = |mut server: Server| {
            answer(&mut server, ledger, number, &request).map(|answer| (server, answer))
        };
        // The connection may be from before the server restarted.
        let result = kept
            .take()
            .and_then(|server| ask(server).ok())
            .map_or_else(|| ask(Server::connect(address)?), Ok);
        let _ = request.reply.send(result.map(|(server, answer)| {
            kept = Some(server);
            answer
        }));
    }
}

/// The claim comes first: whoever had it before has sent their record by then.
fn answer(
    server: &mut Server,
    ledger: &Ledger,
    number: i64,
    request: &Request,
) -> Result<Answer, Error> {
    let question = &request.question;
    let texts = |texts: &[String]| texts.iter().map(|text| storable(text)).collect::<Vec<_>>();
    let token = question.claims.then_some(&request.token);
    let is_claimed = !question.keys.is_empty()
        && server.connection.list::<bool>(
            "SELECT take_claim($1, $2, $3, $4)",
            &[&number, &token, &texts(&question.keys), &question.overrules],
        )? != [true];
    let own = number * IDS_PER_LEDGER..(number + 1) * IDS_PER_LEDGER;
    let serials: Vec<i64> = question.serials.iter().map(|&serial| serial.into()).collect();
    let found = server.connection.query(
        &format!("SELECT {COLUMNS}, image, before, after {RELATED}"),
        &[
            &own.start,
            &own.end,
            &texts(&question.labels),
            &serials,
            &texts(&question.stamps),
            &question.base_block,
            &question.may_be_torn,
        ],
    )?;
    let mut records = Vec::new();
    for row in &found {
        let mut record = rows::record(row)?;
        if let Some(id) = record.id.filter(|id| own.contains(id)) {
            check_newest(ledger, id, record.attempt.time.as_millisecond())?;
            continue;
        }
        record.attempt.unit = record
            .attempt
            .unit
            .map(|unit| if own.contains(&unit) { unit - own.start } else { unit });
        records.push(record);
    }
    Ok(Answer { is_claimed, records })
}

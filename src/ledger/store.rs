//! The database file: opening and upgrading it, and storing attempts.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, params};

use super::record::{Attempt, Ending, Verdict};

const FILE_NAME: &str = "ledger.sqlite";
/// Each step takes the schema one version on; `user_version` counts the steps taken.
const MIGRATIONS: &[&str] = &[include_str!("schema.sql"), include_str!("schema_2.sql")];
/// How long to wait for another process that shares the ledger.
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug, thiserror::Error)]
#[error("the ledger {} cannot be used: {why}", path.display())]
pub(crate) struct Error {
    path: PathBuf,
    why: String,
}

impl Error {
    pub const CODE: &str = "ledger";
    pub const HELP: &str = "check that the disk has room and that this user may write there, or \
                            give another --state-dir";
}

pub(crate) struct Ledger {
    pub(super) connection: Connection,
    path: PathBuf,
}

impl Ledger {
    /// Opens the ledger, creating or upgrading it as needed.
    pub fn open(state_dir: &Path) -> Result<Self, Error> {
        let path = state_dir.join(FILE_NAME);
        let failed = |why: String| Error { path: path.clone(), why };
        crate::disk::create_dir_durably(state_dir).map_err(|error| failed(error.to_string()))?;
        let connection = connect(&path).map_err(|error| failed(error.to_string()))?;
        let ledger = Self { connection, path };
        ledger.migrate()?;
        Ok(ledger)
    }

    /// Another connection, for another thread.
    pub fn reopen(&self) -> Result<Self, Error> {
        Ok(Self { connection: self.check(connect(&self.path))?, path: self.path.clone() })
    }

    #[cfg(test)]
    pub fn in_memory() -> Self {
        let ledger =
            Self { connection: Connection::open_in_memory().unwrap(), path: PathBuf::new() };
        ledger.migrate().unwrap();
        ledger
    }

    /// `None` if nothing has been recorded in `state_dir`.
    pub fn open_existing(state_dir: &Path) -> Result<Option<Self>, Error> {
        let absent = state_dir.join(FILE_NAME).try_exists().is_ok_and(|exists| !exists);
        if absent { Ok(None) } else { Self::open(state_dir).map(Some) }
    }

    pub(super) fn check<T>(&self, result: rusqlite::Result<T>) -> Result<T, Error> {
        result.map_err(|error| Error { path: self.path.clone(), why: error.to_string() })
    }

    fn version(&self) -> Result<usize, Error> {
        let version: u32 =
            self.check(self.connection.query_row("PRAGMA user_version", [], |row| row.get(0)))?;
        if version as usize > MIGRATIONS.len() {
            return Err(Error {
                path: self.path.clone(),
                why: format!("its version, {version}, needs a newer edidforge"),
            });
        }
        Ok(version as usize)
    }

    fn migrate(&self) -> Result<(), Error> {
        if self.version()? == MIGRATIONS.len() {
            return Ok(());
        }
        self.exclusively(|| {
            // Another process may have been quicker.
            let steps = MIGRATIONS[self.version()?..].concat();
            self.check(
                self.connection
                    .execute_batch(&format!("{steps} PRAGMA user_version = {};", MIGRATIONS.len())),
            )
        })
    }

    /// Runs `work` as one transaction that no other process can interleave with.
    /// It is on disk when this returns `Ok`.
    pub fn exclusively<T, E: From<Error>>(
        &self,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let behavior = rusqlite::TransactionBehavior::Immediate;
        let transaction =
            self.check(rusqlite::Transaction::new_unchecked(&self.connection, behavior))?;
        let value = work()?;
        self.check(transaction.commit())?;
        Ok(value)
    }

    /// Stores an attempt as interrupted, and returns its id.
    pub fn begin(&self, attempt: &Attempt) -> Result<i64, Error> {
        let sql = "INSERT INTO attempt (time_ms, command, station, operator, slot, bus, barcode, \
                   serial, counted, rework, panel, variant, image, before, backup, result, \
                   address, work_order, unit, tally, product, stamps, process) \
                   VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)";
        let a = attempt;
        let stamps = (!a.stamps.is_empty()).then(|| serde_json::json!(a.stamps).to_string());
        let values = params![
            a.time.as_millisecond(),
            a.command,
            a.station,
            a.operator,
            a.slot,
            a.bus,
            a.barcode,
            a.serial,
            a.counted,
            a.rework,
            a.panel,
            a.variant,
            a.image,
            a.before,
            a.backup,
            Verdict::Interrupted.name(),
            a.address,
            a.order,
            a.unit,
            a.tally as u8,
            a.product,
            stamps,
            a.process,
        ];
        let id = self.check(
            self.connection.prepare_cached(sql).and_then(|mut insert| insert.insert(values)),
        )?;
        for text in a.stamps.values() {
            let insert =
                self.connection.prepare_cached("INSERT OR IGNORE INTO stamp VALUES (?, ?)");
            self.check(insert.and_then(|mut insert| insert.execute(params![text, id])))?;
        }
        Ok(id)
    }

    /// Stores the verdict of the attempt `begun`; or, if it never got that far, all of it.
    pub fn finish(
        &self,
        begun: Option<i64>,
        attempt: &Attempt,
        ending: &Ending,
    ) -> Result<i64, Error> {
        let sql = "UPDATE attempt SET result = ?, cause = ?, detail = ?, chip = ?, after = ?, \
                   duration_ms = ?, before = ?, backup = ?, partial = ? WHERE id = ?";
        self.exclusively(|| {
            let (id, e) = (begun.map_or_else(|| self.begin(attempt), Ok)?, ending);
            let values = params![
                e.verdict.name(),
                e.cause,
                e.detail,
                e.chip,
                e.after,
                e.duration_ms,
                attempt.before,
                attempt.backup,
                e.partial,
                id
            ];
            let updated =
                self.connection.prepare_cached(sql).and_then(|mut update| update.execute(values));
            self.check(updated.and_then(|rows| {
                if rows == 1 { Ok(id) } else { Err(rusqlite::Error::QueryReturnedNoRows) }
            }))
        })
    }
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    let start = Instant::now();
    // Readers never block the line in WAL mode. Switching to it ignores the busy timeout.
    loop {
        match connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;") {
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && start.elapsed() < BUSY_TIMEOUT =>
            {
                std::thread::sleep(Duration::from_millis(5));
            }
            switched => return switched.map(|()| connection),
        }
    }
}

//! What one unit asks of the plant: a claim on its label and serials, and the records that bear on it.

use std::collections::BTreeSet;

use super::error::Error;
use super::member::call;
use super::rows::{self, COLUMNS, storable};
use super::server::Server;
use crate::ledger::{Elsewhere, Ledger};

const RELATED: &str = "FROM attempt WHERE id = ANY (ARRAY(\
    SELECT id FROM attempt WHERE barcode = ANY ($1) \
    UNION ALL SELECT id FROM attempt WHERE serial = ANY ($2 || ARRAY(SELECT serial FROM attempt WHERE barcode = ANY ($1))) \
    UNION ALL SELECT attempt FROM stamp WHERE text = ANY ($3) \
    UNION ALL (SELECT id FROM attempt WHERE md5(substr(image, 1, 128)) = md5($4::bytea) AND result = 'pass' \
        AND command IN ('line', 'flash') ORDER BY plant_ms DESC LIMIT 16) \
    UNION ALL (SELECT id FROM attempt WHERE $5 AND coalesce(chip, 'unknown') IN ('unknown', 'incomplete') \
        ORDER BY time_ms DESC LIMIT 64))) ORDER BY plant_ms, id";

/// Something that only one unit may have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    Label(String),
    Serial(u32),
    Stamp(String),
}

impl Key {
    fn text(&self) -> String {
        storable(&match self {
            Self::Label(label) => format!("label {label}"),
            Self::Serial(serial) => format!("serial {serial}"),
            Self::Stamp(text) => format!("stamp {text}"),
        })
    }
}

/// The serial number that a claim's key is for.
pub(super) fn serial_in(key: &str) -> Option<u32> {
    key.strip_prefix("serial ")?.parse().ok()
}

#[derive(Clone, Default)]
pub(crate) struct Question {
    /// What no other station may be working on.
    pub keys: BTreeSet<Key>,
    /// The unit may be written, so the keys are claimed.
    pub claims: bool,
    /// The claim of a station that has gone does not count.
    pub overrules: bool,
    /// What else the records are wanted of.
    pub related: Vec<Key>,
    pub base_block: Vec<u8>,
    pub may_be_torn: bool,
    /// Whether one of its serials is in an open conflict is wanted too.
    pub audits: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Answer {
    /// The keys that another station has. If there is one, none was claimed.
    pub blocked: BTreeSet<Key>,
    pub elsewhere: Elsewhere,
    pub is_in_conflict: bool,
    /// The plant's time for the unit, which is after that of every record that it knows of.
    pub plant_ms: Option<i64>,
}

/// `None` unless this is the ledger's holder. The claim comes first: whoever had it before has sent
/// their record by then.
pub(super) fn answer(
    server: &mut Server,
    ledger: &Ledger,
    question: &Question,
    token: &str,
) -> Result<Option<Answer>, Error> {
    let own = ledger.membership()?;
    let keys: Vec<String> = question.keys.iter().map(Key::text).collect();
    let token = question.claims.then_some(token);
    let claimed =
        call(server, ledger, &own.key, "take_claim", &[&token, &keys, &question.overrules])?;
    let Some(claimed) = claimed.first() else { return Ok(None) };
    if claimed.try_get::<_, Option<i64>>("own")?.is_none_or(|number| Some(number) != own.number) {
        return Ok(None);
    }
    let (blocked, mut latest): (Vec<String>, i64) =
        (claimed.try_get("blocked")?, claimed.try_get("now_ms")?);

    let (mut labels, mut serials, mut stamps) = (Vec::new(), Vec::new(), Vec::new());
    for key in question.keys.iter().chain(&question.related) {
        match key {
            Key::Label(label) => labels.push(storable(label)),
            Key::Serial(serial) => serials.push(i64::from(*serial)),
            Key::Stamp(text) => stamps.push(storable(text)),
        }
    }
    let found = server.connection.query(
        &format!("SELECT {COLUMNS}, image, before, after, false {RELATED}"),
        &[&labels, &serials, &stamps, &question.base_block, &question.may_be_torn],
    )?;
    let sql = "SELECT has_open_double($1, $2)";
    let is_in_conflict =
        question.audits && server.connection.list::<bool>(sql, &[&serials, &stamps])? == [true];
    let mut elsewhere = Elsewhere::default();
    for row in &found {
        let mut record = rows::record(row)?;
        let placed = record.attempt.plant_ms.unwrap_or(0);
        latest = latest.max(placed + 1);
        if let Some(id) = record.id.and_then(|id| own.local(id)) {
            elsewhere.own_times.insert(id, placed);
        } else {
            record.attempt.unit = record.attempt.unit.map(|unit| own.local(unit).unwrap_or(unit));
            elsewhere.records.push(record);
        }
    }
    let blocked =
        question.keys.iter().filter(|key| blocked.contains(&key.text())).cloned().collect();
    Ok(Some(Answer { blocked, elsewhere, is_in_conflict, plant_ms: Some(latest) }))
}

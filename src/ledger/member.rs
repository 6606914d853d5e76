//! A ledger's place in its plant: its key, and the numbers by which the plant knows its records.

use rusqlite::params;

use super::record::IDS_PER_LEDGER;
use super::store::{Error, Ledger};

#[derive(Default)]
pub(crate) struct Membership {
    /// The secret by which a plant knows this ledger.
    pub key: String,
    /// The plant that it has met, and its number there.
    pub plant: Option<String>,
    pub number: Option<i64>,
    /// The ledgers that it was split from, oldest first.
    pub ancestors: Vec<Ancestor>,
}

#[derive(Clone)]
pub(crate) struct Ancestor {
    pub key: String,
    number: i64,
    /// The last local record that is this ledger's in the plant.
    pub upto: i64,
}

impl Membership {
    pub fn last_inherited(&self) -> i64 {
        self.ancestors.last().map_or(0, |ancestor| ancestor.upto)
    }

    /// The plant's number for the record that is `id` here.
    pub fn in_plant(&self, id: i64) -> i64 {
        let parent = self.ancestors.iter().find(|ancestor| id <= ancestor.upto);
        let number = parent.map(|ancestor| ancestor.number).or(self.number).unwrap_or(0);
        if id < IDS_PER_LEDGER { number * IDS_PER_LEDGER + id } else { id }
    }

    /// The local number of the plant's record `id`, if it is one of this ledger's.
    pub fn local(&self, id: i64) -> Option<i64> {
        Some(id % IDS_PER_LEDGER).filter(|&local| self.in_plant(local) == id)
    }
}

impl Ledger {
    /// Its key is empty until [`Self::make_key`].
    pub fn membership(&self) -> Result<Membership, Error> {
        let sql = "SELECT key, number, upto FROM peer WHERE upto IS NOT NULL ORDER BY upto, rowid";
        let ancestors = self.rows(sql, [], |row| {
            Ok(Ancestor { key: row.get(0)?, number: row.get(1)?, upto: row.get(2)? })
        })?;
        let found =
            self.rows("SELECT key, plant, number FROM membership", [], |row| row.try_into())?;
        let (key, plant, number) = found.into_iter().next().unwrap_or_default();
        Ok(Membership { key, plant, number, ancestors })
    }

    pub fn make_key(&self) -> Result<(), Error> {
        let sql = "INSERT INTO membership (key) SELECT hex(randomblob(16)) \
                   WHERE NOT EXISTS (SELECT 1 FROM membership)";
        self.change(sql, [])
    }

    /// The plant's ledgers as they were last seen: the digest of each one's key, and its number.
    pub fn peers(&self) -> Result<Vec<(String, i64)>, Error> {
        self.rows("SELECT digest, number FROM peer", [], |row| row.try_into())
    }

    /// Keeps the plant's list of ledgers. If one has a new number there, as it may after the
    /// server was restored, the units that were begun on it follow.
    pub fn join(&self, plant: &str, number: i64, peers: &[(String, i64)]) -> Result<(), Error> {
        let listed = serde_json::json!(peers).to_string();
        self.exclusively(|| {
            let moved = "SELECT peer.number AS old, value ->> 1 AS new FROM json_each(?1) \
                         JOIN peer ON digest = value ->> 0 AND peer.number <> value ->> 1";
            self.change(
                &format!(
                    "UPDATE attempt SET unit = unit + (new - old) * ?2 FROM ({moved}) \
                     WHERE unit >= old * ?2 AND unit < (old + 1) * ?2"
                ),
                params![listed, IDS_PER_LEDGER],
            )?;
            self.change(
                "INSERT INTO peer (digest, number) SELECT value ->> 0, value ->> 1 FROM json_each(?) \
                 WHERE true ON CONFLICT DO UPDATE SET number = excluded.number",
                [&listed],
            )?;
            self.change("UPDATE membership SET plant = ?, number = ?", params![plant, number])
        })
    }

    /// Lets the ledger join whichever plant it meets next.
    pub fn leave_plant(&self) -> Result<(), Error> {
        self.change("UPDATE membership SET plant = NULL", [])
    }

    /// The newest record that came with this file, and was not made in it; or 0.
    pub fn last_copied(&self) -> Result<i64, Error> {
        let sql = "SELECT id FROM attempt WHERE file IS NOT ? ORDER BY id DESC LIMIT 1";
        Ok(self.rows(sql, [&self.file], |row| row.get(0))?.pop().unwrap_or(0))
    }

    /// Those of these claims that one of the newest records was made under.
    pub fn recorded_claims(&self, tokens: &[String]) -> Result<Vec<String>, Error> {
        let sql = "SELECT claim FROM (SELECT claim FROM attempt ORDER BY id DESC LIMIT 1000) \
                   WHERE claim IN (SELECT value FROM json_each(?))";
        if tokens.is_empty() {
            Ok(Vec::new())
        } else {
            self.rows(sql, [serde_json::json!(tokens).to_string()], |row| row.get(0))
        }
    }

    /// Makes this a ledger that the plant has yet to meet. Its records up to `shared` stay those of
    /// the one that it was, and so do its leases.
    pub fn split(&self, shared: i64) -> Result<(), Error> {
        self.exclusively(|| {
            self.change(
                "UPDATE peer SET upto = ?, key = membership.key FROM membership WHERE peer.number = membership.number",
                [shared],
            )?;
            self.leases(true)?.into_iter().try_for_each(|lease| self.void_lease(lease.id))?;
            self.change("UPDATE membership SET key = hex(randomblob(16)), number = NULL", [])
        })
    }

    /// Gives records their times by the plant's clock, where they have none.
    pub fn place(&self, times: &[(i64, i64)]) -> Result<(), Error> {
        let sql = "UPDATE attempt SET plant_ms = ?2 WHERE id = ?1 AND plant_ms IS NULL";
        self.exclusively(|| times.iter().try_for_each(|&pair| self.change(sql, pair)))
    }
}

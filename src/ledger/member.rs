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
    /// The ledgers that it was split from, oldest first: each one's last record here, and its number.
    inherited: Vec<(i64, i64)>,
}

impl Membership {
    /// The local records up to this one were sent by another ledger.
    pub fn last_inherited(&self) -> i64 {
        self.inherited.last().map_or(0, |&(upto, _)| upto)
    }

    /// The plant's number for the record that is `id` here.
    pub fn in_plant(&self, id: i64) -> i64 {
        let parent = self.inherited.iter().find(|&&(upto, _)| id <= upto);
        let number = parent.map(|&(_, number)| number).or(self.number).unwrap_or(0);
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
        let sql = "SELECT upto, number FROM peer WHERE upto IS NOT NULL ORDER BY upto";
        let inherited = self.rows(sql, [], |row| row.try_into())?;
        let found =
            self.rows("SELECT key, plant, number FROM membership", [], |row| row.try_into())?;
        let (key, plant, number) = found.into_iter().next().unwrap_or_default();
        Ok(Membership { key, plant, number, inherited })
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

    /// Makes this a ledger that the plant has yet to meet. Its records up to `shared` stay those of
    /// the one that it was, and so do its leases.
    pub fn split(&self, shared: i64) -> Result<(), Error> {
        self.exclusively(|| {
            self.change(
                "UPDATE peer SET upto = ?1 WHERE number = (SELECT number FROM membership) \
                 AND ?1 > (SELECT coalesce(max(upto), 0) FROM peer)",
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

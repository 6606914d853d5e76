-- Version 3: what a plant needs to order and judge an attempt, and what waits for the `after` hook.
-- A random number, which tells this record from the one that a copy of the ledger has in its place.
ALTER TABLE attempt ADD COLUMN nonce INTEGER;
-- The process, by more than the ID in `process`, which is no longer written.
ALTER TABLE attempt ADD COLUMN runner TEXT;
-- The attempt's time by the plant's clock.
ALTER TABLE attempt ADD COLUMN plant_ms INTEGER;
-- How many passes of its label the attempt knew of.
ALTER TABLE attempt ADD COLUMN known_passes INTEGER;
-- It wrote over an EDID that it knew no pass of, and that the job did not accept by name.
ALTER TABLE attempt ADD COLUMN blind INTEGER;
-- A JSON object from each key to its text, for the texts that no other unit may share.
ALTER TABLE attempt ADD COLUMN identities TEXT;

-- Records that the `after` hook has yet to take.
CREATE TABLE unreported (
    attempt INTEGER PRIMARY KEY,
    station TEXT NOT NULL,
    runner  TEXT
);

-- The file that a lease was granted to. A lease of any other is kept only to show that its range is shared.
ALTER TABLE lease ADD COLUMN file TEXT;
-- Serial numbers that are in use, though no record here has them.
CREATE TABLE taken (serial INTEGER PRIMARY KEY);
-- The plant's ledgers. If this one was split from another, its records up to `upto` are that one's.
CREATE TABLE peer (digest TEXT PRIMARY KEY, number INTEGER NOT NULL, upto INTEGER);

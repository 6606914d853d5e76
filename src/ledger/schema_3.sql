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
-- When it began, counted from the start of the computer.
ALTER TABLE attempt ADD COLUMN uptime_ms INTEGER;
-- The token of its claim in the plant.
ALTER TABLE attempt ADD COLUMN claim TEXT;
-- The file that it was made in, which shows where a copy's own records begin.
ALTER TABLE attempt ADD COLUMN file TEXT;

-- Of older records, those are the serial descriptors that the label or nothing else tells apart, and any that `flash` wrote.
UPDATE attempt SET identities = (SELECT nullif(json_group_object(key, value), '{}') FROM json_each(stamps)
        WHERE key LIKE '%.serial' AND (serial IS NULL OR instr(barcode, value) OR instr(value, serial)
            OR instr(upper(value), printf('%X', serial))))
    WHERE stamps LIKE '%.serial"%';
UPDATE attempt SET identities = (SELECT nullif(json_group_object('descriptor.' || number || '.serial', text), '{}')
        FROM (SELECT key + 1 AS number, CAST(substr(image, value + 5, instr(substr(image, value + 5, 13) || x'0A', x'0A') - 1) AS TEXT) AS text
            FROM json_each('[55, 73, 91, 109]') WHERE substr(image, value, 5) = x'000000FF00')
        WHERE trim(text) <> '' AND text NOT GLOB '*[^ -~]*' AND length(text) = length(CAST(text AS BLOB)))
    WHERE command = 'flash' AND instr(image, x'000000FF00');
INSERT OR IGNORE INTO stamp SELECT value, attempt.id FROM attempt, json_each(identities) WHERE command = 'flash';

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
-- The plant's ledgers. If this one was split from another, its records up to `upto` are that one's, and it has its `key`.
CREATE TABLE peer (digest TEXT PRIMARY KEY, number INTEGER NOT NULL, upto INTEGER, key TEXT);

-- Version 2: which unit an attempt was on, its work order, and its stamped text.
ALTER TABLE attempt ADD COLUMN work_order TEXT;
-- The unit's first attempt, unless this is it.
ALTER TABLE attempt ADD COLUMN unit INTEGER;
-- 0 counts towards the yield, 1 is a further look at a unit, 2 is a slip that was no unit.
ALTER TABLE attempt ADD COLUMN tally INTEGER NOT NULL DEFAULT 0;
-- The CRC-32 of the image before anything of the unit's went into it.
ALTER TABLE attempt ADD COLUMN product INTEGER;
-- A JSON object from each [stamp] key to its text.
ALTER TABLE attempt ADD COLUMN stamps TEXT;
ALTER TABLE attempt ADD COLUMN process INTEGER;
-- The write stopped before all of it was sent.
ALTER TABLE attempt ADD COLUMN partial INTEGER NOT NULL DEFAULT 0;

CREATE TABLE stamp (
    text    TEXT NOT NULL,
    attempt INTEGER NOT NULL,
    PRIMARY KEY (text, attempt)
) WITHOUT ROWID;
CREATE INDEX attempt_unit ON attempt (unit) WHERE unit IS NOT NULL;
CREATE INDEX attempt_passed ON attempt (substr(image, 1, 128))
    WHERE result = 'pass' AND command IN ('line', 'flash');
CREATE INDEX attempt_unsettled ON attempt (id)
    WHERE coalesce(chip, 'unknown') IN ('unknown', 'incomplete');

UPDATE attempt SET tally = 2 WHERE cause IN ('wrong-label', 'wrong-panel', 'serial-taken');
UPDATE attempt SET tally = 1
    WHERE command = 'restore' OR rework AND result = 'pass' AND substr(before, 1, length(image)) = image
        AND EXISTS (SELECT 1 FROM attempt AS earlier WHERE earlier.id < attempt.id AND earlier.result = 'pass'
            AND (earlier.serial = attempt.serial OR earlier.barcode = attempt.barcode));
UPDATE attempt SET unit = nullif(coalesce(
        (SELECT min(id) FROM attempt AS first WHERE first.barcode = attempt.barcode AND first.tally < 2),
        (SELECT min(id) FROM attempt AS first WHERE first.serial = attempt.serial AND first.command = 'line')), id)
    WHERE command = 'line' AND tally < 2;
UPDATE attempt SET unit = (SELECT coalesce(unit, id) FROM attempt AS saved
        WHERE saved.id = CAST(substr(attempt.panel, 8) AS INTEGER))
    WHERE command = 'restore' AND panel LIKE 'ledger:%';

-- The name by which a plant knows this ledger; and, once it has met one, the plant and its number there.
CREATE TABLE membership (key TEXT NOT NULL, plant TEXT, number INTEGER);
-- Blocks of serial numbers from the plant. One that was handed back has been shortened.
CREATE TABLE lease (
    id    INTEGER PRIMARY KEY,
    first INTEGER NOT NULL,
    last  INTEGER NOT NULL,
    spent INTEGER NOT NULL DEFAULT 0
);

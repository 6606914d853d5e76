-- Version 1. A later version adds a migration; this file never changes.
CREATE TABLE attempt (
    id          INTEGER PRIMARY KEY,
    time_ms     INTEGER NOT NULL,
    command     TEXT NOT NULL,
    station     TEXT NOT NULL,
    operator    TEXT NOT NULL,
    slot        INTEGER,
    bus         TEXT NOT NULL,
    barcode     TEXT,
    serial      INTEGER,
    counted     INTEGER NOT NULL,
    rework      INTEGER NOT NULL,
    panel       TEXT,
    variant     TEXT,
    image       BLOB,
    before      BLOB,
    backup      TEXT,
    result      TEXT NOT NULL,
    cause       TEXT,
    detail      TEXT,
    chip        TEXT,
    after       BLOB,
    duration_ms INTEGER,
    address     INTEGER NOT NULL
);
CREATE INDEX attempt_time ON attempt (time_ms);
CREATE INDEX attempt_serial ON attempt (serial) WHERE serial IS NOT NULL;
CREATE INDEX attempt_barcode ON attempt (barcode) WHERE barcode IS NOT NULL;
-- The database itself refuses to let the counter give a number twice.
CREATE UNIQUE INDEX attempt_counted ON attempt (serial) WHERE counted;

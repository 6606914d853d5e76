-- Version 2 of the plant's schema. A later version adds a migration; this file never changes.
-- A station shows its ledger's key to every function, and can change only what is that ledger's.
-- Nothing rests on a session, so a pooler may stand between it and the server.
SET LOCAL search_path = edidforge, pg_temp;

CREATE FUNCTION digest(own_key text) RETURNS text LANGUAGE sql IMMUTABLE
    RETURN encode(sha256(convert_to(own_key, 'UTF8')), 'hex');
CREATE FUNCTION ms(moment timestamptz) RETURNS bigint LANGUAGE sql STABLE
    RETURN (extract(epoch FROM moment) * 1000)::bigint;

-- The holder is one file, on one start of one computer. `home` is the file that last sent records.
-- `clock_ms` is how far the holder's clock is ahead, and `name` is the `station` of its last job.
ALTER TABLE ledger ALTER number DROP IDENTITY, ADD file text, ADD boot text, ADD home text,
    ADD heard timestamptz, ADD clock_ms bigint, ADD retired timestamptz, ADD name text;
UPDATE ledger SET key = digest(key), name = (SELECT station FROM attempt WHERE id > number * 1000000000
    AND id < (number + 1) * 1000000000 AND command IN ('line', 'audit') ORDER BY id DESC LIMIT 1);
-- A lease is one file's. It is NULL until its ledger is first held, and empty once written off.
ALTER TABLE lease ADD file text;
CREATE INDEX ON lease (ledger, file);
ALTER TABLE claim DROP backend, ADD file text, ADD boot text;
-- The ranges that jobs draw from.
CREATE TABLE counter (first bigint, last bigint, PRIMARY KEY (first, last));
-- Records that could not be stored. Their stations still have them.
CREATE TABLE aside (
    id bigint PRIMARY KEY, time_ms bigint NOT NULL, nonce bigint, station text NOT NULL, reason text NOT NULL
);
CREATE TABLE resolution (
    kind text NOT NULL, value text NOT NULL, records bigint[] NOT NULL, note text NOT NULL,
    author text NOT NULL DEFAULT session_user, time timestamptz NOT NULL DEFAULT now()
);

-- The ledger's schema_3.sql says what these are. A record from before it has only `plant_ms` and `identities`.
ALTER TABLE attempt ADD plant_ms bigint, ADD nonce bigint, ADD known_passes bigint, ADD blind boolean,
    ADD identities text;
-- A record that is dated after its ledger was last heard is from a clock that was ahead, by about as much as the newest.
UPDATE attempt SET plant_ms = time_ms - coalesce(CASE WHEN time_ms > heard_ms THEN newest_ms - heard_ms END, 0)
    FROM (SELECT id / 1000000000 AS number, max(time_ms) AS newest_ms FROM attempt GROUP BY 1) sent
    LEFT JOIN (SELECT ledger AS number, ms(max(heard)) AS heard_ms FROM station GROUP BY 1) heard USING (number)
    WHERE id / 1000000000 = number;
ALTER TABLE attempt ALTER plant_ms SET NOT NULL;
CREATE INDEX ON attempt (plant_ms, id);
CREATE INDEX ON attempt (md5(substr(image, 1, 128)), plant_ms)
    WHERE result = 'pass' AND command IN ('line', 'flash');
DROP INDEX attempt_md5_time_ms_idx;
CREATE INDEX ON attempt (md5(substr(before, 1, 128))) WHERE unit IS NULL AND command IN ('flash', 'restore');

-- Of older records, the identities are the serial descriptors that the label or nothing else tells apart, and any that `flash` wrote.
UPDATE attempt SET identities = (SELECT json_object_agg(key, value) FROM json_each_text(stamps::json)
        WHERE key LIKE '%.serial' AND (serial IS NULL OR strpos(barcode, value) > 0 OR strpos(value, serial::text) > 0
            OR strpos(lower(value), to_hex(serial)) > 0))
    WHERE stamps LIKE '%.serial"%';
UPDATE attempt SET identities = (SELECT json_object_agg('descriptor.' || number || '.serial', text)
        FROM generate_series(1, 4) number, split_part(encode(substr(image, 42 + 18 * number, 13), 'escape'), E'\n', 1) text
        WHERE substr(image, 37 + 18 * number, 5) = '\x000000ff00' AND trim(text) <> '' AND text ~ '^[ -~]*$' AND strpos(text, '\') = 0)
    WHERE command = 'flash' AND position('\x000000ff00' IN image) > 0;

-- An identity has a `field`: its key, or 'serial' for every serial descriptor.
ALTER TABLE stamp ADD field text;
CREATE FUNCTION index_stamps(given attempt[]) RETURNS void LANGUAGE sql AS $$
    INSERT INTO stamp SELECT s.value, g.id, max(s.field) FROM unnest(given) g, LATERAL (
            SELECT value, CASE WHEN key LIKE '%.serial' THEN 'serial' ELSE key END FROM json_each_text(g.identities::json)
            UNION ALL SELECT value, NULL FROM json_each_text(g.stamps::json)
        ) s (value, field) GROUP BY 1, 2
        ON CONFLICT (text, attempt) DO UPDATE SET field = excluded.field WHERE stamp.field IS DISTINCT FROM excluded.field;
$$;
SELECT count(index_stamps(ARRAY[a])) FROM attempt a WHERE identities IS NOT NULL;

-- The newest passes that wrote what `chip` holds. Units without serials may be a million alike.
CREATE FUNCTION passes_of(chip_bytes bytea, until_ms bigint) RETURNS SETOF attempt LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM (SELECT * FROM attempt WHERE md5(substr(image, 1, 128)) = md5(substr(chip_bytes, 1, 128))
        AND result = 'pass' AND command IN ('line', 'flash') AND plant_ms <= until_ms ORDER BY plant_ms DESC LIMIT 16) alike
    WHERE substr(chip_bytes, 1, length(image)) = image;
END;

-- A `flash` or `restore` that knew nothing of the unit on its chip joins that unit's history,
-- whichever of the two records is `given`.
CREATE FUNCTION link_units(given bigint[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    stray attempt;
    found_unit bigint;
BEGIN
    FOR stray IN SELECT * FROM attempt WHERE id = ANY (given) AND unit IS NULL AND command IN ('flash', 'restore')
        UNION SELECT m.* FROM attempt p, LATERAL (SELECT * FROM attempt WHERE unit IS NULL AND command IN ('flash', 'restore')
            AND md5(substr(before, 1, 128)) = md5(substr(p.image, 1, 128)) OFFSET 0) m
            WHERE p.id = ANY (given) AND p.result = 'pass' AND (p.serial IS NOT NULL OR p.identities IS NOT NULL)
        ORDER BY plant_ms, id
    LOOP
        SELECT coalesce(unit, id) INTO found_unit FROM passes_of(stray.before, 9e18::bigint)
            WHERE (command = 'line' OR unit IS NOT NULL) AND (serial IS NOT NULL OR identities IS NOT NULL)
                AND coalesce(unit, id) <> stray.id ORDER BY plant_ms DESC LIMIT 1;
        UPDATE attempt SET unit = found_unit WHERE found_unit IS NOT NULL AND (id = stray.id OR unit = stray.id);
    END LOOP;
    -- A station goes on calling the unit by the record that it knows.
    UPDATE attempt a SET unit = m.unit FROM attempt m WHERE a.id = ANY (given) AND m.id = a.unit
        AND m.command IN ('flash', 'restore') AND m.unit <> a.id;
END $$;
SELECT link_units(ARRAY(SELECT id FROM attempt WHERE unit IS NULL AND command IN ('flash', 'restore')));

-- Stations beat about twice a second.
CREATE FUNCTION is_recent(moment timestamptz) RETURNS boolean LANGUAGE sql
    RETURN coalesce(abs(extract(epoch FROM clock_timestamp() - moment)) < 3, false);

-- The ledger's number, or NULL unless this is its holder.
CREATE FUNCTION held(own_key text, own_file text, own_boot text) RETURNS bigint LANGUAGE sql STABLE
    RETURN (SELECT number FROM ledger WHERE key = digest(own_key) AND file = own_file AND boot = own_boot);

CREATE FUNCTION newest(own bigint, OUT id bigint, OUT time_ms bigint, OUT nonce bigint) RETURNS SETOF record
LANGUAGE sql STABLE AS $$
    (SELECT id, time_ms, nonce FROM attempt WHERE id > own * 1000000000 AND id < (own + 1) * 1000000000 ORDER BY id DESC LIMIT 1)
    UNION ALL SELECT id, time_ms, nonce FROM aside WHERE id / 1000000000 = own ORDER BY 1 DESC LIMIT 1;
$$;

-- Changes when a lease comes or goes.
CREATE FUNCTION lease_sum(own bigint, own_file text) RETURNS bigint LANGUAGE sql STABLE
    RETURN (SELECT coalesce(sum(id * 65537 + first), 0) FROM lease WHERE ledger = own AND file = own_file);

-- Lists a ledger, under the number that it `had` if that is free. Any station may do that for another, after a restore.
CREATE FUNCTION enrol(key_digest text, had bigint) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    SELECT pg_advisory_xact_lock(5, 0);
    INSERT INTO ledger (number, key) SELECT CASE
            WHEN had BETWEEN 1 AND 1000000 AND NOT EXISTS (SELECT FROM ledger WHERE number = had) THEN had
            ELSE (SELECT coalesce(max(number), 0) + 1 FROM ledger) END, key_digest
        ON CONFLICT (key) DO NOTHING;
$$;

-- All that the plant has of one ledger, for its station to compare. It changes nothing.
CREATE FUNCTION standing(own_key text, own_file text, own_boot text)
RETURNS TABLE (number bigint, ledgers bigint, now_ms bigint, is_holder boolean, is_home boolean, live_ms bigint,
    newest_id bigint, newest_ms bigint, newest_nonce bigint, placed_ms bigint, open bigint[], set_aside bigint[],
    tokens text[], stale_keys text[], all_tokens text[], lease_sum bigint)
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY SELECT l.number, (SELECT count(*) FROM ledger), ms(clock_timestamp()),
        (l.file, l.boot) IS NOT DISTINCT FROM (own_file, own_boot), coalesce(l.home = own_file, true),
        CASE WHEN is_recent(l.heard) THEN ms(l.heard) END,
        coalesce(n.id % 1000000000, 0), n.time_ms, n.nonce, (SELECT plant_ms FROM attempt WHERE id = n.id),
        ARRAY(SELECT id % 1000000000 FROM attempt WHERE result = 'interrupted' AND id > l.number * 1000000000
            AND id < (l.number + 1) * 1000000000 AND id NOT IN (SELECT id FROM aside)),
        ARRAY(SELECT id % 1000000000 FROM aside WHERE id / 1000000000 = l.number ORDER BY 1),
        ARRAY(SELECT DISTINCT token FROM claim WHERE ledger = l.number AND coalesce(file = own_file, true)),
        ARRAY(SELECT key FROM claim WHERE ledger = l.number AND file = own_file AND boot <> own_boot),
        ARRAY(SELECT DISTINCT token FROM claim WHERE ledger = l.number),
        lease_sum(l.number, own_file)
    FROM ledger l LEFT JOIN LATERAL newest(l.number) n ON true WHERE l.key = digest(own_key);
END $$;

-- Makes the caller its ledger's holder, or keeps it so. A live holder stays, unless it is a copy
-- that has sent nothing and the original asks. A station at work gives its name and its counter.
CREATE FUNCTION hold(own_key text, own_file text, own_boot text, ahead_ms bigint, station_name text, low bigint, high bigint)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    own ledger;
BEGIN
    SELECT * INTO STRICT own FROM ledger WHERE key = digest(own_key) FOR UPDATE;
    IF (own.file, own.boot) IS NOT DISTINCT FROM (own_file, own_boot) THEN
        -- A beat is not worth a wait for the disk.
        PERFORM set_config('synchronous_commit', 'off', true);
    ELSIF is_recent(own.heard) AND NOT (own_file = own.home AND own.file <> own.home) THEN
        RETURN false;
    ELSE
        UPDATE lease SET file = own_file WHERE ledger = own.number AND file IS NULL;
    END IF;
    UPDATE ledger SET file = own_file, boot = own_boot, home = coalesce(home, own_file), heard = clock_timestamp(),
        clock_ms = ahead_ms, retired = CASE WHEN station_name IS NULL THEN retired END,
        name = coalesce(left(station_name, 500), name) WHERE number = own.number;
    INSERT INTO station SELECT left(station_name, 500), own.number, now() WHERE station_name IS NOT NULL
        ON CONFLICT (ledger, name) DO UPDATE SET heard = now();
    INSERT INTO counter SELECT low, high WHERE low IS NOT NULL ON CONFLICT DO NOTHING;
    RETURN true;
END $$;

-- Adds rows, and verdicts to those that have none. Returns how many were news.
CREATE FUNCTION keep(own bigint, batch text[]) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    given attempt[] := ARRAY(SELECT r FROM unnest(batch) b, json_populate_record(NULL::attempt, b::json) r);
    news attempt[];
BEGIN
    WITH stored AS (
        INSERT INTO attempt AS a SELECT * FROM unnest(given) ON CONFLICT (id) DO UPDATE
        SET (result, cause, detail, chip, duration_ms, partial, before, after, backup) =
            (excluded.result, excluded.cause, excluded.detail, excluded.chip, excluded.duration_ms,
             excluded.partial, excluded.before, excluded.after, excluded.backup)
        WHERE a.result = 'interrupted' AND excluded.result <> 'interrupted'
            AND (a.time_ms, a.nonce) IS NOT DISTINCT FROM (excluded.time_ms, excluded.nonce)
        RETURNING a)
    SELECT ARRAY(SELECT a FROM stored) INTO news;
    IF EXISTS (SELECT FROM unnest(news) WHERE stamps IS NOT NULL OR identities IS NOT NULL) THEN
        PERFORM index_stamps(news);
    END IF;
    PERFORM link_units(ARRAY(SELECT id FROM unnest(news)));
    DELETE FROM aside WHERE id IN (SELECT id FROM unnest(given));
    INSERT INTO station SELECT DISTINCT left(station, 500), own, now() FROM unnest(news)
        ON CONFLICT (ledger, name) DO UPDATE SET heard = now();
    UPDATE ledger SET name = left(n.station, 500) FROM unnest(news) n
        WHERE number = own AND name IS NULL AND n.command IN ('line', 'audit');
    RETURN cardinality(news);
END $$;

-- Takes JSON rows, of which any may be here already, and then lets go of claims. A row that cannot
-- be stored is set aside. Returns how many were news; or NULL, having done nothing, unless the
-- caller is the holder and the ledger's newest record here is still `known`. A ledger that was split from
-- this one gives no file, and need not be the holder to send what the two have in common.
CREATE FUNCTION store(own_key text, own_file text, own_boot text, known bigint, batch text[], tokens text[])
RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    own bigint := CASE WHEN own_file IS NULL THEN (SELECT number FROM ledger WHERE key = digest(own_key))
        ELSE held(own_key, own_file, own_boot) END;
    news bigint := 0;
    one text;
BEGIN
    PERFORM pg_advisory_xact_lock(1, own::integer);
    IF own IS NULL OR known IS DISTINCT FROM coalesce((SELECT id % 1000000000 FROM newest(own)), 0) THEN
        RETURN NULL;
    ELSIF EXISTS (SELECT FROM unnest(batch) b WHERE (b::json ->> 'id')::bigint / 1000000000 IS DISTINCT FROM own) THEN
        RAISE insufficient_privilege USING MESSAGE = 'a station can store only its own records';
    ELSIF cardinality(batch) > 0 THEN
        BEGIN
            news := keep(own, batch);
        EXCEPTION WHEN data_exception OR integrity_constraint_violation OR program_limit_exceeded OR raise_exception THEN
            FOREACH one IN ARRAY batch LOOP
                BEGIN
                    news := news + keep(own, ARRAY[one]);
                EXCEPTION WHEN data_exception OR integrity_constraint_violation OR program_limit_exceeded OR raise_exception THEN
                    INSERT INTO aside SELECT r.id, r.time_ms, r.nonce, r.station, SQLERRM
                        FROM json_populate_record(NULL::aside, one::json) r
                        ON CONFLICT (id) DO UPDATE SET reason = excluded.reason;
                END;
            END LOOP;
        END;
        UPDATE ledger SET home = own_file WHERE number = own AND home <> own_file;
    END IF;
    DELETE FROM claim WHERE ledger = own AND token = ANY (tokens);
    RETURN news;
END $$;

-- Claims all of `keys`, or else none and tells which are `blocked` by another holder. With `overrule`,
-- a claim does not count whose station has gone or has had two minutes. With no token, it only looks.
CREATE FUNCTION take_claim(own_key text, own_file text, own_boot text, own_token text, keys text[], overrule boolean,
    OUT own bigint, OUT now_ms bigint, OUT blocked text[])
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
BEGIN
    own := held(own_key, own_file, own_boot);
    PERFORM pg_advisory_xact_lock(2, hash) FROM (SELECT hashtext(k) AS hash FROM unnest(keys) k ORDER BY 1) sorted;
    now_ms := ms(clock_timestamp());
    blocked := ARRAY(SELECT DISTINCT c.key FROM claim c JOIN ledger l ON l.number = c.ledger
        WHERE c.key = ANY (keys) AND (c.ledger, c.file, c.boot) IS DISTINCT FROM (own, own_file, own_boot)
            AND (NOT overrule OR is_recent(c.since) OR c.since > now() - interval '2 minutes'
                AND is_recent(l.heard) AND (l.file, l.boot) = (c.file, c.boot)));
    IF own IS NOT NULL AND own_token IS NOT NULL AND cardinality(blocked) = 0 THEN
        DELETE FROM claim WHERE key = ANY (keys) AND (ledger, file, boot) IS DISTINCT FROM (own, own_file, own_boot);
        INSERT INTO claim (key, token, ledger, file, boot) SELECT k, own_token, own, own_file, own_boot
            FROM unnest(keys) k ON CONFLICT DO NOTHING;
    END IF;
END $$;

-- Leases the lowest free numbers in a range, unless the caller is behind on its leases, as when a
-- reply was lost. Returns false if none is free; after true, the caller may have to ask again.
CREATE FUNCTION take_lease(own_key text, own_file text, own_boot text, known_sum bigint, low bigint, high bigint, size bigint)
RETURNS boolean LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    own bigint := held(own_key, own_file, own_boot);
    block int8range;
    used int8multirange;
    width bigint := size;
BEGIN
    IF own IS NULL THEN
        RAISE 'another state folder holds this ledger';
    END IF;
    PERFORM pg_advisory_xact_lock(3, 0);
    IF lease_sum(own, own_file) <> known_sum THEN
        RETURN true;
    END IF;
    LOOP
        SELECT int8range(lower(free), least(upper(free), lower(free) + width)) INTO block
            FROM unnest(int8multirange(int8range(low, high + 1))
                - (SELECT coalesce(range_agg(int8range(first, last + 1)), '{}') FROM lease)) free
            ORDER BY free LIMIT 1;
        IF block IS NULL THEN
            RETURN false;
        END IF;
        SELECT coalesce(range_agg(int8range(serial, serial + 1)), '{}') INTO used FROM attempt
            WHERE serial >= lower(block) AND serial < upper(block);
        block := block * int8range(lower(block), lower(int8multirange(block) - used) + size);
        INSERT INTO lease (first, last) SELECT lower(r), upper(r) - 1 FROM unnest(used * int8multirange(block)) r;
        INSERT INTO lease (ledger, file, first, last)
            SELECT own, own_file, lower(r), upper(r) - 1 FROM unnest(int8multirange(block) - used) r;
        -- A long run of used numbers is crossed in growing strides, over several calls.
        IF FOUND OR width > 20000 THEN
            RETURN true;
        END IF;
        width := width * 2;
    END LOOP;
END $$;

CREATE FUNCTION shorten_leases(own_key text, own_file text, own_boot text, ids bigint[], lasts bigint[]) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    UPDATE lease SET last = new_last FROM unnest(ids, lasts) given (lease_id, new_last)
        WHERE id = lease_id AND ledger = held(own_key, own_file, own_boot) AND file = own_file AND new_last < last;
$$;

CREATE OR REPLACE VIEW units AS SELECT DISTINCT ON (own) own AS unit,
    to_timestamp(time_ms / 1000.0) AS time, station, slot, operator, work_order, barcode, result = 'pass' AS first_pass, good
FROM (SELECT *, coalesce(unit, id) AS own,
        first_value(result = 'pass') OVER (PARTITION BY coalesce(unit, id) ORDER BY plant_ms DESC, id DESC) AS good
    FROM attempt WHERE tally < 2 AND command <> 'restore' AND result IN ('pass', 'fail')) verdict
WHERE tally = 0 ORDER BY own, plant_ms, id;

-- What follows looks at one value at a time, through an index. OFFSET 0 and the functions keep it so
-- where the planner has no statistics, as after a restore.

-- A label's passes. One is a double if it did not know of the pass before it, and was not on that very panel.
CREATE FUNCTION label_passes(label text) RETURNS TABLE (id bigint, is_double boolean) LANGUAGE sql STABLE STRICT
BEGIN ATOMIC
    WITH pass AS MATERIALIZED (SELECT * FROM (SELECT * FROM attempt WHERE barcode = label OFFSET 0) own
        WHERE result = 'pass' AND command = 'line')
    SELECT p.id, NOT (substr(p.before, 1, length(q.image)) = q.image AND (p.serial IS NOT NULL OR p.identities IS NOT NULL
            OR p.nonce IS NULL AND p.stamps IS NOT NULL OR coalesce(p.unit, p.id) = coalesce(q.unit, q.id)))
        AND coalesce(p.known_passes < q.passes, coalesce(p.unit, p.id) <> coalesce(q.unit, q.id) OR p.serial <> q.serial)
    FROM pass p LEFT JOIN LATERAL (SELECT *, count(*) OVER () AS passes FROM pass e
        WHERE e.tally = 0 AND (e.plant_ms, e.id) < (p.plant_ms, p.id) ORDER BY e.plant_ms DESC, e.id DESC LIMIT 1) q ON true;
END;

-- The passes of a serial number, or of a text. One is a double if it gave a further unit a serial that
-- the line has given: on a chip that did not hold an earlier pass of that serial, or under another label.
CREATE FUNCTION serial_passes(number bigint, own_field text, own_text text) RETURNS TABLE (id bigint, is_double boolean)
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH pass AS (
        SELECT a.id, md5(substr(image, 1, 128)) AS wrote, md5(substr(before, 1, 128)) AS held, row_number() OVER turns AS turn,
            row_number() OVER (PARTITION BY coalesce(unit, a.id) ORDER BY plant_ms, a.id) = 1
                AND bool_or(command = 'line') OVER turns AS is_new_unit,
            barcode IS NOT NULL AND min(barcode) OVER turns <> max(barcode) OVER turns AS is_relabelled,
            command = 'flash' AND coalesce(position(convert_to(own_text, 'UTF8') IN before) > 0,
                substr(before, 13, 4) = substr(image, 13, 4)) AS is_edit
        FROM ((SELECT * FROM attempt WHERE serial = number OFFSET 0) UNION ALL (SELECT r.* FROM stamp s,
            LATERAL (SELECT * FROM attempt WHERE attempt.id = s.attempt OFFSET 0) r WHERE s.text = own_text AND s.field = own_field OFFSET 0)) a
        WHERE result = 'pass' AND command IN ('line', 'flash') WINDOW turns AS (ORDER BY plant_ms, a.id))
    SELECT seen.id, turn > 1 AND is_new_unit AND (is_relabelled OR NOT (is_edit OR coalesce(since < turn, false)))
    FROM (SELECT pass.*, is_read, min(turn) FILTER (WHERE NOT is_read) OVER (PARTITION BY bytes) AS since
        FROM pass, LATERAL (VALUES (wrote, false), (held, true)) side (bytes, is_read)) seen WHERE is_read;
END;

CREATE FUNCTION is_resolved(own_kind text, own_value text, record bigint) RETURNS boolean LANGUAGE sql STABLE
    RETURN EXISTS (SELECT FROM resolution WHERE (kind, value) = (own_kind, own_value) AND record = ANY (records));

CREATE FUNCTION has_open_double(numbers bigint[], texts text[]) RETURNS boolean LANGUAGE sql STABLE
    RETURN EXISTS (SELECT FROM (SELECT unnest(numbers), NULL::text, NULL::text
            UNION SELECT NULL, field, text FROM stamp WHERE text = ANY (texts) AND field IS NOT NULL) own (number, field, text),
        serial_passes(number, field, text) WHERE is_double AND NOT is_resolved('serial', coalesce(text, number::text), id));

-- A write over a finished product whose pass the writer did not know of. A panel with a serial shows
-- by itself that its pass came first, whatever the clocks said.
CREATE VIEW overwrites AS
SELECT coalesce(q.barcode, q.serial::text, q.id::text) AS value, q.id AS finished, p.id
FROM (SELECT * FROM attempt WHERE command = 'line' AND blind IS NOT false AND substr(before, 1, 2) = '\x00ff'
        AND substr(before, 1, length(image)) <> image AND coalesce(chip, '') NOT IN ('unchanged', 'rolled-back') OFFSET 0) p,
    LATERAL ((SELECT * FROM passes_of(p.before, p.plant_ms) UNION ALL SELECT * FROM passes_of(p.before, 9e18::bigint)
        WHERE command = 'line' AND (serial IS NOT NULL OR identities IS NOT NULL)) LIMIT 1) q
WHERE coalesce(p.blind, p.product <> q.product AND q.serial IS NOT NULL AND p.id / 1000000000 <> q.id / 1000000000
    AND coalesce(p.unit, p.id) <> coalesce(q.unit, q.id) AND coalesce(p.barcode = q.barcode, true));

-- It is open while one of its doubles is in no resolution.
CREATE OR REPLACE VIEW conflicts AS
WITH pass AS NOT MATERIALIZED (SELECT * FROM attempt WHERE result = 'pass' AND command IN ('line', 'flash')),
party AS (
    SELECT kind, value, id, bool_or(is_double) AS is_double FROM (
        SELECT 'label', * FROM (SELECT barcode FROM pass GROUP BY 1 HAVING count(*) > 1) twice, label_passes(barcode)
        UNION ALL SELECT 'serial', serial::text, id, is_double
            FROM (SELECT serial FROM pass WHERE serial IS NOT NULL GROUP BY 1 HAVING count(*) > 1 AND bool_or(command = 'line')) twice,
                serial_passes(serial, NULL, NULL)
        UNION ALL SELECT 'serial', text, id, is_double
            FROM (SELECT field, text FROM stamp WHERE field IS NOT NULL GROUP BY 1, 2 HAVING count(*) > 1) twice,
                serial_passes(NULL, field, text)
        UNION ALL SELECT 'overwritten', value, party.* FROM overwrites, LATERAL (VALUES (finished, false), (id, true)) party
        UNION ALL SELECT 'set-aside', id::text, id, true FROM aside
    ) found (kind, value, id, is_double) GROUP BY 1, 2, 3),
judged AS (SELECT *, bool_or(is_double AND NOT is_resolved(kind, value, id)) OVER (PARTITION BY kind, value) AS is_open FROM party)
SELECT kind, value, array_agg(id ORDER BY plant_ms, id) AS records,
    array_agg(DISTINCT coalesce(station, (SELECT station FROM aside WHERE aside.id = judged.id))) AS stations
FROM judged LEFT JOIN LATERAL (SELECT plant_ms, station FROM attempt WHERE attempt.id = judged.id OFFSET 0) a ON true
WHERE is_open GROUP BY kind, value;

-- Whoever could read version 1, or work as a station, still can.
REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA edidforge FROM PUBLIC;
-- The views use these, which only read, and with the caller's own rights.
GRANT EXECUTE ON FUNCTION passes_of, label_passes, serial_passes, is_resolved TO PUBLIC;
DO $$
DECLARE
    right_to record;
BEGIN
    FOR right_to IN SELECT what, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS whom FROM (
        SELECT 'SELECT ON ALL TABLES' AS what, grantee FROM pg_class, aclexplode(relacl)
            WHERE oid = 'attempt'::regclass AND privilege_type = 'SELECT'
        UNION SELECT 'EXECUTE ON ALL FUNCTIONS', grantee FROM pg_proc, aclexplode(proacl)
            WHERE oid = 'store(text)'::regprocedure) held
    LOOP
        EXECUTE format('GRANT %s IN SCHEMA edidforge TO %s', right_to.what, right_to.whom);
    END LOOP;
END $$;
DROP FUNCTION enrol(text), hear(bigint, text), store(text), take_claim(bigint, text, text[], boolean),
    drop_claims(bigint, text[]), take_lease(bigint, bigint, bigint, bigint, bigint), shorten_lease(bigint, bigint, bigint);

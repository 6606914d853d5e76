-- Version 1 of the plant's schema. A later version adds a migration; this file never changes.
-- Stations only read the tables. They write through the functions, none of which removes a record
-- or changes a verdict.
CREATE SCHEMA edidforge;
SET LOCAL search_path = edidforge, pg_temp;

CREATE TABLE plant (id text NOT NULL, version bigint NOT NULL);
INSERT INTO plant VALUES (gen_random_uuid(), 0);

-- One for each state folder. Its record N is the plant's record number * 1000000000 + N.
CREATE TABLE ledger (
    number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    key    text NOT NULL UNIQUE
);
CREATE TABLE station (
    name   text NOT NULL,
    ledger bigint NOT NULL,
    heard  timestamptz NOT NULL,
    PRIMARY KEY (ledger, name)
);
-- One with no ledger covers numbers that were used without a lease.
CREATE TABLE lease (
    id     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    ledger bigint,
    first  bigint NOT NULL,
    last   bigint NOT NULL,
    EXCLUDE USING gist (int8range(first, last + 1) WITH &&)
);
-- A label, or a serial that one gives, from before a unit's first write until its record is here.
CREATE TABLE claim (
    key     text NOT NULL,
    token   text NOT NULL,
    ledger  bigint NOT NULL,
    since   timestamptz NOT NULL DEFAULT now(),
    backend integer NOT NULL DEFAULT pg_backend_pid(),
    PRIMARY KEY (key, token)
);
CREATE TABLE attempt (
    id bigint PRIMARY KEY, time_ms bigint NOT NULL, command text NOT NULL, station text NOT NULL,
    operator text NOT NULL, slot bigint, bus text NOT NULL, address bigint NOT NULL, barcode text,
    serial bigint, counted boolean NOT NULL, rework boolean NOT NULL, panel text, variant text,
    backup text, work_order text, unit bigint, tally bigint NOT NULL, product bigint, stamps text,
    result text NOT NULL, cause text, detail text, chip text, duration_ms bigint,
    partial boolean NOT NULL, crc32 text, image bytea, before bytea, after bytea
);
CREATE TABLE stamp (text text NOT NULL, attempt bigint NOT NULL, PRIMARY KEY (text, attempt));
CREATE INDEX ON attempt (time_ms, id);
CREATE INDEX ON attempt (serial) WHERE serial IS NOT NULL;
CREATE INDEX ON attempt (barcode) WHERE barcode IS NOT NULL;
CREATE INDEX ON attempt (unit) WHERE unit IS NOT NULL;
CREATE INDEX ON attempt (id) WHERE result = 'interrupted';
CREATE INDEX ON attempt (time_ms) WHERE coalesce(chip, 'unknown') IN ('unknown', 'incomplete');
CREATE INDEX ON attempt (md5(substr(image, 1, 128)), time_ms)
    WHERE result = 'pass' AND command IN ('line', 'flash');

CREATE FUNCTION enrol(own_key text) RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    INSERT INTO ledger (key) SELECT own_key WHERE NOT EXISTS (SELECT FROM ledger WHERE key = own_key)
        ON CONFLICT DO NOTHING;
    SELECT number FROM ledger WHERE key = own_key;
$$;

CREATE FUNCTION hear(own bigint, station_name text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    INSERT INTO station VALUES (station_name, own, now()) ON CONFLICT (ledger, name) DO UPDATE SET heard = now();
$$;

-- Takes a JSON array of rows, of which any may be here already. Returns how many were news, or -1
-- if one has the number of another attempt, as when a ledger has been copied.
CREATE FUNCTION store(batch text) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    given attempt[] := ARRAY(SELECT r FROM json_populate_recordset(NULL::attempt, batch::json) r);
    news bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(1, (given[1].id / 1000000000)::integer);
    IF EXISTS (SELECT FROM unnest(given) g
        WHERE (SELECT (a.time_ms, a.station, a.bus) <> (g.time_ms, g.station, g.bus) FROM attempt a WHERE a.id = g.id)) THEN
        RETURN -1;
    END IF;
    INSERT INTO attempt AS a SELECT * FROM unnest(given) ON CONFLICT (id) DO UPDATE
        SET (result, cause, detail, chip, duration_ms, partial, before, after, backup) =
            (excluded.result, excluded.cause, excluded.detail, excluded.chip, excluded.duration_ms,
             excluded.partial, excluded.before, excluded.after, excluded.backup)
        WHERE a.result = 'interrupted' AND excluded.result <> 'interrupted';
    GET DIAGNOSTICS news = ROW_COUNT;
    INSERT INTO stamp SELECT s.value, g.id FROM unnest(given) g, json_each_text(g.stamps::json) s
        ON CONFLICT DO NOTHING;
    INSERT INTO station SELECT DISTINCT g.station, g.id / 1000000000, now() FROM unnest(given) g
        ON CONFLICT (ledger, name) DO UPDATE SET heard = now();
    RETURN news;
END $$;

-- Claims all of `keys`, unless another ledger has one. With `overrule`, a claim does not count
-- whose station has gone or has had two minutes. With no token, it only looks.
CREATE FUNCTION take_claim(own bigint, own_token text, keys text[], overrule boolean) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(2, hash) FROM (SELECT hashtext(k) AS hash FROM unnest(keys) k ORDER BY 1) sorted;
    IF EXISTS (SELECT FROM claim WHERE key = ANY (keys) AND ledger <> own AND (NOT overrule
        OR since > now() - interval '2 minutes' AND backend IN (SELECT pid FROM pg_stat_activity))) THEN
        RETURN false;
    END IF;
    DELETE FROM claim WHERE key = ANY (keys) AND ledger <> own AND own_token IS NOT NULL;
    INSERT INTO claim (key, token, ledger) SELECT k, own_token, own FROM unnest(keys) k
        WHERE own_token IS NOT NULL ON CONFLICT DO NOTHING;
    RETURN true;
END $$;

CREATE FUNCTION drop_claims(own bigint, tokens text[]) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    DELETE FROM claim WHERE ledger = own AND token = ANY (tokens);
$$;

-- Leases the lowest free numbers in a range, unless the ledger has a lease past `newest` whose
-- reply was lost. Returns false if none is free.
CREATE FUNCTION take_lease(own bigint, low bigint, high bigint, size bigint, newest bigint) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    block int8range;
    used int8multirange;
BEGIN
    PERFORM pg_advisory_xact_lock(3, 0);
    IF EXISTS (SELECT FROM lease WHERE ledger = own AND id > newest) THEN
        RETURN true;
    END IF;
    LOOP
        SELECT int8range(lower(free), least(upper(free), lower(free) + size)) INTO block
            FROM unnest(int8multirange(int8range(low, high + 1))
                - (SELECT coalesce(range_agg(int8range(first, last + 1)), '{}') FROM lease)) free
            ORDER BY free LIMIT 1;
        IF block IS NULL THEN
            RETURN false;
        END IF;
        SELECT coalesce(range_agg(int8range(serial, serial + 1)), '{}') INTO used FROM attempt
            WHERE serial >= lower(block) AND serial < upper(block);
        INSERT INTO lease (first, last) SELECT lower(r), upper(r) - 1 FROM unnest(used) r;
        INSERT INTO lease (ledger, first, last)
            SELECT own, lower(r), upper(r) - 1 FROM unnest(int8multirange(block) - used) r;
        IF FOUND THEN
            RETURN true;
        END IF;
    END LOOP;
END $$;

CREATE FUNCTION shorten_lease(own bigint, lease_id bigint, new_last bigint) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path FROM CURRENT AS $$
    UPDATE lease SET last = new_last WHERE id = lease_id AND ledger = own AND new_last < last;
$$;
REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA edidforge FROM PUBLIC;

CREATE VIEW records AS SELECT id, to_timestamp(time_ms / 1000.0) AS time, time_ms, result, serial, barcode,
    station, operator, command, slot, bus, bus LIKE 'sim:%' AS simulated, panel, variant, crc32, rework,
    cause, detail, chip, duration_ms, work_order, CASE WHEN tally < 2 THEN coalesce(unit, id) END AS unit,
    stamps::jsonb AS stamps
FROM attempt;

CREATE VIEW units AS SELECT DISTINCT ON (coalesce(unit, id)) coalesce(unit, id) AS unit,
    to_timestamp(time_ms / 1000.0) AS time, station, slot, operator, work_order, barcode,
    result = 'pass' AS first_pass, bool_or(result = 'pass') OVER (PARTITION BY coalesce(unit, id)) AS good
FROM attempt WHERE tally = 0 AND result IN ('pass', 'fail') ORDER BY coalesce(unit, id), time_ms, id;

CREATE VIEW stations AS SELECT name AS station, max(heard) AS last_heard FROM station GROUP BY name;

-- Passes that could not know of each other. A finished unit that is only looked at again is none.
CREATE VIEW conflicts AS
WITH pass AS NOT MATERIALIZED (SELECT *, coalesce(unit, id) AS own FROM attempt WHERE result = 'pass' AND command = 'line')
SELECT 'label' AS kind, barcode AS value, array_agg(id ORDER BY time_ms) AS records, array_agg(DISTINCT station) AS stations
FROM pass WHERE barcode IN (SELECT barcode FROM pass GROUP BY 1 HAVING min(own) <> max(own)) GROUP BY barcode
HAVING count(DISTINCT crc32) > 1 OR count(DISTINCT own) FILTER (WHERE substr(before, 1, length(image)) <> image) > 1
    OR bool_and(serial IS NULL AND stamps IS NULL)
UNION ALL
SELECT 'serial', serial::text, array_agg(id ORDER BY time_ms), array_agg(DISTINCT station)
FROM pass WHERE serial IN (SELECT serial FROM pass GROUP BY 1 HAVING min(own) <> max(own)) GROUP BY serial
HAVING count(DISTINCT barcode) > 1 OR count(DISTINCT own) FILTER (WHERE substr(before, 1, length(image)) <> image) > 1;

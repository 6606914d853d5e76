"""A plant and its ledgers from an earlier release upgrade whole. tests/fixtures/README.md says what the sample holds."""
import json
import shutil
from pathlib import Path
from typing import Any

from bench import Bench, answer, comparable, edidforge, wait_until
from common import PROJECT, Unit
from floor import AUDIT, CONTINUE, TEXT_JOB, Floor, scenario, stop
from mes import Mes

SAMPLE = PROJECT / "tests/fixtures/plant1"
LEASE = "lease = 10"
OWN_VIEW = """
CREATE VIEW public.report AS SELECT r.id, r.serial, u.good, s.last_heard, c.kind
FROM edidforge.records r JOIN edidforge.units u USING (unit) JOIN edidforge.stations s ON s.station = r.station
    LEFT JOIN edidforge.conflicts c ON r.id = ANY (c.records)
"""


def upgrade(floor: Floor) -> None:
    assert answer(floor.as_owner("init", "--json"))["changed"], "there was nothing to upgrade"


def load(floor: Floor) -> None:
    """The station's role has only the rights that the sample gives it."""
    floor.server.restore((SAMPLE / "plant.sql").read_text())


def with_ledger(bench: Bench, sample: Path = SAMPLE) -> Bench:
    bench.state.mkdir()
    shutil.copy(sample / f"{bench.folder.name}.sqlite", bench.state / "ledger.sqlite")
    return bench


def station(floor: Floor, name: str, **job: Any) -> Bench:
    return with_ledger(floor.bench(name, **{"plant": LEASE, "last": 100, **job}))


def released_part(row: Unit, released: Unit) -> Unit:
    """Columns may be added at the end."""
    assert list(row)[: len(released)] == list(released)
    return {column: row[column] for column in released}


@scenario
def records_and_views_survive(floor: Floor) -> None:
    server = floor.server
    load(floor)
    server.sql(OWN_VIEW, "plant_owner")
    report = server.sql("SELECT * FROM report ORDER BY id", "plant_owner")
    refused = edidforge("plant", "status", server.url)
    assert refused.returncode == 4 and "plant init" in refused.stderr, refused
    upgrade(floor)
    assert not answer(floor.as_owner("init", "--json"))["changed"]
    assert report and server.sql("SELECT * FROM report ORDER BY id", "plant_owner") == report
    for view, released in json.loads((SAMPLE / "views.json").read_text()).items():
        rows = json.loads(server.sql(f"SET timezone = 'UTC'; SELECT json_agg(v) FROM edidforge.{view} v"))
        assert sorted(json.dumps(released_part(row, released[0])) for row in rows) == sorted(map(json.dumps, released)), (view, rows)
    released = [json.loads(line) for line in (SAMPLE / "plant.jsonl").read_text().splitlines()]
    for record, was in zip(floor.records(), released, strict=True):
        assert {field: record[field] for field in was} == was | {"backup": was["backup"] and f"ledger:{was['id']}"}, (record, was)
    assert floor.conflicts() == [("label", "twice", ["a", "b"])]


@scenario
def stations_go_on_where_they_were(floor: Floor) -> None:
    load(floor)
    upgrade(floor)
    a, b, text = station(floor, "a"), station(floor, "b"), station(floor, "text", **TEXT_JOB)
    audit, newcomer = station(floor, "audit", top=AUDIT), floor.bench("newcomer", plant=LEASE, last=100).start()
    assert newcomer.make("begun")["cause"] == "label-used"
    assert [bench.sync()["sent"] for bench in (a, b, text, audit)] == [0, 2, 0, 0]
    assert [a.start().passes("A2")["serial"], b.start().passes("B2")["serial"]] == [6, 14]
    assert newcomer.passes("begun")["serial"] == 31
    assert newcomer.make("unsent 1")["cause"] == "label-used"
    assert text.start().make("AB12 y")["cause"] == "serial-taken"
    other_text = floor.bench("other-text", **TEXT_JOB).start()
    assert other_text.make("AB13 y")["cause"] == "serial-taken"
    audit.start().passes("A1", bytes.fromhex(a.records()[0]["after"]).ljust(256, b"\xff"))
    benches = a, b, text, audit, newcomer, other_text
    stop(*benches)
    floor.assert_has_all_of(*benches)
    assert floor.conflicts() == [("label", "twice", ["a", "b"])]


@scenario
def a_lease_goes_on_before_the_upgraded_station_has_reached_the_server(floor: Floor) -> None:
    load(floor)
    upgrade(floor)
    b = with_ledger(floor.wired("b", plant=f"{CONTINUE}\n{LEASE}", last=100))
    b.wire.cut()
    assert b.start().passes("offline")["serial"] == 14
    b.wire.mend()
    floor.await_pass("offline")
    wait_until(lambda: floor.records("--barcode", "unsent 2"), "the old records arrive")
    assert b.passes("online")["serial"] == 15


@scenario
def old_records_are_not_sent_to_the_after_hook(floor: Floor) -> None:
    load(floor)
    upgrade(floor)
    mes = Mes(floor.folder / "mes")
    for name in "ab":
        bench = station(floor, name, tables=f"[hooks]\n{mes.hook}").start()
        bench.passes(f"new on {name}")
        bench.finish()
        new = [record for record in bench.records() if record["barcode"] == f"new on {name}"]
        assert comparable(mes.records_from(name)) == comparable(new)


@scenario
def a_text_serial_that_was_flashed_before_the_upgrade_is_known(floor: Floor) -> None:
    load(floor)
    floor.server.sql("UPDATE edidforge.attempt SET command = 'flash', barcode = NULL, stamps = NULL WHERE barcode = 'AB12 x'; "
                     "DELETE FROM edidforge.stamp WHERE text = 'AB12'", "plant_owner")
    upgrade(floor)
    assert floor.bench("new", **TEXT_JOB).start().make("AB12 y")["cause"] == "serial-taken"


@scenario
def a_plant_of_schema_2_and_its_ledgers_of_version_3_open_whole(floor: Floor) -> None:
    sample = SAMPLE.with_name("plant2")
    floor.server.restore((sample / "plant.sql").read_text())
    answer(floor.as_owner("init", "--json"))
    released = [json.loads(line) for line in (sample / "plant.jsonl").read_text().splitlines()]
    assert [released_part(record, released[0]) for record in floor.records()] == released
    assert floor.conflicts() == [("label", "twice", ["a", "b"])]
    benches = [with_ledger(floor.bench(name), sample) for name in ("a", "b", "text", "audit")]
    assert [bench.sync()["sent"] for bench in benches] == [0, 2, 0, 0]
    floor.assert_has_all_of(*benches)

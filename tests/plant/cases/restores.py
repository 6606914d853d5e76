"""A server that has lost its latest work heals as its stations come back."""
import shutil

from bench import PANEL, PATIENCE, wait_until
from floor import CONTINUE, Floor, WiredBench, scenario, stop

LEASE = "lease = 10"


def worked(floor: Floor, name: str, *labels: str) -> WiredBench:
    """A station that has passed `labels`, and is not running."""
    bench = floor.wired(name, plant=f"{CONTINUE}\n{LEASE}").start()
    for label in labels:
        bench.passes(label)
    bench.stop()
    return bench


@scenario
def a_station_enrolled_since_the_backup_heals_by_sync(floor: Floor) -> None:
    old = worked(floor, "old", "o1")
    backup = floor.server.dump()
    worked(floor, "old", "o2")
    first, second = worked(floor, "first", "f1"), worked(floor, "second", "s1", "s2")
    floor.server.restore(backup)
    assert [bench.sync()["sent"] for bench in (second, first, old)] == [2, 1, 1]
    for bench in (old, first, second):
        bench.start().passes(f"{bench.folder.name} afterwards")
        bench.stop()
    floor.assert_has_all_of(old, first, second)
    assert len({record["serial"] for record in floor.records()}) == 8 and floor.conflicts() == []


@scenario
def a_station_whose_number_was_taken_gets_another(floor: Floor) -> None:
    backup = floor.server.dump()
    lost = worked(floor, "lost", "L1", "L2")
    floor.server.restore(backup)
    newcomer = worked(floor, "newcomer", "N1")
    assert lost.sync()["sent"] == 2
    floor.assert_has_all_of(lost, newcomer)
    assert floor.conflicts() == [("serial", "1", ["lost", "newcomer"])]
    serials = [bench.start().passes(f"{bench.folder.name} afterwards")["serial"] for bench in (lost, newcomer)]
    assert len({1, 2, *serials}) == 4, serials
    stop(lost, newcomer)
    floor.assert_has_all_of(lost, newcomer)


@scenario
def running_stations_heal_by_themselves(floor: Floor) -> None:
    old = floor.wired("old", plant=LEASE).start()
    backup = floor.server.dump()
    benches = [old, *(floor.wired(name, plant=LEASE).start() for name in ("first", "second"))]
    for bench in benches:
        bench.passes(f"{bench.folder.name} before")
        bench.wire.cut()
    floor.server.restore(backup)
    for bench in reversed(benches):
        bench.wire.mend()
        label = f"{bench.folder.name} before"
        wait_until(lambda bench=bench, label=label: floor.records("--barcode", label) or not bench.is_running(), f"{label} is sent again")
        assert bench.is_running(), bench.said()
    for bench in benches:
        bench.passes(f"{bench.folder.name} afterwards")
    stop(*benches)
    floor.assert_has_all_of(*benches)
    assert floor.conflicts() == []


@scenario
def a_serial_issued_again_after_a_failover_is_listed(floor: Floor) -> None:
    server, standby = floor.server, floor.server.folder / "standby"
    a, b = floor.bench("a", plant=LEASE), floor.bench("b", plant=LEASE)
    a.flash(PANEL)
    a.sync()
    # A standby that lags is the primary's files as they were at some moment.
    server.crash()
    server.own("cp", "-a", server.data, standby)
    server.start()
    late = worked(floor, "late", "L1")
    server.crash()
    shutil.rmtree(server.data)
    standby.rename(server.data)
    server.start()
    assert b.start().passes("B1")["serial"] == 1
    b.stop()
    for bench in (late, a):
        bench.sync()
    floor.assert_has_all_of(a, b, late)
    assert floor.conflicts() == [("serial", "1", ["b", "late"])]


@scenario
def a_lease_that_the_server_forgot_is_not_used_beside_its_new_holder(floor: Floor) -> None:
    a, b = floor.bench("a", plant=LEASE), floor.bench("b", plant=LEASE)
    for bench in (a, b):
        bench.flash(PANEL)
        bench.sync()
    backup = floor.server.dump()
    assert a.start().passes("A1")["serial"] == 1
    a.stop()
    floor.server.restore(backup)
    b.start()
    a.sync()
    a.start()
    serials = [bench.passes(f"{bench.folder.name} {turn}")["serial"] for turn in range(3) for bench in (b, a)]
    assert len({1, *serials}) == 7, serials


@scenario
def status_answers_before_the_restored_tables_are_analysed(floor: Floor) -> None:
    server, a, b = floor.server, worked(floor, "a"), worked(floor, "b")
    for bench in (a, b):
        bench.wire.cut()
        bench.start().passes("twice")
        bench.stop_and_sync()
    server.sql("ALTER TABLE edidforge.attempt SET (autovacuum_enabled = false)", "plant_owner")
    server.fill(1, 5000)
    # A replug of each of a hundred units.
    server.sql("""INSERT INTO edidforge.attempt SELECT copy.* FROM edidforge.attempt a, jsonb_populate_record(a, jsonb_build_object(
        'id', id + 5000, 'unit', id, 'tally', 1, 'before', image, 'plant_ms', plant_ms + 1)) copy
        WHERE a.serial > 2004900""", "plant_owner")
    server.restore(server.dump())
    assert floor.conflicts() == [("label", "twice", ["a", "b"])]
    assert server.sql(f"SET statement_timeout = '{PATIENCE}s'; SELECT value FROM edidforge.conflicts") == "twice"

"""Nothing waits for ever on a connection that has gone silent, or on a lock."""
import itertools
import subprocess
from functools import partial

from bench import PANEL, edidforge, wait_until
from floor import CONTINUE, Floor, WiredBench, scenario, together


def await_checks(floor: Floor, bench: WiredBench) -> None:
    """Waits until `bench` refuses a label that has just passed elsewhere, and its records arrive."""
    other, turns = floor.bench("other").start(), itertools.count()

    def is_checked() -> bool:
        label = f"{bench.folder.name} {next(turns)}"
        other.passes(label)
        return bench.make(label)["cause"] == "label-used"

    wait_until(is_checked, f"{bench.folder.name} is checked again", 0.5)
    wait_until(lambda: floor.records("--station", bench.folder.name, "--result", "fail"), "its records arrive")
    other.stop()


def freeze_one(floor: Floor, index: int) -> None:
    a = floor.wired("a", plant=CONTINUE).start()
    a.passes("first")
    a.wire.connections()[index].is_frozen = True
    await_checks(floor, a)


@scenario
def a_station_that_continues_replaces_its_oldest_connection(floor: Floor) -> None:
    freeze_one(floor, 0)


@scenario
def a_station_that_continues_replaces_its_newest_connection(floor: Floor) -> None:
    freeze_one(floor, -1)


@scenario
def a_station_that_stops_replaces_all_its_connections(floor: Floor) -> None:
    a = floor.wired("a").start()
    a.passes("first")
    for connection in a.wire.connections():
        connection.is_frozen = True
    a.passes("second")
    floor.await_pass("second")


@scenario
def a_command_gives_up_on_a_connection_that_freezes(floor: Floor) -> None:
    a = floor.wired("a")
    a.flash(PANEL)
    a.wire.stall_records()
    assert a.try_sync().returncode == 4
    a.wire.mend()
    a.sync()
    floor.assert_has_all_of(a)


@scenario
def no_command_hangs_on_a_lock(floor: Floor) -> None:
    server, a = floor.server, floor.bench("a")
    a.start().passes("L1")
    a.stop()
    a.flash(PANEL)
    tables = server.sql("SELECT string_agg('edidforge.' || tablename, ', ') FROM pg_tables WHERE schemaname = 'edidforge'")
    with subprocess.Popen(server.psql("plant_owner"), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        print(f"BEGIN; LOCK {tables}; SELECT 'locked';", file=holder.stdin, flush=True)
        assert holder.stdout.readline() == "locked\n"
        outcomes = together(
            a.try_sync,
            partial(edidforge, "plant", "status", server.url),
            partial(edidforge, "log", "--plant", server.url),
            partial(floor.as_owner, "init"),
            partial(floor.as_owner, "retire", "a"),
            partial(floor.as_owner, "resolve", "L1", "--note", "none"),
        )
    assert [done.returncode for done in outcomes] == [4] * 6, outcomes
    assert a.sync()["sent"] == 1

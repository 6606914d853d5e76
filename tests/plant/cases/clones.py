"""A copy of a state folder never issues what the original does."""
import shutil
from functools import partial

from bench import PANEL, Bench, answer, wait_until
from floor import CONTINUE, NUMBERED_LABELS, Floor, scenario, stop, together

COPY = "is a copy"


def used_station(floor: Floor) -> Bench:
    """It has passed serial 1, has the rest up to 100 on lease, and is not running."""
    original = floor.bench("a", plant="lease = 100").start()
    assert original.passes("first")["serial"] == 1
    original.stop()
    return original


def assert_is_refused(copy: Bench) -> None:
    assert copy.end() == 4 and COPY in copy.said(), copy.said()


@scenario
def of_two_clones_started_together_one_goes_on(floor: Floor) -> None:
    original = used_station(floor)
    clones = [floor.clone(original, name) for name in "bc"]
    together(*(clone.start for clone in clones))
    for clone in clones:
        # Neither's record may be what tells the other.
        clone.wire.stall_records()
    units = together(*(partial(clone.offer, f"on {clone.folder.name}") for clone in clones))
    passed = [unit["serial"] for unit in units if unit and unit["result"] == "pass"]
    assert len(passed) == len(set(passed)), f"both passed serial {passed[0]}"
    for clone in clones:
        clone.wire.mend()
    wait_until(lambda: not all(clone.is_running() for clone in clones), "one of them halts")
    loser, winner = sorted(clones, key=Bench.is_running)
    assert_is_refused(loser)
    assert winner.passes("later")["serial"] not in passed


@scenario
def a_copy_of_a_running_station_is_refused(floor: Floor) -> None:
    original = used_station(floor)
    copy = floor.clone(original, "b")
    original.start()
    assert_is_refused(copy.start())
    assert original.passes("second")["serial"] == 2


@scenario
def an_idle_copy_gives_way_to_the_original(floor: Floor) -> None:
    original = used_station(floor)
    copy = floor.clone(original, "b").start()
    assert "is ready" in copy.greeting
    assert original.start().passes("second")["serial"] == 2
    assert_is_refused(copy)


@scenario
def a_copy_has_no_lease_to_use_offline(floor: Floor) -> None:
    copy = floor.clone(used_station(floor), "b", plant=CONTINUE)
    copy.wire.cut()
    copy.start()
    copy.present("counted")
    wait_until(lambda: "STOP" in copy.said() or copy.has_answered(), "the copy stops or answers")
    copy.stop()
    assert [record["serial"] for record in copy.records() if record["serial"]] == [1]


@scenario
def a_moved_folder_takes_a_lease_of_its_own(floor: Floor) -> None:
    original = used_station(floor)
    moved = floor.clone(original, "b")
    shutil.rmtree(original.state)
    assert moved.start().passes("second")["serial"] > 100
    moved.stop()
    floor.assert_has_all_of(moved)


@scenario
def processes_on_one_state_folder_are_no_clones(floor: Floor) -> None:
    a, b = used_station(floor), floor.bench("b")
    b.state.symlink_to(a.state)
    together(a.start, b.start)
    serials = []
    for turn in range(3):
        serials += [unit["serial"] for unit in together(partial(a.passes, f"a{turn}"), partial(b.passes, f"b{turn}"))]
        a.sync()
    assert len(set(serials)) == 6 and max(serials) <= 100, serials
    stop(a, b)
    floor.assert_has_all_of(a)


@scenario
def a_diverged_ledger_is_refused_until_it_is_split(floor: Floor) -> None:
    original = used_station(floor)
    copy = floor.clone(original, "b", plant=CONTINUE, tables=NUMBERED_LABELS, last=None)
    copy.wire.cut()
    copy.start().passes("N5000 only on the copy")
    copy.stop()
    copy.wire.mend()
    original.start().passes("only on the original")
    original.stop()
    assert_is_refused(copy.start())
    refused = copy.try_sync()
    assert refused.returncode == 4 and COPY in refused.stderr, refused
    floor.assert_has_all_of(original)
    assert [copy.sync("--split")["sent"], copy.sync()["sent"]] == [1, 0]
    copy = floor.bench("b")
    together(original.start, copy.start)
    assert copy.passes("copy")["serial"] > 100 >= original.passes("original")["serial"]
    stop(original, copy)
    floor.assert_has_all_of(original, copy)
    assert floor.conflicts() == []


@scenario
def a_ledger_put_back_from_a_backup_is_refused_until_it_is_split(floor: Floor) -> None:
    a = used_station(floor)
    saved = {file: file.read_bytes() for file in a.state.glob("ledger.sqlite*")}
    assert a.start().passes("forgotten")["serial"] == 2
    a.stop()
    for file in a.state.glob("ledger.sqlite-*"):
        file.unlink()
    for file, contents in saved.items():
        file.write_bytes(contents)
    assert_is_refused(a.start())
    assert a.sync("--split")["sent"] == 0
    assert a.start().passes("third")["serial"] > 2
    a.stop()
    assert [record["barcode"] for record in floor.records("--result", "pass")] == ["first", "forgotten", "third"]


@scenario
def a_dry_run_changes_nothing_on_the_server(floor: Floor) -> None:
    used = used_station(floor)
    used.flash(PANEL)
    before = floor.server.dump("--data-only")
    for bench in (floor.bench("new"), floor.clone(used, "copy"), used):
        assert answer(bench.command("line", "job.toml", "--dry-run", "--json"))["ok"]
        assert floor.server.dump("--data-only") == before, f"the dry run of {bench.folder.name} changed the plant"

"""Moved, split and orphaned state folders, and plants that are lost or large."""
import shutil

from bench import PANEL, Bench, wait_until
from floor import CONTINUE, Floor, scenario


def move(bench: Bench) -> None:
    """To another disk and back, so that it is another file."""
    shutil.copytree(bench.state, bench.folder / "moved")
    shutil.rmtree(bench.state)
    (bench.folder / "moved").rename(bench.state)


@scenario
def a_split_ledger_sends_what_it_inherited_to_a_restored_server(floor: Floor) -> None:
    a = floor.bench("a").start()
    a.passes("L1")
    a.stop()
    backup = floor.server.dump()
    a.start().passes("L2")
    a.stop()
    move(a)
    assert a.sync("--split")["split"]
    a.start().passes("L3")
    a.stop()
    floor.server.restore(backup)
    assert a.sync()["sent"] == 2
    floor.assert_has_all_of(a)


@scenario
def what_was_unsent_when_a_folder_was_copied_arrives_once(floor: Floor) -> None:
    a = floor.wired("a", plant=CONTINUE).start()
    a.go_offline()
    a.passes("L1")
    a.stop()
    copy = floor.clone(a, "copy")
    assert copy.sync("--split")["sent"] == 1
    a.wire.mend()
    assert a.sync()["sent"] == 0
    assert len(floor.records()) == 1 and floor.conflicts() == []


@scenario
def a_split_ledger_sends_a_verdict_that_only_it_has(floor: Floor) -> None:
    a = floor.wired("a", plant=CONTINUE).start()
    a.begin_write("L1")
    wait_until(lambda: floor.server.sql("SELECT count(*) FROM edidforge.attempt") == "1", "the record has arrived")
    a.wire.cut()
    assert a.verdict()["result"] == "pass"
    a.stop()
    move(a)
    a.wire.mend()
    a.sync("--split")
    floor.assert_has_all_of(a)
    assert floor.station("a")["claims"] == 0


@scenario
def a_moved_folder_lets_go_of_its_claims(floor: Floor) -> None:
    a = floor.bench("a", plant="lease = 20").start()
    a.begin_write("L1")
    a.kill()
    move(a)
    a.start().passes("L1")
    a.stop()
    assert [floor.station("a")[figure] for figure in ("claims", "serials_held")] == [0, 19]


@scenario
def a_station_waits_out_a_restore_that_drops_the_schema(floor: Floor) -> None:
    a = floor.bench("a").start()
    backup = floor.server.dump()
    a.passes("L1")
    floor.server.sql("ALTER SCHEMA edidforge RENAME TO gone", "plant_owner")
    a.await_notice("STOP")
    floor.server.restore(backup)
    a.await_notice("is back")
    a.passes("L2")
    assert a.stop() == 0
    floor.assert_has_all_of(a)


@scenario
def ledgers_fill_the_replacement_of_a_plant_that_is_lost(floor: Floor) -> None:
    a = floor.bench("a").start()
    first = a.passes("L1")
    a.stop()
    floor.server.reset()
    refused = a.try_sync()
    assert refused.returncode == 4 and "--rejoin" in refused.stderr + refused.stdout
    assert a.sync("--rejoin")["sent"] == 1
    b = floor.bench("b").start()
    assert b.make("L1")["cause"] == "label-used" and b.passes("L2")["serial"] != first["serial"]


@scenario
def a_flash_on_a_station_does_not_rename_it(floor: Floor) -> None:
    a = floor.bench("a", plant="lease = 20")
    a.start().stop()
    a.flash(PANEL)
    a.sync()
    host = a.records()[0]["station"]
    assert floor.as_owner("retire", host).returncode == 3
    assert [floor.station(name)["serials_held"] for name in ("a", host)] == [20, 0]


@scenario
def retiring_spares_the_replacement_of_the_same_name(floor: Floor) -> None:
    a = floor.bench("a", plant="lease = 20")
    a.start().stop()
    shutil.rmtree(a.state)
    a.start().passes("L1")
    a.stop()
    assert floor.as_owner("retire", "a").returncode == 0
    assert [floor.station("a")[figure] for figure in ("serials_held", "retired")] == [19, False]


@scenario
def a_lease_is_found_past_many_used_numbers_and_a_flash_among_many_alike(floor: Floor) -> None:
    a = floor.bench("a", plant="lease = 2", last=None).start()
    a.passes("L1")
    a.stop()
    floor.server.sql("""INSERT INTO edidforge.attempt (id, time_ms, plant_ms, command, station, operator, bus, address, counted,
        rework, tally, result, partial, image, serial) SELECT 9000000000 + n, n, n, 'line', 'old', '', '', 80, false, false, 0, 'pass',
        false, image, n FROM generate_series(1, 30000) n, edidforge.attempt""", "postgres")
    a.flash(PANEL, "--set", "product.week=9", chip=a.slot.read_bytes())
    assert a.sync()["sent"] == 1
    assert floor.bench("b", plant="lease = 2").start().passes("L2")["serial"] == 30001


@scenario
def a_label_with_the_sign_for_nul_passes_once(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b").start()
    for label in ("L\u2400x", "L\0x", "L\u241b\u2400x"):
        a.passes(label)
        assert b.make(label)["cause"] == "label-used"

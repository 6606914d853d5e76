"""A serial passes once, wherever it comes from."""
from functools import partial

from bench import PANEL, Bench
from floor import CONTINUE, NUMBERED_LABELS, ROOM_FOR_TEXT, TEXT_JOB, Floor, scenario, stop, together


def next_serials(bench: Bench, count: int = 3) -> list[int]:
    return [bench.passes(f"counted {number}")["serial"] for number in range(count)]


def older_panel(floor: Floor, serial: int) -> bytes:
    """A finished unit from a machine that the plant never hears of."""
    return floor.alone("elsewhere").flash(PANEL, "--set", f"product.serial={serial}")


@scenario
def the_counter_skips_a_labels_serial(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    assert b.passes("N2 x")["serial"] == 2
    assert next_serials(a) == [1, 3, 4]
    stop(a, b)
    assert floor.conflicts() == []


@scenario
def the_counter_skips_a_bench_flash(floor: Floor) -> None:
    a, desk = floor.bench("a").start(), floor.bench("desk")
    desk.flash(PANEL, "--set", "product.serial=1")
    desk.sync()
    assert next_serials(a) == [2, 3, 4]


@scenario
def the_counter_skips_an_older_panel(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b").start()
    assert b.passes("older", older_panel(floor, 2))["serial"] == 2
    assert next_serials(a) == [1, 3, 4]


@scenario
def the_counter_skips_a_text_that_a_label_gave(floor: Floor) -> None:
    a = floor.bench("a", top=ROOM_FOR_TEXT, tables="[stamp]\n\"descriptor.1.serial\" = 'SN{serial:04}'").start()
    floor.bench("b", **TEXT_JOB).start().passes("SN0002 x")
    stamps = [a.passes(label)["stamps"]["descriptor.1.serial"] for label in "xyz"]
    assert stamps == ["SN0001", "SN0003", "SN0004"], stamps


@scenario
def the_counter_skips_a_serial_that_is_being_written(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    b.begin_write("N1 x")
    b.kill()
    assert next_serials(a) == [2, 3, 4]


@scenario
def a_label_cannot_take_a_counted_serial_whose_record_is_late(floor: Floor) -> None:
    a, b = floor.wired("a").start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    a.wire.stall_records()
    assert a.passes("counted")["serial"] == 1
    assert b.make("N1 x")["cause"] in ("serial-taken", "label-used")


@scenario
def twins_of_an_older_panel_do_not_both_pass(floor: Floor) -> None:
    a, b, panel = floor.wired("a").start(), floor.bench("b").start(), older_panel(floor, 500_000)
    a.wire.stall_records()
    a.passes("one", panel)
    assert b.make("two", panel)["cause"] in ("serial-taken", "label-used", "wrong-panel")


@scenario
def a_label_and_the_counter_race_for_a_serial(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    passed = [0]
    for turn in range(8):
        counted, labelled = together(partial(a.passes, f"counted {turn}"), partial(b.make, f"N{max(passed) + 1} x"))
        passed += [unit["serial"] for unit in (counted, labelled) if unit["result"] == "pass"]
    assert len(passed) == len(set(passed)), passed


@scenario
def sync_tells_a_station_what_to_skip_offline(floor: Floor) -> None:
    a = floor.wired("a", plant=CONTINUE).start()
    a.stop()
    b = floor.bench("b", tables=NUMBERED_LABELS).start()
    b.passes("N2 x")
    floor.await_pass("N2 x")
    a.sync()
    a.wire.cut()
    assert next_serials(a.start()) == [1, 3, 4]


@scenario
def a_running_station_learns_what_to_skip_offline(floor: Floor) -> None:
    a, b = floor.wired("a", plant=CONTINUE).start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    b.passes("N2 x")
    floor.await_pass("N2 x")
    floor.await_heard("a", 3)
    floor.await_heard("a", 1)
    a.go_offline()
    assert next_serials(a) == [1, 3, 4]

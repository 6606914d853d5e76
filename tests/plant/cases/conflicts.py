"""`plant status` lists every double that could not be prevented, and nothing else."""
from typing import Any

from bench import PANEL, PROTECTED, wait_until, wrong_clock
from floor import AUDIT, CONTINUE, NUMBERED_LABELS, OTHER_PANEL, ROOM_FOR_TEXT, TEXT_JOB, Floor, scenario, stop


@scenario
def a_label_that_failed_here_passed_there_and_passed_here_offline(floor: Floor) -> None:
    a, b = floor.wired("a", plant=CONTINUE).start(), floor.bench("b").start()
    assert a.make("L1", faults=PROTECTED)["result"] == "fail"
    a.stop_and_sync()
    passes = [b.passes("L1")]
    b.stop()
    a.wire.cut()
    passes.append(a.start().passes("L1"))
    a.stop_and_sync()
    assert passes[0]["serial"] != passes[1]["serial"]
    assert floor.conflicts() == [("label", "L1", ["a", "b"])]
    assert set(floor.status()["conflicts"][0]["records"]) >= {record["id"] for record in floor.records("--result", "pass")}


@scenario
def a_text_serial_under_two_labels(floor: Floor) -> None:
    a = floor.wired("a", plant=CONTINUE, **TEXT_JOB).start()
    b = floor.bench("b", **TEXT_JOB).start()
    a.go_offline()
    a.passes("AB12 x")
    b.passes("AB12 y")
    b.stop()
    a.stop_and_sync()
    assert floor.conflicts() == [("serial", "AB12", ["a", "b"])]


@scenario
def a_labels_serial_in_the_lease_of_an_offline_station(floor: Floor) -> None:
    a, b = floor.wired("a", plant=CONTINUE).start(), floor.bench("b", tables=NUMBERED_LABELS).start()
    a.go_offline()
    assert a.passes("counted")["serial"] == b.passes("N1 x")["serial"]
    b.stop()
    a.stop_and_sync()
    assert floor.conflicts() == [("serial", "1", ["a", "b"])]


def overwrite_offline(floor: Floor, panel: bytes) -> None:
    a = floor.wired("a", plant=CONTINUE, panel=OTHER_PANEL).start()
    a.go_offline()
    a.passes("offline", panel)
    a.stop_and_sync()


@scenario
def a_finished_product_that_was_overwritten_offline(floor: Floor) -> None:
    b = floor.bench("b").start()
    b.passes("victim")
    b.stop()
    overwrite_offline(floor, b.slot.read_bytes())
    assert floor.conflicts() == [("overwritten", "victim", ["a", "b"])]


@scenario
def an_overwritten_unit_with_no_label_goes_by_its_serial(floor: Floor) -> None:
    b = floor.bench("b", start="insert")
    b.insert()
    unit = b.start().verdict()
    b.stop()
    assert unit["result"] == "pass"
    overwrite_offline(floor, b.slot.read_bytes())
    assert floor.conflicts() == [("overwritten", str(unit["serial"]), ["a", "b"])]


@scenario
def a_bench_flash_and_a_line_pass_of_one_serial(floor: Floor) -> None:
    a, desk = floor.bench("a").start(), floor.bench("desk")
    serial = a.passes("L1")["serial"]
    a.stop()
    desk.flash(PANEL, "--set", f"product.serial={serial}")
    desk.sync()
    assert floor.conflicts() == [("serial", str(serial), sorted(["a", desk.records()[0]["station"]]))]


@scenario
def what_was_done_knowingly_is_no_conflict(floor: Floor) -> None:
    a, b, desk = floor.bench("a").start(), floor.bench("b").start(), floor.bench("desk")
    audit = floor.bench("audit", top=AUDIT).start()
    converter = floor.bench("converter", top='accept = ["any"]', panel=OTHER_PANEL).start()
    panels = {}
    for label in ("reworked", "replugged", "audited", "edited", "converted"):
        a.passes(label)
        panels[label] = a.slot.read_bytes()
    wait_until(lambda: floor.server.sql("SELECT count(*) FROM edidforge.claim") == "0", "the claims are let go")
    b.passes("REWORK\nreworked")
    for bench in (a, b):
        bench.passes("replugged", panels["replugged"])
    audit.passes("audited", panels["audited"])
    desk.flash("sim:loose", "--set", "product.week=7", chip=panels["edited"])
    desk.sync()
    converter.passes("REWORK\nconverted", panels["converted"])
    stop(a, b, audit, converter)
    floor.assert_has_all_of(a, b, desk, audit, converter)
    assert floor.conflicts() == []


def twice(floor: Floor, labels: tuple[str, str], **job: Any) -> list[bytes]:
    """Passes one label on a station that is online, and the other on one that is not. Gives their panels."""
    a, b = floor.bench("a", **job).start(), floor.wired("b", plant=CONTINUE, **job).start()
    b.go_offline()
    panels = [bench.passes(label) and bench.slot.read_bytes() for bench, label in zip((a, b), labels)]
    a.stop()
    b.stop_and_sync()
    return panels


@scenario
def neither_panel_of_a_doubled_label_goes_on_until_one_is_chosen(floor: Floor) -> None:
    kept, scrapped = twice(floor, ("L1", "L1"))
    audit, line = floor.bench("audit", top=AUDIT).start(), floor.bench("a").start()
    assert floor.as_owner("resolve", "L1", "--note", "second panel scrapped").returncode == 0
    assert [audit.make("L1", panel)["cause"] for panel in (kept, scrapped)] == ["conflict", "conflict"]
    assert line.make("L1", scrapped)["cause"] == "label-used"
    assert line.passes("REWORK\nL1", kept) and line.slot.read_bytes() == kept
    assert [audit.make("L1", panel)["cause"] for panel in (kept, scrapped)] == [None, "wrong-panel"]
    assert floor.conflicts() == []


@scenario
def the_audit_fails_a_serial_while_its_conflict_is_open(floor: Floor) -> None:
    labels = ("N77 a", "N77 b")
    panels = twice(floor, labels, tables=NUMBERED_LABELS)
    audit = floor.bench("audit", top=AUDIT, tables=NUMBERED_LABELS).start()
    assert [audit.make(label, panel)["cause"] for label, panel in zip(labels, panels)] == ["conflict", "conflict"]
    assert floor.as_owner("resolve", "77", "--note", "the second is scrapped").returncode == 0
    audit.passes(labels[0], panels[0])


@scenario
def a_lot_stamp_does_not_make_two_panels_one(floor: Floor) -> None:
    job = {"top": ROOM_FOR_TEXT, "last": None, "tables": "[[barcode]]\npattern = '(?<lot>..)-.'\n[stamp]\n'descriptor.1.text' = '{lot}'"}
    a, b = floor.bench("a", **job).start(), floor.wired("b", plant=CONTINUE, **job).start()
    b.go_offline()
    a.passes("AB-1")
    b.passes("AB-1", a.slot.read_bytes())
    a.stop()
    b.stop_and_sync()
    assert floor.conflicts() == [("label", "AB-1", ["a", "b"])]


@scenario
def an_offline_rework_of_a_panel_that_was_seen_is_no_conflict(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.wired("b", plant=CONTINUE).start()
    a.passes("L1")
    a.stop()
    b.passes("L1", a.slot.read_bytes())
    b.go_offline()
    b.passes("REWORK\nL1")
    b.stop_and_sync()
    assert floor.conflicts() == []


@scenario
def a_clock_that_is_set_before_the_sync_neither_hides_nor_invents_one(floor: Floor) -> None:
    a, panels = floor.bench("a").start(), []
    for label in ("victim", "looked at"):
        a.passes(label)
        panels.append(a.slot.read_bytes())
    a.stop()
    for name, label, panel, job in (("b", "new", panels[0], {"panel": OTHER_PANEL}), ("c", "looked at", panels[1], {})):
        bench = floor.wired(name, plant=CONTINUE, **job)
        bench.start().stop()
        bench.wire.cut()
        right_clock, bench.environment = bench.environment, bench.environment | wrong_clock(-2)
        bench.start().passes(label, panel)
        bench.environment = right_clock
        bench.stop_and_sync()
    assert floor.conflicts() == [("overwritten", "victim", ["a", "b"])]

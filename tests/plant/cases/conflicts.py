"""`plant status` lists every double that could not be prevented, and nothing else."""
from bench import PANEL, PROTECTED, wait_until
from floor import AUDIT, CONTINUE, NUMBERED_LABELS, OTHER_PANEL, TEXT_JOB, Floor, scenario, stop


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

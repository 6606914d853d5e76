"""The server's clock orders the records, and a station is told that its own is off."""
from datetime import UTC, datetime, timedelta

from bench import edidforge
from floor import AUDIT, CONTINUE, Floor, scenario

# A replacement keeps its label's serial, so only its week tells it from the scrapped panel.
DATED = "stamp_date = true"
DAY_MS = 86_400_000


def audit_a_replacement(floor: Floor, first_days_off: int, second_days_off: int) -> None:
    a = floor.bench("a", top=DATED, days_off=first_days_off).start()
    b = floor.bench("b", top=DATED, days_off=second_days_off).start()
    audit = floor.bench("audit", top=f"{DATED}\n{AUDIT}").start()
    a.passes("L1")
    a.stop()
    b.passes("REWORK\nL1")
    b.stop()
    scrapped, replacement = a.slot.read_bytes(), b.slot.read_bytes()
    assert scrapped != replacement
    verdicts = [audit.make("L1", panel)["result"] for panel in (scrapped, replacement)]
    assert verdicts == ["fail", "pass"], f"the scrapped panel and its replacement got {verdicts}"
    audit.stop()
    assert [record["station"] for record in floor.records("--barcode", "L1")][:2] == ["a", "b"]
    assert floor.conflicts() == []


@scenario
def the_audit_knows_a_replacement_after_a_clock_that_is_ahead(floor: Floor) -> None:
    audit_a_replacement(floor, 20, 0)


@scenario
def the_audit_knows_a_replacement_from_a_clock_that_is_behind(floor: Floor) -> None:
    audit_a_replacement(floor, 0, -20)


@scenario
def a_station_that_was_ahead_knows_that_its_own_panel_was_replaced(floor: Floor) -> None:
    a, b = floor.bench("a", top=DATED, days_off=20).start(), floor.bench("b", top=DATED).start()
    a.passes("L1")
    a.stop()
    scrapped = a.slot.read_bytes()
    b.passes("REWORK\nL1")
    b.stop()
    audit = floor.bench("a", top=f"{DATED}\n{AUDIT}", days_off=20).start()
    verdicts = [audit.make("L1", panel)["result"] for panel in (scrapped, b.slot.read_bytes())]
    assert verdicts == ["fail", "pass"], f"the scrapped panel and its replacement got {verdicts}"


@scenario
def records_made_offline_are_placed_by_the_server_and_keep_their_time(floor: Floor) -> None:
    ahead, right = floor.wired("ahead", plant=CONTINUE, days_off=3).start(), floor.bench("right").start()
    ahead.go_offline()
    own_time = ahead.passes("first")["time"]
    floor.await_heard("right", 2)
    right.passes("second")
    right.stop()
    ahead.stop_and_sync()
    records = floor.records()
    assert [record["barcode"] for record in records] == ["first", "second"]
    assert records[0]["time"] == own_time and datetime.fromisoformat(own_time) > datetime.now(UTC) + timedelta(days=2)


@scenario
def a_wrong_clock_is_told_to_the_station_and_the_engineer(floor: Floor) -> None:
    right = floor.bench("right").start()
    right.passes("L1")
    right.stop()
    assert "clock" not in right.said() and "clock" not in edidforge("plant", "status", floor.server.url).stdout
    for name, days in (("fast", 3), ("slow", -2)):
        bench = floor.bench(name, days_off=days).start()
        bench.passes(name)
        bench.stop()
        assert "clock" in bench.said(), bench.said()
        assert abs(floor.station(name)["clock_ms"] - days * DAY_MS) < 60_000
    assert abs(floor.station("right")["clock_ms"]) < 60_000
    assert "clock" in edidforge("plant", "status", floor.server.url).stdout

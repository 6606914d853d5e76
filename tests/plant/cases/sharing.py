"""Stations share serials, labels and records, through outages and kills."""
import re
import signal
from functools import partial

from bench import BLANK, PROTECTED, wait_until
from floor import AUDIT, CONTINUE, Floor, scenario, stop, together
from server import PAGE


@scenario
def stations_share_serials_labels_and_panels(floor: Floor) -> None:
    a, b, audit = floor.bench("a").start(), floor.bench("b").start(), floor.bench("audit", top=AUDIT).start()
    odd = "<b>'1\0x"
    first, panel = a.passes(odd), a.slot.read_bytes()
    floor.await_pass("<b>'1␀x")
    assert b.make(odd)["cause"] == "label-used"
    assert b.make("other", panel)["cause"] == "wrong-panel"
    assert b.passes(odd, panel)["serial"] == first["serial"] and b.slot.read_bytes() == panel
    assert [audit.make(label, panel)["result"] for label in (odd, "unknown")] == ["pass", "fail"]
    assert b.passes("L2")["serial"] != first["serial"]
    assert a.make("fails", faults=PROTECTED)["serial"] != b.make("fails")["serial"]
    for number in range(8):
        units = together(*(partial(bench.make, f"race {number}") for bench in (a, b)))
        assert sorted(unit["result"] for unit in units) == ["fail", "pass"], units
    stop(a, b, audit)
    floor.assert_has_all_of(a, b, audit)
    assert {record["station"] for record in floor.records("--serial", first["serial"])} == {"a", "b", "audit"}
    filters = ("--station", "b", "--label", "l2", "--since", "yesterday", "--slot", 1, "--last", 1)
    assert [record["barcode"] for record in floor.records(*filters)] == ["L2"]
    assert [station["station"] for station in floor.status()["stations"]] == ["a", "audit", "b"]
    assert floor.conflicts() == []


@scenario
def the_views_have_their_documented_columns(floor: Floor) -> None:
    a = floor.bench("a").start()
    a.passes("L1")
    a.stop()
    views = dict(re.findall(r"^\| `(\w+)` \| [A-Z][^|]*\| (`.*) \|$", PAGE.partition("| View |")[2], re.MULTILINE))
    assert views.keys() >= {"records", "units", "stations", "conflicts"}
    for view, text in views.items():
        columns = ", ".join(f'"{column}"' for column in re.findall(r"`(\w+)`", text.split(". ")[0]))
        rows = floor.server.sql(f"SELECT count(*) FROM (SELECT {columns} FROM edidforge.{view}) v")
        assert rows != "0" or view not in ("records", "units", "stations"), view


@scenario
def an_outage_stops_or_continues(floor: Floor) -> None:
    server, stops = floor.server, floor.bench("stops").start()
    a, b = (floor.bench(name, plant=f"{CONTINUE}\nlease = 2").start() for name in "ab")
    server.crash()
    stops.await_notice("STOP")
    a.await_notice("OFFLINE")
    b.kill()
    b.start()

    def bring_the_server_back() -> None:
        a.await_notice("leased serial numbers are used up")
        was_blank = stops.slot.read_bytes() == BLANK
        server.start()
        assert was_blank

    def use_up_the_lease() -> None:
        b.passes("twice")
        for label in ("twice", "second", "third"):
            a.passes(label)

    together(partial(stops.passes, "waits"), use_up_the_lease, bring_the_server_back)
    stops.begin_write("frozen")
    server.send(signal.SIGSTOP)
    assert stops.verdict()["result"] == "pass"
    b.passes("meanwhile")
    assert stops.stop() == 0
    server.send(signal.SIGCONT)
    stop(a, b)
    assert [stops.sync()["sent"] <= 1, stops.sync()["sent"]] == [True, 0]
    a.sync()
    b.sync()
    assert floor.conflicts() == [("label", "twice", ["a", "b"])]


@scenario
def a_killed_station_keeps_its_claim_until_it_syncs(floor: Floor) -> None:
    a, b = floor.bench("a"), floor.bench("b").start()
    for label in ("first", "second"):
        a.start().begin_write(label)
        a.kill()
        torn = a.slot.read_bytes()
        assert b.make(label, torn)["cause"] == "label-used"
        if label == "first":
            a.sync()
            b.passes(label, torn)
        else:
            # For a few seconds the station still counts as being at work.
            wait_until(lambda torn=torn: b.make("REWORK\nsecond", torn)["result"] == "pass", "REWORK overrules the claim")


@scenario
def leases_skip_old_serials_and_are_handed_back(floor: Floor) -> None:
    alone = floor.alone("a").start()
    assert [alone.passes(label)["serial"] for label in "xy"] == [1, 2]
    alone.stop()
    a, b = (floor.bench(name, plant="lease = 9", last=5) for name in "ab")
    assert a.sync()["sent"] == 2 and a.start().passes("z")["serial"] == 3
    a.stop()
    assert b.start().end() == 4 and "used up" in b.said()
    assert a.sync("--release")["released"] == 2
    assert "has no [plant]" in floor.alone("a").start().greeting
    b.start()
    assert [b.passes(label)["serial"] for label in "vw"] == [4, 5]
    assert b.make("u")["cause"] == "serials-used-up" and b.end() == 4

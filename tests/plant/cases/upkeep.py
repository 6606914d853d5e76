"""Looking after a plant: `plant status`, `retire` and `resolve`."""
import shutil

from bench import edidforge, wait_until
from floor import CONTINUE, Floor, scenario, stop

LEASE = "lease = 10"


def pass_offline(floor: Floor, name: str, label: str) -> None:
    bench = floor.wired(name, plant=CONTINUE).start()
    bench.go_offline()
    bench.passes(label)
    bench.stop_and_sync()


@scenario
def status_shows_the_serials_left_and_who_holds_them(floor: Floor) -> None:
    a, b = (floor.bench(name, plant=LEASE, last=100).start() for name in "ab")
    for label in "xyz":
        a.passes(label)
    b.passes("w")
    stop(a, b)
    status = floor.status()
    held = [{"station": "a", "left": 7}, {"station": "b", "left": 9}]
    assert status.get("serials") == [{"first": 1, "last": 100, "left": 96, "free": 80, "held": held}], status
    assert [(s["station"], s["serials_held"], s["claims"], bool(s["retired"])) for s in status["stations"]] == [
        ("a", 7, 0, False), ("b", 9, 0, False)]
    assert "96" in edidforge("plant", "status", floor.server.url).stdout
    a.sync("--release")
    assert floor.status()["serials"] == [{"first": 1, "last": 100, "left": 96, "free": 87, "held": held[1:]}]


@scenario
def a_conflict_fails_the_check_until_it_is_resolved_and_a_further_double_reopens_it(floor: Floor) -> None:
    pass_offline(floor, "a", "twice")
    assert floor.check() == 0, "--check fails a sound plant"
    pass_offline(floor, "b", "twice")
    assert floor.check() == 1 and edidforge("plant", "status", floor.server.url).returncode == 0
    history, note = floor.records(), "b's panel is scrapped; see 'NCR 7'"
    assert floor.as_owner("resolve", "twice", "--note", note).returncode == 0
    (resolved,) = floor.status()["resolved"]
    assert resolved.pop("time")
    assert resolved == {"kind": "label", "value": "twice", "records": [r["id"] for r in history], "note": note, "by": "plant_owner"}
    assert floor.check() == 0 and floor.conflicts() == [] and floor.records() == history
    pass_offline(floor, "c", "twice")
    assert floor.check() == 1 and floor.conflicts() == [("label", "twice", ["a", "b", "c"])]
    assert [entry["note"] for entry in floor.status()["resolved"]] == [note]


@scenario
def retiring_a_station_frees_its_labels_and_writes_off_its_serials(floor: Floor) -> None:
    lost, b = (floor.bench(name, plant=LEASE, last=20).start() for name in ("lost", "b"))
    lost.passes("done")
    floor.await_pass("done")
    lost.begin_write("begun")
    lost.kill()
    shutil.rmtree(lost.state)
    assert b.make("begun")["cause"] == "label-used"
    b.stop()
    history = floor.records()
    # For a few seconds it still counts as running.
    wait_until(lambda: floor.as_owner("retire", "lost").returncode != 4, "it can be retired", 0.5)
    station = floor.station("lost")
    assert station.get("retired") and (station["claims"], station["serials_held"]) == (0, 0), station
    assert floor.records() == history
    assert floor.status()["serials"] == [{"first": 1, "last": 20, "left": 10, "free": 0, "held": [{"station": "b", "left": 10}]}]
    assert b.start().passes("begun")["serial"] > 10 and b.make("done")["cause"] == "label-used"
    successor = floor.bench("successor", plant=LEASE, last=20).start()
    assert successor.end() == 4 and "used up" in successor.said()


@scenario
def a_retired_station_that_turns_up_does_not_use_its_old_lease(floor: Floor) -> None:
    a = floor.wired("a", plant=f"{CONTINUE}\n{LEASE}").start()
    a.go_offline()
    a.passes("unsent")
    a.stop()
    wait_until(lambda: floor.as_owner("retire", "a").returncode != 4, "it can be retired", 0.5)
    a.wire.mend()
    assert a.sync()["sent"] == 1
    assert a.start().passes("back")["serial"] > 10


@scenario
def a_running_station_is_not_retired(floor: Floor) -> None:
    a = floor.bench("a", plant=LEASE).start()
    a.passes("first")
    floor.await_heard("a", 0)
    refused = floor.as_owner("retire", "a")
    assert refused.returncode == 5, refused
    assert not floor.station("a")["retired"] and a.passes("second")["serial"] == 2


@scenario
def retire_and_resolve_need_the_owner_and_a_name_that_is_known(floor: Floor) -> None:
    for name in "ab":
        pass_offline(floor, name, "twice")
    before, url = floor.status(), floor.server.url
    outcomes = [
        edidforge("plant", "retire", url, "a"),
        edidforge("plant", "resolve", url, "twice", "--note", "mine"),
        floor.as_owner("retire", "nobody"),
        floor.as_owner("resolve", "nothing", "--note", "mine"),
        floor.as_owner("resolve", "twice"),
    ]
    assert [done.returncode for done in outcomes] == [4, 4, 3, 3, 2], outcomes
    assert floor.status() == before

"""Summaries, histories and backups mean the same in the plant as at the station."""
import os
import re
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

from bench import BLANK, PROTECTED, answer
from floor import AUDIT, CONTINUE, OTHER_PANEL, Floor, scenario, stop


@scenario
def a_unit_is_good_by_its_last_verdict(floor: Floor) -> None:
    a, audit = floor.bench("a").start(), floor.bench("audit", top=AUDIT).start()
    a.passes("sound")
    a.passes("doubted")
    a.stop()

    def good_units() -> tuple[int, str]:
        audit.sync()
        return floor.summary()["good_units"], floor.server.sql("SELECT count(*) FROM edidforge.units WHERE good")

    assert audit.make("doubted", BLANK)["cause"] == "unfinished"
    assert good_units() == (1, "1"), "a unit that failed its audit is still good"
    audit.passes("doubted", a.slot.read_bytes())
    assert good_units() == (2, "2")
    assert (floor.summary()["units"], floor.summary()["first_pass_yield"]) == (2, 100)


@scenario
def a_retry_of_the_last_shifts_failure_is_no_first_pass(floor: Floor) -> None:
    a = floor.bench("a", days_off=-2).start()
    assert a.make("retried", faults=PROTECTED)["result"] == "fail"
    a.stop()
    a = floor.bench("a").start()
    a.passes("retried")
    a.passes("new")
    assert a.make("bad", faults=PROTECTED)["result"] == "fail"
    a.stop()
    shift = ("--since", f"{datetime.now().astimezone() - timedelta(days=1):%Y-%m-%dT%H:%M}")
    for summary in (answer(a.command("log", "--summary", "--json", *shift))["summary"], floor.summary(*shift)):
        figures = [summary.get(name) for name in ("units", "first_pass_yield", "good_units", "retried_units")]
        assert figures == [2, 50, 2, 1], figures
    assert [floor.summary()[name] for name in ("units", "good_units", "retried_units")] == [3, 2, 0]


@scenario
def a_retry_of_another_stations_failure_is_no_first_pass(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b").start()
    assert a.make("retried", faults=PROTECTED)["result"] == "fail"
    a.stop()
    b.passes("retried")
    b.stop()
    for summary in (floor.summary("--station", "b"), answer(b.command("log", "--summary", "--json"))["summary"]):
        figures = [summary.get(name) for name in ("units", "good_units", "retried_units")]
        assert figures == [0, 1, 1], figures


@scenario
def a_labels_history_has_another_machines_flash(floor: Floor) -> None:
    a, desk = floor.wired("a", plant=CONTINUE).start(), floor.bench("desk")
    for label in ("sent first", "sent last"):
        if label == "sent last":
            a.go_offline()
        a.passes(label)
        desk.flash(OTHER_PANEL, chip=a.slot.read_bytes())
        desk.sync()
    a.stop_and_sync()
    for label in ("sent first", "sent last"):
        history = [record["command"] for record in floor.records("--barcode", label)]
        assert history == ["line", "flash"], (label, history)


@scenario
def a_plant_records_backup_is_restored_only_where_it_was_made(floor: Floor) -> None:
    older = floor.alone("elsewhere").flash(OTHER_PANEL)
    a, b = floor.bench("a").start(), floor.bench("b").start()
    a.passes("L1", older)
    b.passes("L2")
    stop(a, b)
    (record,), finished = floor.records("--barcode", "L1"), b.slot.read_bytes()
    restore = ("restore", record["backup"], "--bus", "sim:slot", "--yes")
    elsewhere = b.command(*restore)
    assert b.slot.read_bytes() == finished, "it restored an unrelated record"
    assert elsewhere.returncode == 3 and record["backup"] == f"ledger:{record['id']}", elsewhere
    assert a.command(*restore).returncode == 0 and a.slot.read_bytes() == older


@scenario
def a_reused_process_id_keeps_no_claim_alive(floor: Floor) -> None:
    a, b = floor.bench("a").start(), floor.bench("b").start()
    a.begin_write("L1")
    a.kill()
    # Wherever the dead process is named, a living one takes its number.
    dead, living = a.process.pid, os.getpid()
    renumber = rf"UPDATE edidforge.claim SET token = regexp_replace(token, '\m{dead}\M', '{living}') WHERE token ~ '\m{dead}\M'"
    assert floor.server.sql(f"{renumber} RETURNING key", "plant_owner"), "no claim names its process"
    with closing(sqlite3.connect(a.state / "ledger.sqlite")) as ledger, ledger:
        ledger.create_function("renumbered", 1, lambda text: text and re.sub(rf"\b{dead}\b", str(living), str(text)))
        for (column,) in ledger.execute("SELECT name FROM pragma_table_info('attempt') WHERE name IN ('process', 'runner')").fetchall():
            ledger.execute(f"UPDATE attempt SET {column} = renumbered({column})")
    a.sync()
    b.passes("L1", a.slot.read_bytes())

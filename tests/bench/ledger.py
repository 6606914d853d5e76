#!/usr/bin/python3
"""A unit's cycle and a search by serial, with 1,000 and with 1,000,000 records in the ledger."""
import sqlite3
import statistics
import tempfile
import time
from pathlib import Path

from common import BINARY, Station, median_ms, plug_in, run, write_job

# Copies of the first record, each with its own time, label and serial.
FILL = """
WITH RECURSIVE number(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM number WHERE n < ?)
INSERT INTO attempt SELECT n, time_ms + n, command, station, operator, slot, bus, 'L' || (n * 7919 % 1000003), n,
    counted, rework, panel, variant, image, before, backup, result, cause, detail, chip, after, duration_ms, address
FROM number, attempt WHERE attempt.id = 1
"""


def program(folder: Path, labels: list[str]) -> float:
    """The median of `duration_ms`: first read, serial, record, write and read-back."""
    station, times = Station(folder), []
    for label in labels:
        (folder / "slot").unlink()
        time.sleep(0.04)
        plug_in(folder / "slot")
        station.process.stdin.write(f"{label}\n")
        station.process.stdin.flush()
        times.append(station.next_pass()["duration_ms"])
    station.stop()
    return statistics.median(times)


def measure(records: int) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_job(folder, ["sim:slot"], start="scan")
        program(folder, ["first"])
        ledger = sqlite3.connect(folder / "state/ledger.sqlite")
        with ledger:
            ledger.execute(FILL, (records,))
        ledger.close()
        unit = program(folder, [f"new {number}" for number in range(50)])
        opening = median_ms(lambda: run(BINARY, "line", folder / "job.toml", "--dry-run", "--state-dir", folder / "state"), 30)
        search = [BINARY, "log", "--state-dir", folder / "state", "--format", "jsonl", "--serial", records // 2]
        assert run(*search).count(b"\n") == 1
        return opening, unit, median_ms(lambda: run(*search), 100)


if __name__ == "__main__":
    for what, small, large in zip(("start a station", "program a unit", "find a serial"), measure(1000), measure(1_000_000)):
        print(f"{what:17} {small:5.1f} ms with 1,000   {large:5.1f} ms with 1,000,000   {large / small:.2f}x")

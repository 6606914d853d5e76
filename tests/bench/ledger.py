#!/usr/bin/python3
"""A unit's cycle and a search by serial, with 1,000 and with 1,000,000 records in the ledger."""
import sqlite3
import statistics
import tempfile
import time
from pathlib import Path

from common import BINARY, Station, median_ms, plug_in, run, write_job

# How copy n of the first record differs from it: each has its own time, label and serial.
OWN = {
    "id": "n", "time_ms": "time_ms + n", "barcode": "'L' || (n * 7919 % 1000003)", "serial": "n",
    "image": "CAST(substr(image, 1, 12) || randomblob(4) || substr(image, 17) AS BLOB)",
}
FILL = """
WITH RECURSIVE number(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM number WHERE n < ?)
INSERT INTO attempt SELECT {} FROM number, attempt WHERE attempt.id = 1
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


def fill(folder: Path, records: int) -> Path:
    folder.mkdir()
    write_job(folder, ["sim:slot"], start="scan")
    program(folder, ["first"])
    ledger = sqlite3.connect(folder / "state/ledger.sqlite")
    with ledger:
        columns = [OWN.get(name, name) for (name,) in ledger.execute("SELECT name FROM pragma_table_info('attempt')")]
        ledger.execute(FILL.format(", ".join(columns)), (records,))
    ledger.close()
    return folder


def start_station(folder: Path, _turn: int) -> float:
    return median_ms(lambda: run(BINARY, "line", folder / "job.toml", "--dry-run", "--state-dir", folder / "state"), 5)


def program_unit(folder: Path, turn: int) -> float:
    return program(folder, [f"new {turn} {number}" for number in range(5)])


def find_serial(folder: Path, turn: int) -> float:
    search = [BINARY, "log", "--state-dir", folder / "state", "--format", "jsonl", "--serial", 500 + turn]
    assert run(*search).count(b"\n") == 1
    return median_ms(lambda: run(*search), 5)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folders = [fill(Path(name) / str(records), records) for records in (1000, 1_000_000)]
        for task in (start_station, program_unit, find_serial):
            # The two ledgers take turns, so that a busy moment of the machine hits both.
            turns = [[task(folder, turn) for folder in folders] for turn in range(20)]
            small, large = map(statistics.median, zip(*turns))
            print(f"{task.__name__:14} {small:5.1f} ms with 1,000  {large:5.1f} ms with 1,000,000  {large / small:.2f}x")
        print((folders[1] / "state/ledger.sqlite").stat().st_size // 1_000_000, "bytes to a record")


if __name__ == "__main__":
    main()

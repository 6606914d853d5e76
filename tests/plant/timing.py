#!/usr/bin/python3
"""What a local server adds to a unit, how its answers grow with the records, and what a unit costs it."""
import os
import statistics
import tempfile
import time
from pathlib import Path

from bench import Bench
from common import BINARY, median_ms, run
from server import Server, plant


def cycles(bench: Bench, labels: list[str]) -> float:
    bench.start()
    times = [bench.make(label)["duration_ms"] for label in labels]
    assert bench.stop() == 0
    return statistics.median(times)


def processor_ms(server: Server) -> float:
    """Of the server and its processes that have ended."""
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().split()
    return sum(map(int, fields[13:17])) * 1000 / os.sysconf("SC_CLK_TCK")


def main() -> None:
    with plant() as server, tempfile.TemporaryDirectory() as name:
        alone, joined = Bench(Path(name) / "alone", None), Bench(Path(name) / "joined", server.url)
        cycles(joined, ["first"])
        for low, high in ((1, 1000), (1001, 1_000_000)):
            server.fill(low, high)
            server.sql("VACUUM ANALYZE edidforge.attempt; CHECKPOINT", "postgres")
            time.sleep(2)  # The process that did that has to be reaped first.
            before = processor_ms(server)
            turns = [[cycles(bench, [f"{high} {turn} {n}" for n in range(50)]) for bench in (alone, joined)] for turn in range(3)]
            cost = (processor_ms(server) - before) / 150
            search = [BINARY, "log", "--plant", server.url, "--format", "jsonl", "--barcode", "L500"]
            assert run(*search).count(b"\n") == 1
            print(f"{high} records: a unit takes", *map(statistics.median, zip(*turns)), "ms alone and in the plant,",
                  f"and {cost:.1f} ms of the server's processor; finding a label {median_ms(lambda search=search: run(*search), 50):.1f} ms")
        print(f"plant status takes {median_ms(lambda: run(BINARY, 'plant', 'status', server.url), 1):.0f} ms")
        report = [BINARY, "log", "--plant", server.url, "--date", "yesterday", "--html", Path(name) / "day.html"]
        print(run(*report).splitlines()[0].decode(), f"- the day's report takes {median_ms(lambda: run(*report), 5):.0f} ms")


if __name__ == "__main__":
    main()

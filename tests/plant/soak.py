#!/usr/bin/python3
"""Many stations on one plant, while stations are killed and the server is crashed and frozen."""
import argparse
import json
import random
import signal
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import BLANK, Bench, comparable, log
from common import BINARY, run
from server import Server, plant

FAULTS = ('wp = "ignore"', "cut_after = 5", "stuck_addr = 9\nstuck_mask = 16")


def work(bench: Bench, number: int, units: int, seen: Counter[str]) -> None:
    """Every tenth label is also offered by the next station, which stops or continues as this one does."""
    rng = random.Random(number)
    bench.start()
    for index in range(units):
        label = f"shared {number % 2} {number // 4} {index}" if index % 10 == 0 else f"L{number}-{index}"
        # One fixture is worn.
        fault = rng.choice(FAULTS) if rng.random() < (0.25 if number == 3 else 0.03) else ""
        chip, unit = BLANK, None
        while not unit:
            bench.present(label, chip, f"khz = 4000\ntwr_us = 200\n{fault}")
            if rng.random() < 0.01:
                time.sleep(rng.random() * 0.08)
                bench.kill()
                seen["kills"] += 1
            unit, chip = bench.verdict(), bench.slot.read_bytes()
            if bench.process.poll() is not None:
                assert bench.process.returncode == -signal.SIGKILL, list(bench.events.queue)
                bench.start()
        assert unit["barcode"] == label and (unit["result"] != "pass" or chip.hex().startswith(unit["image"])), unit
        seen[unit["result"]] += 1
    bench.stop()


def upset(server: Server, turn: int) -> str:
    if turn % 2:
        server.send(signal.SIGSTOP)
        time.sleep(5)
        server.send(signal.SIGCONT)
        return "freezes"
    server.crash()
    time.sleep(1)
    server.start()
    return "crashes"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=20)
    parser.add_argument("--units", type=int, default=20_000)
    parser.add_argument("--html", help="where to write the shift report")
    options, seen = parser.parse_args(), Counter()
    with plant() as server, tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(options.stations) as pool:
        benches = [
            Bench(Path(name) / f"{offline}-{number:02}", server.url, plant=f'offline = "{offline}"\nlease = 100')
            for number, offline in enumerate(["stop", "continue"] * (options.stations // 2))
        ]
        workers = [pool.submit(work, bench, number, options.units // len(benches), seen) for number, bench in enumerate(benches)]
        turn = 0
        while not all(worker.done() for worker in workers):
            time.sleep(min(3 + 3 * turn, 15))
            seen[upset(server, turn)] += 1
            turn += 1
        for worker, bench in zip(workers, benches):
            worker.result()
            bench.sync()
        records = log("--plant", server.url)
        assert comparable(records) == comparable([record for bench in benches for record in bench.records()])
        owners = {(record["serial"], record["station"], record["barcode"]) for record in records if record["serial"]}
        assert len(owners) == len({serial for serial, *_ in owners}), "a serial was issued twice"
        passes = Counter(label for label, _ in {(record["barcode"], record["serial"]) for record in records if record["result"] == "pass"})
        twice = {label for label, count in passes.items() if count > 1}
        assert not any(label.startswith(("L", "shared 0")) for label in twice), "a label passed twice on stations that stop"
        assert twice == {conflict["value"] for conflict in json.loads(run(BINARY, "plant", "status", server.url, "--json"))["conflicts"]}
        if options.html:
            run(BINARY, "log", "--plant", server.url, "--html", options.html)
        print(dict(seen), f"{len(records)} records, equal to the local ones; {len(twice)} conflicts, all reported")
        print("no false PASS, no repeated serial")


if __name__ == "__main__":
    main()

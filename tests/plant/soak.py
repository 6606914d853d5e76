#!/usr/bin/python3
"""Many stations on one plant, through every fault of stations, operators, the network, the server and the MES."""
import argparse
import random
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

from bench import comparable, wait_until
from common import BINARY, Unit, run
from floor import Floor, together
from mes import Mes
from server import plant
from worker import Shift, Worker, settle

# A round has one phase for each of these: what befalls the plant, and what befalls some of its operators meanwhile.
ROUND = (
    ("MES down", "swaps at the server"),
    ("crashes", "swaps in a hook"),
    ("MES hangs", "clones"),
    ("frozen connections", "kills"),
    ("freezes", "swaps in a hook"),
    ("backups", "swaps at the server"),
    ("restores", "kills"),
    (None, "clones"),
)
EVENTS = sorted({event for phase in ROUND for event in phase if event} - {"backups"} | {"label serials", "wrong clocks"})
UNITS_PER_ROUND = 250
DAY_MS = 86_400_000

Panel = tuple[str, str]


class Soak:
    def __init__(self, shift: Shift, stations: int) -> None:
        self.shift, self.floor, self.server = shift, shift.floor, shift.floor.server
        self.rng = random.Random(shift.seed)
        self.workers = [Worker(shift, number) for number in range(stations)]
        self.backup = ""
        self.restored_in: list[int] = []

    def crash(self) -> None:
        self.server.crash()
        time.sleep(1)
        self.server.start()

    def freeze(self) -> None:
        self.server.send(signal.SIGSTOP)
        time.sleep(5)
        self.server.send(signal.SIGCONT)

    def freeze_connections(self) -> None:
        """One of each of four stations, for good."""
        for worker in self.rng.sample(self.workers, 4):
            connections = wait_until(worker.bench.wire.connections, f"{worker.name} is connected")
            connections[int(self.rng.random() * len(connections))].is_frozen = True

    def fail_mes(self, how: str) -> None:
        mes = self.shift.mes
        mes.fail(how)
        wait_until(lambda: mes.has_failed_a_call(how), "a station calls the MES")
        time.sleep(2)
        mes.recover(how)

    def restore(self) -> None:
        wires = [worker.bench.wire for worker in self.workers]
        for wire in wires:
            wire.cut()
        self.server.restore(self.backup)
        self.restored_in.append(self.shift.phase)
        # In any order, so that a lease may go to another station before its owner is back.
        for wire in self.rng.sample(wires, len(wires)):
            wire.mend()
            time.sleep(0.1)

    def run_phase(self, upset: str | None, special: str, units: int) -> None:
        shift = self.shift
        if upset == "backups":
            self.backup = self.server.dump()
            self.workers.append(Worker(shift, len(self.workers)))
        upsets: dict[str | None, Callable[[], None]] = {
            "crashes": self.crash, "freezes": self.freeze, "frozen connections": self.freeze_connections, "restores": self.restore,
            "MES down": partial(self.fail_mes, "down"), "MES hangs": partial(self.fail_mes, "hung"),
        }

        def befall(delay: float) -> None:
            if upset in upsets and upset not in shift.without:
                time.sleep(delay)
                upsets[upset]()
                shift.events.append(upset)

        # One that stops and one that continues.
        chosen = [self.rng.choice(self.workers[parity::2]) for parity in (0, 1) if special not in shift.without]
        delay = 0 if upset in ("MES down", "MES hangs") else self.rng.random() * 0.5
        together(partial(befall, delay), *(partial(w.work, units, special if w in chosen else None) for w in self.workers))
        shift.phase += 1

    def close(self) -> None:
        """Ends each run by the end of its input, which delivers what the MES still lacks."""
        together(*(worker.bench.finish for worker in self.workers))
        for worker in self.workers:
            worker.bench.sync()
        for copy in (copy for worker in self.workers for copy in worker.clones):
            settle(copy)
            copy.start().finish()

    def lost_records(self, records: list[Unit]) -> Iterator[str]:
        local: set[str] = set()
        for worker in self.workers:
            inherited: set[str] = set()
            for bench in (worker.bench, *worker.clones):
                own, got = bench.records(), self.shift.mes.records_from(bench.folder.name)
                numbers, arrived = [record["id"] for record in got], inherited | set(comparable(got))
                if missing := set(comparable(own)) - arrived:
                    yield f"the MES lacks {len(missing)} records of {bench.folder.name}"
                if numbers != sorted(numbers):
                    yield f"the MES got the records of {bench.folder.name} out of order"
                local.update(comparable(own))
                inherited = arrived
        shared = comparable(records)
        if shared != sorted(local):
            yield f"the plant has {len(shared)} records for the stations' {len(local)}, and {len(set(shared) ^ local)} differ"
        if unrecorded := set(comparable(self.shift.shown)) - local:
            yield f"{len(unrecorded)} verdicts were shown and are in no ledger"

    def is_excused(self, first: Panel, second: Panel) -> bool:
        """Only a station that works offline, or a server that has forgotten, lets a double through."""
        early, late = sorted(self.shift.offered[panel] for panel in (first, second))
        is_offline = any(station.startswith("continue") for station, _ in (first, second))
        return is_offline or any(early <= phase <= late for phase in self.restored_in)

    def wrong_doubles(self, records: list[Unit]) -> Iterator[str]:
        panels: defaultdict[tuple[str, str], set[Panel]] = defaultdict(set)
        for record in records:
            if record["result"] == "pass":
                for mark in (("label", record["barcode"]), ("serial", str(record["serial"]))):
                    panels[mark].add((record["station"], record["barcode"]))
        doubles = {mark: sorted(found) for mark, found in panels.items() if len(found) > 1}
        listed = {(kind, value) for kind, value, _ in self.floor.conflicts()}
        for mark, found in doubles.items():
            if mark not in listed:
                yield f"{mark} passed on {found}, and is not listed"
            if not all(self.is_excused(*pair) for pair in combinations(found, 2)):
                yield f"{mark} passed on {found}, though the server was there to prevent it"
        for mark in listed - doubles.keys():
            yield f"{mark} is listed, and is no double"

    def wrong_clocks(self) -> Iterator[str]:
        told = {station["station"]: station.get("clock_ms") or 0 for station in self.floor.status()["stations"]}
        for worker in self.workers:
            if worker.days_off:
                self.shift.events.append("wrong clocks")
            if abs(told.get(worker.name, 0) - worker.days_off * DAY_MS) > 60_000:
                yield f"the clock of {worker.name} is {worker.days_off} days off, and the plant says {told.get(worker.name)} ms"

    def faults(self) -> list[str]:
        shift, records = self.shift, self.floor.records()
        faults = [f"a false PASS: {panel}" for panel in shift.false_passes]
        faults += [*self.lost_records(records), *self.wrong_doubles(records), *self.wrong_clocks()]
        faults += [f"this run had no {event}" for event in EVENTS if event not in shift.events + shift.without]
        verdicts = Counter(unit["result"] for unit in shift.shown)
        if verdicts["pass"] < len(shift.shown) / 2:
            faults.append("most units did not pass")
        print(dict(sorted(Counter(shift.events).items())), dict(verdicts), sep="\n")
        print(f"{len(records)} records, {len(self.floor.conflicts())} conflicts")
        return faults


def keep(floor: Floor, folder: Path) -> None:
    shutil.copytree(floor.folder, folder)
    (folder / "plant.sql").write_text(floor.server.dump())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=20, help="at least 4; one more joins after each backup")
    parser.add_argument("--units", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1, help="it fixes the choices, though not how the processes interleave")
    parser.add_argument("--without", action="append", default=[], choices=EVENTS, help="leave out a kind of event; repeatable")
    parser.add_argument("--html", help="where to write the shift report")
    parser.add_argument("--keep", type=Path, help="a new folder for the stations' folders, the MES's files and a dump of the plant")
    options = parser.parse_args()
    if options.stations < 4:
        parser.error("it takes at least 4 stations")
    phases = ROUND * max(1, options.units // options.stations // UNITS_PER_ROUND)
    with plant() as server, tempfile.TemporaryDirectory() as name, Floor(server, Path(name)) as floor:
        if options.keep:
            floor.callback(keep, floor, options.keep)
        soak, left = Soak(Shift(floor, Mes(Path(name) / "mes"), options.seed, options.without), options.stations), options.units
        for index, (upset, special) in enumerate(phases):
            units = max(2, round(left / (len(phases) - index) / len(soak.workers)))
            soak.run_phase(upset, special, units)
            left -= units * len(soak.workers)
        soak.close()
        faults = soak.faults()
        if options.html:
            run(BINARY, "log", "--plant", server.url, "--html", options.html)
    for fault in faults:
        print("FAILED:", fault)
    if not faults:
        print("no false PASS; every double prevented or listed; every record on the server and at the MES")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

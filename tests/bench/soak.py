#!/usr/bin/python3
"""Runs simulated panels through eight slots, with faults, and with kill -9 in the first half.

Every verdict is held against the chip's own bytes, and at the end against the ledger.
As many panels again then go through a scanning station with an operator's slips; see slips.py.
"""
import argparse
import json
import queue
import random
import tempfile
import time
from collections import Counter
from pathlib import Path

import slips
from common import BINARY, Station, Unit, datasheet, plug_in, run, write_job

IMAGE, BLANK, SLOTS = datasheet("b141ew03-vb"), b"\xff" * 256, 8
EMPTY_FOR = 0.04


def image_with(serial: int) -> bytes:
    block = IMAGE[:12] + serial.to_bytes(4, "little") + IMAGE[16:127]
    return block + bytes([-sum(block) % 256]) + BLANK[:128]


def random_fault(rng: random.Random) -> str:
    faults = [
        "wp = 'ignore'",
        "wp = 'nack'",
        f"cut_after = {rng.randint(1, 16)}",
        f"stuck_addr = {rng.randrange(128)}\nstuck_mask = {1 << rng.randrange(8)}",
        f"flip_at = {rng.randint(1, 700)}",
        f"fail_at = {rng.randint(1, 300)}\nfail_for = {rng.randint(1, 40)}",
    ]
    return rng.choice(faults) if rng.random() < 0.15 else ""


class Soak:
    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.rng = folder, random.Random(seed)
        self.slots = {number: folder / f"slot{number}" for number in range(1, SLOTS + 1)}
        self.emptied: dict[int, float] = {}
        self.verdicts: list[Unit] = []
        self.passed: set[int] = set()
        # The bytes of each chip that a kill left written to but without a verdict.
        self.orphans: list[tuple[int, bytes]] = []
        self.panels = self.kills = 0
        self.resident: list[int] = []

    def fill(self, number: int) -> None:
        plug_in(self.slots[number], random_fault(self.rng))
        self.panels += 1

    def judge(self, unit: Unit) -> None:
        chip = self.slots[unit["slot"]].read_bytes()
        if unit["result"] == "pass":
            assert chip == image_with(unit["serial"]), f"false PASS: {unit}"
            assert unit["serial"] not in self.passed, f"repeated serial: {unit}"
            self.passed.add(unit["serial"])
        elif unit["cause"] == "unwatched":  # The machine starved the station.
            assert chip == BLANK, unit
        else:
            assert unit["result"] == "fail" and (unit["chip"] in ("unknown", "incomplete") or chip == BLANK), unit
        self.verdicts.append(unit)
        self.slots[unit["slot"]].unlink()
        self.emptied[unit["slot"]] = time.monotonic()

    def shift(self, until_panels: int) -> None:
        """Runs one station process, and kills it once that many panels have gone in."""
        for number in self.slots:
            self.fill(number)
        self.emptied.clear()
        self.resident.clear()
        station = Station(self.folder)
        while self.panels < until_panels:
            try:
                unit = station.units.get(timeout=0.003)
                assert unit, "the station ended by itself"
                self.judge(unit)
                self.resident.append(station.resident_kb())
            except queue.Empty:
                pass
            for number in [n for n, since in self.emptied.items() if time.monotonic() - since > EMPTY_FOR]:
                del self.emptied[number]
                self.fill(number)
        time.sleep(self.rng.random() * 0.05)
        station.process.kill()
        station.process.wait()
        self.kills += 1
        for unit in iter(station.units.get, None):
            self.judge(unit)
        chips = [(number, slot.read_bytes()) for number, slot in self.slots.items() if slot.exists()]
        self.orphans += [(number, chip) for number, chip in chips if chip != BLANK]

    def audit(self) -> Counter[str]:
        lines = run(BINARY, "log", "--state-dir", self.folder / "state", "--format", "jsonl").splitlines()
        records = {record["id"]: record for record in map(json.loads, lines)}
        assert all(records[unit["id"]] == unit for unit in self.verdicts), "a verdict is not in the ledger"
        serials = [record["serial"] for record in records.values() if record["serial"] is not None]
        assert len(serials) == len(set(serials)), "a serial was issued twice"
        reported = {unit["id"] for unit in self.verdicts}
        unreported = [record for id, record in records.items() if id not in reported and record["image"]]
        for number, chip in self.orphans:
            match = next((r for r in unreported if r["slot"] == number and explains(r, chip)), None)
            assert match, f"a write to slot {number} has no record"
            unreported.remove(match)
        return Counter(record["result"] for record in records.values())


def explains(record: Unit, chip: bytes) -> bool:
    """True if the chip can be what this attempt left. A stuck bit may spoil one byte."""
    image = bytes.fromhex(record["image"])
    if record["result"] == "pass":
        return chip.startswith(image)
    return sum(found not in (0xFF, wanted) for found, wanted in zip(chip, image)) <= 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        soak = Soak(Path(name), args.seed)
        write_job(soak.folder, [f"sim:{slot.name}" for slot in soak.slots.values()])
        while soak.panels < args.units // 2:
            soak.shift(soak.panels + soak.rng.randint(10, 100))
        soak.shift(args.units)
        results = soak.audit()
    with tempfile.TemporaryDirectory() as name:
        print(slips.soak(Path(name), args.units, args.seed))
    print(f"{soak.panels} panels, {soak.kills} kills, {len(soak.orphans)} writes cut short; ledger: {dict(results)}")
    print("no false PASS, no repeated serial, every write recorded")
    quarters = [soak.resident[len(soak.resident) * quarter // 4 - 1] for quarter in (1, 2, 3, 4)]
    print(f"resident memory over the last process's {len(soak.resident)} units, by quarter:", *quarters, "kB")


if __name__ == "__main__":
    main()

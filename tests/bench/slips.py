"""The soak's scanned half: an operator who makes every slip, with faults, kills and change-overs.

Each panel is followed by its own bytes, so a verdict is held against what really is in the slot.
"""
import json
import queue
import random
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from common import BINARY, Station, Unit, datasheet, run

PRODUCTS = ("b141ew03-vb", "b170pw03-v9")
BLANK, SLOTS = b"\xff" * 256, 8
SLIPS = ("used label", "replug", "other label", "mis-scan", "other product", "foreign unit")


@dataclass
class Panel:
    label: str
    chip: bytes = BLANK
    product: str | None = None


def stamped(product: str, serial: int, date: bytes) -> bytes:
    image = datasheet(product)
    block = image[:12] + serial.to_bytes(4, "little") + date + image[18:127]
    return block + bytes([-sum(block) % 256]) + BLANK[:128]


class Operator:
    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.rng = folder, random.Random(seed)
        self.product, self.panels = PRODUCTS[0], 0
        self.finished: dict[str, list[Panel]] = {product: [] for product in PRODUCTS}
        self.retries: list[Panel] = []
        self.owners: dict[int | str, Panel] = {}
        self.seen: Counter[str] = Counter()

    def new_panel(self) -> Panel:
        self.panels += 1
        return Panel(f"L{self.panels}")

    def pick(self, busy: list[tuple[Panel, str, str]]) -> tuple[Panel, str, str]:
        """A panel, the label to scan, and the slip that this is."""
        def finished(product: str) -> Panel | None:
            panel = self.rng.choice(self.finished[product] or [None])
            return None if any(panel and (panel is other or panel.label == label) for other, label, _ in busy) else panel

        slip = self.rng.choice(SLIPS) if self.rng.random() < 0.2 else ""
        done, other = finished(self.product), finished(PRODUCTS[self.product == PRODUCTS[0]])
        if slip == "used label" and done:
            return self.new_panel(), done.label, slip
        if slip == "replug" and done:
            return done, done.label, slip
        if slip == "other label" and done:
            return done, self.new_panel().label, slip
        if slip == "other product" and other:
            return other, other.label, slip
        if slip == "mis-scan":
            return self.new_panel(), "not a label", slip
        panel = self.retries.pop() if self.retries and slip != "foreign unit" else self.new_panel()
        if slip == "foreign unit":
            panel.chip = stamped(self.product, 3_000_000_000 + self.panels, bytes([9, 35]))
            return panel, panel.label, slip
        return panel, panel.label, ""

    def judge(self, unit: Unit | None, slot: int, panel: Panel, label: str, slip: str) -> None:
        """`unit` is None if a kill came first."""
        before, panel.chip = panel.chip, (self.folder / f"slot{slot}").read_bytes()
        assert not slip or panel.chip == before, f"{slip}: the panel was changed: {unit}"
        if unit and unit["cause"] == "unwatched":  # The machine starved the station, which then judges nothing.
            assert panel.chip == before, unit
        elif unit:
            self.seen[slip or unit["result"]] += 1
            assert not slip or (unit["result"] == "pass") == (slip in ("replug", "foreign unit")), (slip, unit)
            assert slip or unit["result"] == "pass" or unit["unit"], f"a right scan was refused: {unit}"
        if unit and unit["result"] == "pass":
            assert unit["barcode"] == label == panel.label, f"wrong label: {unit}"
            assert panel.chip == stamped(self.product, unit["serial"], panel.chip[16:18]), f"false PASS: {unit}"
            assert all(self.owners.setdefault(name, panel) is panel for name in (unit["serial"], label)), f"repeated: {unit}"
            if not panel.product:
                panel.product = self.product
                self.finished[self.product].append(panel)
        elif not slip:
            self.retries.append(panel)

    def shift(self, until_panels: int) -> None:
        """Runs one station process, and kills it once that many panels have gone in."""
        slots = "".join(f'[[slot]]\nbus = "sim:slot{number}"\n' for number in range(1, SLOTS + 1))
        (self.folder / "job.toml").write_text(
            f'schema = 1\nstation = "s"\npanel = "{self.product}"\nstart = "scan"\nsettle_ms = 10\nstamp_date = true\n'
            f"{slots}[serial]\nfirst = 1\nlast = 2000000000\n[[barcode]]\npattern = 'L\\d+'\n"
        )
        station, dying = Station(self.folder), False
        while not dying:
            for number in range(1, SLOTS + 1):
                (self.folder / f"slot{number}").unlink(missing_ok=True)
            time.sleep(0.06)
            busy: list[tuple[Panel, str, str]] = []
            for number in range(1, SLOTS + 1):
                busy.append(self.pick(busy))
                fault = self.rng.choice(["wp = 'nack'", f"cut_after = {self.rng.randint(1, 17)}"]) if self.rng.random() < 0.1 else ""
                (self.folder / f"slot{number}.faults").write_text(f"khz = 4000\ntwr_us = 200\n{fault}")
                (self.folder / "next").write_bytes(busy[-1][0].chip)
                (self.folder / "next").rename(self.folder / f"slot{number}")
            time.sleep(0.03)
            # A rejected label makes the station want a slot's card again, which each scan has.
            station.process.stdin.write("".join(f"SLOT {number}\n{label}\n" for number, (_, label, _) in enumerate(busy, 1)))
            station.process.stdin.flush()
            if dying := self.panels >= until_panels:
                time.sleep(self.rng.random() * 0.1)
                station.process.kill()
                station.process.wait()
            units = self.verdicts(station)
            for number, picked in enumerate(busy, 1):
                self.judge(units.get(number), number, *picked)
        self.seen["kills"] += 1

    def verdicts(self, station: Station) -> dict[int, Unit]:
        units: dict[int, Unit] = {}
        try:
            while len(units) < SLOTS and (unit := station.units.get(timeout=3)):
                units[unit["slot"]] = unit
        except queue.Empty:
            self.seen["dropped scans"] += SLOTS - len(units)
        return units


def soak(folder: Path, panels: int, seed: int) -> str:
    operator = Operator(folder, seed)
    while operator.panels < panels:
        operator.shift(min(panels, operator.panels + operator.rng.randint(20, 200)))
        # A change-over waits until the panels that failed have been retried, or drops them.
        if operator.rng.random() < 0.5 or operator.seen["kills"] == 1:
            operator.product, operator.retries = PRODUCTS[operator.product == PRODUCTS[0]], []
    assert all(operator.seen[slip] for slip in SLIPS), operator.seen
    summary = json.loads(run(BINARY, "log", "--state-dir", folder / "state", "--summary", "--json"))["summary"]
    good = sum(map(len, operator.finished.values()))
    assert good <= summary["good_units"] <= good + SLOTS * operator.seen["kills"], (good, summary)
    return f"{operator.panels} scanned panels, {good} good: {dict(operator.seen)}"

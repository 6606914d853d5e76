"""One operator of the soak, with the station in front of them and what they know of each panel."""
import random
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from bench import BLANK, FAST, GAPS, wait_until
from common import Unit
from floor import NUMBERED_LABELS, Floor, WiredBench, together
from mes import Mes

FAULTS = ('wp = "ignore"', "cut_after = 5", "stuck_addr = 9\nstuck_mask = 16")
COPY = "is a copy"
# It lingers over a label that asks for that, for as long as the operator likes.
BEFORE = """case $(cat) in *lingers*) touch asked; while [ -e busy ]; do sleep 0.05; done ;; esac"""


@dataclass
class Shift:
    """What all operators share."""

    floor: Floor
    mes: Mes
    seed: int
    # The kinds of event that are left out.
    without: list[str]
    phase: int = 0
    events: list[str] = field(default_factory=list)
    false_passes: list[str] = field(default_factory=list)
    # Each station and label is one panel. This is the phase in which it was offered.
    offered: dict[tuple[str, str], int] = field(default_factory=dict)
    # The verdicts that operators saw.
    shown: list[Unit] = field(default_factory=list)
    # The last serial from each station's counter.
    counters: dict[str, int] = field(default_factory=dict)


class Worker:
    def __init__(self, shift: Shift, number: int) -> None:
        self.shift, self.number, self.made = shift, number, 0
        self.offline = ("stop", "continue")[number % 2]
        self.name = f"{self.offline}-{number:02}"
        self.days_off = 0 if "wrong clocks" in shift.without else {1: 3, 2: -2}.get(number % 5, 0)
        self.rng = random.Random(f"{shift.seed} {number}")
        hooks = f"[hooks]\n{shift.mes.hook}\nbefore = ['sh', '-c', '{BEFORE}']\ntimeout_ms = 5000"
        self.job = {"plant": f'offline = "{self.offline}"\nlease = 100', "tables": f"{NUMBERED_LABELS}\n{hooks}", "days_off": self.days_off}
        self.bench = shift.floor.wired(self.name, **self.job)
        self.clones: list[WiredBench] = []

    def work(self, units: int, special: str | None = None) -> None:
        """Makes so many units, of which one meets the `special` event."""
        if not self.bench.is_running():
            assert self.bench.process is None, f"{self.name} has ended: {self.bench.said()}"
            self.bench.start()
        specials = {"swaps in a hook": self.swap_in_hook, "swaps at the server": self.swap_at_server, "clones": self.clone,
                    "kills": self.kill_once}
        turn = self.rng.randrange(units)
        for index in range(units):
            self.made += 1
            if special and index == turn:
                specials[special]()
            else:
                self.make(self.next_label(index), kills=self.rng.random() < 0.01 and "kills" not in self.shift.without)

    def own_label(self, word: str = "") -> str:
        return f"L{self.number}-{self.made} {word}".strip()

    def next_label(self, index: int) -> str:
        """Some are also offered by another station, and some give a serial that another's counter is about to reach."""
        shift, chance, pick, ahead = self.shift, self.rng.random(), self.rng.random(), self.rng.randint(1, 4)
        if index % 10 == 0:
            return f"shared {self.number % 2} {self.number // 4} {shift.phase} {index}"
        others = [serial for name, serial in sorted(shift.counters.items()) if name != self.name]
        if (chance < 0.05 or index == shift.phase == 1) and others and "label serials" not in shift.without:
            shift.events.append("label serials")
            return f"N{others[int(pick * len(others))] + ahead} {self.own_label()}"
        return self.own_label()

    def judge(self, label: str, unit: Unit, chip: bytes) -> None:
        """`chip` is what the panel that was scanned now holds."""
        self.shift.shown.append(unit)
        if unit["result"] != "pass":
            return
        if unit["barcode"] != label or not chip.hex().startswith(unit["image"]):
            self.shift.false_passes.append(f"{label} on {self.name}")
        if not label.startswith("N"):
            self.shift.counters[self.name] = unit["serial"]

    def make(self, label: str, kills: bool = False) -> None:
        bench, chip = self.bench, BLANK
        self.shift.offered[self.name, label] = self.shift.phase
        # One fixture is worn.
        fault = self.rng.choice(FAULTS) if self.rng.random() < (0.25 if self.number == 3 else 0.03) else ""
        delay = self.rng.random() * 0.08
        for gap in (GAPS[0], *GAPS):
            bench.present(label, chip, f"{FAST}\n{fault}", gap)
            if kills:
                time.sleep(delay)
                bench.kill()
                self.shift.events.append("kills")
            unit, chip = bench.verdict(), bench.slot.read_bytes()
            if not bench.is_running():
                assert kills and bench.process.returncode == -signal.SIGKILL, f"{self.name} has ended: {bench.said()}"
                bench.start()
            kills = False
            if unit and unit["cause"] != "unwatched":
                self.judge(label, unit, chip)
                return
        raise AssertionError(f"no verdict for {label}: {bench.said()}")

    def kill_once(self) -> None:
        self.make(self.own_label(), kills=True)

    def swap_in_hook(self) -> None:
        busy, asked = self.bench.folder / "busy", self.bench.folder / "asked"
        asked.unlink(missing_ok=True)
        busy.touch()
        self.swap("swaps in a hook", self.own_label("lingers"), asked.exists, busy.unlink)

    def swap_at_server(self) -> None:
        label, wire = self.own_label("stalls"), self.bench.wire
        wire.stall_at(label)
        self.swap("swaps at the server", label, wire.is_stalled, wire.mend)

    def swap(self, event: str, label: str, is_waiting: Callable[[], bool], release: Callable[[], None]) -> None:
        """A station that is offline does not wait for its server, and then there is no swap."""
        bench = self.bench
        self.shift.offered[self.name, label] = self.shift.phase
        for gap in GAPS:
            bench.present(label, gap=gap)
            wait_until(lambda: is_waiting() or bench.has_answered(), f"{label} is begun", 0.005)
            if is_waiting():
                scanned = bench.swap()
                self.shift.events.append(event)
                release()
                unit = bench.verdict()
                break
            if unit := bench.verdict():
                scanned = bench.slot.read_bytes()
                release()
                break
        assert unit, f"no verdict for {label}: {bench.said()}"
        self.judge(label, unit, scanned)

    def clone(self) -> None:
        """The station's disk is copied, job and all. Both start together, and each gets a panel."""
        original = self.bench
        original.stop()
        copy = self.shift.floor.clone(original, f"{self.name}-copy-{self.made}", **self.job)
        job = copy.folder / "job.toml"
        job.write_text(job.read_text().replace(copy.folder.name, self.name))
        self.clones.append(copy)

        def try_one(bench: WiredBench, label: str) -> None:
            self.shift.offered[self.name, label] = self.shift.phase
            if unit := bench.start().offer(label):
                self.judge(label, unit, bench.slot.read_bytes())

        together(lambda: try_one(original, self.own_label()), lambda: try_one(copy, self.own_label("on the copy")))
        for bench in (original, copy):
            assert bench.stop() in (0, 1) or COPY in bench.said(), bench.said()
        for bench in sorted((original, copy), key=lambda bench: COPY in bench.said()):
            settle(bench)
        self.shift.events.append("clones")
        wait_until(lambda: "is ready" in original.start().greeting or original.end() != 4, f"{self.name} starts again")


def settle(bench: WiredBench) -> None:
    """Syncs a state folder that has or is a copy, as the messages advise."""
    done = bench.try_sync()
    if COPY in done.stderr:
        done = bench.try_sync("--split")
    assert done.returncode == 0, done

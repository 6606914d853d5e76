"""A factory floor for one test: a plant, the stations on it, and what its engineer can ask."""
import shutil
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from bench import Bench, answer, comparable, edidforge, log, wait_until
from common import Unit
from proxy import Proxy
from server import Server

CONTINUE = 'offline = "continue"'
AUDIT = 'mode = "audit"'
OTHER_PANEL = "b170pw03-v9"
# A label such as "N7 x" gives the serial 7, and any other leaves it to the counter.
NUMBERED_LABELS = "[[barcode]]\npattern = 'N(?<serial>\\d+) .*'\n[[barcode]]\npattern = '.*'"
# The panel has no free descriptor until this is in its job.
ROOM_FOR_TEXT = 'unset = "timing.2"'
# A job in which a label such as "AB12 x" gives the text serial AB12.
TEXT_JOB = {
    "top": ROOM_FOR_TEXT,
    "tables": "[[barcode]]\npattern = '(?<serial>[^ ]+) .*'\n[stamp]\n\"descriptor.1.serial\" = '{serial}'",
    "last": None,
}

T = TypeVar("T")


class WiredBench(Bench):
    """A station with a network of its own."""

    def __init__(self, folder: Path, wire: Proxy, **job: Any) -> None:
        super().__init__(folder, wire.url, **job)
        self.wire = wire

    def go_offline(self) -> None:
        """For a running station that continues."""
        since = len(self.notices)
        self.wire.cut()
        self.await_notice("OFFLINE", since)

    def stop_and_sync(self) -> None:
        self.stop()
        self.wire.mend()
        self.sync()


class Floor(ExitStack):
    """Leaving it ends every station that it has made."""

    def __init__(self, server: Server, folder: Path) -> None:
        super().__init__()
        self.server, self.folder = server, folder

    def bench(self, name: str, **job: Any) -> Bench:
        bench = Bench(self.folder / name, self.server.url, **job)
        self.callback(bench.kill)
        return bench

    def alone(self, name: str, **job: Any) -> Bench:
        """A station whose job has no plant."""
        bench = Bench(self.folder / name, None, **job)
        self.callback(bench.kill)
        return bench

    def wired(self, name: str, **job: Any) -> WiredBench:
        bench = WiredBench(self.folder / name, Proxy(self.server), **job)
        self.callback(bench.wire.close)
        self.callback(bench.kill)
        return bench

    def clone(self, original: Bench, name: str, **job: Any) -> WiredBench:
        """A station with a copy of the state folder of `original`, which is not running."""
        copy = self.wired(name, **job)
        shutil.copytree(original.state, copy.state)
        return copy

    def records(self, *filters: object) -> list[Unit]:
        return log("--plant", self.server.url, *filters)

    def summary(self, *filters: object) -> Unit:
        return answer(edidforge("log", "--plant", self.server.url, "--summary", "--json", *filters))["summary"]

    def status(self) -> Unit:
        return answer(edidforge("plant", "status", self.server.url, "--json"))

    def check(self) -> int:
        return edidforge("plant", "status", self.server.url, "--check").returncode

    def station(self, name: str) -> Unit:
        (station,) = (station for station in self.status()["stations"] if station["station"] == name)
        return station

    def conflicts(self) -> list[tuple[str, str, list[str]]]:
        return sorted((conflict["kind"], conflict["value"], sorted(conflict["stations"])) for conflict in self.status()["conflicts"])

    def as_owner(self, action: str, *words: object) -> subprocess.CompletedProcess[str]:
        return edidforge("plant", action, self.server.owner_url, *words)

    def await_pass(self, label: str) -> None:
        wait_until(lambda: any(r["result"] == "pass" for r in self.records("--barcode", label)), f"the plant has the pass of {label}")

    def await_heard(self, name: str, seconds: float) -> None:
        """Waits until a station has stayed in touch for so much longer."""
        until = float(self.server.sql("SELECT extract(epoch FROM now())")) + seconds
        wait_until(lambda: datetime.fromisoformat(self.station(name)["last_heard"]).timestamp() > until, f"{name} is heard", 0.3)

    def assert_has_all_of(self, *benches: Bench) -> None:
        """The plant has each of their records once, and no other. Clones have some in common."""
        local = sorted({record for bench in benches for record in comparable(bench.records())})
        shared = comparable(self.records())
        assert shared == local, f"the plant has {len(shared)} records, and the stations {len(local)}: {set(shared) ^ set(local)}"[:3000]


def together(*tasks: Callable[[], T]) -> list[T]:
    with ThreadPoolExecutor(len(tasks)) as pool:
        return [future.result() for future in [pool.submit(task) for task in tasks]]


def stop(*benches: Bench) -> None:
    for bench in benches:
        bench.stop()


SCENARIOS: dict[str, Callable[[Floor], None]] = {}


def scenario(test: Callable[[Floor], None]) -> Callable[[Floor], None]:
    SCENARIOS[f"{test.__module__.rpartition('.')[2]}.{test.__name__}"] = test
    return test

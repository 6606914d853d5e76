"""What the benchmarks share."""
import json
import os
import queue
import shutil
import statistics
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("EDIDFORGE", str(PROJECT / "target/release/edidforge"))
Unit = dict[str, Any]


def datasheet(name: str) -> bytes:
    return bytes.fromhex((PROJECT / f"tests/fixtures/datasheets/{name}.hex").read_text())


def median_ms(work: Callable[[], object], runs: int, prepare: Callable[[], object] = lambda: None) -> float:
    """The median over `runs`, after one run to warm up."""
    times = []
    for _ in range(runs + 1):
        prepare()
        start = time.monotonic()
        work()
        times.append((time.monotonic() - start) * 1000)
    return statistics.median(times[1:])


def run(*command: object) -> bytes:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True).stdout


def control(bus: int, name: str) -> Path:
    return Path(f"/sys/kernel/debug/panelsim/{bus}/{name}")


def copy_into_ram(program: str) -> None:
    """In the guest, touching a file moves it off the host's share, whose delays would be timed."""
    path = Path(shutil.which(program) or program)
    libraries = [Path(word) for word in run("ldd", path).decode().split() if word.startswith("/")]
    pending = [path, Path("/etc/ld.so.cache"), *libraries]
    while pending:
        file = pending.pop()
        for step in (*file.parents[:-1], file):
            os.utime(step, follow_symlinks=False)
            if step.is_symlink():
                pending.append(step.parent.resolve() / step.readlink())


def write_job(folder: Path, buses: list[str], start: str = "insert", settle_ms: int = 10) -> None:
    slots = "".join(f'[[slot]]\nbus = "{bus}"\n' for bus in buses)
    (folder / "job.toml").write_text(
        f'schema = 1\nstation = "bench"\npanel = "b141ew03-vb"\nstart = "{start}"\nsettle_ms = {settle_ms}\n'
        f"{slots}[serial]\nfirst = 1\nlast = 4000000000\n"
    )


class Station:
    """`line --plain` on the job in `folder`. `units` gets each verdict, then None at the end."""

    def __init__(self, folder: Path) -> None:
        command = [BINARY, "line", "job.toml", "--plain", "--state-dir", "state"]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
        greeting = self.process.stderr.readline()
        assert "is ready" in greeting, greeting
        self.units: queue.Queue[Unit | None] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        for line in self.process.stdout:
            self.units.put(json.loads(line))
        self.units.put(None)

    def next_pass(self) -> Unit:
        unit = self.units.get(timeout=60)
        assert unit and unit["result"] == "pass", unit
        return unit

    def resident_kb(self) -> int:
        return int(Path(f"/proc/{self.process.pid}/status").read_text().split("VmRSS:")[1].split()[0])

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


def plug_in(slot: Path, faults: str = "") -> None:
    """Puts a blank panel, on a fast bus, into a simulated slot."""
    Path(f"{slot}.faults").write_text(f"khz = 4000\ntwr_us = 200\n{faults}")
    staging = Path(f"{slot}.next")
    staging.write_bytes(b"\xff" * 256)
    staging.rename(slot)

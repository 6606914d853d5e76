"""A station of one simulated slot, worked as an operator would."""
import json
import queue
import subprocess
import threading
import time
from pathlib import Path

from common import BINARY, Unit, run

BLANK = b"\xff" * 256


class Bench:
    def __init__(self, folder: Path, url: str | None, top: str = "", plant: str = "", last: int = 1_000_000, start: str = "scan") -> None:
        self.folder, self.url, self.slot = folder, url, folder / "slot"
        folder.mkdir(exist_ok=True)
        (folder / "job.toml").write_text(
            f'schema = 1\nstation = "{folder.name}"\npanel = "b141ew03-vb"\nstart = "{start}"\nsettle_ms = 10\n{top}\n'
            f'[[slot]]\nbus = "sim:slot"\n[serial]\nfirst = 1\nlast = {last}\n' + (f'[plant]\nurl = "{url}"\n{plant}\n' if url else ""))

    def start(self) -> "Bench":
        pipe = subprocess.PIPE
        command = [BINARY, "line", "job.toml", "--plain", "--state-dir", "state"]
        self.process = subprocess.Popen(command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
        # Verdicts as dictionaries, notices as text, and None at the end.
        self.events: queue.Queue[Unit | str | None] = queue.Queue()
        self.greeting, self.passed_over = self.process.stderr.readline(), ""
        threading.Thread(target=self._listen, args=(self.process, self.events), daemon=True).start()
        return self

    @staticmethod
    def _listen(process: subprocess.Popen, events: queue.Queue) -> None:
        threading.Thread(target=lambda: [events.put(line) for line in process.stderr], daemon=True).start()
        for line in process.stdout:
            events.put(json.loads(line))
        events.put(None)

    def present(self, label: str, chip: bytes = BLANK, faults: str = "khz = 4000\ntwr_us = 200") -> None:
        self.slot.unlink(missing_ok=True)
        time.sleep(0.06)
        (self.folder / "slot.faults").write_text(faults)
        (self.folder / "next").write_bytes(chip)
        (self.folder / "next").rename(self.slot)
        self.process.stdin.write(f"{label}\n")
        self.process.stdin.flush()

    def verdict(self) -> Unit | None:
        """None if the station has ended, or has not used the scan."""
        while isinstance(event := self.events.get(timeout=120), str):
            self.passed_over += event
            if event.startswith("Scan not used"):
                return None
        return event

    def make(self, label: str, chip: bytes = BLANK) -> Unit:
        for _ in range(5):
            self.present(label, chip)
            if unit := self.verdict():
                return unit
        raise AssertionError(f"no verdict for {label}")

    def await_notice(self, phrase: str) -> None:
        while phrase not in self.passed_over:
            self.passed_over += self.events.get(timeout=30)

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def sync(self, *flags: str) -> Unit:
        return json.loads(run(BINARY, "plant", "sync", self.url, "--json", "--state-dir", self.folder / "state", *flags))

    def records(self) -> list[Unit]:
        return log("--state-dir", self.folder / "state")


def log(*flags: object) -> list[Unit]:
    return [json.loads(line) for line in run(BINARY, "log", "--format", "jsonl", *flags).splitlines()]


def comparable(records: list[Unit]) -> list[str]:
    """The records without their numbers, which differ in the plant."""
    return sorted(json.dumps({**record, "id": None, "unit": record["unit"] is None}) for record in records)

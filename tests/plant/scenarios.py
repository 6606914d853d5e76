#!/usr/bin/python3
"""What a plant promises, against a real server and with the station's role. The scenarios are in cases/."""
import argparse
import importlib
import queue
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from pathlib import Path

from floor import SCENARIOS, Floor, together
from server import Server, plant


def passes(name: str, server: Server) -> bool:
    began = time.monotonic()
    try:
        with tempfile.TemporaryDirectory() as folder, Floor(server, Path(folder)) as floor:
            SCENARIOS[name](floor)
    except Exception:  # noqa: BLE001 - whatever went wrong, the other scenarios still run.
        print(f"FAILED {name}\n{traceback.format_exc()}", flush=True)
        return False
    print(f"ok {name} ({time.monotonic() - began:.1f} s)\n", end="", flush=True)
    return True


def work_through(waiting: queue.SimpleQueue[str]) -> list[str]:
    """Runs scenarios on a server of its own, with a new database for each. Gives those that failed."""
    failed = []
    with plant() as server, suppress(queue.Empty):
        while name := waiting.get_nowait():
            server.reset()
            if not passes(name, server):
                failed.append(name)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the scenarios whose FILE.NAME has one of these in it")
    parser.add_argument("--jobs", type=int, default=3, help="how many run at once; most of their time is spent waiting")
    options = parser.parse_args()
    for file in sorted(Path(__file__).with_name("cases").glob("*.py")):
        importlib.import_module(f"cases.{file.stem}")
    for part in options.names:
        if not any(part in name for name in SCENARIOS):
            parser.error(f"no scenario has {part!r} in its name")
    chosen = [name for name in SCENARIOS if any(part in name for part in options.names or [""])]
    waiting: queue.SimpleQueue[str] = queue.SimpleQueue()
    for name in chosen:
        waiting.put(name)
    workers = [lambda: work_through(waiting)] * min(options.jobs, len(chosen))
    failed = sorted(name for names in together(*workers) for name in names)
    print(f"{len(chosen) - len(failed)} of {len(chosen)} passed", *failed, sep="\nfailed: ")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

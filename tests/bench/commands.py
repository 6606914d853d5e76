#!/usr/bin/python3
"""`build` and `import` as whole processes, and how time and memory grow with a file's size."""
import os
import subprocess
import tempfile
import time
from pathlib import Path

from common import BINARY, PROJECT, median_ms, run

DUMP = (PROJECT / "tests/fixtures/dumps/dmesg.txt").read_text()
PANEL = (PROJECT / "panels/b141ew03-vb.toml").read_text()
# What comes first, and the line that pads the file after it.
SHAPES = {
    "kernel log": (DUMP, "[  812.004211] usb 1-1.4: new device number 12, idVendor=10c4, 0x00 ff\n"),
    "hex rows": ("", "0010: 27 50 54 00 00 00 01 01 01 01 01 01 01 01 01 01\n"),
    "table rows": ("", "01;Header;FF;11111111;255\n"),
    "one line": ("", "12 ab, "),
    "panel file": (PANEL, "# a comment that goes on for a while\n"),
}


def growth(folder: Path, start: str, filler: str, megabytes: int) -> str:
    with (folder / "big").open("w") as file:
        file.write(start)
        for _ in range(megabytes * 10):
            file.write(filler * (100_000 // len(filler)))
    began = time.monotonic()
    process = subprocess.Popen([BINARY, "build", folder / "big"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == (0 if start else 3)
    return f"{megabytes:2} MB: {time.monotonic() - began:5.2f} s {usage.ru_maxrss // 1024:4} MB"


def main() -> None:
    for command in (
        ("build", "panels/b141ew03-vb.toml"),
        ("build", "tests/fixtures/dumps/spreadsheet.csv"),
        ("import", "tests/fixtures/dumps/binary.dat"),
        ("import", "tests/fixtures/dumps/edid-decode.txt"),
    ):
        print(f"{median_ms(lambda: run(BINARY, command[0], PROJECT / command[1]), 200):.1f} ms ", *command)
    with tempfile.TemporaryDirectory() as folder:
        for name, (start, filler) in SHAPES.items():
            print(f"{name:11}", *(growth(Path(folder), start, filler, size) for size in (4, 16)), sep="   ")


if __name__ == "__main__":
    main()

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
# Tiny values: what comes first, and what repeats. Each is tried just within the limits on counts, and at 16 MB.
HOSTILE = [
    ("", "FF,1\n", 124_000), ("", "FF\n", 249_000), ("", "01;FF;255|FF\t11111111,FF\n", 41_000), ("", "1 ", 230_000),
    ("", "00 ff ff ff ff ff ff 00 ", 28_000), ("", "00 ff ff ff ff ff ff 00\n", 31_000), ("", "0=0,", 115_000),
    ("", "/**/", 115_000), ("", "#", 240_000), ("a", "/", 240_000), ("", "0", 7_500_000), ("", "header:", 200_000),
    ("", "AP//////", 39_000), ("", ":0100000000FF\n", 249_000), ("", "1 FF 11111111\n2 FF 11111111\n3 FF 11111111\n", 27_000),
    ("", "\n", 249_000), ("", "0123456789abcdef0123456789abcdef0\n", 124_000), ("", "x" * 29 + " 1\n", 124_000),
    ("schema = 1\nx = [", "1,", 299_000), ("schema = 1\nx = [", "{a=1},", 99_000), ("schema = 1\n", "[[timing]]\n", 99_000),
    ("schema = 1\n", "[[extension]]\nkind='cta'\n", 49_000), ("schema = 1\nx = [", "[],", 199_000), ("schema = 1\nx = '", " ", 16_000_000),
]
CAP = 300 << 20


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


def capped(folder: Path, start: str, filler: str, count: int) -> tuple[float, int, str]:
    """Seconds and MB to refuse a file, with no more address space than CAP."""
    with (folder / "big").open("w") as file:
        file.write(start)
        for _ in range(count // 1000):
            file.write(filler * 1000)
    began = time.monotonic()
    process = subprocess.Popen(["prlimit", f"--as={CAP}", BINARY, "show", folder / "big"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 3), (filler, count, status)
    return round(time.monotonic() - began, 2), usage.ru_maxrss // 1024, f"{count} of {filler!r}"


def main() -> None:
    for command in (
        ("build", "panels/b141ew03-vb.toml"),
        ("build", "tests/fixtures/dumps/spreadsheet.csv"),
        ("build", "docs/examples/extensions.toml"),
        ("import", "tests/fixtures/cases/override-third-block.bin"),
        ("import", "tests/fixtures/dumps/binary.dat"),
        ("import", "tests/fixtures/dumps/edid-decode.txt"),
    ):
        print(f"{median_ms(lambda: run(BINARY, command[0], PROJECT / command[1]), 200):.1f} ms ", *command)
    with tempfile.TemporaryDirectory() as folder:
        for name, (start, filler) in SHAPES.items():
            print(f"{name:11}", *(growth(Path(folder), start, filler, size) for size in (4, 16)), sep="   ")
        runs = [capped(Path(folder), start, filler, n) for start, filler, count in HOSTILE for n in {count, 16_000_000 // len(filler)}]
        print("slowest:", *sorted(runs)[-6:], "largest:", *sorted(runs, key=lambda run: run[1])[-3:], sep="\n")


if __name__ == "__main__":
    main()

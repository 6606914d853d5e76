#!/usr/bin/python3
"""Flashing time beside at24, an i2cset loop and the wire's floor; and eight slots beside one.

    tests/kernel/guest --steady-clock tests/bench/flash.py
"""
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable

from common import BINARY, Station, control, copy_into_ram, datasheet, median_ms, run, write_job

IMAGE, SIBLING = datasheet("b141ew01-v4-0a"), datasheet("b141ew01-v4-2a")
FOLDER = Path(tempfile.mkdtemp(dir="/dev/shm"))
FLASH = [BINARY, "flash", str(FOLDER / "image.bin"), "--bus", "1", "--yes", "--state-dir", str(FOLDER / "state")]


def floor_ms(pages: int) -> float:
    """Read 256 bytes twice, write the pages and read 128, at 100 kHz with a write cycle of 3.5 ms."""
    clocks = 2 * (29 + 9 * 256) + pages * (10 + 9 * 9) + (29 + 9 * 128)
    return clocks / 100 + pages * 3.5


def at24() -> None:
    eeprom = Path("/sys/bus/i2c/devices/1-0050/eeprom")
    with eeprom.open("r+b", buffering=0) as file:
        file.write(IMAGE)
    with eeprom.open("rb", buffering=0) as file:
        assert file.read(128) == IMAGE


def i2cset() -> None:
    for offset, byte in enumerate(IMAGE):
        run("i2cset", "-y", 1, 0x50, offset, byte)
        time.sleep(0.005)
    run("i2cdump", "-y", "-r", "0-127", 1, 0x50, "b")


def measure(name: str, flasher: Callable[[], object]) -> None:
    cells = []
    for holds, pages in ((b"\xff", 16), (SIBLING, 2)):
        def reset(holds: bytes = holds) -> None:
            control(1, "reset").write_text("1")
            control(1, "mem").write_bytes(holds)
        ms = median_ms(flasher, 5, reset)
        assert control(1, "mem").read_bytes().startswith(IMAGE), name
        cells.append(f"{ms:7.1f} ms {ms / floor_ms(pages):5.2f}x")
    print(f"{name:12}", *cells, sep="   ")


def peak_memory_kb() -> int:
    """The high-water mark as last seen while the flash runs."""
    control(1, "reset").write_text("1")
    process, peak = subprocess.Popen(FLASH, stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        status = Path(f"/proc/{process.pid}/status").read_text()
        peak = int(status.split("VmHWM:")[1].split()[0]) if "VmHWM:" in status else peak
        time.sleep(0.0002)
    return peak


def slots(count: int, station: Station) -> float:
    """From insertion to the last verdict."""
    def empty() -> None:
        for bus in range(6, 14):
            control(bus, "reset").write_text("0")
        time.sleep(0.6)

    def insert() -> None:
        for bus in range(6, 6 + count):
            control(bus, "present").write_text("1")
        for _ in range(count):
            station.next_pass()
    return median_ms(insert, 5, empty)


def main() -> None:
    for program in (BINARY, "i2cset", "i2cdump"):
        copy_into_ram(program)
    os.chdir(FOLDER)
    (FOLDER / "image.bin").write_bytes(IMAGE)
    print(f"{'':12}   {'blank chip':17}   variant change")
    print(f"{'wire floor':12}   {floor_ms(16):7.1f} ms          {floor_ms(2):7.1f} ms")
    measure("edidforge", lambda: run(*FLASH))
    measure("i2cset loop", i2cset)
    adapter = Path("/sys/bus/i2c/devices/i2c-1")
    (adapter / "new_device").write_text("24c02 0x50")
    measure("at24", at24)
    (adapter / "delete_device").write_text("0x50")
    print(f"peak memory of a flash: {peak_memory_kb()} kB")

    for settle_ms in (10, 250):
        for bus in range(6, 14):
            control(bus, "reset").write_text("0")
        write_job(FOLDER, [str(bus) for bus in range(6, 14)], settle_ms=settle_ms)
        station = Station(FOLDER)
        one, eight = slots(1, station), slots(8, station)
        station.stop()
        print(f"settle_ms = {settle_ms}: one slot {one:.0f} ms, eight slots {eight:.0f} ms, {eight / one:.2f}x")


if __name__ == "__main__":
    main()

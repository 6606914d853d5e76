"""A blank panel that is swapped while its unit waits for the server never passes under the first one's label."""
import os
import signal
import time

from bench import BLANK
from floor import CONTINUE, Floor, WiredBench, scenario


def swap_while_stalled(bench: WiredBench, label: str, recovers: bool) -> tuple[str, str]:
    bench.wire.stall_at(label)
    bench.begin(label, bench.wire.is_stalled)
    first = bench.swap()
    if recovers:
        bench.wire.mend()
    unit = bench.verdict()
    bench.wire.mend()
    assert unit["result"] != "pass", "the second panel passed under the first one's label"
    assert first == bench.slot.read_bytes() == BLANK
    return unit["result"], unit["cause"]


@scenario
def a_swap_while_the_server_is_slow_fails(floor: Floor) -> None:
    a = floor.wired("a").start()
    # On a starved machine the verdict can rightly be the station's error, so there are further tries.
    assert any(swap_while_stalled(a, f"swapped {turn}", recovers=True) == ("fail", "lost-contact") for turn in range(5))
    a.passes("swapped 0")


@scenario
def a_swap_before_going_offline_is_not_written(floor: Floor) -> None:
    a = floor.wired("a", plant=CONTINUE).start()
    assert swap_while_stalled(a, "swapped", recovers=False) in [("fail", "lost-contact"), ("error", "plant"), ("error", "unwatched")]


@scenario
def a_swap_that_a_starved_station_cannot_see_is_an_error(floor: Floor) -> None:
    a = floor.wired("a").start()
    a.wire.stall_at("swapped")
    a.begin("swapped", a.wire.is_stalled)
    a.process.send_signal(signal.SIGSTOP)
    # Until all its threads have stopped, the station can still see the swap.
    os.waitid(os.P_PID, a.process.pid, os.WSTOPPED)
    a.insert()
    a.wire.mend()
    time.sleep(2)
    a.process.send_signal(signal.SIGCONT)
    unit = a.verdict()
    assert (unit["result"], unit["cause"], a.slot.read_bytes()) == ("error", "unwatched", BLANK), unit["result"]
    a.passes("swapped")


@scenario
def a_panel_that_stays_through_a_slow_answer_passes(floor: Floor) -> None:
    a = floor.wired("a").start()
    a.wire.stall_at("patient")
    a.begin("patient", a.wire.is_stalled)
    time.sleep(2)
    a.wire.mend()
    unit = a.verdict()
    assert unit["result"] == "pass" or unit["cause"] == "unwatched", unit

#!/usr/bin/python3
"""What a plant promises, against a real server and with the station's role."""
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from bench import BLANK, Bench, comparable, log
from common import BINARY, run
from server import PAGE, PASSWORD, Server, plant

SLOW = "twr_us = 60000"


def status(server: Server) -> dict:
    return json.loads(run(BINARY, "plant", "status", server.url, "--json"))


def await_write(bench: Bench) -> None:
    while bench.slot.read_bytes() == BLANK:
        time.sleep(0.005)


def stations_share_serials_labels_and_panels(server: Server, folder: Path) -> None:
    a, b = (Bench(folder / name, server.url).start() for name in "ab")
    audit = Bench(folder / "audit", server.url, top='mode = "audit"').start()
    first, panel = a.make("<b>'1\0x"), a.slot.read_bytes()
    assert b.make("<b>'1\0x")["cause"] == "label-used"
    assert b.make("other", panel)["cause"] == "wrong-panel"
    assert b.make("<b>'1\0x", panel)["serial"] == first["serial"] and b.slot.read_bytes() == panel
    assert [audit.make(label, panel)["result"] for label in ("<b>'1\0x", "unknown")] == ["pass", "fail"]
    assert b.make("L2")["serial"] != first["serial"]
    a.present("fails", faults='wp = "nack"')
    assert a.verdict()["serial"] != b.make("fails")["serial"]
    for number in range(8):
        for bench in (a, b):
            bench.present(f"race {number}")
        units = [bench.verdict() or bench.make(f"race {number}") for bench in (a, b)]
        assert sorted(unit["result"] for unit in units) == ["fail", "pass"], units
    for bench in (a, b, audit):
        bench.stop()
    assert comparable(log("--plant", server.url)) == comparable(a.records() + b.records() + audit.records())
    assert {record["station"] for record in log("--plant", server.url, "--serial", first["serial"])} == {"a", "b", "audit"}
    assert [record["barcode"] for record in log("--plant", server.url, "--station", "b", "--label", "l2", "--date", "today", "--slot", 1, "--last", 1)] == ["L2"]
    assert [station["station"] for station in status(server)["stations"]] == ["a", "audit", "b"] and status(server)["conflicts"] == []
    for view, columns in re.findall(r"^\| `(\w+)` \| [A-Z][^|]*\| (`.*) \|$", PAGE, re.MULTILINE):
        assert server.sql(f"SELECT count(*) FROM (SELECT {', '.join(re.findall(r'`(.*?)`', columns.split('. ')[0]))} FROM edidforge.{view}) v") != "0" or view == "conflicts"
    for change in ("DELETE FROM edidforge.attempt", "UPDATE edidforge.records SET result = 'pass'", "TRUNCATE edidforge.lease"):
        assert subprocess.run(["psql", server.url, "-c", change], capture_output=True, check=False).returncode
    assert server.sql("SELECT edidforge.store(json_agg(to_jsonb(a) || '{\"result\": \"pass\"}')::text) FROM edidforge.attempt a") == "0"


def an_outage_stops_or_continues(server: Server, folder: Path) -> None:
    stops = Bench(folder / "stops", server.url).start()
    a, b = (Bench(folder / name, server.url, plant='offline = "continue"\nlease = 2').start() for name in "ab")
    server.crash()
    stops.present("waits")
    stops.await_notice("STOP")
    a.await_notice("OFFLINE")
    b.kill()
    b.start()
    assert [bench.make("twice")["result"] for bench in (a, b)] == ["pass", "pass"] and stops.slot.read_bytes() == BLANK
    a.make("second")
    a.await_notice("leased serial numbers are used up")
    a.present("third")
    server.start()
    assert [bench.verdict()["result"] for bench in (stops, a)] == ["pass", "pass"]
    stops.present("frozen", faults=SLOW)
    await_write(stops)
    server.send(signal.SIGSTOP)
    assert stops.verdict()["result"] == "pass" and b.make("meanwhile")["result"] == "pass" and stops.stop() == 0
    server.send(signal.SIGCONT)
    for bench in (a, b):
        bench.stop()
    assert [stops.sync()["sent"] <= 1, stops.sync()["sent"]] == [True, 0]
    b.sync()
    assert [(conflict["value"], conflict["stations"]) for conflict in status(server)["conflicts"]] == [("twice", ["a", "b"])]


def a_killed_station_keeps_its_claim_until_it_syncs(server: Server, folder: Path) -> None:
    a, b = (Bench(folder / name, server.url).start() for name in "ab")
    for label in ("first", "second"):
        a.present(label, faults=SLOW)
        await_write(a)
        a.kill()
        assert b.make(label, a.slot.read_bytes())["cause"] == "label-used"
        if label == "first":
            a.sync()
        assert b.make(label if label == "first" else f"REWORK\n{label}", a.slot.read_bytes())["result"] == "pass"
        a.start()
    for bench in (a, b):
        bench.stop()


def leases_skip_old_serials_and_are_handed_back(server: Server, folder: Path) -> None:
    alone = Bench(folder / "a", None).start()
    assert [alone.make(label)["serial"] for label in "xy"] == [1, 2] and alone.stop() == 0
    a, b = (Bench(folder / name, server.url, plant="lease = 9", last=5) for name in "ab")
    assert a.sync()["sent"] == 2 and a.start().make("z")["serial"] == 3 and a.stop() == 0
    assert "used up" in b.start().greeting and b.process.wait() == 4
    assert a.sync("--release")["released"] == 2
    assert "has no [plant]" in Bench(folder / "a", None).start().greeting
    b.start()
    assert [b.make(label)["serial"] for label in "vw"] == [4, 5] and b.make("u")["cause"] == "serials-used-up" and b.process.wait() == 4


def a_copied_ledger_is_refused(server: Server, folder: Path) -> None:
    original = Bench(folder / "a", server.url).start()
    original.stop()
    shutil.copytree(folder / "a", folder / "b")
    copy = Bench(folder / "b", server.url).start()
    original.start().make("L1")
    original.stop()
    assert copy.make("L2")["cause"] == "plant" and copy.process.wait() == 4
    assert "is a copy" in copy.start().greeting


def tls_is_verified_and_passwords_stay_secret(server: Server, folder: Path) -> None:
    def outcome(host: str, options: str, user: str = "station", **variables: str) -> tuple[int, str]:
        url = f"postgresql://{user}@{host}:{server.port}/plant?hostaddr=127.0.0.1&{options}"
        done = subprocess.run([BINARY, "plant", "status", url], env={"HOME": str(folder), **variables}, capture_output=True, text=True, check=False)
        assert "s3cret" not in done.stdout + done.stderr
        return done.returncode, done.stderr

    own, other = (f"sslrootcert={file}" for file in (server.certificate, server.certify(server.folder / "other")))
    for host, options, code in [
        ("localhost", f"sslmode=verify-full&{own}", 0), ("127.0.0.1", f"sslmode=verify-full&{own}", 4), ("127.0.0.1", f"sslmode=verify-ca&{own}", 0),
        ("localhost", f"sslmode=verify-ca&{other}", 4), ("localhost", f"sslmode=require&{other}", 4), ("localhost", "sslmode=verify-full", 4),
        ("localhost", "sslmode=require", 0), ("localhost", "", 0), ("localhost", "sslmode=disable", 4), ("localhost", "sslmode=on", 2),
    ]:
        assert outcome(host, options, PGPASSWORD=PASSWORD)[0] == code, (host, options)
    assert "PGPASSWORD" in outcome("localhost", "")[1] and "password" in outcome("localhost", "", "station:s3cret")[1]
    (folder / ".pgpass").write_text("localhost:*:plant:station:" + PASSWORD.replace(":", "\\:") + "\r\n")
    os.chmod(folder / ".pgpass", 0o600)
    assert outcome("localhost", "")[0] == 0
    for url in ("postgresql://station:s3cret@localhost/plant?sslmode=on", 'postgresql://station:s3cret@localhost/plant" x'):
        job = Bench(folder / "job", url).folder / "job.toml"
        done = subprocess.run([BINARY, "line", job, "--dry-run"], capture_output=True, text=True, check=False)
        assert done.returncode == 3 and "s3cret" not in done.stderr, done.stderr
    done = subprocess.run([BINARY, "plant", "status", server.url_of("postgres", "postgres")], capture_output=True, text=True, check=False)
    assert "plant init" in done.stderr and b"up to date" in run(BINARY, "plant", "init", server.url_of("plant_owner"))


if __name__ == "__main__":
    for scenario in (
        stations_share_serials_labels_and_panels, an_outage_stops_or_continues, a_killed_station_keeps_its_claim_until_it_syncs,
        leases_skip_old_serials_and_are_handed_back, a_copied_ledger_is_refused, tls_is_verified_and_passwords_stay_secret,
    ):
        with plant() as started, tempfile.TemporaryDirectory() as name:
            scenario(started, Path(name))
        print("ok", scenario.__name__, flush=True)

#!/usr/bin/python3
"""Reaching the plant: each case is put to psql too. Then frozen hosts, locks, a standby and PgBouncer."""
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from bench import Bench, log
from common import BINARY, PROJECT
from psql import (
    User,
    admin,
    certificates,
    configure,
    free_port,
    locked,
    probed,
    serve,
    sessions,
    standby,
    started,
    until,
)
from server import PASSWORD, PROGRAMS, Server, plant

PAGE = (PROJECT / "docs/plant-connection.md").read_text()
# The commands of PostgreSQL's manual, with smaller keys where the kind does not matter.


def hosts_and_ports_are_psqls(server: Server, user: User) -> None:
    port, dead = server.port, user.dead
    # First, so that a program which mistakes ports fails here, before it can try the default one.
    user.both_connect(f"postgres://nobody@127.0.0.1:{dead}/none?port={port}&user=station&dbname=plant")
    user.both_connect("postgresql://station@127.0.0.1/plant", PGPORT=port)
    user.both_connect(f"postgresql://station@localhost/plant?port={port}")
    user.both_connect(f"postgresql://station@{quote(str(server.folder), safe='')}:{port}/plant?sslmode=verify-full")
    user.both_connect("postgresql://", PGHOST="127.0.0.1,127.0.0.1", PGPORT=f"{dead},{port}", PGUSER="station", PGDATABASE="plant")
    user.both_connect(f"postgresql://station@/plant?host={user.home},{server.folder}&port={port}")
    user.both_connect(f"postgresql://station@:{port}/plant", PGHOST=None, PGHOSTADDR="127.0.0.1")
    user.both_connect(user.hosts(dead, port))
    user.both_connect(user.url("application_name=a%20b&keepalives_count=3&client_encoding=UTF8&gssencmode=disable&ssl=true"))
    user.both_fail(f"postgresql://station@127.0.0.1:{port}/plant?host={user.home}", str(user.home))
    user.both_fail("postgresql://station@127.0.0.1/plant", f"port {dead}")
    user.both_fail("postgresql://station@127.0.0.1/plant", "PGPORT", 2, PGPORT="x")
    user.both_fail(user.url(f"port={port},{port}"), "port", 2)
    user.both_fail(user.url("hostaddr=127.0.0.1,127.0.0.1"), "hostaddr", 2)
    user.both_fail(user.url("colour=red"), "colour", 2)
    user.both_fail(user.url("sslmode=on"), "sslmode", 2)
    user.both_fail(user.url(), "PGTARGETSESSIONATTRS", 2, PGTARGETSESSIONATTRS="some")
    user.both_fail(user.url(), "no_such_setting", PGOPTIONS="-c no_such_setting=1")
    user.both_fail(server.url_of("station", "none"), "check the database's name")
    user.expect(server.url_of("postgres", "postgres"), True, 4, "plant init")
    assert "up to date" in user.run(BINARY, "plant", "init", server.url_of("plant_owner")).stdout


def services_come_between_the_url_and_the_variables(server: Server, user: User) -> None:
    service = f"# ours\n[other]\nport={user.dead}\n\n[plant]\nhost=127.0.0.1\nport={server.port}\nuser=station\ndbname=plant\n"
    user.both_fail(user.url("service=plant"), "service `plant`", 2)
    user.both_fail(user.url(), "service `plant`", 2, PGSERVICE="plant")
    user.write("pg_service.conf", service.replace("[plant]", "[shared]"))
    user.write(".pg_service.conf", service.replace("\n", "\r\n"))
    user.both_connect("postgresql://?service=plant")
    user.both_connect("postgresql://", PGSERVICE="shared")
    user.both_fail(f"postgresql://?service=plant&port={user.dead}", "away")
    user.both_fail("postgresql://?service=plant", "line 10", 2, PGSERVICEFILE=user.write("faulty", service + "password s3cret\n"))
    user.expect("postgresql://?service=plant", False, 0, "", PGSERVICEFILE=user.write("wide", service, encoding="utf-16"))


def what_cannot_be_honoured_is_refused_by_name(server: Server, user: User) -> None:
    verified = user.url(f"sslmode=verify-full&sslrootcert={server.certificate}")
    user.both_fail(user.url(), "PGGSSENCMODE", 2, PGGSSENCMODE="require")
    user.both_fail(server.url, "PGREQUIREPEER", 2, PGREQUIREPEER="nobody")
    user.expect(verified, True, 2, "PGSSLCRL", PGSSLCRL="none.crl")
    user.expect(user.url(), True, 2, "PGREQUIREAUTH", PGREQUIREAUTH="gss")
    user.expect(f"host={server.folder} port={server.port} dbname=plant user=station password=s3cret", True, 2, "postgresql://")
    user.expect(user.url("sslmode=require&sslrootcert=none.crt"), True, 4, "sslrootcert")
    user.write(".postgresql/root.crl", "")
    user.expect(verified, True, 2, "root.crl")


def passwords_are_found_or_their_absence_explained(server: Server, user: User) -> None:
    del user.base["PGPASSWORD"]
    line = f"localhost:{server.port}:plant:station:" + PASSWORD.replace(":", "\\:") + "\r\n"
    user.both_fail(user.url(), "PGPASSWORD")
    user.both_connect(user.url(login=f"station:{PASSWORD}"))
    user.both_connect(user.url(f"password={quote(PASSWORD)}"), PGPASSWORD="wrong")
    user.both_fail(user.url(login="station:s3cret"), "password")
    user.write(".pgpass", line, 0o644)
    user.both_fail(user.url(), "mode 600")
    user.write(".pgpass", f"#*:*:*:*:wrong\n*:{user.dead}:*:*:wrong\n{line}")
    user.both_connect(user.url())
    user.both_connect(f"postgresql://station@127.0.0.1:{user.dead},localhost:{server.port}/plant")
    user.both_fail(user.url(host="127.0.0.1"), f"no line for 127.0.0.1:{server.port}:plant:station")
    user.both_fail(user.url(), "not a plain file", PGPASSFILE=user.home)
    user.both_fail(user.url(), "is from", PGPASSFILE=user.write("stale", "*:*:*:*:s3cret"))
    user.expect(user.url(), False, 0, "", PGPASSFILE=user.write("wide", line, encoding="utf-16"))
    admin(server, "ALTER ROLE plant_owner PASSWORD 's3cret/a?b'")
    user.both_connect(user.url(login="plant_owner:s3cret%2Fa?b"))
    user.expect(user.url(login="plant_owner:s3cret/a%3Fb"), False, 0, "")


def the_manuals_certificates_are_judged_as_by_psql(server: Server, user: User) -> None:
    made = certificates(server)
    for served, cases in {
        "self": [("self", "localhost", ""), ("several", "LocalHost", ""), ("self", "127.0.0.1", "not for 127.0.0.1"), ("root", "localhost", "not from")],
        "direct": [("root", "localhost", ""), ("several", "localhost", ""), ("twin", "localhost", "not from"), ("root", "other", "not for other")],
        "by-middle": [("root", "localhost", ""), ("twin", "localhost", "not from")],
        "alone": [("both", "localhost", ""), ("root", "localhost", "not from")],
        "named": [("root", "a.plant.test", ""), ("root", "127.0.0.1", ""), ("root", "a.b.plant.test", "not for"), ("root", "localhost", "not for")],
        "altered": [("root", "localhosx", "not from")],
        "inside": [("root", "db.plant.test", "")],
        "old-self": [("old-self", "localhost", "expired")],
        "old": [("root", "localhost", "expired")],
        "by-old-middle": [("root", "localhost", "expired")],
        "by-old-root": [("old-root", "localhost", "expired")],
        "by-client": [("root", "localhost", "not from")],
        "by-too-deep": [("short", "localhost", "further")],
        "no-server": [("root", "localhost", "not meant for a server")],
    }.items():
        serve(server, served)
        user.both_connect(user.url())
        for root, host, fault in cases:
            user.expect(user.url(f"sslmode=verify-full&sslrootcert={made}/{root}.crt", host), not fault, 4 if fault else 0, fault)
    serve(server, "by-bound")
    # OpenSSL holds only a common name that has a dot to its issuer's constraints.
    user.expect(user.url(f"sslmode=verify-full&sslrootcert={made}/root.crt"), True, 4, "may not certify")


def each_sslmode_is_psqls(server: Server, user: User) -> None:
    made = certificates(server)
    serve(server, "direct")
    for options in ("sslmode=allow", "sslmode=require&channel_binding=require", "ssl_max_protocol_version=TLSv1.2"):
        user.both_connect(user.url(options))
    user.both_connect(user.url(f"sslmode=verify-ca&sslrootcert={made}/root.crt", "127.0.0.1"))
    user.both_fail(user.url("sslmode=disable"), "no encryption")
    user.both_fail(user.url("sslmode=verify-full"), "sslrootcert")
    for mode in ("prefer", "require", "verify-ca"):
        user.both_fail(user.url(), "not from", PGSSLMODE=mode, PGSSLROOTCERT=made / "twin.crt")
    user.write(".postgresql/root.crt", "\ufeff\n" + (made / "root.crt").read_text().replace("\n", "\r\n"))
    user.both_connect(user.url("sslmode=verify-full"))
    configure(server, "hostnossl plant all 127.0.0.1/32 scram-sha-256", ssl_max_protocol_version="TLSv1.2")
    user.both_connect(user.url())
    user.both_connect(user.url(f"sslrootcert={made}/twin.crt"))
    user.both_fail(user.url(), "pg_hba", PGREQUIRESSL=1)
    user.both_fail(user.url(), "channel_binding", PGCHANNELBINDING="require")
    user.both_fail(user.url("sslmode=require"), "TLS", PGSSLMINPROTOCOLVERSION="TLSv1.3")


def a_station_logs_in_by_certificate(server: Server, user: User) -> None:
    made = certificates(server)
    configure(server, "hostssl plant all 127.0.0.1/32 cert", ssl_ca_file=made / "root.crt")
    key, locked_key = (user.write(name, (made / name).read_text()) for name in ("client.key", "locked.key"))
    user.both_fail(user.url(), "certificate")
    user.both_connect(user.url(f"sslcert={made}/client.crt&sslkey={key}"))
    user.both_fail(user.url(f"sslcert={made}/client.crt"), "sslkey")
    user.both_fail(user.url(f"sslcert={made}/client.crt&sslkey={user.write('other.key', (made / 'old.key').read_text())}"), "sslcert")
    user.expect(user.url(f"sslcert={made}/client.crt&sslkey={locked_key}&sslpassword=x"), True, 4, "sslpassword")
    for kind in ("crt", "key"):
        user.write(f".postgresql/postgresql.{kind}", (made / f"client.{kind}").read_text())
    user.both_connect(user.url())


def the_documented_certificate_works(server: Server, user: User) -> None:
    recipe, = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    options = re.search(r"end the URL with `\?(.*?)`", PAGE)[1]
    with standby(server, "plain") as port:
        user.both_fail(user.hosts(port, options="sslmode=require"), "sslmode")
        url, trusted = user.url(f"port={port}&{options}", "server.example"), ""
        for _ in ("first", "renewed"):
            server.own("env", f"PGHOST={server.folder}", f"PGPORT={port}", "PGUSER=postgres", "sh", "-ec", f"cd {server.folder}/plain\n{recipe}")
            user.write("server.crt", new := (server.folder / "plain/server.crt").read_text())
            until("it is served", lambda: user.run(PROGRAMS / "psql", "-wXc", "SELECT", url).returncode == 0)
            user.write("server.crt", trusted := trusted + new)
            user.both_connect(url)


def a_standby_is_passed_over_or_is_away(server: Server, user: User) -> None:
    Bench(user.home / "a", None).start().stop()
    sync = [BINARY, "plant", "sync", "--state-dir", user.home / "a/state"]
    with standby(server, "standby", "-l") as port:
        for wanted, fitting, other in [("read-write", server.port, port), ("primary", server.port, port),
                                       ("read-only", port, server.port), ("standby", port, server.port)]:
            user.both_connect(user.hosts(other, fitting, options=f"target_session_attrs={wanted}"))
            user.both_fail(user.hosts(other), "target_session_attrs", PGTARGETSESSIONATTRS=wanted)
        user.both_connect(user.hosts(server.port, options="target_session_attrs=prefer-standby"))
        assert user.run(BINARY, "log", "--plant", user.hosts(port)).returncode == 0
        for url in (user.hosts(port, server.port), user.hosts(server.port, port, options="target_session_attrs=prefer-standby")):
            said = user.run(*sync, url).stderr
            assert "away" in said and "target_session_attrs=read-write" in said, said
        assert user.run(*sync, user.hosts(port, server.port), PGTARGETSESSIONATTRS="read-write").returncode == 0


def a_frozen_first_host_is_passed_over_and_remembered(server: Server, user: User) -> None:
    waits: list[float] = []

    def hold(caller: socket.socket) -> None:
        start = time.monotonic()
        with caller:
            while caller.recv(4096):
                pass
        waits.append(time.monotonic() - start)

    def accept(listener: socket.socket) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=hold, args=(listener.accept()[0],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as frozen:
        threading.Thread(target=accept, args=(frozen,), daemon=True).start()
        configure(server, "host plant all 127.0.0.1/32 trust")
        url, start = user.hosts(frozen.getsockname()[1], server.port, options="sslmode=disable"), time.monotonic()
        assert user.run(BINARY, "plant", "status", url).returncode == 0 and time.monotonic() - start < 4
        user.both_fail(user.hosts(frozen.getsockname()[1], options="connect_timeout=2"), "does not answer")
        bench = Bench(user.home / "a", url).start()
        try:
            held = []
            for turn in range(4):
                assert bench.make(f"frozen {turn}")["result"] == "pass"
                held.append(sum(len(os.listdir(f"/proc/{bench.process.pid}/{kind}")) for kind in ("fd", "task")))
                admin(server, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'station'")
                if turn == 0:
                    waits.clear()
            # One connection may be between two sockets when they are counted.
            assert min(waits) < 0.4 and held[-1] <= max(held[:2]) + 5, (waits, held)
        finally:
            bench.kill()


def each_transaction_has_its_settings_whatever_the_defaults(server: Server, user: User) -> None:
    names = ["transaction_isolation", "search_path", "jit", "synchronous_commit", "lock_timeout", "statement_timeout", "idle_in_transaction_session_timeout"]
    report = "RAISE 'settings <%>', concat_ws('|', " + ", ".join(f"current_setting('{name}')" for name in names) + ")"
    options = quote("-c default_transaction_isolation=serializable -c synchronous_commit=off -c search_path=public -c jit=on")
    with probed(server, report):
        said = user.run(BINARY, "plant", "status", f"{server.url}&options={options}").stderr
    settings = re.search("settings <(.*)>", said)[1].split("|")
    assert settings[:4] == ["read committed", "edidforge, pg_temp", "off", "on"] and "0" not in settings[4:], settings


def a_client_that_dies_or_freezes_keeps_no_lock(server: Server, user: User) -> None:
    command = [BINARY, "log", "--plant", server.url, "--barcode", "none"]
    with probed(server, "PERFORM pg_sleep(30)"), subprocess.Popen(command, env=user.base) as client:
        until("it is in a statement", lambda: sessions(server, "wait_event = 'PgSleep'"))
        client.kill()
        until("the server has noticed", lambda: sessions(server) == 0, 4)
    with locked(server) as release, subprocess.Popen(command, env=user.base) as client:
        try:
            until("it waits for the lock", lambda: sessions(server, "wait_event_type = 'Lock'"))
            client.send_signal(signal.SIGSTOP)
            release()
            until("its transaction has ended", lambda: sessions(server, "state <> 'idle'") == 0, 12)
        finally:
            client.kill()


def no_command_hangs_on_a_lock(server: Server, user: User) -> None:
    with locked(server):
        done = user.run(BINARY, "plant", "status", server.url)
        assert done.returncode == 4 and "holds a lock" in done.stderr and sessions(server, "wait_event_type = 'Lock'") == 0, done


def stations_work_through_pgbouncer(server: Server, user: User) -> None:
    port, folder = free_port(), server.folder
    (folder / "users").write_text(f'"station" "{PASSWORD}"\n"plant_owner" "{PASSWORD}"\n')
    admin(server, "CREATE DATABASE fresh OWNER plant_owner")
    target = f"host={folder} port={server.port}"
    (folder / "pool.ini").write_text(
        f"[databases]\nplant = {target} pool_size=2\nfresh = {target}\nsingle = {target} dbname=plant pool_mode=statement\n[pgbouncer]\n"
        f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_file = {folder}/users\npool_mode = transaction\n")
    with started(shutil.which("pgbouncer") or "/usr/sbin/pgbouncer", folder / "pool.ini", port=port):
        url = f"postgresql://station:{quote(PASSWORD)}@127.0.0.1:{port}/plant"
        assert "is ready" in user.run(BINARY, "plant", "init", f"postgresql://plant_owner@127.0.0.1:{port}/fresh").stdout
        benches = [Bench(user.home / f"pooled-{name}", url).start() for name in "abc"]
        try:
            assert all("is ready" in bench.greeting for bench in benches), [bench.greeting for bench in benches]
            units = [bench.make(f"pooled {turn} {at}") for turn in range(3) for at, bench in enumerate(benches)]
            assert {unit["result"] for unit in units} == {"pass"} and len({unit["serial"] for unit in units}) == 9, units
            assert benches[1].make("pooled 0 0")["cause"] == "label-used"
        finally:
            for bench in benches:
                bench.stop()
        assert len(log("--plant", url, "--label", "pooled")) == 10
        left = "SELECT count(*), current_setting('lock_timeout'), current_setting('jit') FROM pg_prepared_statements"
        assert user.run(PROGRAMS / "psql", "-AtXc", left, url).stdout == "0|0|on\n"
        user.both_fail(user.hosts(port), "check the user", PGPASSWORD="wrong")
        user.both_fail(user.hosts(port, options="dbname=none"), "check the database's name")
        user.both_fail(user.hosts(port), "PGOPTIONS", PGOPTIONS="-c jit=off")
        user.expect(user.hosts(port, options="dbname=single"), True, 4, "pool_mode")


Case = Callable[[Server, User], None]
# Each group has a server. The second mostly waits.
GROUPS: list[list[Case]] = [
    [hosts_and_ports_are_psqls, services_come_between_the_url_and_the_variables, what_cannot_be_honoured_is_refused_by_name,
     passwords_are_found_or_their_absence_explained, the_manuals_certificates_are_judged_as_by_psql, each_sslmode_is_psqls,
     a_station_logs_in_by_certificate, the_documented_certificate_works],
    [each_transaction_has_its_settings_whatever_the_defaults, a_standby_is_passed_over_or_is_away, stations_work_through_pgbouncer,
     a_frozen_first_host_is_passed_over_and_remembered, a_client_that_dies_or_freezes_keeps_no_lock, no_command_hangs_on_a_lock],
]


def run_group(cases: list[Case], passed: list[Case]) -> None:
    with plant() as server:
        for case in cases:
            with tempfile.TemporaryDirectory() as home:
                try:
                    case(server, User(server, Path(home)))
                    passed.append(case)
                    print(f"ok {case.__name__}", flush=True)
                except (AssertionError, subprocess.SubprocessError):
                    print(f"FAILED {case.__name__}\n{traceback.format_exc()}", flush=True)
            admin(server, "ALTER SYSTEM RESET ALL")
            configure(server)


def main(words: list[str]) -> bool:
    """Runs the cases that have one of `words` in their name, or all."""
    groups = [[case for case in cases if any(word in case.__name__ for word in words or [""])] for cases in GROUPS]
    passed: list[Case] = []
    threads = [threading.Thread(target=run_group, args=(cases, passed)) for cases in groups if cases]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return 0 < len(passed) == sum(map(len, groups))


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))

#!/usr/bin/python3
"""Debian's PostgreSQL in a temporary folder, set up as docs/plant.md says. Run alone, it prints its URL and waits for Enter."""
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from common import BINARY, PROJECT, run

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin"))
# PostgreSQL does not run as root.
OWNER = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
PAGE = (PROJECT / "docs/plant.md").read_text()
ROLES, RIGHTS = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)[:2]
PASSWORD = "s3cret:word"

# How copy n of a record differs from it: there are 50,000 to a day, each with its own label, serial and image.
COPY_OF_A_RECORD = {
    "id": "900000000000 + n", "time_ms": "time_ms - n * 1728::bigint", "plant_ms": "plant_ms - n * 1728::bigint",
    "station": "'s' || n % 20", "slot": "n % 8 + 1", "barcode": "'L' || n", "serial": "2000000 + n",
    "image": "overlay(image PLACING int4send(n) FROM 13)",
}


class Server:
    """It trusts its Unix socket. On loopback it wants TLS and a password."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.data = folder, folder / "data"
        if OWNER:
            shutil.chown(folder, **OWNER)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.own(PROGRAMS / "initdb", "--no-sync", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale", "C", self.data)
        self.certificate = self.certify(self.data / "server")
        (self.data / "pg_hba.conf").write_text("local all all trust\nhostssl plant all 127.0.0.1/32 scram-sha-256\n")
        self.start()
        self.url, self.owner_url = self.url_of("station"), self.url_of("plant_owner")
        self.sql(f"{ROLES} ALTER ROLE station PASSWORD '{PASSWORD}';", "postgres", "postgres")
        self._create_schema()

    def _create_schema(self) -> None:
        run(BINARY, "plant", "init", self.owner_url)
        self.sql(RIGHTS, "plant_owner")

    def _empty_database(self) -> None:
        create = re.search(r"CREATE DATABASE.*?;", ROLES, re.DOTALL)[0]
        self.sql(f"DROP DATABASE plant WITH (FORCE); {create}", "postgres", "postgres")

    def reset(self) -> None:
        """Makes it a new plant, whatever state it was left in."""
        if self.process.poll() is None:
            self.send(signal.SIGCONT)
        else:
            self.start()
        self._empty_database()
        self._create_schema()

    def dump(self, *flags: str) -> str:
        text = run(PROGRAMS / "pg_dump", *flags, self.owner_url).decode()
        # These lines hold a random key, and older versions of psql do not know them.
        return re.sub(r"^\\(un)?restrict .*\n", "", text, flags=re.MULTILINE)

    def restore(self, dump: str) -> None:
        """No station may reach the server meanwhile."""
        self._empty_database()
        self.sql(dump, "plant_owner")

    def fill(self, low: int, high: int) -> None:
        """Adds copies `low` to `high` of the first record."""
        columns = self.sql("SELECT attname FROM pg_attribute WHERE attrelid = 'edidforge.attempt'::regclass AND attnum > 0 "
                           "AND NOT attisdropped ORDER BY attnum").split()
        self.sql(f"""INSERT INTO edidforge.attempt SELECT {", ".join(COPY_OF_A_RECORD.get(column, column) for column in columns)}
            FROM generate_series({low}, {high}) n, (SELECT * FROM edidforge.attempt ORDER BY id LIMIT 1) first""", "plant_owner")

    def own(self, *command: object) -> None:
        subprocess.run([str(word) for word in command], check=True, capture_output=True, cwd="/", **OWNER)

    def certify(self, stem: Path) -> Path:
        self.own("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost",
                 "-keyout", f"{stem}.key", "-out", f"{stem}.crt")
        return Path(f"{stem}.crt")

    def url_of(self, role: str, database: str = "plant") -> str:
        return f"postgresql://{role}@/{database}?host={self.folder}&port={self.port}"

    def sql(self, text: str, role: str = "station", database: str = "plant") -> str:
        done = self.try_sql(text, role, database)
        if done.returncode:
            error = subprocess.CalledProcessError(done.returncode, done.args, done.stdout, done.stderr)
            error.add_note(done.stderr)
            raise error
        return done.stdout.strip()

    def try_sql(self, text: str, role: str = "station", database: str = "plant") -> subprocess.CompletedProcess[str]:
        return subprocess.run(self.psql(role, database), input=text, text=True, capture_output=True, check=False)

    def psql(self, role: str, database: str = "plant") -> list[str]:
        return [str(PROGRAMS / "psql"), "-qAtX", "-v", "ON_ERROR_STOP=1", self.url_of(role, database)]

    def start(self) -> None:
        settings = ["-k", self.folder, "-p", str(self.port), "-h", "127.0.0.1", "-l"]
        self.process = subprocess.Popen([PROGRAMS / "postgres", "-D", self.data, *settings], stderr=subprocess.DEVNULL, cwd="/", **OWNER)
        while subprocess.run([PROGRAMS / "pg_isready", "-q", "-h", self.folder, "-p", str(self.port)], check=False).returncode:
            time.sleep(0.1)
            if self.process.poll() is not None:  # The last one's processes are still dying.
                return self.start()
        return None

    def send(self, number: int) -> None:
        """Signals all of its processes."""
        pid = self.process.pid
        self.process.send_signal(signal.SIGSTOP)
        for child in [*Path(f"/proc/{pid}/task/{pid}/children").read_text().split(), pid]:
            with suppress(ProcessLookupError):
                os.kill(int(child), number)

    def crash(self) -> None:
        self.send(signal.SIGKILL)
        self.process.wait()


@contextmanager
def plant() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        try:
            yield server
        finally:
            if server.process.poll() is None:
                server.send(signal.SIGCONT)
                server.process.send_signal(signal.SIGQUIT)
                server.process.wait()


if __name__ == "__main__":
    with plant() as started:
        input(started.url)

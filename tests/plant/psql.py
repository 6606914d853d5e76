"""A user who tries each URL with psql and with edidforge, and the servers that it is tried on."""
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from common import BINARY
from server import OWNER, PASSWORD, PROGRAMS, Server

Done = subprocess.CompletedProcess[str]
CERTIFICATES = """
ec="-newkey ec -pkeyopt ec_paramgen_curve:P-256"
request() { openssl req -new -nodes -text $ec -out $1.csr -keyout $1.key -subj "/CN=$2"; }
sign() { name=$1 by=$2; shift 2; openssl x509 -req -in $name.csr -text -days 365 -CA $by.crt -CAkey $by.key -CAcreateserial -out $name.crt "$@"; }
own() { name=$1; shift; openssl x509 -req -in $name.csr -text -days 365 -signkey $name.key -out $name.crt "$@"; }
leaf() { request $1 $2; name=$1 by=$3; shift 3; sign $name $by "$@"; }
with() { printf '%s\\n' "$@" > extensions; echo -extfile extensions; }
ca="-extfile /etc/ssl/openssl.cnf -extensions v3_ca"
openssl req -new -x509 -days 365 -nodes -text -out self.crt -keyout self.key -subj /CN=localhost
request root root; own root $ca
request twin root; own twin $ca
request old-root old-root; own old-root $ca -days -1
request old-self localhost; own old-self $(with subjectAltName=DNS:localhost) -days -1
request short short; own short $(with basicConstraints=CA:TRUE,pathlen:0)
leaf middle middle root $ca
leaf old-middle old-middle root $ca -days -1
leaf bound bound root $(with basicConstraints=CA:TRUE 'nameConstraints=permitted;DNS:plant.test')
leaf too-deep too-deep short $ca
leaf direct localhost root
leaf old localhost root -days -1
leaf client station root
leaf named localhost root $(with 'subjectAltName=DNS:*.plant.test,IP:127.0.0.1')
leaf no-server localhost root $(with extendedKeyUsage=clientAuth)
leaf inside db.plant.test bound; cat bound.crt >> inside.crt
for by in middle old-middle old-root bound too-deep client; do leaf by-$by localhost $by; cat $by.crt >> by-$by.crt; done
leaf alone localhost middle
openssl x509 -in direct.crt -outform der | LC_ALL=C sed s/localhost/localhosx/ | openssl x509 -inform der -out altered.crt; cp direct.key altered.key
cat root.crt middle.crt > both.crt
cat short.crt self.crt root.crt > several.crt
openssl pkey -in client.key -aes128 -passout pass:x -out locked.key
chmod 600 *.key
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def until(what: str, happened: Callable[[], object], seconds: float = 10) -> None:
    deadline = time.monotonic() + seconds
    while not happened():
        assert time.monotonic() < deadline, f"never: {what}"
        time.sleep(0.02)


class User:
    """Somebody with a home of their own, whose default host and port lead to no server."""

    def __init__(self, server: Server, home: Path) -> None:
        self.server, self.home, self.dead = server, home, free_port()
        self.base = {"HOME": str(home), "PGHOST": str(home), "PGPORT": str(self.dead), "PGSYSCONFDIR": str(home), "PGPASSWORD": PASSWORD}

    def url(self, options: str = "", host: str = "localhost", login: str = "station") -> str:
        return f"postgresql://{login}@{host}:{self.server.port}/plant?hostaddr=127.0.0.1&{options}"

    def hosts(self, *ports: int, options: str = "") -> str:
        return f"postgresql://station@{','.join(f'127.0.0.1:{port}' for port in ports)}/plant?{options}"

    def run(self, *command: object, **variables: object) -> Done:
        env = {name: str(value) for name, value in {**self.base, **variables}.items() if value is not None}
        done = subprocess.run([str(word) for word in command], env=env, cwd=self.home, capture_output=True, text=True, timeout=15, check=False)
        assert command[0] != BINARY or "s3cret" not in done.stdout + done.stderr, done
        return done

    def expect(self, url: str, psql: bool, code: int, says: str, **variables: object) -> None:
        theirs = self.run(PROGRAMS / "psql", "-wXc", "SELECT", url, **variables)
        assert (theirs.returncode == 0) == psql, ("psql", url, variables, theirs.stderr)
        ours = self.run(BINARY, "plant", "status", url, **variables)
        assert ours.returncode == code and says in ours.stderr, (url, variables, ours.returncode, ours.stderr)

    def both_connect(self, url: str, **variables: object) -> None:
        self.expect(url, True, 0, "", **variables)

    def both_fail(self, url: str, says: str, code: int = 4, **variables: object) -> None:
        self.expect(url, False, code, says, **variables)

    def write(self, name: str, text: str, mode: int = 0o600, encoding: str = "utf-8") -> Path:
        file = self.home / name
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(text.encode(encoding))
        file.chmod(mode)
        return file


def admin(server: Server, sql: str) -> str:
    return server.sql(sql, "postgres")


def configure(server: Server, rule: str = "hostssl plant all 127.0.0.1/32 scram-sha-256", **settings: object) -> None:
    (server.data / "pg_hba.conf").write_text(f"local all all trust\nlocal replication all trust\n{rule}\n")
    changes = "".join(f"ALTER SYSTEM SET {name} = '{value}';" for name, value in settings.items())
    before = admin(server, f"{changes} SELECT pg_conf_load_time(), pg_reload_conf()").split("|")[0]
    until("the reload", lambda: admin(server, "SELECT pg_conf_load_time()") != before)


def certificates(server: Server) -> Path:
    folder = server.folder / "certificates"
    if not folder.exists():
        server.own("sh", "-ec", f"mkdir {folder}; cd {folder}; {CERTIFICATES}")
    return folder


def serve(server: Server, name: str) -> None:
    stem = certificates(server) / name
    configure(server, ssl_cert_file=f"{stem}.crt", ssl_key_file=f"{stem}.key")


@contextmanager
def started(*command: object, port: int) -> Iterator[None]:
    process = subprocess.Popen([str(word) for word in command], stderr=subprocess.DEVNULL, cwd="/", **OWNER)
    try:
        ready = [PROGRAMS / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port), "-d", "plant", "-U", "station"]
        until(f"{command[0]} is ready", lambda: subprocess.run(ready, check=False).returncode == 0)
        yield
    finally:
        process.send_signal(signal.SIGQUIT if "postgres" in Path(str(command[0])).name else signal.SIGTERM)
        process.wait()


@contextmanager
def standby(server: Server, name: str, *flags: str) -> Iterator[int]:
    data, port = server.folder / name, free_port()
    server.own(PROGRAMS / "pg_basebackup", "-d", server.url_of("postgres"), "-D", data, "-R", "--no-sync", "-c", "fast")
    with started(PROGRAMS / "postgres", "-D", data, "-k", server.folder, "-p", port, "-h", "127.0.0.1", *flags, port=port):
        yield port


@contextmanager
def probed(server: Server, body: str) -> Iterator[None]:
    """Runs `body` on the server, inside each of a station's reads of the table `plant`."""
    admin(server, f"""CREATE FUNCTION public.probe() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN {body}; RETURN true; END $$;
        ALTER TABLE edidforge.plant ENABLE ROW LEVEL SECURITY; CREATE POLICY probe ON edidforge.plant USING (public.probe())""")
    try:
        yield
    finally:
        admin(server, """SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'station';
            DROP FUNCTION public.probe CASCADE; ALTER TABLE edidforge.plant DISABLE ROW LEVEL SECURITY""")


@contextmanager
def locked(server: Server) -> Iterator[Callable[[], None]]:
    """Locks every table, until the end or a call of what it gives."""
    tables = admin(server, "SELECT string_agg('edidforge.' || tablename, ',') FROM pg_tables WHERE schemaname = 'edidforge'")
    pipe = subprocess.PIPE
    with subprocess.Popen([PROGRAMS / "psql", "-qAtX", server.url_of("postgres")], stdin=pipe, stdout=pipe, text=True) as holder:
        print(f"BEGIN; LOCK {tables}; SELECT 1;", file=holder.stdin, flush=True)
        holder.stdout.readline()
        yield holder.stdin.close


def sessions(server: Server, condition: str = "true") -> int:
    return int(admin(server, f"SELECT count(*) FROM pg_stat_activity WHERE usename = 'station' AND {condition}"))

"""The network between one station and the server, with the faults that a network has."""
import socket
import threading
from contextlib import suppress

from server import Server


class Connection:
    def __init__(self, station: socket.socket, server: socket.socket) -> None:
        self.ends = station, server
        # Once frozen it carries nothing more, not even the news that one end has closed.
        self.is_frozen = self.is_closed = False

    def close(self) -> None:
        self.is_closed = True
        for end in self.ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class Proxy:
    """Listens on loopback, and leads to the server's Unix socket."""

    def __init__(self, server: Server) -> None:
        self._target = f"{server.folder}/.s.PGSQL.{server.port}"
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"postgresql://station@127.0.0.1:{self._listener.getsockname()[1]}/plant?sslmode=disable"
        self._lock = threading.Lock()
        self._connections: list[Connection] = []
        self._is_cut = False
        self._marker: bytes | None = None
        self._flowing = threading.Event()
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def connections(self) -> list[Connection]:
        """Those that work, oldest first."""
        return [connection for connection in self._connections if not (connection.is_closed or connection.is_frozen)]

    def cut(self) -> None:
        """Closes every connection, and each new one until `mend`."""
        with self._lock:
            self._is_cut = True
            for connection in self._connections:
                connection.close()

    def stall_at(self, text: str) -> None:
        """Holds back all traffic, from when the station sends `text` until `mend`."""
        with self._lock:
            self._marker = text.encode()

    def stall_records(self) -> None:
        # Only a record names a bus.
        self.stall_at("sim:")

    def is_stalled(self) -> bool:
        return not self._flowing.is_set()

    def mend(self) -> None:
        with self._lock:
            self._is_cut, self._marker = False, None
            self._flowing.set()

    def close(self) -> None:
        self.cut()
        self._flowing.set()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                self._join(self._listener.accept()[0])

    def _join(self, station: socket.socket) -> None:
        server = socket.socket(socket.AF_UNIX)
        with self._lock:
            if self._is_cut or server.connect_ex(self._target):
                station.close()
                server.close()
                return
            station.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection = Connection(station, server)
            self._connections = [*(other for other in self._connections if not other.is_closed), connection]
        for source, sink in ((station, server), (server, station)):
            threading.Thread(target=self._carry, args=(connection, source, sink), daemon=True).start()

    def _carry(self, connection: Connection, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            while data := source.recv(65536):
                with self._lock:
                    if source is connection.ends[0] and self._marker and self._marker in data:
                        self._flowing.clear()
                self._flowing.wait()
                if not connection.is_frozen:
                    sink.sendall(data)
        if not connection.is_frozen:
            connection.close()

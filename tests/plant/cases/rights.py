"""With the station's role, and all that it can read, a station changes only what is its own."""
import sqlite3
from contextlib import closing

from bench import PROTECTED, Bench
from floor import Floor, scenario

IDS_PER_LEDGER = 1_000_000_000


def membership(bench: Bench) -> tuple[str, int]:
    with closing(sqlite3.connect(bench.state / "ledger.sqlite")) as ledger:
        return ledger.execute("SELECT key, number FROM membership").fetchone()


def holder(key: str, number: int) -> str:
    """The arguments by which a function knows its caller: `key`, and what anyone can read of ledger `number`."""
    return ", ".join([key, *(f"(SELECT {column} FROM edidforge.ledger WHERE number = {number})" for column in ("file", "boot"))])


class Pair:
    """A station that was killed in a write, with a claim and a lease, and another one beside it."""

    def __init__(self, floor: Floor) -> None:
        self.server, victim, other = floor.server, floor.bench("victim").start(), floor.bench("other").start()
        other.passes("L1")
        other.stop()
        victim.begin_write("L2")
        victim.kill()
        victim.sync()
        victim.start().begin_write("L3")
        victim.kill()
        (own_key, self.number), (other_key, other_number) = membership(victim), membership(other)
        listed_key = f"(SELECT key FROM edidforge.ledger WHERE number = {self.number})"
        self.itself = holder(f"'{own_key}'", self.number)
        self.others = [holder(f"'{other_key}'", other_number), holder(f"'{other_key}'", self.number),
                       holder(listed_key, self.number), holder("NULL", self.number)]
        self.foreign_keys, self.own_key = [f"'{other_key}'", listed_key, "NULL"], f"'{own_key}'"

    def assert_only_its_own(self, watched: str, foreign_calls: list[str], own_call: str) -> None:
        """The last call shows that the others were refused for who made them, and not for their form."""
        before = self.server.sql(watched)
        for call in foreign_calls:
            self.server.try_sql(call)
            assert self.server.sql(watched) == before, f"this changed what is another station's: {call}"
        self.server.sql(own_call)
        assert self.server.sql(watched) != before


@scenario
def a_station_cannot_give_anothers_record_a_verdict(floor: Floor) -> None:
    pair = Pair(floor)
    passed = "(to_jsonb(a) || '{\"result\": \"pass\"}')"
    source = "FROM edidforge.attempt a WHERE barcode = 'L2'"

    def store(caller: str, known: object) -> str:
        return f"SELECT edidforge.store({caller}, {known}, ARRAY[{passed}::text], '{{}}') {source}"

    newest = f"(SELECT max(id) % {IDS_PER_LEDGER} FROM edidforge.attempt WHERE station = 'victim')"
    first_schema = f"SELECT edidforge.store(jsonb_build_array({passed})::text) {source}"
    calls = [first_schema, *(store(caller, known) for caller in pair.others for known in (0, 1, newest))]
    pair.assert_only_its_own(f"SELECT result {source}", calls, store(pair.itself, newest))


@scenario
def a_station_cannot_shorten_anothers_lease(floor: Floor) -> None:
    pair = Pair(floor)
    source = f"FROM edidforge.lease WHERE ledger = {pair.number}"

    def shorten(caller: str) -> str:
        return f"SELECT edidforge.shorten_leases({caller}, array_agg(id), array_agg(first)) {source}"

    calls = [f"SELECT edidforge.shorten_lease(ledger, id, first) {source}", *map(shorten, pair.others)]
    pair.assert_only_its_own(f"SELECT first, last {source} ORDER BY id", calls, shorten(pair.itself))


@scenario
def a_station_cannot_drop_anothers_claim(floor: Floor) -> None:
    pair = Pair(floor)
    source = f"FROM edidforge.claim WHERE ledger = {pair.number}"

    def drop(key: str) -> str:
        newest = f"(SELECT max(id) % {IDS_PER_LEDGER} FROM edidforge.attempt WHERE id / {IDS_PER_LEDGER} = {pair.number})"
        return f"SELECT edidforge.store({key}, NULL, NULL, {newest}, '{{}}', ARRAY[token]) {source}"

    calls = [f"SELECT edidforge.drop_claims(ledger, ARRAY[token]) {source}", *map(drop, pair.foreign_keys)]
    pair.assert_only_its_own(f"SELECT key {source} ORDER BY key", calls, drop(pair.own_key))


@scenario
def the_server_shows_no_ledgers_key(floor: Floor) -> None:
    a = floor.bench("a").start()
    a.passes("L1")
    a.stop()
    assert membership(a)[0] not in floor.server.dump("--data-only"), "every station can read the key"


@scenario
def a_station_writes_no_table_and_changes_no_verdict(floor: Floor) -> None:
    a = floor.bench("a").start()
    a.make("L1", faults=PROTECTED)
    a.stop()
    writable = """SELECT relname FROM pg_class WHERE relnamespace = 'edidforge'::regnamespace AND relkind IN ('r', 'v')
        AND has_table_privilege(oid, 'INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER')"""
    assert floor.server.sql(writable) == ""
    key, number = membership(a)
    caller, passed = holder(f"'{key}'", number), "(to_jsonb(a) || '{\"result\": \"pass\"}')::text"
    news = floor.server.sql(f"SELECT edidforge.store({caller}, id % {IDS_PER_LEDGER}, ARRAY[{passed}], '{{}}') FROM edidforge.attempt a")
    assert news == "0" and [record["result"] for record in floor.records()] == ["fail"]

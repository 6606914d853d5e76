"""One record that the server cannot take holds up no other."""
from floor import CONTINUE, Floor, scenario

# `model` goes into no byte of the chip, so it takes any text.
STAMPED = "[[barcode]]\npattern = '(?<{0}>[^ ]+) .*'\n[stamp]\nmodel = '{{{0}}}'"
CONSTRAINT = "ALTER TABLE edidforge.attempt ADD CONSTRAINT picky CHECK (barcode <> 'odd')"
TRIGGER = """
CREATE FUNCTION public.picky() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'not this one'; END $$;
CREATE TRIGGER picky BEFORE INSERT OR UPDATE ON edidforge.attempt FOR EACH ROW WHEN ({}) EXECUTE FUNCTION public.picky();
"""
DROP_TRIGGER = "DROP TRIGGER picky ON edidforge.attempt"


@scenario
def a_nul_in_a_stamp_is_cleaned(floor: Floor) -> None:
    a = floor.bench("a", tables=STAMPED.format("lot")).start()
    assert a.passes("A\0B x")["stamps"] == {"model": "A\0B"}
    a.passes("later x")
    a.stop()
    a.sync()
    assert [record["stamps"]["model"][0] for record in floor.records()] == ["A", "l"]
    assert floor.conflicts() == []


@scenario
def a_text_serial_with_a_nul_is_still_unique(floor: Floor) -> None:
    a, b = (floor.bench(name, tables=STAMPED.format("serial"), last=None).start() for name in "ab")
    a.passes("A\0B x")
    a.stop()
    a.sync()
    assert b.make("A\0B y")["cause"] == "serial-taken"


def set_aside_and_sent_again(floor: Floor, rule: str, repeal: str) -> None:
    floor.server.sql(rule, "plant_owner")
    a = floor.wired("a", plant=CONTINUE).start()
    odd = [a.passes(label) for label in ("before", "odd", "later")][1]
    a.stop_and_sync()
    arrived = floor.records("--result", "pass")
    assert [record["barcode"] for record in arrived] == ["before", "later"]
    assert floor.conflicts() == [("set-aside", str(arrived[0]["id"] - 1 + odd["id"]), ["a"])] and floor.check() == 1
    floor.server.sql(repeal, "plant_owner")
    assert a.sync()["sent"] == 1
    floor.assert_has_all_of(a)
    assert floor.conflicts() == []


@scenario
def a_record_that_breaks_a_constraint_is_set_aside(floor: Floor) -> None:
    set_aside_and_sent_again(floor, CONSTRAINT, "ALTER TABLE edidforge.attempt DROP CONSTRAINT picky")


@scenario
def a_verdict_that_a_trigger_refuses_is_set_aside(floor: Floor) -> None:
    set_aside_and_sent_again(floor, TRIGGER.format("NEW.barcode = 'odd' AND NEW.result = 'pass'"), DROP_TRIGGER)

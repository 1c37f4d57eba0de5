"""The drivers' plan, on blocks that are few enough to work out by hand, and edits to it."""

import datetime

import pytest
from support import edited

import hillwalk
from hillwalk import InputError

pytestmark = pytest.mark.usefixtures("plain")

BLOCKS = """name,vehicle,start,end,from,to,note
a,Bus 1,06:00,08:00,Depot,Center,=1+1
b,Bus 1,08:00,10:00,Center,Center,
c,Bus 1,10:00,12:00,Center,Depot,
d,Bus 2,10:40,13:00,Center,Harbor,ferry
e,Bus 2,13:00,15:00,Harbor,Depot,
"""
POOL = """kind,name,pieces,cost,crew room
piece,a
piece,b
shift,early,a,200,North
shift,late,b,210,South
shift,relief,a,230,West
"""
both_formats = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])


def broken(verdict):
    return {rule.name: rule.breaches for rule in verdict.rules if rule.breaches}


@pytest.fixture
def blocks(write):
    return write("blocks.csv", BLOCKS)


@pytest.fixture
def plan(blocks, suffix, tmp_path):
    """Three shifts of one spell, each of which is paid the guarantee of 360 minutes."""
    hillwalk.verify("drivers", blocks, ["a..b", "c", "d..e"]).write(tmp_path / f"plan{suffix}")
    return tmp_path / f"plan{suffix}"


def with_pieces(plan, *lists):
    def change(rows):
        rows[:] = [row | {"pieces": x} for row, x in zip(rows, lists, strict=True) if x]

    return edited(plan, change)


def test_each_driver_gets_a_duty_and_each_vehicle_its_drivers(blocks):
    verdict = hillwalk.verify("drivers", blocks, ["b..c", "a..b + d..e"])
    headings = "driver", "piece", "to", "task", "break after", "note"
    assert [[row[each] for each in headings] for row in verdict.tables["duties"]] == [
        [1, "a", "Center", "drive", None, "=1+1"],
        [1, "b", "Center", "drive", 40, None],
        [1, "d", "Harbor", "drive", None, "ferry"],
        [1, "e", "Depot", "drive", None, None],
        [2, "b", "Center", "ride along", None, None],
        [2, "c", "Depot", "drive", None, None],
    ]
    assert [row["driver"] for row in verdict.tables["pieces"]] == [1, 1, 2, 1, 1]
    assert [row["driver"] for row in verdict.tables["shifts"]] == [2, 1]
    assert verdict.tables["shifts"][1]["end"] == datetime.timedelta(hours=15)
    assert [rule.cost for rule in verdict.rules[:2]] == [4000, 360 + 500 + 40 + 20]


@both_formats
def test_pieces_can_be_moved_to_another_shift(blocks, plan):
    verdict = hillwalk.verify("drivers", blocks, with_pieces(plan, "a; b; d; e", "c", None))
    assert (verdict.feasible, verdict.objective) == (True, 4000 + 560 + 360)


@both_formats
def test_a_name_that_was_changed_alone_decides(blocks, plan):
    path = edited(plan, lambda rows: rows[1].update(shift="b..c"))
    assert hillwalk.verify("drivers", blocks, path).solution == ["a..b", "b..c", "d..e"]


@both_formats
def test_a_legal_shift_joins_a_pool_that_lacks_it(write, suffix, tmp_path):
    """Twelve trips of an hour, two hours apart, make more pairs than the sample keeps."""
    trips = [f"p{x},V{x},{5 + x}:00,{5 + x}:20" for x in range(12)]
    blocks = write("blocks.csv", "\n".join(["name,vehicle,start,end", *trips]))
    recipe = {"problem": {"use": "drivers", "pool": 1, "most_spells": 2}, "search": "none"}
    pool = set(hillwalk.verify(recipe, blocks, [])._model.labels)
    first = next(x for x in range(11) if f"p{x} + p{x + 1}" not in pool)
    rows = [f",p{first}; p{first + 1}", *(f"p{x}," for x in range(12) if x - first not in (0, 1))]
    verdict = hillwalk.verify(recipe, blocks, write("edit.csv", "\n".join(["shift,pieces", *rows])))
    assert (verdict.feasible, verdict.objective) == (True, 11 * 2360)
    verdict.write(tmp_path / f"plan{suffix}")
    checkpoint = tmp_path / "run.ckpt"
    result = hillwalk.solve(recipe, blocks, start=tmp_path / f"plan{suffix}", checkpoint=checkpoint)
    assert result.solution == hillwalk.resume(checkpoint).solution == verdict.solution


@both_formats
@pytest.mark.parametrize(
    ("lists", "rule", "sentence"),
    [
        (("a; b; c", None, "d; e"), "longest spell", "works from 06:00 to 12:00, 360 minutes"),
        (("a; b", "c; d", "e"), "shortest break", 'line 3 is still at work when "d" starts'),
        (("a; b", None, "d; e"), "every piece covered", 'piece "c" is not covered'),
    ],
)
def test_an_edit_breaks_a_rule_by_name(blocks, plan, lists, rule, sentence):
    verdict = hillwalk.verify("drivers", blocks, with_pieces(plan, *lists))
    assert (verdict.feasible, list(broken(verdict))) == (False, [rule])
    assert sentence in broken(verdict)[rule][0]


@both_formats
def test_a_plan_without_rows_covers_nothing(blocks, plan):
    verdict = hillwalk.verify("drivers", blocks, edited(plan, list.clear))
    assert len(broken(verdict)["every piece covered"]) == 5


@both_formats
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shift": "z"}, 'shift "z" is not in the instance'),
        ({"pieces": "c; z"}, 'expected the name of a piece, got "z"'),
        ({"pieces": "a; b"}, 'shift "a..b" appears twice'),
    ],
)
def test_an_unknown_or_repeated_name_is_refused_with_its_line(blocks, plan, change, message):
    with pytest.raises(InputError, match=f"line 3: {message}"):
        hillwalk.verify("drivers", blocks, edited(plan, lambda rows: rows[1].update(change)))


def test_a_given_pool_keeps_its_columns_and_allows_no_other_shift(write, tmp_path):
    pool = write("pool.csv", POOL)
    verdict = hillwalk.verify("drivers", pool, ["early", "late"])
    assert [row["crew room"] for row in verdict.tables["shifts"]] == ["North", "South"]
    verdict.write(plan := tmp_path / "plan.csv")
    renamed = edited(plan, lambda rows: rows[0].update(shift="relief"))
    assert hillwalk.verify("drivers", pool, renamed).objective == 4440
    joined = hillwalk.verify("drivers", pool, with_pieces(plan, "a; b", "b"))
    assert list(broken(joined)) == ["shifts from the pool"]

"""A job shop's plan, on a shop that is small enough to work out by hand, and edits to it."""

import datetime

import pytest
from support import edited, refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

pytestmark = pytest.mark.usefixtures("plain")

SHOP = """job,step,machine,duration (min),note
A,20,Mill,20,=1+1
B,10,Mill,40,second
A,10,Saw,30,first
B,20,Saw,10,
"""
STARTS = [[0, 40], [0, 40]]
BEGINNINGS = [None, "23:30", "2027-03-01 23:30"]
both_formats = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])


def clock(hours, minutes):
    return datetime.timedelta(hours=hours, minutes=minutes)


def verified(shop, solution, begins=None):
    settings = {"problem.begins": begins} if begins else {}
    return hillwalk.verify("jobshop", shop, solution, settings=settings)


def broken(verdict):
    return {rule.name: rule.breaches for rule in verdict.rules if rule.breaches}


@pytest.fixture
def shop(write):
    return write("shop.csv", SHOP)


@pytest.fixture
def plan(shop, suffix, tmp_path):
    """The rows are A's two steps and then B's, from 06:00."""
    verified(shop, STARTS, "06:00").write(tmp_path / f"plan{suffix}")
    return tmp_path / f"plan{suffix}"


def test_a_foreman_gets_a_work_list_for_each_machine_and_the_end_of_each_job(shop):
    tables = verified(shop, STARTS, "06:00").tables
    headings = "machine", "start", "job", "routing step", "comes from", "goes to", "note"
    assert [[row[each] for each in headings] for row in tables["work lists"]] == [
        ["Mill", clock(6, 0), "B", 10, None, "Saw", "second"],
        ["Mill", clock(6, 40), "A", 20, "Saw", None, "=1+1"],
        ["Saw", clock(6, 0), "A", 10, None, "Mill", "first"],
        ["Saw", clock(6, 40), "B", 20, "Mill", None, None],
    ]
    jobs = [(row["job"], row["end"], row["waiting"]) for row in tables["jobs"]]
    assert jobs == [("A", clock(7, 0), 10), ("B", clock(6, 50), 0)]
    machines = [(row["idle"], row["utilization"]) for row in tables["machines"]]
    assert machines == [(0, 100), (10, 66.7)]


@pytest.mark.parametrize(
    ("begins", "end"), [(None, "60"), ("23:30", "24:30"), ("2027-03-01 23:30", "2027-03-02 00:30")]
)
def test_times_count_from_the_beginning(shop, begins, end):
    assert verified(shop, STARTS, begins).text(".csv").splitlines()[2].split(",")[4] == end


@both_formats
@pytest.mark.filterwarnings("ignore:.*was planned with problem.begins")
@pytest.mark.parametrize("written", BEGINNINGS)
@pytest.mark.parametrize("read", BEGINNINGS)
def test_a_plan_reads_back_whatever_is_said_of_its_beginning(tmp_path, suffix, written, read):
    """Sevenths of a minute are no whole seconds, and their rounding must not seem an overlap."""
    jobs = [[(0, 10 / 7), (1, 3 / 7), (0, 0)], [(1, 20 / 7), (0, 1 / 7)], [(0, 5 / 7)]]
    solution = hillwalk.solve("jobshop/tabu", jobs, iterations=3).solution
    verified(jobs, solution, written).write(tmp_path / f"plan{suffix}")
    verdict = verified(jobs, tmp_path / f"plan{suffix}", read)
    assert (verdict.feasible, verdict.solution) == (True, solution)


@both_formats
@pytest.mark.parametrize(
    ("row", "change", "rule", "sentence"),
    [
        (
            1,
            {"start": "06:35"},
            "one step at a time",
            'step 2 of job "A" starts at 06:35, before step 1 of job "B" ends at 06:40',
        ),
        (
            3,
            {"start": "06:30"},
            "steps in order",
            'step 2 of job "B" starts at 06:30, before step 1 of job "B" ends at 06:40',
        ),
        (0, {"start": "05:50"}, "no start before the plan begins", "the plan begins at 06:00"),
        (0, {"machine": "Mill"}, "the step's own machine", 'on machine "Mill", but needs "Saw"'),
        (1, {"start": None}, "every step planned", 'step 2 of job "A" is missing'),
    ],
)
def test_an_edit_breaks_a_rule_by_name(shop, plan, row, change, rule, sentence):
    path = edited(plan, lambda rows: rows[row].update(change))
    verdict = verified(shop, path, "06:00")
    assert (verdict.feasible, list(broken(verdict))) == (False, [rule])
    assert sentence in broken(verdict)[rule][0]
    assert verdict.solution == STARTS


@both_formats
def test_a_search_makes_room_for_a_step_that_was_moved_ahead(shop, plan):
    """B's milling goes after A's, which ends at 50, and its sawing has to follow."""

    def change(rows):
        rows[2]["start"] = "06:45"
        rows.reverse()

    recipe = {"problem": {"use": "jobshop", "begins": "06:00"}, "search": "none"}
    with pytest.warns(HillwalkWarning):
        result = hillwalk.solve(recipe, shop, start=edited(plan, change))
    assert result.solution == [[0, 30], [50, 90]]


@both_formats
def test_a_plan_without_rows_lacks_every_step(shop, plan):
    verdict = verified(shop, edited(plan, list.clear), "06:00")
    assert len(broken(verdict)["every step planned"]) == 4


def test_a_long_step_overlaps_each_step_within_it(write):
    path = write("plan.csv", "job;step;start\n1;1;0\n2;1;1,5\n3;1;5\n")
    verdict = verified([[(0, 9)], [(0, 1)], [(0, 1)]], path)
    assert len(broken(verdict)["one step at a time"]) == 2


@both_formats
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"job": "C"}, "expected the name of a job"),
        ({"step": 1}, 'step 1 of job "A" appears twice, also on line 2'),
        ({"machine": "Press"}, "expected the name of a machine"),
        ({"start": 7}, "expected a time such as 08:30"),
        ({"start": "2027-03-01 06:40"}, "expected a time such as 08:30"),
    ],
)
def test_a_cell_that_makes_no_sense_is_refused_with_its_line(shop, plan, change, message):
    with pytest.raises(InputError, match=f"line 3: {message}"):
        verified(shop, edited(plan, lambda rows: rows[1].update(change)), "06:00")


def test_a_beginning_must_be_a_time(shop):
    assert "problem.begins must be" in refusal(
        "solve", "jobshop", shop, "--set", "problem.begins=6"
    )


@pytest.mark.parametrize(("foresee", "costs"), [(True, [60, 5]), (False, [60])])
def test_the_worst_breakdown_is_named(shop, foresee, costs):
    """A stop of 15 minutes ends A's sawing at 45, and its milling at 65. B is done at 55."""
    problem = {"use": "jobshop-breakdown", "machines": "Saw", "downtime": 15, "latest": 30}
    recipe = {"problem": problem | {"begins": "06:00", "foresee": foresee}}
    verdict = hillwalk.verify(recipe, shop, STARTS)
    assert [rule.cost for rule in verdict.rules if rule.cost is not None] == costs
    assert hillwalk.KeyFigure("worst breakdown", "Saw at 06:30") in verdict.key_figures

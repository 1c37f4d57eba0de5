"""The description of a solution: its plain form, what the core adds, and the command line."""

import datetime
import decimal
import json
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import COSTS, KNAPSACK, Assignment, Knapsack, cli, edited, example_of, refusal

import hillwalk
from hillwalk import (
    Description,
    HillwalkWarning,
    InputError,
    KeyFigure,
    PlanTable,
    PluginError,
    Rule,
    show_cell,
    show_figure,
)
from hillwalk._plans import plain as plain_form
from hillwalk_tables import format_table, read_table
from hillwalk_vrp import Vrptw

pytestmark = pytest.mark.usefixtures("plain")
DELIVERIES = example_of("vrptw")


def first(problem, data):
    return hillwalk.solve({"problem": problem, "search": "none"}, data)


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (None, ""),
        (True, "yes"),
        (0.1 + 0.2, "0.30000000000000004"),
        (datetime.timedelta(hours=26, minutes=5), "26:05"),
        (datetime.timedelta(seconds=90), "00:01:30"),
        (datetime.timedelta(seconds=-10.5), "-00:00:10.5"),
        (datetime.datetime(2027, 3, 1, 8, 30), "2027-03-01 08:30"),
        (datetime.date(2027, 3, 1), "2027-03-01"),
    ],
)
def test_a_cell_shows_all_that_it_holds(cell, text):
    assert show_cell(cell) == text


def test_other_kinds_of_times_and_numbers_become_cells():
    table = PlanTable("t", ["a", "b"], [[datetime.time(8, 30), decimal.Decimal("1.5")]])
    assert table.rows == [[datetime.timedelta(hours=8.5), 1.5]]


def test_a_figure_is_rounded_for_people():
    figures = [(1204.5678, "km"), (12345, ""), (0.000123456, ""), (46.9, "%"), (100.0, "%")]
    shown = ["1,204.57 km", "12,345", "0.0001235", "46.9%", "100%"]
    assert [show_figure(*each) for each in figures] == shown


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PlanTable("t", ["a", "a"], []), "two columns with one heading"),
        (lambda: PlanTable("t", ["a"], [[1, 2]]), "1 columns, and a row of 2"),
        (lambda: PlanTable("t", ["a"], [[[1]]]), "holds text, numbers, dates and times"),
        (lambda: PlanTable("t", ["a"], [], by=["b"]), 'is by "b"'),
        (lambda: PlanTable("t", ["a"], [[1]], sources={"s": []}), "an entry for each row"),
        (lambda: PlanTable("t", [], [], colors={"E": "#123456;"}), 'such as "#2a6f97" for "E"'),
        (lambda: PlanTable("t", [], [], colors={1: "#123456"}), "color for 1, which is not text"),
        (lambda: PlanTable("t", [], [], colors=["#123456"]), "colors that map texts to fills"),
        (lambda: Description(tables=[PlanTable("t", [], [])] * 2), "have one name"),
        (lambda: Description(layers=[PlanTable("t", [], [])]), "has no shapes"),
    ],
)
def test_a_faulty_description_is_refused_when_it_is_made(make, message):
    with pytest.raises(PluginError, match=message):
        make()


LEAVES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.sampled_from(["", " a", "12", "1,5", "TRUE", "null", "=1+1", "'=1", '"a"', "[]", "é, ü"])
)
SOLUTIONS = st.recursive(
    LEAVES,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["1", "a", "", "b c"]), inner, max_size=3)
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(solution=SOLUTIONS)
def test_any_solution_comes_back_from_its_plain_table(tmp_path_factory, solution):
    path = tmp_path_factory.getbasetemp() / "plain.csv"
    path.write_text(format_table(plain_form.solution_table(solution)), "utf-8")
    rows = [(row.line, row.cells) for row in read_table(path).rows]
    assert json.dumps(plain_form.read_solution_table(rows, path)) == json.dumps(solution)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_third_party_gets_a_plan_that_can_be_edited(suffix, tmp_path):
    result = first(Assignment, COSTS)
    result.write(path := tmp_path / f"plan{suffix}")
    assert hillwalk.verify(Assignment, COSTS, path).objective == result.objective

    def move_the_last_after_the_first(rows):
        rows[-1]["position"] = 1.5

    verdict = hillwalk.verify(Assignment, COSTS, edited(path, move_the_last_after_the_first))
    head, *middle, last = result.solution
    assert verdict.solution == [head, last, *middle]
    assert verdict.objective == COSTS[range(12), np.array(verdict.solution) - 1].sum()


def test_a_plain_plan_names_the_violation_and_a_blank_value(tmp_path):
    verdict = hillwalk.verify(Knapsack, KNAPSACK, [1] * 10)
    assert verdict.rules == [
        Rule("objective", 85),
        Rule("constraints", None, ["the constraints are violated by 98"]),
    ]
    verdict.write(path := tmp_path / "plan.csv")
    blanked = edited(path, lambda rows: rows[2].update({"solution value": ""}))
    with pytest.raises(InputError, match='line 4: expected a value for "solution value"'):
        hillwalk.verify(Knapsack, KNAPSACK, blanked)


class Named(Assignment):
    NAMES = ("Bakery, North", "007", *"abcdefghij")

    def export(self, values):
        return [self.NAMES[each] for each in values]

    def parse(self, solution, partial=False):
        return np.array([self.NAMES.index(name) for name in solution])


def test_a_plain_plan_keeps_names_as_text_and_says_that_positions_decide(tmp_path, caplog):
    result = first(Named, COSTS)
    result.write(path := tmp_path / "plan.csv")
    assert f"\n{result.solution.index('007') + 1},007\n" in path.read_text()
    assert hillwalk.verify(Named, COSTS, edited(path, list.reverse)).solution == result.solution
    assert "in the order of their positions" in caplog.text


class OwnCsv(Assignment):
    def format_solution(self, values, suffix):
        return "worker,job\n" + "".join(f"W{x},{job + 1}\n" for x, job in enumerate(values))

    def read_solution(self, path):
        return [int(line.split(",")[1]) for line in path.read_text().splitlines()[1:]]


def test_a_problem_keeps_its_own_csv_and_the_plan_shows_it(tmp_path):
    result = first(OwnCsv, COSTS)
    assert result.text(".csv").startswith("worker,job\nW0,")
    assert result.tables["plan"][0] == {"worker": "W0", "job": result.solution[0]}
    for name in ("plan.csv", "plan.xlsx"):
        result.write(tmp_path / name)
        assert hillwalk.verify(OwnCsv, COSTS, tmp_path / name).solution == result.solution


class Tolled(Vrptw):
    def evaluate(self, values):
        cost, violation = super().evaluate(values)
        return cost + 7, violation

    def format_solution(self, values, suffix):
        return "|".join(";".join(route) for route in self.export(values))

    def read_solution(self, path):
        return [route.split(";") for route in path.read_text("utf-8").split("|")]


def test_a_subclass_keeps_its_term_and_its_files(tmp_path):
    """It inherits a table that its reader cannot read, and rules that lack its toll."""
    result = hillwalk.verify(Tolled, DELIVERIES, first("vrptw", DELIVERIES))
    assert (result.rules[-1].name, result.rules[-1].cost) == ("other costs", pytest.approx(7))
    assert list(result.tables) == ["vehicles", "visits", "solution"]
    for name in ("plan.csv", "plan.xlsx", "plan.txt"):
        result.write(tmp_path / name)
        assert hillwalk.verify(Tolled, DELIVERIES, tmp_path / name).solution == result.solution


class Forgetful(Vrptw):
    def take(self, instance):
        super().take(instance)
        del self.has_times


def test_a_subclass_that_its_base_cannot_describe_gets_the_plain_form():
    with pytest.warns(HillwalkWarning, match="Vrptw cannot describe this subclass's solution"):
        assert list(first(Forgetful, DELIVERIES).tables) == ["solution"]


def test_a_faulty_description_does_not_lose_the_solution():
    with mock.patch.object(Vrptw, "describe_solution", side_effect=KeyError("x")):
        printed = cli("solve", "vrptw", DELIVERIES, "--iterations", 1)
        as_json = cli("solve", "vrptw", DELIVERIES, "--iterations", 1, "--json")
    assert (printed.exit_code, as_json.exit_code) == (1, 1)
    assert '"Bakery"' in printed.stdout
    assert "feasible" in printed.stdout
    assert json.loads(as_json.stdout)["solution"]


class Ordered(Assignment):
    """Its files can break a rule that no permutation can."""

    def describe_solution(self, values):
        table = PlanTable("jobs", ["job", "start"], [[x + 1, 0] for x in values], editable=True)
        return Description(key_figures=[KeyFigure("jobs", 12)], tables=[table], rules=[Rule("gap")])

    def read_solution(self, path):
        rows = read_table(path).rows[1:]
        for row in (row for row in rows if row.cell(1) != "0"):
            hillwalk.note_breach("gap", f"job {row.cell(0)} waits")
        return [int(row.cell(0)) for row in rows]


def test_a_breach_in_a_file_is_reported_and_a_search_goes_on(tmp_path):
    result = first(Ordered, COSTS)
    result.write(tmp_path / "plan.csv")
    path = edited(tmp_path / "plan.csv", lambda rows: rows[0].update(start=5))
    sentence = f"job {result.solution[0]} waits"
    verdict = hillwalk.verify(Ordered, COSTS, path)
    assert (verdict.feasible, verdict.violations) == (False, [sentence])
    assert Rule("gap", None, sentence) in verdict.rules
    assert KeyFigure("costs and tables", "of a repaired plan") in verdict.key_figures
    with pytest.warns(HillwalkWarning, match=f"{sentence}; the search starts from the nearest"):
        again = hillwalk.solve({"problem": Ordered, "search": "none"}, COSTS, start=path)
    assert (again.feasible, again.solution) == (True, result.solution)


def test_the_terminal_ends_with_the_plan_and_its_files(tmp_path):
    paths = [tmp_path / name for name in ("plan.csv", "plan.sol", "plan.json")]
    outputs = [word for path in paths for word in ("--out", path)]
    outcome = cli(
        "solve", "vrptw", DELIVERIES, "--iterations=5", "--set=problem.vehicles=2", *outputs
    )
    assert outcome.exit_code == 3
    lines = [" ".join(line.split()) for line in outcome.stdout.split("\n\n")[-1].splitlines()]
    assert {
        "feasible no",
        "vehicles used 2",
        "rules kept fleet size; capacity; time windows",
    } <= set(lines)
    assert any(line.startswith("violates the fleet of 2 is too small") for line in lines)
    assert lines[-3:] == [f"wrote {path}" for path in paths]
    assert paths[1].read_text().startswith("Route #1:")
    plan = json.loads(paths[2].read_text())["plan"]
    assert {"name": "vehicles used", "value": 2, "unit": ""} in plan["key_figures"]


@pytest.mark.parametrize(
    ("problem", "name", "message"),
    [
        ("qap", "plan.geojson", "qap cannot write .geojson"),
        ("qap", "plan.gpx", "qap cannot write .gpx"),
        ("cvrp", "plan.gpx", ".gpx needs latitude and longitude"),
        ("cvrp", "plan.xls", "not as .xls"),
        ("cvrp", "first.csv", "is already an input or an output"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused_before_the_search(
    problem, name, message, tmp_path
):
    outputs = ["--out", tmp_path / "first.csv", "--out", tmp_path / name]
    assert message in refusal("solve", problem, example_of(problem), "--time", 3600, *outputs)
    assert list(tmp_path.iterdir()) == []


def test_without_the_plugin_a_workbook_is_refused_with_advice_and_csv_is_as_the_problem_has_it():
    result = first(Assignment, COSTS)
    with (
        mock.patch("hillwalk._plans.presenter.installed_formats", dict),
        mock.patch("hillwalk._plans.formats.installed_formats", dict),
        mock.patch.object(hillwalk._registry.registry(), "plugins", []),
    ):
        assert result.text(".csv") == " ".join(map(str, result.solution)) + "\n"
        with pytest.raises(InputError, match=r"\.xlsx cannot be written.*install hillwalk-plans"):
            result.write("plan.xlsx")


def test_one_file_that_fails_does_not_lose_the_others(tmp_path):
    (tmp_path / "plan.xlsx").write_text("earlier")
    outputs = ["--out", tmp_path / "plan.xlsx", "--out", tmp_path / "plan.csv"]
    with mock.patch("hillwalk_plans._sheets._MOST_ROWS", 5):
        outcome = cli("solve", "vrptw", DELIVERIES, "--iterations", 1, *outputs)
    assert outcome.exit_code == 2
    assert 'plan.xlsx: a sheet cannot hold the 22 rows and 11 columns of "visits"' in outcome.stderr
    assert (tmp_path / "plan.xlsx").read_text() == "earlier"
    assert outcome.stdout.split()[-2:] == ["wrote", str(tmp_path / "plan.csv")]


def test_resume_writes_every_output_again(tmp_path):
    paths = [tmp_path / "plan.csv", tmp_path / "plan.sol"]
    saved = tmp_path / "run.ckpt"
    outputs = ["--out", paths[0], "--out", paths[1], "--checkpoint", saved]
    assert cli("solve", "vrptw", DELIVERIES, "--iterations", 1, *outputs).exit_code == 0
    for path in paths:
        path.unlink()
    assert cli("resume", saved, "--iterations", 2).exit_code == 0
    assert all(path.exists() for path in paths)

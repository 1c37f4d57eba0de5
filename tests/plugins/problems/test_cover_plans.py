"""The plans of scp, test-suite and mdmkp, which list what is chosen, and edits to them."""

import json
import statistics

import pytest
from support import edited

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])

SETS = "set,cost (EUR),elements,note\nA,5,p; q,=1+1\nB,4,q; r,old\nC,2,p,\nD,1,r,new\n"
ITEMS = (
    "item,profit (EUR),mass,jobs,note\ncapacity,,10,,\nA,7,6,1,first\nB,5,4,2,second\n"
    "C,4,3,4,third\nD,-1,0,1,fourth\ndemand,,,3,\n"
)
CALLS = {"one": "ab", "two": "bcd", "three": "d"}


def score(verdict):
    return {x.name: x.breaches if x.cost is None else x.cost for x in verdict.rules}


def figures(verdict):
    return {x.name: (x.value, x.unit) for x in verdict.key_figures}


def after_edit(problem, instance, solution, path, change):
    hillwalk.verify(problem, instance, solution).write(path)
    return hillwalk.verify(problem, instance, edited(path, change))


def test_a_cover_says_what_each_set_is_needed_for(write):
    verdict = hillwalk.verify("scp", write("sets.csv", SETS), ["A", "B", "D"])
    sets, elements = verdict.description.tables
    assert sets.headings()[:2] == ["set", "cost (EUR)"]
    assert sets.rows == [
        ["A", 5, 2, 1, "p", "=1+1"],
        ["B", 4, 2, 0, None, "old"],
        ["D", 1, 1, 0, None, "new"],
    ]
    assert elements.rows == [["p", 1, "A"], ["q", 2, "A; B"], ["r", 2, "B; D"]]
    assert score(verdict) == {"cost of the sets": 10, "coverage": []}
    assert figures(verdict)["cost"] == (10, "EUR")
    assert verdict.text(".txt") == "set,cost\nA,5\nB,4\nD,1\n"


def test_a_set_with_several_rows_has_the_columns_of_its_first(write):
    path = write("pairs.csv", "set,element,note\nA,p,one\nA,q,two\nB,r,three\n")
    rows = hillwalk.verify("scp", path, ["A", "B"]).tables["sets"]
    assert [row["note"] for row in rows] == ["one", "three"]


def test_a_long_list_of_names_says_how_many_it_omits():
    verdict = hillwalk.verify("scp", {"sets": {"all": list("abcdefghijklmno")}}, ["all"])
    assert verdict.tables["sets"][0]["needed for"].endswith("k; l; and 3 more")


@both_files
def test_exchanging_a_set_shows_its_cost_and_what_it_uncovers(write, tmp_path, suffix):
    arguments = ("scp", write("sets.csv", SETS), ["B", "C"], tmp_path / f"plan{suffix}")
    verdict = after_edit(*arguments, lambda rows: rows[0].update(set="d"))
    assert score(verdict) == {"cost of the sets": 3, "coverage": ['element "q" is not covered']}
    assert len(score(after_edit(*arguments, list.clear))["coverage"]) == 3


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        ("scp", "set;cost\nA;5\nZ;1\n", "line 3: expected the name of a set"),
        ("scp", "set;cost\nA;5\nA;5\n", 'line 3: the set "A" appears again'),
        ("mdmkp", "item\nA\nZ\n", "line 3: expected the name of an item"),
        ("mdmkp", "item\nA\nA\n", 'line 3: the item "A" appears again'),
        ("test-suite", 'note;"test"\nx;one\ny;four\n', "line 3: expected the name of a test"),
    ],
)
def test_a_wrong_name_is_refused_at_its_line(write, problem, text, message):
    instances = {"scp": write("sets.csv", SETS), "mdmkp": write("items.csv", ITEMS)}
    with pytest.raises(hillwalk.InputError, match=message):
        hillwalk.verify(problem, instances.get(problem, CALLS), write("plan.csv", text))


@both_files
def test_a_suite_is_scored_by_its_calls_and_each_variance(tmp_path, suffix):
    recipe = {"problem": {"use": "test-suite", "balance": 2}, "search": "none"}
    path = tmp_path / f"plan{suffix}"
    verdict = after_edit(recipe, CALLS, ["one"], path, lambda rows: rows.append({"test": "two"}))
    assert score(verdict) == {
        "calls": 5,
        "balance of functions": 2 * statistics.pvariance([1, 2, 1, 1]),
        "balance of runs of 2 calls": 0,
        "coverage": [],
    }
    assert figures(verdict)["reduction"] == (16.7, "%")


def test_lines_that_the_same_tests_run_are_all_counted(write):
    """The model keeps one row for such lines, but a user counts lines."""
    first, second = "test_a.py::one|run", "test_a.py::two|run"
    contexts = {1: [first, second], 2: [first], 3: [first, second], 4: [first], 5: [first]}
    report = {"files": {"sums.py": {"contexts": contexts | {6: [second]}}}}
    verdict = hillwalk.verify("test-suite", write("a.json", json.dumps(report)), ["test_a.py::one"])
    assert figures(verdict)["lines covered"] == (5, "")
    assert verdict.tables["tests"][0]["lines covered"] == 5
    assert [row["lines covered alike"] for row in verdict.tables["lines"]] == [2, 3, 1]


def test_a_choice_of_items_shows_its_limits_and_why_not_the_rest(write):
    verdict = hillwalk.verify("mdmkp", write("items.csv", ITEMS), [1, 0, 1, 0])
    items, limits, others = verdict.description.tables
    assert items.rows == [["A", 7, 6, 1, "first"], ["C", 4, 3, 4, "third"]]
    assert limits.rows == [["mass", "capacity", 10, 9, 1, 90], ["jobs", "demand", 3, 5, 2, 166.7]]
    assert [row[-1] for row in others.rows] == ["second", "fourth"]
    assert verdict.left_out == [
        'item "B" is not chosen: with it, mass has 13, above its capacity of 10',
        'item "D" is not chosen: its profit is -1',
    ]
    assert figures(verdict)["profit"] == (11, "EUR")


@both_files
def test_edited_items_break_a_capacity_or_a_demand(write, tmp_path, suffix):
    arguments = ("mdmkp", write("items.csv", ITEMS), [1, 0, 1, 0], tmp_path / f"plan{suffix}")
    assert score(after_edit(*arguments, lambda rows: rows.insert(0, {"item": "B"}))) == {
        "profit": 16,
        "capacity": ["mass has 13, above its capacity of 10"],
        "demand": [],
    }
    assert score(after_edit(*arguments, list.clear)) == {
        "profit": 0,
        "capacity": [],
        "demand": ["jobs has 0, below its demand of 3"],
    }


@pytest.mark.slow
def test_limits_of_0_and_empty_choices_can_be_drawn(tmp_path):
    data = {"profits": [1, 2], "weights": [[1, -1], [-1, -1]], "limits": [0, -1]}
    verdict = hillwalk.verify("mdmkp", data, [0, 0])
    assert [row["share of the limit"] for row in verdict.tables["limits"]] == [None, None]
    axes = verdict.figure().axes[0]
    assert [text.get_text().strip() for text in axes.texts][:2] == ["0 of 0", "0 of -1"]
    axes = hillwalk.verify("test-suite", CALLS, []).figure().axes[0]
    assert "functions not covered: 4" in [text.get_text() for text in axes.texts]

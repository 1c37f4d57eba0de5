"""A model's plan: its score by rule, its tables, the way back from them, and its picture."""

import datetime

import numpy as np
import openpyxl
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text
from small_models import MODELS, knapsack, mixture, roster, routes, sequence

from hillwalk import HillwalkWarning, InputError
from hillwalk_model import Model, ModelError, loads

pytestmark = pytest.mark.usefixtures("plain")

WEEK = [["night", "day", "day"], ["day", "night", "off"], ["off", "off", "off"]]
GRID = "nurse,Mon,Tue,Wed\nA,night,day,day\nB,day,night,off\nC,off,off,off\n"
TRIPS = "van,position,stop\nVan 1,0,r\nVan 1,1,p\nVan 2,0,q\nVan 2,1,s\nVan 2,2,t\n"


def score(verdict):
    return {rule.name: (rule.cost, rule.breaches) for rule in verdict.rules}


def test_the_score_says_where_each_rule_is_broken_and_by_how_much():
    verdict = roster().verify(WEEK)
    rest = [
        "rest at nurse A: broken by 2, which costs 10",
        "rest at nurse B: broken by 1, which costs 5",
    ]
    assert score(verdict) == {
        "rest": (15, rest),
        "nights": (3, []),
        "cover": (None, ["cover at day Wed, night: broken by 1"]),
        "pinned decisions": (None, []),
        "allowed options": (None, []),
    }
    assert verdict.violations == ["cover at day Wed, night: broken by 1"]
    assert verdict.text(".csv") == GRID


def test_terms_of_one_name_are_one_rule_and_the_shares_add_up_to_the_digit():
    model = Model()
    x = model.booleans(3)
    for index, weight in enumerate((0.1, 0.7, 1e9 / 3)):
        model.maximize("gain", weight * x[index])
        model.prefer("unset", ~x[index], weight / 7)
    verdict = model.verify([1, 1, 1])
    gain, unset = verdict.rules  # without pins or allowed options, neither is a rule
    assert gain.cost > 0 > unset.cost
    assert gain.cost + unset.cost == verdict.objective
    assert unset.breaches[1] == "unset (2 of 3): broken by 1, which costs 0.1"


def test_a_huge_number_of_breaches_is_counted_but_not_written_out():
    model = Model()
    x = model.booleans(5000)
    model.require("all", x)
    model.require("the last", x[-1])
    verdict = model.verify([0] * 5000)
    assert verdict.violations[-2:] == ["the last: broken by 1", "and 4,981 more"]
    assert (len(verdict.rules[1].breaches), verdict.rules[1].breach_count) == (1000, 5000)
    assert "and 4,995 more" in verdict.text(".html")
    assert verdict.to_dict()["plan"]["rules"][1]["unlisted"] == 4000


def test_each_decision_has_a_table_and_one_more_holds_them_all():
    solution = {"amount": [0, -1], "level": 5, "boxes": [["y"], ["x", "z"]], "queue": [[1, 0]]}
    verdict = mixture().verify(solution | {"turns": [[2, 0, 1], [0, 1, 2]]})
    tables = verdict.tables
    assert list(tables) == ["amount", "boxes", "turns", "queue", "all decisions"]
    assert tables["boxes"][0] == {"set": 0, "item": "y"}
    assert tables["turns"][3] == {"round": "second", "position": 0, "item": 0}
    lines = verdict.text(".csv").splitlines()
    assert lines[:4] == [
        "decision,index,position,value",
        "amount,0,,0",
        "amount,1,,-1",
        "level,,,5",
    ]
    assert lines[-1] == "queue,0,1,0"


def awkward_labels():
    model = Model()
    days = [datetime.date(2027, 3, day) for day in (1, 2)]
    x = model.choices((["=A1", "007"], days, [True, False]), [None, "a, b", 0.5, " é "])
    model.require("differ", x[0] != x[1])
    return model


def twin_headings():
    model = Model()
    model.maximize("sum", model.integers({"a": 2, "day": ["A", "b"]}, 10**17, 10**17 + 9) % 7)
    return model


def one_number():
    model = Model()
    model.minimize("square", (model.integers((), -50, 50) + 7) ** 2)
    return model


@pytest.mark.parametrize("make", [*MODELS, awkward_labels, twin_headings, one_number])
def test_every_file_reads_back(make, tmp_path):
    model = make()
    result = model.solve("sampling", iterations=2)
    for suffix in (".csv", ".xlsx", ".txt", ".json"):
        result.write(path := tmp_path / f"plan{suffix}")
        assert model.verify(path).solution == result.solution


def test_a_table_is_read_as_people_save_it(write):
    text = (
        "Week 9\n\nnote;WED;Nurse;Mon;Tue\n;off;c;off;off\nnew;Day;A;night;day\n;off;B;day;night\n"
    )
    assert roster().verify(write("plan.csv", text)).solution == WEEK


def test_items_are_moved_by_their_cells_or_by_their_rows(write):
    renumbered = write("a.csv", TRIPS.replace("Van 1,1,p", "Van 2,0.5,p"))
    assert routes().verify(renumbered).solution == [["r"], ["q", "p", "s", "t"]]
    moved = write("b.csv", "position,job\n5,f\n1,b\n2,c\n0,a\n3,d\n4,e\n")
    assert sequence().verify(moved).solution == list("fbcade")


def test_an_edited_workbook_is_compared_with_its_summary(tmp_path):
    roster().verify(WEEK).write(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book["Shift"]["D3"] = "night"
    book.save(path)
    verdict = roster().verify(path)
    assert verdict.feasible
    assert {"rule": "cover", "cost": None, "breaches": 1} in verdict.earlier_score


@pytest.mark.parametrize(
    ("make", "text", "message"),
    [
        (roster, GRID.replace("B,day", "B,dya"), 'line 3: there is no option "dya"; did you mean'),
        (roster, GRID.replace("C,", "A,"), r"line 4: shift\[A, Mon\] is given on line 2 too"),
        (roster, GRID.replace("night,off", "night,"), "line 3: the option is blank"),
        (roster, GRID.replace("Wed", "Thu"), 'line 1: expected a plan with the column "Wed"'),
        (roster, GRID.replace("C,off,off,off\n", ""), r"no row gives a value for shift\[C, Mon\]"),
        (routes, TRIPS.replace(",t", ",p"), 'line 6: "p" of routes is given on line 3 too'),
        (routes, TRIPS.replace("Van 2,2,t\n", ""), 'routes lacks "t"'),
        (routes, TRIPS.replace("Van 2,2", "Van 3,2"), 'line 6: there is no van "Van 3"'),
        (knapsack, "index,taken\n0,2\n", r"line 2: expected a whole number from 0 to 1"),
        (mixture, "decision,index,position,value\nlevle,,,4\n", 'line 2: .* mean "level"'),
    ],
)
def test_a_wrong_edit_is_refused_at_its_line(make, text, message, write):
    with pytest.raises(InputError, match=rf"plan\.csv.*{message}"):
        make().verify(write("plan.csv", text))


@pytest.mark.parametrize("form", ["result", "list", "file"])
def test_yesterdays_plan_breaks_a_new_pin_and_is_mended_for_a_start(form, write):
    model = roster()
    yesterday = {"result": model.verify(WEEK), "list": WEEK, "file": write("a.csv", GRID)}[form]
    model.pin(model["shift"][1, 0], "off")
    breach = 'shift[B, Mon] is "day", but is pinned to "off"'
    assert score(model.verify(yesterday))["pinned decisions"] == (None, [breach])
    with pytest.warns(HillwalkWarning, match="starts from the nearest valid plan"):
        result = model.solve(start=yesterday, iterations=0)
    assert result.solution == [WEEK[0], ["off", "night", "off"], WEEK[2]]


def test_what_is_not_allowed_and_what_leaves_a_pinned_sequence_are_named():
    barred = roster().verify([*WEEK[:2], ["off", "off", "night"]])
    assert score(barred)["allowed options"][1] == [
        'shift[C, Wed] is "night", which it is not allowed'
    ]
    assert "pinned to begin with" in routes().verify([list("pr"), list("qst")]).violations[0]
    assert not sequence().verify(list("cabdef")).feasible


def test_a_result_gives_any_expression_of_its_own_model():
    model = roster()
    verdict = model.verify(WEEK)
    assert verdict["shift"].tolist() == WEEK
    assert verdict[(model["shift"] == "off").sum("day")].tolist() == [0, 1, 3]
    with pytest.raises(ModelError, match="another model"):
        verdict[roster()["shift"]]


def test_a_result_makes_no_table_until_its_plan_is_asked_for(monkeypatch):
    monkeypatch.delattr("hillwalk_model._problem.described")
    assert roster().solve(iterations=0)["shift"].shape == (3, 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (roster, {"Tue", "night", "nurse"}),
        (knapsack, {"yes", "8"}),
        (sequence, {"c"}),
        (routes, {"Van 1", "r"}),
        (mixture, {"second"}),
        (one_number, {"integer"}),
    ],
)
def test_the_picture_has_the_labels(make, words):
    figure = make().solve(iterations=0).figure()
    figure.draw_without_rendering()
    assert words <= {text.get_text() for text in figure.findobj(Text)}


@pytest.mark.slow
def test_a_large_decision_is_drawn_without_a_mark_for_each_element():
    for kind, arguments in [
        ("choices", ((90, 90), 50)),
        ("integers", (3000, 0, 9)),
        ("sets", (3000, 2000)),
        ("lists", (3000, 3)),
    ]:
        model = Model()
        model.maximize("sum", np.sum(getattr(model, kind)(*arguments)))
        figure = model.solve("none").figure()
        figure.draw_without_rendering()
        assert len(figure.findobj()) < 2000


@pytest.mark.parametrize("kind", ["sets", "lists"])
def test_a_division_compares_with_its_own_result_item_by_item(kind):
    """With one item in each set, the result's lists would otherwise broadcast."""
    model = Model()
    owner = getattr(model, kind)(list("abc"), list("xyz"))
    old = model.verify([["a"], ["b"], ["c"]])[owner]
    assert list(model.verify([["a", "c"], ["b"], []])[owner != old]) == [False, False, True]
    model.pin(owner, old)
    assert model.solve(iterations=1)[owner] == old


def test_numbers_as_labels_come_back_as_an_array_of_numbers():
    model = Model()
    order = model.permutation(range(1, 4))
    assert list(np.array([7, 8, 9])[model.verify([3, 1, 2])[order] - 1]) == [9, 7, 8]


def test_loads_broadcast_their_values_to_rows_of_weights():
    model = Model()
    slot = model.choices(3, 2)
    by_student = loads(slot, np.array([[1, 1, 0], [0, 1, 1]]), axis=1)
    assert model.verify([0, 0, 1])[by_student].tolist() == [[2, 0], [1, 1]]


@pytest.mark.parametrize("call", ["require", "prefer", "minimize", "maximize"])
def test_a_forgotten_name_is_asked_for(call):
    model = Model()
    with pytest.raises(ModelError, match="the first argument must be a name"):
        getattr(model, call)(model.booleans(2))


def test_a_grid_of_choices_has_the_colors_of_its_picture():
    verdict = roster().verify(WEEK)
    legend = verdict.figure().axes[0].get_legend()
    shown = zip(legend.get_texts(), legend.legend_handles, strict=True)
    expected = {text.get_text(): to_hex(patch.get_facecolor()) for text, patch in shown}
    del expected["shift"]  # the legend's title
    assert verdict.description.tables[0].colors == expected

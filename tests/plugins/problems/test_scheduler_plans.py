"""A model's plan, on a schedule that is small enough to work out by hand, and edits to it."""

import datetime

import pytest
from support import edited

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")

TASKS = """Name,Minutes,Due,After,Start,Note
Cut,60,2027-03-01 08:00,,cold,=1+1
Weld,90,2027-03-01 09:00,Cut,warm,007
Paint,30,2027-03-02 09:00,,cold,
"""
MODEL = '''
title = "Week 9"
[tables]
tasks = "tasks.csv"
resources = [{name = "North", closes = "12:00"}, {name = "South", closes = "18:00"}]
fees = [{who = "North", fee = 4}, {who = "South", fee = 1}]
[window]
start = 2027-03-01T07:00:00
[constants]
day = 2027-03-01
[settings]
criterion = """
2 * sum(max(0, end(t) - t.due) for t in tasks)  # lateness
+ sum(f.fee * count(resources[f.who]) for f in fees if f.fee > 1) / 2
- max(count(r) for r in resources)"""
duration = "task.minutes"
prerequisites = "[tasks[task.after]]"
task_unavailable = """
[(window_start, end(t)) for t in prerequisites(task)]  # steps in order
+ [(day + 17 * hours, day + 18 * hours)]  # cleaning"""
resource_unavailable = "[(day + resource.closes, day + days)]"
'''
SCHEDULE = [
    {"task": "Cut", "resource": "North", "start": "2027-03-01 07:00"},
    {"task": "Weld", "resource": "North", "start": "2027-03-01 08:00"},
    {"task": "Paint", "resource": "South", "start": "2027-03-02 07:00"},
]
both_formats = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])


def broken(verdict):
    return {x.name: x.breaches for x in verdict.rules if x.breaches and x.cost is None}


@pytest.fixture
def model(write):
    write("tasks.csv", TASKS)
    return write("model.toml", MODEL)


@pytest.fixture
def plan(model, suffix, tmp_path):
    hillwalk.verify("scheduler", model, SCHEDULE).write(tmp_path / f"plan{suffix}")
    return tmp_path / f"plan{suffix}"


def test_the_score_has_the_models_terms_and_says_who_incurs_them(model):
    verdict = hillwalk.verify("scheduler", model, SCHEDULE)
    assert [(x.name, x.cost, x.breaches) for x in verdict.rules if x.cost is not None] == [
        ("lateness", 60, ['"Weld" costs 60']),
        ("criterion 2: fees, fee, who", 4, ['"North, 4" costs 4']),
        ("criterion 3: count", -2, []),
    ]
    assert (verdict.objective, verdict.description.title) == (62, "Week 9")


def test_the_tables_have_the_users_columns_and_real_times(model):
    tables = hillwalk.verify("scheduler", model, SCHEDULE).tables
    assert tables["work lists"][1] == {
        "resource": "North",
        "task": "Weld",
        "start": datetime.datetime(2027, 3, 1, 8),
        "end": datetime.datetime(2027, 3, 1, 9, 30),
        "cost of lateness": 60,
        "Minutes": 90,
        "Due": datetime.datetime(2027, 3, 1, 9),
        "After": "Cut",
        "input Start": "warm",
        "Note": "007",
    }
    north = tables["resources"][0]
    assert (north["busy"].seconds, north["closes"].seconds) == (150 * 60, 12 * 3600)
    assert tables["roster"] == [
        {"resource": "North", "Mon 1 Mar": "Cut; Weld", "Tue 2 Mar": None},
        {"resource": "South", "Mon 1 Mar": None, "Tue 2 Mar": "Paint"},
    ]


@both_formats
def test_an_edit_is_scored_and_a_search_goes_on_from_it(model, plan):
    path = edited(plan, lambda rows: rows[1].update(resource="South", start="2027-03-01 08:10"))
    assert hillwalk.verify("scheduler", model, path).objective == 2 * 40 + 2 - 2
    assert hillwalk.solve("scheduler", model, start=path, iterations=5).objective <= 80


@both_formats
@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (
            "07:30",
            {
                "one task at a time": 'overlaps "Cut"',
                "steps in order": "it starts at 2027-03-01 07:30, and cannot before 2027-03-01 08:00",
            },
        ),
        (
            "16:00",
            {
                "resource_unavailable": "clear of 2027-03-01 12:00 to 2027-03-02 00:00",
                "cleaning": "clear of 2027-03-01 17:00 to 2027-03-01 18:00",
            },
        ),
    ],
)
def test_every_rule_that_one_task_breaks_is_named(model, plan, start, expected):
    """The result counts one violation for the task, but neither rule may be shown as kept."""
    path = edited(plan, lambda rows: rows[1].update(start=f"2027-03-01 {start}"))
    verdict = hillwalk.verify("scheduler", model, path)
    assert (verdict.violation, len(verdict.violations)) == (1, 2)
    assert broken(verdict).keys() == expected.keys()
    assert all(part in broken(verdict)[rule][0] for rule, part in expected.items())


@both_formats
def test_a_deleted_row_leaves_its_task_unassigned(model, plan):
    sentence = '"Paint" is unassigned: the schedule gives it no resource'
    path = edited(plan, list.pop)
    assert broken(hillwalk.verify("scheduler", model, path)) == {"every task assigned": [sentence]}
    assert hillwalk.solve("scheduler", model, start=path, iterations=0).feasible
    empty = hillwalk.verify("scheduler", model, edited(plan, list.clear, path.with_stem("empty")))
    assert len(broken(empty)["every task assigned"]) == 3
    model.write_text(MODEL + 'unassigned = "allowed"')
    verdict = hillwalk.verify("scheduler", model, path)
    assert (verdict.feasible, verdict.left_out) == (True, [sentence])


@both_formats
def test_times_between_two_seconds_read_back_exactly(suffix, tmp_path):
    model = {
        "tables": {"tasks": [{"name": name} for name in "ABC"]},
        "window": {"start": "06:00"},
        "settings": {"duration": "10 / 7", "criterion": "sum(end(t) for t in tasks)"},
    }
    result = hillwalk.solve("scheduler", model, iterations=0)
    result.write(tmp_path / f"plan{suffix}")
    verdict = hillwalk.verify("scheduler", model, tmp_path / f"plan{suffix}")
    assert (verdict.feasible, verdict.objective) == (True, result.objective)


@both_formats
def test_a_plan_can_be_frozen_without_a_word_on_its_other_columns_and_sheets(model, plan):
    result = hillwalk.solve(
        "scheduler", model, iterations=0, settings={"problem.frozen": str(plan)}
    )
    assert result.objective == 62
    assert not [each for each in result.unread if plan.name in each]

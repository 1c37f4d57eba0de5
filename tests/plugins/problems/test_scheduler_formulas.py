"""What a formula means, what it may not contain, and where an error points."""

import contextlib
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

TASKS = [
    {
        "name": "A",
        "Size (kg)": 2,
        "tags": "red; dark blue",
        "due": "2027-03-01",
        "from": "8:30",
        "rush": "yes",
    },
    {
        "name": "B",
        "Size (kg)": 5,
        "tags": "red",
        "due": "2027-03-07 18:00",
        "from": "2 pm",
        "rush": "no",
        "after": "A",
    },
    {"name": "7", "tags": "", "due": "2027-03-02", "from": "0:00", "rush": "no", "after": "B"},
]


def value_of(formula, key="criterion"):
    model = {
        "tables": {"tasks": TASKS},
        "matrices": {"cost": [["", "A", 7], ["B", 3, 4], ["A", 0, ""]], "plain": [[1, 2], [3, 4]]},
        "constants": {"color": "red", "limit": 2.5},
        "settings": {
            "duration": "task.size or 1",
            "prerequisites": "[tasks[task.after]]",
            key: formula,
        },
    }
    # No one formula uses all of the model, and some name what it lacks on purpose.
    with hillwalk.uncompiled(), warnings.catch_warnings(action="ignore", category=HillwalkWarning):
        result = hillwalk.solve({"problem": "scheduler", "search": "none"}, model)
    return result.objective if result.feasible else None


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1 + 2 * 3 ** 2 - -4 / 8", 19.5),
        ("-7 // 2 + -7 % 3", -2),
        ("floor(limit) + 10 * ceil(limit) + 100 * round(limit) + abs(-1000)", 1332),
        ("hypot(3, 4) + sqrt(16) + min(3, 1, 2) + max(-1, -2)", 9),
        ("(1 < 2 <= 2) + (3 > 2 > 2) + (2 >= 2) + (1 != 1)", 2),
        ("(0 or 3) + (2 or 3) + (2 and 3) + (not 2)", 6),
        ("sum(t.size for t in tasks)", 7),
        ("min(t.size for t in tasks) + max([t.size for t in tasks if t.size < 5])", 4),
        ("sum(1 for t in tasks for u in tasks if t != u)", 6),
        ("any(t.rush for t in tasks) + 2 * all(t.rush for t in tasks)", 1),
        ("sum(color in t.tags for t in tasks) + sum('dark blue' in t.tags for t in tasks)", 3),
        ("sum(t.name not in ('A', 7) for t in tasks)", 1),
        ("sum(t.size is None for t in tasks) + sum(t.after != '' for t in tasks)", 3),
        ("tasks[tasks[7].after].size + (tasks['C'] is None)", 6),
        ("cost['B', tasks['7']] + cost[tasks['B'], 'A'] + 10 * plain[2, 1]", 37),
        ("(tasks['B'].due - tasks['A'].due) / hours", 162),
        (
            "weekday(tasks['A'].due) + 10 * weekday(tasks['B'].due) + 100 * hour(tasks['B'].due)",
            1871,
        ),
        (
            "tasks['B'].from_ - tasks['A'].from_ + day(tasks['B'].due) - tasks['A'].due - 6 * days",
            330,
        ),
        ("start(tasks[7]) + sum(end(p) for p in prerequisites(tasks['B']))", 9),
        ("sum(busy(r) + count(r) + sum(t.size for t in tasks_of(r)) for r in resources)", 18),
        ("(1 +\n 2)  # a comment\n+ 3", 6),
        ("1 / 0", None),
        ("sqrt(-1)", None),
        ("(-8) ** 0.5", None),
        ("10 ** 400", None),
        ("cost['A', 7]", None),
        ("max(t.size for t in tasks if 0)", None),
    ],
)
def test_values(formula, value):
    assert value_of(formula) == value


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("__import__('os').getcwd()", "column 1: .* is no function"),
        ("1 + eval('2')", 'column 5: "eval" is no function'),
        ("tasks['A'].__class__", 'tasks has no column "__class__"'),
        ("limit.real", '"limit" is a number, and has no columns'),
        ("(lambda: 1)()", "is no function"),
        ("[x := 1][0]", "expected a table with one name"),
        ("f'{limit}'", "is not allowed here"),
        ("{1: 2}", "is not allowed here"),
        ("max(*tasks)", "expected a loop"),
        ("abs(x=1)", "expected 1 in the brackets"),
        ("1 << 9", "expected one of the operators"),
        ("2j", "expected a number"),
        ("'é' + limt", "column 1: expected a number"),
        (
            "('é' == color) + limt",
            'column 18: "limt" is not known in this setting; did you mean "limit"',
        ),
        (
            "1 +\n  sum(t.sise for t in tasks)",
            'its line 2, column 7: tasks has no column "sise"; did you mean "size"',
        ),
        ("task.size", '"task" is not known in this setting'),
        ("tasks['A'].tags * 2", 'is text, since line 1 of tables.tasks has "red; dark blue"'),
        ("tasks['A'] if 1 else 2", "one side is a row of tasks, and the other is a number"),
        ("busy(tasks['A'])", "expected a row of resources"),
        ("1 + * 2", "column 5: invalid syntax"),
        ("-" * 3000 + "1", "nests too deeply|cannot be read"),
        ("sum(1 " + "for t in tasks " * 17 + ")", "more than the limit of 100,000,000 passes"),
    ],
    ids=lambda text: text[:30],
)
def test_all_else_is_refused(formula, message):
    with pytest.raises(InputError, match=f"settings.criterion, .*({message})"):
        value_of(formula)


@pytest.mark.parametrize(
    ("key", "formula", "message"),
    [
        ("capability", "busy(resource) < 5", "cannot read the schedule"),
        ("prerequisites", "[task.after]", "expected a row of tasks"),
        ("task_unavailable", "(0, 5)", "expected a list of intervals"),
        ("task_unavailable", "[0, 5]", "expected an interval"),
        ("contribution", "[1, 2]", "lists 2 capacities, but threshold lists 0"),
        ("multitasking", "some", "expected none or ungrouped or grouped"),
        ("best_tim", "0", 'did you mean "best_time"'),
    ],
)
def test_a_setting_takes_only_its_own_shape(key, formula, message):
    with pytest.raises(InputError, match=message):
        value_of(formula, key)


def test_an_error_names_the_file_the_line_the_setting_and_the_column(write):
    write("jobs.csv", "name,hours\nA,2\nB,1O\n")
    model = write(
        "model.toml", '[tables]\ntasks = "jobs.csv"\n\n[settings]\nduration = "60 * task.hours"\n'
    )
    assert refusal("solve", "scheduler", model).endswith(
        'model.toml, line 5: settings.duration, column 6: expected a number, but "task.hours" is text, since line 3 of jobs.csv has "1O"\n'
    )


ATOMS = st.sampled_from(
    ["0", "-1", "2.5", "1e300", "None", "color", "tasks['A']", "tasks['C']", "resources[1]", "t"]
)
FORMS = [
    "({} + {})",
    "({} ** {})",
    "({} // {})",
    "({} or {})",
    "({} == {})",
    "({0} if {1} else None)",
    "{}.size",
    "tasks[{}]",
    "cost[{}, {}]",
    "start({})",
    "finish({})",
    "sum({} for t in tasks if {})",
    "({} in {}.tags)",
    "ceil({})",
    "max({}, {})",
    "any({} for t in tasks_of({}))",
]


@pytest.mark.slow
@given(
    st.recursive(
        ATOMS,
        lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
        max_leaves=6,
    )
)
@settings(max_examples=250)
def test_whatever_compiles_runs_within_its_arrays(formula):
    """Plain Python checks every index, and machine code checks none."""
    with contextlib.suppress(InputError):
        assert isinstance(value_of(f"sum({formula} for t in tasks)"), float | None)

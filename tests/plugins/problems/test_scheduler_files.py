"""The scheduler reads all of a model and its tables, or says what it did not."""

import datetime
import shutil
import warnings

import openpyxl
import pytest
from support import CASES, cli, cli_json, example_of, refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

pytestmark = pytest.mark.usefixtures("plain")

EXAMPLES = example_of("scheduler").parents[1]


def solved(model, iterations=10, **options):
    return hillwalk.solve("scheduler", model, iterations=iterations, **options)


def told(model):
    """Give the result, and the warnings that were more than notes."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HillwalkWarning)
        result = solved(model)
    return result, [str(each.message) for each in caught]


def times_of(result):
    return {row["task"]: (row["start"], row["end"]) for row in result.solution}


@pytest.mark.parametrize("name", sorted(each.name for each in EXAMPLES.iterdir()))
def test_the_examples_are_read_whole(name):
    result = solved(EXAMPLES / name / "model.toml", 0)
    # The full example has a planner's own columns, which only the plan shows.
    own = ['the columns "job" and "note"', 'the column "bay"'] * (name == "workshop")
    assert [each.rpartition(": ")[2] for each in result.unread + result.warnings] == own


# Lists.


def test_each_side_of_a_condition_lists_the_same_capacities():
    result = solved(CASES / "conditional-list.toml")
    assert (result.feasible, result.measures) == (True, {"unassigned": 0})


@pytest.mark.parametrize(
    ("contribution", "threshold", "unassigned"),
    [
        ("[5, 0] if task.drop else [5, 1]", "[5, 5]", 1),
        ("([5] if task.drop else [0]) + [3]", "[5, 6] if resource.name == 1 else [0, 0]", 0),
        ("[5] if task.drop else [4]", "[8, 8]", 1),  # as format 1 wanted it
    ],
)
def test_conditional_capacities_bind(contribution, threshold, unassigned):
    model = {
        "tables": {"tasks": [{"name": "A", "drop": 1}, {"name": "B", "drop": 0}]},
        "settings": {"contribution": contribution, "threshold": threshold},
    }
    assert solved(model).measures == {"unassigned": unassigned}


# Clock times.


def test_a_window_in_clock_times_gives_clock_times():
    result, warned = told(CASES / "clock-window.toml")
    assert set(times_of(result).values()) == {("05:00", "05:00")}
    assert '"opens"' in warned[0]  # no formula keeps the shops' hours


def test_a_column_of_clock_times_gives_clock_times(tmp_path):
    result = solved(CASES / "clock.toml")
    assert times_of(result) == {"Cafe": ("07:00", "07:15"), "Deli": ("13:00", "13:15")}
    for name in ("plan.csv", "plan.json"):
        result.write(tmp_path / name)
        verdict = cli_json("verify", "scheduler", CASES / "clock.toml", tmp_path / name)
        assert verdict["solution"] == result.solution
    assert "Cafe,1,07:00,07:15," in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize(
    ("window", "duration", "times"),
    [
        ({"start": datetime.time(5)}, "20.5", ("05:00", "05:20:30")),
        ({"start": "11 pm", "end": "26:00"}, "100 + 1 / 7", ("23:00", "24:40:08.571429")),
        (
            {"start": "2027-03-01 06:00", "end": "18:00"},
            "720",
            ("2027-03-01 06:00", "2027-03-01 18:00"),
        ),
        ({"start": "2027-03-01 06:00", "end": "18:00"}, "721", (None, None)),
        ({"start": "05:00"}, "10 ** 6", ("05:00", 1000300)),
        ({"start": 300}, '"1:30"', (300, 390)),
    ],
)
def test_times_are_written_as_the_window_is_and_read_back(window, duration, times):
    model = {
        "tables": {"tasks": [{"name": "A"}]},
        "window": window,
        "settings": {"duration": duration},
    }
    result = solved(model)
    assert times_of(result) == {"A": times}
    assert hillwalk.verify("scheduler", model, result).solution == result.solution


def test_a_time_in_quotes_is_a_time_where_one_is_wanted():
    model = {
        "tables": {"tasks": [{"name": "A", "at": "7:00"}, {"name": "B", "at": "8:00"}]},
        "constants": {"noon": "12:00"},
        "settings": {"best_time": 'noon if task.at == "07:00" else task.at'},
    }
    assert times_of(solved(model)) == {"A": ("12:00", "12:00"), "B": ("08:00", "08:00")}


@pytest.mark.parametrize(
    ("window", "message"),
    [({"start": "soon"}, 'a time such as "05:00"'), ({"start": "22:00", "end": "02:00"}, "26:00")],
)
def test_a_window_that_is_no_span_is_refused(window, message):
    with pytest.raises(InputError, match=message):
        solved({"tables": {"tasks": [{"name": "A"}]}, "window": window})


def test_a_date_that_a_spreadsheet_saved_as_a_number_gets_a_warning():
    model = {
        "tables": {"tasks": [{"name": "A", "date": 46447}]},
        "window": {"start": "2027-03-01"},
        "settings": {"best_time": "task.date"},
    }
    (warning,) = told(model)[1]
    assert '"46447", in tasks.date, is read as minutes' in warning


# Names.


def test_a_prerequisite_in_another_case_holds():
    result = solved(CASES / "typo-after.toml")
    assert result.objective == 90
    assert 'read "cut" as "Cut"' in result.warnings[0]


def test_leave_under_a_name_in_another_case_holds():
    result = solved(CASES / "leave" / "model.toml")
    assert result.solution[0]["resource"] == "Nurse 2"
    assert 'leave.csv, line 2: read "nurse 1" as "Nurse 1"' in result.warnings[0]


def shop(cell, formula):
    """The formula gives 1 if the cell is read as "Big saw"."""
    tables = {
        "tasks": [{"name": "Cut", "cell": cell}],
        "resources": [{"name": "Big saw", "kind": "Big saw", "kinds": "Big saw; Press"}],
    }
    model = {
        "tables": tables,
        "settings": {"criterion": f"sum({formula} for t in tasks for r in resources)"},
    }
    if "speed[" in formula:
        model["matrices"] = {"speed": [["", "Big saw"], ["Big saw", 1]]}
    if "rates[" in formula:
        tables["rates"] = [{"who": cell, "rate": 1}]
    return model


USES = [
    "resources[t.cell] == r",
    "resources[t.cell or None] == r",
    "speed[t.cell, r]",
    "speed[r, t.cell]",
    "rates[r].rate",
    "t.cell == r.name",
    "1 - (r.name != t.cell)",
    "r.name in t.cell",
    "any(resources[x] for x in t.cell)",
    "t.cell == r.kind",
    "t.cell in r.kinds",
    "t.cell == 'Big saw'",
    "t.cell in ('Big saw',)",
]


@pytest.mark.parametrize("formula", USES)
@pytest.mark.parametrize("cell", ["Big saw", "BIG SAW", "Bigsaw"])
def test_case_and_spacing_do_not_part_two_names(cell, formula):
    result, warned = told(shop(cell, formula))
    assert (result.objective, warned) == (1, [])
    assert len(result.warnings) == (cell != "Big saw")


@pytest.mark.parametrize("formula", USES)
def test_a_name_that_refers_to_nothing_gets_a_warning(formula):
    result, warned = told(shop("Big sae", formula))
    assert result.objective == 0
    assert any('"Big sae"' in each and "matches nothing" in each for each in warned)
    assert warned == result.warnings


def test_a_mistyped_prerequisite_is_named_with_its_line(write):
    write("jobs.csv", "name,after\nCut,-\nDrill,Cutt\n")
    model = write(
        "m.toml", '[tables]\ntasks = "jobs.csv"\n[settings]\nprerequisites = "[tasks[task.after]]"'
    )
    (warning,) = told(model)[1]
    assert warning.endswith(
        'jobs.csv, line 3: "Cutt", in tasks.after, matches nothing in tasks.name; did you mean "Cut"?'
    )


def test_names_that_a_table_tells_apart_stay_apart():
    tasks = [{"name": "a", "kind": "N"}, {"name": "A", "kind": "n", "after": "a"}]
    criterion = "sum((t.kind == 'N') + 10 * (t.after == u.name) for t in tasks for u in tasks)"
    result = solved({"tables": {"tasks": tasks}, "settings": {"criterion": criterion}})
    assert (result.objective, result.warnings) == (12, [])


def test_two_spellings_of_a_group_get_a_warning():
    tasks = [{"name": "A", "metal": "Steel"}, {"name": "B", "metal": "steel"}]
    setup = "previous.metal != task.metal"
    (warning,) = told({"tables": {"tasks": tasks}, "settings": {"setup": setup}})[1]
    assert '"steel" counts as another than "Steel"' in warning


def test_a_no_that_counts_as_true_gets_a_warning():
    tasks = [{"name": "A", "fits": "no"}, {"name": "B", "fits": "yes?"}]
    (warning,) = told({"tables": {"tasks": tasks}, "settings": {"capability": "task.fits"}})[1]
    assert 'line 1: "no" counts as true' in warning


def test_a_name_with_leading_zeros_is_found_from_a_column_of_numbers():
    tasks = [{"name": "007"}, {"name": "008", "after": "007"}]
    criterion = "sum(tasks[t.after] == tasks['007'] for t in tasks)"
    assert solved({"tables": {"tasks": tasks}, "settings": {"criterion": criterion}}).objective == 1


# Tables.


def test_a_title_above_one_column_is_no_header():
    result = solved(CASES / "title" / "model.toml")
    assert (result.objective, len(result.unread)) == (20, 1)


@pytest.mark.parametrize(
    "text",
    [
        "job,minutes\nJ1,10\nJ2,10\n",
        "Jobs for March\n\njob,minutes\nJ1,10\nJ2,10\nTotal,20\n",
        "Week,9\njob,minutes,notes\nJ1,10,\nJ2,10,rush\n",
        ",job,minutes\n0,J1,10\n1,J2,10\n",
        "Unnamed: 0,job,minutes\n0,J1,10\n1,J2,10\n",
    ],
)
def test_titles_totals_and_row_numbers_are_no_tasks(write, text):
    write("jobs.csv", text)
    model = write("m.toml", '[tables]\ntasks = "jobs.csv"\n[settings]\nduration = "task.minutes"')
    result = solved(model)
    assert times_of(result).keys() == {"J1", "J2"}
    assert bool(result.unread) != text.startswith("job")


def test_all_that_no_formula_uses_is_named(write):
    write("jobs.csv", "name,minutes,color\nJ1,10,red\n")
    write("leave.csv", "who,first\n1,5\n")
    text = """[tables]
tasks = "jobs.csv"
leave = "leave.csv"
[matrices]
change = [[0, 1], [1, 0]]
[constants]
rest = 11
pace = 2
[settings]
duration = "task.minutes * pace"
groupable = "True"
"""
    result, warned = told(write("m.toml", text))
    (warning,) = warned
    assert 'm.toml, line 3: the table "leave"' in warning
    assert warning in result.unread
    for what in ('matrix "change"', 'constant "rest"', '"groupable"', 'column "color"'):
        assert "\n".join(result.unread).count(what) == 1


def test_one_workbook_can_hold_all_the_tables(tmp_path, write):
    book = openpyxl.Workbook()
    sheets = {
        "Staff": [["name"], ["Ann"], ["Bo"]],
        "Jobs": [["name"], ["J1"]],
        "Minutes": [[None, "Ann", "Bo"], ["J1", 30, 20]],
        "Old": [["name"], ["J0"]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "week.xlsx")
    text = """[tables]
tasks = { file = "week.xlsx", sheet = "Jobs" }
resources = { file = "week.xlsx", sheet = "Staff" }
[matrices]
takes = { file = "week.xlsx", sheet = "Minutes" }
[settings]
duration = "takes[task, resource]"
delta = "end(task)"
"""
    result = solved(write("m.toml", text))
    assert result.solution == [{"task": "J1", "resource": "Bo", "start": 0, "end": 20}]
    assert [each.rpartition(": ")[2] for each in result.unread] == ['the sheet "Old"']
    assert 'did you mean "Jobs"' in refusal(
        "solve", "scheduler", write("n.toml", text.replace("Jobs", "Job"))
    )
    assert "line 2: tables.tasks: expected a sheet as in" in refusal(
        "solve", "scheduler", write("o.toml", text.replace('sheet = "Jobs"', 'tab = "Jobs"'))
    )


def test_a_model_can_hold_long_tables(write):
    rows = "".join(f'{{ name = "Row {n}", size = {n} }},\n' for n in range(5000))
    text = f'[tables]\ntasks = [{{ name = "A" }}]\nsizes = [\n{rows}]\n'
    model = write("m.toml", text + "[settings]\ncriterion = \"sizes['Row 4999'].size\"")
    assert model.stat().st_size > 100_000
    assert solved(model).objective == 4999


@pytest.mark.parametrize("option", ["--out", "--checkpoint"])
@pytest.mark.parametrize("name", ["model.toml", "jobs.csv", "loads.csv", "unused.csv", "plan.csv"])
def test_no_output_replaces_a_file_of_the_model(tmp_path, option, name):
    folder = shutil.copytree(EXAMPLES / "assignment", tmp_path / "model")
    model = folder / "model.toml"
    model.write_text(model.read_text().replace("[tables]", '[tables]\nunused = "unused.csv"'))
    (folder / "unused.csv").write_text("name\nA\n")
    (folder / "plan.csv").write_text("task,resource,start\nJ1,A,0\n")
    before = (folder / name).read_bytes()
    arguments = ("--set", "problem.frozen=plan.csv", option, folder / name, "--iterations", 1)
    outcome = cli("solve", "scheduler", model, *arguments)
    assert (outcome.exit_code, (folder / name).read_bytes()) == (2, before)
    assert "already an input" in outcome.stderr

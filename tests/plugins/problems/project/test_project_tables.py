"""Task lists as people keep them. Each expected value can be worked out by hand."""

import datetime as dt

import openpyxl
import pytest
from support import cli_json, refusal

import hillwalk
from hillwalk_project import Project

pytestmark = [
    pytest.mark.usefixtures("plain"),
    pytest.mark.filterwarnings("ignore::hillwalk.HillwalkWarning"),
]

THREE = "id,task,duration,predecessors\n2,Dig,4,\n5,Wall-2,2,\n"


@pytest.fixture
def read(write):
    def statement(text, **parameters):
        problem = Project(**parameters)
        problem.read(write("tasks.csv", text))
        return problem.statement

    return statement


@pytest.fixture
def plan(write):
    """Solve a task list, and give each planned task's start and end, and what the run said."""

    def solve(text, *settings, **tables):
        for name, content in tables.items():
            write(f"{name}.csv", content)
        options = [part for each in settings for part in ("--set", f"problem.{each}")]
        result = cli_json("solve", "project", write("tasks.csv", text), "--iterations", 1, *options)
        times = {x["task"]: (x["start"], x["end"]) for x in result["solution"] if "end" in x}
        return times, " ".join(result.get("warnings", []) + result.get("unread", []))

    return solve


def links(statement):
    names = [task.name for task in statement.tasks]
    amount = statement.timebase.amount
    return sorted((names[x.before], names[x.after], x.kind, amount(x.lag)) for x in statement.links)


def needs(statement, task=0):
    pools = statement.pools
    modes = statement.tasks[task].modes
    return [{pools[x].name: units / pools[x].scale for x, units in each.pools} for each in modes]


@pytest.mark.parametrize(
    ("cell", "days", "ticks"),
    [
        *[(cell, 5, 1) for cell in ("5", "5d", "5 days?", "1w", "40 hrs", "5 working days", "7ed")],
        *[(cell, 0.5, 2) for cell in ("4h", "0.5", '"0,5 d"', "4:00")],
        ("1w 2d", 7, 1),
        ("1 mon", 20, 1),
        ("0", 0, 1),
    ],
)
def test_durations_get_the_coarsest_tick(read, cell, days, ticks):
    statement = read(f"task,duration\nDig,{cell}\n")
    assert statement.timebase.ticks == ticks
    assert statement.tasks[0].modes[0].duration == days * ticks


def test_the_heading_gives_the_unit_of_bare_numbers(read):
    statement = read("task,duration (hours),after\nDig,3,\nPour,1d,Dig FS+2\n")
    assert statement.timebase.unit == "h"
    assert [task.modes[0].duration for task in statement.tasks] == [3, 8]
    assert links(statement) == [("Dig", "Pour", "FS", 2)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2", [("Dig", "FS", 0)]),
        ("2.0", [("Dig", "FS", 0)]),
        ("2FS+2", [("Dig", "FS", 2)]),
        ("2ss-1 day", [("Dig", "SS", -1)]),
        ("2FF+50%", [("Dig", "FF", 2)]),
        ("2SF +1,5 days", [("Dig", "SF", 1.5)]),
        ("dig (SS+4h)", [("Dig", "SS", 0.5)]),
        ("Wall-2", [("Wall-2", "FS", 0)]),
        ("Wall-2FS-2", [("Wall-2", "FS", -2)]),
        ("2FS+1,5; 5", [("Dig", "FS", 1.5), ("Wall-2", "FS", 0)]),
        ("2FS+1,5", [("Dig", "FS", 1), ("Wall-2", "FS", 0)]),
        *[
            (cell, [("Dig", "FS", 0), ("Wall-2", "FS", 0)])
            for cell in ("2;5", "2,5", "2 5", "2.5", "Dig and Wall-2")
        ],
        ("-", []),
    ],
)
@pytest.mark.parametrize("delimiter", ",;")
def test_the_notation_of_links(read, cell, expected, delimiter):
    statement = read(f"{THREE}7,Roof,1,".replace(",", delimiter) + f'"{cell}"\n')
    assert links(statement) == [(before, "Roof", *rest) for before, *rest in expected]


def test_successors_row_numbers_and_columns_of_lags(read):
    text = "task,duration,predecessors,successors,link type,lag (weeks)\nA,1,,2;3,,\nB,1,,,,\n"
    statement = read(f"{text}C,1,B,,start to start,1\n")
    assert links(statement) == [("A", "B", "FS", 0), ("A", "C", "FS", 0), ("B", "C", "SS", 5)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Mason; Crane 2", [{"Mason": 1, "Crane 2": 1}]),
        ("Mason[50%],Crane", [{"Mason": 0.5, "Crane": 1}]),
        ("Crane 1,2 x Mason", [{"Mason": 2, "Crane 1": 1}]),
        *[(cell, [{"Mason": 2}]) for cell in ("Mason[200%]", "2 masons", "Mason x2", "mason (2)")],
        ("0,5 mason and Crane", [{"Mason": 0.5, "Crane": 1}]),
        ("Mason or Crane; Lift", [{"Mason": 1, "Lift": 1}, {"Crane": 1, "Lift": 1}]),
        ("Mason; Cement[5 tons]", [{"Mason": 1}]),
    ],
)
def test_the_notation_of_resources(read, cell, expected):
    assert needs(read(f'task,duration,resources\nA,1,Mason\nB,1,"{cell}"\n'), 1) == expected


def test_an_unlisted_resource_has_what_one_task_needs(plan):
    times, said = plan("task,duration,resources\nA,1,2 masons\nB,2,Mason; Crane\nC,2,Mason\n")
    assert max(end for _, end in times.values()) == 3
    assert 'assumed 2 of "masons", 1 of "Crane"' in said


@pytest.mark.parametrize(
    ("text", "capacity"),
    [
        ("task,duration,cost,Masons (max 4)\nA,1,7,3\n", 4),
        ("task,duration,cost,Masons\nA,1,7,3\ncapacity,,,4\n", 4),
        ("task,duration,Masons \uff08max 4\uff09\nA,1,3\n", 4),
        ("task,duration,cost,Masons\nA,1,7,3\n", 3),
    ],
)
def test_a_column_for_each_resource(read, text, capacity):
    statement = read(text)
    assert needs(statement) == [{"Masons": 3}]
    assert [size for pool in statement.pools for size, _ in pool.crews] == [capacity]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("outline level", "1 2 2 2 1 2"), ("wbs", "1 1.1 1.2 1.3 2 2.1"), ("parent", "- P P P - Q")],
)
def test_links_and_limits_of_summaries_reach_their_tasks(read, heading, cells):
    rows = ["P,9.25,,3,9", "A,1,,,", "B,1,A,,", "C,1,,,", "Q,,P FS+1,,", "D,1,,,"]
    lines = [f"{row},{cell}\n" for row, cell in zip(rows, cells.split(), strict=True)]
    statement = read(f"task,duration,after,earliest start,due,{heading}\n" + "".join(lines))
    assert links(statement) == [("A", "B", "FS", 0), ("B", "D", "FS", 1), ("C", "D", "FS", 1)]
    assert [task.release for task in statement.tasks] == [3, 3, 3, 0]
    assert [(job.name, job.tasks, job.due) for job in statement.jobs] == [("P", [0, 1, 2], 9)]
    assert statement.objective == {"makespan": 1, "tardiness": 1}


@pytest.mark.parametrize(("column", "cell"), [("skip cost", 2), ("active", "no"), ("done", "yes")])
def test_the_order_holds_across_a_task_that_is_left_out(read, column, cell):
    statement = read(f"task,duration,after,{column}\nA,2,,\nB,5,A,{cell}\nC,1,B FS+4,\n")
    assert ("A", "C", "FS", 0) in links(statement)
    if column == "skip cost":
        assert [choice.options for choice in statement.choices] == [[([1], 0), ((), 2)]]
    else:
        assert [task.name for task in statement.tasks] == ["A", "C"]


def test_rows_are_modes_by_their_id_or_their_column_of_modes(read):
    assert needs(read("id,duration,resources\n1,4,Saw\n1,2,2 saws\n")) == [{"Saw": 1}, {"Saw": 2}]
    assert len(read("task,mode,duration\nCut,slow,4\n,fast,2\n").tasks[0].modes) == 2
    twice = read("task,duration\nInspect,1\nInspect,1\n")
    assert [task.name for task in twice.tasks] == ["Inspect (1)", "Inspect (2)"]


@pytest.mark.parametrize(
    ("kind", "limits"),
    [
        ("As Soon As Possible", (0, None, None)),
        ("Start No Earlier Than", (5, None, None)),
        ("SNLT", (0, 5, None)),
        ("Must Start On", (5, 5, None)),
        ("Finish No Earlier Than", (4, None, None)),
        ("Finish No Later Than", (0, None, 6)),
        ("Must Finish On", (4, None, 6)),
    ],
)
def test_constraints(read, kind, limits):
    text = f"task,duration,constraint type,constraint date\nA,2,{kind},Mon 3/8/27\n"
    task = read(text, begins="2027-03-01").tasks[0]
    assert (task.release, task.latest_start, task.deadline) == limits


def test_holidays_absences_and_part_time(plan):
    """Ann works on Monday and Tuesday, and the second Monday is a holiday."""
    times, _ = plan(
        "task,duration,resources\nA,4,Ann\nB,3,2 masons\n",
        "begins=2027-03-01",
        resources="resource,capacity,weekdays\nAnn,1,Mon-Tue\nMason,3,\n",
        holidays="date\n2027-03-08\n",
        absences="resource,from,to,units\nMason,2027-03-01,2027-03-03,1\nMason,2027-03-03,2027-03-04,1\n",
    )
    assert times == {"A": ("2027-03-01", "2027-03-15"), "B": ("2027-03-01", "2027-03-04")}


def test_a_consumable_waits_for_its_delivery(plan):
    resources = "resource,capacity,type,from\nCement,4,Material,\nCement,2,Material,6\n"
    times, _ = plan("task,duration,needs\nA,1,Cement[3]\nB,1,Cement[3]\n", resources=resources)
    assert sorted(times.values()) == [(0, 1), (6, 7)]


def test_an_export_of_ms_project_keeps_what_has_begun(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    heading = ["ID", "Active", "Task Mode", "Name", "Duration", "Start", "Finish", "Predecessors"]
    late = "March 19, 2027 5:00 PM"
    sheets = {
        "Task_Table": [
            [*heading, "Outline Level", "% Complete"],
            [1, "Yes", "Auto Scheduled", "All", "6.38 days?", "March 1, 2027 8:00 AM", late, None, 1, 0.2],
            [2, "Yes", "Auto Scheduled", "Dig", "3 days", dt.datetime(2027, 3, 2, 8), late, None, 2, 0.5],
            [3, "Yes", "Auto Scheduled", "Pour", "2 days?", "March 15, 2027 8:00 AM", late, 2, 2, 0],
            [4, "Yes", "Auto Scheduled", "Sweep", "1 day", "March 15, 2027 8:00 AM", late, None, 2, 0],
        ],
        "Resource_Table": [["ID", "Name", "Type", "Max Units"], [1, "Crew", "Work", "100%"]],
        "Assignment_Table": [
            ["Task Name", "Resource Name", "Units"],
            *([task, "Crew", "100%"] for task in ("Dig", "Pour", "Sweep")),
        ],
    }  # fmt: skip
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "export.xlsx")
    result = cli_json("solve", "project", tmp_path / "export.xlsx", "--iterations", 0)
    assert result["solution"][0] == {"task": "Dig", "start": "2027-03-02", "end": "2027-03-04"}
    assert max(each["end"] for each in result["solution"]) == "2027-03-09"
    assert "planned anew" in " ".join(result["unread"])


def test_a_start_and_a_finish_can_stand_for_the_duration(read):
    statement = read("task,start,end\nA,4/3/2027,15/3/2027\n")
    assert statement.timebase.first == dt.date(2027, 3, 4)
    assert statement.tasks[0].modes[0].duration == 8


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("task,duration,after\nA,1,\nB,1,A FS+3 edays\n", "elapsed time counts as"),
        ("task,duration,constraint type\nA,1,As Late As Possible\n", "starts as soon as it can"),
        ("task,duration,task calendar\nA,1,Night shift\n", "have the project's working days"),
        ("task,duration,resources,level\nP,,Ann,1\nA,1,,2\n", "a summary needs no resources"),
        ("task,duration\nPhase 1,\nA,1\n", "read as headings"),
        ("task,duration,after,actual start\nA,1,,\nB,1,A,0\n", "their link is not kept"),
        ("task,duration,resources\nA,1,Ann/Bob\n", "is read as one resource"),
    ],
)
def test_a_rule_that_is_not_kept_as_written_is_told(plan, text, words):
    assert words in plan(text)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (THREE + "7,Roof,1,Digg\n", "line 4: expected a task's id or name, perhaps with a link"),
        (THREE + "7,Roof,1,2-5\n", 'line 4: "2-5" could be a lag or several tasks'),
        (THREE + "7,Roof,1,7\n", 'line 4: "Roof" is linked to itself'),
        (THREE + "7,Roof,1,2FS-2ed\n", "line 4: give the lag"),
        (THREE + "5,Roof,1,\n", 'line 4: the id "5" appears again, after line 3'),
        (THREE + "7,Roof,-1,\n", "line 4: expected a duration such as 5"),
        (THREE + "7,Roof,3 sprints,\n", "line 4: expected a duration such as 5"),
        (THREE + "7,Roof,,2\n", "line 4: expected a duration, or 0 for a milestone"),
        ("task,duration,due\nA,1,2027-03-05\n", 'line 2: "2027-03-05" is a date, but the project'),
        ("task,duration,start\nA,1,1/3/2027\n", "line 2: expected a date that reads one way"),
        ("task,duration,deadline\nA,1,soon\n", "line 2: expected a date such as"),
        ("task,duration,needs\nA,1,Fuel[2 l/day]\n", "line 2: expected a resource such as"),
        ("task,duration,masons\nA,,2\nB,1,1\n", "line 2: expected a duration, or 0"),
        ("task,duration,after\nA,1,B\nB,1,A\n", "circle"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, message):
    assert message in refusal("solve", "project", write("tasks.csv", text), "--iterations", 1)


def test_the_full_example_is_read_without_a_warning_and_its_plan_reads_back(tmp_path):
    out = tmp_path / "plan.xlsx"
    result = cli_json("solve", "project", Project.full_example, "--iterations", 0, "--out", out)
    assert result["feasible"]
    assert not result.get("warnings")
    assert hillwalk.verify("project", Project.full_example, out).objective == result["objective"]

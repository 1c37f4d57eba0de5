"""A schedule's description, its picture, and the way back from a planner's edits."""

import datetime as dt

import openpyxl
import pytest
from matplotlib.figure import Figure

import hillwalk
from hillwalk import HillwalkWarning, InputError, compiled
from hillwalk_schedules import (
    ALWAYS,
    Choice,
    Link,
    Mode,
    Pool,
    ScheduleRule,
    Scheduling,
    Statement,
    Stock,
    Task,
    WorkingDays,
)

pytestmark = pytest.mark.usefixtures("plain")


def verify(statement, plan, **settings):
    settings = {f"problem.{name}": value for name, value in settings.items()}
    return hillwalk.verify(Scheduling, statement, plan, settings=settings)


def records(verdict, name):
    return next(x for x in verdict.description.tables if x.name == name).records()


def broken(verdict):
    return {x.name: list(x.breaches) for x in verdict.rules if x.cost is None and x.breaches}


def house():
    """Two masons cannot do the walls and the drains at once. The drains have time to spare."""
    return Statement(
        tasks=[
            Task("Go", [Mode(0)]),
            Task("Walls", [Mode(3, pools=[(0, 2)], stocks=[(0, 40)])]),
            Task("Drains", [Mode(2, pools=[(0, 1)])]),
            Task("Order", [Mode(1)]),
            Task("Done", [Mode(0)]),
        ],
        pools=[Pool("masons", [(2, ALWAYS)])],
        stocks=[Stock("bricks", [(0, 50)])],
        links=[Link(0, 1), Link(2, 4), Link(3, 4)],
        timebase=WorkingDays(first=dt.date(2027, 3, 1)),
    )


HOUSE = [
    {"task": "Go", "start": "2027-03-01 08:00", "end": "2027-03-01 08:00"},
    {"task": "Walls", "start": "2027-03-01", "end": "2027-03-03"},
    {"task": "Drains", "start": "2027-03-04", "end": "2027-03-05"},
    {"task": "Order", "start": "2027-03-01", "end": "2027-03-01"},
    {"task": "Done", "start": "2027-03-05", "end": "2027-03-05"},
]


def test_the_score_names_who_causes_each_cost(workshop, monday):
    verdict = verify(workshop(), monday())
    assert (verdict.feasible, verdict.objective) == (True, 90)
    assert {x.name: (x.cost, *x.breaches) for x in verdict.rules if x.cost is not None} == {
        "tardiness": (60, 'job "B" ends 30 min late, at a weight of 2 (cost 60)'),
        "setup time": (30, 'machine "Saw" spends 30 min on 1 setup (cost 30)'),
    }


def test_a_shop_has_work_lists_due_dates_and_the_use_of_its_machines(workshop, monday):
    verdict = verify(workshop(), monday())
    second = records(verdict, "work lists")[1]
    assert (second["task"], second["family"], second["goes to"]) == ("B-10", "Brass", "Mill 2")
    assert second["setup starts"] == dt.datetime(2027, 3, 1, 7)
    assert [job["late by"] for job in records(verdict, "jobs")] == [None, 30]
    saw = {"resource": "Saw", "tasks": 2, "busy": 120, "setup": 30, "open": 270}
    assert records(verdict, "resources")[0] == saw | {"utilization": 55.6}


def test_a_project_marks_what_decides_its_end_and_dates_a_milestone_by_its_work():
    verdict = verify(house(), HOUSE)
    assert (verdict.objective, verdict.solution) == (5, HOUSE)
    critical = [row["task"] for row in records(verdict, "tasks") if row["critical"]]
    assert critical == ["Go", "Walls", "Drains", "Done"]
    masons = records(verdict, "resources")[0]
    assert (masons["busy"], masons["open"], masons["peak"]) == (8, 10, 2)
    assert records(verdict, "stocks") == [
        {"stock": "bricks", "available": 50, "used": 40, "left": 10}
    ]


def test_idle_time_that_a_planner_wants_is_kept(workshop, monday):
    verdict = verify(workshop(), monday(("Mill 2,2027-03-01 08:30", "Mill 1,2027-03-02 06:10")))
    assert verdict.feasible
    assert verdict.solution[3]["machine"] == "Mill 1"
    assert verdict.solution[3]["end"] == "2027-03-02 08:10"


@pytest.mark.parametrize(
    ("old", "new", "rule", "sentence"),
    [
        ("Mill 2,", "Mill 1,", "one at a time on a machine", 'task "B-20" starts at 2027-03-01 08:30 on machine "Mill 1", but task "A-20" has it until 2027-03-01 09:00'),
        ("Saw,2027-03-01 07:30", "Saw,2027-03-01 07:20", "one at a time on a machine", 'task "B-10" needs a setup of 30 min from 2027-03-01 06:50 on machine "Saw", but task "A-10" has it until 2027-03-01 07:00'),
        ("2,2027-03-01 08:30", "2,2027-03-01 08:00", "precedences", 'task "B-20" starts at 2027-03-01 08:00, before task "B-10" ends at 2027-03-01 08:30'),
        ("2,2027-03-01 08:30", "2,2027-03-01 13:00", "open hours", 'task "B-20" runs until 2027-03-01 15:00 on machine "Mill 2", but may not pause when its open hours end at 2027-03-01 14:00'),
        ("2,2027-03-01 08:30", "2,2027-03-01 20:00", "open hours", 'task "B-20" starts at 2027-03-01 20:00 on machine "Mill 2", outside its open hours'),
        ("2,2027-03-01 08:30", "2,", "all work planned", 'task "B-20" is not planned'),
        ("Mill 2,", "Saw,", "allowed machines and modes", 'task "B-20" is on machine "Saw", but needs "Mill 1" or "Mill 2"'),
        ("Saw,2027-03-01 06:00", "Saw,2027-03-01 05:00", "earliest starts", 'task "A-10" starts at 2027-03-01 05:00, but nothing new can begin before 2027-03-01 06:00'),
    ],
)  # fmt: skip
def test_an_edit_that_breaks_a_rule_is_named(workshop, monday, old, new, rule, sentence):
    verdict = verify(workshop(), monday((old, new)))
    assert not verdict.feasible
    assert broken(verdict) == {rule: [sentence]}


def test_a_breach_that_the_repaired_plan_has_too_is_told_once(workshop, monday):
    with pytest.warns(HillwalkWarning, match="deadline"):
        verdict = verify(workshop({3: {"deadline": 100}}), monday(("Mill 2,", "Mill 1,")))
    assert [len(each) for each in broken(verdict).values()] == [1, 1]
    assert len(verdict.violations) == 2


def test_an_overloaded_pool_names_its_tasks():
    plan = [x | {"start": "2027-03-03"} if x["task"] == "Drains" else x for x in HOUSE]
    sentence = 'the tasks "Walls" and "Drains" need 3 of "masons" on 2027-03-03, which has 2'
    assert broken(verify(house(), plan)) == {"capacities": [sentence]}


def test_a_start_on_a_day_off_is_moved_with_a_warning():
    plan = [x | {"start": "2027-03-06"} if x["task"] == "Order" else x for x in HOUSE]
    with pytest.warns(HillwalkWarning, match='task "Order" starts on 2027-03-08, the nearest'):
        verify(house(), plan)


@pytest.mark.parametrize("date", ["01/03/2027", "3/1/2027", "01.03.2027"])
def test_dates_that_a_spreadsheet_has_rewritten_are_read(workshop, monday, date):
    assert verify(workshop(), monday(("2027-03-01", date))).objective == 90


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("B-20", "B-10", 'line 5: task "B-10" appears twice, also on line 4'),
        ("B-20", "B-21", 'line 5: expected the name of a task for "task", got "B-21"'),
        ("Mill 2", "Mil 2", 'line 5: .*did you mean "Mill 2"'),
        ("Mill 2", "", 'line 5: expected the machine of task "B-20": "Mill 1" or "Mill 2"'),
        ("2,2027-03-01 08:30", "2,08:30", "line 5: expected a date such as 2027-03-01 06:00"),
    ],
)
def test_a_row_that_cannot_be_read_is_refused_with_its_line(workshop, monday, old, new, message):
    with pytest.raises(InputError, match=f"monday.csv, {message}"):
        verify(workshop(), monday((old, new)))


@pytest.mark.parametrize("solution", [3, [1, 2], {"A-10": 0}, [{"task": "A-10"}], [{"task": "A-10", "start": []}, {"task": "Z", "start": 1}]])  # fmt: skip
def test_a_malformed_solution_is_refused(workshop, solution):
    with pytest.raises(InputError, match="expected"):
        verify(workshop(), solution)


def test_an_edited_workbook_is_read_back(tmp_path):
    path = tmp_path / "plan.xlsx"
    verify(house(), HOUSE).write(path)
    assert verify(house(), path).solution == HOUSE
    book = openpyxl.load_workbook(path)
    rows = (row for sheet in book for row in sheet.iter_rows() if row[0].value == "Done")
    next(rows)[1].value = dt.date(2027, 3, 9)
    book.save(path)
    assert verify(house(), path).objective == 7


@pytest.mark.parametrize("problem", ["shop", "project"])
def test_the_table_stays_editable_in_a_problem_that_has_further_forms(problem, write):
    """Both read published solutions too, and their workbooks once ignored every edit."""
    routing = "Job,Step,Machine,Duration,Customer\nA,10,Saw,5,Acme\n"
    instance = write(
        "in.csv", routing if problem == "shop" else "Task,Duration,Customer\nA,5,Acme\n"
    )
    name = "A-10" if problem == "shop" else "A"
    verdict = hillwalk.verify(problem, instance, [{"task": name, "start": 0}])
    (table,) = (each for each in verdict.description.tables if each.editable)
    assert table.records()[0]["Customer"] == "Acme"


def test_optional_work_that_is_left_out_has_its_reason(workshop, monday):
    plan = monday(("2,2027-03-01 08:30", "2,"))
    choices = [Choice("milling B", [([3], 0), ([], 500)])]
    verdict = verify(workshop(choices=choices), plan)
    assert (verdict.feasible, verdict.objective) == (True, 530)
    assert "no place was found that is worth the 500" in verdict.description.left_out[0]
    verdict = verify(workshop({3: {"modes": [Mode(600, 2)]}}, choices=choices), plan)
    assert "allow it to pause" in verdict.description.left_out[0]


class QuietMorning(ScheduleRule):
    has_cost = False

    @compiled
    def earliest(self, task, start, end, schedule):
        return max(start, 200) if task == 3 else start


class LongDay(ScheduleRule):
    @compiled
    def price(self, schedule):
        return 7.0, 0.0

    def explain(self, schedule):
        return ["the day is long"]


def test_added_rules_have_their_lines_and_their_breaches(workshop, monday):
    class Strict(Scheduling):
        def load(self, data):
            self.rules = [QuietMorning(), LongDay()]
            super().load(data)

    verdict = hillwalk.verify(Strict, workshop(), monday())
    sentence = 'task "B-20" cannot start at 2027-03-01 08:30 (quiet morning)'
    assert broken(verdict) == {"quiet morning": [sentence]}
    assert hillwalk.Rule("long day", 7, ["the day is long"]) in verdict.rules


def drawn(statement, solution):
    problem = Scheduling()
    problem.take(statement)
    axes = Figure().subplots()
    problem.plot(problem.parse(solution), axes)
    return axes, {text.get_text() for text in axes.get_legend().get_texts()}


def test_the_chart_of_a_shop_marks_setups_closed_hours_pauses_and_late_jobs(workshop, monday):
    statement = workshop({3: {"pauses": True}})
    solution = verify(statement, monday(("2,2027-03-01 08:30", "2,2027-03-01 13:00"))).solution
    axes, entries = drawn(statement, solution)
    assert entries == {"job", "A", "B", "setup", "closed", "pause", "late job"}
    assert axes.get_ylim() == (2.5, -0.5)


def test_the_chart_of_a_project_has_a_row_for_each_task_and_its_milestones():
    axes, entries = drawn(house(), HOUSE)
    assert entries == {"critical", "other tasks", "milestone"}
    days = axes.lines[0].get_xdata()
    assert [dt.date(1970, 1, 1) + dt.timedelta(minutes=x) for x in days] == [
        dt.date(2027, 3, 1),
        dt.date(2027, 3, 6),
    ]

"""Revising an earlier plan: what has started stays, and nothing is put in the past."""

import datetime as dt

import attrs
import pytest

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk_schedules import (
    Calendar,
    ClockTime,
    Job,
    Link,
    Mode,
    Scheduling,
    Statement,
    Task,
    WorkingDays,
)

pytestmark = pytest.mark.usefixtures("plain")


def revise(statement, earlier, now, **more):
    settings = {"earlier": earlier and str(earlier), "now": now, **more}
    settings = {f"problem.{name}": value for name, value in settings.items() if value is not None}
    return hillwalk.solve(Scheduling, statement, settings=settings, iterations=30, seed=1)


def rows(result, name="tasks"):
    table = next(x for x in result.description.tables if x.name == name)
    return {row["task"]: row for row in table.records()}


def at(hour, minute=0, day=1):
    return dt.datetime(2027, 3, day, hour, minute)


def down(start, end):
    return {"calendar": Calendar([(0, 480)], 1440, closed=[(start, end)])}


def with_rush_order(statement):
    return attrs.evolve(
        statement,
        tasks=[*statement.tasks, Task("R-10", [Mode(10, 0, family=0)])],
        jobs=[*statement.jobs, Job("R", [4], 0, 100)],
    )


def test_started_work_stays_and_a_rush_order_comes_in(workshop, monday):
    result = revise(with_rush_order(workshop()), monday(), "2027-03-01 06:30")
    tasks = rows(result)
    assert result.feasible
    assert (tasks["A-10"]["start"], tasks["A-10"]["status"]) == (at(6), "under way")
    assert tasks["R-10"]["start"] == at(7)
    changes = rows(result, "changes")
    assert changes["R-10"]["change"] == "new"
    assert (changes["B-10"]["change"], changes["B-10"]["later by"]) == ("later", 10)


def test_a_setup_that_has_begun_is_not_lost(workshop, monday):
    tasks = rows(revise(with_rush_order(workshop()), monday(), "2027-03-01 07:10"))
    assert (tasks["B-10"]["start"], tasks["B-10"]["status"]) == (at(7, 30), "being set up")
    assert tasks["R-10"]["start"] == at(9)


def test_a_setup_on_a_machine_that_goes_down_is_planned_anew(workshop, monday):
    result = revise(workshop(machines={0: down(70, 120)}), monday(), "2027-03-01 07:10")
    assert rows(result)["B-10"]["start"] == at(8, 30)
    assert any("its setup is planned anew" in each for each in result.warnings)


def test_work_under_way_resumes_after_its_machine_was_down(workshop, monday):
    result = revise(workshop(machines={1: down(120, 240)}), monday(), "2027-03-01 08:00")
    milling = rows(result)["A-20"]
    assert result.feasible
    assert (milling["start"], milling["end"], milling["paused"]) == (at(7), at(11), 120)
    assert any("it resumes at 2027-03-01 10:00 and ends at" in each for each in result.warnings)
    assert rows(result, "changes")["A-20"]["change"] == "ends later"


def test_a_breakdown_before_now_undoes_what_it_has_kept_from_happening(workshop, monday):
    """The saw broke at 06:30, and the planner only gets to it at 08:00."""
    result = revise(workshop(machines={0: down(30, 180)}), monday(), "2027-03-01 08:00")
    starts = [row["start"] for row in rows(result).values()]
    assert result.feasible
    assert starts == [at(6), at(9, 30), at(10), at(11)]
    assert any('cannot have started, since task "A-10" is not done' in x for x in result.warnings)


def test_clearing_a_start_puts_back_the_work_that_follows_it(workshop, monday):
    plan = monday(("Saw,2027-03-01 06:00", "Saw,"))
    tasks = rows(revise(workshop(), plan, "2027-03-01 08:00"))
    assert (tasks["A-10"]["start"], tasks["A-20"]["start"]) == (at(9), at(10))


def test_work_on_a_machine_that_never_opens_again_starts_anew(workshop, monday):
    result = revise(workshop(machines={1: down(120, 2**50)}), monday(), "2027-03-01 08:00")
    assert result.feasible
    assert rows(result)["A-20"]["machine"] == "Mill 2"


def test_a_revised_plan_can_be_revised_again_from_its_result(workshop, monday, tmp_path):
    statement = workshop(machines={1: down(120, 240)})
    first = revise(statement, monday(), "2027-03-01 08:00")
    first.write(tmp_path / "first.json")
    second = revise(statement, tmp_path / "first.json", "2027-03-01 12:00")
    assert second.solution == first.solution


def test_an_end_that_the_planner_reports_counts(workshop, monday):
    plan = monday(("06:00,2027-03-01 07:00", "06:00,2027-03-01 07:45"))
    assert rows(revise(workshop(), plan, "2027-03-01 06:50"))["A-20"]["start"] == at(7, 45)


def test_finished_work_stays_though_its_machine_is_no_longer_allowed(workshop, monday, write):
    statement = workshop({1: {"modes": [Mode(120, 2)]}})
    result = revise(statement, monday(), "2027-03-01 09:30")
    again = revise(statement, write("again.csv", result.text(".csv")), "2027-03-01 10:00")
    assert again.solution == result.solution
    assert (rows(result)["A-20"]["end"], rows(result)["A-20"]["status"]) == (at(9), "done")


def test_work_that_is_gone_is_named(workshop, monday):
    whole = workshop()
    statement = attrs.evolve(whole, tasks=whole.tasks[:2], links=[Link(0, 1)], jobs=whole.jobs[:1])
    with pytest.warns(HillwalkWarning, match='counts as canceled: "B-10" and "B-20"'):
        result = revise(statement, monday(), "2027-03-01 06:30")
    assert rows(result, "changes")["B-20"]["change"] == "canceled"


def test_the_new_instance_may_begin_after_the_earlier_plan(workshop, monday):
    """It also counts in seconds, so no tick of the one is a tick of the other."""
    shift = {"calendar": Calendar([(23 * 3600, 31 * 3600)], 86400)}
    whole = workshop(machines=dict.fromkeys(range(3), shift))
    statement = attrs.evolve(
        whole,
        tasks=[Task(x.name, [attrs.evolve(y, duration=60 * y.duration) for y in x.modes]) for x in whole.tasks],
        machines=[attrs.evolve(x, setups=None if x.setups is None else 60 * x.setups) for x in whole.machines],
        jobs=[Job("A", [0, 1], 7200), Job("B", [2, 3], 10800, 2)],
        timebase=ClockTime(origin=at(7), ticks=60),
    )  # fmt: skip
    result = revise(statement, monday(), "2027-03-01 08:00")
    assert result.objective == pytest.approx(90)
    assert [row["start"] for row in rows(result).values()] == [at(6), at(7), at(7, 30), at(8, 30)]


def test_a_move_to_another_machine_must_pay_for_itself(workshop, monday):
    statement = workshop(machines={2: down(100, 200)})
    assert rows(revise(statement, monday(), "2027-03-01 08:00", change_cost=41))["B-20"]["machine"] == "Mill 2"  # fmt: skip
    result = revise(statement, monday(), "2027-03-01 08:00", change_cost=39)
    assert rows(result, "changes")["B-20"]["change"] == "moved"
    assert {x.name: x.cost for x in result.rules}["moves to another machine"] == 39


def test_now_alone_keeps_all_work_out_of_the_past():
    """A day that has begun is partly past, if the plan counts whole days."""
    statement = Statement(tasks=[Task("A", [Mode(2)])], timebase=WorkingDays(first=dt.date(2027, 3, 1)))  # fmt: skip
    assert revise(statement, None, "2027-03-05").solution[0]["start"] == "2027-03-05"
    assert revise(statement, None, "2027-03-05 11:00").solution[0]["start"] == "2027-03-08"


@pytest.mark.parametrize("now", ["soon", "11:00", "", "02/03/2027", "1e99", "nan"])
def test_now_must_be_a_clear_date(workshop, now):
    with pytest.raises(InputError, match=r"problem\.now must be a date such as 2027-03-01 06:00"):
        revise(workshop(), None, now)


def test_a_change_cost_needs_an_earlier_plan(workshop):
    with pytest.raises(InputError, match="names no plan"):
        revise(workshop(), None, None, change_cost=5)


def test_the_plan_of_another_instance_is_refused(workshop, monday):
    with pytest.raises(InputError, match="expected a plan of this instance"):
        revise(workshop(), monday(("A-", "X-"), ("B-", "Y-")), None)

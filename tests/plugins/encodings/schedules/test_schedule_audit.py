"""The audit is written apart from the decoder, so each checks the other on random instances."""

import datetime as dt
import random
import warnings

import attrs
import numpy as np
import pytest

import hillwalk
from hillwalk_schedules import (
    ALWAYS,
    Calendar,
    Choice,
    ClockTime,
    Job,
    Link,
    Machine,
    Mode,
    Placement,
    Pool,
    Scheduling,
    Statement,
    Stock,
    Task,
    Timebase,
    WorkingDays,
)
from hillwalk_schedules._plan.audit import audit
from hillwalk_schedules._plan.critical import critical_tasks
from hillwalk_schedules._plan.host import timetable_of

pytestmark = [
    pytest.mark.usefixtures("plain"),
    pytest.mark.filterwarnings("ignore"),
    pytest.mark.slow,
]

TIMEBASES = [
    Timebase(),
    Timebase(unit="h", ticks=3),
    ClockTime(origin=dt.datetime(2027, 3, 1, 23, 50)),
    ClockTime(origin=dt.datetime(2027, 3, 1), ticks=60),
    WorkingDays(first=dt.date(2027, 3, 1)),
    WorkingDays(first=dt.date(2027, 2, 27), ticks=4),
]
TERMS = [
    "makespan",
    "tardiness",
    "max tardiness",
    "late jobs",
    "earliness",
    "flow time",
    "setup time",
]


def random_statement(rng):
    """Draw six tasks with a random share of all the rules."""

    def sometimes(share=0.3):
        return rng.random() < share

    def calendar():
        opens = rng.randrange(4)
        closed = [(13, 13 + rng.randrange(6))]
        return Calendar([(opens, opens + 9)], 12, closed=closed) if sometimes() else ALWAYS

    def machine(name):
        setups = np.array([[0, rng.randrange(3)], [rng.randrange(3), 0]])
        return Machine(name, calendar(), setups if sometimes(0.5) else None, rng.choice([None, 0]))

    def mode():
        return Mode(
            rng.choice([0, 1, 2, 2, 3, 4]),
            rng.choice([None, 0, 0, 1, 1]),
            pools=[(0, rng.choice([1, 2]))] * sometimes(0.5),
            stocks=[(0, 1)] * sometimes(),
            setup=int(sometimes(0.1)),
            family=rng.randrange(2),
            cost=rng.choice([0, 0, 2]),
        )

    def task(name):
        return Task(
            name,
            [mode() for _ in range(rng.choice([1, 2]))],
            release=rng.choice([0, 0, 5]),
            deadline=rng.randrange(8, 30) if sometimes(0.1) else None,
            latest_start=rng.randrange(8, 30) if sometimes(0.05) else None,
            pauses=sometimes(),
            calendar=calendar() if sometimes() else ALWAYS,
        )

    def link(before, after):
        if sometimes(0.15):
            return Link(before, after, blocks=True)
        lag = rng.choice([0, 0, 2, -1])
        kind = rng.choice(["FS", "FS", "SS", "FF", "SF"])
        return Link(before, after, kind, lag, lag + rng.randrange(3) if sometimes(0.15) else None)

    return Statement(
        tasks=[task(name) for name in ("A", "B", "007", 4, "E", "F")],
        machines=[machine("M1"), machine("M2")],
        pools=[Pool("crew", [(1, ALWAYS), (1, calendar())])],
        stocks=[Stock("paint", [(0, 1), (9, 2)])],
        links=[link(x, y) for y in range(6) for x in range(y) if sometimes(0.2)],
        jobs=[Job("J1", [0, 1, 2], 9, 2), Job("J2", [3, 4, 5], 20)],
        choices=[Choice("E or F", [([4], 0), ([5], 1), *[([], 3)] * sometimes()])] * sometimes(),
        objective={term: rng.choice([1, 2]) for term in rng.sample(TERMS, 3)},
        now=rng.choice([0, 0, 3]),
        timebase=rng.choice(TIMEBASES),
    )


def taken(statement):
    problem = Scheduling()
    problem.take(statement)
    problem.setup()
    return problem


def random_case(seed):
    """Return a random generator, a problem, and one of its solutions."""
    rng = random.Random(seed)
    while True:
        try:
            problem = taken(random_statement(rng))
        except hillwalk.InputError:
            continue
        wishes = [
            Placement(rng.randrange(len(task.modes)), rng.randrange(8), 0)
            if rng.random() < 0.8
            else None
            for task in problem.statement.tasks
        ]
        return rng, problem, problem.values_of(wishes)


SEEDS = range(20, 60)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_audit_finds_a_breach_exactly_where_the_decoder_has_a_violation(seed):
    _, problem, values = random_case(seed)
    placements = problem.placements(values)
    timetable = timetable_of(problem, placements)
    is_feasible = problem.evaluate(values)[1] == 0
    assert (audit(timetable) == []) == is_feasible
    if is_feasible:
        worked_out = {x: (y.number, y.start, y.end, y.setup) for x, y in timetable.slots.items()}
        assert worked_out == {x: y for x, y in enumerate(placements) if y}


@pytest.mark.parametrize("seed", SEEDS)
def test_an_edited_schedule_is_scored_as_given_or_else_its_breach_is_named(seed):
    rng, problem, values = random_case(seed)
    for _ in range(5):
        edited = problem.placements(values)
        task = rng.choice([task for task, each in enumerate(edited) if each])
        mode = rng.randrange(len(problem.statement.tasks[task].modes))
        edited[task] = Placement(mode, max(0, edited[task].start + rng.randrange(-3, 6)), 0)
        nearest = problem.values_of(edited)
        is_kept = [x and x[:2] for x in problem.placements(nearest)] == [
            x and x[:2] for x in edited
        ]
        breaches = audit(timetable_of(problem, edited))
        assert (breaches == []) == (is_kept and problem.evaluate(nearest)[1] == 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_solution_and_its_table_read_back_and_the_rules_add_up(seed, write):
    _, problem, values = random_case(seed)
    cost, violation = problem.evaluate(values)
    table = write("plan.csv", problem.format_solution(values, ".csv"))
    for given in (problem.export(values), table):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            verdict = hillwalk.verify(Scheduling, problem.statement, given)
        assert not [each for each in caught if "nearest time" in str(each.message)]
        assert verdict.feasible == (violation == 0)
        assert len(set(verdict.violations)) == len(verdict.violations)
        assert "other costs" not in [rule.name for rule in verdict.rules]
        if verdict.feasible:
            assert verdict.objective == pytest.approx(cost)
            assert verdict.solution == problem.export(values)


@pytest.mark.parametrize("seed", SEEDS)
def test_replanning_an_unchanged_instance_starts_from_the_earlier_plan(seed, write):
    rng, problem, values = random_case(seed)
    if problem.evaluate(values)[1]:
        return
    now = rng.randrange(problem.statement.now, 12)
    file = write("plan.csv", problem.format_solution(values, ".csv"))
    again = Scheduling(earlier=str(file), now=str(problem.statement.timebase.moment(now)))
    again.take(problem.statement)
    again.setup()
    start = again.parse(again.default_start())
    assert again.placements(start) == problem.placements(values)
    assert again.evaluate(start) == problem.evaluate(values)
    assert audit(timetable_of(again, again.placements(start))) == []
    tables = {table.name: table for table in again.describe_solution(start).tables}
    assert tables["changes"].rows == []


@pytest.mark.parametrize("seed", range(20))
def test_a_critical_task_that_takes_longer_moves_the_end(seed):
    rng = random.Random(seed)
    tasks = [Task(x, [Mode(rng.randrange(1, 5), pools=[(0, rng.randrange(3))])]) for x in range(7)]
    links = [Link(x, y) for y in range(7) for x in range(y) if rng.random() < 0.2]
    statement = Statement(tasks=tasks, links=links, pools=[Pool("crew", [(3, ALWAYS)])])
    problem = taken(statement)
    placements = problem.placements(problem.blank())
    critical = critical_tasks(timetable_of(problem, placements))
    assert critical
    for task in critical:
        mode = attrs.evolve(tasks[task].modes[0], duration=tasks[task].modes[0].duration + 1)
        longer = [*tasks[:task], attrs.evolve(tasks[task], modes=[mode]), *tasks[task + 1 :]]
        slipped = taken(attrs.evolve(statement, tasks=longer))
        assert slipped.evaluate(slipped.values_of(placements))[0] > max(x.end for x in placements)

"""The checker and the exact model of schedules, on cases that can be worked out by hand."""

import numpy as np
import pytest
from benchmarks import schedule_files, schedule_milp, schedule_peer, schedule_runs, shop_week
from benchmarks.process import Outcome
from benchmarks.schedule_checks import Checker

from hillwalk_schedules import (
    Calendar,
    Choice,
    Job,
    Link,
    Machine,
    Mode,
    Placement,
    Pool,
    Statement,
    Stock,
    Task,
)

ON_MACHINE = Mode(2, 0)
ALONE = Mode(2)
SHIFTS = Calendar([(1, 4)], period=5)
CHANGING = Machine("m", setups=np.array([[0, 3], [1, 0]]))


def stated(*tasks, **parts):
    tasks = [x if isinstance(x, Task) else Task(name, [x]) for name, x in enumerate(tasks)]
    return Statement(tasks=tasks, **{"machines": [Machine("m")]} | parts)


def score(statement, starts):
    checker = Checker(statement)
    return checker.score(
        checker.completed([x if x is None else Placement(0, x, x) for x in starts])
    )


# Each statement, a schedule with the least makespan, and one that breaks the rule to end sooner.
CASES = [
    ("machine", stated(ON_MACHINE, ON_MACHINE), [0, 2], [0, 1]),
    ("machine", stated(ON_MACHINE, Mode(2, 0, family=1), machines=[CHANGING]), [3, 0], [2, 0]),
    ("pool", stated(*[Mode(2, pools=[(0, 2)])] * 2, pools=[Pool("p", [(3, Calendar())])]), [0, 2], [0, 1]),
    ("stock", stated(*[Mode(2, stocks=[(0, 2)])] * 2, stocks=[Stock("s", [(0, 3), (4, 1)])]), [0, 4], [0, 3]),
    ("lag", stated(ALONE, ALONE, links=[Link(0, 1, "FS", -1)]), [0, 1], [0, 0]),
    ("lag", stated(ALONE, ALONE, links=[Link(0, 1, "SF", 5)]), [0, 3], [0, 2]),
    ("max lag", stated(Mode(5), Mode(1), links=[Link(0, 1, "SS", -3, -2)]), [2, 0], [1, 0]),
    ("hours", stated(Task(0, [ALONE], release=3, calendar=SHIFTS)), [6], [3]),
    ("hours", stated(Task(0, [Mode(2, setup=2)], pauses=True, calendar=SHIFTS)), [3], [2]),
    ("now", stated(Mode(2, setup=1), now=3), [4], [3]),
    ("release", stated(Task(0, [Mode(2, setup=1)], release=3)), [3], [2]),
    ("fixed", stated(Task(0, [ALONE], fixed=Placement(0, 4, 6)), ALONE, links=[Link(0, 1, "SS", 1)]), [4, 5], [3, 4]),
    ("choice", stated(ALONE, Mode(3), choices=[Choice("c", [([0], 0), ([1], 0)])]), [0, None], [None, None]),
    ("blocking", stated(Task(0, [ON_MACHINE], deadline=2), ALONE, Mode(4, 0), links=[Link(0, 1, lag=1, blocks=True)]), [0, 3, 3], [0, 3, 2]),
]  # fmt: skip


@pytest.mark.parametrize(("rule", "statement", "kept", "broken"), CASES)
def test_each_rule_binds_the_checker_and_the_exact_model(rule, statement, kept, broken):
    best, sooner = score(statement, kept), score(statement, broken)
    assert best.broken == []
    assert [each.partition(":")[0] for each in sooner.broken] == [rule]
    assert sooner.cost < best.cost == schedule_milp.solve(statement, 12).cost


@pytest.mark.parametrize(
    ("term", "cost"),
    [
        ("makespan", 7),
        ("tardiness", 3 * 2 + 4),
        ("max tardiness", 3 * 2),
        ("late jobs", 3 + 1),
        ("earliness", 2 * 5),
        ("flow time", 3 * 2 + 6 + 2 * 7),
        ("setup time", 3),
    ],
)
def test_each_term(term, cost):
    jobs = [Job("a", [0], 0, 3), Job("b", [1], 3, release=1), Job("c", [0, 1], 12, 2)]
    modes = ON_MACHINE, Mode(2, 0, family=1)
    statement = stated(*modes, machines=[CHANGING], jobs=jobs, objective={term: 1})
    assert score(statement, [0, 5]) == (cost, [])


@pytest.mark.parametrize(
    ("start", "objective", "feasible", "fault"),
    [
        (9, 14, True, ""),
        (9, 13, True, "FAULT: claimed 13"),
        (9, 14, False, "FAULT: claimed infeasible"),
        (8, 13, True, "FAULT: claimed feasible, but breaks machine: 1"),
    ],
)
def test_a_false_claim_is_shown_as_a_fault(write, start, objective, feasible, fault):
    statement = schedule_files.flexible_shop(
        write("two.fjs", "2 1 1\n1 1 1 3\n1 1 1 5\n0 6\n2 0\n")
    )
    outcome = Outcome([[[1, 0]], [[1, start]]], objective, feasible)
    assert schedule_runs.checked(statement, outcome, "shop").fault == fault


def test_the_peers_first_schedule_keeps_the_rules_of_a_generated_plant(tmp_path):
    statement = schedule_files.machine_shop(shop_week.write_plant(tmp_path, 50), operators=2)
    assert len(statement.tasks) == 50
    assert Checker(statement).score(schedule_peer.due_date_pass(statement)).broken == []

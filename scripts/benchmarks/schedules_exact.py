"""The default search of schedules beside an exact model, on small instances that mix all rules.

Each mix of rules would be compiled anew, so the search runs as plain Python, with a budget of
evaluations that compiled code spends in a few milliseconds. It stops at the optimum.
"""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from benchmarks import schedule_draws, schedule_milp, table
from benchmarks.process import require_no_faults
from benchmarks.schedule_checks import Checker, Placements
from benchmarks.schedule_draws import Drawn
from benchmarks.selection import Selection
from hillwalk_schedules import Scheduling, Statement

EVALUATIONS = 5_000

_INSTANCES = "0-299"
_TOLERANCE = 1e-3


class Stated(Scheduling):
    """Takes a `Statement` as it is."""

    def read(self, path: Path) -> None:
        raise hillwalk.InputError("expected a Statement")


class Found(NamedTuple):
    """The end of a search. ``cost`` is infinite if it has no feasible schedule."""

    problem: Any
    values: Any
    cost: float
    evaluations: int


def search(statement: Statement, termination: dict[str, float], **options: Any) -> Found:
    ends = []

    def observe(event: str, running: hillwalk.Run) -> None:
        if event == "end":
            ends.append((running.problem, running.best().copy()))

    recipe = {"problem": Stated, "termination": termination}
    result = hillwalk.solve(recipe, statement, observers=[observe], **options)
    return Found(*ends[0], result.objective if result.feasible else math.inf, result.evaluations)


def disagreements(problem: Any, values: Any) -> Iterator[str]:
    """Compare the encoding's score of a solution with the checker's."""
    cost, violation = problem.evaluate(values)
    score = Checker(problem.statement).score(problem.placements(values))
    if bool(violation) != bool(score.broken):
        yield f"the violation is {violation}, and the checker finds {score.broken}"
    elif not math.isclose(cost, score.cost, abs_tol=1e-9):
        yield f"the objective is {cost}, and the checker's is {score.cost}"


def changes(problem: Any, schedule: Placements) -> Iterator[str]:
    """Say how a feasible schedule differs once it is encoded and decoded."""
    values = problem.values_of(schedule)
    for index, (given, back) in enumerate(zip(schedule, problem.placements(values), strict=True)):
        if given != back:
            yield f"task {index} went in as {given}, and came back as {back}"
    yield from disagreements(problem, values)


def compare(drawn: Drawn, seed: int, evaluations: int) -> tuple[float, Found, list[str]]:
    """Return the optimum, what the search found, and any faults."""
    statement = drawn.statement
    checker = Checker(statement)
    optimum = schedule_milp.solve(statement, drawn.horizon)
    assert optimum is not None
    termination = {"evaluations": evaluations, "target": optimum.cost + _TOLERANCE}
    found = search(statement, termination, seed=seed, check=True)
    if found.cost < optimum.cost - _TOLERANCE:  # by ending after the model's horizon, if rightly
        last = max(each.end for each in found.problem.placements(found.values) if each)
        optimum = schedule_milp.solve(statement, last + drawn.horizon)
        assert optimum is not None
    score = checker.score(optimum.placements)
    assert score.broken == []
    assert math.isclose(score.cost, optimum.cost, abs_tol=_TOLERANCE)
    faults = [*disagreements(found.problem, found.values)]
    faults += changes(found.problem, optimum.placements)
    if found.cost < score.cost - _TOLERANCE:
        faults.append(f"the search's {found.cost} is below the optimum")
    if (bound := found.problem.bound()) is not None and bound > score.cost + _TOLERANCE:
        faults.append(f"the bound {bound} is above the optimum")
    return score.cost, found, faults


def run(_data: Path, selection: Selection | None = None) -> None:
    """The instances are chosen by their numbers, as in 0-99,250. Those that agree get no row."""
    selection = selection or Selection()
    if selection.only or selection.seconds:
        raise SystemExit("schedules-exact takes only --instances and --seed")
    ranges = [each.split("-") for each in selection.instances or [_INSTANCES]]
    if not all(len(each) <= 2 and all(map(str.isdecimal, each)) for each in ranges):
        raise SystemExit("expected --instances to be numbers, such as 0-99,250")
    numbers = [x for each in ranges for x in range(int(each[0]), int(each[-1]) + 1)]
    table.header("Instance", "Rules", "Optimum", "Found", "Faults")
    tried: Counter[str] = Counter()
    solved: Counter[str] = Counter()
    are_faulty = []
    for number in numbers:
        drawn = schedule_draws.draw(number)
        for seed in selection.seeds or [1]:
            with hillwalk.uncompiled(), warnings.catch_warnings(action="ignore"):
                optimum, found, faults = compare(drawn, seed, EVALUATIONS)
            is_solved = found.cost <= optimum + _TOLERANCE
            kinds = ["all", *drawn.rules, *drawn.statement.objective]
            tried.update(kinds)
            solved.update(kinds * is_solved)
            are_faulty.append(bool(faults))
            if faults or not is_solved:
                table.row(number, ", ".join(kinds[1:]), optimum, found.cost, "; ".join(faults))
    print()
    table.header("Rule or term", "Runs", f"Optimal within {EVALUATIONS:,} evaluations")
    for kind, count in tried.most_common():
        table.row(kind, count, solved[kind])
    require_no_faults(are_faulty)

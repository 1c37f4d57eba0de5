"""Reference values: by an exact method where that is cheap, and otherwise from long runs."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from benchmarks import assignments, highs, programs, tuning
from scipy import optimize, sparse

import hillwalk
from calibration.bars import Reference, front_costs
from calibration.cases import LONG_RUNS, Case, digest

_LONG_SEEDS = (1001, 1002)
_LONG_FACTOR = 25
_SOLVER_SECONDS = 60
_CORNER_MARGIN = 0.1  # of each objective's range, so that the ends of a front add volume too


def _proved(answer: highs.Answer) -> float:
    if not answer.is_proved:
        raise RuntimeError(f"HiGHS proved no optimum in {_SOLVER_SECONDS} s: {answer}")
    return round(answer.objective, 6)


def _bidding(instance: Path, _problem: Any) -> float:
    """Assign the tasks to the slots, each at the cheapest of its bids."""
    _, ranges, rows = instance.read_text().split("\n\n")
    costs = np.loadtxt(rows.splitlines())
    spans = np.loadtxt(ranges.splitlines(), int)
    cheapest = np.array([costs[first - 1 : last].min(axis=0) for _, first, last in spans])
    return float(cheapest[optimize.linear_sum_assignment(cheapest)].sum())


def _knapsack(instance: Path, _problem: Any) -> float:
    """Find the greatest value for each capacity by dynamic programming."""
    items = tomllib.loads(instance.read_text())
    best = np.zeros(items["capacities"][0] + 1)
    for value, weight in zip(items["values"], items["weights"], strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return float(best[-1])


def _cover(_instance: Path, problem: Any) -> float:
    matrix = problem.matrix
    layout = (np.ones(len(matrix.rows)), matrix.rows.astype(np.int64), matrix.starts)
    covers = sparse.csc_array(layout, (matrix.height, matrix.width))
    once = np.ones(matrix.height)
    return _proved(highs.minimize(matrix.costs, covers, once, np.inf * once, _SOLVER_SECONDS))


def _program(build: Callable[[Any], highs.Model]) -> Callable[[Path, Any], float]:
    return lambda _instance, problem: _proved(build(problem).minimize(_SOLVER_SECONDS))


# Each takes the instance's file, and the problem that has read it.
_EXACT: dict[str, Callable[[Path, Any], float]] = {
    "known optimum of 0": lambda _instance, _problem: 0.0,
    "optimum by linear assignment": _bidding,
    "optimum by dynamic programming": _knapsack,
    "optimum of the covering program": _cover,
    "optimum of the fleet program": _program(tuning.fleet_model),
    "optimum of the location program": _program(lambda x: programs.location(x.instance)),
    "optimum of the design program": _program(lambda x: programs.network_design(x.network, True)),
    "bound of the reviewers' LP": lambda _instance, problem: assignments.relaxed_bound(problem),
}


def find_reference(case: Case, instance: Path) -> Reference:
    """Compute the reference value of a case, by the method that it names."""
    if case.reference == LONG_RUNS:
        return _from_long_runs(case, instance)
    _, problem = programs.solved(case.problem, instance, iterations=0, settings=case.settings)
    value = _EXACT[case.reference](instance, problem)
    return Reference(instance=digest(instance), source=case.reference, value=value)


def _from_long_runs(case: Case, instance: Path) -> Reference:
    """Take the best objective, or the hypervolume of all the fronts together."""
    budget = case.long_budget or _LONG_FACTOR * case.budget
    if case.long_recipe:
        results = [
            hillwalk.solve(case.long_recipe, instance, iterations=budget, seed=seed)
            for seed in _LONG_SEEDS
        ]
    else:
        results = case.solve(instance, _LONG_SEEDS, budget)
    results = [result for result in results if result.feasible]
    if not results:
        raise RuntimeError(f"no long run of {case.name} found a feasible solution")
    recipe = case.long_recipe or "the default"
    source = f"not proved: {len(results)} runs of {recipe} with {budget:,} {case.unit}"
    if not results[0].front:
        best = max if results[0].maximize else min
        value = float(best(result.objective for result in results))
        return Reference(instance=digest(instance), source=source, value=value)
    front = moocore.filter_dominated(np.vstack([front_costs(result) for result in results]))
    corner = front.max(axis=0) + _CORNER_MARGIN * np.ptp(front, axis=0)
    value = float(moocore.hypervolume(front, ref=corner))
    return Reference(instance=digest(instance), source=source, value=value, corner=corner.tolist())

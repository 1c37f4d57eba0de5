"""Score solutions from scratch, and pick what a result reports."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.solution import exact_score
from hillwalk._link.kernel import kernel_of
from hillwalk._values.score import Array, Score

_MOST_REASONS = 20


def judge(
    problem: Problem,
    candidates: list[Array],
    *,
    keep_all: bool = False,
    hear: Callable[[Array, Score], None] | None = None,
) -> dict[str, Any]:
    """Give the fields of a Verdict on the best candidate, or on the front among them.

    With ``keep_all`` a front keeps its dominated members, and is as infeasible as its worst.
    ``hear`` is called with each candidate and its score, if there is one objective and no noise.
    """
    if isinstance(problem, MultiObjective):
        return _judge_front(problem, candidates, keep_all)
    # Choosing among noisy candidates by their true objective would be to use it in the search.
    scored = [
        (exact_score(problem, each), each) for each in candidates[: 1 if problem.noisy else None]
    ]
    if hear and not problem.noisy:
        for score, values in scored:
            hear(values, score)
    score, values = min(scored, key=lambda pair: pair[0])
    objective = problem.report(values) if problem.noisy else problem.signed(score.cost) + 0
    fields = {"objective": objective, "maximize": bool(problem.maximize), "front": None}
    return fields | _about(problem, values, score.violation) | {"members": [values]}


def _about(problem: Problem, values: Array, violation: float) -> dict[str, Any]:
    violation = violation or float(not problem.confirms(values))
    fallback = [f"the constraints are violated by {violation:g}"]
    return {
        "feasible": violation == 0,
        "violation": violation,
        "violations": _shortened(problem.explain(values) or fallback) if violation else [],
        "solution": problem.export(values),
        "measures": dict(problem.measures(values)),
        "model": problem,
    }


def with_breaches(fields: dict[str, Any], breaches: dict[str, list[str]]) -> dict[str, Any]:
    """Add to a Verdict's fields what a solution's file breaks, though its encoding cannot."""
    sentences = [sentence for each in breaches.values() for sentence in each]
    if not sentences:
        return fields
    return fields | {
        "feasible": False,
        "violation": fields["violation"] + len(sentences),
        "violations": [*_shortened(sentences), *fields["violations"]],
        "breaches": breaches,
    }


def _shortened(reasons: list[str]) -> list[str]:
    more = len(reasons) - _MOST_REASONS
    return [*reasons[:_MOST_REASONS], f"and {more:,} more"] if more > 1 else reasons


def _judge_front(
    problem: MultiObjective, candidates: list[Array], keep_all: bool
) -> dict[str, Any]:
    candidates = list({each.tobytes(): each for each in candidates}.values())
    measure = kernel_of(type(problem).measure) or type(problem).measure
    objectives = np.zeros((len(candidates), len(problem.latest)), problem.latest.dtype)
    violations = np.array(
        [measure(problem, *pair) for pair in zip(candidates, objectives, strict=True)], float
    )
    costs = objectives * problem.signs
    order = np.lexsort(costs.T[::-1])
    if not keep_all:
        order = order[violations[order] == violations.min()]
        order = order[_undominated(costs[order])]
    worst = order[np.argmax(violations[order])]
    chosen = worst if violations[worst] else order[_balanced(costs[order])]
    front = [
        {"objective": objectives[index].tolist(), "solution": problem.export(candidates[index])}
        for index in order
    ]
    fields = {"objective": objectives[chosen].tolist(), "maximize": (problem.signs < 0).tolist()}
    members = {
        "front": front,
        "members": [candidates[index] for index in order],
        "chosen": order.tolist().index(chosen),
    }
    return fields | members | _about(problem, candidates[chosen], float(violations[chosen]))


def _undominated(costs: Array) -> Array:
    """Mark the rows that no earlier row covers. They are in lexicographic order."""
    if costs.shape[1] == 2:
        return np.concatenate([[True], costs[1:, 1] < np.minimum.accumulate(costs[:-1, 1])])
    return np.array(
        [not (costs[:index] <= row).all(axis=1).any() for index, row in enumerate(costs)]
    )


def _balanced(costs: Array) -> int:
    """Find the point nearest to the ideal, with each objective scaled to the front's range."""
    shares = (costs - costs.min(axis=0)) / np.maximum(np.ptp(costs, axis=0), 1e-300)
    return int(np.argmin(np.linalg.norm(shares, axis=1)))

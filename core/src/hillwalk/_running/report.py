"""What a result reports on: the solutions that compete for it, and where they came from."""

from __future__ import annotations

from typing import Any

from hillwalk._contracts.problem import Problem
from hillwalk._installing import is_shipped
from hillwalk._io.inputs import Inputs
from hillwalk._plans.presenter import PlanPresenter
from hillwalk._recipes.compose import Composer
from hillwalk._running.checks import only_valid, require_valid
from hillwalk._values.score import Array


def final_candidates(
    problem: Problem, found: list[Array], others: list[Array], interrupted: bool
) -> list[Array]:
    """List the solutions to choose the result from, led by a polished copy of the first.

    There is always at least one, even if the run was interrupted before it had any.
    """
    candidates = [*found, *others]
    if interrupted:  # it may have struck in the middle of a move
        candidates = only_valid(problem, candidates)
    else:
        for values in found:
            require_valid(problem, values, "the search")
    if not candidates:
        return [problem.blank()]
    return [problem.polish(candidates[0].copy()), *candidates]


def origin_of(composer: Composer, problem: Problem, inputs: Inputs) -> dict[str, Any]:
    """Return the fields of a Verdict that name its problem, and tell how the instance was read."""
    _, entry = composer.parts[problem]
    return {
        "problem": entry.name,
        "unread": list(inputs.unread),
        "warnings": list(inputs.warnings),
        "inputs": inputs,
        "presenter": PlanPresenter(is_third_party=not is_shipped(entry.package)),
    }

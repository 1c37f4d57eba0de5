"""Work out which of an author's methods is at fault when two scores disagree."""

from __future__ import annotations

from types import FunctionType
from typing import Any

import numpy as np

from hillwalk._contracts.problem import Problem
from hillwalk._contracts.solution import Solution, exact_score
from hillwalk._link.kinds import Layout
from hillwalk._link.names import function_in
from hillwalk._link.origin import is_authors
from hillwalk._link.reach import Reach
from hillwalk._link.record import class_of, kind_of
from hillwalk._link.source import place_of
from hillwalk._recipes.checked import Checked, agree, shown_score
from hillwalk._values.score import Array, Score, after

_DRIFT = 1e-4  # a long sum of changes in single precision can be off by this share
_PASSED_SHARE = 0.1


def unsteady_objective(
    solution: Solution, one: Array, other: Array, tolerance: float
) -> str | None:
    """Say so if the score of a solution depends on more than its values.

    This leaves ``one`` as the working solution.
    """
    problem = solution.problem
    scores = []
    for tracked in (other, one, one):
        solution.restore(tracked, solution.score)
        with problem.rng.unchanged():
            scores.append(exact_score(problem, one))
    elsewhere, first, second = scores
    shown = shown_score(problem, first)
    if not agree(first, second, first, tolerance):
        cause = (
            f"gave {shown} and then {shown_score(problem, second)} for one solution; "
            "clear any scratch space that it adds to, or if it is random, set noisy = True"
        )
    elif not agree(first, elsewhere, first, tolerance):
        cause = (
            f"gave {shown} or {shown_score(problem, elsewhere)} for one solution, "
            "by which one was tracked; it must work from its values alone, and read no cache"
        )
    else:
        return None
    return f"{objective_of(problem)} {cause}"


def objective_of(problem: Any) -> str:
    """Name the method that scores a problem's solutions, with its place if an author wrote it."""
    methods = [
        function_in(getattr(class_of(problem), name, None)) for name in ("measure", "evaluate")
    ]
    own = [each for each in methods if each and is_authors(each)]
    return _named(own[-1]) if own else f"{class_of(problem).__name__}.evaluate"


def wrong_price(checked: Checked) -> str:
    """Say what made a move fail its check. This changes the working solution."""
    solution = checked.solution
    earlier = checked.earlier.copy()
    later = solution.values.copy()
    if fault := unsteady_objective(solution, earlier, later, checked.tolerance):
        return fault
    solution.score = checked.before
    afresh = after(checked.before, checked.of.price(checked.move))
    maker = _authors_method(checked, "apply")
    if np.array_equal(earlier, later) and maker:
        return f"{maker} left the solution as it was, though it must write to values"
    if agree(afresh, checked.actual, checked.before, checked.tolerance):
        return f"{maker or 'an earlier move'} left a cache unlike what track makes"
    return f"{_authors_method(checked, 'price') or 'the price'} is wrong{_hint(checked)}"


def _hint(checked: Checked) -> str:
    before = checked.before
    claimed = checked.claimed
    actual = checked.actual
    if np.isclose(claimed.cost - before.cost, actual.cost, rtol=1e-9, atol=0) and before.cost:
        return " (return the change in the objective, not its new value)"
    if claimed.violation == before.violation != actual.violation:
        return " (return the changes in the objective and in the violation, as a pair)"
    return ""


def _authors_method(checked: Checked, method: str) -> str | None:
    """Name the first of an author's functions that a neighborhood's method leads to."""
    parts = (checked.of, checked.problem)
    layouts = [kind for kind in map(kind_of, parts) if isinstance(kind, Layout)]
    reach = Reach([getattr(class_of(checked.of), method), *map(class_of, parts)], layouts)
    own = [each for each in reach.things if isinstance(each, FunctionType) and is_authors(each)]
    return _named(function_in(own[0])) if own else None


def _named(function: Any) -> str:
    return f"{place_of(function)}: {function.__qualname__.rpartition('<locals>.')[2]}"


def drift(problem: Problem, tracked: Score, exact: Score, start: Score) -> list[str]:
    """Say so if the score that a search kept up for its best solution is not the true one."""
    # A sum of changes keeps the rounding error of the greatest cost that it has passed through.
    passed = Score(start.violation * _PASSED_SHARE, start.cost * _PASSED_SHARE)
    if agree(tracked, exact, passed, _DRIFT):
        return []
    return [
        f"the search tracked {shown_score(problem, tracked)} for its best solution, but "
        f"recomputing gives {shown_score(problem, exact)}, which is reported. A delta, a cache or "
        f"evaluate is wrong in {class_of(problem).__name__} or its moves; --check finds the move"
    ]

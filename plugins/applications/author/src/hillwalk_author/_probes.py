"""Searches that improve nothing, but try one part many times and inspect what it does."""

from __future__ import annotations

import math

import numpy as np

from hillwalk import (
    Array,
    InputError,
    Move,
    MultiObjective,
    Neighborhood,
    PluginError,
    Recombination,
    Score,
    Search,
    after,
    slot,
)


class _Probe(Search):
    def require_valid(self, values: Array, subject: str) -> None:
        try:
            self.problem.validate(values)
        except (InputError, IndexError) as error:
            raise PluginError(f"{subject} is not a valid solution: {error}") from None

    def shown(self, score: Score) -> str:
        objective = self.problem.signed(score.cost)
        return (
            f"{objective} with violation {score.violation}" if score.violation else str(objective)
        )


class BuildProbe(_Probe):
    """Each built solution must be valid, whatever the vector held before."""

    def step(self) -> None:
        values = self.solution.values
        self.construction.build(values)
        self.require_valid(values, "a built solution")
        given = values.copy()
        score = self.problem.score(values)
        if not np.array_equal(given, values) or self.problem.score(values) != score:
            raise PluginError(
                "evaluate changed the solution, or scored it differently a second time"
            )
        if self.problem.distance(values, given) != 0:
            raise PluginError("the distance from a solution to itself is not 0")
        self.solution.evaluate()
        self.iterations += 1


class ChildProbe(_Probe):
    """Each child must be valid, and its parents unchanged."""

    recombination: Recombination = slot("recombination", "The part to try.")

    def step(self) -> None:
        parents = np.array([self.solution.values] * self.recombination.parent_count())
        for parent in parents[self.iterations % 2 :]:  # every other time, one is the last child
            self.construction.build(parent)
        given = parents.copy()
        self.recombination.recombine(parents, self.solution.values)
        self.require_valid(self.solution.values, f"the child of {given.tolist()}")
        if not np.array_equal(given, parents):
            raise PluginError("recombine changed its parents")
        self.solution.evaluate()
        self.iterations += 1


class MoveProbe(_Probe):
    """A move's price must equal the recomputed change, also after many other moves."""

    neighborhood: Neighborhood = slot("neighborhood", "The part to try.")

    def step(self) -> None:
        moves = self.neighborhood
        move = moves.sample()
        if self.iterations % 2 and not moves.lacking("scan"):
            anchor = self.rng.below(moves.anchors())
            if width := moves.width(anchor):
                move = moves.move_at(anchor, self.rng.below(width))
        if move.first >= 0:
            self._try(move)
        self.iterations += 1

    def _try(self, move: Move) -> None:
        moves = self.neighborhood
        solution = self.solution
        given = solution.values.copy()
        subject = f"the move {move[:4]} on {given.tolist()}"
        claimed = after(solution.score, moves.price(move))
        objectives = self._latest()
        attributes = () if moves.lacking("attributes") else moves.added(move) + moves.dropped(move)
        if not all(0 <= each < moves.attributes() for each in attributes):
            raise PluginError(f"{subject} has an attribute outside 0 to attributes() - 1")
        moves.wake(move)
        if not np.array_equal(given, solution.values):
            raise PluginError(f"pricing {subject} changed the solution")
        moves.apply(move)
        self.require_valid(solution.values, f"the result of {subject}")
        actual = self.problem.score(solution.values)
        if not all(map(_equal, claimed, actual, solution.score)):
            raise PluginError(
                f"{subject} was priced to give {self.shown(claimed)}, "
                f"but recomputing gives {self.shown(actual)}"
            )
        if not all(map(_equal, objectives, self._latest(), objectives)):
            raise PluginError(
                f"pricing {subject} left {objectives} in latest, but it gives {self._latest()}"
            )
        solution.score = actual

    def _latest(self) -> list[float]:
        return self.problem.latest.tolist() if isinstance(self.problem, MultiObjective) else []


def _equal(claimed: float, actual: float, before: float) -> bool:
    if isinstance(claimed - actual, float):
        return math.isclose(claimed, actual, rel_tol=1e-9, abs_tol=1e-9 * max(1e-3, abs(before)))
    return claimed == actual

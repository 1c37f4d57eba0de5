"""The working solution, which all the parts of a run share."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk._contracts.problem import Problem
from hillwalk._errors import PluginError
from hillwalk._link.kernel import ENABLED, compiled, kernel_of
from hillwalk._link.names import function_in
from hillwalk._link.record import Record, plain_method
from hillwalk._link.source import place_of
from hillwalk._values.score import Array, Score, after, copy_values, difference, unpack

_NOISE = 1e-12


class Queue(Record):
    """The anchors near which an improving move may lie ("don't-look bits"), each at most once."""

    def __init__(self, size: int) -> None:
        self.ring = np.zeros(size, np.int64)
        self.queued = np.zeros(size, np.bool_)
        self.front = 0
        self.count = 0

    @compiled
    def add(self, anchor: int) -> None:
        if not self.queued[anchor]:
            back = self.front + self.count
            self.ring[back - len(self.ring) if back >= len(self.ring) else back] = anchor
            self.queued[anchor] = True
            self.count += 1

    @compiled
    def peek(self, index: int) -> int:
        """Return the anchor that is ``index`` places behind the front, and leave it queued."""
        return int(self.ring[(self.front + index) % len(self.ring)])

    @compiled
    def take(self) -> int:
        anchor = int(self.ring[self.front])
        self.queued[anchor] = False
        self.front = self.front + 1 if self.front + 1 < len(self.ring) else 0
        self.count -= 1
        return anchor

    @compiled
    def clear(self) -> None:
        while self.count > 0:
            self.take()


class Solution(Record):
    """The one solution that moves act on. Searches keep others as copies of its ``values``.

    Attributes
    ----------
    values
        The vector. After writing to it other than by a move, call `evaluate`.
    score
        Its score.
    evaluations
        How many solutions and moves the run has priced.
    awake
        The queue of anchors that moves have disturbed since the last descent (don't-look bits).
    ceiling
        The highest cost that the search would accept. A repair may give up once it is passed.
    penalty
        What a unit of violation now costs the search, for moves that trade the two themselves.
    traced
        Whether searches count their moves for the run's trace.
    record
        In a traced run, the best score that any search has seen, nested ones included.
    """

    __public__ = """
        values score evaluations awake ceiling penalty traced record new_costs goal evaluate
        follow restore go_back change improved_by beats sets_record
    """

    constants = frozenset({"traced"})

    def __init__(self, problem: Problem, traced: bool = False) -> None:
        self.problem = problem
        self.traced = traced
        self.values = problem.working_values()
        self.evaluations = 0
        self.ceiling = math.inf
        self.penalty = float(problem.penalty)
        self.awake = Queue(problem.size)
        # Only machine code fixes the cost's type; plain Python may give an int now, a float later.
        self.typed = ENABLED.get() and not plain_method(problem)
        self.zero: Any = 0
        if self.typed:
            with problem.rng.unchanged():
                self.zero = type(exact_score(problem, self.values).cost)(0)
        self.score = self.record = Score(0.0, self.zero)
        self.records_set = 0

    def new_costs(self, count: int) -> Array:
        """Make an array for ``count`` costs, of a type that holds them exactly."""
        return np.zeros(count, type(self.zero) if self.typed else object)

    def goal(self, cost: float, violation: float = 0.0) -> Score:
        """Return the score that a solution must match to count as reaching a cost.

        Parameters
        ----------
        cost
            The cost, which may be -inf. A fractional one gets a margin for rounding error.
        violation
            The violation that is allowed.
        """
        if self.typed and isinstance(self.zero, int):
            return Score(violation, math.floor(min(max(cost, -(2**63)), 2**63 - 1)))
        inexact = isinstance(cost, float) and math.isfinite(cost)
        return Score(violation, self.zero + (cost + _NOISE * abs(cost) if inexact else cost))

    @compiled
    def evaluate(self) -> None:
        """Score ``values`` from scratch."""
        self.problem.track(self.values)
        self.awake.clear()
        self.score = self.problem.score(self.values)
        self.evaluations += 1

    @compiled
    def follow(self, change: Score) -> None:
        """Update the score after a move whose price was ``change``."""
        self.score = self.problem.corrected(self.values, after(self.score, change))

    @compiled
    def restore(self, values: Array, score: Score) -> None:
        """Go back to a solution whose score is known, and rebuild the problem's caches.

        Parameters
        ----------
        values, score
            The solution and its score.
        """
        copy_values(values, self.values)
        self.problem.track(self.values)
        self.awake.clear()
        self.score = score

    @compiled
    def go_back(self, kept: Array, since: int, score: Score) -> int:
        """Roll back to a snapshot, undoing only what has changed since it was taken.

        Returns the journal position to pass next time.

        Parameters
        ----------
        kept
            A snapshot that `Problem.copy_changes` keeps.
        since
            The journal position at which it was last equal to the solution.
        score
            Its score.
        """
        self.awake.clear()
        self.score = score
        return self.problem.undo_changes(self.values, kept, since)

    @compiled
    def change(self, delta: Any, base: Score) -> Score:
        """Turn what a problem's delta method returned into a change of score.

        Parameters
        ----------
        delta
            The change in the objective, or the pair of changes (objective, violation), or the
            `Score` after the move.
        base
            The score before the move, which is subtracted in the last case.
        """
        number, violation, absolute = unpack(delta)
        if absolute:
            return difference(Score(violation, number + self.zero), base)
        if number != number:  # noqa: PLR0124
            raise PluginError("a delta is NaN")
        return difference(
            Score(violation, self.problem.signed(number) + self.zero), Score(0.0, self.zero)
        )

    @compiled
    def improved_by(self, change: Score) -> bool:
        """Say whether ``change`` is a gain, by more than a fractional cost's rounding error."""
        if change.violation != 0.0:
            return change.violation < 0.0
        if isinstance(change.cost, float):
            return bool(change.cost < -_NOISE * abs(self.score.cost))
        return bool(change.cost < 0)

    @compiled
    def beats(self, score: Score) -> bool:
        """Say whether the solution is better than ``score``, by more than rounding error."""
        return self.improved_by(difference(self.score, score))

    @compiled
    def sets_record(self) -> bool:
        """Say whether the solution beats the record, and if so make it the record."""
        if not self.beats(self.record):
            return False
        self.record = self.score
        self.records_set += 1
        return True


def exact_score(problem: Problem, values: Array) -> Score:
    """Score a solution from scratch, in machine code unless the problem has a way without."""
    if (result := problem.evaluate_once(values)) is not None:
        return problem.scored(result)
    method = type(problem).score
    score = (kernel_of(method) or method)(problem, values)
    if not isinstance(score, Score):
        raise PluginError(
            f"{place_of(function_in(method))}: the method "
            f"{type(problem).__name__}.score hides Problem.score, which turns what evaluate gives "
            "into a Score; give the method another name"
        )
    return score

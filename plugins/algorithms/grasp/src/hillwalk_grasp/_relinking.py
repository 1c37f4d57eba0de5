"""Path relinking."""

from __future__ import annotations

import numpy as np

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Recombination,
    Score,
    after,
    better,
    compiled,
    copy_values,
    parameter,
    slot,
)


class _Walk(Recombination):
    """The base of recombinations that move the working solution toward a guiding solution."""

    path: Neighborhood = slot(
        "neighborhood", "The moves that lead from one parent toward the other.", needs=("paths",)
    )
    choices: int = parameter(
        4,
        "Each step takes the best of up to this many random moves toward the other parent; 0 "
        "takes the moves in a fixed order.",
        at_least=0,
    )

    def setup(self) -> None:
        self.guide = self.solution.values.copy()  # the solution at the far end of the path
        self.kept = self.solution.values.copy()  # a solution saved along the path
        # The first `left` of `pending` are the anchors that may still differ from the guide.
        self.pending = np.arange(self.path.anchors())
        self.left = 0

    @compiled
    def _begin_path(self, start: Array, end: Array) -> None:
        """Make ``start`` the working solution and ``end`` the guide, with every anchor pending."""
        copy_values(start, self.solution.values)
        self.solution.evaluate()
        copy_values(end, self.guide)
        self.problem.align(self.solution.values, self.guide)
        self.left = len(self.pending)
        for place in range(self.left):
            self.pending[place] = self.left - 1 - place

    @compiled
    def _choose(self) -> tuple[Move, Score]:
        """Return the next move toward the guide with its change, or NO_MOVE if none is left.

        The anchors of the moves priced in this call are swapped to the front of ``pending``, so
        that none is drawn twice. An anchor that agrees with the guide is removed.
        """
        pending = self.pending
        chosen = NO_MOVE
        best_change = self.solution.score
        priced = 0
        while priced < min(max(1, self.choices), self.left):
            place = priced + self.rng.below(self.left - priced) if self.choices else self.left - 1
            move = self.path.toward(self.guide, pending[place])
            if move.first < 0:
                self.left -= 1
                pending[place] = pending[self.left]
                continue
            if self.choices:
                pending[place], pending[priced] = pending[priced], pending[place]
            change = self.path.price(move)
            priced += 1
            if chosen.first < 0 or better(change, best_change):
                chosen = move
                best_change = change
        self.solution.evaluations += priced
        return chosen, best_change


class PathRelinking(_Walk):
    """Walk by moves from one parent to the other, and return the best solution on the path.

    The parents themselves, and solutions within ``margin`` of either, do not count. If no solution
    is left, the child is a copy of the first parent.
    """

    margin: float = parameter(
        0.2,
        "The least distance of the child from either parent, as a share of the distance between "
        "them.",
        at_least=0,
        below=0.5,
    )
    both_ways: bool = parameter(
        True, "Whether to walk from the second parent to the first as well."
    )

    def setup(self) -> None:
        super().setup()
        self.kept_score = self.solution.score
        self.mark = -1  # the journal position of `kept`, for `copy_changes`
        self.found = False  # whether `kept` holds a solution between these parents

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.found = False
        for start in range(1 + self.both_ways):
            self._walk(parents[start], parents[1 - start])
        copy_values(self.kept if self.found else parents[0], child)

    @compiled
    def _walk(self, start: Array, end: Array) -> None:
        solution = self.solution
        least = self.margin * self.problem.distance(start, end)
        self._begin_path(start, end)
        move, change = self._choose()
        while move.first >= 0 and not self.clock.expired():
            self.path.apply(move)
            solution.score = after(solution.score, change)
            move, change = self._choose()
            # Without a further move, the walk has arrived at the other parent.
            if move.first >= 0 and (not self.found or solution.beats(self.kept_score)):
                self._keep_if_far(start, end, least)

    @compiled
    def _keep_if_far(self, start: Array, end: Array, least: float) -> None:
        """Save the working solution as the child, if it is at least ``least`` from both ends."""
        values = self.solution.values
        distance = self.problem.distance
        if least == 0.0 or min(distance(values, start), distance(values, end)) >= least:
            self.mark = self.problem.copy_changes(values, self.kept, self.mark)
            self.kept_score = self.solution.score
            self.found = True


class Midpoint(_Walk):
    """Walk by moves from one parent toward the other, and return the solution halfway.

    A second child of the same parents walks from the other end. With ``meeting``, the two parents
    instead take turns to move toward each other, and the only child is where they meet.
    """

    meeting: bool = parameter(
        False, "Whether both parents move, each toward the other, until they meet."
    )

    def setup(self) -> None:
        super().setup()
        self.turn = 0  # the parent that the next walk starts from

    def child_count(self) -> int:
        return 1 if self.meeting else 2

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        values = self.solution.values
        distance = self.problem.distance
        half = 0.0 if self.meeting else distance(parents[0], parents[1]) / 2
        self._begin_path(parents[self.turn], parents[1 - self.turn])
        while distance(values, self.guide) > half and not self.clock.expired():
            move, change = self._choose()
            if move.first < 0:
                break
            self.path.apply(move)
            self.solution.follow(change)
            if self.meeting:  # the two ends swap roles
                copy_values(values, self.kept)
                self._begin_path(self.guide, self.kept)
        copy_values(values, child)
        self.turn = 1 - self.turn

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


class PathRelinking(Recombination):
    """Walk from one parent to the other by moves. The child is the best solution between them.

    If none lies between them, it is the first parent.
    """

    path: Neighborhood = slot("neighborhood", "The moves.", needs=("paths",))
    choices: int = parameter(
        4,
        "Take the best of this many random moves; 0 goes through the anchors in order.",
        at_least=0,
    )
    margin: float = parameter(
        0.2,
        "The least distance of a child from a parent, as a share of theirs.",
        at_least=0,
        below=0.5,
    )
    both_ways: bool = parameter(True, "Whether to walk back as well.")

    def setup(self) -> None:
        self.guide, self.kept = self.solution.values.copy(), self.solution.values.copy()
        self.kept_score, self.mark, self.found = self.solution.score, -1, False
        # The first `left` of `pending` are the anchors that may still differ from the guide.
        self.pending, self.left = np.arange(self.path.anchors()), 0

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        self.found = False
        for start in range(1 + self.both_ways):
            self._walk(parents[start], parents[1 - start])
        copy_values(self.kept if self.found else parents[0], child)

    @compiled
    def _walk(self, start: Array, end: Array) -> None:
        solution = self.solution
        copy_values(start, solution.values)
        solution.evaluate()
        copy_values(end, self.guide)
        self.problem.align(start, self.guide)
        least = self.margin * self.problem.distance(start, end)
        self.left = len(self.pending)
        for place in range(self.left):
            self.pending[place] = self.left - 1 - place
        move, change = self._choose()
        while move.first >= 0 and not self.clock.expired():
            self.path.apply(move)
            solution.score = after(solution.score, change)
            move, change = self._choose()
            if move.first >= 0 and (not self.found or solution.beats(self.kept_score)):
                self._keep(start, end, least)

    @compiled
    def _keep(self, start: Array, end: Array, least: float) -> None:
        values, distance = self.solution.values, self.problem.distance
        if least == 0.0 or min(distance(values, start), distance(values, end)) >= least:
            self.mark = self.problem.copy_changes(values, self.kept, self.mark)
            self.kept_score, self.found = self.solution.score, True

    @compiled
    def _choose(self) -> tuple[Move, Score]:
        chosen, gain, priced = NO_MOVE, self.solution.score, 0
        while self.left > 0 and priced < max(1, min(self.choices, self.left)):
            place = self.rng.below(self.left) if self.choices else self.left - 1
            move = self.path.toward(self.guide, self.pending[place])
            if move.first < 0:
                self.left -= 1
                self.pending[place] = self.pending[self.left]
                continue
            change, priced = self.path.price(move), priced + 1
            if chosen.first < 0 or better(change, gain):
                chosen, gain = move, change
        self.solution.evaluations += priced
        return chosen, gain

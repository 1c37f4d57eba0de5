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
    """Takes the working solution toward ``guide``, a move at a time."""

    path: Neighborhood = slot("neighborhood", "The moves.", needs=("paths",))
    choices: int = parameter(
        4,
        "Take the best of this many random moves, or of all if there are no more; 0 goes through "
        "the anchors in order.",
        at_least=0,
    )

    def setup(self) -> None:
        self.guide = self.solution.values.copy()
        self.kept = self.solution.values.copy()
        # The first `left` of `pending` are the anchors that may still differ from the guide.
        self.pending = np.arange(self.path.anchors())
        self.left = 0

    @compiled
    def _set_out(self, start: Array, end: Array) -> None:
        copy_values(start, self.solution.values)
        self.solution.evaluate()
        copy_values(end, self.guide)
        self.problem.align(self.solution.values, self.guide)
        self.left = len(self.pending)
        for place in range(self.left):
            self.pending[place] = self.left - 1 - place

    @compiled
    def _choose(self) -> tuple[Move, Score]:
        """The moves priced so far have their anchors at the front, so none is priced twice."""
        pending = self.pending
        chosen = NO_MOVE
        gain = self.solution.score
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
            if chosen.first < 0 or better(change, gain):
                chosen = move
                gain = change
        self.solution.evaluations += priced
        return chosen, gain


class PathRelinking(_Walk):
    """Walk from one parent to the other by moves. The child is the best solution between them.

    If none lies between them, it is the first parent.
    """

    margin: float = parameter(
        0.2,
        "The least distance of a child from a parent, as a share of theirs.",
        at_least=0,
        below=0.5,
    )
    both_ways: bool = parameter(True, "Whether to walk back as well.")

    def setup(self) -> None:
        super().setup()
        self.kept_score = self.solution.score
        self.mark = -1
        self.found = False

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
        self._set_out(start, end)
        move, change = self._choose()
        while move.first >= 0 and not self.clock.expired():
            self.path.apply(move)
            solution.score = after(solution.score, change)
            move, change = self._choose()
            if move.first >= 0 and (not self.found or solution.beats(self.kept_score)):
                self._keep(start, end, least)

    @compiled
    def _keep(self, start: Array, end: Array, least: float) -> None:
        values = self.solution.values
        distance = self.problem.distance
        if least == 0.0 or min(distance(values, start), distance(values, end)) >= least:
            self.mark = self.problem.copy_changes(values, self.kept, self.mark)
            self.kept_score = self.solution.score
            self.found = True


class Midpoint(_Walk):
    """Walk halfway from one parent to the other. The second child walks from the other end.

    With ``meeting``, the two ends take steps in turn, and the one child is where they meet.
    """

    meeting: bool = parameter(False, "Whether both parents walk, each toward the other.")

    def setup(self) -> None:
        super().setup()
        self.turn = 0

    def child_count(self) -> int:
        return 1 if self.meeting else 2

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        values = self.solution.values
        distance = self.problem.distance
        half = 0.0 if self.meeting else distance(parents[0], parents[1]) / 2
        self._set_out(parents[self.turn], parents[1 - self.turn])
        while distance(values, self.guide) > half and not self.clock.expired():
            move, change = self._choose()
            if move.first < 0:
                break
            self.path.apply(move)
            self.solution.follow(change)
            if self.meeting:
                copy_values(values, self.kept)
                self._set_out(self.guide, self.kept)
        copy_values(values, child)
        self.turn = 1 - self.turn

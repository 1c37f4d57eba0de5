"""Guided local search: a descent that escapes local optima by penalizing their features."""

from __future__ import annotations

from typing import ClassVar

from hillwalk import NO_MOVE, Move, Score, after, compiled, difference, parameter, slot
from hillwalk_toolkit import Guide, Scanner

_ROUNDING = 1e-11  # a smaller gain, relative to the cost, is rounding error
_MOVES_PER_ITEM = 4  # limits the length of one descent


class Guided(Scanner):
    """Descend on the cost plus penalties, and add a penalty at each local optimum.

    This is guided local search: Voudouris and Tsang (1999). An iteration is one descent by first
    improvement, followed by an update of the penalties. If the moves have the ability "locality", a
    descent scans only near the last changes and penalties (fast local search).
    """

    guide: Guide = slot(
        "guide", "Keeps the penalties, and chooses what to penalize.", default="guided:features"
    )
    aspiration: bool = parameter(
        True, "Whether a move to a new best solution is applied whatever its penalties."
    )

    __stored_as__: ClassVar = {"idle_anchors": "quiet"}

    def check(self) -> None:
        self.guide.check_moves(self.neighborhood)

    def setup(self) -> None:
        self.guide.allocate(self.neighborhood)
        self.local = not self.neighborhood.lacking("locality")
        self.chosen = NO_MOVE
        self.change = self.solution.score  # the chosen move's change of score, without penalties
        self.idle_anchors = 0  # the anchors in a row that had no move to apply
        self.made = 0  # the moves of this descent

    @compiled
    def start(self) -> None:
        self.rewind()
        self.guide.start()
        self.chosen = NO_MOVE
        self.idle_anchors = 0
        self.made = 0
        self._wake_all()

    @compiled
    def _wake_all(self) -> None:
        for anchor in range(self.problem.size if self.local else 0):
            self.solution.awake.add(anchor)

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        solution = self.solution
        rating = self.guide.rate(self.neighborhood, move, change)
        gains = rating.violation < 0.0 or (
            rating.violation == 0.0 and rating.cost < -_ROUNDING * abs(solution.score.cost)
        )
        change_from_best = difference(after(solution.score, change), self.best_score)
        if gains or (self.aspiration and solution.improved_by(change_from_best)):
            self.chosen = move
            self.change = change
        return self.chosen.first >= 0

    @compiled
    def step(self) -> None:
        if not self.waiting:
            if self._descent_is_over():
                self._penalize()
                return
            following = (self.anchor + 1) % self.neighborhood.anchors()
            self.anchor = self.solution.awake.take() if self.local else following
        if not self.scan_anchor():
            return
        self.idle_anchors += 1
        if self.chosen.first >= 0:
            if self.local:
                self.neighborhood.wake(self.chosen)
                self.solution.awake.add(self.anchor)
            self.make(self.neighborhood, self.chosen, self.change)
            self.chosen = NO_MOVE
            self.idle_anchors = 0
            self.made += 1

    @compiled
    def _descent_is_over(self) -> bool:
        # The attributes may cover only part of what a move changes. The penalized cost is then not
        # a function of the solution, and a descent could cycle forever.
        if self.made >= _MOVES_PER_ITEM * self.problem.size:
            return True
        if self.local:
            return self.solution.awake.count == 0
        return self.idle_anchors >= self.neighborhood.anchors()

    @compiled
    def _penalize(self) -> None:
        self.guide.update(self.neighborhood)
        self.idle_anchors = 0
        self.made = 0
        self.iterations += 1

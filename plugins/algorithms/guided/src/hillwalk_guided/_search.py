"""A descent that a guide leads out of each local optimum."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, Score, after, compiled, difference, parameter, slot
from hillwalk_toolkit import Guide, Scanner

_NOISE = 1e-11
_MOVES_PER_ITEM = 4


class Guided(Scanner):
    """Descend on the cost plus penalties, and raise a penalty at each local optimum.

    An iteration is one descent. Where the moves have locality, it looks only near the last change
    (fast local search). Guided local search: Voudouris and Tsang (1999).
    """

    guide: Guide = slot("guide", "Holds the penalties.", default="guided:features")
    aspiration: bool = parameter(True, "Whether a move to a new best is made despite penalties.")

    def check(self) -> None:
        self.guide.check_moves(self.neighborhood)

    def setup(self) -> None:
        self.guide.allocate(self.neighborhood)
        self.local = not self.neighborhood.lacking("locality")
        self.chosen = NO_MOVE
        self.change = self.solution.score
        self.quiet = self.made = 0  # the anchors in a row without a move; this descent's moves

    @compiled
    def start(self) -> None:
        self.rewind()
        self.guide.start()
        self.chosen = NO_MOVE
        self.quiet = 0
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
            rating.violation == 0.0 and rating.cost < -_NOISE * abs(solution.score.cost)
        )
        lead = difference(after(solution.score, change), self.best_score)
        if gains or (self.aspiration and solution.improved_by(lead)):
            self.chosen = move
            self.change = change
        return self.chosen.first >= 0

    @compiled
    def step(self) -> None:
        if not self.waiting:
            if self._is_settled():
                self._penalize()
                return
            following = (self.anchor + 1) % self.neighborhood.anchors()
            self.anchor = self.solution.awake.take() if self.local else following
        if not self.scan_anchor():
            return
        self.quiet += 1
        if self.chosen.first >= 0:
            if self.local:
                self.neighborhood.wake(self.chosen)
                self.solution.awake.add(self.anchor)
            self.make(self.neighborhood, self.chosen, self.change)
            self.chosen = NO_MOVE
            self.quiet = 0
            self.made += 1

    @compiled
    def _is_settled(self) -> bool:
        # Penalties that count only some of what a move changes can lead round in a circle.
        if self.made >= _MOVES_PER_ITEM * self.problem.size:
            return True
        if self.local:
            return self.solution.awake.count == 0
        return self.quiet >= self.neighborhood.anchors()

    @compiled
    def _penalize(self) -> None:
        self.guide.update(self.neighborhood)
        self.quiet = 0
        self.made = 0
        self.iterations += 1

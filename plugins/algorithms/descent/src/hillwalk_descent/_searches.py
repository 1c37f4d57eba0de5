"""Descents: searches that make improving moves until there is none. An iteration is a move."""

from __future__ import annotations

from hillwalk import (
    NO_MOVE,
    Array,
    Move,
    Neighborhood,
    Score,
    Search,
    after,
    better,
    compiled,
    parameter,
    slot,
)
from hillwalk_toolkit import Scanner


class _Descent(Scanner):
    """A scan leaves the move to make in ``chosen``."""

    converges = True

    def setup(self) -> None:
        self.chosen = NO_MOVE
        self.gain = self.solution.score
        self.quiet = 0  # the anchors in a row that had no improving move

    @compiled
    def start(self) -> None:
        self.rewind()
        self.chosen = NO_MOVE
        self.quiet = 0

    def welcome(self, values: Array, score: Score) -> None:
        if better(score, self.best_score):
            self.move_to(values, score)
            self.fresh = True

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        if not self.solution.improved_by(change):
            return False
        self.chosen = move
        self.gain = change
        return True

    @compiled
    def take(self) -> bool:
        """Make the chosen move, and say whether there was one."""
        if self.chosen.first < 0:
            return False
        self.make(self.neighborhood, self.chosen, self.gain)
        self.chosen = NO_MOVE
        self.iterations += 1
        return True

    @compiled
    def go_round(self) -> bool:
        """Scan one anchor and move on. Say whether a whole round has now found nothing."""
        if not self.scan_anchor():
            return False
        self.quiet = 0 if self.take() else self.quiet + 1
        anchors = self.neighborhood.anchors()
        self.anchor = self.anchor + 1 if self.anchor + 1 < anchors else 0
        return self.quiet >= anchors


class FirstDescent(_Descent):
    """Go round the neighborhood, making each improving move as it is found, to a local optimum."""

    @compiled
    def step(self) -> None:
        if self.go_round():
            self.converged = True


class BestDescent(_Descent):
    """Scan the whole neighborhood and make its best move, down to a local optimum."""

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        if self.solution.improved_by(change) and (
            self.chosen.first < 0 or better(change, self.gain)
        ):
            self.chosen = move
            self.gain = change
        return False

    @compiled
    def step(self) -> None:
        if self.scan_all() and not self.take():
            self.converged = True


class JaggedDescent(BestDescent):
    """Make the best move, even a worsening one, while it beats the solution before the current.

    Hvattum and Lokketangen's jagged ascent (2007).
    """

    def setup(self) -> None:
        super().setup()
        self.last = self.solution.score  # the change that the last move made

    @compiled
    def start(self) -> None:
        self.rewind()
        self.chosen = NO_MOVE
        self.last = Score(0.0, self.solution.zero)

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        leads = self.chosen.first < 0 or better(change, self.gain)
        if leads and self.solution.improved_by(after(self.last, change)):
            self.chosen = move
            self.gain = change
        return False

    @compiled
    def step(self) -> None:
        if self.scan_all():
            self.last = self.gain
            if not self.take():
                self.converged = True


class VariableDescent(_Descent):
    """Descend in the first neighborhood of a list, and try the next only when that is exhausted.

    A move in a later one sends the search back to the first (variable neighborhood descent).
    """

    def setup(self) -> None:
        super().setup()
        self.member = 0

    @compiled
    def start(self) -> None:
        self.chosen = NO_MOVE
        self._turn_to(0)

    @compiled
    def step(self) -> None:
        made = self.iterations
        if self.go_round():
            if self.member + 1 == self.neighborhood.members():
                self.converged = True
            else:
                self._turn_to(self.member + 1)
        elif self.iterations > made and self.member > 0:
            self._turn_to(0)

    @compiled
    def _turn_to(self, member: int) -> None:
        self.member = member
        self.quiet = 0
        self.neighborhood.choose(member)
        self.rewind()


class FastDescent(_Descent):
    """Descend by first improvement, looking only where the solution has changed (don't-look bits).

    After a local kick it examines a few anchors instead of all. It can miss an improving move whose
    anchor nothing woke.
    """

    neighborhood: Neighborhood = slot("neighborhood", "The moves.", needs=("scan", "locality"))

    @compiled
    def start(self) -> None:
        self.rewind()
        self.chosen = NO_MOVE
        if self.solution.awake.count == 0:  # nothing says where it changed, so look everywhere
            for anchor in range(self.problem.size):
                self.solution.awake.add(anchor)

    @compiled
    def step(self) -> None:
        if not self.waiting:
            self.anchor = self.solution.awake.take()
        if not self.scan_anchor():
            return
        if self.chosen.first >= 0:
            self.neighborhood.wake(self.chosen)
            self.solution.awake.add(self.anchor)
            self.take()
        elif self.solution.awake.count == 0:
            self.converged = True


class Leaps(Search):
    """Make drawn moves without pricing them first, until some in a row have gained nothing.

    It suits moves that improve by themselves, such as the solution of an LP.
    """

    converges = True

    neighborhood: Neighborhood = slot("neighborhood", "The moves.")
    patience: int = parameter(1, "How many in a row.", at_least=1)

    @compiled
    def step(self) -> None:
        move = self.neighborhood.sample()
        if move.first >= 0:
            self.perform(self.neighborhood, move)
            if not self.record():
                self.solution.restore(self.best, self.best_score)
        self.iterations += 1
        if self.iterations - self.improved_at >= self.patience:
            self.converged = True

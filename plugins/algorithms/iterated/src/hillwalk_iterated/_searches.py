"""Iterated local search and variable neighborhood search."""

from __future__ import annotations

import abc

from hillwalk import (
    Acceptance,
    Array,
    Neighborhood,
    Score,
    Search,
    better,
    compiled,
    difference,
    parameter,
    slot,
)

_DRAWS_PER_MOVE = 20  # a draw can fail, so a kick makes up to this many for each of its moves


class _KickAndImprove(Search):
    """The base of searches that perturb ("kick") a current solution, and then improve it.

    The first iteration has no kick: it only improves the starting solution.
    """

    perturbation: Neighborhood = slot(
        "neighborhood", "The random moves that perturb the solution (a kick)."
    )
    improver: Search = slot(
        "search", "The local search that runs after each kick.", default="descent:descent"
    )
    acceptance: Acceptance = slot(
        "acceptance",
        "Decides whether the improved solution replaces the current one.",
        default="descent:improving",
    )

    def setup(self) -> None:
        self.current = self.solution.values.copy()
        self.current_score = self.solution.score
        self.mark = -1  # the journal position of `current`, for `copy_changes` and `go_back`
        self.failures = 0  # the iterations in a row that did not improve the current solution
        self.anew = True  # whether the working solution is a start: not kicked, and always accepted

    @abc.abstractmethod
    @compiled
    def prepare_kick(self) -> int:
        """Choose the neighborhood of the next kick, and return its number of moves."""

    @compiled
    def start(self) -> None:
        self.failures = 0
        self.anew = True
        self.acceptance.start(self)

    def hear_change(self) -> None:
        self.current_score = self.refresh(self.current)

    def emigrant(self) -> tuple[Array, Score]:
        return self.solution.values, self.solution.score

    def welcome(self, values: Array, score: Score) -> None:
        if better(score, self.solution.score):
            self.move_to(values, score)
            self.current[:] = values
            self.current_score = score
            self.mark = -1
            self.failures = 0

    @compiled
    def step(self) -> None:
        if not (self.waiting or self.anew):
            self._kick(self.prepare_kick())
        if self.improve(self.improver):
            self._accept_or_revert()
            self.iterations += 1

    @compiled
    def _kick(self, moves: int) -> None:
        for _ in range(moves * _DRAWS_PER_MOVE):
            move = self.perturbation.sample()
            if move.first >= 0:
                self.perturbation.wake(move)
                self.perform_trial(self.perturbation, move)
                moves -= 1
            if moves == 0:
                return

    @compiled
    def _accept_or_revert(self) -> None:
        """Make the improved solution the current one, or go back to the current one."""
        first = self.anew
        self.anew = False
        self.failures = 0 if first or self.solution.beats(self.current_score) else self.failures + 1
        change = difference(self.solution.score, self.current_score)
        accepted = first or self.admits(self.acceptance, self.current_score, change)
        if self.record():
            self.acceptance.hear_best(self)
        self.credit_trial(self.perturbation, self.current_score)
        if accepted:
            self.mark = self.problem.copy_changes(self.solution.values, self.current, self.mark)
            self.current_score = self.solution.score
        else:
            self.mark = self.solution.go_back(self.current, self.mark, self.current_score)


class Iterated(_KickAndImprove):
    """Perturb the solution, improve it, and accept the result or go back: iterated local search.

    An iteration is one perturbation of ``strength`` random moves (a kick) and its improvement. The
    first iteration only improves the starting solution.
    """

    strength: int = parameter(
        3, "The number of random moves in a kick.", at_least=1, at_most=10_000
    )

    @compiled
    def prepare_kick(self) -> int:
        return self.strength


class VariableNeighborhood(_KickAndImprove):
    """Perturb more after each failure, and least after a success: variable neighborhood search.

    An iteration is one perturbation (a kick) and its improvement, and it fails if the result does
    not beat the current solution. After each failure the kick uses the next neighborhood of the
    list ``perturbation``: all of them with one move, then all with two, and so on up to
    ``strength``. A success, or the end of that sequence, starts it again. Mladenovic and Hansen
    (1997).
    """

    strength: int = parameter(
        8, "The number of moves in the strongest kick.", at_least=1, at_most=10_000
    )

    @compiled
    def prepare_kick(self) -> int:
        members = self.perturbation.members()
        self.perturbation.choose(self.failures % members)
        return self.failures // members % self.strength + 1


class VariableStrength(_KickAndImprove):
    """Run iterated local search with a perturbation that grows while it fails, up to a restart.

    An iteration is one perturbation (a kick) and its improvement, and it fails if the result does
    not beat the current solution. After f failures in a row, a kick has 1 + f // patience moves.
    Once f exceeds ``restart``, the search starts from a newly built solution. Fischer and Merz
    (2007).
    """

    patience: int = parameter(
        64, "The failures in a row after which a kick gets one more move.", at_least=1
    )
    restart: int = parameter(
        256, "Build a new solution after more than this many failures in a row.", at_least=1
    )

    def setup(self) -> None:
        super().setup()
        self.builder = self.construction  # compiled code cannot see `construction` itself

    @compiled
    def prepare_kick(self) -> int:
        if self.failures <= self.restart:
            return self.failures // self.patience + 1
        self.builder.build(self.solution.values)
        self.solution.evaluate()
        self.anew = True
        return 0

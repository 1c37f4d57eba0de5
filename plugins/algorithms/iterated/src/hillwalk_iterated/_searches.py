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

_DRAWS_PER_MOVE = 20


class _KickAndImprove(Search):
    """Keeps a current solution; the first iteration only improves the start."""

    perturbation: Neighborhood = slot("neighborhood", "The random moves of a kick.")
    improver: Search = slot("search", "Improves each kicked solution.", default="descent:descent")
    acceptance: Acceptance = slot(
        "acceptance", "Judges each improved solution.", default="descent:improving"
    )

    def setup(self) -> None:
        self.current = self.solution.values.copy()
        self.current_score = self.solution.score
        self.mark = -1
        self.failures = 0  # the iterations in a row that did not improve the current solution
        self.anew = True  # whether the working solution is one to start from

    @abc.abstractmethod
    @compiled
    def prepare_kick(self) -> int:
        """Choose the moves of the next kick, and give their number."""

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
            self._judge()
            self.iterations += 1

    @compiled
    def _kick(self, moves: int) -> None:
        for _ in range(moves * _DRAWS_PER_MOVE):
            move = self.perturbation.sample()
            if move.first >= 0:
                self.perturbation.wake(move)
                self.perform(self.perturbation, move)
                moves -= 1
            if moves == 0:
                return

    @compiled
    def _judge(self) -> None:
        first = self.anew
        self.anew = False
        self.failures = 0 if first or self.solution.beats(self.current_score) else self.failures + 1
        change = difference(self.solution.score, self.current_score)
        accepted = first or self.admits(self.acceptance, self.current_score, change)
        if self.record():
            self.acceptance.hear_best(self)
        if accepted:
            self.mark = self.problem.copy_changes(self.solution.values, self.current, self.mark)
            self.current_score = self.solution.score
        else:
            self.mark = self.solution.go_back(self.current, self.mark, self.current_score)


class Iterated(_KickAndImprove):
    """Kick the solution, improve it, and accept it or go back: iterated local search.

    An iteration is one such round.
    """

    strength: int = parameter(3, "The moves in a kick.", at_least=1, at_most=10_000)

    @compiled
    def prepare_kick(self) -> int:
        return self.strength


class VariableNeighborhood(_KickAndImprove):
    """Kick harder after each failure, and gently again after a gain: variable neighborhood search.

    Kicks go through each neighborhood of the list with one move, then with two, and so on. An
    iteration is one kick and its improvement. Mladenovic and Hansen (1997).
    """

    strength: int = parameter(8, "The moves in the hardest kick.", at_least=1, at_most=10_000)

    @compiled
    def prepare_kick(self) -> int:
        members = self.perturbation.members()
        self.perturbation.choose(self.failures % members)
        return self.failures // members % self.strength + 1


class VariableStrength(_KickAndImprove):
    """Kick with one more move after each run of failures, and at last begin again.

    An iteration is one kick and its improvement. Fischer and Merz (2007).
    """

    patience: int = parameter(64, "The failures in a row that add a move.", at_least=1)
    restart: int = parameter(256, "Build a new solution after more failures than this.", at_least=1)

    def setup(self) -> None:
        super().setup()
        self.builder = self.construction

    @compiled
    def prepare_kick(self) -> int:
        if self.failures <= self.restart:
            return self.failures // self.patience + 1
        self.builder.build(self.solution.values)
        self.solution.evaluate()
        self.anew = True
        return 0

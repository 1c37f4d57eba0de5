"""Robust tabu search over any neighborhood with attributes."""

from __future__ import annotations

import math
from typing import ClassVar, Literal

import numpy as np

from hillwalk import (
    NO_MOVE,
    Move,
    Neighborhood,
    Score,
    Search,
    after,
    better,
    compiled,
    copy_values,
    parameter,
    slot,
)
from hillwalk_toolkit import Guide, Scanner, memory_slots

_LONG_AGO = -(2**62)  # the time at which an attribute that was never dropped counts as dropped


class Tabu(Scanner):
    """Apply the best move that is not tabu, even a worsening one: robust tabu search.

    An iteration scans the whole neighborhood and applies one move. Each move adds and drops
    attributes, such as the legs of a tour. A move is tabu if every attribute that it adds was
    dropped within the tenure, unless it gives a new best solution (aspiration). The tenure is
    redrawn periodically, uniformly within tenure * s * (1 +/- spread) iterations. A move that adds
    an attribute unused for forcing * s^2 iterations takes precedence over ordinary moves, which
    diversifies the search. Taillard (1991).

    The scale s is set by ``unit``. For swaps in a permutation, its default is about the
    permutation's length.

    If the neighborhood can estimate its moves, they are compared by their estimates. A compound
    move is tabu if any of its steps is.
    """

    constants = frozenset({"estimates", "compound"})

    neighborhood: Neighborhood = slot(
        "neighborhood", "The moves to scan.", needs=("scan", "attributes")
    )
    tenure: float = parameter(
        1.0,
        "The mean number of iterations for which a dropped attribute is tabu, as a multiple of "
        "the scale s (see unit).",
        above=0,
        at_most=1000,
    )
    spread: float = parameter(
        0.1, "How far the tenure varies either way, as a share of its mean.", at_least=0, at_most=1
    )
    aspiration: bool = parameter(
        True, "Whether a tabu move is allowed if it gives a new best solution."
    )
    forcing: float = parameter(
        3.0,
        "Force a move that adds an attribute unused for forcing * s^2 iterations; 0 never does.",
        at_least=0,
        at_most=1e6,
    )
    unit: Literal["moves", "log", "items"] = parameter(
        "moves",
        "The scale s that tenure is multiplied by. moves: sqrt(2 * neighborhood size). log: "
        "log10(number of attributes)^2. items: the problem's size.",
        tune=False,
    )
    guide: Guide = slot(
        "guide",
        "Rates the moves, and can add penalties to their costs.",
        default="toolkit:unguided",
    )
    polisher: Search = slot(
        "search",
        "A search that improves a copy of each visited solution. It can find a new best, but the "
        "tabu search continues from the original.",
        default="core:none",
    )

    __stored_as__: ClassVar = {"seeks_overdue": "watching"}

    def check(self) -> None:
        self.guide.check_moves(self.neighborhood)

    def setup(self) -> None:
        self.guide.allocate(self.neighborhood)
        # The time at which each attribute was last dropped. The length is a power of two, and an
        # attribute's slot is its number masked by the length less 1.
        self.dropped_at = np.full(memory_slots(self.neighborhood.attributes()), _LONG_AGO)
        attributes = min(max(self.neighborhood.attributes(), 1), len(self.dropped_at))
        scales = {"moves": 0.0, "log": math.log10(attributes + 1) ** 2, "items": self.problem.size}
        self.scale = float(scales[self.unit])  # s; if it is 0, `start` counts the moves
        self.drawn_for = 0.0  # the value of `tenure` for which `current_tenure` was drawn
        self.estimates = not self.neighborhood.lacking("estimates")
        self.compound = not self.neighborhood.lacking("compound")
        self.polishes = not self.polisher.idle
        self.polishing = False
        self.kept = self.best.copy()  # the solution to return to after polishing
        self.kept_score = self.solution.score
        self.now = 0  # the time in iterations, which is never reset
        self.began = 0  # the time at which this search began
        self.current_tenure = 0
        self.redraw_at = 0
        self.earliest = 0  # see `_begin_scan`
        self.overdue_before = 0  # a move that is unused since before this time is forced
        # The best move of this scan so far, its change of score, and the guide's rating of it.
        self.chosen = NO_MOVE
        self.change = self.solution.score
        self.rating = Score(0.0, 0.0)
        self.ties = 0  # the moves so far that have that rating
        self.forced = False  # whether the chosen move is overdue or gives a new best
        self.seeks_overdue = False  # whether this scan must check every move for being overdue
        self.any_move = False  # whether this scan has met a move at all, tabu or not

    def gauges(self) -> dict[str, float]:
        return {"tenure": self.current_tenure}

    @compiled
    def start(self) -> None:
        self.rewind()
        self.guide.start()
        self.polishing = False
        if self.scale == 0.0:
            moves = 0.0
            for anchor in range(self.neighborhood.anchors()):
                moves += self.neighborhood.width(anchor)
            self.scale = math.sqrt(2.0 * moves)
        # Advancing the time by more than the longest tenure ends every tabu from an earlier start,
        # without clearing `dropped_at`.
        self.now += int(2.0 * self.tenure * self.scale) + 2
        self.began = self.earliest = self.redraw_at = self.now

    @compiled
    def step(self) -> None:
        if not self.polishing:
            if not self.waiting:
                self._begin_scan()
            if not self.scan_all():
                return
            self._move()
        if self.polishes and not self._polish():
            return
        if not self.any_move:
            self.converged = True
        self.now += 1
        self.iterations += 1

    @compiled
    def _move(self) -> None:
        if self.chosen.first >= 0:
            self._make_tabu(self.chosen)
            if self.estimates:
                self.perform(self.neighborhood, self.chosen)
                self.record()
            else:
                self.make(self.neighborhood, self.chosen, self.change)
        self.guide.update(self.neighborhood)

    @compiled(inline=True)
    def _make_tabu(self, move: Move) -> None:
        """Record the time for the attributes that each step of a move drops."""
        while move.first >= 0:
            for attribute in self.neighborhood.dropped(move):
                self.dropped_at[attribute & (len(self.dropped_at) - 1)] = self.now
            move = self.neighborhood.remainder(move) if self.compound else NO_MOVE

    @compiled(inline=True)
    def _unused_since(self, move: Move) -> int:
        """Return the time that decides whether a move is tabu or overdue.

        For one step, it is when the longer unused of its two added attributes was dropped. For a
        compound move, it is the latest of its steps' times.
        """
        mask = len(self.dropped_at) - 1
        latest = _LONG_AGO
        while move.first >= 0:
            one, other = self.neighborhood.added(move)
            latest = max(latest, min(self.dropped_at[one & mask], self.dropped_at[other & mask]))
            move = self.neighborhood.remainder(move) if self.compound else NO_MOVE
        return latest

    @compiled
    def appraise(self, move: Move) -> Score:
        self.solution.evaluations += 1
        return self.neighborhood.estimate(move) if self.estimates else self.neighborhood.price(move)

    @compiled
    def _polish(self) -> bool:
        """Run the polisher, then restore the solution. Return False if it paused unfinished."""
        if not self.polishing:
            copy_values(self.solution.values, self.kept)
            self.kept_score = self.solution.score
        self.polishing = not self.improve(self.polisher)
        if not self.polishing:
            self.record()
            self.solution.restore(self.kept, self.kept_score)
        return not self.polishing

    @compiled
    def _begin_scan(self) -> None:
        """Redraw the tenure if that is due, and reset the choice of a move."""
        if self.now >= self.redraw_at or self.tenure != self.drawn_for:  # an observer can change it
            mean = self.tenure * self.scale
            self.drawn_for = self.tenure
            drawn = mean * (1.0 + self.spread * (2.0 * self.rng.uniform() - 1.0))
            self.current_tenure = max(1, int(drawn + self.rng.uniform()))
            self.redraw_at = self.now + int(2.0 * mean * (1.0 + self.spread)) + 1
        self.chosen = NO_MOVE
        self.forced = False
        self.any_move = False
        # `earliest` is the least `_unused_since` of the last scan that checked every move. Until
        # that time is overdue, no move is taken to be, and a scan reads the attributes only of
        # moves that rate at least as well as the chosen one.
        self.overdue_before = self.now - int(self.forcing * self.scale * self.scale)
        self.seeks_overdue = self.forcing > 0.0 and self.earliest < self.overdue_before
        if self.seeks_overdue:
            self.earliest = self.now

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        rating = self.guide.rate(self.neighborhood, move, change)
        worse = self.chosen.first >= 0 and better(self.rating, rating)
        if self.seeks_overdue or not worse:
            self._examine(move, change, rating, worse)
        return False

    @compiled
    def _examine(self, move: Move, change: Score, rating: Score, worse: bool) -> None:
        """Choose a move if it is allowed and not ``worse`` than the chosen one.

        A forced move, which is overdue or gives a new best, displaces any move that is not forced.
        """
        self.any_move = True
        unused_since = self._unused_since(move)
        aspires = self.aspiration and better(after(self.solution.score, change), self.best_score)
        forced = aspires
        if self.seeks_overdue:
            self.earliest = min(self.earliest, max(unused_since, self.began))
            forced = aspires or max(unused_since, self.began) < self.overdue_before
        if forced and not self.forced:
            self.chosen = move
            self.change = change
            self.rating = rating
            self.ties = 1
            self.forced = True
            return
        allowed = forced or self.now - unused_since > self.current_tenure
        allowed = allowed or self.guide.excuses(self.neighborhood, move, change)
        if allowed and forced == self.forced and not worse:
            self._choose(move, change, rating)

    @compiled
    def _choose(self, move: Move, change: Score, rating: Score) -> None:
        """Choose a move that is no worse than the chosen one. Ties are broken uniformly."""
        self.ties = 1 if self.chosen.first < 0 or better(rating, self.rating) else self.ties + 1
        if self.ties == 1 or self.rng.below(self.ties) == 0:
            self.chosen = move
            self.change = change
            self.rating = rating

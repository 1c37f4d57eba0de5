"""Robust tabu search over any neighborhood with attributes."""

from __future__ import annotations

import math
from typing import Literal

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

_LONG_AGO = -(2**62)


class Tabu(Scanner):
    """Make the best move that is not tabu, even a worsening one. An iteration is a scan.

    A move is tabu if all that it adds was dropped within the tenure, unless it gives a new best
    (aspiration). The tenure is redrawn now and then. A move that adds something long unused is
    forced. Times are in units of s; for swaps in a permutation, the usual s is its length. Robust
    tabu search: Taillard (1991).

    It goes by the moves' estimates if they have any. A compound move is tabu if any step of it is.
    """

    constants = frozenset({"estimates", "compound"})

    neighborhood: Neighborhood = slot("neighborhood", "The moves.", needs=("scan", "attributes"))
    tenure: float = parameter(1.0, "The mean tenure, in units of s.", above=0, at_most=1000)
    spread: float = parameter(0.1, "How far the tenure varies, as a share.", at_least=0, at_most=1)
    aspiration: bool = parameter(True, "Whether a tabu move is allowed if it gives a new best.")
    forcing: float = parameter(
        3.0,
        "Force what is unused for this many times s squared; 0 never does.",
        at_least=0,
        at_most=1e6,
    )
    unit: Literal["moves", "log", "items"] = parameter(
        "moves",
        "s is the root of twice the moves, the squared log10 of the attributes, or the size.",
        tune=False,
    )
    guide: Guide = slot("guide", "Rates the moves, with any penalties.", default="toolkit:unguided")
    polisher: Search = slot(
        "search", "Improves a copy of each solution, only to find a new best.", default="core:none"
    )

    def check(self) -> None:
        self.guide.check_moves(self.neighborhood)

    def setup(self) -> None:
        self.guide.allocate(self.neighborhood)
        self.dropped_at = np.full(memory_slots(self.neighborhood.attributes()), _LONG_AGO)
        held = min(max(self.neighborhood.attributes(), 1), len(self.dropped_at))
        scales = {"moves": 0.0, "log": math.log10(held + 1) ** 2, "items": self.problem.size}
        self.scale = float(scales[self.unit])
        self.drawn_for = 0.0
        self.estimates = not self.neighborhood.lacking("estimates")
        self.compound = not self.neighborhood.lacking("compound")
        self.polishes = not self.polisher.idle
        self.polishing = False
        self.kept = self.best.copy()
        self.kept_score = self.solution.score
        self.now = self.began = self.current_tenure = self.redraw_at = 0
        self.earliest = self.overdue_before = 0
        self.chosen = NO_MOVE
        self.change = self.solution.score
        self.rating = Score(0.0, 0.0)
        self.ties = 0
        self.forced = self.watching = self.any_move = False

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
        # Time runs on across restarts, so skipping ahead forgets everything at no cost.
        self.now += int(2.0 * self.tenure * self.scale) + 2
        self.began = self.earliest = self.redraw_at = self.now

    @compiled
    def step(self) -> None:
        if not self.polishing:
            if not self.waiting:
                self._prepare()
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
            self._remember(self.chosen)
            if self.estimates:
                self.perform(self.neighborhood, self.chosen)
                self.record()
            else:
                self.make(self.neighborhood, self.chosen, self.change)
        self.guide.update(self.neighborhood)

    @compiled(inline=True)
    def _remember(self, move: Move) -> None:
        while move.first >= 0:
            for attribute in self.neighborhood.dropped(move):
                self.dropped_at[attribute & (len(self.dropped_at) - 1)] = self.now
            move = self.neighborhood.remainder(move) if self.compound else NO_MOVE

    @compiled(inline=True)
    def _unused_since(self, move: Move) -> int:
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
        """Run the polisher, and go back to where it began. Say whether that is finished."""
        if not self.polishing:
            copy_values(self.solution.values, self.kept)
            self.kept_score = self.solution.score
        self.polishing = not self.improve(self.polisher)
        if not self.polishing:
            self.record()
            self.solution.restore(self.kept, self.kept_score)
        return not self.polishing

    @compiled
    def _prepare(self) -> None:
        if self.now >= self.redraw_at or self.tenure != self.drawn_for:  # an observer can change it
            mean = self.tenure * self.scale
            self.drawn_for = self.tenure
            drawn = mean * (1.0 + self.spread * (2.0 * self.rng.uniform() - 1.0))
            self.current_tenure = max(1, int(drawn + self.rng.uniform()))
            self.redraw_at = self.now + int(2.0 * mean * (1.0 + self.spread)) + 1
        self.chosen = NO_MOVE
        self.forced = False
        self.any_move = False
        # `earliest` is the longest-unused attribute of the last scan that looked. Until that one is
        # overdue none is, and a scan need read only the attributes of its best moves.
        self.overdue_before = self.now - int(self.forcing * self.scale * self.scale)
        self.watching = self.forcing > 0.0 and self.earliest < self.overdue_before
        if self.watching:
            self.earliest = self.now

    @compiled
    def consider(self, move: Move, change: Score) -> bool:
        rating = self.guide.rate(self.neighborhood, move, change)
        worse = self.chosen.first >= 0 and better(self.rating, rating)
        if self.watching or not worse:
            self._weigh(move, change, rating, worse)
        return False

    @compiled
    def _weigh(self, move: Move, change: Score, rating: Score, worse: bool) -> None:
        self.any_move = True
        unused_since = self._unused_since(move)
        record = self.aspiration and better(after(self.solution.score, change), self.best_score)
        forced = record
        if self.watching:
            self.earliest = min(self.earliest, max(unused_since, self.began))
            forced = record or max(unused_since, self.began) < self.overdue_before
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
        """Take a move that is no worse than the chosen one; each of several ties is as likely."""
        self.ties = 1 if self.chosen.first < 0 or better(rating, self.rating) else self.ties + 1
        if self.ties == 1 or self.rng.below(self.ties) == 0:
            self.chosen = move
            self.change = change
            self.rating = rating

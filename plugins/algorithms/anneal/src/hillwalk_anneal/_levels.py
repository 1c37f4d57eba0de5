"""Deterministic acceptance rules, which compare a candidate with a threshold or a level."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from hillwalk import Acceptance, compiled, parameter
from hillwalk_anneal._schedule import Scheduled


class Threshold(Scheduled):
    """Accept a worsening below a threshold that falls linearly to 0 over the budget.

    Without ``start_threshold``, the search begins with a short descent, and the first threshold is
    estimated from the worsening moves that it rejects. This is threshold accepting: Dueck and
    Scheuer (1990).
    """

    start_threshold: float | None = parameter(
        None, "The first threshold; by default it is estimated.", above=0
    )
    start_acceptance: float = parameter(
        0.05,
        "The share of worsening moves that an estimated first threshold should accept.",
        above=0,
        below=1,
    )

    def lacks_scale(self) -> bool:
        return self.start_threshold is None

    def setup(self) -> None:
        super().setup()
        self.threshold = self.highest = self.start_threshold or 0.0

    def gauges(self) -> dict[str, float]:
        return {"threshold": self.threshold}

    @compiled
    def calibrate(self) -> None:
        self.highest = self.survey.quantile(self.start_acceptance)

    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        self.threshold = self.highest * (1.0 - progress)

    @compiled
    def allows(self, current: float, change: float) -> bool:
        return change < self.threshold


class GreatDeluge(Scheduled):
    """Accept any cost up to a level that falls linearly over the budget (the great deluge).

    The search begins with a short descent. The level starts ``margin`` above the cost that the
    descent reaches, and ends half a margin below that cost, or at ``final_level``. A candidate that
    is no worse than the current solution is always accepted. Dueck (1993).
    """

    margin: float | None = parameter(
        None,
        "How far above the descent's cost the level starts; by default it is estimated.",
        above=0,
    )
    final_level: float | None = parameter(
        None, "The objective value at which the level ends.", tune=False
    )

    __stored_as__: ClassVar = {"margin_used": "rise", "has_final_level": "aimed"}

    def lacks_scale(self) -> bool:
        return True

    def setup(self) -> None:
        super().setup()
        self.given_margin = self.margin or 0.0
        self.margin_used = self.given_margin  # if that is 0, `calibrate` estimates it
        self.has_final_level = self.final_level is not None
        # The last level, as a cost.
        self.lowest = float(self.problem.signed(self.final_level or 0.0))
        self.level = 0.0
        self.highest = 0.0  # the first level

    def gauges(self) -> dict[str, float]:
        return {"level": self.problem.signed(self.level)}

    @compiled
    def calibrate(self) -> None:
        # In equilibrium at a temperature T, each degree of freedom adds about T / 2 to the cost.
        # The margin is that excess at the temperature which accepts 2% of worsening moves.
        if self.given_margin == 0.0:
            self.margin_used = self.problem.size * self.survey.temperature(0.02) / 2

    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        if progress == 0.0:
            self.highest = current + self.margin_used
            if not self.has_final_level:
                self.lowest = current - self.margin_used / 2
        self.level = self.highest + (self.lowest - self.highest) * progress

    @compiled
    def allows(self, current: float, change: float) -> bool:
        return current + change <= self.level


class LateAcceptance(Acceptance):
    """Accept a candidate no worse than the current cost, or than the cost some steps ago.

    This is late acceptance hill climbing: Burke and Bykov (2017). It ignores the budget, and the
    time that it takes to converge is about proportional to ``length``.
    """

    length: int = parameter(
        1000, "How many candidates back the earlier cost is taken from.", at_least=1, at_most=10**7
    )

    def setup(self) -> None:
        self.history = np.zeros(self.length)  # a ring buffer of the current cost after each step
        self.oldest = 0  # the next entry to compare with and overwrite
        self.filled = 0  # the entries written since the search began
        self.first = 0.0  # the cost at which the search began

    @compiled
    def start(self, search: Any) -> None:
        self.oldest = self.filled = 0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if self.filled == 0:
            self.first = current
        # Steps from before the start count as having had the first cost.
        late = self.history[self.oldest] if self.filled == len(self.history) else self.first
        accepted = bool(change <= 0.0 or current + change <= late)
        self.history[self.oldest] = current + change if accepted else current
        self.filled = max(self.filled, self.oldest + 1)
        self.oldest = self.oldest + 1 if self.oldest + 1 < len(self.history) else 0
        return accepted


class Widening(Acceptance):
    """Accept a worsening within a relative margin that doubles while the search is stuck.

    A worsening d is accepted if d < share * |current cost|. The share doubles after ``patience``
    candidates per item without an accepted change of cost, and returns to ``margin`` after such a
    change.

    This is Ribeiro and Urrutia's rule for iterated local search, as Araujo and others (2007) use
    it.
    """

    margin: float = parameter(
        0.001,
        "The share of the current cost that is allowed at first, and after each accepted change.",
        above=0,
    )
    patience: int = parameter(
        12,
        "The share doubles after this many candidates per item without an accepted change.",
        at_least=1,
    )
    worsenings: int = parameter(
        50,
        "End the search after this many accepted worsenings since its last new best; 0 never does.",
        at_least=0,
    )

    def setup(self) -> None:
        self.share = self.margin
        self.idle = 0  # the candidates since the cost changed or the share doubled
        self.taken = 0  # the worsenings accepted since the last new best

    @compiled
    def start(self, search: Any) -> None:
        self.share = self.margin
        self.idle = 0
        self.taken = 0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        accepted = bool(change <= 0.0 or change < self.share * abs(current))
        self.idle += 1
        if accepted and change != 0.0:
            self.share = self.margin
            self.idle = 0
            self.taken += int(change > 0.0)
        elif self.idle // self.problem.size >= self.patience:
            self.share = min(2.0 * self.share, 1e100)
            self.idle = 0
        if 0 < self.worsenings <= self.taken:
            search.converged = True
        return accepted

    @compiled
    def hear_best(self, search: Any) -> None:
        self.taken = 0

"""Rules that accept whatever stays under a level, and draw no random numbers."""

from __future__ import annotations

from typing import Any

import numpy as np

from hillwalk import Acceptance, compiled, parameter
from hillwalk_anneal._schedule import Scheduled


class Threshold(Scheduled):
    """Accept a change below a threshold, which falls linearly to 0 over the budget.

    Threshold accepting: Dueck and Scheuer (1990).
    """

    start_threshold: float | None = parameter(None, "The first threshold.", above=0)
    start_acceptance: float = parameter(
        0.05,
        "The share of worsening changes that a found first threshold accepts.",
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
    """Accept any cost under a level, which falls linearly over the budget. Dueck (1993).

    The level starts a margin above the cost that a short descent reaches. It aims at half a margin
    below that cost, unless ``final_level`` says where.
    """

    margin: float | None = parameter(None, "How far above that cost the level starts.", above=0)
    final_level: float | None = parameter(
        None, "The objective at which the level ends.", tune=False
    )

    def lacks_scale(self) -> bool:
        return True

    def setup(self) -> None:
        super().setup()
        self.rise = self.given_margin = self.margin or 0.0
        self.aimed = self.final_level is not None
        self.lowest = float(self.problem.signed(self.final_level or 0.0))
        self.level = self.highest = 0.0

    def gauges(self) -> dict[str, float]:
        return {"level": self.problem.signed(self.level)}

    @compiled
    def calibrate(self) -> None:
        # At a temperature T, each degree of freedom holds about T / 2 above the optimum.
        if self.given_margin == 0.0:
            self.rise = self.problem.size * self.survey.temperature(0.02) / 2

    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        if progress == 0.0:
            self.highest = current + self.rise
            if not self.aimed:
                self.lowest = current - self.rise / 2
        self.level = self.highest + (self.lowest - self.highest) * progress

    @compiled
    def allows(self, current: float, change: float) -> bool:
        return current + change <= self.level


class LateAcceptance(Acceptance):
    """Accept a cost no worse than the current one, or than the one of some steps ago.

    The time that it takes to converge grows in step with the length. Burke and Bykov (2017).
    """

    length: int = parameter(1000, "How many steps ago.", at_least=1, at_most=10**7)

    def setup(self) -> None:
        self.history = np.zeros(self.length)
        self.oldest = self.filled = 0
        self.first = 0.0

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
    """Accept a cost within a share of the current one. The share doubles while nothing changes.

    Ribeiro and Urrutia's rule for iterated local search, as Araujo and others (2007) use it.
    """

    margin: float = parameter(0.001, "The share after each accepted change.", above=0)
    patience: int = parameter(12, "The idle candidates per item that double it.", at_least=1)
    worsenings: int = parameter(
        50, "End the search after so many since its best; 0 never does.", at_least=0
    )

    def setup(self) -> None:
        self.share = self.margin
        self.idle = 0
        self.taken = 0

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

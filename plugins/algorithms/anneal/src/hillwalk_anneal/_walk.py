"""A schedule that takes its scale from a random walk, and ends when little is accepted."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, compiled, parameter

_COLDEST = 1e-12  # of the first level


class WalkCooling(Acceptance):
    """Accept everything for a short walk, then cool level by level from the size of its changes.

    A level has ``length`` candidates for each way to choose ``power`` of the problem's items. Those
    that change nothing do not count as accepted. Aras, Yumusak and Altinel (2007).
    """

    threshold: bool = parameter(
        False,
        "Whether to accept up to a share of the current cost, at first the walk's mean share plus "
        "two deviations. Otherwise it is the Metropolis rule.",
    )
    walk: int = parameter(25, "The candidates in the walk.", at_least=2)
    start_acceptance: float = parameter(
        0.95, "The Metropolis rule's first chance for the walk's mean change.", above=0, below=1
    )
    cooling: float = parameter(0.9, "The factor after each level.", above=0, below=1)
    length: float = parameter(4.0, "Scales a level's length.", above=0, at_most=1e6)
    power: int = parameter(1, "1 or 2, for moves of one item or two.", at_least=1, at_most=2)
    frozen: float = parameter(0.05, "A level is frozen if it accepts less.", at_least=0, at_most=1)
    patience: int = parameter(5, "End after so many frozen levels in a row.", at_least=1)

    def setup(self) -> None:
        self.level_length = max(1, round(self.length * math.comb(self.problem.size, self.power)))
        self.start(None)

    def gauges(self) -> dict[str, float]:
        return {"threshold" if self.threshold else "temperature": self.temperature}

    @compiled
    def start(self, search: Any) -> None:
        self.walked = self.tried = self.accepted = self.idle = 0
        self.total = self.squares = self.temperature = self.hottest = 0.0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if self.walked < self.walk:
            self._survey(abs(change) / (max(abs(current), 1e-300) if self.threshold else 1.0))
            return True
        scale = abs(current) if self.threshold else -math.log(1.0 - self.rng.uniform())
        accepted = bool(change <= self.temperature * scale)
        self.tried += 1
        self.accepted += int(accepted and abs(change) > 1e-9 * abs(current))
        if self.tried == self.level_length:
            self._end_level(search)
        return accepted

    @compiled
    def _survey(self, size: float) -> None:
        size = min(size, 1e100)
        self.walked += 1
        self.total += size
        self.squares += size * size
        mean = self.total / self.walked
        deviation = math.sqrt(max(self.squares - mean * self.total, 0.0) / max(self.walked - 1, 1))
        hot = -mean / math.log(self.start_acceptance)
        self.temperature = self.hottest = mean + 2.0 * deviation if self.threshold else hot

    @compiled
    def _end_level(self, search: Any) -> None:
        self.idle = self.idle + 1 if self.accepted < self.frozen * self.tried else 0
        self.temperature *= self.cooling
        self.tried = self.accepted = 0
        if self.idle >= self.patience or self.temperature < _COLDEST * self.hottest:
            search.converged = True

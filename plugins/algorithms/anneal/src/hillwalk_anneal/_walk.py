"""A cooling schedule that is calibrated by a random walk, and ends when the search is frozen."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, compiled, parameter

_COLDEST = 1e-12  # the search ends below this share of the first temperature


class WalkCooling(Acceptance):
    """Calibrate on a short random walk, then cool geometrically until the search is frozen.

    The first ``walk`` candidates are all accepted, and the size of their changes sets the first
    temperature or threshold. That is multiplied by ``cooling`` after each level of
    length * C(size, power) candidates. A level is frozen if it accepts less than the share
    ``frozen`` of them; those that leave the cost unchanged do not count as accepted. Aras, Yumusak
    and Altinel (2007).
    """

    threshold: bool = parameter(
        False,
        "Whether to use threshold accepting in place of the Metropolis rule. The threshold is a "
        "share of the current cost, at first the walk's mean relative change plus two standard "
        "deviations.",
    )
    walk: int = parameter(25, "The candidates in the random walk.", at_least=2)
    start_acceptance: float = parameter(
        0.95,
        "The probability with which the first temperature accepts the walk's mean change.",
        above=0,
        below=1,
    )
    cooling: float = parameter(
        0.9, "Multiplies the temperature or threshold after each level.", above=0, below=1
    )
    length: float = parameter(
        4.0,
        "The candidates in a level, per item (power 1) or per pair of items (power 2).",
        above=0,
        at_most=1e6,
    )
    power: int = parameter(1, "The number of items that a move involves.", at_least=1, at_most=2)
    frozen: float = parameter(
        0.05,
        "A level is frozen if it accepts less than this share of its candidates.",
        at_least=0,
        at_most=1,
    )
    patience: int = parameter(
        5, "End the search after this many frozen levels in a row.", at_least=1
    )

    def setup(self) -> None:
        self.level_length = max(1, round(self.length * math.comb(self.problem.size, self.power)))
        self.start(None)

    def gauges(self) -> dict[str, float]:
        return {"threshold" if self.threshold else "temperature": self.temperature}

    @compiled
    def start(self, search: Any) -> None:
        self.walked = 0  # the candidates of the random walk so far
        self.tried = 0  # the candidates of this level
        self.accepted = 0  # those of them that were accepted and changed the cost
        self.idle = 0  # the frozen levels in a row
        self.total = 0.0  # the sum of the sizes of the walk's changes
        self.squares = 0.0  # the sum of their squares
        self.temperature = 0.0  # or the relative threshold
        self.hottest = 0.0  # the first temperature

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
        """Add one change of the walk, and set the first temperature from all of them so far."""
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

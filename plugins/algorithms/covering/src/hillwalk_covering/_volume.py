"""The volume algorithm, of Barahona and Anbil (2000)."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, compiled, copy_values
from hillwalk_covering._relaxation import Relaxation

_PATIENCE = 10
_SHRINK = 0.66
_GROW = 1.1
_LEAST_FACTOR = 1e-4
_MOST_FACTOR = 2.0
_REACH = 0.05  # steps aim at a bound this much higher
_NEAR = 0.05  # of the mean multiplier: a column with a lower reduced cost stays in the core


class Volume(Record):
    """Raises a relaxation's multipliers along an average of subgradients.

    The same average of the relaxed solutions is ``shares``, so ``direction`` is what those leave
    uncovered. Only steps that raise the core's bound, ``value``, are kept. The core knows no
    other columns, so steps stay in a box around ``center``, where all columns give ``bound``. The
    box grows while the two bounds agree.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        height = relaxation.whole.height
        self.trial, self.direction, self.slack = np.zeros((3, height))
        self.center, self.lower, self.upper = np.zeros((3, height))
        costs = relaxation.whole.costs[relaxation.whole.costs > 0]
        self.least_scale = float(costs.min(initial=1e100)) / max(height, 1) if len(costs) else 0.0
        self.value = self.bound = self.factor = self.blend = self.radius = 0.0
        self.failures = 0

    def begin(self) -> None:
        """Go on from the relaxation's multipliers, which may be far from the best."""
        self.factor = 0.1
        self.blend = 0.1
        self.radius = 0.2
        self._recenter()

    def resume(self) -> None:
        """Go on after a change of the open rows, in short steps that give smooth shares."""
        self.factor = 0.01
        self.blend = 0.025
        self.radius = 0.1
        self._recenter()

    def _recenter(self) -> None:
        self.bound = self._reprice()
        self.center[:] = self.relaxation.multipliers

    def _scale(self) -> float:
        rows = max(1, np.count_nonzero(self.relaxation.open_rows))
        return max(float(self.relaxation.multipliers.sum() / rows), self.least_scale)

    def _reprice(self) -> float:
        return self.relaxation.reprice(self.relaxation.core_columns(), _NEAR * self._scale())

    def climb(self, steps: int) -> None:
        """Take steps on the core, price all columns, and keep the steps if ``bound`` rises."""
        room = self.radius * (self.center + self._scale()) * self.relaxation.open_rows
        self.lower[:] = np.maximum(0.0, self.center - room)
        self.upper[:] = self.center + room
        self._ascend(steps, self._scale())
        promised = self.value - self.bound
        gained = self._reprice() - self.bound
        if gained > 0:
            self.center[:] = self.relaxation.multipliers
            self.bound += gained
        self.relaxation.multipliers[:] = self.center
        if gained >= 0.5 * promised:
            self.radius = min(1.0, self.radius * 1.5)
        elif gained < 0.1 * promised:
            self.radius = max(1e-3, self.radius / 2)

    @compiled
    def _ascend(self, steps: int, least_gap: float) -> None:
        relaxation = self.relaxation
        self.value = relaxation.core.price(relaxation.multipliers, relaxation.prices)
        self._find_direction()
        for _ in range(steps):
            self._step(max(least_gap, _REACH * abs(self.value)))
            value = relaxation.core.price(self.trial, relaxation.prices)
            agrees = self._average()
            self._judge(value, agrees)

    @compiled
    def _find_direction(self) -> None:
        relaxation = self.relaxation
        for row in range(len(self.direction)):
            left = 1.0 * relaxation.open_rows[row]
            for column in relaxation.core.row(row):
                left -= relaxation.shares[column]
            self.direction[row] = left

    @compiled
    def _is_free(self, row: int) -> bool:
        multiplier = self.relaxation.multipliers[row]
        rising = self.direction[row] > 0.0
        return bool(multiplier < self.upper[row] if rising else multiplier > self.lower[row])

    @compiled
    def _step(self, gap: float) -> None:
        multipliers = self.relaxation.multipliers
        direction = self.direction
        norm = 1e-3
        for row in range(len(direction)):
            norm += direction[row] * direction[row] * self._is_free(row)
        length = self.factor * gap / norm
        for row in range(len(direction)):
            moved = multipliers[row] + length * direction[row]
            self.trial[row] = min(self.upper[row], max(self.lower[row], moved))
            self.slack[row] = 1.0 * self.relaxation.open_rows[row]

    @compiled
    def _average(self) -> bool:
        """Blend in the trial's solution. Say whether its subgradient agrees with the direction."""
        core = self.relaxation.core
        prices = self.relaxation.prices
        shares = self.relaxation.shares
        slack = self.slack
        direction = self.direction
        for column in range(core.width):
            if prices[column] < 0.0:
                for row in core.column(column):
                    slack[row] -= 1.0
        across = along = own = 0.0
        for row in range(len(slack)):
            free = self._is_free(row)
            across += slack[row] * direction[row] * free
            along += slack[row] * slack[row] * free
            own += direction[row] * direction[row] * free
        # The weight that makes the blended direction shortest, within limits.
        weight = (own - across) / max(along - 2.0 * across + own, 1e-12)
        weight = min(self.blend, max(0.1 * self.blend, weight))
        for row in range(len(slack)):
            direction[row] += weight * (slack[row] - direction[row])
        for column in range(core.width):
            shares[column] += weight * ((prices[column] < 0.0) - shares[column])
        return across >= 0.0

    @compiled
    def _judge(self, value: float, agrees: bool) -> None:
        if value > self.value:
            copy_values(self.trial, self.relaxation.multipliers)
            self.value = value
            self.failures = 0
            if agrees:
                self.factor = min(_MOST_FACTOR, self.factor * _GROW)
        else:
            self.failures += 1
            if self.failures == _PATIENCE:
                self.factor = max(_LEAST_FACTOR, self.factor * _SHRINK)
                self.failures = 0

"""The volume algorithm, of Barahona and Anbil (2000)."""

from __future__ import annotations

import numpy as np

from hillwalk import Record, compiled, copy_values
from hillwalk_covering._relaxation import Relaxation

# The step size factor shrinks after this many failed steps, and grows after a successful step whose
# subgradient agrees with the direction.
_PATIENCE = 10
_SHRINK = 0.66
_GROW = 1.1
_LEAST_FACTOR = 1e-4
_MOST_FACTOR = 2.0
_TARGET_GAP = 0.05  # a step aims at a bound that is higher by this share
_NEAR = 0.05  # a column stays in the core if its reduced cost is below this share of `_scale`


class Volume(Record):
    """Improves a relaxation's multipliers by steps along a moving average of subgradients.

    The same average of the relaxed solutions is the primal estimate ``relaxation.shares``. Steps
    are evaluated on the core alone, whose bound can be too high, so they stay within a trust
    region. The region grows while the core predicts the gain over all columns well, and shrinks
    when it does not.

    Attributes
    ----------
    center, bound
        The best multipliers that have been priced over all columns, and their bound.
    radius, lower, upper
        The relative size of the trust region around ``center``, and its limits for each row.
    value
        The core's bound at ``relaxation.multipliers``. Only steps that raise it are kept.
    trial, slack
        The multipliers of the step that is being tried, and the subgradient there.
    direction
        The averaged subgradient: for each open row, 1 less its coverage by the primal estimate.
    factor, failures
        The step size factor, and the failed steps since the last success or the last shrinking.
    blend
        The greatest weight that a new subgradient gets in the average.
    least_scale
        A floor for `_scale`, so that the trust region has a size when the multipliers are all 0.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        height = relaxation.whole.height
        self.trial = np.zeros(height)
        self.direction = np.zeros(height)
        self.slack = np.zeros(height)
        self.center = np.zeros(height)
        self.lower, self.upper = np.zeros((2, height))
        costs = relaxation.whole.costs[relaxation.whole.costs > 0]
        self.least_scale = float(costs.min(initial=1e100)) / max(height, 1) if len(costs) else 0.0
        self.value = 0.0
        self.bound = 0.0
        self.factor = 0.0
        self.blend = 0.0
        self.radius = 0.0
        self.failures = 0

    def begin(self) -> None:
        """Start from the relaxation's multipliers, with long steps since they may be poor."""
        self.factor = 0.1
        self.blend = 0.1
        self.radius = 0.2
        self._recenter()

    def resume(self) -> None:
        """Continue after the open rows have changed, with short steps for a smooth estimate."""
        self.factor = 0.01
        self.blend = 0.025
        self.radius = 0.1
        self._recenter()

    def _recenter(self) -> None:
        self.bound = self._reprice()
        self.center[:] = self.relaxation.multipliers

    def _scale(self) -> float:
        """Return the mean multiplier of the open rows, or ``least_scale`` if that is more."""
        rows = max(1, np.count_nonzero(self.relaxation.open_rows))
        return max(float(self.relaxation.multipliers.sum() / rows), self.least_scale)

    def _reprice(self) -> float:
        return self.relaxation.reprice(self.relaxation.core_columns(), _NEAR * self._scale())

    def climb(self, steps: int) -> None:
        """Take steps on the core, price all columns, and keep the steps if ``bound`` rises."""
        half_width = self.radius * (self.center + self._scale()) * self.relaxation.open_rows
        self.lower[:] = np.maximum(0.0, self.center - half_width)
        self.upper[:] = self.center + half_width
        self._ascend(steps, self._scale())
        predicted = self.value - self.bound
        gained = self._reprice() - self.bound
        if gained > 0:
            self.center[:] = self.relaxation.multipliers
            self.bound += gained
        self.relaxation.multipliers[:] = self.center
        if gained >= 0.5 * predicted:
            self.radius = min(1.0, self.radius * 1.5)
        elif gained < 0.1 * predicted:
            self.radius = max(1e-3, self.radius / 2)

    @compiled
    def _ascend(self, steps: int, least_gap: float) -> None:
        relaxation = self.relaxation
        self.value = relaxation.core.price(relaxation.multipliers, relaxation.prices)
        self._find_direction()
        for _ in range(steps):
            self._step(max(least_gap, _TARGET_GAP * abs(self.value)))
            value = relaxation.core.price(self.trial, relaxation.prices)
            agrees = self._average()
            self._keep_if_better(value, agrees)

    @compiled
    def _find_direction(self) -> None:
        """Recompute ``direction`` from the primal estimate, since the core has changed."""
        relaxation = self.relaxation
        for row in range(len(self.direction)):
            left = 1.0 * relaxation.open_rows[row]
            for column in relaxation.core.row(row):
                left -= relaxation.shares[column]
            self.direction[row] = left

    @compiled
    def _is_free(self, row: int) -> bool:
        """Return whether a row's multiplier can follow the direction within the trust region."""
        multiplier = self.relaxation.multipliers[row]
        rising = self.direction[row] > 0.0
        return bool(multiplier < self.upper[row] if rising else multiplier > self.lower[row])

    @compiled
    def _step(self, gap: float) -> None:
        """Set ``trial`` to a step that aims to gain ``gap``, and reset ``slack`` for `_average`."""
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
        """Blend the relaxed solution at ``trial`` into the primal estimate and the direction.

        Returns whether its subgradient agrees with the old direction: their inner product is not
        negative.
        """
        core = self.relaxation.core
        prices = self.relaxation.prices
        shares = self.relaxation.shares
        slack = self.slack
        direction = self.direction
        for column in range(core.width):
            if prices[column] < 0.0:
                for row in core.column(column):
                    slack[row] -= 1.0
        inner = 0.0
        slack_squared = 0.0
        direction_squared = 0.0
        for row in range(len(slack)):
            free = self._is_free(row)
            inner += slack[row] * direction[row] * free
            slack_squared += slack[row] * slack[row] * free
            direction_squared += direction[row] * direction[row] * free
        # The weight that makes the blended direction shortest, within limits.
        distance_squared = slack_squared - 2.0 * inner + direction_squared
        weight = (direction_squared - inner) / max(distance_squared, 1e-12)
        weight = min(self.blend, max(0.1 * self.blend, weight))
        for row in range(len(slack)):
            direction[row] += weight * (slack[row] - direction[row])
        for column in range(core.width):
            shares[column] += weight * ((prices[column] < 0.0) - shares[column])
        return inner >= 0.0

    @compiled
    def _keep_if_better(self, value: float, agrees: bool) -> None:
        """Move to ``trial`` if its bound on the core is higher, and adapt the step size."""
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

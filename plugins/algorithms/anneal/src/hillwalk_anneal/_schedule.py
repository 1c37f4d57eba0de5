"""Schedules that calibrate themselves to the scale of the costs.

A rule that is given no temperature or threshold begins with a *survey*: it acts as a descent, and
records the worsening changes that it rejects. Near a local optimum, these show what share of moves
a given temperature would accept. The survey needs only the candidates that the search proposes, so
it works whether they are single moves or the results of a nested search.
"""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Acceptance, Record, compiled

_BINS_PER_OCTAVE = 4
_BINS = 1024
# A survey normally ends once it has both this share of the budget and this many samples.
_SURVEY_SHARE = 0.02
_SURVEY_SAMPLES = 1000
# After this share of the budget, a single sample is enough.
_LONGEST_SURVEY_SHARE = 0.1
# In a long run it ends sooner, at _AMPLE_SAMPLES + _AMPLE_PER_ITEM * size samples.
_AMPLE_SAMPLES = 20_000
_AMPLE_PER_ITEM = 1000


class Survey(Record):
    """A histogram of worsening changes, with logarithmic bins.

    The k-th sample has weight k, because later samples come from nearer a local optimum.

    Attributes
    ----------
    weights
        The total weight in each bin. The middle bin holds changes of about 1.
    count
        The number of samples.
    """

    def __init__(self) -> None:
        self.weights = np.zeros(_BINS)
        self.count = 0

    @compiled
    def clear(self) -> None:
        self.count = 0
        for index in range(_BINS):
            self.weights[index] = 0.0

    @compiled(inline=False)
    def add(self, change: float) -> None:
        self.count += 1
        index = math.log2(change) * _BINS_PER_OCTAVE + _BINS / 2 + 0.5
        self.weights[int(min(max(index, 0.0), _BINS - 1.0))] += self.count

    @compiled
    def _change_in(self, index: float) -> float:
        """Return the change at a position on the axis of bins, which may be fractional."""
        return float(2.0 ** ((index - _BINS / 2) / _BINS_PER_OCTAVE))

    @compiled
    def _total(self) -> float:
        """Return the weight of all samples, 1 + 2 + ... + count."""
        return self.count * (self.count + 1.0) / 2.0

    @compiled
    def quantile(self, share: float) -> float:
        """Return the threshold that would accept a share of the samples, by weight."""
        remaining = share * self._total()
        for index in range(_BINS):
            remaining -= self.weights[index]
            if remaining <= 0.0:
                return self._change_in(index + 0.5)
        return self._change_in(_BINS)

    @compiled
    def temperature(self, share: float) -> float:
        """Find by bisection the temperature that would accept a share of the samples, by weight."""
        low, high = -_BINS / 8, _BINS * 9 / 8
        for _ in range(16):
            middle = (low + high) / 2
            if self._accepted(self._change_in(middle)) < share * self._total():
                low = middle
            else:
                high = middle
        return self._change_in(low)

    @compiled
    def _accepted(self, temperature: float) -> float:
        """Return the weight of the samples that the Metropolis rule is expected to accept."""
        total = 0.0
        for index in range(_BINS):
            if self.weights[index] > 0.0:
                total += self.weights[index] * math.exp(-self._change_in(index) / temperature)
        return total


class Scheduled(Acceptance):
    """The base of acceptance rules that become stricter as the budget is spent.

    A nested search begins many times. Each time the schedule starts again, but the calibration from
    the first survey is kept.
    """

    def setup(self) -> None:
        self.survey = Survey()
        self.calibrates = self.lacks_scale()
        self.surveying = self.calibrates
        self.cycles = True  # whether to start again when the spent share of the budget falls
        self.next_update = 0  # the iteration of the next `_update`; 0 before the first
        self.share = 0.0  # the share of the budget that was spent at the last update
        self.first_share = 0.0  # that share when the survey, or after it the schedule, began

    @abc.abstractmethod
    def lacks_scale(self) -> bool:
        """Return whether a survey is needed, because the parameters do not fix the schedule."""

    @abc.abstractmethod
    @compiled
    def calibrate(self) -> None:
        """Estimate from the survey the values that the parameters do not give."""

    @abc.abstractmethod
    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        """Set the schedule to ``progress``, from 0 to 1. The first call in a search passes 0."""

    @abc.abstractmethod
    @compiled
    def allows(self, current: float, change: float) -> bool:
        """Return whether to accept a change that is strictly worse."""

    @compiled
    def start(self, search: Any) -> None:
        self.rewind()

    @compiled
    def rewind(self) -> None:
        """Go back to the start of the schedule."""
        self.next_update = 0
        self.share = self.first_share = 0.0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if search.iterations >= self.next_update:
            self._update(current, search)
        if change <= 0.0:
            return True
        if self.surveying:
            self.survey.add(change)
            return False
        return self.allows(current, change)

    @compiled(inline=False)
    def _update(self, current: float, search: Any) -> None:
        """End the survey once it has enough samples, and from then on advance the schedule."""
        fresh = self.next_update == 0
        share = search.spent()
        # Updates are costly, so their interval grows with the run, up to 256 iterations.
        self.next_update = search.iterations + 1 + min(search.iterations >> 7, 255)
        if share < self.share and self.cycles:  # a new cycle, or a longer budget
            fresh = True
            self.surveying = self.calibrates
            self.survey.clear()
        self.share = share
        self.first_share = share if fresh else self.first_share
        if self.surveying:
            surveyed = share - self.first_share
            enough = surveyed >= _SURVEY_SHARE and self.survey.count >= _SURVEY_SAMPLES
            ample = self.survey.count >= _AMPLE_SAMPLES + _AMPLE_PER_ITEM * self.problem.size
            overdue = surveyed >= _LONGEST_SURVEY_SHARE and self.survey.count > 0
            if not (enough or ample or overdue):
                return
            self.calibrate()
            self.first_share = share
            self.surveying = False
        self.follow((share - self.first_share) / max(1.0 - self.first_share, 1e-9), current, search)

"""Schedules that find their own scale.

A rule that lacks a temperature or a threshold begins as a descent, and surveys the worsening
changes that it refuses. Near a local optimum they show what a given temperature would accept. The
survey sees only what the search proposes, so it serves moves and nested searches alike.
"""

from __future__ import annotations

import abc
import math
from typing import Any

import numpy as np

from hillwalk import Acceptance, Record, compiled

_BINS_PER_OCTAVE = 4
_BINS = 1024
_SURVEY_SHARE = 0.02
_SURVEY_SAMPLES = 1000
_LONGEST_SURVEY_SHARE = 0.1
_AMPLE_SAMPLES, _AMPLE_PER_ITEM = 20_000, 1000  # these end the survey of a long run early


class Survey(Record):
    """A histogram of worsening changes on a logarithmic scale, in which later ones weigh more."""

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
        return float(2.0 ** ((index - _BINS / 2) / _BINS_PER_OCTAVE))

    @compiled
    def _total(self) -> float:
        return self.count * (self.count + 1.0) / 2.0

    @compiled
    def quantile(self, share: float) -> float:
        """Give the threshold that accepts a share of the changes."""
        remaining = share * self._total()
        for index in range(_BINS):
            remaining -= self.weights[index]
            if remaining <= 0.0:
                return self._change_in(index + 0.5)
        return self._change_in(_BINS)

    @compiled
    def temperature(self, share: float) -> float:
        """Give the temperature that accepts a share of the changes, by bisection."""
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
        total = 0.0
        for index in range(_BINS):
            if self.weights[index] > 0.0:
                total += self.weights[index] * math.exp(-self._change_in(index) / temperature)
        return total


class Scheduled(Acceptance):
    """A rule that tightens as the budget is spent. Nested, it keeps its first survey."""

    def setup(self) -> None:
        self.survey = Survey()
        self.surveying = self.calibrates = self.lacks_scale()
        self.cycles = True
        self.next_update = 0
        self.share = self.first_share = 0.0

    @abc.abstractmethod
    def lacks_scale(self) -> bool:
        """Say whether the parameters leave anything for a survey to find."""

    @abc.abstractmethod
    @compiled
    def calibrate(self) -> None:
        """Take from the survey what the parameters leave open."""

    @abc.abstractmethod
    @compiled
    def follow(self, progress: float, current: float, search: Any) -> None:
        """Move the schedule to a point from 0 to 1. The first call of a search has 0."""

    @abc.abstractmethod
    @compiled
    def allows(self, current: float, change: float) -> bool:
        """Judge a worsening change."""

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
        fresh = self.next_update == 0
        share = search.spent()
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
            enough = (
                enough or self.survey.count >= _AMPLE_SAMPLES + _AMPLE_PER_ITEM * self.problem.size
            )
            if not (enough or (surveyed >= _LONGEST_SURVEY_SHARE and self.survey.count > 0)):
                return
            self.calibrate()
            self.first_share = share
            self.surveying = False
        self.follow((share - self.first_share) / max(1.0 - self.first_share, 1e-9), current, search)

"""The Metropolis rule, with a feedback controller for its temperature."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, InputError, compiled, parameter

# A worsening above this many temperatures is rejected without a random draw. It would pass only
# once in 500 million draws.
_CUTOFF = 20.0
_SHORTEST_WINDOW = 16
_WINDOWS = 256  # a window is 1/256 of the candidates so far
# The limits of the controller's gain, which is the largest change of ln(temperature) in a window.
_LEAST_GAIN = 0.05
_MOST_GAIN = 1.0
_QUENCH = 0.98  # from this share of the budget on, nothing worse is accepted
_ROUNDING = 1e-12  # a smaller change, relative to the cost, is rounding error
_COLDEST = 1e-200
_HOTTEST = 1e200


class SteeredCooling(Acceptance):
    """Accept by the Metropolis rule, steering the temperature to a scheduled acceptance rate.

    The target rate for worsening moves falls geometrically from ``start_acceptance`` to
    ``end_acceptance`` over the budget, and the last 2% of the budget is a descent. After each short
    window of candidates, the temperature is corrected toward the target. So the rule needs no cost
    scale, and follows one that drifts, as it does under an adaptive penalty.
    """

    start_acceptance: float = parameter(
        0.1,
        "The share of worsening moves to accept at the start.",
        above=0,
        below=1,
        tune=(1e-3, 0.8),
    )
    end_acceptance: float = parameter(
        5e-4,
        "The share of worsening moves to accept at the end.",
        above=0,
        below=1,
        tune=(1e-6, 0.05),
    )

    def check(self) -> None:
        if self.end_acceptance > self.start_acceptance:
            raise InputError("end_acceptance must not be above start_acceptance")

    def setup(self) -> None:
        self.temperature = 0.0  # until the first worsening gives a scale
        self.gain = _MOST_GAIN
        self.error = 0.0  # the last window's shortfall of acceptances, from -1 to 1
        self.target = self.start_acceptance
        self.quenching = False  # whether the final descent has begun
        self.candidates = 0  # since the search began
        self.window_end = 0  # the value of `candidates` at which this window ends
        self.worsenings = 0  # the worsening candidates in this window
        self.chances = 0.0  # the sum of their probabilities of acceptance

    def gauges(self) -> dict[str, float]:
        return {"temperature": 0.0 if self.quenching else self.temperature}

    @compiled
    def start(self, search: Any) -> None:
        self.gain = _MOST_GAIN
        self.candidates = 0
        self.window_end = 0
        self.worsenings = 0
        self.chances = 0.0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if self.candidates >= self.window_end:
            self._end_window(search)
        self.candidates += 1
        if change <= _ROUNDING * abs(current):
            return True
        if self.quenching:
            return False
        if self.temperature == 0.0:
            self.temperature = change / 8.0
        self.worsenings += 1
        if change > _CUTOFF * self.temperature:
            return False
        chance = math.exp(-change / self.temperature)
        self.chances += chance
        return self.rng.uniform() < chance

    @compiled(inline=False)
    def _end_window(self, search: Any) -> None:
        if self.worsenings > 0:
            self._steer()
        self.worsenings = 0
        self.chances = 0.0
        self.window_end = self.candidates + max(_SHORTEST_WINDOW, self.candidates // _WINDOWS)
        spent = search.spent()
        self.quenching = spent >= _QUENCH
        self.target = self.start_acceptance * (self.end_acceptance / self.start_acceptance) ** spent

    @compiled
    def _steer(self) -> None:
        """Correct the temperature. The gain grows while the error keeps its sign, else halves."""
        due = self.target * self.worsenings
        # The error is relative, but damped if less than one acceptance was due: a window without
        # any is then weak evidence that the temperature is too low.
        error = max((due - self.chances) / max(due, 1.0), -1.0)
        self.gain *= 1.2 if error * self.error > 0.0 else 0.5
        self.gain = min(max(self.gain, _LEAST_GAIN), _MOST_GAIN)
        self.error = error
        moved = self.temperature * math.exp(self.gain * error)
        self.temperature = min(max(moved, _COLDEST), _HOTTEST)

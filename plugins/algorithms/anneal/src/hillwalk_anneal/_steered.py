"""The Metropolis rule, at a temperature that feedback steers all through the run."""

from __future__ import annotations

import math
from typing import Any

from hillwalk import Acceptance, InputError, compiled, parameter

_HOPELESS = 20.0  # a change of this many temperatures passes once in 500 million draws
_SHORTEST_WINDOW, _WINDOWS = 16, 256  # a window is 1/256 of the candidates so far
_LEAST_GAIN, _MOST_GAIN = 0.05, 1.0  # in the logarithm of the temperature, for one window
_QUENCH = 0.98  # from this share of the budget on, nothing worse is accepted
_NOISE = 1e-12  # a smaller change, relative to the cost, is rounding error
_COLDEST = 1e-200
_HOTTEST = 1e200


class SteeredCooling(Acceptance):
    """Accept as Metropolis does, at the temperature that lets a scheduled share of worsenings pass.

    The share falls geometrically over the budget, of which the last 2% is a descent. The
    temperature is corrected after each short window of candidates. So it needs no scale, and
    follows one that drifts, as under an adaptive penalty.
    """

    start_acceptance: float = parameter(
        0.1, "The first share of worsening changes to accept.", above=0, below=1, tune=(1e-3, 0.8)
    )
    end_acceptance: float = parameter(5e-4, "The last share.", above=0, below=1, tune=(1e-6, 0.05))

    def check(self) -> None:
        if self.end_acceptance > self.start_acceptance:
            raise InputError("end_acceptance must not be above start_acceptance")

    def setup(self) -> None:
        self.temperature = 0.0  # until the first worsening gives a scale
        self.gain = _MOST_GAIN
        self.error = 0.0
        self.target = self.start_acceptance
        self.quenching = False
        self.candidates = self.window_end = self.worsenings = 0
        self.chances = 0.0

    def gauges(self) -> dict[str, float]:
        return {"temperature": 0.0 if self.quenching else self.temperature}

    @compiled
    def start(self, search: Any) -> None:
        self.gain = _MOST_GAIN
        self.candidates = self.window_end = self.worsenings = 0
        self.chances = 0.0

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        if self.candidates >= self.window_end:
            self._end_window(search)
        self.candidates += 1
        if change <= _NOISE * abs(current):
            return True
        if self.quenching:
            return False
        if self.temperature == 0.0:
            self.temperature = change / 8.0
        self.worsenings += 1
        if change > _HOPELESS * self.temperature:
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
        """Correct the temperature, by more while the error keeps its sign."""
        due = self.target * self.worsenings
        # Where less than one acceptance was due, a window without any says little.
        error = max((due - self.chances) / max(due, 1.0), -1.0)
        self.gain *= 1.2 if error * self.error > 0.0 else 0.5
        self.gain = min(max(self.gain, _LEAST_GAIN), _MOST_GAIN)
        self.error = error
        moved = self.temperature * math.exp(self.gain * error)
        self.temperature = min(max(moved, _COLDEST), _HOTTEST)

"""Problems whose objective can only be sampled."""

from __future__ import annotations

from typing import Any

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._errors import PluginError
from hillwalk._link.kernel import compiled
from hillwalk._values.random import Random
from hillwalk._values.score import Array


class Noise(ProblemBase):
    """Noise: estimate an objective that depends on chance.

    Set ``noisy``, draw all random numbers from ``rng``, and define `report`. To let searches
    compare solutions on common random numbers, also define `draw_scenario` and `sample`.
    """

    __public__ = "noisy rng draw_scenario sample report"

    noisy: bool = False
    """Whether scores are only estimates. The result is then the search's final choice, and not
    the solution with the luckiest score."""

    rng: Random
    """The run's random number generator. It is set before `setup`."""

    @compiled
    def draw_scenario(self) -> None:
        """Draw the scenario that `sample` uses until the next draw, so that solutions share it."""

    @compiled
    def sample(self, values: Array) -> Any:
        """Return the objective of ``values`` in the current scenario."""
        return self.evaluate(values)

    def report(self, values: Array) -> float:
        """Return the objective of ``values`` without noise. It is called only for the result."""
        raise PluginError(f"{type(self).__name__} is noisy, and must define report")

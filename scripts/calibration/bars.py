"""The reference value and the bar of each case, as ``bars.toml`` stores them."""

import json
import math
import statistics
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass

import moocore
import numpy as np

import hillwalk
from calibration.cases import FOLDER
from hillwalk import Array

_FILE = FOLDER / "bars.toml"
_HEADING = """\
# Written by scripts/calibrate from cases.toml. Do not edit.
# Gaps are in percent of the reference, or in the objective's units where the reference is 0.
# scripts/calibration/bars.py explains the fields.
"""


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The value from which gaps are measured.

    Attributes
    ----------
    instance
        The digest of the instance that the value belongs to.
    source
        How the value was found, and whether it is proved.
    value
        An objective, or with several objectives a hypervolume.
    corner
        With several objectives, the costs that bound the hypervolume.
    """

    instance: str
    source: str
    value: float
    corner: list[float] | None = None

    def gap(self, result: hillwalk.Result) -> float:
        """Return how much worse a result is. The gap of an infeasible one is infinite."""
        if not result.feasible:
            return math.inf
        if self.corner:
            excess = self.value - moocore.hypervolume(front_costs(result), ref=self.corner)
        else:
            excess = (result.objective - self.value) * (-1 if result.maximize else 1)
        return float(100 * excess / abs(self.value) if self.value else excess)

    def median_gap(self, results: Iterable[hillwalk.Result]) -> float:
        """Return the median of the results' gaps."""
        return statistics.median(map(self.gap, results))


@dataclass(frozen=True, kw_only=True)
class Bar(Reference):
    """A reference with the greatest gap that passes. The other gaps are for the reader.

    Attributes
    ----------
    bar
        The greatest median gap that passes.
    mean, deviation
        The mean and the standard deviation of the gaps of single runs.
    tenth
        The median gap with a tenth of the budget.
    start
        The median gap of the construction, or of the case's baseline.
    """

    bar: float
    mean: float
    deviation: float
    tenth: float
    start: float


def front_costs(result: hillwalk.Result) -> Array:
    """Return a row for each member of a result's front, with every objective minimized."""
    objectives = np.array([member["objective"] for member in result.front or []], float)
    return np.where(result.maximize, -objectives, objectives)


def read_bars() -> dict[str, Bar]:
    """Return the stored bars by the name of their case."""
    return {name: Bar(**row) for name, row in tomllib.loads(_FILE.read_text("utf-8")).items()}


def write_bars(bars: Mapping[str, Bar]) -> None:
    """Store ``bars`` in place of all that were stored."""
    lines = [_HEADING]
    for name, bar in sorted(bars.items()):
        lines.append(f"[{json.dumps(name)}]")
        for key, value in asdict(bar).items():
            if value is not None:
                lines.append(f"{key} = {json.dumps(value) if isinstance(value, str) else value}")
        lines.append("")
    _FILE.write_text("\n".join(lines), "utf-8")

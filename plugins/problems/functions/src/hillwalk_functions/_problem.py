"""The model: minimize a function in a box, seeing only noisy values of it."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hillwalk import Array, InputError, TomlFile, as_numbers, checked, compiled
from hillwalk_reals import Reals

Name = Literal["sphere", "rastrigin", "f6"]
_SPHERE, _RASTRIGIN, _F6 = range(3)
_STANDARD = {"sphere": (_SPHERE, 100.0), "rastrigin": (_RASTRIGIN, 5.12), "f6": (_F6, 100.0)}
_KEYS = ("function", "dimensions", "bound", "noise", "multiplicative")
_SAMPLES_FOR_REPORT = 100
_MOST_DRAWN = 1000
_GRID = 121

# Moves along one axis suit the test functions. A user's may couple its variables.
_FOR_TEST_FUNCTIONS = {
    "use": "genetic:genetic",
    "restart": 30,
    "mutation_rate": 0.5,
    "mutation": {"use": "reals:step", "smallest": 1e-8},
}
_FOR_OWN = {
    "use": "swarm:swarm",
    "own_pull": 1.5,
    "swarm_pull": 1.5,
    "start_inertia": 0.73,
    "end_inertia": 0.6,
}
_UNDER_NOISE = {
    "use": "swarm:swarm",
    "particles": 16,
    "own_pull": 0.8,
    "swarm_pull": 1.2,
    "start_inertia": 0.99,
    "end_inertia": 0.7,
    "inertia_span": 0.8,
    "speed_limit": 0.05,
    "comparison": {"use": "noise:ocba", "first": 4, "allowance": 9},
}


class Functions(Reals):
    """Minimize a test function (sphere, Rastrigin or Schaffer's F6) or one of your own.

    It reads a TOML file with ``function`` and ``dimensions``, and any ``noise``. A solution is a
    point. Under noise a result's objective is the noiseless value, which no search sees.
    """

    example = Path(__file__).with_name("examples") / "rastrigin.toml"

    def read(self, path: Path) -> None:
        self._take_standard(TomlFile.read(path))

    def load(self, data: Any) -> None:
        if not isinstance(data, Mapping):
            raise InputError('expected a mapping with "function", a name or a callable')
        if callable(data.get("function")):
            self._take_own(TomlFile(data, "the instance"))
        else:
            self._take_standard(TomlFile(data, "the instance"))

    def _take_standard(self, file: TomlFile) -> None:
        def value(key: str, kind: Any, default: Any = None, **bounds: float) -> Any:
            try:
                return checked("", kind, file.table.get(key, default), **bounds)
            except InputError as error:
                raise file.error((key,), error.message, " ") from None

        file.allow_keys(file.table, (), _KEYS)
        self.formula, usual = _STANDARD[value("function", Name)]
        bound = value("bound", float, usual, above=0, at_most=1e50)
        self.set_bounds(value("dimensions", int, at_least=1, at_most=10**5), -bound, bound)
        self.noise = value("noise", float, 0.0, at_least=0, at_most=1e50)
        self.multiplicative = value("multiplicative", bool, False)
        self.noisy = self.noise > 0
        self.own: Callable[[Array], float] | None = None

    def _take_own(self, file: TomlFile) -> None:
        file.allow_keys(file.table, (), ("function", "bounds", "noisy", "maximize"))
        bounds = as_numbers(
            file.table.get("bounds"), "the bounds, a (lower, upper) pair for each variable,", 2
        )
        if bounds.shape[1] != 2:
            raise InputError(
                f"expected a (lower, upper) pair for each variable, got shape {bounds.shape}"
            )
        self.set_bounds(len(bounds), bounds[:, 0], bounds[:, 1])
        self.noisy, self.maximize = (
            checked(key, bool, file.table.get(key, False)) for key in ("noisy", "maximize")
        )
        self.own = own = file.table["function"]
        # This stands in for the compiled method, and so keeps the search in Python.
        vars(self)["evaluate"] = lambda values: float(own(values.copy()))

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        function: Name = "rastrigin",
        noise: float = 0.0,
    ) -> str:
        return f'function = "{function}"\ndimensions = {size}\nnoise = {noise}\n'

    def default_search(self, seconds: float) -> Any:
        return _UNDER_NOISE if self.noisy else _FOR_OWN if self.own else _FOR_TEST_FUNCTIONS

    @compiled
    def noiseless(self, values: Array) -> float:
        squares = waves = 0.0
        for value in values:
            squares += value * value
            if self.formula == _RASTRIGIN:
                waves += 10.0 - 10.0 * math.cos(2.0 * math.pi * value)
        if self.formula != _F6:
            return squares + waves
        sine = math.sin(math.sqrt(squares))
        damping = 1.0 + 0.001 * squares
        return 0.5 + (sine * sine - 0.5) / (damping * damping)

    @compiled
    def evaluate(self, values: Array) -> Any:
        value = self.noiseless(values)
        if not self.noisy:
            return value
        return value + self.noise * self.rng.normal() * (value if self.multiplicative else 1.0)

    def report(self, values: Array) -> float:
        if self.own is None:
            return float(self.noiseless(values))
        return statistics.fmean(self.evaluate(values) for _ in range(_SAMPLES_FOR_REPORT))

    def why_no_plot(self) -> str | None:
        if self.own:
            return "a function of your own may be dear to evaluate"
        return f"it has more than {_MOST_DRAWN:,} dimensions" if self.size > _MOST_DRAWN else None

    def plot(self, values: Array, axes: Any) -> None:
        """Draw the noiseless function around the solution, along its first two variables."""
        lower, upper = self.bounds()
        steps = np.linspace(lower[0], upper[0], _GRID)
        if self.size == 1:
            axes.plot(steps, [self.noiseless(np.array([x])) for x in steps], color="#2a6f97")
            axes.scatter(values[0], self.noiseless(values), 80, "#d1495b", zorder=3)
            axes.set(xlabel="variable 1", ylabel="value")
            return
        heights = [[self.noiseless(np.append([x, y], values[2:])) for x in steps] for y in steps]
        surface = axes.contourf(steps, steps, heights, 20, cmap="Blues")
        axes.figure.colorbar(surface, label="value, with the other variables as found")
        axes.scatter(*values[:2], 80, "#d1495b")
        axes.set(xlabel="variable 1", ylabel="variable 2", aspect="equal")

"""A case of the tests of quality, and how it is run. ``cases.toml`` explains the fields."""

import hashlib
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from environment import ROOT

import hillwalk
from calibration import authored

FOLDER = ROOT / "tests" / "plugins" / "quality"
LONG_RUNS = "long runs"


@dataclass(frozen=True, kw_only=True)
class Case:
    """A default search, a generated instance and a budget."""

    name: str
    size: int
    budget: int
    unit: str = "iterations"
    instance_seed: int = 1
    generator: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    timed: bool = False
    iterations_per_second: int | None = None
    baseline: dict[str, Any] | None = None
    reference: str = LONG_RUNS
    long_recipe: str | None = None
    long_budget: int | None = None

    @property
    def problem(self) -> Any:
        """The name of a shipped problem and of its recipe, or a class from `authored`."""
        name = self.name.partition("/")[0]
        return getattr(authored, name) if name[0].isupper() else name

    def write_instance(self, folder: Path) -> Path:
        """Generate the instance as a file in ``folder``, and return its path."""
        text = hillwalk.generate(
            self.problem, self.size, seed=self.instance_seed, settings=self.generator
        )
        path = folder / "instance"
        path.write_bytes(text.encode())
        return path

    def recipe(self, instance: Path) -> hillwalk.Recipe:
        """Return the default recipe. If the case is timed, fix the search that it has by time."""
        recipe = hillwalk.Recipe.load(self.problem).with_options(settings=self.settings)
        if not self.timed:
            return recipe
        search = hillwalk.resolve(recipe, instance)["search"]
        return hillwalk.Recipe.load({**recipe.table, "search": self._counted(search)})

    def _counted(self, part: Any) -> Any:
        """Replace the time limits of nested searches with iteration limits."""
        if not isinstance(part, dict):
            return part
        if seconds := part.get("termination", {}).get("seconds"):
            assert self.iterations_per_second, f"{self.name} needs iterations_per_second"
            limit = {"iterations": round(seconds * self.iterations_per_second)}
            part = part | {"termination": limit}
        return {key: self._counted(value) for key, value in part.items()}

    def solve(self, instance: Path, seeds: Iterable[int], budget: int) -> list[hillwalk.Result]:
        """Run the default recipe once for each seed."""
        recipe = {**self.recipe(instance).table, "termination": {self.unit: budget}}
        return [hillwalk.solve(recipe, instance, seed=seed) for seed in seeds]

    def starts(self, instance: Path, seeds: Iterable[int]) -> list[hillwalk.Result]:
        """Return the results that must miss the bar: the constructions, or the baseline's."""
        recipe = self.recipe(instance).with_options(
            iterations=self.budget if self.baseline else 0, settings=self.baseline
        )
        return [hillwalk.solve(recipe, instance, seed=seed) for seed in seeds]


def digest(instance: Path) -> str:
    """Return a short hash of a file, which ties a reference value to its instance."""
    return hashlib.sha256(instance.read_bytes()).hexdigest()[:12]


def read_cases() -> dict[str, Case]:
    """Return the cases by name."""
    rows = tomllib.loads((FOLDER / "cases.toml").read_text("utf-8"))
    return {name: Case(name=name, **row) for name, row in rows.items()}

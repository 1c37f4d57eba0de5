"""The problem: an order of the tasks, from which the greedy builder makes the schedule."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, InputError, TomlFile, compiled, parameter, parse_json, quote, read_text
from hillwalk_permutation import Permutation
from hillwalk_scheduler import _generator, _schedules
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._config import Config
from hillwalk_scheduler._machine import START
from hillwalk_scheduler._model import Frozen, Model
from hillwalk_tables import ReadsTables, require_columns, table_of


class Scheduler(ReadsTables, Permutation):
    """Give each task a resource and a start, by rules that are formulas over your own tables.

    The instance is a TOML file that names the tables and holds the formulas.
    """

    example = Path(__file__).with_name("examples") / "oven" / "model.toml"
    trial_evaluations: ClassVar[int] = 60
    item = "task"

    frozen: str | None = parameter(None, "An earlier schedule, whose assignments stay.")
    frozen_before: str | None = parameter(None, "Only those stay that start before this time.")

    def read(self, path: Path) -> None:
        self._take(TomlFile.read(path), path)

    def load(self, data: Any) -> None:
        if not isinstance(data, Mapping):
            raise InputError(f"expected a dict with the keys of a model's file, got {quote(data)}")
        self._take(TomlFile(data, "the model"), Path("model"))

    def _take(self, file: TomlFile, path: Path) -> None:
        self.model = Model(Config(file, lambda name: self.read_table(path.parent / name)))
        self.size, self.labels = self.model.tasks, self.model.task_names
        self.maximize = self.model.sign < 0
        if self.frozen:
            source = self.companion(path, self.frozen)
            try:
                self.model.freeze(self._read_frozen(source))
            except InputError as error:
                raise InputError(error.message, source, error.line) from None
        elif self.frozen_before:
            raise InputError("problem.frozen_before needs problem.frozen, an earlier schedule")

    def _read_frozen(self, path: Path) -> Frozen:
        is_result = path.suffix == ".json"
        given = parse_json(read_text(path), path) if is_result else self.read_table(path)
        frozen = _schedules.read(self.model, _schedules.columns_of(given))
        stays = (frozen.resources >= 0) & (frozen.starts < self._frozen_limit())
        return Frozen(*(each[stays] for each in frozen))

    def _frozen_limit(self) -> float:
        if not self.frozen_before:
            return np.inf
        table = table_of([{"frozen_before": self.frozen_before}])
        columns = require_columns(table, {"time": ("frozenbefore",)})
        return float(_schedules.times(columns, "time")[0])

    def generate(self, size: int, rng: np.random.Generator, *, resources: int = 0) -> str:
        return _generator.generate(size, resources, rng)

    def setup(self) -> None:
        self.builder = Builder(self.model)

    def defaults(self) -> dict[str, Any]:
        usual = {
            "neighborhood": "permutation:insert",
            "recombination": "permutation:position-based",
        }
        return super().defaults() | usual

    @compiled
    def evaluate(self, values: Array) -> Any:
        return self.builder.build(values)

    def _built(self, values: Array) -> Builder:
        builder = Builder(self.model)
        builder.build(values)
        return builder

    def measures(self, values: Array) -> dict[str, float]:
        return {"unassigned": int(np.isnan(self._built(values).state[START, : self.size]).sum())}

    def explain(self, values: Array) -> list[str]:
        return _schedules.faults(self._built(values))

    def export(self, values: Array) -> Any:
        return _schedules.assignments(self._built(values))

    def validate(self, values: Array) -> None:
        Permutation.parse(self, Permutation.export(self, values))

    def parse(self, solution: Any, partial: bool = False) -> Array:
        """A start gives only its order. A schedule to verify must be what that order builds."""
        given = _schedules.read(self.model, _schedules.columns_of(solution))
        missing = np.setdiff1d(self.blank(), given.tasks)
        values = np.append(given.tasks, missing)
        if not partial:
            for task in missing:
                raise InputError(f"task {quote(self.model.task_names[task])} is missing")
            _schedules.require_same(self._built(values), given)
        return values

    def format_solution(self, values: Array, suffix: str) -> str:
        return _schedules.table(self._built(values))

    def read_solution(self, path: Path) -> Any:
        return self.read_table(path)

    def plot(self, values: Array, axes: Any) -> None:
        _schedules.draw(self._built(values), axes)

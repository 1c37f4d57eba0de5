"""The problem: what is read, and how a roster is shown."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hillwalk import Array
from hillwalk_model import Model, ModelProblem
from hillwalk_roster._instance import OFF_LABEL
from hillwalk_roster._model import add_grid, add_rules
from hillwalk_roster._reading.benchmark import read_benchmark


class Roster(ModelProblem):
    """Staff rostering: give each person a shift or a day off on each day."""

    def read(self, path: Path) -> None:
        model = Model()
        add_rules(model, add_grid(model, read_benchmark(path)))
        self.use(model)

    def export(self, values: Array) -> Any:
        return [[None if x == OFF_LABEL else x for x in row] for row in super().export(values)]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return super().parse([[OFF_LABEL if x is None else x for x in row] for row in solution])

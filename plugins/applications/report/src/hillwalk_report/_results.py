"""A study's runs, by instance and recipe."""

from __future__ import annotations

import math
import warnings
from pathlib import Path

from hillwalk import HillwalkWarning, InputError
from hillwalk_report import _stored
from hillwalk_report._charts import COLORS
from hillwalk_report._stored import Document


class Results:
    """``cells`` has the summary and ``runs`` the runs that ended, by (instance, recipe).

    ``drawn`` has the recipes that the figures show, with their colors: all, or the leading ones.
    """

    def __init__(self, study: Document, folder: Path) -> None:
        self.study = study
        self._folder = folder
        self._has_warned = False
        self.cells = {(row["instance"], row["recipe"]): row for row in study["summary"]}
        self.instances = list(dict.fromkeys(instance for instance, _ in self.cells))
        self.recipes = list(dict.fromkeys(recipe for _, recipe in self.cells))
        self.runs: dict[tuple[str, str], list[Document]] = {cell: [] for cell in self.cells}
        for row in study["runs"]:
            self.runs[row["instance"], row["recipe"]] += [] if row.get("error") else [row]
        leading = sorted(self.recipes, key=self._standing)[: len(COLORS)]
        self.drawn = dict(zip((x for x in self.recipes if x in leading), COLORS, strict=False))

    def of(self, instance: str, recipe: str) -> list[Document]:
        return self.runs.get((instance, recipe), [])

    def cost(self, run: Document) -> float:
        """Give a number that is lower for a better run: its gap, or inf if it is infeasible."""
        cell = self.cells[run["instance"], run["recipe"]]
        if not run.get("feasible"):
            return math.inf
        if run.get("gap") is not None:
            return float(run["gap"])
        return float(-run["objective"] if cell["maximize"] else run["objective"])  # from 0

    def whole(self, run: Document) -> Document | None:
        """Read a run's own file. Give None, with one warning, if it is missing or damaged."""
        try:
            found = _stored.read(self._folder / Path(run.get("file") or "a run").name)
            return None if _stored.is_study(found) else found
        except InputError as error:
            if not self._has_warned:
                message = f"{error}; the figures leave out the runs that cannot be read"
                warnings.warn(message, HillwalkWarning, stacklevel=1)
            self._has_warned = True
            return None

    def _standing(self, recipe: str) -> tuple[float, float]:
        costs = [self.cost(run) for each in self.instances for run in self.of(each, recipe)]
        feasible = [cost for cost in costs if cost < math.inf]
        return -len(feasible) / (len(costs) or 1), sum(feasible) / (len(feasible) or 1)

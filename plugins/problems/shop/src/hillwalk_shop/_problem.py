"""The problem ``shop``."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_schedules import Statement
from hillwalk_shop._generator import random_routing
from hillwalk_shop._model import ShopModel
from hillwalk_shop._published import ReadsPublished, looks_published, read_published
from hillwalk_shop._tables import LAYOUTS, Figures, Settings, Sources, statement_of

_EXAMPLES = Path(__file__).with_name("examples")
_FOR_TABLES = ("begins", "operators", "pauses", "orders", "downtime")


class Shop(ReadsPublished, Settings):
    """Real shops, with alternative machines, setups, shifts, operators and due dates.

    It reads a routing table, alone or with tables of jobs, machines, setups, days, downtime,
    operators, tools and stocks. Those are the sheets of its workbook, or CSV files beside it. It
    also reads the published files of flexible and plain job shops.
    """

    task_noun = "operation"
    example = _EXAMPLES / "four-jobs.csv"
    full_example = _EXAMPLES / "machine-shop"
    layouts = LAYOUTS

    def read(self, path: Path) -> None:
        if looks_published(path):
            self.refuse_unused(*_FOR_TABLES, because="the instance is not made of tables")
            self.take(read_published(path, self), path)
        else:
            self._take_tables(Sources.at(path, self))

    def load(self, data: Any) -> None:
        if isinstance(data, Statement):
            unused = (*_FOR_TABLES, "due_factor", "index")
            self.refuse_unused(*unused, because="a statement has all that it needs")
            self.take(data)
        elif isinstance(data, ShopModel | Mapping | list):
            tables = data.tables if isinstance(data, ShopModel) else data
            self._take_tables(Sources.of_data(tables, self))
        else:
            wanted = "a ShopModel, a list of rows, a dict of tables or a Statement"
            raise InputError(f"expected {wanted}, got {quote(data)}")

    def _take_tables(self, sources: Sources) -> None:
        self.refuse_unused("due_factor", "index", because="the instance is no published file")
        self.take(statement_of(sources), sources.path)

    def task_figures(self, name: str) -> Array:
        figures = self.statement.source
        return figures(name) if isinstance(figures, Figures) else super().task_figures(name)

    def generate(self, size: int, rng: np.random.Generator, *, machines: int = 0) -> str:
        """Draw a routing of ``size`` operations. The ``machines`` default to the root of that."""
        return random_routing(size, machines or None, rng)

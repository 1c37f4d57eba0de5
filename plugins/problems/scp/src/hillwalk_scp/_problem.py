"""The model: the cheapest columns that cover all rows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    as_numbers,
    note_unread,
    parameter,
    quote,
    suggest,
)
from hillwalk_covers import Cover, Matrix, format_orlibrary, is_orlibrary, read_orlibrary
from hillwalk_scp import _generator, _sets
from hillwalk_tables import ReadsTables, format_csv, format_table, peek_text, require_columns

_KEYS = ("sets", "costs")


class Scp(ReadsTables, Cover):
    """Set covering: choose columns so that every row is in one, at the least total cost.

    It reads both OR-Library layouts, and tables of named sets.
    """

    example = Path(__file__).with_name("examples") / "stations.csv"
    full_example = Path(__file__).with_name("examples") / "fire-stations.csv"
    trial_evaluations: ClassVar[int] = 100
    layout: Literal["rows", "columns"] | None = parameter(
        None, "What an OR-Library file lists, if it could be either."
    )

    layouts = (_sets.LISTED, _sets.MARKED)

    positions: Array | None = None
    python_only = frozenset({"positions"})
    __stored_as__: ClassVar = {"positions": None}

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if is_orlibrary(text):
            self.take(*read_orlibrary(text, path, self.layout))
        else:
            self.refuse_unused("layout", because="this is a table, not an OR-Library file")
            self._take_sets(_sets.read(self.read_table(path)))

    def load(self, data: Any) -> None:
        sets = data.get("sets") if isinstance(data, Mapping) else None
        if not isinstance(sets, Mapping | list | tuple):
            raise InputError(f'expected {{"sets": ..., "costs": ...}}, got {quote(data)}')
        for key in (each for each in data if each not in _KEYS):
            note_unread(f"the key {quote(key)}", "the instance", why=suggest(str(key), _KEYS))
        named = sets if isinstance(sets, Mapping) else dict(enumerate(sets))
        try:
            given = data.get("costs", [1] * len(named))
            listed = [given[name] for name in named] if isinstance(given, Mapping) else given
            elements = {str(name): sorted(map(str, each)) for name, each in named.items()}
        except (KeyError, TypeError):
            raise InputError("expected a collection of elements and a cost for each set") from None
        if isinstance(given, Mapping) and (strays := [x for x in given if x not in named]):
            what = f"the cost of {quote(', '.join(map(str, strays)))}"
            note_unread(what, "the instance", why='"sets" has no such set')
        costs = as_numbers(listed, "the costs", 1)
        if len(costs) != len(elements) or (costs < 0).any():
            raise InputError(f"expected {len(elements)} costs that are not negative")
        self._take_sets(_sets.Sets(elements, costs))
        self.labels = self.labels if named is sets else None

    def _take_sets(self, sets: _sets.Sets) -> None:
        members = (each for own in sets.members.values() for each in own)
        names = list(dict.fromkeys([*sets.elements, *members]))
        rows = {name: row for row, name in enumerate(names)}
        columns = [[rows[each] for each in own] for own in sets.members.values()]
        matrix = Matrix.of_columns(len(rows), sets.costs, columns)
        self.take(matrix, sets.costs, list(sets.members), names)
        self.positions = sets.positions
        self.cost_unit = sets.unit
        self.column_word = "set"
        self.row_word = "element"

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        kind: Literal["random", "crews"] = "random",
        columns: int = 0,
        density: float = 0.02,
    ) -> str:
        if kind == "crews":
            return format_orlibrary(*_generator.crews(size, columns, rng), "columns")
        return format_orlibrary(*_generator.scattered(size, columns, density, rng), "rows")

    def describe_solution(self, values: Array) -> Description:
        description = super().describe_solution(values)
        chosen, covered = description.tables
        sources = {} if self.positions is None else {"sets": self.positions[values > 0]}
        # The first heading is "set" even for an OR-Library file, whose sets are called columns.
        headings = ["set", *chosen.columns[1:]]
        chosen = attrs.evolve(chosen, columns=headings, sources=sources, editable=True)
        return attrs.evolve(description, tables=[chosen, covered])

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix != ".csv" and not self.labels:
            return " ".join(map(str, self.export(values))) + "\n"
        chosen = Scp.describe_solution(self, values).tables[0]
        if suffix == ".csv":
            return format_table(chosen)
        return format_csv(row[:2] for row in [chosen.columns, *chosen.rows])

    def read_solution(self, path: Path) -> Any:
        if re.fullmatch(r"[\d\s]+", text := peek_text(path)):
            return text.split()
        headings = {"set": ("set", "name", "column")}
        columns = require_columns(self.read_table(path), headings, may_be_empty=True)
        columns.text("set", distinct=True)
        names = self.labels or range(1, self.size + 1)
        return [names[each] for each in columns.find("set", names, "a set").tolist()]

"""The model: the cheapest columns that cover all rows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import Array, InputError, as_numbers, note_unread, parameter, quote, suggest
from hillwalk_covers import Cover, Matrix, format_orlibrary, is_orlibrary, read_orlibrary
from hillwalk_scp import _generator, _sets
from hillwalk_tables import ReadsTables, format_csv, peek_text, read_names, tidy

_KEYS = ("sets", "costs")


class Scp(ReadsTables, Cover):
    """Set covering: choose columns so that every row is in one, at the least total cost.

    It reads both OR-Library layouts, and tables of named sets.
    """

    example = Path(__file__).with_name("examples") / "stations.csv"
    trial_evaluations: ClassVar[int] = 100
    layout: Literal["rows", "columns"] | None = parameter(
        None, "What an OR-Library file lists, if it could be either."
    )

    layouts = (_sets.LISTED, _sets.MARKED)

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if is_orlibrary(text):
            self.take(*read_orlibrary(text, path, self.layout))
        else:
            self.refuse_unused("layout", because="this is a table, not an OR-Library file")
            self._take_sets(*_sets.read(self.read_table(path)))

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
        self._take_sets(elements, costs, [])
        self.labels = self.labels if named is sets else None

    def _take_sets(self, sets: dict[str, list[str]], costs: Array, elements: list[str]) -> None:
        names = list(dict.fromkeys([*elements, *(each for own in sets.values() for each in own)]))
        rows = {name: row for row, name in enumerate(names)}
        columns = [[rows[each] for each in own] for own in sets.values()]
        self.take(Matrix.of_columns(len(rows), costs, columns), costs, list(sets), names)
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

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix != ".csv" and not self.labels:
            return " ".join(map(str, self.export(values))) + "\n"
        costs = map(tidy, self.costs[values > 0].tolist())
        return format_csv([("set", "cost"), *zip(self.export(values), costs, strict=True)])

    def read_solution(self, path: Path) -> Any:
        if re.fullmatch(r"[\d\s]+", text := peek_text(path)):
            return text.split()
        return read_names(self.read_table(path), ("set", "name", "column"))

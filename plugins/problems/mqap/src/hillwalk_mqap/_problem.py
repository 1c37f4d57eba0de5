"""The model: one matrix of distances, and a matrix of flows for each objective."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    MultiObjective,
    Numbers,
    Record,
    Score,
    as_numbers,
    checked,
    compiled,
    note_unread,
    quote,
    read_text,
    suggest,
)
from hillwalk_mqap import _description, _generator
from hillwalk_permutation import Permutation, SwapTable

_LARGEST = 2000
_MOST_OBJECTIVES = 10


class _NoTables(Record):
    @compiled
    def forget(self) -> None:
        """The chain ends here."""

    @compiled
    def add_deltas(self, values: Array, first: int, second: int, objectives: Array) -> None:
        """The chain ends here."""

    @compiled
    def follow_swap(self, values: Array, first: int, second: int) -> None:
        """The chain ends here."""


class _Tables(_NoTables):
    """A table for one objective, chained to those for the rest."""

    def __init__(self, flows: Array, distances: Array, index: int = 0) -> None:
        self.index = index
        self.table = SwapTable(flows[index], distances)
        self.rest = _Tables(flows, distances, index + 1) if index + 1 < len(flows) else _NoTables()

    @compiled
    def forget(self) -> None:
        self.table.forget()
        self.rest.forget()

    @compiled
    def add_deltas(self, values: Array, first: int, second: int, objectives: Array) -> None:
        objectives[self.index] += objectives.dtype.type(self.table.delta(values, first, second))
        self.rest.add_deltas(values, first, second, objectives)

    @compiled
    def follow_swap(self, values: Array, first: int, second: int) -> None:
        self.table.follow_swap(values, first, second)
        self.rest.follow_swap(values, first, second)


_KEYS = ("flows", "distances")


class Mqap(MultiObjective, Permutation):
    """Quadratic assignment with several objectives: for each F, the sum of F[i][j] * D[p(i)][p(j)].

    It reads Knowles and Corne's files: a header line, the distances D, then each matrix of flows F.
    A solution is the permutation p, 1-based.
    """

    item = "location"
    example = Path(__file__).with_name("examples") / "twelve.dat"

    def read(self, path: Path) -> None:
        header, _, body = (text := read_text(path, "latin-1")).lstrip().partition("\n")
        line = text[: len(text) - len(text.lstrip())].count("\n") + 1
        counts = []
        for key, least, most in (("facilities", 1, _LARGEST), ("objectives", 2, _MOST_OBJECTIVES)):
            found = re.search(rf"{key}\s*[:=]\s*(\S+)", header, re.IGNORECASE)
            if not found:
                raise InputError(
                    f'expected a header with "{key}: N", got {quote(header)}', path, line
                )
            counts.append(
                Numbers(found[1], path, line).integer(f"the number of {key}", least, most)
            )
        size, count = counts
        numbers = Numbers(body, path, line + 1)
        entries = numbers.array((1 + count) * size * size, f"{1 + count} matrices of size {size}")
        numbers.finish()
        matrices = entries.reshape(-1, size, size)
        self._take(matrices[1:], matrices[0])

    def load(self, data: Any) -> None:
        if not (isinstance(data, Mapping) and {"flows", "distances"} <= data.keys()):
            raise InputError('expected "distances", a matrix, and "flows", a list of matrices')
        for key in (each for each in data if each not in _KEYS):
            note_unread(f"the key {quote(key)}", "the instance", why=suggest(str(key), _KEYS))
        self._take(
            as_numbers(data["flows"], "the flows", 3),
            as_numbers(data["distances"], "the distances", 2),
        )

    def _take(self, flows: Array, distances: Array) -> None:
        self.size = len(distances)
        if not flows.shape[1:] == distances.shape == (self.size, self.size):
            raise InputError(
                f"expected square matrices of one size, got {flows.shape} and {distances.shape}"
            )
        checked(
            "the number of flow matrices", int, len(flows), at_least=2, at_most=_MOST_OBJECTIVES
        )
        kind = np.result_type(flows, distances)
        self.flows, self.distances = flows.astype(kind), distances.astype(kind)
        for each in self.flows:
            SwapTable.check(each, self.distances)
        names = [f"cost {number}" for number in range(1, len(flows) + 1)]
        self.set_objectives(dict.fromkeys(names, "minimize"), int if kind.kind == "i" else float)

    def generate(
        self,
        size: int,
        rng: np.random.Generator,
        *,
        layout: Literal["unstructured", "structured", "clustered"] = "unstructured",
        correlation: float = 0.0,
    ) -> str:
        checked("size", int, size, at_most=_LARGEST)
        checked("correlation", float, correlation, at_least=-1, at_most=1)
        return _generator.generate(size, rng, layout, correlation)

    def setup(self) -> None:
        self.tables = _Tables(self.flows, self.distances)
        self.current = self.latest.copy()

    def defaults(self) -> dict[str, Any]:
        return {**super().defaults(), "recombination": "permutation:uniform"}

    @compiled
    def measure(self, values: Array, objectives: Array) -> float:
        for index in range(len(objectives)):
            total = objectives.dtype.type(0)
            for one in range(self.size):
                flows = self.flows[index, one]
                distances = self.distances[values[one]]
                for other in range(self.size):
                    total += flows[other] * distances[values[other]]
            objectives[index] = total
        return 0.0

    @compiled
    def track(self, values: Array) -> None:
        self.measure(values, self.current)
        self.tables.forget()

    @compiled(inline=True)
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        for index in range(len(self.current)):
            self.latest[index] = self.current[index]
        self.tables.add_deltas(values, first, second, self.latest)
        return Score(0.0, self.weighted(self.latest))

    @compiled
    def swap(self, values: Array, first: int, second: int) -> None:
        self.tables.add_deltas(values, first, second, self.current)
        self.tables.follow_swap(values, first, second)
        values[first], values[second] = values[second], values[first]

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self.flows, self.distances, values, self.objective_names)

    def describe_front(
        self, front: Sequence[tuple[Array, list[float]]], chosen: int
    ) -> Description:
        one = super().describe_front(front, chosen)
        ranges = _description.ranges([costs for _, costs in front], chosen, self.objective_names)
        tables = [*one.tables, ranges]
        return Description(key_figures=one.key_figures, tables=tables, rules=one.rules)

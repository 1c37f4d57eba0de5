"""The model: put each facility at a location, so that heavy flows travel short distances."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    Numbers,
    as_numbers,
    compiled,
    note_unread,
    quote,
    suggest,
    warn,
)
from hillwalk_permutation import Permutation, SwapTable
from hillwalk_qap import _description, _picture
from hillwalk_tables import format_table, peek_text, read_table

LARGEST = 5000

_KEYS = ("flows", "distances")


class Qap(Permutation):
    """The quadratic assignment problem: minimize the sum of A[i][j] * B[p(i)][p(j)].

    It reads QAPLIB files: the size, the matrix A (flows), then the matrix B (distances). A solution
    is the permutation p, 1-based.
    """

    item = "location"
    example = Path(__file__).with_name("examples") / "grid16.dat"

    def read(self, path: Path) -> None:
        numbers = Numbers.from_file(path)
        size = numbers.integer("the size", 1, LARGEST)
        flows = numbers.array(size * size, f"the first matrix, of size {size}")
        distances = numbers.array(size * size, f"the second matrix, of size {size}")
        numbers.finish()
        self._take(flows.reshape(size, size), distances.reshape(size, size))

    def load(self, data: Any) -> None:
        try:
            flows, distances = (
                (data["flows"], data["distances"]) if isinstance(data, Mapping) else data
            )
        except (KeyError, TypeError, ValueError):
            raise InputError(
                'expected two matrices, as a pair or as "flows" and "distances"'
            ) from None
        for key in (each for each in data if isinstance(data, Mapping) and each not in _KEYS):
            note_unread(f"the key {quote(key)}", "the instance", why=suggest(str(key), _KEYS))
        self._take(as_numbers(flows, "the flows", 2), as_numbers(distances, "the distances", 2))

    def _take(self, flows: Array, distances: Array) -> None:
        self.size = len(flows)
        if not flows.shape == distances.shape == (self.size, self.size):
            raise InputError(
                f"expected square matrices of one size, got {flows.shape} and {distances.shape}"
            )
        kind = np.result_type(flows, distances)
        self.flows, self.distances = flows.astype(kind), distances.astype(kind)
        SwapTable.check(self.flows, self.distances)

    def generate(
        self, size: int, rng: np.random.Generator, *, layout: Literal["grid", "uniform"] = "grid"
    ) -> str:
        if size > LARGEST:
            raise InputError(f"size must be at most {LARGEST:,}, got {size:,}")
        flows, distances = (np.triu(rng.integers(0, 100, (size, size)), 1) for _ in range(2))
        if layout == "grid":  # sparse flows, and Manhattan distances
            flows = np.where(rng.random(flows.shape) < 0.4, flows // 10, 0)
            cells = np.column_stack(np.divmod(np.arange(size), int(np.ceil(np.sqrt(size)))))
            distances = np.triu(np.abs(cells[:, None] - cells).sum(axis=2))
        blocks = [
            "\n".join(" ".join(map(str, row)) for row in (each + each.T).tolist())
            for each in (flows, distances)
        ]
        return "\n\n".join([str(size), *blocks]) + "\n"

    def setup(self) -> None:
        self.table = SwapTable(self.flows, self.distances)

    def defaults(self) -> dict[str, Any]:
        return {**super().defaults(), "recombination": "permutation:uniform"}

    @compiled
    def evaluate(self, values: Array) -> Any:
        total = self.flows.dtype.type(0)
        for one in range(self.size):
            flows = self.flows[one]
            distances = self.distances[values[one]]
            for other in range(self.size):
                total += flows[other] * distances[values[other]]
        return total

    @compiled
    def track(self, values: Array) -> None:
        self.table.forget()

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        return self.flows.dtype.type(self.table.delta(values, first, second))

    @compiled
    def swap(self, values: Array, first: int, second: int) -> None:
        self.table.follow_swap(values, first, second)
        values[first], values[second] = values[second], values[first]

    def _cost(self, values: Array) -> Any:
        return (self.flows * self.distances[np.ix_(values, values)]).sum().item()

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self.flows, self.distances, values)

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".csv":
            return format_table(_description.assignment(self.flows, self.distances, values))
        return f"{self.size} {self._cost(values)}\n{super().format_solution(values, suffix)}"

    def read_solution(self, path: Path) -> Any:
        text = peek_text(path).replace(",", " ")
        if not text or "facility" in text.lower():
            return _description.read_assignment(read_table(path), self.size)
        numbers = Numbers(text, path)
        stated = None
        lines = text.strip().split("\n")
        if numbers.remaining == self.size + 2 or (
            len(lines) > 1 and len(lines[0].split()) == 2 < self.size
        ):
            numbers.integer("the instance's size", self.size, self.size)
            stated = numbers.array(1, "the cost").item()
        solution = numbers.integers(numbers.remaining, "a location", -(2**53), 2**53).tolist()
        if stated is not None and len(solution) == self.size:
            self._compare(self.parse(solution), stated, path)
        return solution

    def _compare(self, values: Array, stated: float, path: Path) -> None:
        if not np.isclose(self._cost(values), stated, rtol=1e-12, atol=0):
            inverse = self._cost(np.argsort(values)) == stated
            cause = ", which is the cost of the inverse permutation" if inverse else ""
            warn(f"states the cost {stated}{cause}", path)

    def why_no_plot(self) -> str | None:
        most = _picture.MOST_DRAWN
        return f"it has more than {most:,} facilities" if self.size > most else None

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(self.flows, self.distances, values, axes)

"""The base of problems whose solution is a permutation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, InputError, Problem, compiled, quote
from hillwalk_toolkit import overrides, search_by_moves


@compiled
def swap_items(values: Array, first: int, second: int) -> None:
    values[first], values[second] = values[second], values[first]


@compiled
def insert_item(values: Array, source: int, destination: int) -> None:
    """Move an item to another position, and shift those between."""
    item = values[source]
    step = 1 if destination > source else -1
    for position in range(source, destination, step):
        values[position] = values[position + step]
    values[destination] = item


@compiled
def reverse_items(values: Array, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        swap_items(values, first + offset, last - offset)


class Permutation(Problem):
    """A problem whose ``values`` hold each of 0 to ``size - 1`` once.

    Each move has a delta method, which by default makes the move, evaluates and undoes it. Override
    one to return the change in the objective. If it reads a cache, build that in `track`; override
    the move's own method as well to update the cache faster than `track` can.
    """

    __public__ = "labels swap_delta insert_delta reverse_delta"

    labels: Sequence[str | int] | None = None
    """What users call the items; 1 to ``size`` by default."""

    item = "item"
    """The word for an item in messages."""

    def blank(self) -> Array:
        return np.arange(self.size, dtype=np.int64)

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "permutation:random",
            "steps": "permutation:by-position",
            "neighborhood": "permutation:swap",
            "recombination": "permutation:partially-mapped",
        }

    def default_search(self, seconds: float) -> Any:
        kinds = ("swap", "insert", "reverse")
        cheap = [kind for kind in kinds if overrides(self, Permutation, f"{kind}_delta")]
        # A whole evaluation is taken to cost as much as a delta for every fourth item.
        dear = min(1.0, 4.0 / self.size) if cheap else 1.0
        moves = {f"permutation:{kind}": 1.0 if kind in cheap else dear for kind in kinds}
        return search_by_moves(self, Permutation, moves, self.size / 2)

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        """Price exchanging the items at two positions, where ``first < second``."""
        swap_items(values, first, second)
        score = self.score(values)
        swap_items(values, first, second)
        return score

    @compiled
    def swap(self, values: Array, first: int, second: int) -> None:
        swap_items(values, first, second)
        self.track(values)

    @compiled
    def insert_delta(self, values: Array, source: int, destination: int) -> Any:
        """Price moving the item at one position so that it ends at another."""
        insert_item(values, source, destination)
        score = self.score(values)
        insert_item(values, destination, source)
        return score

    @compiled
    def insert(self, values: Array, source: int, destination: int) -> None:
        insert_item(values, source, destination)
        self.track(values)

    @compiled
    def reverse_delta(self, values: Array, first: int, last: int) -> Any:
        """Price reversing the items from one position to a later one, both included."""
        reverse_items(values, first, last)
        score = self.score(values)
        reverse_items(values, first, last)
        return score

    @compiled
    def reverse(self, values: Array, first: int, last: int) -> None:
        reverse_items(values, first, last)
        self.track(values)

    @compiled
    def successor(self, values: Array) -> bool:
        # In lexicographic order: raise the last item that has a larger one behind it.
        last = len(values) - 1
        pivot = last - 1
        while pivot >= 0 and values[pivot] > values[pivot + 1]:
            pivot -= 1
        if pivot < 0:
            return False
        larger = last
        while values[larger] < values[pivot]:
            larger -= 1
        swap_items(values, pivot, larger)
        reverse_items(values, pivot + 1, last)
        return True

    def export(self, values: Array) -> Any:
        labels = self.labels or range(1, self.size + 1)
        return [labels[item] for item in values.tolist()]

    def validate(self, values: Array) -> None:
        if not np.array_equal(np.sort(values), self.blank()):
            super().validate(values)  # it names the item, if the item has a name
            raise InputError(f"it holds {values.min()}, which is no {self.item}")

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not isinstance(solution, list | tuple):
            raise InputError(f"expected a list with each {self.item} once, got {quote(solution)}")
        labels = self.labels or range(1, self.size + 1)
        items = {str(label): item for item, label in enumerate(labels)}
        seen: dict[int, None] = {}
        for label in solution:
            item = items.get(str(label))
            if item is None or item in seen:
                fault = "is not in the instance" if item is None else "appears twice"
                raise InputError(f"{self.item} {quote(label)} {fault}")
            seen[item] = None
        if len(seen) < self.size and not partial:
            first = next(label for item, label in enumerate(labels) if item not in seen)
            more = self.size - len(seen) - 1
            raise InputError(
                f"{self.item} {quote(first)} is missing" + f", and {more} more" * (more > 0)
            )
        return np.array(list(seen), np.int64)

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
    """Move an item to another position in place, and shift the items between by one.

    Parameters
    ----------
    values
        The array to change.
    source
        The item's position before the move.
    destination
        Its position after the move.
    """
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
    """A problem whose ``values`` hold each integer from 0 to ``size - 1`` once.

    The moves swap, insert and reverse each have a delta method, which by default applies the move,
    evaluates the whole solution and undoes the move. Override it to return the change in the
    objective, or the pair of changes (objective, violation). It must leave the solution as it was.

    If a delta needs a cache, build the cache in `track`. Also override `swap`, `insert` or
    `reverse` if that move can update the cache faster than `track` rebuilds it.
    """

    __public__ = "labels swap_delta insert_delta reverse_delta"

    labels: Sequence[str | int] | None = None
    """The names of the items in solutions that users see. By default they are 1 to ``size``."""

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
        with_delta = [kind for kind in kinds if overrides(self, Permutation, f"{kind}_delta")]
        # A full evaluation is assumed to cost as much as size / 4 deltas. Moves without a delta are
        # drawn that much less often.
        other_weight = min(1.0, 4.0 / self.size) if with_delta else 1.0
        moves = {
            f"permutation:{kind}": 1.0 if kind in with_delta else other_weight for kind in kinds
        }
        return search_by_moves(self, Permutation, moves, self.size / 2)

    @compiled
    def swap_delta(self, values: Array, first: int, second: int) -> Any:
        """Price exchanging the items at two positions.

        Parameters
        ----------
        values
            The working solution.
        first, second
            The positions, with ``first < second``.
        """
        swap_items(values, first, second)
        score = self.score(values)
        swap_items(values, first, second)
        return score

    @compiled
    def swap(self, values: Array, first: int, second: int) -> None:
        """Exchange the items at two positions, and update the problem's caches."""
        swap_items(values, first, second)
        self.track(values)

    @compiled
    def insert_delta(self, values: Array, source: int, destination: int) -> Any:
        """Price moving an item to another position, which shifts the items between by one.

        Parameters
        ----------
        values
            The working solution.
        source
            The item's position before the move.
        destination
            Its position after the move.
        """
        insert_item(values, source, destination)
        score = self.score(values)
        insert_item(values, destination, source)
        return score

    @compiled
    def insert(self, values: Array, source: int, destination: int) -> None:
        """Move an item to another position, and update the problem's caches."""
        insert_item(values, source, destination)
        self.track(values)

    @compiled
    def reverse_delta(self, values: Array, first: int, last: int) -> Any:
        """Price reversing a segment.

        Parameters
        ----------
        values
            The working solution.
        first, last
            The positions of the segment's first and last items, with ``first < last``.
        """
        reverse_items(values, first, last)
        score = self.score(values)
        reverse_items(values, first, last)
        return score

    @compiled
    def reverse(self, values: Array, first: int, last: int) -> None:
        """Reverse a segment, and update the problem's caches."""
        reverse_items(values, first, last)
        self.track(values)

    @compiled
    def successor(self, values: Array) -> bool:
        # The next permutation in lexicographic order. The pivot is the last item with a larger one
        # after it. Swap it with the smallest such item, and put the tail in rising order.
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
            super().validate(values)  # raises an error that names the item, if it has a label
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

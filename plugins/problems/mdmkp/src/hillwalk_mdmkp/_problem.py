"""The model: choose items for the most profit, within capacities and above demands."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    as_numbers,
    compiled,
    note_unread,
    parameter,
    quote,
    suggest,
)
from hillwalk_bits import Bits
from hillwalk_linear import LinearProgram
from hillwalk_mdmkp import _files, _orlibrary, _picture
from hillwalk_mdmkp._description import Choice
from hillwalk_mdmkp._greedy import greedy_relaxation
from hillwalk_tables import (
    ReadsTables,
    decimal_unit,
    format_table,
    peek_text,
    require_columns,
    starts_with_number,
    table_of,
)

_LARGEST_SUM = 2**53
_VECTOR = 8
_KEYS = ("profits", "weights", "limits")


class Mdmkp(ReadsTables, Bits):
    """The multidemand multidimensional knapsack. The violation is the sum of the rows' excesses.

    Demands are negated, so that every row is an upper limit. ``loads`` has each item's weights as
    whole numbers of ``unit``, so that no rounding decides whether a row holds.
    """

    example = Path(__file__).with_name("examples") / "projects.csv"
    full_example = Path(__file__).with_name("examples") / "city-budget.csv"
    trial_evaluations: ClassVar[int] = 200
    maximize = True

    index: int = parameter(1, "Which problem of the file, from 1.", at_least=1)
    variant: int = parameter(
        1,
        "In an mdmkp file: 1 to 3 have positive profits and 1, half or all of the demands; 4 to 6 "
        "have mixed profits.",
        at_least=1,
        at_most=6,
    )

    layouts = (_files.ITEMS,)

    item_positions: Array | None = None
    profit_unit = ""
    python_only = frozenset({"item_positions", "profit_unit"})
    __stored_as__: ClassVar = {"item_positions": None, "profit_unit": None}

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if starts_with_number(text) or _orlibrary.has_titles(text):
            self._take(_orlibrary.read_orlibrary(text, path, self.index, self.variant))
        else:
            self.refuse_unused("index", "variant", because="a table holds one problem")
            self._take(_files.read_items(self.read_table(path)))

    def load(self, data: Any) -> None:
        if not isinstance(data, Mapping):
            self._take(_files.read_items(table_of(data)))
            return
        for key in (each for each in data if each not in _KEYS):
            note_unread(f"the key {quote(key)}", "the instance", why=suggest(str(key), _KEYS))
        profits = as_numbers(data.get("profits"), '"profits"', 1)
        weights = as_numbers(data.get("weights"), '"weights"', 2)
        limits = as_numbers(data.get("limits"), '"limits"', 1)
        if weights.shape != (len(limits), len(profits)) or not len(limits):
            wanted = "a row for each limit and a column for each profit"
            raise InputError(f'expected "weights" with {wanted}, got shape {weights.shape}')
        self._take(_files.Knapsack(profits, weights, limits, np.ones(len(limits), np.int64)))

    def _take(self, knapsack: _files.Knapsack) -> None:
        self.size = len(knapsack.profits)
        self.senses = knapsack.senses
        self.item_names = knapsack.items or [str(item + 1) for item in range(self.size)]
        self.row_names = knapsack.rows or [f"row {row + 1}" for row in range(len(self.senses))]
        self.item_positions = knapsack.positions
        self.profit_unit = knapsack.profit_unit
        self.profits = as_numbers(knapsack.profits, "the profits", 1)
        rows = np.column_stack([knapsack.weights, knapsack.limits]).astype(float)
        largest = np.abs(np.append(rows, self.profits)).max()
        if largest >= _LARGEST_SUM / (rows.size + 1):
            raise InputError(f"the numbers are too large to add up exactly: one is {largest:g}")
        self.unit = decimal_unit(rows)
        whole = np.round(rows / self.unit).astype(np.int64) * self.senses[:, None]
        # Narrow numbers, in rows of whole vectors, let the processor add many at once.
        narrow = np.int32 if np.abs(whole).sum() < 2**30 else np.int64
        padded: Array = np.pad(whole, ((0, -len(whole) % _VECTOR), (0, 0))).astype(narrow)
        self.loads = np.ascontiguousarray(padded[:, :-1].T)
        self.limits = padded[:, -1].copy()

    def generate(
        self, size: int, rng: np.random.Generator, *, rows: int = 5, tightness: float = 0.5
    ) -> str:
        return _files.generate(size, rows, tightness, rng)

    def setup(self) -> None:
        self.excess, self.sums = np.zeros((2, len(self.limits)), self.limits.dtype)
        self.overflow = 0  # the sum of the excesses above 0
        self.version = 0  # counts the changes
        self._relax()

    def _relax(self) -> None:
        """Solve the LP, for each item's share in its optimum and profit net of the rows' prices."""
        scale = np.maximum(np.abs(self.loads).max(axis=0), 1)
        program = LinearProgram(-np.inf, self.limits / scale)
        program.add_columns(-self.profits, (self.loads / scale).T, 1.0)
        if optimum := program.attempt(share=0.5):
            self.shares = optimum.values
            prices = np.maximum(-optimum.duals, 0.0) / scale
        elif program.status == "infeasible":  # and so is the instance
            self.shares = (self.profits > 0).astype(float)
            prices = 0.0 * scale
        else:
            self.shares, prices = greedy_relaxation(self.profits, self.loads, self.limits)
        self.net_profits = self.profits - self.loads @ prices
        # Any prices that are not negative give a valid bound, however inexact the LP was.
        self.relaxed = float(prices @ self.limits + np.maximum(self.net_profits, 0.0).sum())

    def bound(self) -> float | None:
        relaxed: float | None = getattr(self, "relaxed", None)
        if relaxed is None or self.profits.dtype.kind == "f":
            return relaxed
        return math.floor(relaxed + 1e-9 * max(1.0, abs(relaxed)))

    @compiled
    def _add_up(self, values: Array, excess: Array) -> int:
        """Fill in how far each row is above its limit, and give the sum of those above 0."""
        for row in range(len(excess)):
            excess[row] = -self.limits[row]
        for item in range(self.size):
            for row in range(len(excess) if values[item] else 0):
                excess[row] += self.loads[item, row]
        total = 0
        for each in excess:
            total += max(each, 0)
        return total

    @compiled
    def evaluate(self, values: Array) -> Any:
        profit = self.profits[0] * 0
        for item in range(self.size):
            profit += self.profits[item] * values[item]
        return profit, float(self._add_up(values, self.sums))

    @compiled
    def track(self, values: Array) -> None:
        self.overflow = self._add_up(values, self.excess)
        self.version += 1

    @compiled(inline=True)
    def _overflow_with(self, first: int, one: int, second: int, other: int) -> int:
        """Give the overflow once two items are added so many times: 1, 0 or -1."""
        whole = type(self.excess[0])
        excess = self.excess
        total = whole(0)
        one = whole(one)
        other = whole(other)
        for row in range(len(excess)):
            moved = whole(one * self.loads[first, row] + other * self.loads[second, row])
            total = whole(total + max(whole(excess[row] + moved), whole(0)))
        return int(total)

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        sign = value - values[index]
        return sign * self.profits[index], self._overflow_with(
            index, sign, index, 0
        ) - self.overflow

    @compiled
    def pair_delta(self, values: Array, first: int, second: int) -> Any:
        one, other = 1 - 2 * values[first], 1 - 2 * values[second]
        profit = one * self.profits[first] + other * self.profits[second]
        return profit, self._overflow_with(first, one, second, other) - self.overflow

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        sign = value - values[index]
        total = 0
        for row in range(len(self.excess)):
            self.excess[row] += sign * self.loads[index, row]
            total += max(self.excess[row], 0)
        values[index] = value
        self.overflow = total
        self.version += 1

    # Solutions as users see them.

    def explain(self, values: Array) -> list[str]:
        return list(Choice(self, values).breaches().values())

    def describe_solution(self, values: Array) -> Description:
        return Choice(self, values).description()

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix != ".csv":
            return super().format_solution(values, suffix)
        return format_table(Choice(self, values).chosen_table())

    def read_solution(self, path: Path) -> Any:
        if path.suffix.lower() not in (".csv", ".xlsx"):
            return super().read_solution(path)
        headings = {"item": ("item", "name")}
        columns = require_columns(self.read_table(path), headings, may_be_empty=True)
        columns.text("item", distinct=True)
        chosen = set(columns.find("item", self.item_names, "an item").tolist())
        return [int(item in chosen) for item in range(self.size)]

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(Choice(self, values), self.row_names, axes)

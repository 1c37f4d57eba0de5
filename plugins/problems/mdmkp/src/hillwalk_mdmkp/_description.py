"""A choice of items in its users' words: what is chosen, what it uses, and why not the rest."""

from __future__ import annotations

from typing import Protocol

import attrs
import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_tables import tidy

# With more resources than this, the table of items would be too wide to read, and has none.
_MOST_RESOURCES = 40
_DIGITS = 12


class MdmkpView(Protocol):
    """What describing a plan needs of `Mdmkp`."""

    size: int
    item_names: list[str]
    item_positions: Array | None
    row_names: list[str]
    profits: Array
    loads: Array
    limits: Array
    senses: Array
    profit_unit: str
    unit: float


class Choice:
    """One solution of an instance. A limit is a row of the model: a capacity or a demand.

    Attributes
    ----------
    used, limits
        Each limit's total over the chosen items, and its bound, with the signs of the file.
    is_broken
        For each limit, whether the choice breaks it.
    """

    def __init__(self, problem: MdmkpView, values: Array) -> None:
        self._problem = problem
        self._values = values
        count = len(problem.senses)
        # In `_loads` and `_excess`, every limit is an upper one, and all numbers are whole.
        self._loads = problem.loads[:, :count].astype(np.int64)
        self._excess = values @ self._loads - problem.limits[:count]
        self._scale = problem.unit * problem.senses
        self.used = (self._excess + problem.limits[:count]) * self._scale + 0.0
        self.limits = problem.limits[:count] * self._scale + 0.0
        self.is_broken = self._excess > 0

    def kind(self, limit: int) -> str:
        return "capacity" if self._problem.senses[limit] > 0 else "demand"

    def _beyond(self, limit: int, total: float) -> str:
        side = "above" if self._problem.senses[limit] > 0 else "below"
        return f"{total:.12g}, {side} its {self.kind(limit)} of {self.limits[limit]:.12g}"

    def breaches(self) -> dict[int, str]:
        """Return a sentence for each limit that is broken, by the limit's index."""
        return {
            limit: f"{self._problem.row_names[limit]} has {self._beyond(limit, self.used[limit])}"
            for limit in np.flatnonzero(self.is_broken).tolist()
        }

    def description(self) -> Description:
        problem = self._problem
        chosen = np.flatnonzero(self._values)
        others = np.flatnonzero(self._values == 0)
        profit = problem.profits[chosen].sum().item()
        breaches = self.breaches()
        kinds = dict.fromkeys(map(self.kind, range(len(self.limits))))
        hard_rules = [
            Rule(kind, breaches=[text for x, text in breaches.items() if self.kind(x) == kind])
            for kind in kinds
        ]
        tables = [self.chosen_table(), self._limit_table()]
        if len(others):
            tables.append(self._item_table("items not chosen", others))
        return Description(
            key_figures=[
                KeyFigure("profit", tidy(profit), problem.profit_unit),
                KeyFigure("items chosen", len(chosen)),
                KeyFigure("items to choose from", problem.size),
                *self._tightest(),
            ],
            tables=tables,
            rules=[Rule("profit", profit), *hard_rules],
            left_out=self._reasons(others),
        )

    def shares(self) -> Array:
        """Return each total as a percentage of its limit, or NaN if the limit is not above 0."""
        return np.asarray(100 * self.used / np.where(self.limits > 0, self.limits, np.nan))

    def _tightest(self) -> list[KeyFigure]:
        """Return a figure for the capacity of which most is used, if there is one."""
        shares = np.where(self._problem.senses > 0, self.shares(), np.nan)
        if np.isnan(shares).all():
            return []
        limit = int(np.nanargmax(shares))
        name = f"fullest capacity, {self._problem.row_names[limit]}"
        return [KeyFigure(name, round(shares[limit], 1), "%")]

    def chosen_table(self) -> PlanTable:
        return attrs.evolve(self._item_table("items", np.flatnonzero(self._values)), editable=True)

    def _item_table(self, name: str, items: Array) -> PlanTable:
        problem = self._problem
        # A resource with a capacity and a demand has two limits, and gets one column.
        resources = {heading: limit for limit, heading in enumerate(problem.row_names)}
        resources = resources if len(resources) <= _MOST_RESOURCES else {}
        limits = list(resources.values())
        weights = self._loads[items][:, limits] * self._scale[limits]
        rows = [
            [problem.item_names[item], problem.profits[item], *(tidy(x, _DIGITS) for x in own)]
            for item, own in zip(items.tolist(), weights.tolist(), strict=True)
        ]
        positions = problem.item_positions
        return PlanTable(
            name,
            ["item", "profit", *resources],
            rows,
            units={"profit": problem.profit_unit},
            sources={} if positions is None else {"items": positions[items]},
        )

    def _limit_table(self) -> PlanTable:
        slacks = -self._excess * self._problem.unit
        amounts = np.column_stack([self.limits, self.used, slacks]).tolist()
        shares = [None if np.isnan(each) else round(each, 1) for each in self.shares().tolist()]
        rows = [
            [name, self.kind(limit), *(tidy(x, _DIGITS) for x in amounts[limit]), shares[limit]]
            for limit, name in enumerate(self._problem.row_names)
        ]
        columns = ["resource", "kind", "limit", "total", "slack", "share of the limit"]
        return PlanTable("limits", columns, rows, units={"share of the limit": "%"})

    def _reasons(self, items: Array) -> list[str]:
        """Say of each item, the most profitable first, what speaks against adding it."""
        problem = self._problem
        items = items[np.argsort(-problem.profits[items], kind="stable")]
        loads = self._loads[items]
        is_in_way = (self._excess + loads > 0) & (loads > 0)
        sentences = []
        for index, item in enumerate(items.tolist()):
            if problem.profits[item] <= 0:
                why = f"its profit is {problem.profits[item]:.12g}"
            elif is_in_way[index].any():
                limit = int(is_in_way[index].argmax())
                total = self.used[limit] + loads[index, limit] * self._scale[limit]
                why = f"with it, {problem.row_names[limit]} has {self._beyond(limit, total)}"
            else:
                why = "no limit is in the way of adding it"
            sentences.append(f"item {quote(problem.item_names[item])} is not chosen: {why}")
        return sentences

"""A schedule as its users want it: work lists with their own columns, and the score by term."""

from __future__ import annotations

import datetime
import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote, uncompiled
from hillwalk_scheduler import _machine as row
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._faults import Findings
from hillwalk_scheduler._times import Notation, as_cell
from hillwalk_scheduler._wording import Wording
from hillwalk_tables import tidy

_DAY = 24 * 60
_MOST_DAYS = 62
_MOST_IN_A_DAY = 2


class Plan:
    """Builds the schedule of an order, and gives the tables that show it."""

    def __init__(self, builder: Builder, values: Array, wording: Wording) -> None:
        self.criterion, self.violations = builder.build(values)
        self.builder = builder
        self.model = model = builder.model
        self.wording = wording
        self.state = builder.state[:, : model.tasks]
        sequence = builder.sequence
        self.by_start = sequence[np.lexsort(self.state[[row.HOLDER, row.START]][:, sequence])]
        self.assigned = self.by_start[~np.isnan(self.state[row.HOLDER, self.by_start])]
        self.holders = self.state[row.HOLDER, self.assigned].astype(np.int64)

    @functools.cached_property
    def costs(self) -> list[tuple[float, Array | None]]:
        return list(self.wording.costs(self.builder.state))

    @functools.cached_property
    def findings(self) -> Findings:
        with uncompiled():
            return Findings(self.builder, self.wording)

    def description(self) -> Description:
        findings = self.findings
        tables = [self._roster(), self._work_lists(), self._resources(), self.tasks()]
        return Description(
            key_figures=self._key_figures(),
            tables=[table for table in (*tables, self._formulas()) if table],
            rules=[*self._terms(), *findings.hard_rules(is_feasible=not self.violations)],
            left_out=findings.left_out,
            title=self.wording.title,
        )

    def _key_figures(self) -> list[KeyFigure]:
        model = self.model
        state = self.state[:, self.assigned]
        figures = [
            KeyFigure("tasks assigned", len(self.assigned)),
            KeyFigure("unassigned", model.tasks - len(self.assigned)),
            KeyFigure("resources used", len(np.unique(self.holders))),
        ]
        if state[[row.START, row.END]].any():
            first, last = self._times(np.array([state[row.START].min(), state[row.END].max()]))
            figures += [KeyFigure("first start", first), KeyFigure("last end", last)]
        if margins := state[[row.SETUP, row.WRAPUP]].sum():
            unit = "" if model.notation == "number" else "min"
            figures.append(KeyFigure("setup and wrap-up", tidy(margins), unit))
        return figures

    def _terms(self) -> list[Rule]:
        if self.builder.criterion.fault >= 0:  # then the objective is 0, whatever its terms are
            return [Rule("criterion", self.criterion)]
        rules = []
        for term, (cost, shares) in zip(self.wording.terms, self.costs, strict=True):
            sentences = []
            if shares is not None:
                names = self.wording.row_names[term.table]
                penalties = self.model.sign * shares
                worst = np.argsort(-penalties, kind="stable")[: (penalties > 0).sum()].tolist()
                sentences = [f"{quote(names[x])} costs {tidy(penalties[x], 7):,}" for x in worst]
            rules.append(Rule(term.name, tidy(cost, 17), sentences))
        return rules

    def tasks(self) -> PlanTable:
        """Give the editable table, which has every task, by its start."""
        tasks = self.by_start
        names = self.model.resource_names
        holders = self.state[row.HOLDER, tasks].tolist()
        columns = {
            "task": [self.model.task_names[task] for task in tasks],
            "resource": [None if math.isnan(each) else names[int(each)] for each in holders],
            "start": self._times(self.state[row.START, tasks], exact=True),
            "end": self._times(self.state[row.END, tasks], exact=True),
            "order": np.argsort(self.builder.sequence)[tasks] + 1,
        }
        return self._table("tasks", columns, "tasks", tasks, editable=True)

    def _work_lists(self) -> PlanTable:
        order = np.argsort(self.holders, kind="stable")
        tasks = self.assigned[order]
        columns = {
            "resource": [self.model.resource_names[each] for each in self.holders[order]],
            "task": [self.model.task_names[task] for task in tasks],
            "start": self._times(self.state[row.START, tasks]),
            "end": self._times(self.state[row.END, tasks]),
        }
        for heading, kind in (("setup", row.SETUP), ("wrap-up", row.WRAPUP)):
            if self.state[kind, tasks].any():
                columns[heading] = self._lengths(self.state[kind, tasks])
        return self._table("work lists", columns, "tasks", tasks, by=["resource"])

    def _resources(self) -> PlanTable:
        count = self.model.resources
        state = self.builder.state[:, :count]
        first, last = np.full((2, count), np.nan)
        np.fmin.at(first, self.holders, self.state[row.START, self.assigned])
        np.fmax.at(last, self.holders, self.state[row.END, self.assigned])
        columns = {
            "resource": self.model.resource_names,
            "tasks": np.bincount(self.holders, minlength=count),
            "first start": self._times(first),
            "last end": self._times(last),
            "busy": self._lengths(state[row.BUSY]),
        }
        if state[row.PREPARATION].any():
            columns["setup and wrap-up"] = self._lengths(state[row.PREPARATION])
        return self._table("resources", columns, "resources", np.arange(count), by=["resource"])

    def _roster(self) -> PlanTable | None:
        """Give a grid of resources and days, if the plan has dates and few tasks in each cell."""
        model = self.model
        days = self.state[row.START, self.assigned] // _DAY
        if model.notation != "date" or not len(days) or not 0 < np.ptp(days) < _MOST_DAYS:
            return None
        dates = self._times(np.arange(days.min(), days.max() + 1) * _DAY)
        grid: list[list[list[str]]] = [[[] for _ in dates] for _ in model.resource_names]
        for task, holder, day in zip(self.assigned, self.holders, days - days.min(), strict=True):
            grid[holder][int(day)].append(model.task_names[task])
        is_crowded = any(len(cell) > _MOST_IN_A_DAY for own in grid for cell in own)
        if is_crowded or not all(isinstance(date, datetime.date) for date in dates):
            return None
        rows = [
            [name, *("; ".join(cell) or None for cell in own)]
            for name, own in zip(model.resource_names, grid, strict=True)
        ]
        return PlanTable("roster", ["resource", *(f"{x:%a} {x.day} {x:%b}" for x in dates)], rows)

    def _formulas(self) -> PlanTable:
        """Say which part of the model each name in the score stands for."""
        rows = [(term.name, "criterion", term.text) for term in self.wording.terms]
        rows += [(each.name, "task_unavailable", each.text) for each in self.wording.clauses]
        return PlanTable("formulas", ["rule", "setting", "formula"], rows)

    def _times(self, times: Array, *, exact: bool = False) -> list[Any]:
        return [as_cell(time, self.model.notation, exact=exact) for time in times.tolist()]

    def _lengths(self, lengths: Array) -> list[Any]:
        notation: Notation = "number" if self.model.notation == "number" else "clock"
        return [as_cell(round(each, 9) + 0, notation) for each in lengths.tolist()]

    def _table(
        self, name: str, own: Mapping[str, Any], source: str, rows: Array, **options: Any
    ) -> PlanTable:
        """Make a table about some rows of the user's own, with their shares of the terms."""
        columns = dict(own)
        for term, (_, shares) in zip(self.wording.terms, self.costs, strict=True):
            if term.table == source and shares is not None:
                word = "cost" if self.model.sign > 0 else "value"
                columns[f"{word} of {term.name}"] = [tidy(x + 0) for x in shares[rows].tolist()]
        cells = list(zip(*columns.values(), strict=True))
        return PlanTable(name, list(columns), cells, sources={source: rows}, **options)

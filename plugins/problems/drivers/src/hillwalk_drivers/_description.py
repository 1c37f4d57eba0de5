"""A schedule as a depot wants it: each driver's duty, and who drives each vehicle when."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_drivers._pool import LABOR_RULES, Pieces
from hillwalk_drivers._table import PIECES
from hillwalk_drivers._view import DriversView
from hillwalk_tables import as_clock, tidy

IN_THE_POOL = "shifts from the pool"


class Schedule:
    """The chosen shifts, which are numbered from 1 as drivers, by their starts.

    Attributes
    ----------
    drivers
        The driver of each chosen shift.
    duties
        The pieces of each driver, by their starts.
    crews
        The drivers on each piece. The first drives, and any others ride along.
    """

    def __init__(self, problem: DriversView, values: Array) -> None:
        self.problem = problem
        self.values = values
        self.chosen = np.flatnonzero(values)
        duties = list(map(problem.pieces_of, self.chosen.tolist()))
        starts = [problem.pieces.start[duty[0]] if problem.pieces else 0 for duty in duties]
        order = np.argsort(starts, kind="stable")
        self.drivers = np.argsort(order) + 1
        self.duties = [duties[index] for index in order]
        self.crews: list[list[int]] = [[] for _ in range(problem.matrix.height)]
        for driver, duty in enumerate(self.duties, 1):
            for piece in duty:
                self.crews[piece].append(driver)
        self.unit = "min" if problem.pieces else ""

    def description(self) -> Description:
        problem = self.problem
        pieces = problem.pieces
        count = len(self.chosen)
        fixed = count * problem.shift_cost
        paid = (problem.costs @ self.values).item() - fixed
        shared = sum(len(crew) > 1 for crew in self.crews)
        figures = [KeyFigure("shifts", count), KeyFigure("paid", tidy(paid), self.unit)]
        tables = [self.shifts()]
        if pieces:
            tables += [self._duties(pieces), self._crews(pieces)]
        if pieces and not problem.why_no_plot():
            work = pieces.work[[bool(crew) for crew in self.crews]].sum()
            figures.append(KeyFigure("driving", tidy(work), self.unit))
            if paid:
                share = tidy(round(100 * work / paid, 1))
                figures.append(KeyFigure("driving in the paid time", share, "%"))
        figures.append(KeyFigure("pieces with a driver riding along", shared))
        rules = [
            Rule("shifts", tidy(fixed, 17)),
            Rule("paid time", tidy(paid, 17)),
            Rule("every piece covered", breaches=problem.explain(self.values)),
            *map(Rule, LABOR_RULES if problem.makes_pool else [IN_THE_POOL]),
        ]
        return Description(key_figures=figures, tables=tables, rules=rules)

    def shifts(self) -> PlanTable:
        """Give the editable table."""
        problem = self.problem
        labels = problem.export(self.values)
        rows = [
            {"shift": label, **figures_of(problem, shift), "driver": driver}
            for label, shift, driver in zip(labels, self.chosen.tolist(), self.drivers, strict=True)
        ]
        headings = ["shift", "cost", "start", "end", "pieces", "driver"]
        headings += ["spells", "work", "spreadover"] if problem.pieces else []
        given = problem.shift_rows
        return PlanTable(
            "shifts",
            headings,
            [[row[heading] for heading in headings] for row in rows],
            units=dict.fromkeys(["cost", "work", "spreadover"], "min") if problem.pieces else {},
            by=["driver"],
            sources={} if given is None else {PIECES.name: given[self.chosen]},
            editable=True,
        )

    def _duties(self, pieces: Pieces) -> PlanTable:
        order = [piece for duty in self.duties for piece in duty]
        drivers = [driver for driver, duty in enumerate(self.duties, 1) for _ in duty]
        rests = [
            None if later is None else _rest(pieces, piece, later)
            for duty in self.duties
            for piece, later in itertools.zip_longest(duty, duty[1:])
        ]
        tasks = [
            "drive" if self.crews[piece][0] == driver else "ride along"
            for piece, driver in zip(order, drivers, strict=True)
        ]
        columns = {"driver": drivers, **_about(pieces, order), "task": tasks}
        columns |= {"break after": rests} if any(rests) else {}
        return _table("duties", columns, "driver", pieces.rows[order])

    def _crews(self, pieces: Pieces) -> PlanTable:
        order = np.lexsort((pieces.start, pieces.vehicle)).tolist()
        crews = [self.crews[piece] for piece in order]
        columns = _about(pieces, order) | {"driver": [crew[0] if crew else None for crew in crews]}
        if any(crew[1:] for crew in crews):
            columns["riding along"] = ["; ".join(map(str, crew[1:])) or None for crew in crews]
        return _table("pieces", columns, "vehicle", pieces.rows[order])


def figures_of(problem: DriversView, shift: int) -> dict[str, Any]:
    """Give the cells of a shift's row that follow from the shift alone."""
    own = problem.pieces_of(shift)
    pieces = problem.pieces
    names = (pieces.names[piece] if pieces else str(piece + 1) for piece in own)
    return {
        "cost": tidy(problem.costs[shift] - problem.shift_cost),
        "start": _clock(pieces.start[own[0]]) if pieces else None,
        "end": _clock(pieces.end[own[-1]]) if pieces else None,
        "pieces": "; ".join(names),
        "spells": tidy(problem.spells[shift]),
        "work": tidy(problem.piece_work[own].sum()),
        "spreadover": tidy(problem.spreadover[shift]),
    }


def _clock(minutes: float) -> Any:
    return None if math.isnan(minutes) else as_clock(minutes)


def _rest(pieces: Pieces, piece: int, later: int) -> float | None:
    minutes = pieces.start[later] - pieces.end[piece]
    return tidy(minutes) if minutes > 0 else None


def _about(pieces: Pieces, order: list[int]) -> dict[str, Sequence[Any]]:
    """Give the columns of some pieces that the instance fills in."""
    columns: dict[str, Sequence[Any]] = {
        "vehicle": [pieces.vehicle_names[each] or None for each in pieces.vehicle[order]],
        "start": list(map(_clock, pieces.start[order].tolist())),
        "end": list(map(_clock, pieces.end[order].tolist())),
        "from": [pieces.place_names[each] or None for each in pieces.origin[order]],
        "to": [pieces.place_names[each] or None for each in pieces.destination[order]],
        "piece": [pieces.names[piece] for piece in order],
    }
    return {
        heading: cells
        for heading, cells in columns.items()
        if not order or any(cell is not None for cell in cells)
    }


def _table(name: str, columns: dict[str, Sequence[Any]], owner: str, rows: Array) -> PlanTable:
    return PlanTable(
        name,
        list(columns),
        list(zip(*columns.values(), strict=True)),
        units={"break after": "min"} if "break after" in columns else {},
        by=[owner] if owner in columns else [],
        sources={PIECES.name: rows},
    )

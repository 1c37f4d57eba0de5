"""A plan for a dispatcher: where free vehicles stand, and whom they reach from there."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from hillwalk import Array, Cell, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_ambulance import _region, _table
from hillwalk_ambulance._plans import Plans
from hillwalk_tables import tidy


class Coverage:
    """What one plan covers.

    Attributes
    ----------
    staffed
        For each state and station, whether it is staffed.
    covered
        The demand that each state covers.
    chance
        For each point, the probability that a free vehicle is within reach.
    closing
        For each state, how many stations of the state before it does not staff.
    """

    def __init__(self, problem: Plans, values: Array) -> None:
        self._problem = problem
        self._places = problem.places
        self.staffed = values.reshape(problem.states, problem.count).astype(bool)
        unions = [np.bitwise_or.reduce(problem.reach[row], axis=0) for row in self.staffed]
        self._reached = np.unpackbits(np.array(unions), axis=1).astype(bool)  # by state and group
        demand = np.bincount(problem.groups, self._places.demand, self._reached.shape[1])
        self.covered = np.array([demand[row].sum() for row in self._reached])
        shares = (chance * row for chance, row in zip(problem.chances, self._reached, strict=True))
        self.chance = np.asarray(sum(shares))[problem.groups]
        self.closing = np.append(0, (self.staffed[:-1] & ~self.staffed[1:]).sum(axis=1))

    @property
    def expected(self) -> float:
        """The expected demand covered."""
        return float(self._problem.chances @ self.covered)

    def description(
        self, figures: Sequence[KeyFigure], tables: Sequence[PlanTable], rules: Sequence[Rule]
    ) -> Description:
        """Add what both models say of a plan to what one of them says."""
        problem = self._problem
        places = [self._station_table(), self._point_table()]
        return Description(
            key_figures=[
                KeyFigure("demand covered on average", self.share(self.expected), "%"),
                KeyFigure("covered with all vehicles free", self.share(self.covered[-1]), "%"),
                KeyFigure("time with no vehicle free", _percent(1 - problem.chances.sum()), "%"),
                KeyFigure("stations in use", self.staffed.any(axis=0).sum()),
                *figures,
            ],
            tables=[*tables, *places],
            rules=[Rule("coverage", self.expected), *rules, Rule(_table.STAFFING)],
            left_out=self._never_covered(),
            layers=[table for table in places if table.shapes is not None],
            on_sphere=self._places.on_sphere,
        )

    def with_states(self, table: PlanTable) -> PlanTable:
        """Add to a table with a row for each state what that state covers and changes."""
        names = self._problem.names
        before = np.vstack([np.zeros_like(self.staffed[0]), self.staffed[:-1]])
        more: dict[str, Sequence[Cell]] = {
            "share of time": list(map(_percent, self._problem.chances)),
            "demand covered": list(map(tidy, self.covered.tolist())),
            "share covered": list(map(self.share, self.covered)),
        }
        changes = {"opened": self.staffed & ~before, "closed": before & ~self.staffed}
        for heading, rows in changes.items():
            numbers = ((np.flatnonzero(row) + 1).tolist() for row in rows)
            more[heading] = [_table.listed(names, each) or None for each in numbers]
        return attrs.evolve(
            table,
            name="staffing",
            columns=[*table.columns, *more],
            rows=[[*row, *cells] for row, *cells in zip(table.rows, *more.values(), strict=True)],
            units={"share of time": "%", "share covered": "%"},
        )

    def share(self, demand: float) -> float:
        """Give some demand as a percentage of all."""
        return _percent(demand / (self._problem.total_demand or 1))

    def _station_table(self) -> PlanTable:
        problem = self._problem
        columns: dict[str, Sequence[Cell]] = {
            "station": range(1, problem.count + 1),
            **({"name": problem.names} if isinstance(problem.names[0], str) else {}),
            "staffed with free vehicles": list(map(_runs, self.staffed.T)),
            "share of time": list(map(_percent, problem.chances @ self.staffed)),
            "demand in reach": list(map(tidy, problem.own_demand.tolist())),
        }
        return PlanTable(
            "stations",
            list(columns),
            list(zip(*columns.values(), strict=True)),
            units={"share of time": "%"},
            sources={_region.STATIONS.name: range(problem.count)},
            shapes=self._places.stations,
        )

    def _point_table(self) -> PlanTable:
        places = self._places
        shown = places.shown()
        groups = self._problem.groups[shown]
        # The last state that leaves a group out is followed by those that all cover it.
        sure_from = len(self._reached) + 1 - np.cumprod(self._reached[::-1], 0, bool).sum(axis=0)
        percents = np.round(100 * self.chance[shown], 2).tolist()
        columns = [
            list(map(places.name_of, shown.tolist())),
            list(map(tidy, places.demand[shown].tolist())),
            percents,
            [free if free <= len(self._reached) else None for free in sure_from[groups].tolist()],
        ]
        return PlanTable(
            "demand",
            ["name", "demand", "time covered", "free vehicles needed"],
            list(zip(*columns, strict=True)),
            units={"time covered": "%"},
            sources={_region.POINTS.name: shown},
            shapes=None if places.points is None else places.points[shown],
        )

    def _never_covered(self) -> list[str]:
        """Name the points that no state covers, those with the most demand first."""
        places = self._places
        groups = self._problem.groups
        is_in_reach = np.unpackbits(np.bitwise_or.reduce(self._problem.reach, axis=0))[groups]
        is_covered = np.logical_or.reduce(self._reached, axis=0)[groups]
        points = np.flatnonzero(~is_covered & (places.demand > 0))
        reasons = ("no station is within the radius", "no station within the radius is staffed")
        return [
            f"point {quote(places.name_of(point))}, with a demand of "
            f"{tidy(float(places.demand[point])):,}, is never covered: "
            f"{reasons[is_in_reach[point]]}"
            for point in points[np.argsort(-places.demand[points], kind="stable")].tolist()
        ]


def _percent(share: float) -> float:
    return tidy(round(100 * float(share), 2))


def _runs(is_staffed: Array) -> str | None:
    """Say with which numbers of free vehicles a station is staffed, as in "1, 3 to 5"."""
    edges = np.flatnonzero(np.diff(is_staffed, prepend=False, append=False)).reshape(-1, 2)
    runs = [f"{low + 1} to {high}" if high > low + 1 else str(high) for low, high in edges]
    return ", ".join(runs) or None

"""A schedule as a foreman wants it: a work list for each machine, and the end of each job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_jobshop._clock import Clock
from hillwalk_jobshop._schedules import HARD_RULES, starts_of
from hillwalk_jobshop._shop import OPERATIONS, Shop
from hillwalk_tables import tidy

_TIMES = ("start", "end")
_DURATIONS = ("duration", "work", "waiting", "idle")


class Setback(NamedTuple):
    """A breakdown: the operation that it hits, its time, and the makespan after the repair."""

    victim: int
    time: float
    makespan: float


class Plan:
    """The times of a solution's operations, and the tables that show them."""

    def __init__(self, shop: Shop, values: Array, clock: Clock) -> None:
        self.shop = shop
        self.clock = clock
        self.unit = shop.unit if clock.kind == "number" else "min"
        self.starts = starts_of(shop, values)
        self.ends = self.starts + shop.duration
        self.makespan = self.ends.max().item()
        self.loads = np.bincount(shop.machine, shop.duration)
        self.by_machine = np.lexsort((self.ends, self.starts, shop.machine))

    def description(self) -> Description:
        return Description(
            key_figures=self._key_figures(),
            tables=[self._work_lists(), self._jobs(), self._machines(), self.steps()],
            rules=[Rule("makespan", self.makespan), *map(Rule, HARD_RULES)],
        )

    def _key_figures(self) -> list[KeyFigure]:
        shop = self.shop
        busiest = int(self.loads.argmax())
        end = KeyFigure("last job ends", self.clock.cell(self.makespan))
        return [
            *([] if self.clock.kind == "number" else [end]),
            KeyFigure("makespan", tidy(self.makespan), self.unit),
            KeyFigure("jobs", shop.jobs),
            KeyFigure("busiest machine", shop.machine_names[busiest]),
            KeyFigure("mean utilization", self._utilization(self.loads.mean()), "%"),
        ]

    def _utilization(self, load: float) -> float:
        return tidy(round(100 * load / (self.makespan or 1), 1))

    def steps(self) -> PlanTable:
        """Give the editable table, which lists the operations job by job."""
        shop = self.shop
        operations = np.arange(len(shop.job))
        columns = {
            "job": [shop.job_names[job] for job in shop.job],
            "step": shop.steps(),
            "machine": [shop.machine_names[machine] for machine in shop.machine],
            "start": self.starts,
            "end": self.ends,
            **self._routing_steps(operations),
        }
        sources = self._sources(operations)
        return self._table("steps", columns, by=["job"], sources=sources, editable=True)

    def _work_lists(self) -> PlanTable:
        shop = self.shop
        order = self.by_machine
        steps = shop.steps()
        machines = [shop.machine_names[machine] for machine in shop.machine]
        is_last = np.append(steps[1:] == 1, True)
        columns = {
            "machine": [machines[each] for each in order],
            "start": self.starts[order],
            "end": self.ends[order],
            "job": [shop.job_names[job] for job in shop.job[order]],
            "step": steps[order],
            **self._routing_steps(order),
            "duration": shop.duration[order],
            "comes from": [machines[each - 1] if steps[each] > 1 else None for each in order],
            "goes to": [None if is_last[each] else machines[each + 1] for each in order],
        }
        return self._table("work lists", columns, by=["machine"], sources=self._sources(order))

    def _jobs(self) -> PlanTable:
        shop = self.shop
        starts = self.starts[shop.firsts[:-1]]
        ends = self.ends[shop.firsts[1:] - 1]
        work = np.bincount(shop.job, shop.duration)
        columns = {
            "job": shop.job_names,
            "start": starts,
            "end": ends,
            "steps": np.diff(shop.firsts),
            "work": work,
            "waiting": ends - starts - work,
        }
        return self._table("jobs", columns, by=["job"])

    def _machines(self) -> PlanTable:
        counts = np.bincount(self.shop.machine)
        starts = self.starts[self.by_machine[counts.cumsum() - counts]]
        ends = self.ends[self.by_machine[counts.cumsum() - 1]]
        columns = {
            "machine": self.shop.machine_names,
            "start": starts,
            "end": ends,
            "steps": counts,
            "work": self.loads,
            "idle": ends - starts - self.loads,
            "utilization": list(map(self._utilization, self.loads.tolist())),
        }
        return self._table("machines", columns, by=["machine"])

    def _routing_steps(self, operations: Array) -> dict[str, list[float]]:
        given = self.shop.routing_steps
        return {} if given is None else {"routing step": [*map(tidy, given[operations].tolist())]}

    def _sources(self, operations: Array) -> dict[str, Array]:
        rows = self.shop.rows
        return {} if rows is None else {OPERATIONS.name: rows[operations]}

    def _table(self, name: str, columns: Mapping[str, Any], **options: Any) -> PlanTable:
        """Make a table from its columns, and show each time and duration in the plan's way."""
        cells: dict[str, Sequence[Any]] = dict(columns)
        for heading in columns.keys() & _TIMES:
            cells[heading] = list(map(self.clock.cell, columns[heading].tolist()))
        for heading in columns.keys() & _DURATIONS:
            cells[heading] = [tidy(round(each, 9) + 0) for each in columns[heading].tolist()]
        measured = [*_DURATIONS, *(_TIMES if self.clock.kind == "number" else ())]
        units = dict.fromkeys(measured, self.unit) | {"utilization": "%"}
        units = {heading: unit for heading, unit in units.items() if unit and heading in columns}
        rows = list(zip(*cells.values(), strict=True))
        return PlanTable(name, list(columns), rows, units=units, **options)


def describe_with(plan: Plan, setback: Setback | None, *, is_scored: bool) -> Description:
    """Describe a plan and its worst breakdown, whose delay may be a term of the objective."""
    shop = plan.shop
    description = plan.description()
    worst = setback.makespan if setback else plan.makespan
    figures = [KeyFigure("makespan after the worst breakdown", tidy(worst), plan.unit)]
    causes = []
    if setback:
        machine = shop.machine_names[shop.machine[setback.victim]]
        time = plan.clock.text(setback.time)
        figures.append(KeyFigure("worst breakdown", f"{machine} at {time}"))
        causes.append(
            f"if machine {quote(machine)} stops just before {time}, it holds up "
            f"{shop.name_of(setback.victim)}, and the last job ends at {plan.clock.text(worst)}"
        )
    makespan, *hard_rules = description.rules
    delay = [Rule("delay by the worst breakdown", worst - plan.makespan, causes)] * is_scored
    return attrs.evolve(
        description,
        key_figures=[*description.key_figures, *figures],
        rules=[makespan, *delay, *hard_rules],
    )

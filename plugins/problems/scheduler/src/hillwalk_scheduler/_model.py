"""All that no schedule changes, worked out once."""

from __future__ import annotations

import graphlib
import itertools
import math
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, Record, compiled, quote
from hillwalk_scheduler._config import FORMULAS, Config
from hillwalk_scheduler._machine import Formula, Machine
from hillwalk_scheduler._reach import OPEN, SETTLED, clauses_of, reach_of_value

_MOST_VALUES = 5 * 10**7
_MOST_WATCHING = 10**8  # passes through a formula's loops, in one building of a schedule


class Assignments(NamedTuple):
    """Some tasks, in the order to place them, with their resources and starts.

    An unassigned task has the resource -1.
    """

    tasks: Array
    resources: Array
    starts: Array

    def where(self, wanted: Array) -> Assignments:
        return Assignments(*(each[wanted] for each in self))


class Model(Record):
    """An option is a task with a capable resource. Those of task t run from ``first_option[t]``.

    ``needed`` (the prerequisites), ``dependents`` and ``closures``, the intervals in which a
    resource is unavailable, are listed in the same way. ``frozen_at`` is a task's fixed start, or
    NaN. ``now`` is the time of replanning, and ``planned`` an option's start in the earlier plan.

    ``value_kinds`` has the reach of the duration, the setup and the wrap-up, and ``clause_kinds``
    that of each clause of ``task_unavailable``. The model ``is_open`` if a later task can break a
    placed one's rule, and ``varies`` if it can change a length, a margin or who shares a batch.
    """

    def __init__(self, config: Config) -> None:
        sheets = config.scope.sheets
        self.task_names = sheets["tasks"].names
        self.resource_names = sheets["resources"].names
        self.tasks = len(self.task_names)
        self.resources = len(self.resource_names)
        self.opens = config.opens
        self.closes = config.closes
        self.sign = -1.0 if config.choice("direction") == "maximize" else 1.0
        self.overlaps = config.choice("multitasking") == "ungrouped"
        self.batches = config.choice("multitasking") == "grouped"
        self.may_skip = config.choice("unassigned") == "allowed"
        self.formulas: dict[str, Formula] = {}
        self._read_prerequisites(config)
        self._compile(config, *(key for key in FORMULAS if key != "prerequisites"))
        self._read_reaches(config)
        self.notation = config.notation()
        config.note_unused()
        self._read_options(config)
        self._read_closures()
        self.frozen = np.zeros(0, np.int64)
        self.frozen_at = np.full(self.tasks, np.nan)
        self.now = -math.inf
        self.planned = np.full(len(self.offered), np.inf)

    def _compile(self, config: Config, *keys: str) -> None:
        self.formulas |= {key: config.formula(key) for key in keys}
        self._take_code(config)

    def _take_code(self, config: Config) -> None:
        self.code = np.array(config.scope.code, np.int64)
        self.memory = config.scope.memory.array()

    def _read_reaches(self, config: Config) -> None:
        prerequisites = config.tree("prerequisites")
        key = "task_unavailable"
        clauses = clauses_of(config.tree(key), prerequisites)
        formulas = [config.formula(key, clause.formula) for clause in clauses]
        self._take_code(config)
        self.clause_entries = np.array([formula.entry for formula in formulas], np.int64)
        self.clause_kinds = np.array([clause.reach.kind for clause in clauses], np.int64)
        self.clause_places = [config.place_of(key, clause.interval) for clause in clauses]
        keys = ("duration", "setup", "wrapup", *["groupable"] * self.batches)
        values = [reach_of_value(config.tree(each), prerequisites) for each in keys]
        self.value_kinds = np.array([reach.kind for reach in values], np.int64)
        self.varies = any(reach.kind != SETTLED for reach in values)
        rules = [(values[0], self.formulas["duration"])]
        rules += [(clause.reach, each) for clause, each in zip(clauses, formulas, strict=True)]
        rules = [(reach, formula) for reach, formula in rules if reach.kind == OPEN]
        self.is_open = bool(rules)
        # Beyond this cost, the builder spares only the tasks on the same resource.
        cost = self.tasks**2 * sum(formula.passes for _, formula in rules)
        self.watches_all = cost <= _MOST_WATCHING and not all(x.is_local for x, _ in rules)

    @compiled
    def is_needed(self, task: int) -> bool:
        """Say whether it is a violation to leave a task unassigned."""
        return not (self.may_skip and math.isnan(self.frozen_at[task]))

    @compiled
    def option_of(self, task: int, resource: int) -> int:
        """Give -1 if the resource is not capable of the task."""
        for option in range(self.first_option[task], self.first_option[task + 1]):
            if self.offered[option] == resource:
                return option
        return -1

    @compiled
    def closures_of(self, resource: int) -> Array:
        return self.closures[self.first_closure[resource] : self.first_closure[resource + 1]]

    @compiled
    def soonest(self, option: int, setup: float) -> float:
        """Give the first start whose setup is not in the past, unless it was planned to be."""
        return min(self.now + setup, float(self.planned[option]))

    def machine(self) -> Machine:
        width = max(formula.width for formula in self.formulas.values())
        return Machine(self.code, self.memory, max(self.tasks, self.resources), width)

    def _lists(self, key: str, tasks: list[int], resources: list[int]) -> list[Array]:
        machine = self.machine()
        entry = self.formulas[key].entry
        pairs = zip(tasks, resources, strict=True)
        return [machine.output[: machine.ask(entry, *pair, -1)].copy() for pair in pairs]

    def _read_prerequisites(self, config: Config) -> None:
        self._compile(config, "prerequisites")
        lists = self._lists("prerequisites", list(range(self.tasks)), [0] * self.tasks)
        needs = [np.unique(own[~np.isnan(own)]).astype(np.int64).tolist() for own in lists]
        try:
            graphlib.TopologicalSorter(dict(enumerate(needs))).prepare()
        except graphlib.CycleError as error:
            circle = ", ".join(quote(self.task_names[task]) for task in error.args[1][:8])
            raise config.file.error(
                ("settings", "prerequisites"), f"go in a circle: {circle}", " "
            ) from None
        config.scope.prerequisites = config.scope.memory.lists(needs)
        self.needs = np.array(list(map(len, needs)), np.int64)
        self.needed = needed = np.fromiter(itertools.chain.from_iterable(needs), np.int64)
        self.first_need = np.append(0, self.needs.cumsum())
        self.dependents = np.repeat(np.arange(self.tasks), self.needs)[
            np.argsort(needed, kind="stable")
        ]
        self.first_dependent = np.append(0, np.bincount(needed, minlength=self.tasks).cumsum())

    def _table(self, key: str, tasks: Array, resources: Array, width: int, blank: float) -> Array:
        table = np.full((len(tasks), width), np.nan)
        self.machine().tabulate(self.formulas[key].entry, tasks, resources, table)
        return np.where(np.isnan(table), blank, table)

    def _read_options(self, config: Config) -> None:
        loads, limits = self.formulas["contribution"], self.formulas["threshold"]
        widths = loads.longest, limits.longest
        if loads.width == limits.width:  # format 1 lets each side of a condition count
            widths = (max(widths), max(widths))
        if widths[0] != widths[1]:
            counts = f"lists {widths[0]:,} capacities, but threshold lists {widths[1]:,}"
            raise config.file.error(("settings", "contribution"), counts, " ")
        if self.tasks * self.resources * max(widths[0], 1) > _MOST_VALUES:
            raise InputError(f"tasks times resources times capacities exceed {_MOST_VALUES:,}")
        pairs = np.divmod(np.arange(self.tasks * self.resources), self.resources)
        capable = self._table("capability", *pairs, 1, 0.0)[:, 0] > 0
        tasks, self.offered = (each[capable] for each in pairs)
        self.first_option = np.searchsorted(tasks, np.arange(self.tasks + 1))
        self.loads = self._table("contribution", tasks, self.offered, widths[0], 0.0)
        everyone = np.arange(self.resources)
        self.thresholds = self._table("threshold", 0 * everyone, everyone, widths[0], np.inf)

    def _read_closures(self) -> None:
        lists = self._lists("resource_unavailable", [0] * self.resources, [*range(self.resources)])
        self.closures = np.concatenate(lists)
        self.first_closure = np.cumsum([0, *map(len, lists)])

    def freeze(self, plan: Assignments, now: float | None) -> None:
        """Leave one option to each task of a plan, or to each that starts before ``now``.

        Raises InputError.
        """
        plan = plan.where(plan.resources >= 0)
        frozen = plan if now is None else plan.where(plan.starts < now)
        owners = np.repeat(np.arange(self.tasks), np.diff(self.first_option))
        holders = np.full(self.tasks, -1)
        holders[frozen.tasks] = frozen.resources
        self.frozen_at[frozen.tasks] = frozen.starts
        stays = (holders[owners] < 0) | (holders[owners] == self.offered)
        for task in np.setdiff1d(frozen.tasks, owners[stays]):
            resource = quote(self.resource_names[holders[task]])
            raise InputError(f"{resource} is not capable of {quote(self.task_names[task])}")
        needed = np.repeat(np.arange(self.tasks), np.diff(self.first_dependent))
        for edge in np.flatnonzero((holders[self.dependents] >= 0) & (holders[needed] < 0)):
            task, other = (quote(self.task_names[x[edge]]) for x in (self.dependents, needed))
            raise InputError(f"{task} is frozen, so its prerequisite {other} must be too")
        self.offered = self.offered[stays]
        self.loads = self.loads[stays]
        self.frozen = frozen.tasks
        self.first_option = np.searchsorted(owners[stays], np.arange(self.tasks + 1))
        self.now = -math.inf if now is None else now
        holders[plan.tasks] = plan.resources
        starts = np.full(self.tasks, np.inf)
        starts[plan.tasks] = plan.starts
        owners = owners[stays]
        self.planned = np.where(holders[owners] == self.offered, starts[owners], np.inf)

"""All that no schedule changes, worked out once."""

from __future__ import annotations

import graphlib
import itertools
from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, Record, quote
from hillwalk_scheduler._config import FORMULAS, Config
from hillwalk_scheduler._machine import Formula, Machine

_MOST_VALUES = 5 * 10**7


class Frozen(NamedTuple):
    """The tasks that stay, in the order to place them, with their resources and starts."""

    tasks: Array
    resources: Array
    starts: Array


class Model(Record):
    """An option is a task with a capable resource. Those of task t run from ``first_option[t]``.

    ``dependents`` and ``closures``, the intervals in which a resource is unavailable, are listed in
    the same way. ``frozen_at`` is a task's fixed start, or NaN.
    """

    def __init__(self, config: Config) -> None:
        sheets = config.scope.sheets
        self.task_names, self.resource_names = sheets["tasks"].names(), sheets["resources"].names()
        self.tasks, self.resources = len(self.task_names), len(self.resource_names)
        self.opens, self.closes, self.is_dated = config.opens, config.closes, config.is_dated
        self.sign = -1.0 if config.choice("direction") == "maximize" else 1.0
        self.overlaps = config.choice("multitasking") == "ungrouped"
        self.batches = config.choice("multitasking") == "grouped"
        self.may_skip = config.choice("unassigned") == "allowed"
        self.formulas: dict[str, Formula] = {}
        self._read_prerequisites(config)
        self._compile(config, *(key for key in FORMULAS if key != "prerequisites"))
        self._read_options(config)
        self._read_closures()
        self.frozen, self.frozen_at = np.zeros(0, np.int64), np.full(self.tasks, np.nan)

    def _compile(self, config: Config, *keys: str) -> None:
        self.formulas |= {key: config.formula(key) for key in keys}
        self.code = np.array(config.scope.code, np.int64)
        self.memory = np.array(config.scope.memory.cells, float)

    def machine(self) -> Machine:
        width = max(formula.width for formula in self.formulas.values())
        return Machine(self.code, self.memory, max(self.tasks, self.resources), width)

    def _lists(self, key: str, tasks: list[int], resources: list[int]) -> list[Array]:
        machine, entry = self.machine(), self.formulas[key].entry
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
        needed = np.fromiter(itertools.chain.from_iterable(needs), np.int64)
        self.dependents = np.repeat(np.arange(self.tasks), self.needs)[
            np.argsort(needed, kind="stable")
        ]
        self.first_dependent = np.append(0, np.bincount(needed, minlength=self.tasks).cumsum())

    def _table(self, key: str, tasks: Array, resources: Array, width: int, blank: float) -> Array:
        table = np.full((len(tasks), width), np.nan)
        self.machine().tabulate(self.formulas[key].entry, tasks, resources, table)
        return np.where(np.isnan(table), blank, table)

    def _read_options(self, config: Config) -> None:
        widths = self.formulas["contribution"].width, self.formulas["threshold"].width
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

    def freeze(self, frozen: Frozen) -> None:
        """Leave each frozen task one option. Raises InputError."""
        owners = np.repeat(np.arange(self.tasks), np.diff(self.first_option))
        holders = np.full(self.tasks, -1)
        holders[frozen.tasks], self.frozen_at[frozen.tasks] = frozen.resources, frozen.starts
        stays = (holders[owners] < 0) | (holders[owners] == self.offered)
        for task in np.setdiff1d(frozen.tasks, owners[stays]):
            resource = quote(self.resource_names[holders[task]])
            raise InputError(f"{resource} is not capable of {quote(self.task_names[task])}")
        needed = np.repeat(np.arange(self.tasks), np.diff(self.first_dependent))
        for edge in np.flatnonzero((holders[self.dependents] >= 0) & (holders[needed] < 0)):
            task, other = (quote(self.task_names[x[edge]]) for x in (self.dependents, needed))
            raise InputError(f"{task} is frozen, so its prerequisite {other} must be too")
        self.offered, self.loads, self.frozen = self.offered[stays], self.loads[stays], frozen.tasks
        self.first_option = np.searchsorted(owners[stays], np.arange(self.tasks + 1))

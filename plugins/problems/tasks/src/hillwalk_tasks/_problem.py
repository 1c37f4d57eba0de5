"""The model: give each task to a qualified role, at the least total stress."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import (
    Array,
    Description,
    InputError,
    Score,
    compiled,
    note_breach,
    parameter,
    quote,
    uncompiled,
)
from hillwalk_components import Components
from hillwalk_integers import Integers
from hillwalk_tables import ReadsTables, format_table, require_columns, table_of
from hillwalk_tasks import _description, _table

_TICKS = 1_000_000  # in a minute. Loads are whole, so that no rounding crosses a jump in a curve.
_OPEN = -1
_NEARLY_NOTHING = 1e-100


class Tasks(ReadsTables, Integers, Components):
    """Task allocation: each role's stress is a rising function of its tasks' total time.

    A solution holds each task's role. A component is a task with a role.
    """

    example = Path(__file__).with_name("examples") / "brigade.csv"
    full_example = example.with_name("flood-response.csv")
    trial_evaluations: ClassVar[int] = 150
    by_gain: bool = parameter(
        False, "Whether a refill draws roles by the stress that they gain, not by its inverse."
    )

    layouts = (_table.ROLES,)

    def read(self, path: Path) -> None:
        self._take(_table.read(self.read_table(path)))

    def load(self, data: Any) -> None:
        self._take(_table.read(table_of(data)))

    def _take(self, crew: _table.Crew) -> None:
        self.role_names = crew.roles
        self.task_names = crew.tasks
        self.curves = crew.curves
        minutes = np.where(np.isfinite(crew.minutes), crew.minutes, 0)
        self.ticks = np.round(minutes * _TICKS).astype(np.int64, order="C")  # 0 if not qualified
        self.shortest = np.where(self.ticks > 0, self.ticks, np.inf).min(axis=1)
        self.roles = len(crew.roles)
        self.set_bounds(len(crew.tasks), 0, self.roles - 1)

    def generate(self, size: int, rng: np.random.Generator, *, roles: int = 0) -> str:
        return _table.generate(size, roles, rng)

    def setup(self) -> None:
        self.reserve(int(np.count_nonzero(self.ticks)))
        self.loads, self.sums = np.zeros((2, self.roles), np.int64)
        self.stresses = np.zeros(self.roles)
        self.has_choice = np.count_nonzero(self.ticks, axis=1) > 1

    def defaults(self) -> dict[str, Any]:
        start = {"use": "components:greedy", "focused": True}
        return super().defaults() | {"construction": start, "steps": "components:by-component"}

    @compiled
    def stress(self, role: int, load: int) -> float:
        return self.curves.value(role, load / _TICKS)

    @compiled
    def _add_up(self, values: Array, loads: Array) -> int:
        """Fill in the loads, and count the tasks whose role is not qualified."""
        unqualified = 0
        for role in range(self.roles):
            loads[role] = 0
        for task in range(self.size):
            if values[task] != _OPEN:
                loads[values[task]] += self.ticks[task, values[task]]
                unqualified += int(self.ticks[task, values[task]] == 0)
        return unqualified

    @compiled
    def evaluate(self, values: Array) -> Any:
        unqualified = self._add_up(values, self.sums)
        total = 0.0
        for role in range(self.roles):
            total += self.stress(role, self.sums[role])
        return total, unqualified

    @compiled
    def track(self, values: Array) -> None:
        self._add_up(values, self.loads)
        for role in range(self.roles):
            self.stresses[role] = self.stress(role, self.loads[role])

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        total = 0.0
        for stress in self.stresses:
            total += stress
        return Score(score.violation, total)

    @compiled
    def _rise(self, role: int, ticks: int) -> float:
        return float(self.stress(role, self.loads[role] + ticks) - self.stresses[role])

    @compiled
    def _load(self, role: int, ticks: int) -> None:
        self.loads[role] += ticks
        self.stresses[role] = self.stress(role, self.loads[role])

    @compiled
    def change_delta(self, values: Array, index: int, value: Any) -> Any:
        held = values[index]
        leaving, coming = self.ticks[index, held], self.ticks[index, value]
        rise = self._rise(held, -leaving) + self._rise(value, coming) if value != held else 0.0
        return rise, int(coming == 0) - int(leaving == 0)

    @compiled
    def change(self, values: Array, index: int, value: Any) -> None:
        if values[index] != _OPEN:
            self._load(values[index], -self.ticks[index, values[index]])
        values[index] = value
        if value != _OPEN:
            self._load(value, self.ticks[index, value])

    # Components.

    def component_count(self) -> int:
        return int(self.ticks.size)

    @compiled
    def clear(self, values: Array) -> None:
        for task in range(self.size):
            values[task] = _OPEN
        self.track(values)

    @compiled
    def additions(self, values: Array, focused: bool) -> int:
        count = 0
        longest = -1
        for task in range(self.size):
            if values[task] == _OPEN and not focused:
                count = self._list_roles(task, count)
            elif values[task] == _OPEN:
                longer = longest < 0 or self.shortest[task] > self.shortest[longest]
                longest = task if longer else longest
        return count if longest < 0 else self._list_roles(longest, 0)

    @compiled
    def _list_roles(self, task: int, count: int) -> int:
        for role in range(self.roles):
            if self.ticks[task, role] > 0:
                rise = self._rise(role, self.ticks[task, role])
                self.listed[count] = task * self.roles + role
                self.scores[count] = 1.0 / max(rise, _NEARLY_NOTHING)
                count += 1
        return count

    @compiled
    def replacements(self, values: Array) -> int:
        count = self.additions(values, True)
        for index in range(count if self.by_gain else 0):
            self.scores[index] = 1.0 / self.scores[index]
        return count

    @compiled
    def members(self, values: Array) -> int:
        count = 0
        for task in range(self.size):
            role = values[task]
            if self.has_choice[task] or self.ticks[task, role] == 0:
                fall = max(-self._rise(role, -self.ticks[task, role]), _NEARLY_NOTHING)
                self.listed[count] = task * self.roles + role
                self.scores[count] = 1.0 / fall if self.ticks[task, role] > 0 else 0.0
                count += 1
        return count

    @compiled
    def add(self, values: Array, component: int) -> None:
        self.change(values, component // self.roles, component % self.roles)

    @compiled
    def remove(self, values: Array, component: int) -> None:
        self.change(values, component // self.roles, _OPEN)

    # Solutions as users see them.

    def _minutes(self, values: Array) -> Array:
        return np.asarray(self.ticks[np.arange(self.size), values] / _TICKS)

    def measures(self, values: Array) -> dict[str, float]:
        return {"minutes": float(self._minutes(values).sum())}

    def export(self, values: Array) -> Any:
        return [
            {"task": task, "role": self.role_names[role]}
            for task, role in zip(self.task_names, values.tolist(), strict=True)
        ]

    def validate(self, values: Array) -> None:
        Integers.parse(self, values)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not (isinstance(solution, list) and all(isinstance(x, Mapping) for x in solution)):
            raise InputError(
                f'expected a list of {{"task": ..., "role": ...}}, got {quote(solution)}'
            )
        tasks = {name: task for task, name in enumerate(self.task_names)}
        roles = {name: role for role, name in enumerate(self.role_names)}
        values = np.full(self.size, _OPEN)
        for task, role in ((str(each.get("task")), str(each.get("role"))) for each in solution):
            if task not in tasks or role not in roles:
                subject = f"role {quote(role)}" if task in tasks else f"task {quote(task)}"
                raise InputError(f"{subject} is not in the instance")
            if values[tasks[task]] != _OPEN:
                raise InputError(f"task {quote(task)} appears twice")
            values[tasks[task]] = roles[role]
        for missing in np.flatnonzero(values == _OPEN).tolist():
            if not partial:
                raise InputError(f"task {quote(self.task_names[missing])} is missing")
            values[missing] = self._fastest_role(missing)
        return values

    def _allocation(self, values: Array) -> _description.Allocation:
        loads = np.zeros(self.roles, np.int64)
        np.add.at(loads, values, self.ticks[np.arange(self.size), values])
        with uncompiled():  # one call for each role does not repay compiling
            stresses = [self.stress(role, load) for role, load in enumerate(loads.tolist())]
        return _description.Allocation(
            self.task_names,
            self.role_names,
            values,
            self._minutes(values),
            loads / _TICKS,
            np.array(stresses),
            not self.ticks.all(),
        )

    def explain(self, values: Array) -> list[str]:
        return _description.unqualified(self._allocation(values))

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self._allocation(values))

    def format_solution(self, values: Array, suffix: str) -> str:
        return format_table(_description.tasks_table(self._allocation(values)))

    def read_solution(self, path: Path) -> Any:
        columns = require_columns(self.read_table(path), ("role", "task"), may_be_empty=True)
        columns.find("task", self.task_names, "a task")
        columns = columns.where(np.array([bool(cell) for cell in columns.peek("role")], bool))
        tasks = columns.find("task", self.task_names, "a task")
        is_first = np.isin(np.arange(len(tasks)), np.unique(tasks, return_index=True)[1])
        columns.require(is_first, "task", "a task that has no earlier row")
        values = np.full(self.size, _OPEN)
        values[tasks] = columns.find("role", self.role_names, "a role")
        for task in np.flatnonzero(values == _OPEN).tolist():
            values[task] = self._fastest_role(task)
            outcome = f"it is scored with {quote(self.role_names[values[task]])}"
            sentence = f"{quote(self.task_names[task])} has no role; {outcome}"
            note_breach(_description.EVERY_TASK, sentence)
        return self.export(values)

    def _fastest_role(self, task: int) -> int:
        return int(np.argmax(self.ticks[task] == self.shortest[task]))

    def plot(self, values: Array, axes: Any) -> None:
        _description.draw(self._allocation(values), axes)

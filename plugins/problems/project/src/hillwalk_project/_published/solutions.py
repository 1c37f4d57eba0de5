"""The part of ``project`` that gives the solutions of published files a fixed form."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import Array, Description, InputError, Numbers, as_numbers, quote
from hillwalk_project._published.reading import PUBLISHED
from hillwalk_schedules import Placement, Scheduling, Task
from hillwalk_tables import peek_text, starts_with_number

_LATEST = 10**13


class PublishedSolutions(Scheduling):
    """On a published file, a solution has each task's start.

    If some task has several modes, it has each task's ``[mode, start]``, with modes from 1.
    """

    def _is_published(self) -> bool:
        return bool(self.statement.source == PUBLISHED)

    def _has_modes(self) -> bool:
        return any(len(task.modes) > 1 for task in self.statement.tasks)

    def export(self, values: Array) -> Any:
        if not self._is_published():
            return super().export(values)
        pairs = [[place.mode + 1, place.start] for place in filter(None, self.placements(values))]
        return pairs if self._has_modes() else [start for _, start in pairs]

    def parse(self, solution: Any, partial: bool = False) -> Array:
        entries = solution if isinstance(solution, list) else [solution]
        if not self._is_published() or any(isinstance(entry, Mapping) for entry in entries):
            return super().parse(solution, partial)
        tasks = self.statement.tasks
        has_modes = self._has_modes()
        shape = (len(tasks), 2) if has_modes else (len(tasks),)
        what = f"a {'[mode, start]' if has_modes else 'start'} for each of the {len(tasks)} tasks"
        given = as_numbers(solution, what, len(shape))
        if given.shape != shape:
            raise InputError(f"expected {what}, dummies included, got {quote(solution)}")
        pairs = given.tolist() if has_modes else [(1, start) for start in given.tolist()]
        return self.checked_values([_place(x, *y) for x, y in zip(tasks, pairs, strict=True)])

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".csv" or not self._is_published():
            return super().format_solution(values, suffix)
        if self._has_modes():
            return "".join(f"{mode} {start}\n" for mode, start in self.export(values))
        return "".join(f"{start}\n" for start in self.export(values))

    def describe_solution(self, values: Array) -> Description:
        # A table stays editable only if the class that reads solutions also describes them.
        return super().describe_solution(values)

    def read_solution(self, path: Path) -> Any:
        if not (self._is_published() and starts_with_number(peek_text(path))):
            return super().read_solution(path)
        numbers = Numbers.from_file(path)
        count = len(self.statement.tasks)
        if self._has_modes():
            given = numbers.array(2 * count, "each task's mode and start").reshape(-1, 2)
        else:
            given = numbers.array(count, "each task's start")
        numbers.finish()
        return given.tolist()


def _place(task: Task, mode: float, start: float) -> Placement:
    if mode not in range(1, len(task.modes) + 1):
        raise InputError(f"task {task.name} has no mode {mode:g}; it has {len(task.modes)}")
    if start % 1 or abs(start) > _LATEST:
        wanted = f"a whole number as the start of task {task.name}"
        raise InputError(f"expected {wanted}, got {quote(start)}")
    index = int(mode) - 1
    return Placement(index, int(start), int(start) + task.modes[index].duration)

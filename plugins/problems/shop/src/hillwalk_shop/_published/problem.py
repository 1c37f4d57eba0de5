"""The part of ``shop`` that reads published files, and gives their solutions a fixed form."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import Array, Description, InputError, Numbers, as_numbers, parameter, quote
from hillwalk_schedules import Scheduling, Statement, Task
from hillwalk_shop._published.reading import Published, read_instance
from hillwalk_shop._published.stating import statement_of
from hillwalk_tables import peek_text, starts_with_number

_LATEST = 10**13


def read_published(path: Path, problem: ReadsPublished) -> Statement:
    """Read a file that `looks_published`. Raises InputError."""
    return statement_of(read_instance(path, problem.index or 1), problem.due_factor, path)


class ReadsPublished(Scheduling):
    """On a published file, a solution has a list for each job of ``[machine, start]``."""

    due_factor: float | None = parameter(
        None,
        "For a published file: each job is due after this many times its work, and the objective "
        "is the tardiness. The first fifth of the jobs weigh 4, the last fifth 1, and the rest 2.",
        at_least=0,
    )
    index: int | None = parameter(
        None, "Which instance of a published file that holds several; 1 by default.", at_least=1
    )

    def _is_published(self) -> bool:
        return isinstance(self.statement.source, Published)

    def export(self, values: Array) -> Any:
        if not self._is_published():
            return super().export(values)
        statement = self.statement
        return self._by_job(
            [self._machines(task)[place.mode], statement.timebase.amount(place.start)]
            for task, place in zip(statement.tasks, self.placements(values), strict=True)
            if place is not None
        )

    def parse(self, solution: Any, partial: bool = False) -> Array:
        if not self._is_published() or _is_plan(solution):
            return super().parse(solution, partial)
        jobs = self.statement.jobs
        if not isinstance(solution, list | tuple) or len(solution) != len(jobs):
            wanted = f"a list of [machine, start] for each of the {len(jobs)} jobs"
            raise InputError(f"expected {wanted}, got {quote(solution)}")
        records = []
        for job, given in zip(jobs, solution, strict=True):
            pairs = as_numbers(given, f"the [machine, start] pairs of job {job.name}", 2)
            if pairs.shape != (len(job.tasks), 2):
                wanted = f"{len(job.tasks)} pairs of a machine and a start for job {job.name}"
                raise InputError(f"expected {wanted}, got {quote(given)}")
            tasks = (self.statement.tasks[task] for task in job.tasks)
            records += [self._record(x, *y) for x, y in zip(tasks, pairs.tolist(), strict=True)]
        return super().parse(records, partial)

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".csv" or not self._is_published():
            return super().format_solution(values, suffix)
        lines = ("  ".join(f"{x} {start}" for x, start in job) for job in self.export(values))
        return "".join(f"{line}\n" for line in lines)

    def describe_solution(self, values: Array) -> Description:
        # A table stays editable only if the class that reads solutions also describes them.
        return super().describe_solution(values)

    def read_solution(self, path: Path) -> Any:
        if not (self._is_published() and starts_with_number(peek_text(path))):
            return super().read_solution(path)
        numbers = Numbers.from_file(path)
        count = 2 * len(self.statement.tasks)
        pairs = numbers.array(count, "a machine and a start for each operation").reshape(-1, 2)
        numbers.finish()
        return self._by_job(pairs.tolist())

    def _by_job(self, pairs: Any) -> list[list[Any]]:
        remaining = iter(pairs)
        return [list(itertools.islice(remaining, len(job.tasks))) for job in self.statement.jobs]

    def _machines(self, task: Task) -> list[int]:
        """Return the file's number of the machine of each mode."""
        numbers = self.statement.source.machines
        return [numbers[mode.machine] for mode in task.modes]

    def _record(self, task: Task, machine: float, start: float) -> dict[str, Any]:
        """Give an operation's place as a plan has it, so that its breaches are named alike."""
        timebase = self.statement.timebase
        operation = f"operation {quote(task.name)}"
        if machine not in self.statement.source.machines:
            raise InputError(f"{operation} is on machine {machine:g}, which the shop does not have")
        is_in_range = abs(start * timebase.ticks) <= _LATEST
        if not is_in_range or abs(timebase.amount(timebase.tick_of(start)) - start) > 1e-9:
            wanted = f"a start in steps of {timebase.amount(1)}"
            raise InputError(f"expected {wanted} for {operation}, got {quote(start)}")
        return {"task": task.name, "machine": int(machine), "start": start}


def _is_plan(solution: Any) -> bool:
    """Say whether a solution is in the form of tables, as a plan that is read back is."""
    entries = solution if isinstance(solution, list) else [solution]
    return any(isinstance(entry, Mapping) for entry in entries)

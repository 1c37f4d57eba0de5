"""What both rules read."""

from __future__ import annotations

from pathlib import Path

from hillwalk import InputError, parameter, quote
from hillwalk_schedules import ClockTime, ScheduleRule, Scheduling


class PowerRule(ScheduleRule):
    """A rule on the power that tasks draw, and on the clock."""

    column: str = parameter("power", "The column that has each operation's kilowatts.")

    example = Path(__file__).with_name("examples") / "foundry"

    # Machine code never reads these, so they need not be numbers.
    python_only = frozenset({"names", "clock"})

    def read(self, problem: Scheduling) -> None:
        clock = problem.statement.timebase
        if not isinstance(clock, ClockTime):
            raise InputError(f"{self.title} needs an instance with dates and times of day")
        self.clock = clock
        self.names = [quote(str(task.name)) for task in problem.statement.tasks]
        self.power = problem.task_figures(self.column).astype(float)
        if self.power.min() < 0:
            name = self.names[self.power.argmin()]
            raise InputError(f"expected a power of at least 0 for {name}, got {self.power.min():g}")

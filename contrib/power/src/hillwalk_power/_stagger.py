"""The rule ``staggered-starts``."""

from __future__ import annotations

import itertools
import math

import numpy as np

from hillwalk import Array, compiled, parameter
from hillwalk_power._rule import PowerRule
from hillwalk_schedules import Schedule, Scheduling


class StaggeredStarts(PowerRule):
    """Keep the starts of heavy operations apart."""

    heavy: float = parameter(20.0, "The kilowatts from which an operation is heavy.", above=0)
    minutes: float = parameter(15.0, "The least time between two heavy starts.", above=0)

    has_cost = False

    def read(self, problem: Scheduling) -> None:
        super().read(problem)
        self.heavies: Array = np.flatnonzero(self.power >= self.heavy)
        self.is_fixed = np.array([task.fixed is not None for task in problem.statement.tasks])
        self.gap = math.ceil(self.minutes * self.clock.ticks)
        self.minutes_per_tick = 1 / self.clock.ticks

    @compiled
    def earliest(self, task: int, start: int, end: int, schedule: Schedule) -> int:
        if self.power[task] >= self.heavy:
            # A task that was placed sooner can start later. One that is not placed is far below 0.
            for other in self.heavies:
                if abs(schedule.start[other] - start) < self.gap:
                    return int(schedule.start[other] + self.gap)
        return start

    @compiled
    def _lack(self, one: int, other: int, schedule: Schedule) -> int:
        """Return the ticks by which two heavy tasks start too close together."""
        lack = int(self.gap - abs(schedule.start[one] - schedule.start[other]))
        if lack <= 0 or schedule.mode[one] < 0 or (self.is_fixed[one] and self.is_fixed[other]):
            return 0
        return lack

    @compiled
    def price(self, schedule: Schedule) -> tuple[float, float]:
        ticks = 0
        for index in range(len(self.heavies)):
            for earlier in range(index):
                ticks += self._lack(self.heavies[index], self.heavies[earlier], schedule)
        return 0.0, ticks * self.minutes_per_tick

    def explain(self, schedule: Schedule) -> list[str]:
        return [
            f"{self.names[one]} and {self.names[other]} start within {self.minutes:g} minutes"
            for one, other in itertools.combinations(self.heavies, 2)
            if self._lack(one, other, schedule)
        ]

"""The rule ``peak-price``."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, InputError, compiled, parameter
from hillwalk_power._rule import PowerRule
from hillwalk_schedules import Schedule, Scheduling


class PeakPrice(PowerRule):
    """Pay for each kilowatt-hour that is used in the daily peak."""

    rate: float = parameter(0.3, "What a kilowatt-hour in the peak costs.", at_least=0)
    begins: float = parameter(16.0, "The hour at which the peak begins.", at_least=0, at_most=24)
    ends: float = parameter(20.0, "The hour at which it ends.", at_least=0, at_most=24)

    def read(self, problem: Scheduling) -> None:
        super().read(problem)
        self.drawing: Array = np.flatnonzero(self.power)
        for task in self.drawing.tolist():
            if problem.statement.tasks[task].pauses:
                raise InputError(f"peak price cannot tell when {self.names[task]} pauses")
        self.hour = 60 * self.clock.ticks
        hours = self.ends - self.begins + 24 * (self.ends < self.begins)
        self.length = round(hours * self.hour)
        # Any peak before tick 0 will do to count from.
        midnight = self.clock.tick_of(self.clock.origin.date())
        self.first_peak = midnight + round((self.begins - 24) * self.hour)

    @compiled
    def _peak_ticks_before(self, tick: int) -> int:
        days, rest = divmod(tick - self.first_peak, 24 * self.hour)
        return days * self.length + min(rest, self.length)

    @compiled
    def _energy(self, task: int, schedule: Schedule) -> float:
        """Return the kilowatt-hours that a task uses in peaks."""
        if schedule.mode[task] < 0:
            return 0.0
        before_end = self._peak_ticks_before(schedule.end[task])
        ticks = before_end - self._peak_ticks_before(schedule.start[task])
        return float(self.power[task] * ticks / self.hour)

    @compiled
    def price(self, schedule: Schedule) -> tuple[float, float]:
        energy = 0.0
        for task in self.drawing:
            energy += self._energy(task, schedule)
        return self.rate * energy, 0.0

    def explain(self, schedule: Schedule) -> list[str]:
        used = sorted(((self._energy(x, schedule), x) for x in self.drawing), reverse=True)
        return [
            f"{self.names[x]} uses {energy:.4g} kWh in the peak" for energy, x in used if energy
        ]

"""The move that makes a task wait."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Move, compiled, new_move, parameter
from hillwalk_schedules._orders.tasks import OnTasks
from hillwalk_schedules._statement import NEVER


class HoldTask(OnTasks):
    """Make a task wait although it could start, or stop doing so.

    That pays where earliness costs something, or a tie or a further rule needs it. The task is held
    so as to end when its job is due, to meet the start or the end of another task, or a little
    earlier or later than it now starts. One move in fifty clears all holds.
    """

    kind = 4

    sets_holds: bool = parameter(
        True, "Whether holds are also set, and not only cleared.", tune=False
    )

    def setup(self) -> None:
        super().setup()
        terms = self.problem.terms
        self.due = np.full(self.problem.size, NEVER)
        np.minimum.at(
            self.due, terms.job_tasks.items, terms.due.repeat(np.diff(terms.job_tasks.starts))
        )
        self.longest = max(int(self.problem.instance.duration.max()), 1)

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        task = self.draw_task()
        if task < 0:
            return NO_MOVE
        hold = instance.hold_in(self.solution.values, task)
        if hold > 0 and (not self.sets_holds or self.rng.uniform() < 0.3):
            return new_move(task, 0, int(self.rng.uniform() < 0.02))
        if not self.sets_holds:
            return NO_MOVE
        wanted = min(max(self._draw_time(task), 0), instance.horizon)
        is_idle = wanted == hold or (hold == 0 and wanted <= self.problem.draft.working.start[task])
        return NO_MOVE if is_idle else new_move(task, wanted)

    @compiled
    def _draw_time(self, task: int) -> int:
        instance = self.problem.instance
        values = self.solution.values
        schedule = self.problem.draft.timed(values)
        length = schedule.end[task] - schedule.start[task]
        way = self.rng.below(4)
        if way == 0 and self.due[task] < NEVER:
            return int(self.due[task] - length)
        if way == 1:
            origin = int(self.problem.draft.position[instance.units.unit_of[task]])
            other = instance.units.lead[values[self.draw_position(origin, schedule.machine[task])]]
            return int(schedule.end[other] if self.rng.below(2) else schedule.start[other] - length)
        return int(
            schedule.start[task] + (2 * self.rng.below(2) - 1) * self.reach(2 * self.longest)
        )

    @compiled
    def edit(self, move: Move) -> None:
        holds_at = self.problem.instance.holds_at
        if move.third == 0:
            self.problem.draft.set(holds_at + move.first, move.second, move.first)
        for task in range(self.problem.size * move.third):
            self.problem.draft.set(holds_at + task, 0, task)

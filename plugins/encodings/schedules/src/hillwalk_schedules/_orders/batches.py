"""The move of a batch of tasks that share a setup."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Move, compiled, new_move
from hillwalk_schedules._orders.tasks import OnTasks

_LONGEST = 16


class ShiftBatch(OnTasks):
    """Move tasks of one family that follow each other on a machine, perhaps to another machine.

    The batch reaches from a random task to an end of its family's run. Moved one by one, its tasks
    would each cost a setup until the last had gone.
    """

    kind = 9

    def setup(self) -> None:
        super().setup()
        self.batch = np.zeros(_LONGEST, np.int64)  # its tasks, in the order in which they are met

    @compiled
    def _gather(self, task: int, step: int) -> int:
        """Fill ``batch`` from a task on, in one direction of the draft, and return its length."""
        instance = self.problem.instance
        draft = self.problem.draft
        mode = instance.mode_in(draft.values, task)
        count = 1
        self.batch[0] = task
        position = draft.position[instance.units.unit_of[task]] + step
        while count < _LONGEST and 0 <= position < draft.count:
            other = instance.units.lead[draft.values[position]]
            theirs = instance.mode_in(draft.values, other)
            if instance.machine[theirs] == instance.machine[mode]:
                if instance.setups.row[theirs] != instance.setups.row[mode]:
                    break
                self.batch[count] = other
                count += 1
            position += step
        return count

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        task = self.draw_task()
        if task < 0:
            return NO_MOVE
        draft = self.fresh_draft()
        # The batch lies behind the task, which leads it on its way.
        if self._gather(task, -self.step) < 2:
            return NO_MOVE
        machine = int(instance.machine[self.draw_mode(task, 0.5)])
        target = self.draw_position(draft.position[instance.units.unit_of[task]], machine)
        return new_move(task, target, self.step * (machine + 2))

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        draft = self.problem.draft
        step = 1 if move.third > 0 else -1
        machine = abs(move.third) - 2
        target = move.second
        for task in self.batch[: self._gather(move.first, -step)]:
            if instance.machine[instance.mode_in(draft.values, task)] != machine:
                self.put_on(task, machine)
            unit = instance.units.unit_of[task]
            draft.shift(unit, min(max(target, 0), draft.count - 1))
            target = draft.position[unit] - step

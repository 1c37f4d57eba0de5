"""Small moves on the order, the modes, the holds and the options."""

from __future__ import annotations

import numpy as np

from hillwalk import NO_MOVE, Move, compiled, new_move, nonnegative, parameter
from hillwalk_schedules._orders.causes import Causes
from hillwalk_schedules._orders.drafted import Drafted
from hillwalk_schedules._statement import NEVER

_DRAWS = 8  # the attempts to find a task that a move can apply to


class _OnTasks(Drafted):
    """The base of the moves that begin with a random task."""

    focus: float = parameter(
        0.4,
        "The chance that the task is one that holds up a late job or the makespan.",
        at_least=0,
        at_most=1,
    )

    def setup(self) -> None:
        instance = self.problem.instance
        self.causes = Causes(self.problem.terms, self.rng)
        self.step = 1  # the way that the task which was drawn last should go
        self.rivals = max(1, instance.units.count // max(instance.machines, 1))
        # The share of moves that pass any tasks, and not only those on one machine.
        self.loose = 1.0 if instance.has_ties else 0.4 if instance.has_pools else 0.0
        self.loose = max(self.loose, 0.2 * (instance.has_stocks or bool(self.problem.rules)))

    @compiled
    def draw_task(self) -> int:
        """Draw a task that is done and not fixed, or return -1."""
        instance = self.problem.instance
        if self.rng.uniform() < self.focus:
            task, self.step = self.causes.draw(self.problem.draft.timed(self.solution.values))
            if task >= 0:
                return task
        self.step = 2 * self.rng.below(2) - 1
        free = instance.units.members.items
        for _ in range(_DRAWS if len(free) else 0):
            task = int(free[self.rng.below(len(free))])
            if instance.is_done(self.solution.values, task):
                return task
        return -1

    @compiled
    def draw_mode(self, task: int, chance: float) -> int:
        """Return a task's mode, or with some chance another."""
        usable = self.problem.instance.usable
        mode = self.problem.instance.mode_in(self.solution.values, task)
        if usable.length(task) < 2 or self.rng.uniform() >= chance:
            return mode
        other = usable.at(usable.begin(task) + self.rng.below(usable.length(task) - 1))
        return other if other != mode else usable.at(usable.end(task) - 1)

    @compiled
    def draw_position(self, origin: int, machine: int) -> int:
        """Draw a position near another, mostly that of a task on a machine. Near ones are likelier.

        Returns the origin if there is none on the side that was drawn.
        """
        instance = self.problem.instance
        values = self.solution.values
        count = instance.units.count
        step = self.step
        if machine < 0 or (self.loose > 0.0 and self.rng.uniform() < self.loose):
            return min(max(origin + step * self.reach(count), 0), count - 1)
        wanted = self.reach(self.rivals)
        found = origin
        position = origin + step
        while wanted > 0 and 0 <= position < count:
            other = instance.units.lead[nonnegative(values[nonnegative(position)])]
            if instance.machine[instance.mode_in(values, other)] == machine:
                found = position
                wanted -= 1
            position += step
        return found


class ShiftTask(_OnTasks):
    """Move a task earlier or later in the order, and perhaps give it another mode.

    Tasks that its links keep on one side of it move along.
    """

    kind = 1

    mode_change: float = parameter(
        0.5, "The chance that a task with several modes gets another.", at_least=0, at_most=1
    )

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        task = self.draw_task()
        if task < 0:
            return NO_MOVE
        origin = int(self.fresh_draft().position[instance.units.unit_of[task]])
        mode = self.draw_mode(task, self.mode_change)
        is_same = mode == instance.mode_in(self.solution.values, task)
        target = origin
        if is_same or self.rng.uniform() < 0.5:
            target = self.draw_position(origin, instance.machine[mode])
        return NO_MOVE if is_same and target == origin else new_move(task, target, mode)

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        self.problem.draft.set(instance.modes_at + move.first, move.third, move.first)
        self.problem.draft.shift(instance.units.unit_of[move.first], move.second)


class SwapTasks(_OnTasks):
    """Let two tasks trade their places in the order, and their machines too if they can."""

    kind = 2

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        task = self.draw_task()
        if task < 0:
            return NO_MOVE
        origin = int(self.fresh_draft().position[instance.units.unit_of[task]])
        mode = self.draw_mode(task, 0.5)
        target = self.draw_position(origin, instance.machine[mode])
        other = instance.units.lead[self.solution.values[target]]
        return NO_MOVE if target == origin else new_move(task, other, mode)

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        draft = self.problem.draft
        task = move.first
        other = move.second
        left = instance.machine[instance.mode_in(draft.values, task)]
        draft.set(instance.modes_at + task, move.third, task)
        if left != instance.machine[move.third]:
            for index in range(instance.usable.begin(other), instance.usable.end(other)):
                if instance.machine[instance.usable.at(index)] == left:
                    draft.set(instance.modes_at + other, instance.usable.at(index), other)
                    break
        origin = int(draft.position[instance.units.unit_of[task]])
        draft.shift(instance.units.unit_of[task], draft.position[instance.units.unit_of[other]])
        draft.shift(instance.units.unit_of[other], origin)


class ShiftJob(Drafted):
    """Move all tasks of a job by the same number of positions, or let two jobs trade places."""

    kind = 3

    @compiled
    def sample(self) -> Move:
        units = self.problem.instance.units
        if units.count < 2:
            return NO_MOVE
        origin = self.rng.below(units.count)
        distance = (2 * self.rng.below(2) - 1) * self.reach(units.count)
        job = int(self.problem.terms.job_of[units.lead[self.solution.values[origin]]])
        other = -1
        if 0 <= origin + distance < units.count and self.rng.uniform() < 0.5:
            other = int(
                self.problem.terms.job_of[units.lead[self.solution.values[origin + distance]]]
            )
        return NO_MOVE if job < 0 or job == other else new_move(job, distance, other)

    @compiled
    def edit(self, move: Move) -> None:
        if move.third >= 0:
            self._trade(move.first, move.third)
            return
        jobs = self.problem.terms.job_tasks
        draft = self.problem.draft
        last = -1
        # The task that leads the way goes first, so that none is dragged by another.
        for step in range(jobs.length(move.first)):
            index = (
                jobs.end(move.first) - 1 - step
                if move.second > 0
                else jobs.begin(move.first) + step
            )
            unit = int(self.problem.instance.units.unit_of[jobs.at(index)])
            if unit >= 0 and unit != last:
                draft.shift(unit, min(max(draft.position[unit] + move.second, 0), draft.count - 1))
                last = unit

    @compiled
    def _trade(self, job: int, other: int) -> None:
        """Swap the positions of the jobs' last tasks, of those before them, and so on."""
        jobs = self.problem.terms.job_tasks
        unit_of = self.problem.instance.units.unit_of
        draft = self.problem.draft
        last = -1
        for step in range(1, min(jobs.length(job), jobs.length(other)) + 1):
            one = int(unit_of[jobs.at(jobs.end(job) - step)])
            two = int(unit_of[jobs.at(jobs.end(other) - step)])
            if one >= 0 and two >= 0 and one != last:
                origin = int(draft.position[one])
                draft.shift(one, draft.position[two])
                draft.shift(two, origin)
                last = one


class HoldTask(_OnTasks):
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


class ChangeOption(Drafted):
    """Choose another option of a choice, as by leaving out an optional job or taking it in.

    In half of the moves, the new option's tasks also go to a random place in the order.
    """

    kind = 5

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        if not instance.has_choices:
            return NO_MOVE
        possible = instance.possible
        choice = self.rng.below(instance.length - instance.options_at)
        option = possible.at(possible.begin(choice) + self.rng.below(possible.length(choice)))
        if option == self.solution.values[instance.options_at + choice]:
            return NO_MOVE
        return new_move(choice, option, self.rng.below(2 * instance.units.count + 1))

    @compiled
    def edit(self, move: Move) -> None:
        instance = self.problem.instance
        options = instance.options
        draft = self.problem.draft
        cell = instance.options_at + move.first
        for index in range(options.begin(draft.values[cell]), options.end(draft.values[cell])):
            draft.affect(options.at(index))
        draft.set(cell, move.second, -1)
        for index in range(options.begin(move.second), options.end(move.second)):
            draft.affect(options.at(index))
            unit = instance.units.unit_of[options.at(index)]
            if unit >= 0 and move.third < draft.count:
                steps = index - options.begin(move.second)
                draft.shift(unit, min(move.third + steps * instance.machines, draft.count - 1))

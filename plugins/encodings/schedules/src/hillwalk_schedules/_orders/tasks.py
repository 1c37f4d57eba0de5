"""Moves of one or two tasks, in the order and among their modes."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, compiled, new_move, nonnegative, parameter
from hillwalk_schedules._orders.causes import Causes
from hillwalk_schedules._orders.drafted import Drafted

_DRAWS = 8  # the attempts to find a task that a move can apply to
_MODE_CHANGE = 0.5  # the chance that a shifted task with several modes gets another


class OnTasks(Drafted):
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

    @compiled
    def put_on(self, task: int, machine: int) -> None:
        """Give a task, in the draft, its first mode on a machine, if it has one."""
        instance = self.problem.instance
        for index in range(instance.usable.begin(task), instance.usable.end(task)):
            if instance.machine[instance.usable.at(index)] == machine:
                self.problem.draft.set(instance.modes_at + task, instance.usable.at(index), task)
                return


class ShiftTask(OnTasks):
    """Move a task earlier or later in the order, and perhaps give it another mode.

    Tasks that its links keep on one side of it move along.
    """

    kind = 1

    @compiled
    def sample(self) -> Move:
        instance = self.problem.instance
        task = self.draw_task()
        if task < 0:
            return NO_MOVE
        origin = int(self.fresh_draft().position[instance.units.unit_of[task]])
        mode = self.draw_mode(task, _MODE_CHANGE)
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


class SwapTasks(OnTasks):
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
            self.put_on(other, left)
        origin = int(draft.position[instance.units.unit_of[task]])
        draft.shift(instance.units.unit_of[task], draft.position[instance.units.unit_of[other]])
        draft.shift(instance.units.unit_of[other], origin)

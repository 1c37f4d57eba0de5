"""Moves of whole jobs and options."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, compiled, new_move
from hillwalk_schedules._orders.drafted import Drafted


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

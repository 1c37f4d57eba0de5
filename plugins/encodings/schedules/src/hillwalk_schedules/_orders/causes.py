"""Finding the tasks that make a schedule costly."""

from __future__ import annotations

from hillwalk import Random, Record, compiled
from hillwalk_schedules._decoding.objective import (
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    Objective,
)
from hillwalk_schedules._decoding.schedule import ABSENT, Schedule

_LONGEST_WALK = 200


class Causes(Record):
    """Walks back from a costly end, each time to the task that the last one had to wait for.

    Without calendars and pools, this follows a critical path.
    """

    short_loops = True

    def __init__(self, terms: Objective, rng: Random) -> None:
        self.terms = terms
        self.instance = terms.instance
        self.rng = rng
        self.weighs_makespan = terms.counts(MAKESPAN)
        self.weighs_lateness = any(map(terms.counts, (TARDINESS, MAX_TARDINESS, LATE_JOBS)))
        self.weighs_flow = terms.counts(FLOW_TIME)

    @compiled(inline=False)
    def draw(self, schedule: Schedule) -> tuple[int, int]:
        """Return a task on such a walk and the way it should go, -1 or 1. The task may be -1."""
        instance = self.instance
        task = self._costly_end(schedule)
        chosen = -1
        step = -1
        seen = 0
        for _ in range(_LONGEST_WALK):
            if task < 0 or instance.units.unit_of[task] < 0:
                break
            linked, ready = self._latest_link(schedule, task)
            earlier = int(schedule.previous[task]) if schedule.machine[task] >= 0 else instance.size
            waits = earlier < instance.size and schedule.end[earlier] + schedule.setup[task] > ready
            if schedule.start[task] > ready or instance.usable.length(task) > 1:
                seen += 1
                if self.rng.below(seen) == 0:
                    yields = (
                        waits and instance.units.unit_of[earlier] >= 0 and self.rng.below(2) == 0
                    )
                    chosen = earlier if yields else task
                    step = 1 if yields else -1
            task = earlier if waits else linked
        return chosen, step

    @compiled
    def _costly_end(self, schedule: Schedule) -> int:
        """Draw the last task of a job that would cost less if it ended sooner, or of all tasks."""
        terms = self.terms
        jobs = len(terms.due) * int(self.weighs_lateness or self.weighs_flow)
        if jobs > 0 and not (self.weighs_makespan and self.rng.below(2) == 0):
            for _ in range(min(2 * jobs, _LONGEST_WALK)):
                job = self.rng.below(jobs)
                end = terms.job_end(schedule, job)
                if end > (ABSENT if self.weighs_flow else terms.due[job]):
                    for index in range(terms.last_tasks.begin(job), terms.last_tasks.end(job)):
                        if schedule.end[terms.last_tasks.at(index)] == end:
                            return terms.last_tasks.at(index)
        if not self.weighs_makespan:
            return -1
        last = 0
        for task in range(len(schedule.end)):
            last = task if schedule.end[task] > schedule.end[last] else last
        return last if schedule.mode[last] >= 0 else -1

    @compiled
    def _latest_link(self, schedule: Schedule, task: int) -> tuple[int, int]:
        """Return the task whose link lets a task start last, or -1 for its release, and when."""
        links = self.instance.links
        source = int(links.first_source[task])
        ready = int(schedule.times[source] + links.first_lag[task])
        for index in range(links.to_start.begin(task), links.to_start.end(task)):
            link = links.to_start.at(index)
            if schedule.times[links.source[link]] + links.lag[link] > ready:
                source = int(links.source[link])
                ready = int(schedule.times[source] + links.lag[link])
        if ready < self.instance.release[task]:
            return -1, int(self.instance.release[task])
        return source - self.instance.size if source >= self.instance.size else source, ready

"""An incident as it unfolds. A policy sees only what has happened, and the expected times."""

from __future__ import annotations

import abc
import dataclasses
import heapq
import math

import numpy as np

from hillwalk import Array, compiled
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_curves import Curves

_REAL = 0
_EXPECTED = 1


class Policy(abc.ABC):
    """Decides who leaves with an idle vehicle, and for which hospital."""

    def hear_group(self, incident: Incident, group: list[int]) -> None:  # noqa: B027
        """Hear that some casualties have been registered."""

    def priority(self, vehicle: int) -> int:
        """Rank idle vehicles; the lowest is loaded first."""
        return 0

    def preferred(self, physician: int) -> list[int]:
        """List casualties whom an idle physician takes, if present, before the hospital rule."""
        return []

    @abc.abstractmethod
    def load(self, incident: Incident, vehicle: int) -> dict[int, int]:
        """Give at least one waiting casualty, each with a hospital, in the order of the trip."""


class Incident:
    """Nothing idles while it has work, so the queues that happened imply the times that did."""

    def __init__(self, real: Scene, expected: Scene) -> None:
        self._real = real
        self.expected = expected
        self.now = 0.0
        self.happened = Lists.empty(real)
        self.waiting: list[int] = []
        self._sent_to = real.sent_to.copy()
        self._under_way = np.flatnonzero(
            real.sent_to != AT_THE_SITE
        ).tolist()  # and not yet treated
        # Each has a row of real times, and one of the times that were expected.
        self._arrival, self._vehicle_free, self._physician_free = (
            np.array([times, times])
            for times in (real.arrival, real.vehicle_free, real.physician_free)
        )
        times = (real.registered, real.arrival, real.vehicle_free, real.physician_free)
        self._events: list[float] = np.unique(np.concatenate(times)).tolist()

    def run(self, policy: Policy) -> Lists:
        """Play the incident out, and give the queues as they happened."""
        unseen = self._real.sent_to == AT_THE_SITE
        while self._events:
            self.now = heapq.heappop(self._events)
            if group := np.flatnonzero(unseen & (self._real.registered <= self.now)).tolist():
                unseen[group] = False
                self.waiting += group
                policy.hear_group(self, group)
            idle = np.flatnonzero(self._vehicle_free[_REAL] <= self.now).tolist()
            for vehicle in sorted(idle, key=policy.priority):
                if self.waiting:
                    self._drive(vehicle, policy.load(self, vehicle))
            self._treat(policy)
        return self.happened

    def by_damage(self, casualties: list[int]) -> list[int]:
        """Sort casualties by their damage now, the highest first."""
        injury = self.expected.injury
        levels = {
            each: self.expected.curves.value(each, self.now)
            for each in set(injury[casualties].tolist())
        }
        return sorted(casualties, key=lambda casualty: -levels[injury[casualty]])

    def snapshot(self) -> tuple[Scene, list[int]]:
        """Give what is left to plan as an instance of its own, and the casualties in it."""
        pending = sorted(self.waiting + self._under_way)
        scene = self.expected.with_casualties(pending, self._sent_to, self._believed(self._arrival))
        free = self._believed(self._vehicle_free), self._believed(self._physician_free)
        return dataclasses.replace(scene, vehicle_free=free[0], physician_free=free[1]), pending

    def _believed(self, times: Array) -> Array:
        """What has not yet ended is expected to end on time, or at once if it is overdue."""
        return np.where(times[_REAL] <= self.now, self.now, np.maximum(times[_EXPECTED], self.now))

    def _drive(self, vehicle: int, load: dict[int, int]) -> None:
        travel = (self._real.travel, self.expected.travel)
        place = -1
        time = np.full(2, self.now)
        for casualty, hospital in load.items():
            time += [each[place, hospital] for each in travel]
            self._arrival[:, casualty] = time
            self._sent_to[casualty] = hospital
            place = hospital
            self.waiting.remove(casualty)
            self._under_way.append(casualty)
            heapq.heappush(self._events, float(time[_REAL]))
        self._vehicle_free[:, vehicle] = time + [each[place, -1] for each in travel]
        heapq.heappush(self._events, float(self._vehicle_free[_REAL, vehicle]))
        self.happened.loads[vehicle].append(list(load))

    def _treat(self, policy: Policy) -> None:
        present = np.array(self._under_way, np.int64)
        present = present[self._arrival[_REAL, present] <= self.now]
        wanted = np.isin(self.expected.hospital, self._sent_to[present])
        for by_rule in (False, True):
            idle = self._physician_free[_REAL] <= self.now
            for physician in np.flatnonzero(wanted & idle).tolist():
                here = present[self._sent_to[present] == self.expected.hospital[physician]]
                preferred = (each for each in policy.preferred(physician) if each in here)
                casualty = self._by_rule(physician, here) if by_rule else next(preferred, None)
                if casualty is not None:
                    self._begin_treatment(physician, casualty)
                    present = present[present != casualty]

    def _by_rule(self, physician: int, here: Array) -> int | None:
        scene = self.expected
        able = scene.qualified[scene.injury[here], physician]
        if not able.any():
            return None
        ends = self.now + scene.treatment[here]
        return int(here[_least_harmful(scene.curves, scene.injury[here], ends, able)])

    def _begin_treatment(self, physician: int, casualty: int) -> None:
        ends = [self.now + each.treatment[casualty] for each in (self._real, self.expected)]
        self._physician_free[:, physician] = ends
        heapq.heappush(self._events, float(ends[_REAL]))
        self._under_way.remove(casualty)
        self.happened.patients[physician].append(casualty)


@compiled
def _least_harmful(curves: Curves, injuries: Array, ends: Array, able: Array) -> int:
    """The hospital rule: find whose treatment leaves the others the least damage as it ends."""
    chosen = 0
    least = math.inf
    for candidate in range(len(ends)):
        if able[candidate]:
            harm = 0.0
            for other in range(len(ends)):
                if other != candidate:
                    harm += curves.value(injuries[other], ends[candidate])
            if harm < least:
                chosen = candidate
                least = harm
    return chosen

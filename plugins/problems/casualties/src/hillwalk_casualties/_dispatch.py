"""The policies for an incident whose casualties are not known in advance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import numpy as np

import hillwalk
from hillwalk import Array, Construction, InputError, Recipe, parameter
from hillwalk_casualties import _appending, _loading
from hillwalk_casualties._plan import Plan
from hillwalk_casualties._problem import Casualties
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._scene import AT_THE_SITE, Scene
from hillwalk_casualties._simulator import Incident, Policy

_Seating = Callable[[Plan, Array, list[int]], None]
"""Puts the listed casualties, which are in no queue, into a plan."""


def _seat_cheapest(plan: Plan, values: Array, new: list[int]) -> None:
    for casualty in new:
        _appending.insert(plan, values, casualty)


def _seat_last(plan: Plan, values: Array, new: list[int]) -> None:
    for casualty in new:
        _loading.board(plan, values, casualty, _appending.quickest(plan, casualty, plan.site)[0])


class _Dhondt(Policy):
    def __init__(self, scene: Scene) -> None:
        self.hospital: dict[int, int] = {}
        self.assigned = np.zeros(len(scene.hospitals))

    def hear_group(self, incident: Incident, group: list[int]) -> None:
        scene = incident.expected
        for casualty in group:
            able = np.unique(scene.hospital[scene.allowed(casualty)])
            chosen = int(able[np.argmax(scene.quota[able] / (1 + self.assigned[able]))])
            self.hospital[casualty] = chosen
            self.assigned[chosen] += 1

    def load(self, incident: Incident, vehicle: int) -> dict[int, int]:
        waiting = incident.by_damage(incident.waiting)
        hospital = self.hospital[waiting[0]]
        bound = [each for each in waiting if self.hospital[each] == hospital]
        return dict.fromkeys(bound[: incident.expected.capacity[vehicle]], hospital)


class _Greedy(Policy):
    """Keeps a tentative plan. Only its hospitals bind: the hospital rule picks the physicians."""

    def __init__(self, scene: Scene) -> None:
        self.lists = Lists.empty(scene)
        for casualty in np.flatnonzero(scene.sent_to != AT_THE_SITE).tolist():
            self.lists.patients[scene.allowed(casualty).argmax()].append(casualty)

    def load(self, incident: Incident, vehicle: int) -> dict[int, int]:
        load = incident.by_damage(incident.waiting)[: incident.expected.capacity[vehicle]]

        def board(plan: Plan, values: Array, new: list[int]) -> None:
            for casualty in new:
                _loading.board(plan, values, casualty, vehicle)

        self.plan(incident, load, board)
        return self.depart(incident, load)

    def plan(self, incident: Incident, new: list[int], seat: _Seating) -> None:
        """Put some casualties into the plan, in place of any assignment that they had."""
        scene, pending = incident.snapshot()
        numbers = {casualty: number for number, casualty in enumerate(pending)}
        loose = [numbers.pop(casualty) for casualty in new]
        plan = Plan(scene)
        values = self.lists.renumbered(numbers).to_values(scene)
        plan.track(values)
        seat(plan, values, loose)
        lists = self.improved(scene, Lists.from_values(scene, values))
        self.lists = lists.renumbered(dict(enumerate(pending)))

    def improved(self, scene: Scene, lists: Lists) -> Lists:
        return lists

    def depart(self, incident: Incident, load: list[int]) -> dict[int, int]:
        for loads in self.lists.loads:
            loads[:] = filter(None, ([x for x in each if x not in load] for each in loads))
        physician = {x: own for own, queue in enumerate(self.lists.patients) for x in queue}
        return {each: int(incident.expected.hospital[physician[each]]) for each in load}


class _Replanning(_Greedy):
    def __init__(
        self, scene: Scene, improve: Callable[[Scene, Lists], Lists], follows: bool, seating: str
    ) -> None:
        super().__init__(scene)
        self.seating = seating
        self.improve = improve
        self.follows = follows

    def preferred(self, physician: int) -> list[int]:
        return self.lists.patients[physician] if self.follows else []

    def hear_group(self, incident: Incident, group: list[int]) -> None:
        if self.seating == "greedy":
            self.plan(incident, incident.waiting, _loading.board_all)
        else:
            seat = _seat_cheapest if self.seating == "cheapest" else _seat_last
            self.plan(incident, incident.by_damage(group), seat)

    def improved(self, scene: Scene, lists: Lists) -> Lists:
        return self.improve(scene, lists)

    def priority(self, vehicle: int) -> int:
        return not self.lists.loads[vehicle]

    def load(self, incident: Incident, vehicle: int) -> dict[int, int]:
        """A vehicle with nothing planned takes the worst off from the queues of others."""
        planned = self.lists.loads[vehicle] or [incident.by_damage(incident.waiting)]
        return self.depart(incident, planned[0][: incident.expected.capacity[vehicle]])


class Dispatch(Construction):
    """Simulate the incident under a policy that knows only the past, and give what happened.

    ``dhondt`` shares casualties among hospitals by quota. ``greedy`` loads the worst off, and sends
    each where the estimated damage is least. ``replan`` seats each new group, and then
    runs the planner on all that has not begun.
    """

    problem: Casualties
    policy: Literal["dhondt", "greedy", "replan"] = parameter("greedy", "The policy.")
    planner: str = parameter("casualties", "The recipe that replans: a name or a file.")
    effort: int = parameter(
        500,
        "Its iterations for each open casualty; 0 keeps its own budget.",
        at_least=0,
        at_most=10**9,
    )

    follow: bool = parameter(
        False, "Whether physicians keep to its order, or to the hospital rule."
    )
    seating: Literal["cheapest", "greedy", "last"] = parameter(
        "cheapest",
        "How replan seats a new group. cheapest: where each harms least. greedy: all who wait are "
        "seated anew, as that policy would load them. last: in the next free seats.",
    )

    def check(self) -> None:
        if self.policy == "replan" and Recipe.load(self.planner).problem().target is not Casualties:
            raise InputError("the planner must be a recipe for casualties")

    def build(self, values: Array) -> None:
        real = self.problem.scene
        expected = self.problem.expected
        policy: Policy = _Dhondt(expected) if self.policy == "dhondt" else _Greedy(expected)
        if self.policy == "replan":
            policy = _Replanning(expected, self._replan, self.follow, self.seating)
        values[:] = Incident(real, expected).run(policy).to_values(real)

    def _replan(self, scene: Scene, lists: Lists) -> Lists:
        seed = self.rng.below(2**31)
        iterations = self.effort * len(scene.casualties) or None
        if self.clock.expired():
            return lists
        start = lists.export(scene)
        result = hillwalk.solve(self.planner, scene, iterations=iterations, seed=seed, start=start)
        return Lists.parse(scene, result.solution)

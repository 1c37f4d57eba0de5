"""Which instances the disjunctive graph can stand for."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.objective import Objective


def obstacle(instance: Instance, terms: Objective) -> str | None:
    """Name something that keeps an instance from being a plain flexible shop, or return None."""
    links = instance.links
    usable = instance.usable.items
    pairs = instance.task_of[usable] * instance.machines + instance.machine[usable]
    is_flexible = len(usable) > instance.size
    is_simple = (links.source >= instance.size) & (links.target < instance.size) & (links.lag == 0)
    obstacles = {
        "an objective or a rule beside the makespan": not terms.is_makespan(),
        "pools": instance.has_pools,
        "calendars": instance.has_calendars,
        "optional tasks": instance.has_choices,
        "fixed tasks": len(instance.fixed) > 0,
        "tasks without a machine": (instance.machine[usable] < 0).any(),
        "two modes of a task on one machine": _repeats(pairs),
        "tasks of no duration": is_flexible and (instance.duration[usable] == 0).any(),
        "lags": not is_simple.all(),
        "links that branch": _repeats(links.before) or _repeats(links.after),
        "releases within a job": (instance.release[links.after] > _chain_releases(instance)).any(),
    }
    return next((name for name, applies in obstacles.items() if applies), None)


def _repeats(numbers: Array) -> bool:
    return len(np.unique(numbers)) < len(numbers)


def _chain_releases(instance: Instance) -> Array:
    """Return for each link the greatest release that its first task or one before it has."""
    release = instance.release.copy()
    links = instance.links
    for _ in range(instance.size):
        inherited = release[links.before]
        if (release[links.after] >= inherited).all():
            break
        np.maximum.at(release, links.after, inherited)
    return release[links.before]

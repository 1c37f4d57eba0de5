"""What a dispatching rule knows of each unit beforehand."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_schedules._bounds import Paths
from hillwalk_schedules._decoding.objective import Objective
from hillwalk_schedules._statement import NEVER

_LIGHTEST = 1e-3  # as a share of the heaviest job


def latest_starts(terms: Objective, paths: Paths) -> Array:
    """Return each task's latest start, given the due dates, the deadlines and later tasks."""
    instance = terms.instance
    links = instance.links
    dated = np.flatnonzero((terms.due < NEVER) & terms.weighs_jobs)
    last = max(terms.due[dated].max(initial=0), terms.limits.max(initial=0), paths.ends.max())
    limits = np.full(2 * instance.size, last)
    for job in dated.tolist():
        ends = instance.size + np.array(terms.job_tasks.row(job), np.int64)
        limits[ends] = np.minimum(limits[ends], terms.due[job])
    np.minimum.at(limits, terms.limited, terms.limits)
    # A task that frees a blocked machine, or that a fixed task waits for, cannot wait itself.
    is_fixed = instance.units.unit_of < 0
    for link in links.checked.tolist():
        start = paths.starts[links.after[link]]
        if is_fixed[links.before[link]]:
            limits[links.target[link]] = start
        elif is_fixed[links.after[link]]:
            limits[links.source[link]] = min(limits[links.source[link]], start - links.lag[link])
    return paths.latest(limits)[: instance.size]


def heaviness(terms: Objective, paths: Paths) -> Array:
    """Return for each task the logarithm of its job's weight per work, times the mean duration."""
    if not terms.weighs_jobs:
        return np.zeros(terms.instance.size)
    work = [max(paths.duration[terms.job_tasks.row(x)].sum(), 1) for x in range(len(terms.due))]
    ratios = np.append(terms.job_weight / work, 0)  # the last is for tasks without a job
    logarithms = np.log(ratios.clip(_LIGHTEST * (ratios.max() or 1)))
    result: Array = paths.duration.mean() * logarithms[terms.job_of]
    return result

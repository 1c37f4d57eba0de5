"""Turn a user's schedule into an order, and into given places where no order builds it."""

from __future__ import annotations

import numpy as np

from hillwalk import Array
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._checked import Given, builder_for
from hillwalk_scheduler._machine import HOLDER, START
from hillwalk_scheduler._model import Assignments, Model


def as_it_stands(model: Model, given: Given, schedule: Assignments) -> Array:
    """Give the order that stands for a schedule, and set ``given`` if that takes it."""
    schedule = _completed(model, schedule)
    builder = _built(model, given, schedule.tasks)[0]
    if not _is_same(builder, schedule):
        given.take(_in_order(schedule, builder.sequence))
    return schedule.tasks


def as_a_start(model: Model, given: Given, schedule: Assignments) -> Array:
    """Do the same for the best of three: what its order builds, the schedule, and its repair.

    The first wins a tie, since the search is freest without given places.
    """
    schedule = _completed(model, schedule)
    builder, best = _built(model, given, schedule.tasks)
    if _is_same(builder, schedule):
        return schedule.tasks
    schedule = _in_order(schedule, builder.sequence)
    trial = Given(model.tasks)
    trial.take(schedule)
    trial.repairs = True
    repaired = _schedule_of(_built(model, trial, schedule.tasks)[0])
    trial.repairs = False
    for candidate in (schedule, repaired):
        trial.take(candidate)
        if (score := _built(model, trial, candidate.tasks)[1]) < best:
            best = score
            given.take(candidate)
    return schedule.tasks


def _completed(model: Model, schedule: Assignments) -> Assignments:
    """Add the tasks that a schedule lacks, as unassigned."""
    missing = np.setdiff1d(np.arange(model.tasks), schedule.tasks)
    nowhere = Assignments(missing, np.full(len(missing), -1), np.full(len(missing), np.nan))
    return Assignments(*map(np.concatenate, zip(schedule, nowhere, strict=True)))


def _built(model: Model, given: Given, order: Array) -> tuple[Builder, tuple[int, float]]:
    builder = builder_for(model, given)
    criterion, violations = builder.build(order)
    return builder, (violations, model.sign * criterion)


def _schedule_of(builder: Builder) -> Assignments:
    holders, starts = builder.state[[HOLDER, START]][:, builder.sequence]
    return Assignments(builder.sequence, np.nan_to_num(holders, nan=-1).astype(np.int64), starts)


def _in_order(schedule: Assignments, order: Array) -> Assignments:
    return schedule.where(np.argsort(schedule.tasks)[order])


def _is_same(builder: Builder, schedule: Assignments) -> bool:
    built = _in_order(_schedule_of(builder), schedule.tasks)
    is_placed = schedule.resources >= 0
    return np.array_equal(built.resources, schedule.resources) and np.allclose(
        built.starts[is_placed], schedule.starts[is_placed], 1e-13, 1e-6
    )

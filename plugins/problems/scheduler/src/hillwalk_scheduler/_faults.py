"""What is wrong with a schedule, in sentences that name the task and the rule."""

from __future__ import annotations

import math

from hillwalk import quote, uncompiled
from hillwalk_scheduler import _judge as fault
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._checked import CheckedBuilder
from hillwalk_scheduler._machine import HOLDER
from hillwalk_scheduler._reach import OPEN
from hillwalk_scheduler._timeline import LATER

_MOST_EXAMINED = 20
_PREDICATES = {
    fault.UNAVAILABLE: "breaks task_unavailable ({clause})",
    fault.NO_DURATION: "is ruled out by duration",
    fault.NO_SETUP: "is ruled out by setup",
    fault.NO_WRAPUP: "is ruled out by wrapup",
    fault.MOVED: "is not where it is frozen",
    fault.INCAPABLE: "breaks capability",
    fault.ORPHANED: "has the prerequisite {other}, which is unassigned",
    fault.OUTSIDE: "lies outside the window",
    fault.PAST: "or its setup begins before problem.frozen_before",
    fault.CLOSED: "breaks resource_unavailable",
    fault.OVERLAP: "overlaps {other}, counting setup and wrap-up",
    fault.UNGROUPABLE: "is not groupable with the batch of {other}",
    fault.OVERLOAD: "exceeds threshold {number}",
}


def faults(builder: Builder) -> list[str]:
    model = builder.model
    sentences = []
    for key, rule in builder.formulas().items():
        if rule.fault >= 0:
            subject = "" if key == "criterion" else f" for {quote(model.task_names[rule.fault])}"
            sentences.append(f"the formula {key} gives no usable number{subject}")
    for task in builder.sequence.tolist():
        if not math.isnan(builder.state[HOLDER, task]):
            if isinstance(builder, CheckedBuilder) and builder.judge.fault[task] != fault.SOUND:
                sentences.append(_broken(builder, task))
        elif not model.may_skip or not math.isnan(model.frozen_at[task]):
            reason = _why_unassigned(builder, task, examine=len(sentences) <= _MOST_EXAMINED)
            sentences.append(f"{quote(model.task_names[task])} is unassigned: {reason}")
    return sentences


def _broken(builder: CheckedBuilder, task: int) -> str:
    model = builder.model
    kind = builder.judge.fault[task]
    detail = builder.judge.detail[task]
    predicate = _PREDICATES[kind].format(
        clause=model.clause_places[detail] if kind == fault.UNAVAILABLE else "",
        other=quote(model.task_names[detail]) if "{other}" in _PREDICATES[kind] else "",
        number=detail + 1,
    )
    name = quote(model.task_names[task])
    if kind != fault.MOVED and not math.isnan(model.frozen_at[task]):
        return f"{name} is frozen at a start that is not legal: it {predicate}"
    return f"{name} on {quote(model.resource_names[int(builder.state[HOLDER, task])])} {predicate}"


def _why_unassigned(builder: Builder, task: int, *, examine: bool) -> str:
    model = builder.model
    if model.first_option[task] == model.first_option[task + 1]:
        return "no resource is capable of it"
    if isinstance(builder, CheckedBuilder) and builder.stands:
        return "the schedule gives it no resource"
    if builder.broken[task]:
        return "so is a prerequisite"
    if isinstance(builder, CheckedBuilder) and builder.spared[task] >= 0:
        rule = "task_unavailable" if OPEN in model.clause_kinds else "duration"
        return f"placing it would break {rule} for {quote(model.task_names[builder.spared[task]])}"
    is_banned = examine and _fits_but_for_its_bans(builder, task)
    return "no resource has time or room" + " that task_unavailable allows" * is_banned


def _fits_but_for_its_bans(builder: Builder, task: int) -> bool:
    model = builder.model
    timeline = builder.timeline
    with uncompiled():
        for option in range(model.first_option[task], model.first_option[task + 1]):
            if timeline.aim(task, option) and timeline.ban_count:
                timeline.ban_count = 0
                if not math.isnan(timeline.nearest(model.opens, LATER).start):
                    return True
    return False

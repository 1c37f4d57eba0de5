"""What is wrong with a schedule, in sentences that name the task and the rule."""

from __future__ import annotations

import math
from typing import NamedTuple

from hillwalk import Rule, quote
from hillwalk_scheduler import _judge as fault
from hillwalk_scheduler._builder import Builder
from hillwalk_scheduler._checked import CheckedBuilder
from hillwalk_scheduler._judge import Judge
from hillwalk_scheduler._machine import END, HOLDER, START
from hillwalk_scheduler._model import Model
from hillwalk_scheduler._reach import OPEN
from hillwalk_scheduler._timeline import LATER
from hillwalk_scheduler._times import shown
from hillwalk_scheduler._wording import Wording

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
_ALL_ASSIGNED = "every task assigned"
_USABLE = "formulas give numbers"
_FROZEN = "frozen"


class Breach(NamedTuple):
    """A task's breach of a rule. The score adds ``remedy``, which says what time to avoid."""

    rule: str
    sentence: str
    remedy: str = ""


class Findings:
    """All that a built schedule breaks, and the tasks that it is allowed to leave out."""

    def __init__(self, builder: Builder, wording: Wording) -> None:
        self.builder = builder
        self.model = model = builder.model
        self.wording = wording
        self.rule_names = _rule_names(model, wording)
        self.breaches: list[Breach] = []
        self.left_out: list[str] = []
        for key, rule in builder.formulas().items():
            if rule.fault >= 0:
                subject = f" for {quote(model.task_names[rule.fault])}" * (key != "criterion")
                sentence = f"the formula {key} gives no usable number{subject}"
                self.breaches.append(Breach(_USABLE, sentence))
        for task in builder.sequence.tolist():
            if math.isnan(builder.state[HOLDER, task]):
                self._note_unassigned(task)
            elif isinstance(builder, CheckedBuilder) and builder.judge.fault[task] != fault.SOUND:
                self._note_faults(builder.judge, task)

    def violations(self) -> list[str]:
        return [breach.sentence for breach in self.breaches]

    def hard_rules(self, *, is_feasible: bool) -> list[Rule]:
        """In a feasible schedule, a formula without a number has only ruled a place out."""
        sentences: dict[str, list[str]] = {name: [] for name in self.rule_names.values()}
        for breach in () if is_feasible else self.breaches:
            sentences.setdefault(breach.rule, []).append(breach.sentence + breach.remedy)
        return [Rule(name, breaches=own) for name, own in sentences.items()]

    def _note_unassigned(self, task: int) -> None:
        model = self.model
        is_needed = not model.may_skip or not math.isnan(model.frozen_at[task])
        told = len(self.breaches if is_needed else self.left_out)
        reason = _why_unassigned(self.builder, task, examine=told <= _MOST_EXAMINED)
        sentence = f"{quote(model.task_names[task])} is unassigned: {reason}"
        if is_needed:
            self.breaches.append(Breach(_FROZEN if model.may_skip else _ALL_ASSIGNED, sentence))
        else:
            self.left_out.append(sentence)

    def _note_faults(self, judge: Judge, task: int) -> None:
        counts = {fault.UNAVAILABLE: len(self.wording.clauses), fault.OVERLOAD: _loads(self.model)}
        for kind in _PREDICATES:
            for number in range(counts.get(kind, 1)):
                column = judge.column_of(kind, number)
                if judge.breaks[task, column]:
                    detail = int(judge.details[task, column])
                    is_ban = kind in (fault.UNAVAILABLE, fault.CLOSED)
                    remedy = (
                        self._remedy(task, *judge.bans[task, column].tolist()) if is_ban else ""
                    )
                    rule = self.rule_names.get((kind, number), _USABLE)
                    sentence = self._sentence(task, kind, detail)
                    self.breaches.append(Breach(rule, sentence, remedy))

    def _sentence(self, task: int, kind: int, detail: int) -> str:
        model = self.model
        predicate = _PREDICATES[kind].format(
            clause=model.clause_places[detail] if kind == fault.UNAVAILABLE else "",
            other=quote(model.task_names[detail]) if "{other}" in _PREDICATES[kind] else "",
            number=detail + 1,
        )
        name = quote(model.task_names[task])
        if kind != fault.MOVED and not math.isnan(model.frozen_at[task]):
            return f"{name} is frozen at a start that is not legal: it {predicate}"
        resource = model.resource_names[int(self.builder.state[HOLDER, task])]
        return f"{name} on {quote(resource)} {predicate}"

    def _remedy(self, task: int, opens: float, closes: float) -> str:
        """Say which time a task has to avoid."""
        model = self.model
        start, end = self.builder.state[[START, END], task].tolist()
        if opens <= model.opens and closes >= model.closes:
            return ""
        start_text, end_text, opens_text, closes_text = (
            shown(round(time, 6), model.notation) if math.isfinite(time) else ""
            for time in (start, end, opens, closes)
        )
        if opens <= model.opens:
            return f": it starts at {start_text}, and cannot before {closes_text}"
        if closes >= model.closes:
            return f": it ends at {end_text}, and cannot after {opens_text}"
        return f": it starts at {start_text}, and must keep clear of {opens_text} to {closes_text}"


def _loads(model: Model) -> int:
    return int(model.loads.shape[1])


def _rule_names(model: Model, wording: Wording) -> dict[tuple[int, int], str]:
    """Name the hard rules that a model has, by their faults and their numbers among those."""
    rules = [
        (fault.SOUND, _ALL_ASSIGNED, not model.may_skip),
        (fault.INCAPABLE, "capability", "capability" in wording.settings),
        (
            fault.OVERLAP,
            f"one {'batch' if model.batches else 'task'} at a time",
            not model.overlaps,
        ),
        (fault.UNGROUPABLE, "groupable", model.batches),
        (fault.ORPHANED, "prerequisites assigned", len(model.needed)),
        (fault.OUTSIDE, "window", True),
        (fault.CLOSED, "resource_unavailable", len(model.closures)),
        (fault.MOVED, _FROZEN, len(model.frozen)),
        (fault.PAST, "frozen_before", model.now > -math.inf),
    ]
    names = {(kind, 0): name for kind, name, applies in rules if applies}
    names |= {(fault.UNAVAILABLE, x): clause.name for x, clause in enumerate(wording.clauses)}
    for number in range(_loads(model)):
        names[fault.OVERLOAD, number] = "threshold" + f" {number + 1}" * (_loads(model) > 1)
    return names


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
    for option in range(model.first_option[task], model.first_option[task + 1]):
        if timeline.aim(task, option) and timeline.ban_count:
            timeline.ban_count = 0
            if not math.isnan(timeline.nearest(model.opens, LATER).start):
                return True
    return False

"""The terms of the objective, with who or what causes each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from hillwalk import Rule, quote, show_figure
from hillwalk_schedules._plan.host import Revision
from hillwalk_schedules._plan.timetable import Timetable
from hillwalk_schedules._plan.words import name_cell
from hillwalk_schedules._statement import Choice
from hillwalk_schedules._terms import MODE_COSTS, OPTION_COSTS, TERMS
from hillwalk_tables import listed, tidy

OWN_TERMS = (*TERMS, MODE_COSTS, OPTION_COSTS)
_MOVES = "moves to another machine"
_MOST_LISTED = 200

Cause = tuple[float, str]
"""An amount, before the term's weight, and the sentence that says whose it is."""


def cost_rules(
    timetable: Timetable, costs: Mapping[str, float], revision: Revision | None
) -> list[Rule]:
    """Return a rule for each of the encoding's own terms that is among ``costs``."""
    rules = []
    for term in (term for term in costs if term in OWN_TERMS):
        if term == MODE_COSTS:
            rules += _of_modes(timetable, costs[term], revision)
            continue
        causes = list(_of_options(timetable) if term == OPTION_COSTS else _causes(timetable, term))
        if term == "max tardiness":
            causes = sorted(causes)[-1:]
        rules.append(_rule(term, costs[term], causes, timetable.statement.objective.get(term, 1)))
    return rules


def _rule(name: str, cost: float, causes: list[Cause], weight: float = 1) -> Rule:
    ranked = sorted((each for each in causes if each[0] * weight), key=lambda each: -each[0])
    sentences = [
        f"{sentence} (cost {show_figure(tidy(amount * weight))})"
        for amount, sentence in ranked[:_MOST_LISTED]
    ]
    return Rule(name, tidy(cost, 15), sentences, unlisted=len(ranked) - len(sentences))


def _causes(timetable: Timetable, term: str) -> Iterator[Cause]:
    words = timetable.words
    amount = timetable.statement.timebase.amount
    if term == "setup time":
        setups: dict[int | None, list[int]] = {}
        for slot in (slot for slot in timetable.slots.values() if slot.setup):
            setups.setdefault(slot.mode.machine, []).append(slot.setup)
        for machine, ticks in setups.items():
            who = "work without a machine" if machine is None else words.machine(machine)
            count = f"{len(ticks):,} setup{'s' * (len(ticks) > 1)}"
            yield amount(sum(ticks)), f"{who} spends {words.span(sum(ticks))} on {count}"
        return
    for index, end in timetable.job_ends().items() if term != "makespan" else ():
        job = timetable.statement.jobs[index]
        lateness = 0 if job.due is None else end - job.due
        ticks_of = {"flow time": end - job.release, "earliness": -lateness}.get(term, lateness)
        if ticks_of > 0:
            how = {"flow time": "after its release", "earliness": "early"}.get(term, "late")
            weighed = f", at a weight of {tidy(job.weight)}" * (job.weight != 1)
            sentence = f"{words.job(index)} ends {words.span(ticks_of)} {how}{weighed}"
            yield job.weight * (1 if term == "late jobs" else amount(ticks_of)), sentence


def _of_modes(timetable: Timetable, total: float, revision: Revision | None) -> list[Rule]:
    """Part the costs of modes into the instance's own, and those of leaving the earlier plan."""
    words = timetable.words
    own: list[Cause] = []
    moves: list[Cause] = []
    for task, slot in timetable.slots.items():
        cost = slot.mode.cost
        machine = slot.mode.machine
        where = "" if machine is None else f" on {words.machine(machine)}"
        if revision and (task, slot.number) in revision.moves:
            instead = f"instead of {quote(revision.before[task].machine)}"
            moves.append((revision.change_cost, f"{words.task(task)} is done{where} {instead}"))
            cost -= revision.change_cost
        if cost > 1e-12 * slot.mode.cost:
            word = words.modes[task][slot.number]
            how = f" in the mode {quote(word)}" * bool(word)
            own.append((cost, f"{words.task(task)} is done{where}{how}"))
    if not (revision and revision.moves):
        return [_rule(MODE_COSTS, total, own)]
    moved = revision.change_cost * len(moves)
    return [*[_rule(MODE_COSTS, total - moved, own)] * bool(own), _rule(_MOVES, moved, moves)]


def chosen_option(timetable: Timetable, choice: Choice) -> int | None:
    """Return the option of which something is done, or else the empty one, if there is one."""
    options = list(enumerate(tasks for tasks, _ in choice.options))
    begun = (x for x, tasks in options if any(task in timetable.slots for task in tasks))
    return next(begun, next((x for x, tasks in options if not len(tasks)), None))


def _of_options(timetable: Timetable) -> Iterator[Cause]:
    for choice in timetable.statement.choices:
        if (option := chosen_option(timetable, choice)) is not None:
            tasks, cost = choice.options[option]
            names = [quote(timetable.words.task_name(task)) for task in tasks]
            outcome = f"done by {listed(names)}" if names else "left out"
            yield cost, f"{quote(name_cell(choice.name))} is {outcome}"

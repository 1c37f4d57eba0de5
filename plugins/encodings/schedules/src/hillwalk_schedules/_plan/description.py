"""The description of a schedule: its key figures, its score by rule and its tables."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from hillwalk import Array, Description, KeyFigure, Rule, quote, show_figure
from hillwalk_schedules._plan import tables
from hillwalk_schedules._plan.audit import audit, hard_rules
from hillwalk_schedules._plan.changes import change_figures, change_table
from hillwalk_schedules._plan.costs import chosen_option, cost_rules
from hillwalk_schedules._plan.critical import critical_tasks
from hillwalk_schedules._plan.host import Host, timetable_of
from hillwalk_schedules._plan.misfits import why_impossible
from hillwalk_schedules._plan.timetable import Timetable
from hillwalk_schedules._plan.words import name_cell
from hillwalk_tables import format_table, tidy


def format_plan(problem: Host, values: Array) -> str:
    return format_table(tables.task_table(timetable_of(problem, problem.placements(values))))


def explain(problem: Host, values: Array) -> list[str]:
    timetable = timetable_of(problem, problem.placements(values))
    rules = _hard_rules(timetable) + _added_rules(problem, values, {})
    # Each broken rule gets its turn, since a result keeps only the first few sentences.
    turns = itertools.zip_longest(*(rule.breaches for rule in rules if rule.cost is None))
    return [sentence for turn in turns for sentence in turn if sentence]


def describe(problem: Host, values: Array) -> Description:
    statement = problem.statement
    timetable = timetable_of(problem, problem.placements(values))
    words = timetable.words
    figures = list(_key_figures(timetable))
    if words.is_shop:
        shown = [tables.machine_lists(timetable), tables.job_table(timetable)]
        shown += [tables.use_table(timetable), tables.task_table(timetable)]
    else:
        shown = [tables.task_table(timetable, critical_tasks(timetable))]
        shown += [tables.job_table(timetable)] if words.has_due_dates else []
        shown += [tables.resource_lists(timetable), tables.use_table(timetable)]
    shown = [each for each in (*shown, tables.stock_table(timetable)) if each.rows]
    if problem.revision is not None:
        shown.insert(1, change_table(timetable, problem.revision))
        figures += change_figures(words, shown[1])
    costs = problem.costs(values)
    rules = cost_rules(timetable, costs, problem.revision) + _hard_rules(timetable)
    rules += _added_rules(problem, values, costs)
    return Description(
        key_figures=figures,
        tables=shown,
        rules=sorted(rules, key=lambda rule: rule.cost is None),
        left_out=list(_left_out(timetable)) if statement.choices else [],
    )


def _key_figures(timetable: Timetable) -> Iterator[KeyFigure]:
    words = timetable.words
    statement = timetable.statement
    first, last = timetable.span()
    if words.has_dates and timetable.slots:
        yield KeyFigure("begins", words.moment(first))
        yield KeyFigure("ends", words.moment(last, is_end=True))
    if "makespan" in statement.objective or not (words.has_dates and words.is_shop):
        yield KeyFigure("makespan", words.amount(last), words.unit)
    if words.has_due_dates:
        dues = ((statement.jobs[job].due, end) for job, end in timetable.job_ends().items())
        lateness = [end - due for due, end in dues if due is not None]
        late = [ticks for ticks in lateness if ticks > 0]
        yield KeyFigure(
            "jobs on time" if words.is_shop else "due dates met", len(lateness) - len(late)
        )
        yield KeyFigure("late jobs" if words.is_shop else "due dates missed", len(late))
        if late:
            yield KeyFigure("longest delay", words.amount(max(late)), words.unit)
    if words.has_setups:
        setups = sum(slot.setup for slot in timetable.slots.values())
        yield KeyFigure("setup time", words.amount(setups), words.unit)
    yield KeyFigure(f"{words.noun}s planned", len(timetable.slots))
    if statement.now:
        yield KeyFigure("planned from", words.moment(statement.now), words.moment_unit)


def _hard_rules(timetable: Timetable) -> list[Rule]:
    sentences: dict[str, list[str]] = {rule: [] for rule in hard_rules(timetable.words)}
    for breach in audit(timetable):
        sentences.setdefault(breach.rule, []).append(breach.sentence)
    return [Rule(name, None, each) for name, each in sentences.items()]


def _added_rules(problem: Host, values: Array, costs: dict[str, float]) -> list[Rule]:
    """Return the lines of third parties' rules. One that has a cost can be broken as well."""
    if not problem.rules:
        return []
    schedule = problem.schedule_of(values)
    lines = []
    for rule in problem.rules:
        sentences = rule.explain(schedule)
        if rule.has_cost:
            lines.append(Rule(rule.title, tidy(costs.get(rule.title, 0), 15), sentences))
        if excess := rule.price(schedule)[1]:
            name = f"limit on {rule.title}" if rule.has_cost else rule.title
            plain = f"the rule {quote(rule.title)} is broken by {show_figure(tidy(excess))}"
            lines.append(
                Rule(name, None, sentences if sentences and not rule.has_cost else [plain])
            )
        elif not rule.has_cost:
            lines.append(Rule(rule.title))
    return lines


def _left_out(timetable: Timetable) -> Iterator[str]:
    """Name the optional work that is not done. An alternative that was not chosen is no loss."""
    for choice in timetable.statement.choices:
        option = chosen_option(timetable, choice)
        if option is None or len(choice.options[option][0]):
            continue
        faults = [
            next(
                filter(None, (why_impossible(timetable.words, timetable.hours, x) for x in tasks)),
                None,
            )
            for tasks, _ in choice.options
            if len(tasks)
        ]
        cost = show_figure(tidy(choice.options[option][1]))
        reason = f"it is optional, and no place was found that is worth the {cost} that this costs"
        if not choice.options[option][1]:
            reason = "it is optional, and leaving it out costs nothing"
        if faults:
            yield f"{quote(name_cell(choice.name))}: {faults[0] if all(faults) else reason}"

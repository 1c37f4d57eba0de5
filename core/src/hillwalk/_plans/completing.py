"""Complete a problem's description of a solution, so that every output has all that it shows."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Mapping, Sequence

import attrs

from hillwalk._contracts.cells import Cell
from hillwalk._contracts.description import Description, KeyFigure, PlanTable, Rule
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import Verdict
from hillwalk._errors import HillwalkWarning, PluginError
from hillwalk._plans import plain
from hillwalk._plans.formats import csv_rows, front_of, overrides, own_csv

OBJECTIVE = "objective"
OTHER_COSTS = "other costs"
CONSTRAINTS = "constraints"


def own_description(verdict: Verdict, is_third_party: bool) -> Description:
    """Return what the problem says of the solution, as far as that holds for its class."""
    problem = verdict._model
    is_front = bool(verdict.front) and isinstance(problem, MultiObjective)
    describing = ("describe_solution", "describe_front")[: 1 + is_front]
    describer = _first_to_define(problem, describing)
    try:
        if verdict.front and isinstance(problem, MultiObjective):
            description = problem.describe_front(front_of(verdict), verdict._chosen)
        else:
            description = problem.describe_solution(verdict._members[0])
    except Exception as error:
        # A subclass may lack data that the description of its base class was written for.
        package = type(problem).__module__.partition(".")[0]
        if not is_third_party or describer.__module__.partition(".")[0] == package:
            raise
        message = f"{describer.__name__} cannot describe this subclass's solution ({error!r})"
        warnings.warn(f"{message}, so the plan has the plain form", HillwalkWarning, stacklevel=2)
        return Description()
    if not isinstance(description, Description):
        raise PluginError(f"describe_solution must return a Description, got {description!r}")
    formatting = ("format_front" if is_front else "format_solution", "read_solution", "export")
    # If a subclass has changed the solution's files, what it inherits may not read the table back.
    is_changed = _first_to_define(problem, (*describing, *formatting)) is not describer
    if overrides(problem, "read_solution") and not is_changed:
        return description
    tables = [attrs.evolve(table, editable=False) for table in description.tables]
    return attrs.evolve(description, tables=tables)


def _first_to_define(problem: Problem, methods: Sequence[str]) -> type:
    return next(base for base in type(problem).__mro__ if not vars(base).keys().isdisjoint(methods))


def completed(own: Description, verdict: Verdict) -> Description:
    """Add the objective, the user's columns, and a plain form of whatever is missing."""
    kept = verdict._inputs.kept_columns
    whole = {id(table): _with_columns(table, kept) for table in (*own.tables, *own.layers)}
    tables = [whole[id(table)] for table in own.tables] or _own_csv_table(verdict)
    if not any(table.editable for table in tables):
        tables = _with_plain_table(tables, verdict)
    name = verdict._inputs.name
    return attrs.evolve(
        own,
        title=own.title or (f"{verdict.problem}: {name}" if name else verdict.problem),
        key_figures=_key_figures(own, verdict),
        tables=tables,
        rules=_with_breaches(_with_remainder(own.rules, verdict), verdict),
        layers=[whole[id(layer)] for layer in own.layers],
    )


def _key_figures(own: Description, verdict: Verdict) -> list[KeyFigure]:
    problem = verdict._model
    if verdict.front and isinstance(problem, MultiObjective):
        leading = list(map(KeyFigure, problem.objective_names, verdict.objective))
        leading.append(KeyFigure("solutions on the front", len(verdict.front)))
    else:
        leading = [KeyFigure(OBJECTIVE, verdict.objective)]
    leading.append(KeyFigure("feasible", verdict.feasible))
    if verdict._breaches:
        leading.append(KeyFigure("costs and tables", "of a repaired plan"))
    figures = own.key_figures or [KeyFigure(*each) for each in verdict.measures.items()]
    # The problem's figure takes the place of ours of that name, since it may state a unit.
    return list({figure.name: figure for figure in (*leading, *figures)}.values())


def _with_remainder(rules: Sequence[Rule], verdict: Verdict) -> list[Rule]:
    """Make the costs add up to the objective, which a subclass may have given a further term."""
    costs = [rule.cost for rule in rules if rule.cost is not None]
    if verdict.front:  # several objectives have no sum
        return list(rules)
    if not costs:
        return [Rule(OBJECTIVE, verdict.objective), *rules]
    tolerance = 1e-9 * sum(map(abs, costs))
    if math.isclose(sum(costs), verdict.objective, rel_tol=1e-9, abs_tol=tolerance):
        return list(rules)
    return [*rules, Rule(OTHER_COSTS, verdict.objective - sum(costs))]


def _with_breaches(rules: list[Rule], verdict: Verdict) -> list[Rule]:
    """Add what a solution's file breaks, and see that some rule accounts for a violation."""
    for name, sentences in verdict._breaches.items():
        index = next((x for x, rule in enumerate(rules) if rule.name == name), len(rules))
        rule = rules[index] if index < len(rules) else Rule(name)
        rules[index : index + 1] = [attrs.evolve(rule, breaches=[*sentences, *rule.breaches])]
    if verdict.feasible or any(rule.cost is None and rule.breaches for rule in rules):
        return rules
    return [*rules, Rule(CONSTRAINTS, None, verdict.violations)]


def _own_csv_table(verdict: Verdict) -> list[PlanTable]:
    """Show the CSV of a problem that describes no table, since that is in its users' words."""
    try:
        headings, *rows = csv_rows(own_csv(verdict) or "") or [[]]
    except Exception:  # a fault in that format must only show when its file is asked for
        return []
    if not rows or len(set(headings)) < len(headings):
        return []
    return [PlanTable("plan", headings, [list(map(_number_or_text, row)) for row in rows])]


def _number_or_text(text: str) -> Cell:
    number = plain.decoded(text)
    return number if type(number) in (int, float) and str(number) == text else text or None


def _with_plain_table(tables: list[PlanTable], verdict: Verdict) -> list[PlanTable]:
    problem = verdict._model
    if verdict.front and isinstance(problem, MultiObjective):
        table = plain.front_table(verdict.front, problem.objective_names)
    else:
        table = plain.solution_table(verdict.solution)
    while table.name in (each.name for each in tables):
        table = attrs.evolve(table, name=f"plain {table.name}")
    return [*tables, table]


def _with_columns(table: PlanTable, kept: Mapping[str, Mapping[str, Sequence[Cell]]]) -> PlanTable:
    """Append the unread columns of the instance's tables that a table's rows are about."""
    headings = list(table.columns)
    columns = []
    for source, indices in table.sources.items():
        for heading, cells in kept.get(source, {}).items():
            column = [None if index is None or index < 0 else cells[index] for index in indices]
            if column not in _namesakes(table, heading):
                headings.append(_distinct(heading, headings))
                columns.append(column)
    if not columns:
        return table
    added = zip(*columns, strict=True)
    rows = [[*row, *more] for row, more in zip(table.rows, added, strict=True)]
    return attrs.evolve(table, columns=headings, rows=rows, given=headings[len(table.columns) :])


def _namesakes(table: PlanTable, heading: str) -> list[list[Cell]]:
    alike = (x for x, each in enumerate(table.columns) if _plain(each) == _plain(heading))
    return [[row[index] for row in table.rows] for index in alike]


def _distinct(heading: str, headings: Sequence[str]) -> str:
    """Rename a user's column if a reader could take it for one of the plan's own."""
    taken = set(map(_plain, headings))
    while _plain(heading) in taken:
        heading = f"input {heading}"
    return heading


def _plain(heading: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading.casefold())

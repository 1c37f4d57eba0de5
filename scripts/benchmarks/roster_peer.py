"""CP-SAT's models of the rostering files and of the ward.

Both have a boolean for each person, day and shift that is allowed, and rules on runs as clauses.
A file's model gets a greedy roster as a hint, without which CP-SAT often ends with no solution.
Finding that roster counts toward CP-SAT's time, and building the model does not.
"""

import itertools
import threading
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from benchmarks import ward_checks
from benchmarks.process import MOST_BYTES, Outcome, peak_bytes
from benchmarks.roster_checks import Employee, Instance, Row, score
from benchmarks.ward_checks import NIGHT, Nurse, Ward

# A person's booleans, by day and then by shift.
Variables = list[dict[str, Any]]

_WORKERS = 8
_GREEDY_SHARE = 0.1  # of the time, unless rows take longer than that to become feasible
_STOPPING_BYTES = 0.9 * MOST_BYTES


class Greedy(NamedTuple):
    """The rows found, the values of all the variables of those rows, and the time that it took."""

    roster: list[Row]
    values: list[int]
    seconds: float


def solve(instance: Instance | Ward, seconds: float, seed: int) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    fallback = Outcome()
    if isinstance(instance, Ward):
        grid = _ward(model, instance)
    else:
        greedy = _greedy(instance, seconds, seed)
        seconds = max(0, seconds - greedy.seconds)
        grid = _file(model, instance, greedy)
        if len(greedy.roster) == len(instance.staff):
            cost = score(instance, greedy.roster).cost
            fallback = Outcome(greedy.roster, cost, feasible=True, note="the hint")
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = _WORKERS
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.random_seed = seed
    threading.Thread(target=_stop_before_the_memory_limit, args=(solver,), daemon=True).start()
    status = solver.solve(model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT's model is wrong: {solver.status_name(status)}")
    note = "memory limit" * (peak_bytes() > _STOPPING_BYTES)
    if status == cp_model.UNKNOWN:
        return fallback._replace(note=note or fallback.note)
    roster = [_shifts(solver, row) for row in grid]
    note = "proved" if status == cp_model.OPTIMAL else note
    return Outcome(roster, round(solver.objective_value), feasible=True, note=note)


def _shifts(solver: Any, row: Variables) -> Row:
    return [next((shift for shift in day if solver.value(day[shift])), None) for day in row]


def _stop_before_the_memory_limit(solver: Any) -> None:
    """A search that is stopped keeps its best roster, which one that is killed would lose."""
    while True:
        time.sleep(0.5)
        if peak_bytes() > _STOPPING_BYTES:
            solver.stop_search()


def _row(model: Any, allowed: Iterable[Iterable[str]]) -> tuple[Variables, list[Any]]:
    """Make a person's booleans from each day's allowed shifts, and one for working on each day."""
    row = [{shift: model.new_bool_var("") for shift in shifts} for shifts in allowed]
    works = [model.new_bool_var("") for _ in row]
    for day, is_working in zip(row, works, strict=True):
        model.add_exactly_one([*day.values(), ~is_working])
    return row, works


def _forbid_successions(model: Any, row: Variables, not_after: dict[str, frozenset[str]]) -> None:
    """Each set of barred shifts makes a clique with all the shifts that bar the whole of it."""
    for barred in dict.fromkeys(filter(None, not_after.values())):
        barring = {shift for shift, others in not_after.items() if barred <= others}
        for today, tomorrow in itertools.pairwise(row):
            earlier = [today[shift] for shift in today if shift in barring]
            later = [tomorrow[shift] for shift in tomorrow if shift in barred]
            if earlier and later:
                model.add_at_most_one(earlier + later)


def _forbid_long_runs(model: Any, flags: Sequence[Any], longest: int) -> None:
    """A flag of None is false, and no run passes over it."""
    for start in range(len(flags) - longest):
        window = flags[start : start + longest + 1]
        if all(flag is not None for flag in window):
            model.add_bool_or([~flag for flag in window])


def _forbid_short_runs(model: Any, flags: Sequence[Any], shortest: int) -> None:
    """A run that begins after the first day goes on for ``shortest`` days, or to the last."""
    for start in range(1, len(flags)):
        for later in flags[start + 1 : start + shortest]:
            model.add_bool_or(flags[start - 1], ~flags[start], later)


def _weekends_worked(model: Any, works: list[Any], weekends: Sequence[Sequence[int]]) -> list[Any]:
    worked = [model.new_bool_var("") for _ in weekends]
    for is_worked, days in zip(worked, weekends, strict=True):
        model.add_max_equality(is_worked, [works[day] for day in days])
    return worked


def _employee(model: Any, instance: Instance, employee: Employee) -> Variables:
    shifts = [shift for shift in instance.minutes if employee.most_shifts.get(shift) != 0]
    allowed = ([] if day in employee.days_off else shifts for day in range(instance.days))
    row, works = _row(model, allowed)
    _forbid_successions(model, row, instance.not_after)
    for shift, most in employee.most_shifts.items():
        if 0 < most < instance.days:
            model.add(sum(day[shift] for day in row if day) <= most)
    minutes = sum(instance.minutes[shift] * day[shift] for day in row for shift in day)
    model.add_linear_constraint(minutes, employee.least_minutes, employee.most_minutes)
    _forbid_long_runs(model, works, employee.longest_run)
    _forbid_short_runs(model, works, employee.shortest_run)
    _forbid_short_runs(model, [~each for each in works], employee.shortest_break)
    model.add(sum(_weekends_worked(model, works, instance.weekends())) <= employee.most_weekends)
    return row


def _greedy(instance: Instance, seconds: float, seed: int) -> Greedy:
    """Solve one row after another, each for the cover still lacking. No hard rule joins rows."""
    from ortools.sat.python import cp_model

    roster: list[Row] = []
    values: list[int] = []
    used = 0.0
    at_work: Counter[tuple[int, str | None]] = Counter()
    for index, employee in enumerate(instance.staff):
        model = cp_model.CpModel()
        row = _employee(model, instance, employee)
        prices: Counter[tuple[int, str]] = Counter()
        for cover in instance.cover:
            is_short = at_work[cover.day, cover.shift] < cover.needed
            prices[cover.day, cover.shift] += -cover.under_weight if is_short else cover.over_weight
        for wish in (each for each in instance.requests if each.employee == index):
            prices[wish.day, wish.shift] += -wish.weight if wish.is_wanted else wish.weight
        model.minimize(sum(prices[at, x] * day[x] for at, day in enumerate(row) for x in day))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.random_seed = seed
        solver.parameters.max_time_in_seconds = _GREEDY_SHARE * seconds / len(instance.staff)
        solver.parameters.cp_model_presolve = False
        while solver.solve(model) == cp_model.UNKNOWN:
            used += solver.wall_time
            if used >= seconds:
                return Greedy(roster, values, used)
            solver.parameters.num_workers = _WORKERS  # some of which are quick to become feasible
            solver.parameters.stop_after_first_solution = True
            solver.parameters.max_time_in_seconds = seconds - used
        used += solver.wall_time
        roster.append(_shifts(solver, row))
        values += solver.response_proto.solution
        at_work.update(enumerate(roster[-1]))
    return Greedy(roster, values, used)


def _file(model: Any, instance: Instance, greedy: Greedy) -> list[Variables]:
    grid = [_employee(model, instance, employee) for employee in instance.staff]
    for index, value in enumerate(greedy.values):  # the rows' variables come first, in that order
        model.add_hint(model.get_int_var_from_proto_index(index), value)
    at_work = Counter(cell for row in greedy.roster for cell in enumerate(row))
    costs = []
    for request in instance.requests:
        is_given = grid[request.employee][request.day].get(request.shift, 0)
        costs.append(request.weight * (1 - is_given if request.is_wanted else is_given))
    for cover in instance.cover:
        team = [row[cover.day][cover.shift] for row in grid if cover.shift in row[cover.day]]
        under = model.new_int_var(0, cover.needed, "")
        over = model.new_int_var(0, max(0, len(team) - cover.needed), "")
        model.add(sum(team) + under - over == cover.needed)
        model.add_hint(under, max(0, cover.needed - at_work[cover.day, cover.shift]))
        model.add_hint(over, max(0, at_work[cover.day, cover.shift] - cover.needed))
        costs += [cover.under_weight * under, cover.over_weight * over]
    model.minimize(sum(costs))
    return grid


def _square(model: Any, flags: list[Any], target: int) -> Any:
    """Return the square of a count's distance from a target, with a boolean for each step away.

    CP-SAT does far better with this than with an integer that is squared, or bounded by chords.
    """
    above = [model.new_bool_var("") for _ in range(len(flags) - target)]
    below = [model.new_bool_var("") for _ in range(target)]
    for steps in (above, below):
        for nearer, farther in itertools.pairwise(steps):
            model.add_implication(farther, nearer)
    model.add(sum(flags) == target + sum(above) - sum(below))
    return sum((2 * at + 1) * step for steps in (above, below) for at, step in enumerate(steps))


def _nurse(model: Any, ward: Ward, nurse: Nurse) -> tuple[Variables, Any]:
    """Return a nurse's booleans and cost."""
    shifts = [shift for shift in ward.times if nurse.works_nights or shift != NIGHT]
    allowed = (
        [shift for shift in shifts if not ward.meets_leave(nurse, day, shift)]
        for day in range(ward.days)
    )
    row, works = _row(model, allowed)
    not_after = {x: frozenset(y for y in shifts if not ward.is_rested(x, y)) for x in shifts}
    _forbid_successions(model, row, not_after)
    _forbid_long_runs(model, works, ward_checks.MOST_DAYS_IN_A_ROW)
    _forbid_long_runs(model, [day.get(NIGHT) for day in row], ward_checks.MOST_NIGHTS_IN_A_ROW)
    weekends = sum(_weekends_worked(model, works, ward.weekends))
    model.add(weekends <= ward_checks.MOST_WEEKENDS)
    split_weekends = 2 * weekends - sum(works[day] for days in ward.weekends for day in days)
    nights = [day[NIGHT] for day in row if NIGHT in day]
    return row, (
        ward_checks.CONTRACT_WEIGHT * _square(model, works, nurse.target)
        + ward_checks.WISH_WEIGHT * sum(weight * works[day] for day, weight in nurse.wishes)
        + ward_checks.SPLIT_WEEKEND_WEIGHT * split_weekends
        + ward_checks.NIGHTS_WEIGHT * _square(model, nights, 0)
    )


def _ward(model: Any, ward: Ward) -> list[Variables]:
    grid, costs = zip(*(_nurse(model, ward, nurse) for nurse in ward.staff), strict=True)
    for (day, shift), posts in ward.posts.items():
        rows = zip(ward.staff, grid, strict=True)
        team = [(nurse, row[day][shift]) for nurse, row in rows if shift in row[day]]
        model.add(sum(flag for _, flag in team) == len(posts))
        # Counting each skill is enough, since every senior can also fill a plain post.
        for skill, needed in Counter(posts).items():
            model.add(sum(flag for nurse, flag in team if skill in nurse.skills) >= needed)
    model.minimize(sum(costs))
    return list(grid)

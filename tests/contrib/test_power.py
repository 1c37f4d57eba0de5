import datetime as dt
import itertools

import attrs
import numpy as np
import pytest
from benchmarks.schedule_checks import Checker
from benchmarks.schedule_draws import RULES, draw, wander
from benchmarks.schedules_exact import Stated
from support import composed

import hillwalk
from hillwalk_power._peak import PeakPrice
from hillwalk_schedules import ClockTime, Timebase
from hillwalk_schedules._rule_checks import random_values

pytestmark = pytest.mark.usefixtures("plain")

POWER = [60, 0, 30, 20, 19, 120, 45]
ORIGIN = dt.datetime(2027, 3, 1, 23, 52)
# The peak is the three minutes on either side of midnight.
PEAK = {"use": "peak-price", "rate": 2, "begins": 23.95, "ends": 0.05}
APART = {"use": "staggered-starts", "minutes": 2}


class Powered(Stated):
    def task_figures(self, name):
        return np.array(POWER[: len(self.statement.tasks)])


def drawn_on_the_clock(seed):
    drawn = draw(seed, set(RULES) - {"pauses"})
    timebase = ClockTime(origin=ORIGIN, ticks=1 + seed % 2)
    return drawn._replace(statement=attrs.evolve(drawn.statement, timebase=timebase))


def peak_cost(statement, places):
    """Go through each tick of work, and look at the clock."""
    ticks = statement.timebase.ticks
    return sum(
        PEAK["rate"] * power / 60 / ticks
        for power, place in zip(POWER, places, strict=False)
        if place
        for tick in range(place.start, place.end)
        if not "00:03" <= f"{ORIGIN + dt.timedelta(minutes=tick / ticks):%H:%M}" < "23:57"
    )


def is_staggered(statement, places):
    rows = zip(POWER, statement.tasks, places, strict=False)
    heavy = [(task.fixed, place.start) for power, task, place in rows if place and power >= 20]
    return all(
        abs(one[1] - other[1]) >= 2 * statement.timebase.ticks or (one[0] and other[0])
        for one, other in itertools.combinations(heavy, 2)
    )


@pytest.mark.parametrize("seed", range(10))
def test_any_schedule_pays_for_its_peak_and_keeps_its_starts_apart(seed):
    statement = drawn_on_the_clock(seed).statement
    problem = composed({"use": Powered, "rules": [PEAK, APART]}, statement)
    rng = np.random.default_rng(seed)
    for _ in range(8):
        values = random_values(problem.instance, rng)
        cost, violation = problem.evaluate(values)
        places = problem.placements(values)
        score = Checker(statement).score(places)
        assert cost == pytest.approx(score.cost + peak_cost(statement, places))
        if max(each.end for each in places if each) < problem.instance.horizon:
            assert is_staggered(statement, places)
            assert bool(violation) == bool(score.broken)


@pytest.mark.parametrize("seed", range(10))
def test_just_the_schedules_with_staggered_starts_are_kept(seed):
    drawn = drawn_on_the_clock(seed)
    free = composed(Powered, drawn.statement)
    ruled = composed({"use": Powered, "rules": [APART]}, drawn.statement)
    for places in (each for each, is_feasible in wander(drawn, seed, 25) if is_feasible):
        is_kept = is_staggered(drawn.statement, places)
        assert (ruled.placements(ruled.values_of(places)) == places) == is_kept
        schedule = free.schedule_of(free.values_of(places))
        assert (ruled.rules[0].price(schedule) == (0, 0)) == is_kept
        assert (ruled.rules[0].explain(schedule) == []) == is_kept


def test_what_the_rules_cannot_honor_is_refused():
    statement = drawn_on_the_clock(0).statement
    with pytest.raises(hillwalk.InputError, match="staggered starts needs an instance with dates"):
        composed({"use": Powered, "rules": [APART]}, attrs.evolve(statement, timebase=Timebase()))
    tasks = [attrs.evolve(task, pauses=True) for task in statement.tasks]
    with pytest.raises(hillwalk.InputError, match='cannot tell when "T0" pauses'):
        composed({"use": Powered, "rules": [PEAK]}, attrs.evolve(statement, tasks=tasks))


@pytest.mark.slow
def test_the_rules_change_the_examples_plan():
    example = PeakPrice.example
    free = hillwalk.solve("shop", example, iterations=200)
    settings = {"problem.rules": [{"use": "peak-price", "rate": 2}, "staggered-starts"]}
    verdict = hillwalk.verify("shop", example, free, settings=settings)
    assert not verdict.feasible
    assert "staggered starts" in verdict.violations[0]
    held = hillwalk.solve("shop", example, iterations=200, settings=settings)
    assert held.feasible
    assert held.objective < verdict.objective
    assert held.unread == []

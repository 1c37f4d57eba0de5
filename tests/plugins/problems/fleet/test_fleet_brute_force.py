"""`vrp` against a separate checker and brute force, on random instances that mix its rules.

Set FLEET_SEEDS to a range such as 0:500 to try more instances.
"""

import itertools
import math
import os
import random

import pytest
from fleet_checker import duration_cost, lateness_cost
from random_fleets import FEATURES, random_case, random_routes
from support import composed

import hillwalk
from hillwalk_ruin._search import RuinRecreate

SEEDS = range(*map(int, os.environ.get("FLEET_SEEDS", "0:20").split(":")))
ITERATIONS = 150
MIXES = {
    "joined": "loads pickups shipments windows releases prizes groups depots loading costs reloads",
    "walked": "capacity several_windows lateness parking skills open_ends times time_costs breaks",
}

pytestmark = pytest.mark.slow


def problem_of(case):
    parameters = {key.removeprefix("problem."): value for key, value in case.settings.items()}
    return composed({"use": "vrp", **parameters}, case.statement)


def require_agreement(case, problem, routes, objective, violation):
    """Compare a plan's objective and violation with the checker's score, and give that score."""
    score = case.checker.score(routes)
    if score is None:
        assert violation >= 1, routes
        return None
    # A stop that is owed weighs 1, and each of its priorities outweighs all the stops.
    required = [order for order in case.statement.orders if not order.is_optional]
    groups = {order.group for order in required} - {None}
    required += [order for order in case.statement.orders if order.group in groups]
    greatest = 1 + problem.size * max((order.priority for order in required), default=0)
    priorities, stops = score.missed
    assert violation == pytest.approx((stops + problem.size * priorities) / greatest), routes
    vehicle_cost = problem.day.aims.vehicle_cost
    assert objective == pytest.approx(score.cost + score.vehicles * vehicle_cost), routes
    return score


@pytest.mark.parametrize("seed", SEEDS)
def test_random_plans_score_as_the_checker_says(seed, plain):
    case = random_case(seed, stops=6)
    problem = problem_of(case)
    rng = random.Random(seed)
    for _ in range(40):
        routes = random_routes(case.statement, rng)
        require_agreement(case, problem, routes, *problem.evaluate(problem.parse(routes)))
        for number, route in enumerate(routes):
            # Alone on its vehicle, a route can hide no fault behind that of another.
            alone = [[]] * number + [route]
            values = problem.parse(alone)
            keeps_rules = case.checker.route_cost(number, route) < math.inf
            require_agreement(case, problem, alone, *problem.evaluate(values))
            stops = max(problem.routes(values), default=[])
            is_split = problem.judge.broken_requests() > 0
            is_barred = not all(problem.network.suits(stop, number) for stop in stops)
            is_penalized = problem.judge.violation[:-1].any()
            is_blamed = problem.day.blamer.prices(number, stops)[:, 1].any()
            assert keeps_rules != (is_split or is_barred or is_penalized), alone
            assert keeps_rules != (is_split or is_blamed), alone


@pytest.mark.parametrize("seed", SEEDS)
def test_a_schedule_keeps_the_rules_at_the_least_cost(seed, plain):
    case = random_case(seed, stops=6)
    problem = problem_of(case)
    rng = random.Random(seed)
    plans = (random_routes(case.statement, rng) for _ in range(15))
    for number, route in itertools.chain.from_iterable(map(enumerate, plans)):
        if route:
            stops = max(problem.routes(problem.parse([[]] * number + [route])))
            schedule = problem.day.schedule(number, stops)
            assert [call.stop for call in schedule.calls] == stops
            if case.checker.route_cost(number, route) < math.inf:
                vehicle = case.statement.vehicles[number]
                cost = cost_of_schedule(case, vehicle, route, schedule)
                assert cost == pytest.approx(case.checker.time_cost(vehicle, route)), route


def cost_of_schedule(case, vehicle, route, schedule):
    """Assert that a vehicle can keep a schedule, and give the cost of its duration and lateness."""
    depots = case.statement.depots
    visits = [case.checker.visits[name] for name in route]
    near = 1e-6

    def release(first):
        trip = itertools.takewhile(lambda visit: visit.order, visits[first:])
        return max([0, *(visit.order.release for visit in trip)])

    assert release(0) - near <= schedule.start <= vehicle.latest_start + near
    if vehicle.start_depot is not None:
        depot = depots[vehicle.start_depot]
        assert depot.hours.ready - near <= schedule.start <= depot.hours.due + near
        assert schedule.departure == pytest.approx(schedule.start + depot.loading)
    if vehicle.end_depot is not None:
        assert schedule.end <= depots[vehicle.end_depot].hours.due + near
    cost = duration_cost(vehicle, round(schedule.end - schedule.start, 6))
    spans = [(schedule.start, schedule.departure)]
    places = [vehicle.start, *(visit.stop.place for visit in visits)]
    for index, ((stop, order), call) in enumerate(zip(visits, schedule.calls, strict=True)):
        work = stop.service + stop.parking * (stop.place != places[index])
        assert call.departure == pytest.approx(call.start + work)
        assert order or call.start >= release(index + 1) - near
        cost += lateness_cost(stop, round(call.start, 6))
        spans.append((call.start, call.departure))
    spans.append((schedule.end, schedule.end))
    rests = [(rest.start, rest.start + rest.stated.duration) for rest in schedule.rests]
    assert tuple(rest.stated for rest in schedule.rests) == vehicle.breaks
    assert rests == sorted(rests)
    for rest in schedule.rests:
        assert any(x.ready - near <= rest.start <= x.due + near for x in rest.stated.windows)
    everything = [(0, vehicle.shift.ready), *sorted(spans + rests), (vehicle.shift.due, math.inf)]
    assert all(one[1] <= other[0] + near for one, other in itertools.pairwise(everything))
    legs = case.checker.legs(vehicle, route)
    for ((_, left), (reached, _)), leg in zip(itertools.pairwise(spans), legs, strict=True):
        rested = sum(y - x for x, y in rests if left - near <= x and y <= reached + near)
        assert reached - left >= leg[1] + rested - near
    return cost


@pytest.mark.parametrize("seed", SEEDS)
def test_the_running_score_is_that_of_a_fresh_evaluation(seed, plain, monkeypatch):
    case = random_case(seed, stops=9)
    scores = []

    def checked_step(search, step=RuinRecreate.step):
        step(search)
        scores.append((search.solution.score, search.problem.score(search.solution.values)))

    monkeypatch.setattr(RuinRecreate, "step", checked_step)
    hillwalk.solve("vrp", case.statement, iterations=30, settings=case.settings)
    assert len(scores) == 30
    for kept, fresh in scores:
        assert tuple(kept) == pytest.approx(tuple(fresh), abs=1e-6)


def require_optimum(case, iterations):
    runs = []
    observers = [lambda event, running: runs.append(running)]
    options = {"iterations": iterations, "settings": case.settings, "observers": observers}
    result = hillwalk.solve("vrp", case.statement, **options)
    routes = case.routes(result.solution)
    score = require_agreement(case, runs[0].problem, routes, result.objective, result.violation)
    assert score, routes
    assert case.checker.rank(score) == case.checker.rank(case.checker.best()), routes


@pytest.mark.parametrize("seed", SEEDS)
def test_the_default_search_finds_the_optimum(seed, plain):
    require_optimum(random_case(seed, stops=4 + seed % 2), ITERATIONS)


@pytest.mark.parametrize("mix", MIXES)
def test_the_compiled_search_finds_the_optimum(mix):
    require_optimum(random_case(1, MIXES[mix].split()), 5000)


def test_the_instances_have_every_feature():
    assert {each for seed in SEEDS for each in random_case(seed).features} == set(FEATURES)

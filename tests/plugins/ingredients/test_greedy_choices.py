"""Greedy constructions, repairs and descents choose what their rules say, by direct versions."""

import itertools
import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import COSTS, example_of, points, run

from hillwalk_covering._relaxation import Relaxation

pytestmark = pytest.mark.usefixtures("plain")


def stops(count, seed, capacity):
    """Give an instance with unit demands, and its distances. Place 0 is the depot."""
    data = points(count + 1, seed) | {"demands": 1, "capacity": capacity}
    return data, cdist(data["coordinates"], data["coordinates"])


def undirected(routes):
    return sorted(min(route, route[::-1]) for route in routes if route)


def cheapest_place(lengths, stop, route):
    """Give the least detour by which a route can serve a stop, and the position."""
    legs = enumerate(itertools.pairwise([0, *route, 0]))
    return min((lengths[a, stop] + lengths[stop, b] - lengths[a, b], at) for at, (a, b) in legs)


def constructed(construction, data):
    return run({"use": "none", "construction": construction}, "cvrp", data).solution


@pytest.mark.parametrize("seed", range(3))
def test_savings_are_taken_from_the_greatest_down(seed):
    data, lengths = stops(14, seed, 4)
    routes = [[stop] for stop in range(1, 15)]
    pairs = itertools.combinations(range(1, 15), 2)
    for one, other in sorted(pairs, key=lambda pair: lengths[pair] - lengths[0, pair].sum()):
        head, tail = (next(route for route in routes if stop in route) for stop in (one, other))
        at_ends = one in (head[0], head[-1]) and other in (tail[0], tail[-1])
        if head is not tail and at_ends and len(head + tail) <= 4:
            routes = [route for route in routes if route not in (head, tail)]
            routes.append(
                head[:: 1 if head[-1] == one else -1] + tail[:: 1 if tail[0] == other else -1]
            )
    assert undirected(constructed("savings", data)) == undirected(routes)


@pytest.mark.parametrize("remoteness", [0, 1, 2])
def test_solomons_insertion_opens_with_the_farthest_stop_and_goes_by_its_criteria(remoteness):
    data, lengths = stops(14, 0, 5)
    waiting = set(range(1, 15))
    routes = []
    while waiting:
        routes.append(route := [max(waiting, key=lengths[0].__getitem__)])
        waiting -= {*route}
        while waiting and len(route) < 5:
            places = {stop: cheapest_place(lengths, stop, route) for stop in waiting}
            stop = max(waiting, key=lambda x: remoteness * lengths[0, x] - places[x][0])
            route.insert(places[stop][1], stop)
            waiting.remove(stop)
    built = constructed({"use": "by-route", "remoteness": remoteness}, data)
    assert undirected(built) == undirected(routes)


@pytest.mark.parametrize(("opener", "stop"), [("farthest", 1), ("earliest", 2), ("narrowest", 3)])
def test_solomons_insertion_can_open_a_route_by_distance_or_by_window(opener, stop):
    data = {
        "coordinates": [(0, 0), (9, 0), (5, 0), (1, 0)],
        "windows": [(0, 999), (0, 500), (0, 100), (200, 210)],
        "demands": 1,
        "capacity": 1,
    }
    table = {"use": "none", "construction": {"use": "by-route", "opener": opener}}
    assert run(table, "vrptw", data).solution[0] == [stop]


def repaired(search, routes):
    """Give what a search's repair makes of some routes."""
    problem = search.problem
    values = problem.parse(routes)
    search.solution.restore(values, problem.score(values))
    search.recreate.perform(search.recreate.sample())
    return undirected(problem.export(search.solution.values))


def with_stop(lengths, stop, routes, capacity):
    """List the detour and the new routes for a stop's best place in each route, the least first."""
    options = []
    for index, route in enumerate([*routes, []]):
        if len(route) < capacity:
            detour, at = cheapest_place(lengths, stop, route)
            others = routes[:index] + routes[index + 1 :]
            options.append((detour, [*others, [*route[:at], stop, *route[at:]]]))
    return sorted(options)


@pytest.mark.parametrize("neighbors", [0, 12])
@pytest.mark.parametrize("blink", [0, 0.3])
def test_a_greedy_repair_takes_the_cheapest_place_unless_it_blinks(build, blink, neighbors):
    data, lengths = stops(12, 1, 5)
    repair = {"use": "greedy", "blink": blink, "neighbors": neighbors}
    search = build({"use": "ruin-recreate", "recreate": repair}, "cvrp", data)
    rng = np.random.default_rng(0)
    missed = []
    for _ in range(150):
        stop, *others = (rng.permutation(12) + 1).tolist()
        routes = [others[:5], others[5:8], others[8:]]
        missed.append(
            repaired(search, routes) != undirected(with_stop(lengths, stop, routes, 5)[0][1])
        )
    assert np.mean(missed) == pytest.approx(blink, abs=blink / 3)


@pytest.mark.parametrize("seed", range(4))
def test_a_regret_repair_serves_first_the_stop_that_has_most_to_lose(build, seed):
    """The routes have little room, so the order of insertion decides who gets it."""
    data, lengths = stops(16, seed, 3)
    search = build({"use": "ruin-recreate", "recreate": "regret"}, "cvrp", data)
    routes = start = [[1, 2], [3, 4], [5, 6], [7, 8]]
    waiting = set(range(9, 17))
    while waiting:
        options = {stop: with_stop(lengths, stop, routes, 3) for stop in waiting}
        detours = {x: [*(detour for detour, _ in options[x]), math.inf] for x in waiting}
        stop = max(waiting, key=lambda x: (detours[x][1] - detours[x][0], -detours[x][0]))
        routes = options[stop][0][1]
        waiting.remove(stop)
    assert repaired(search, start) == undirected(routes)


def test_a_greedy_repair_favors_heavy_stops_and_then_far_ones(build):
    """Only the first stop fits. The orders at random, heavy, far and close weigh 4, 4, 2 and 1."""
    coordinates = [(0, 0), (5, 0), (9, 0), (1, 0), (4, 0)]
    data = {"coordinates": coordinates, "demands": [0, 9, 6, 6, 6], "capacity": 9, "vehicles": 1}
    search = build(
        {"use": "ruin-recreate", "recreate": {"use": "greedy", "blink": 0}}, "cvrp", data
    )
    served = [repaired(search, [])[0][0] for _ in range(600)]
    assert np.bincount(served)[1:] / 600 == pytest.approx(np.array([5, 3, 2, 1]) / 11, abs=0.05)


def test_insertion_builds_far_shorter_routes_than_chance():
    data, _ = stops(40, 0, 10)
    inserted, shuffled = (
        run({"use": "none", "construction": name}, "cvrp", data).objective
        for name in ("insertion", "random")
    )
    assert inserted < 0.55 * shuffled


def test_the_vehicle_with_the_greater_regret_gets_a_stop_that_two_want(build):
    """In each round, the vehicles choose in the order of the gap to their second-nearest stop."""
    table = {"use": "none", "construction": "nearest-by-regret"}
    search = build(table, "log-truck", example_of("log-truck"))
    problem = search.problem
    network = problem.network
    routes = [[] for _ in range(network.fleet)]
    waiting = set(range(problem.size))

    def legs(vehicle):
        site = (
            routes[vehicle][-1] if routes[vehicle] else network.first_site[problem.size + vehicle]
        )
        suited = (stop for stop in waiting if network.suits(stop, vehicle))
        return [
            *sorted((network.travel.between(site, stop), stop) for stop in suited),
            (math.inf, -1),
        ]

    while waiting:
        regrets = [x[1][0] - x[0][0] if len(x) > 1 else 0 for x in map(legs, range(network.fleet))]
        for vehicle in np.argsort(-np.array(regrets), kind="stable"):
            if (stop := legs(vehicle)[0][1]) >= 0:
                routes[vehicle].append(stop)
                waiting.remove(stop)
    assert problem.routes(search.solution.values) == routes


def test_route_memory_rebuilds_the_better_solution_more_often(build):
    """Every route of one solution overlaps every route of the other."""
    data, _ = stops(4, 0, 2)
    search = build(
        {"use": "none", "construction": {"use": "route-memory", "starts": 1}}, "cvrp", data
    )
    problem = search.problem
    good, bad = sorted(
        ([[1, 2], [3, 4]], [[1, 3], [2, 4]]), key=lambda x: problem.score(problem.parse(x))
    )
    values = problem.blank()
    built = []
    for routes in [bad, good] * 200:
        search.solution.restore(problem.parse(routes), problem.score(problem.parse(routes)))
        search.construction.build(values)
        built.append(undirected(problem.export(values)))
    assert built.count(good) + built.count(bad) == 400
    assert built.count(good) / 400 == pytest.approx((4 + 3) / (4 + 3 + 2 + 1), abs=0.06)


@pytest.mark.parametrize(("problem", "depots"), [("tsp", 0), ("cvrp", 1)])
def test_a_leg_appeals_by_a_power_of_its_length_among_the_nearest(build, problem, depots):
    places = points(12)
    lengths = cdist(*[places["coordinates"][depots:]] * 2)
    table = {"use": "none", "construction": {"use": "by-leg", "greed": 3, "neighbors": 4}}
    search = build(table, problem, places)
    steps = search.construction
    values = search.problem.blank()
    steps.offer(values, 0)
    first = steps.options[0]
    steps.take(values, 0, 0)
    assert steps.offer(values, 1) == 4
    nearest = np.argsort(lengths[first])[1:5]
    assert steps.options[:4].tolist() == nearest.tolist()
    assert steps.appeal[:4] / steps.appeal[0] == pytest.approx(
        (lengths[first, nearest] / lengths[first, nearest[0]]) ** -3
    )


# Each set covers the one element, so a cover is the first choice.
ONE_ROW = {"sets": [[1]] * 8, "costs": [5, 3, 8, 1, 7, 2, 6, 4]}


@pytest.mark.parametrize(
    ("construction", "chances"),
    [
        ({"use": "greedy"}, [1]),
        ({"use": "greedy", "choices": 3}, [1, 1, 1]),
        ({"use": "greedy-randomized", "share": 0}, [1]),
        ({"use": "greedy-randomized", "share": 0.5}, [1, 1, 1, 1]),
        ({"use": "by-component"}, 1 / np.arange(1, 9)),
        ({"use": "at-random"}, [1] * 8),
    ],
    ids=lambda value: "-".join(map(str, value.values())) if isinstance(value, dict) else "",
)
def test_a_construction_draws_among_the_cheapest_components(build, construction, chances):
    search = build({"use": "none", "construction": construction}, "scp", ONE_ROW)
    values = search.problem.blank()
    costs = []
    for _ in range(800):
        search.construction.build(values)
        costs.append(search.problem.score(values).cost)
    assert np.bincount(costs)[1:] / 800 == pytest.approx(np.divide(chances, sum(chances)), abs=0.05)


def test_a_focused_greedy_cover_begins_with_the_row_that_has_fewest_columns():
    data = {"sets": {"A": [1, 2], "B": [2, 3], "C": [1]}, "costs": [4, 9, 3]}
    plain, focused = (
        run(
            {"use": "none", "construction": {"use": "greedy", "focused": each}}, "scp", data
        ).solution
        for each in (False, True)
    )
    assert (plain, focused) == (["A", "B"], ["B", "C"])


def test_the_lagrangian_core_and_greedy_cover_go_by_reduced_costs(build):
    rng = np.random.default_rng(0)
    holds = rng.random((60, 15)) < 0.2
    costs = rng.uniform(1, 10, 60)
    holds[0] = True  # so that the rows keep their numbers
    costs[0] = 1000
    sets = [[f"{row:02}" for row in np.flatnonzero(each)] for each in holds]
    relaxation = Relaxation(build("none", "scp", {"sets": sets, "costs": costs}).problem.matrix, 3)
    multipliers = rng.uniform(0, 1.5, 15)
    relaxation.open(np.ones(15, bool), multipliers)
    relaxation.reprice(np.zeros(0, np.int64), 0.0)
    by_reduced_cost = np.argsort(costs - holds @ multipliers)
    core = {x for row in range(15) for x in by_reduced_cost[holds[by_reduced_cost, row]][:3]}
    assert set(relaxation.core_columns()) == core

    def rating(column):
        price = costs[column] - holds[column] @ multipliers
        return price / holds[column].sum() if price > 0 else price * holds[column].sum()

    cover = []
    while holds.any():
        cover.append(min((column for column in core if holds[column].any()), key=rating))
        holds &= ~holds[cover[-1]]
    assert relaxation.greedy_columns().tolist() == cover


def swapped_costs(order, anchors):
    """Give the cost after each swap of a position among ``anchors`` with a later one."""
    for one in anchors:
        for other in range(one + 1, 12):
            neighbor = order.copy()
            neighbor[[one, other]] = order[[other, one]]
            yield COSTS[range(12), neighbor].sum()


def test_every_step_of_best_descent_is_the_steepest(watch):
    orders = watch(lambda search: search.solution.values.copy(), "best-descent", 50)
    assert len(orders) > 4
    for before, after in itertools.pairwise(orders):
        assert COSTS[range(12), after].sum() == min(swapped_costs(before, range(12)))


@pytest.mark.parametrize("anchor", range(6))
def test_settling_makes_the_best_move_at_a_freed_anchor_if_it_gains(build, anchor):
    search = build({"use": "ruin-recreate", "recreate": {"use": "settle", "others": 0}})
    solution = search.solution
    best = min(solution.score.cost, *swapped_costs(solution.values, [anchor]))
    solution.awake.clear()
    solution.awake.add(anchor)
    search.recreate.perform(search.recreate.sample())
    assert COSTS[range(12), solution.values].sum() == best


def test_fast_descent_gets_as_far_as_a_full_one_with_fewer_evaluations():
    fast, full = (
        run(
            {"use": name, "construction": "random", "neighborhood": "two-opt"},
            "tsp",
            points(80),
            {"iterations": 10**4},
        )
        for name in ("fast-descent", "descent")
    )
    assert fast.objective < 1.1 * full.objective
    assert fast.evaluations < full.evaluations

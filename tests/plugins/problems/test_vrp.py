"""The model and the searches of cvrp and vrptw, against a simulation and brute force."""

import functools
import itertools
import math

import numpy as np
import pytest
from support import DATA, best_partition, needs_data

import hillwalk
from hillwalk import InputError
from hillwalk_vrp import _legs

pytestmark = pytest.mark.usefixtures("plain")


def instance(size, seed, windows=False, asymmetric=False, **more):
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 100, (size + 1, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2).round()
    if asymmetric:
        matrix += rng.integers(0, 30, matrix.shape) * (matrix > 0)
    data = {
        "matrix": matrix.astype(int),
        "demands": [0, *rng.integers(1, 10, size)],
        "capacity": 18,
    }
    if windows:
        ready = rng.integers(100, 300, size)
        data |= {
            "windows": [(0, 700), *zip(ready, ready + 70, strict=True)],
            "service": [0] + [10] * size,
        }
    return data | more


def simulated(data, route, vehicle_cost=0):
    """Drive a route, and give its cost or inf."""
    count = len(data["demands"])
    windows, service = (
        data.get("windows", [(0, math.inf)] * count),
        data.get("service", [0] * count),
    )
    time = length = 0
    for start, end in itertools.pairwise([0, *route, 0]):
        length += data["matrix"][start][end]
        time = max(time + service[start] + data["matrix"][start][end], windows[end][0])
        if time > windows[end][1]:
            return math.inf
    too_long = length + sum(service[stop] for stop in route) > data.get("limit", math.inf)
    if too_long or sum(data["demands"][stop] for stop in route) > data["capacity"]:
        return math.inf
    return length + vehicle_cost * bool(route)


def optimum(data, vehicle_cost=0):
    size = len(data["demands"]) - 1
    cost = functools.cache(
        lambda order: simulated(data, [each + 1 for each in order], vehicle_cost)
    )
    return best_partition(size, data.get("vehicles", size), lambda _, order: cost(order))


CASES = {
    "capacity": {},
    "asymmetric": {"asymmetric": True},
    "windows": {"windows": True},
    "asymmetric windows": {"windows": True, "asymmetric": True},
    "limit": {"limit": 230, "capacity": 100, "service": [0] + [10] * 7},
    "fleet": {"vehicles": 2, "capacity": 24},
}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("case", CASES)
def test_the_default_recipe_matches_brute_force(case, seed):
    data = instance(7, seed, **CASES[case])
    result = hillwalk.solve("vrptw" if "windows" in data else "cvrp", data, iterations=250)
    assert result.feasible
    assert (
        result.objective
        == sum(simulated(data, route) for route in result.solution)
        == optimum(data)
    )


def test_vehicles_first_gives_up_distance_for_a_vehicle():
    """The two light stops lie together, but each must share a vehicle with a heavy one."""
    data = {
        "coordinates": [(0, 0), (100, 0), (100, 1), (0, 5), (0, -5)],
        "demands": [0, 4, 4, 6, 6],
        "capacity": 10,
    }
    shortest = hillwalk.solve("cvrp", data, iterations=100)
    fewest = hillwalk.solve(
        "cvrp", data, iterations=100, settings={"problem.objective": "vehicles"}
    )
    assert (len(shortest.solution), len(fewest.solution)) == (3, 2)
    assert fewest.objective == pytest.approx(2 * 1000 + 410.2, abs=0.1)


def test_a_vehicle_cost_with_windows_matches_brute_force():
    data = instance(7, 3, windows=True)
    result = hillwalk.solve(
        "vrptw", data, iterations=400, settings={"problem.vehicle_cost": 10_000}
    )
    assert result.objective == optimum(data, 10_000)


RECIPES = [x.name for x in hillwalk.installed("recipe") if x.name.startswith(("cvrp", "vrptw"))]


@pytest.mark.slow
@pytest.mark.parametrize("recipe", RECIPES)
def test_each_recipe_gives_routes_that_can_be_driven_and_are_nearly_optimal(recipe):
    data = instance(7, 4, windows=recipe.startswith("vrptw"))
    settings = {"problem.objective": "distance", "search.population": 6}
    settings = settings if "genetic" in recipe else {"problem.objective": "distance"}
    result = hillwalk.solve(
        recipe, data, iterations=3 if "genetic" in recipe else 25, settings=settings
    )
    assert sorted(itertools.chain(*result.solution)) == list(range(1, 8))
    assert result.objective == sum(simulated(data, route) for route in result.solution)
    assert result.objective <= 1.1 * optimum(data)


def test_the_score_of_any_routes_agrees_with_the_simulation():
    data, rng, verdicts = (
        instance(6, 5, windows=True, asymmetric=True, limit=330),
        np.random.default_rng(0),
        [],
    )
    for _ in range(60):
        cuts = np.sort(rng.integers(0, 7, 4))
        routes = [route.tolist() for route in np.split(rng.permutation(6) + 1, cuts)]
        cost, verdict = (
            sum(simulated(data, route) for route in routes),
            hillwalk.verify("vrptw", data, routes),
        )
        assert verdict.feasible == (cost < math.inf) == (not verdict.violations)
        assert not verdict.feasible or verdict.objective == cost
        verdicts.append(verdict.feasible)
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize(
    ("rounding", "length"),
    [("nearest", 8), ("up", 8), ("down", 6), ("one-decimal", 7.2), ("none", 2 * 13**0.5)],
)
def test_each_leg_is_rounded_by_the_rule(rounding, length):
    verdict = hillwalk.verify(
        "cvrp", {"coordinates": [(0, 0), (2, 3)]}, [[1]], settings={"problem.rounding": rounding}
    )
    assert verdict.objective == pytest.approx(length, abs=1e-12)


def test_legs_that_are_computed_lead_to_the_same_routes_as_a_table(write, monkeypatch):
    path = write("many.vrp", hillwalk.generate("cvrp", 40, seed=2))
    from_table = hillwalk.solve("cvrp", path, iterations=30)
    monkeypatch.setattr(_legs, "MOST_IN_A_TABLE", 10)
    computed = hillwalk.solve("cvrp", path, iterations=30)
    assert hillwalk.verify("cvrp", path, from_table).objective == from_table.objective
    assert computed.objective == pytest.approx(from_table.objective, rel=0.05)


LINE = {
    "coordinates": [(0, 0), (10, 0), (20, 0), (30, 0)],
    "names": ["depot", "A", "B", "C"],
    "demands": [0, 5, 5, 5],
    "capacity": 10,
}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            {"demands": [0, 5, 11, 5]},
            'stop "B" is impossible: its demand of 11 is above the capacity of 10',
        ),
        (
            {"limit": 50},
            'stop "C" is impossible: a trip to it alone is beyond the limit on a route',
        ),
        (
            {"windows": [(0, 99), (0, 99), (0, 19), (0, 99)]},
            'stop "B" is impossible: even a direct trip arrives after its due time of 19',
        ),
        (
            {"windows": [(0, 59), (0, 99), (0, 99), (0, 99)]},
            'stop "C" is impossible: even a vehicle that serves it alone comes home too late',
        ),
        (
            {"vehicles": 1},
            "the fleet of 1 is too small: it carries 10, and the demand of 15 needs at least 2 vehicles",
        ),
        (
            {"vehicles": 2, "demands": [0, 6, 6, 6]},
            "the fleet of 2 may be too small: every vehicle is in use, and stops are left",
        ),
    ],
)
def test_an_impossible_stop_or_too_small_a_fleet_is_named_and_the_rest_is_served(change, reason):
    result = hillwalk.solve("vrptw", LINE | change, iterations=30)
    assert not result.feasible
    assert result.violations[0] == reason
    assert sum(map(len, result.solution)) == 2


def test_a_bound_that_is_just_met_holds():
    data = LINE | {
        "limit": 60,
        "windows": [(0, 60), (0, 99), (0, 20), (0, 99)],
        "demands": [0, 0.1, 0.2, 0],
        "capacity": 0.3,
    }
    assert hillwalk.verify("vrptw", data, [["A", "B", "C"]]).feasible


def test_verify_says_what_given_routes_break():
    data = LINE | {"windows": [(0, 99), (0, 45), (0, 99), (0, 99)], "vehicles": 2}
    assert hillwalk.verify("vrptw", data, [["C", "B", "A"]]).violations == [
        "vehicle 1 carries 15, above its capacity of 10",
        'vehicle 1 reaches stop "A" 5 after its due time of 45',
    ]
    assert hillwalk.verify("vrptw", data, [["A"], ["B"], ["C"]]).violations == [
        "there are 3 routes for the fleet of 2"
    ]
    assert hillwalk.verify("vrptw", data, [["A", "B"]]).violations == ['stop "C" is not served']
    with pytest.raises(InputError, match='stop "A" appears twice'):
        hillwalk.verify("vrptw", data, [["A", "B"], ["A"]])


def test_a_start_that_lacks_a_stop_is_completed():
    result = hillwalk.solve("cvrp", LINE, iterations=0, start=[["A"], ["C"]])
    assert result.feasible
    assert [set(route) for route in result.solution] == [{"A"}, {"B", "C"}]


def test_cvrp_refuses_windows_rather_than_ignore_them():
    with pytest.raises(InputError, match="solve it with vrptw"):
        hillwalk.solve("cvrp", instance(3, 1, windows=True), iterations=1)


@needs_data
@pytest.mark.parametrize(
    ("file", "cost", "rounding"),
    [
        ("cvrp/X-n101-k25.vrp", 27591, None),
        ("cvrp/X-n1001-k43.vrp", 72355, None),
        ("cvrp/E-n13-k4.vrp", 247, None),
        ("cvrp/F-n135-k7.vrp", 1162, None),
        ("cvrp/CMT6.vrp", 555.43, "none"),
        ("cvrp/tai385.vrp", 24366.41, "none"),
        ("vrptw/RC208.txt", 776.1, None),
        ("vrptw/C1_2_1.txt", 2698.6, None),
        ("vrptw/R1_10_1.vrp", 53026.1, None),
    ],
)
def test_published_solutions_have_their_published_costs(file, cost, rounding):
    path, settings = DATA / file, {"problem.rounding": rounding} if rounding else {}
    verdict = hillwalk.verify(path.parent.name, path, path.with_suffix(".sol"), settings=settings)
    assert verdict.feasible
    assert verdict.objective == pytest.approx(cost, abs=0.005)

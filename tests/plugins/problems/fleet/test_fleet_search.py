"""What the default search does where a fleet is tight, or where one stop alone is not worth a trip."""

import itertools
import random

import numpy as np
import pytest
from random_fleets import random_case, random_routes
from support import DATA, composed

import hillwalk
from hillwalk_routes import Appraiser
from hillwalk_vrp import VrpModel
from hillwalk_vrp._fleet.rules.openings import Openings


def full_fleet(vehicles, seed):
    """Return an instance whose demands were cut from the vehicles' capacities, four from each."""
    rng = np.random.default_rng(seed)
    cuts = [[0, *sorted(rng.choice(range(1, 200), 3, replace=False)), 200] for _ in range(vehicles)]
    demands = rng.permutation(np.diff(cuts).ravel()).tolist()
    points = rng.uniform(0, 100, (len(demands) + 1, 2)).tolist()
    return {"coordinates": points, "demands": [0, *demands], "capacity": 200, "vehicles": vehicles}


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["cvrp", "vrp"])
def test_a_fleet_with_three_units_to_spare_serves_every_stop(problem):
    path = DATA / "cvrp" / "X-n101-k25.vrp"
    if not path.exists():
        pytest.skip("the shared data is absent")
    for seed in range(3):
        settings = {"problem.vehicles": 25}
        assert hillwalk.solve(
            problem, path, iterations=500_000, seed=seed, settings=settings
        ).feasible


def test_penalties_keep_the_running_score_of_a_full_fleet_exact(plain):
    data = full_fleet(3, seed=1)
    assert composed("cvrp", data).network.is_tight
    assert hillwalk.solve("cvrp", data, iterations=400, check=True).feasible


@pytest.mark.parametrize("problem", ["cvrp", "vrp"])
def test_loads_that_cannot_be_packed_are_left_out_and_overload_no_vehicle(problem, plain):
    """The sum fits exactly, so the search overloads vehicles on its way."""
    points = [[0, 0], *([x, 1] for x in range(5))]
    data = {"coordinates": points, "demands": [0, 6, 6, 6, 6, 6], "capacity": 10, "vehicles": 3}
    result = hillwalk.solve(problem, data, iterations=300)
    routes = result.solution.values() if isinstance(result.solution, dict) else result.solution
    assert list(map(len, routes)) == [1, 1, 1]
    assert result.violation == 2


def test_a_far_town_is_served_if_its_orders_pay_for_the_trip_only_together(plain):
    model = VrpModel()
    model.add_depot("yard", (0, 0))
    model.add_vehicle("van", count=2)
    for number in range(6):
        model.add_order(f"east {number}", (100, number), skip_cost=45)
        model.add_order(f"west {number}", (-100, number), skip_cost=25)
    start = {"van 1": ["west 0"]}
    result = hillwalk.solve("vrp", model, iterations=200, start=start)
    assert sorted(itertools.chain(*result.solution.values())) == [f"east {x}" for x in range(6)]


def test_a_failed_try_with_one_vehicle_fewer_leaves_the_best_plan_as_the_current_one(plain):
    """Two orders in three clash in time with each other, so two vehicles are the fewest."""
    model = VrpModel()
    model.add_depot("yard", (0, 0))
    model.add_vehicle("van", count=4)
    for number in range(6):
        hour = 100 * (1 + number // 2)
        model.add_order(number, (10 - 20 * (number % 2), number), windows=(hour, hour + 1))
    problem = {"problem.objective": "vehicles"}
    calls = []

    def observe(event, run):
        if event == "start":
            search = run.search
            restore = search._return_to_best
            search._return_to_best = lambda: (restore(), calls.append(search.solution.score))

    result = hillwalk.solve("vrp", model, iterations=50, settings=problem, observers=[observe])
    assert [each.violation for each in calls] == [0]
    assert len(result.solution) == 2


@pytest.mark.parametrize("seed", range(12))
def test_joined_openings_allow_the_routes_that_the_timetable_allows(seed, plain):
    features = ["several_windows", "breaks", "parking", "depots", "loading", "reloads"]
    case = random_case(seed, features, stops=5)
    problem = composed("vrp", case.statement)
    (openings,) = (rule for rule in problem.network.rules if isinstance(rule, Openings))
    appraiser = Appraiser(problem.network, [openings, openings.timetable])
    rng = random.Random(seed)
    for _ in range(25):
        routes = problem.routes(problem.parse(random_routes(case.statement, rng)))
        for vehicle, route in enumerate(routes):
            joined, walked = appraiser.prices(vehicle, route)[:, 1]
            assert joined == walked if openings.is_exact else joined <= walked
    problem.check_hosted(openings)

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from support import COSTS, finished, held_karp, points, run

import hillwalk
from hillwalk import InputError

pytestmark = pytest.mark.usefixtures("plain")


def test_penalties_lead_from_a_local_optimum_to_the_optimal_assignment():
    optimum = COSTS[linear_sum_assignment(COSTS)].sum()
    assert (
        run("descent").objective
        > optimum
        == run("guided", termination={"iterations": 150}).objective
    )


def test_it_finds_the_shortest_tour_with_fast_local_search():
    cities = points(11, 3)
    matrix = np.linalg.norm(cities["coordinates"][:, None] - cities["coordinates"], axis=2)
    search = {"use": "guided", "construction": "random", "neighborhood": "two-opt"}
    result = hillwalk.solve({"problem": "tsp", "search": search}, cities, iterations=60)
    assert result.objective == pytest.approx(held_karp(matrix))


def test_each_local_optimum_gets_one_penalty():
    assert finished("guided", termination={"iterations": 12}).guide.counts.sum() == 12


def test_route_removal_drains_a_vehicle_that_a_descent_keeps():
    """No one move empties a route here."""
    data = {
        "coordinates": [
            (0, 0),
            (50, 1),
            (50, -1),
            (0, 50),
            (1, 50),
            (-1, 50),
            (0, -50),
            (1, -50),
            (-1, -50),
        ],
        "demands": [0] + [1] * 8,
        "capacity": 4,
    }
    start, problem = [[1, 2], [3, 4, 5], [6, 7, 8]], {"use": "cvrp", "objective": "vehicles"}
    used = [
        len(
            hillwalk.solve(
                {"problem": problem, "search": search | {"neighborhood": "relocate"}},
                data,
                start=start,
                iterations=40,
            ).solution
        )
        for search in (
            {"use": "descent"},
            {"use": "guided", "guide": {"use": "legs", "removal": 50}},
        )
    ]
    assert used == [3, 2]


def test_a_guide_refuses_moves_that_it_cannot_rate():
    search = {"use": "guided", "guide": "legs", "neighborhood": {"use": "sampled", "of": "strings"}}
    with pytest.raises(InputError, match="needs small moves"):
        hillwalk.solve({"problem": "cvrp", "search": search}, points(5), iterations=1)

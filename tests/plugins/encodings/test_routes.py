"""The distances between sets of routes, and the parts of the encoding."""

import collections
import itertools

import numpy as np
import pytest
from support import composed

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")


def cities(size, seed=0, **more):
    points = np.random.default_rng(seed).uniform(0, 100, (size + 1, 2))
    return {"coordinates": points, "demands": [0] + [1] * size, "capacity": size} | more


def measurer(size):
    problem = composed("cvrp", cities(size))
    measures = problem.named_distances()
    return lambda name, one, other: measures[name](problem.parse(one), problem.parse(other))


def random_routes(size, rng):
    routes = np.split(rng.permutation(size) + 1, np.sort(rng.integers(0, size, 3)))
    return [route.tolist() for route in routes if len(route)]


@pytest.mark.parametrize(
    ("name", "value"),
    [("edges", 7 / 12), ("pairs", 7 / 9), ("clusters", 5 / 8), ("edit", 4), ("add-remove", 0)],
)
def test_a_worked_example(name, value):
    """In their canonical order, both solutions are 1 2 3 4 5 6."""
    assert measurer(6)(name, [[1, 2, 3], [4, 5], [6]], [[2, 1], [3, 4, 5, 6]]) == pytest.approx(
        value
    )


def test_add_remove_counts_what_lies_outside_a_longest_common_subsequence():
    assert measurer(5)("add-remove", [[1, 2, 3, 4, 5]], [[1, 4, 2, 3, 5]]) == 2


@pytest.mark.parametrize("name", ["edges", "pairs", "clusters", "edit", "add-remove"])
def test_a_distance_is_a_metric_that_ignores_the_order_and_direction_of_routes(name):
    measure, rng = measurer(6), np.random.default_rng(1)
    for _ in range(40):
        one, two, three = (random_routes(6, rng) for _ in range(3))
        assert measure(name, one, [route[::-1] for route in one[::-1]]) == 0
        assert measure(name, one, two) == pytest.approx(measure(name, two, one))
        assert (
            measure(name, one, three) <= measure(name, one, two) + measure(name, two, three) + 1e-12
        )


def levenshtein(one, other):
    if not (one and other):
        return len(one) + len(other)
    replaced = levenshtein(one[1:], other[1:]) + (one[0] != other[0])
    return min(replaced, levenshtein(one[1:], other) + 1, levenshtein(one, other[1:]) + 1)


def test_edges_and_edits_equal_their_definitions():
    measure, rng = measurer(6), np.random.default_rng(2)
    for _ in range(25):
        solutions = [random_routes(6, rng) for _ in range(2)]
        one, other = (
            collections.Counter(
                frozenset(leg) for route in routes for leg in itertools.pairwise([0, *route, 0])
            )
            for routes in solutions
        )
        assert measure("edges", *solutions) == pytest.approx(
            1 - (one & other).total() / (one | other).total()
        )
        one, other = ([*routes, [], [], []][:4] for routes in solutions)
        costs = [[min(levenshtein(a, b), levenshtein(a[::-1], b)) for b in other] for a in one]
        least = min(
            sum(costs[row][column] for row, column in enumerate(order))
            for order in itertools.permutations(range(4))
        )
        assert measure("edit", *solutions) == least


def descended(neighborhood, start, data):
    recipe = {"problem": "cvrp", "search": {"use": "descent", "neighborhood": neighborhood}}
    return hillwalk.solve(recipe, data, start=start)


def swapped(order, one, other):
    order = list(order)
    order[one], order[other] = order[other], order[one]
    return order


@pytest.mark.parametrize(
    ("neighborhood", "neighbor"),
    [
        (
            "reverse",
            lambda order, one, other: (
                order[:one] + order[one : other + 1][::-1] + order[other + 1 :]
            ),
        ),
        ("swap", swapped),
        (
            "relocate",
            lambda order, one, other: (
                order[:one] + order[one + 1 : other + 1] + [order[one]] + order[other + 1 :]
            ),
        ),
    ],
    ids=["reverse", "swap", "relocate"],
)
def test_a_descent_ends_where_no_move_of_its_kind_gains(neighborhood, neighbor):
    data = cities(8)
    result = descended(neighborhood, [list(range(1, 9))], data)
    problem, (order,) = composed("cvrp", data), result.solution
    costs = [
        problem.evaluate(problem.parse([neighbor(order, *pair)]))[0]
        for pair in itertools.combinations(range(8), 2)
    ]
    assert result.iterations > 0
    assert min(costs) >= result.objective - 1e-9


def test_tails_uncross_two_routes_and_merge_joins_them():
    data = {
        "coordinates": [(0, 0), (-9, 9), (20, 30), (9, 9), (-20, 30)],
        "demands": [0, 1, 1, 1, 1],
        "capacity": 2,
    }
    assert sorted(map(sorted, descended("tails", [[1, 2], [3, 4]], data).solution)) == [
        [1, 4],
        [2, 3],
    ]
    assert len(descended("merge", [[1, 4], [3, 2]], data | {"capacity": 4}).solution) == 1


@pytest.mark.parametrize("memory", ["legs", "new-legs", "stops", "vehicles"])
def test_tabu_search_leaves_its_first_local_optimum_with_each_memory(memory):
    """With the legs of a move listed in the order found, the move back once passed as not tabu."""
    matrix = np.random.default_rng(0).uniform(10, 100, (10, 10))  # so that no move is free
    data, visited = {"matrix": matrix, "demands": 1, "capacity": 4}, set()

    def note(event, running):
        if event in ("start", "slice"):
            visited.add(round(running.search.solution.score.cost, 6))
            running.pause_at(running.iterations + 1)

    moves = [{"use": name, "memory": memory, "neighbors": 4} for name in ("relocate", "swap")]
    hillwalk.solve(
        {"problem": "cvrp", "search": {"use": "tabu", "neighborhood": moves, "tenure": 0.3}},
        data,
        iterations=20,
        observers=[note],
    )
    assert len(visited) > 7


def test_savings_joins_the_far_pair_first():
    data = {
        "coordinates": [(0, 0), (50, 1), (50, -1), (5, 0)],
        "demands": [0, 1, 1, 1],
        "capacity": 2,
    }
    result = hillwalk.solve(
        {"problem": "cvrp", "search": {"use": "none", "construction": "savings"}}, data
    )
    assert sorted(map(sorted, result.solution)) == [[1, 2], [3]]


@pytest.mark.parametrize("patience", [0, 100])
def test_absences_packs_a_fleet_that_is_only_just_large_enough(patience):
    data = cities(9, demands=[0, 7, 7, 7, 2, 1, 2, 1, 2, 1], capacity=10, vehicles=3)
    assert hillwalk.solve(
        "cvrp", data, iterations=150, settings={"search.acceptance.patience": patience}
    ).feasible

"""Neighbor lists hold the nearest, and the moves that use them keep to them."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist
from support import composed, points

pytestmark = pytest.mark.usefixtures("plain")
ONE_WAY = np.random.default_rng(0).uniform(1, 100, (30, 30)) * (1 - np.eye(30))


def nearest_by(lengths, count):
    """List the columns of each row's least entries off the diagonal."""
    return np.argsort(lengths + np.diag([np.inf] * len(lengths)), axis=1)[:, :count].tolist()


def lengths_of(places):
    return cdist(places["coordinates"], places["coordinates"])


@pytest.mark.parametrize("size", [30, 2100], ids=["legs in a table", "computed legs"])
def test_a_stop_lists_its_nearest_stops_in_order(build, size):
    places = points(size + 1)
    problem = build({"use": "none", "construction": "random"}, "cvrp", places).problem
    assert problem.nearest(6).tolist() == nearest_by(lengths_of(places)[1:, 1:], 6)


def test_a_stop_is_near_if_either_direction_is_short():
    shorter = np.minimum(ONE_WAY, ONE_WAY.T)[1:, 1:]
    assert composed("cvrp", {"matrix": ONE_WAY}).nearest(6).tolist() == nearest_by(shorter, 6)


def test_waiting_and_lateness_make_a_close_stop_far():
    """Stop 1 means a long wait, and stop 2 lateness in either order. Stop 3 fits."""
    data = {
        "coordinates": [(0, 0), (10, 0), (11, 0), (30, 0), (40, 0)],
        "windows": [(0, 2000), (100, 101), (900, 901), (100, 101), (100, 200)],
    }
    problem = composed("vrptw", data)
    assert problem.nearest(3, by_time=False)[0].tolist() == [1, 2, 3]
    assert problem.nearest(3)[0].tolist() == [3, 2, 1]


def test_insertion_tries_the_nearest_stops_and_more_of_them_with_windows():
    places = points(31)
    nearest = nearest_by(lengths_of(places)[1:, 1:], 12)
    assert composed("cvrp", places).insertion_lists().tolist() == nearest
    timed = composed("vrptw", places | {"windows": [(0, 10**5)] * 31})
    assert timed.insertion_lists().shape == (30, 25)


@pytest.mark.parametrize("name", ["relocate", "tails", "reverse"])
def test_a_granular_move_puts_its_stop_beside_a_near_one_or_the_depot(build, name):
    places = points(19)
    start = np.arange(1, 19).reshape(2, 9).tolist()
    table = {"use": "descent", "neighborhood": {"use": name, "neighbors": 2}}
    search = build(table, "cvrp", places, start=start)
    moves = search.neighborhood
    solution = search.solution
    first = solution.values.copy()
    nearest = np.array(nearest_by(lengths_of(places)[1:, 1:], 2)) + 1
    ranks = set()
    for anchor in range(18):
        for index in range(moves.width(anchor)):
            solution.restore(first, solution.score)
            if (move := moves.move_at(anchor, index)).first < 0:
                continue
            moves.apply(move)
            route = next(
                [0, *x, 0] for x in search.problem.export(solution.values) if anchor + 1 in x
            )
            beside = [route[route.index(anchor + 1) + side] for side in (-1, 1)]
            assert {0, *nearest[anchor]} & set(beside)
            ranks |= {rank for rank in range(2) if nearest[anchor, rank] in beside}
    assert ranks == {0, 1}


def test_a_city_lists_its_nearest_cities_in_order():
    places = points(60)
    assert composed("tsp", places).nearest(6).tolist() == nearest_by(lengths_of(places), 6)


def test_a_city_has_lists_for_leaving_and_for_arriving():
    problem = composed("tsp", {"matrix": ONE_WAY})
    assert problem.nearest(5).tolist() == nearest_by(ONE_WAY, 5)
    assert problem.nearest(5, inward=True).tolist() == nearest_by(ONE_WAY.T, 5)


def test_a_cluster_lists_the_clusters_with_the_shortest_legs_from_it():
    shortest = ONE_WAY.reshape(10, 3, 10, 3).min(axis=(1, 3))
    problem = composed("gtsp", {"matrix": ONE_WAY, "clusters": [city // 3 for city in range(30)]})
    assert problem.nearest(4).tolist() == nearest_by(shortest, 4)


def test_candidates_in_the_plane_are_the_very_nearest_and_the_nearest_in_each_quadrant(build):
    """The quadrants are slanted by a tenth. Only the 14 nearest cities are searched exactly."""
    places = points(300)  # fewer cities would get a matrix
    problem = build({"use": "none", "construction": "random"}, "tsp", places).problem
    candidates, _ = problem.candidates(8)
    for city, nearest in enumerate(nearest_by(lengths_of(places), 14)):
        x, y = (places["coordinates"][nearest] - places["coordinates"][city]).T
        _, firsts = np.unique(2 * (x + y / 10 > 0) + (y - x / 10 > 0), return_index=True)
        assert {*nearest[:4], *np.array(nearest)[firsts]} <= set(candidates[city])


def test_candidates_in_a_symmetric_matrix_lengthen_a_spanning_tree_least():
    lengths = lengths_of(points(14))
    alphas = np.zeros_like(lengths)
    for one, other in itertools.combinations(range(14), 2):
        forced = lengths.copy()
        forced[one, other] = forced[other, one] = 1e-6
        tree = minimum_spanning_tree(forced).sum() + lengths[one, other]
        alphas[one, other] = alphas[other, one] = tree
    candidates, _ = composed("tsp", {"matrix": lengths}).candidates(5)
    assert list(map(set, candidates.tolist())) == list(map(set, nearest_by(alphas, 5)))


def test_candidates_in_an_asymmetric_matrix_ignore_what_every_tour_pays_to_reach_a_city():
    tolls = np.random.default_rng(1).uniform(0, 1000, 30)
    _, successors = linear_sum_assignment(ONE_WAY + np.diag([np.inf] * 30))
    candidates, _ = composed("tsp", {"matrix": ONE_WAY + tolls}).candidates(3)
    assert (candidates == successors[:, None]).any(axis=1).all()
    assert np.take_along_axis(ONE_WAY, candidates, 1).mean() < ONE_WAY.mean() / 4

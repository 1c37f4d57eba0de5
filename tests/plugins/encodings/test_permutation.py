import itertools

import numpy as np
import pytest
from support import COSTS, finished

pytestmark = pytest.mark.usefixtures("plain")


def test_successor_lists_every_permutation_in_order():
    problem = finished("none", data=COSTS[:5, :5]).problem
    values = problem.blank()
    listed = [tuple(values)]
    while problem.successor(values):
        listed.append(tuple(values))
    assert listed == list(itertools.permutations(range(5)))


@pytest.mark.parametrize(("name", "count"), [("swap", 15), ("reverse", 15), ("insert", 25)])
def test_a_scan_and_the_draws_both_reach_the_whole_neighborhood(name, count):
    search = finished({"use": "anneal", "neighborhood": name}, data=COSTS[:6, :6])
    moves, values = search.neighborhood, search.solution.values

    def neighbor(move):
        values[:] = range(6)
        moves.apply(move)
        return tuple(values)

    scanned = {
        neighbor(moves.move_at(anchor, index))
        for anchor in range(6)
        for index in range(moves.width(anchor))
    }
    assert len(scanned) == count
    assert {neighbor(moves.sample()) for _ in range(600)} == scanned


def test_random_orders_are_uniform():
    search = finished("none", data=COSTS[:3, :3])
    values, seen = search.problem.blank(), []
    for _ in range(3000):
        search.construction.build(values)
        seen.append(tuple(values))
    assert all(420 < seen.count(order) < 580 for order in itertools.permutations(range(3)))


def children(name):
    search = finished({"use": "genetic", "recombination": name}, termination={"iterations": 0})
    rng = np.random.default_rng(0)
    for _ in range(40):
        parents, child = (
            np.array([rng.permutation(12), rng.permutation(12)]),
            search.problem.blank(),
        )
        parents[1, [0, np.argmax(parents[1] == parents[0, 0])]] = parents[0, 0], parents[1, 0]
        search.recombination.recombine(parents, child)
        yield parents, child


def test_cycle_crossover_keeps_every_item_at_a_parents_position():
    assert all((parents == child).any(axis=0).all() for parents, child in children("cycle"))


@pytest.mark.parametrize("name", ["partially-mapped", "uniform", "cycle"])
def test_positions_that_the_parents_share_are_inherited(name):
    assert all(child[0] == parents[0, 0] for parents, child in children(name))


def test_position_based_crossover_keeps_the_second_parents_order_elsewhere():
    for parents, child in children("position-based"):
        moved = child[child != parents[0]].tolist()
        assert moved == [item for item in parents[1] if item in moved]


@pytest.mark.parametrize(
    "name", ["order", "position-based", "partially-mapped", "cycle", "uniform"]
)
def test_children_are_usually_new(name):
    assert sum(not (parents == child).all(axis=1).any() for parents, child in children(name)) >= 10


def test_an_implant_lands_where_its_first_item_stood():
    crossover = finished(
        {"use": "genetic", "recombination": "implant"}, termination={"iterations": 0}
    ).recombination
    parents, child = np.array([range(12), range(11, -1, -1)]), np.zeros(12, int)
    for _ in range(20):
        crossover.recombine(parents, child)
        moved = np.flatnonzero(child != parents[0])
        assert child[moved[0] : moved[-1] + 1].tolist() == list(range(moved[-1], moved[0] - 1, -1))
        assert 4 <= moved[-1] - moved[0] + 1 <= 6


@pytest.mark.slow
def test_edge_recombination_keeps_nearly_all_legs_of_its_parents():
    def legs(order):
        return {frozenset(pair) for pair in zip(order, np.roll(order, 1), strict=True)}

    search = finished({"use": "genetic", "recombination": "edge-recombination"})
    rng, child, foreign = np.random.default_rng(0), np.zeros(12, np.int64), []
    for _ in range(100):
        parents = np.array([rng.permutation(12), rng.permutation(12)])
        search.recombination.recombine(parents, child)
        assert sorted(child) == list(range(12))
        foreign.append(len(legs(child) - legs(parents[0]) - legs(parents[1])))
        search.recombination.recombine(parents[[0, 0]], child)
        assert legs(child) == legs(parents[0])
    assert np.mean(foreign) < 1.5  # a random order would have about 8

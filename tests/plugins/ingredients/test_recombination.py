"""A child inherits from both parents, in the proportions that its operator states."""

import itertools

import numpy as np
import pytest
from support import KNAPSACK, Assignment, InMemory, Knapsack, points

from hillwalk_reals import Reals


class Box(InMemory, Reals):
    def load(self, data):
        self.set_bounds(data, -1000, 1000)

    def evaluate(self, values):
        return float(values @ values)


@pytest.fixture
def children(build):
    """Give many children of the same parents."""

    def breed(recombination, parents, problem, data, count=400):
        search = build({"use": "genetic", "recombination": recombination}, problem, data)
        made = []
        for _ in range(count):
            search.recombination.recombine(np.array(parents), search.solution.values)
            made.append(search.solution.values.copy())
        return np.array(made)

    return breed


ORDERS = np.array([range(8), [5, 2, 7, 0, 3, 6, 1, 4]])
NO_COSTS = np.zeros((8, 8), int)


def segments():
    return (range(first, last + 1) for first in range(8) for last in range(first, 8))


def test_order_crossover_fills_round_a_segment_in_the_second_parents_order(children):
    def child(kept):
        others = [item for item in np.roll(ORDERS[1], -kept.stop) if item not in kept]
        return tuple(np.roll([*kept, *others], kept.start))

    made = children("order", ORDERS, Assignment, NO_COSTS)
    assert set(map(tuple, made)) == set(map(child, segments()))


def test_partially_mapped_crossover_swaps_a_segment_into_the_second_parent(children):
    def child(kept):
        order = ORDERS[1].tolist()
        for item in kept:
            order[order.index(item)], order[item] = order[item], item
        return tuple(order)

    made = children("partially-mapped", ORDERS, Assignment, NO_COSTS)
    assert set(map(tuple, made)) == set(map(child, segments()))


@pytest.mark.parametrize("name", ["cycle", "uniform"])
def test_a_crossover_of_positions_takes_as_many_from_each_parent(children, name):
    made = children(name, ORDERS, Assignment, NO_COSTS)
    first, second = ((made == parent).mean() for parent in ORDERS)
    assert first == pytest.approx(second, abs=0.08)
    assert first + second > 0.8


class Priced(Knapsack):
    maximize = False


@pytest.mark.parametrize(
    ("problem", "capacity", "share"),
    [(Knapsack, 70, 12 / 15), (Priced, 70, 3 / 15), (Knapsack, 4, 5 / 25)],
    ids=["profits", "costs", "violations"],
)
def test_a_score_based_vote_favors_the_better_parent(children, problem, capacity, share):
    """The first item has a value of 12 and a weight of 24, and the last 3 and 9."""
    parents = np.eye(10, dtype=int)[[0, -1]]
    made = children({"use": "score-based", "step": 0}, parents, problem, (*KNAPSACK[:2], capacity))
    assert made.mean(axis=0)[[0, -1]] == pytest.approx([share, 1 - share], abs=0.06)


def test_a_one_point_crossover_can_take_the_longer_piece_from_the_fitter_parent(children):
    crossover = {"use": "one-point", "favor_fitter": True}
    made = children(crossover, [[1] * 10, [0] * 10], Knapsack, KNAPSACK)
    assert set(made.sum(axis=1)) == {5, 6, 7, 8, 9}


def test_a_blend_reaches_equally_far_beyond_both_parents(children):
    made = children({"use": "blend", "reach": 0.3}, [[10.0] * 10, [20.0] * 10], Box, 10)
    assert np.quantile(made, [0, 0.25, 0.5, 1]) == pytest.approx([7, 11, 15, 23], abs=0.3)


@pytest.mark.parametrize("concentration", [1, 5])
def test_simulated_binary_crossover_has_the_published_spread(children, concentration):
    crossover = {"use": "simulated-binary", "concentration": concentration}
    made = children(crossover, [[-1.0] * 10, [1.0] * 10], Box, 10)
    quartiles = np.array([0.5, 1, 2]) ** (1 / (concentration + 1))
    assert np.quantile(np.abs(made), [0.25, 0.5, 0.75]) == pytest.approx(quartiles, rel=0.04)
    assert np.mean(made > 0) == pytest.approx(0.5, abs=0.03)


def test_a_differential_child_has_some_genes_of_a_base_plus_a_scaled_difference(children):
    made = children("differential", np.repeat([[0.0], [100], [30], [20]], 20, axis=1), Box, 20)
    multiples = (made.max(axis=1) - 100) / 10
    assert ((made == 0) | (made == made.max(axis=1, keepdims=True))).all()
    assert (multiples.min(), multiples.max()) == pytest.approx((0.4, 0.9), abs=0.02)
    assert np.mean((made > 0).mean(axis=1) < 0.5) == pytest.approx(1 / 3, abs=0.07)


@pytest.mark.parametrize("name", ["by-vehicle", "by-stop", "draw-routes"])
def test_a_crossover_of_routes_inherits_legs_from_both_parents_alike(build, name):
    def legs(routes):
        return {frozenset(leg) for route in routes for leg in itertools.pairwise(route)}

    data = points(13) | {"demands": 1, "capacity": 4}
    search = build({"use": "genetic", "recombination": name}, "cvrp", data)
    problem = search.problem
    stops = np.arange(1, 13).reshape(3, 4)
    parents = [stops.tolist(), stops[:, [1, 3, 0, 2]].tolist()]
    child = problem.blank()
    shares = []
    for _ in range(100):
        search.recombination.recombine(np.array(list(map(problem.parse, parents))), child)
        own = legs(problem.export(child))
        shares.append([len(own & legs(parent)) / 9 for parent in parents])
    first, second = np.mean(shares, axis=0)
    assert first == pytest.approx(second, abs=0.15)
    assert first + second > 0.75


def test_edge_recombination_goes_on_to_the_neighbor_with_the_fewest_left(children):
    for child in children("edge-recombination", ORDERS, Assignment, NO_COSTS, 30):
        linked = np.zeros((8, 8), bool)
        for shift in (-1, 1):
            for parent in ORDERS:
                linked[parent, np.roll(parent, shift)] = True
        for item, following in itertools.pairwise(child):
            linked[:, item] = False
            if linked[item].any():
                assert linked[item, following]
                assert linked[following].sum() == linked[linked[item]].sum(axis=1).min()

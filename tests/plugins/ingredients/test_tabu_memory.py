"""The tenure, aspiration, and the attributes by which a move's undoing is recognized."""

import itertools
import math

import numpy as np
import pytest
from support import COSTS, KNAPSACK, Assignment, Knapsack, points

from hillwalk_toolkit import Guide


def tenure(search):
    return search.gauges()["tenure"]


def placed(search):
    return search.solution.values.tolist()


def tabu_steps(orders, tenure):
    """List the steps that return both swapped items to places that they left within the tenure."""
    left = {}
    steps = []
    for step, (before, after) in enumerate(itertools.pairwise(orders)):
        places = np.flatnonzero(np.array(before) != after)
        if all(step - left.get((place, after[place]), -math.inf) <= tenure for place in places):
            steps.append(step)
        left |= {(place, before[place]): step for place in places}
    return steps


@pytest.mark.parametrize(
    ("unit", "scale"), [("moves", math.sqrt(2 * 66)), ("log", math.log10(145) ** 2), ("items", 12)]
)
def test_the_tenure_is_counted_in_its_unit(watch, unit, scale):
    """Twelve items have 66 swaps and 144 attributes."""
    tenures = watch(tenure, {"use": "tabu", "tenure": 3, "spread": 0, "unit": unit}, 1)
    assert tenures[1] == pytest.approx(3 * scale, abs=1)


def test_the_tenure_is_redrawn_within_its_spread_but_outlasts_itself(watch):
    table = {"use": "tabu", "tenure": 1, "spread": 0.5, "unit": "items"}
    tenures = watch(tenure, table, 600, data=COSTS[:6, :6])[1:]
    assert {4, 5, 6, 7, 8} <= set(tenures) <= set(range(3, 10))
    assert min(np.diff(np.flatnonzero(np.diff(tenures)))) >= 2 * 9


@pytest.mark.parametrize("aspiration", [True, False])
def test_a_tabu_move_is_made_only_for_a_new_best(watch, aspiration):
    table = {"use": "tabu", "tenure": 2, "unit": "items", "spread": 0, "aspiration": aspiration}
    records = []
    for seed in range(6):
        orders = watch(placed, table, 40, seed=seed)
        costs = [COSTS[range(12), order].sum() for order in orders]
        records += [costs[step + 1] < min(costs[: step + 1]) for step in tabu_steps(orders, 24)]
    assert all(records)
    assert bool(records) == aspiration


def test_a_guide_can_excuse_a_tabu_move(watch):
    class Lenient(Guide):
        def excuses(self, neighborhood, move, change):
            return True

    table = {"use": "tabu", "aspiration": False}
    assert not tabu_steps(watch(placed, table, 30), 5)
    assert tabu_steps(watch(placed, table | {"guide": Lenient}, 30), 5)


@pytest.mark.parametrize(
    ("neighborhood", "problem", "data"),
    [
        *[
            (name, Assignment, COSTS[:6, :6])
            for name in ("swap", "adjacent-swap", "reverse", "insert")
        ],
        *[(name, Knapsack, KNAPSACK) for name in ("flip", "flip-two", "exchange")],
        *[(name, "tsp", points(7)) for name in ("two-opt", "or-opt")],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_way_back_adds_what_a_move_dropped(build, neighborhood, problem, data):
    """Otherwise a tabu search would undo its last move, whatever the tenure."""
    search = build({"use": "tabu", "neighborhood": neighborhood}, problem, data)
    moves = search.neighborhood
    solution = search.solution

    def scan():
        listed = (
            moves.move_at(x, y) for x in range(moves.anchors()) for y in range(moves.width(x))
        )
        return [move for move in listed if move.first >= 0]

    def leads_to(move, goal):
        kept = solution.values.copy()
        moves.apply(move)
        is_there = search.problem.distance(solution.values, goal) == 0
        solution.restore(kept, solution.score)
        return is_there

    undone = 0
    for _ in range(8):
        before = solution.values.copy()
        move = (listed := scan())[search.rng.below(len(listed))]
        dropped = set(moves.dropped(move))
        assert set(moves.added(move)) != dropped
        moves.apply(move)
        ways_back = [set(moves.added(each)) for each in scan() if leads_to(each, before)]
        assert not ways_back or any(added <= dropped for added in ways_back)
        undone += bool(ways_back)
    assert undone >= 6

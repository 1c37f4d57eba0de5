import itertools

import numpy as np
import pytest
from support import KNAPSACK, InMemory, Knapsack, finished, run

import hillwalk
from hillwalk import InputError, compiled
from hillwalk_integers import Integers
from hillwalk_reals import Reals

pytestmark = pytest.mark.usefixtures("plain")


class Near(InMemory):
    """The squared distance to a loaded point."""

    def load(self, data):
        self.goal = np.array(data)
        self.set_bounds(len(data), -3, [4, 2, -3, 4])

    @compiled
    def evaluate(self, values):
        return ((values - self.goal) ** 2).sum()


class NearIntegers(Near, Integers):
    pass


class NearReals(Near, Reals):
    pass


class CachedKnapsack(Knapsack):
    """Its delta reads a cache, which `change` keeps up."""

    def setup(self):
        self.load_now = 0

    def track(self, values):
        self.load_now = self.weights @ values

    def change(self, values, index, value):
        self.load_now += self.weights[index] * (value - values[index])
        values[index] = value

    def change_delta(self, values, index, value):
        step = value - values[index]
        excess = [
            max(0, load - self.capacity)
            for load in (self.load_now, self.load_now + step * self.weights[index])
        ]
        return step * self.profits[index], excess[1] - excess[0]


def test_enumeration_of_bits_matches_brute_force():
    profits, weights, capacity = map(np.array, KNAPSACK)
    fitting = (
        profits @ bits
        for bits in itertools.product((0, 1), repeat=10)
        if weights @ bits <= capacity
    )
    result = run("enumeration", Knapsack, KNAPSACK, {"seconds": 600})
    assert (result.objective, result.iterations) == (max(fitting), 2**10)


def test_a_delta_with_a_cache_serves_flips_and_exchanges_alike():
    search = {
        "use": "iterated",
        "perturbation": ["flip", "exchange"],
        "improver": {"neighborhood": ["flip", "exchange"]},
    }
    cached, uncached = (
        run(search, problem, KNAPSACK, {"iterations": 30}, check=True)
        for problem in (CachedKnapsack, Knapsack)
    )
    assert (cached.solution, cached.evaluations) == (uncached.solution, uncached.evaluations)


def test_enumeration_of_integers_covers_the_box():
    result = run("enumeration", NearIntegers, [1, 9, 0, -2], {"seconds": 600})
    assert (result.solution, result.iterations) == ([1, 2, -3, -2], 8 * 6 * 1 * 8)


@pytest.mark.parametrize("neighborhood", ["reset", "nudge"])
def test_integer_moves_reach_the_optimum_within_the_bounds(neighborhood):
    search = {"use": "descent", "neighborhood": neighborhood}
    assert run(search, NearIntegers, [1, 9, 0, -2]).solution == [1, 2, -3, -2]


@pytest.mark.parametrize(
    ("search", "tolerance"),
    [
        ("descent", 1e-4),
        ("anneal", 1e-2),
        ("tabu", 1e-1),
        ({"use": "descent", "neighborhood": {"use": "sampled", "of": "gaussian"}}, 5e-2),
        ({"use": "genetic", "recombination": "blend", "population": 20}, 5e-2),
        ({"use": "genetic", "recombination": "simulated-binary", "population": 20}, 5e-2),
    ],
)
def test_real_searches_close_in_on_the_optimum(search, tolerance):
    result = run(search, NearReals, [1.234, 9, 0, -2.5], {"evaluations": 4000})
    assert result.solution == pytest.approx([1.234, 2, -3, -2.5], abs=tolerance)


def test_reals_cannot_be_enumerated():
    with pytest.raises(InputError, match="cannot be enumerated; sampling would fit"):
        run("enumeration", NearReals, [0, 0, 0, 0])


@pytest.mark.parametrize(
    ("name", "most_switches"), [("one-point", 1), ("two-point", 2), ("uniform", 9)]
)
def test_crossovers_switch_parents_as_often_as_their_names_say(name, most_switches):
    search = finished(
        {"use": "genetic", "recombination": name}, Knapsack, KNAPSACK, {"iterations": 0}
    )
    child, switches = search.problem.blank(), set()
    for _ in range(3000):
        search.recombination.recombine(np.array([[0] * 10, [1] * 10]), child)
        switches.add(np.count_nonzero(np.diff(child)))
    assert max(switches) == most_switches


@pytest.mark.parametrize(
    ("solution", "expected"),
    [
        ([0, 0, -3], "each of 4 items, got 3"),
        ([0, 3, -3, 0], "from -3 to 2 for item 2, got 3"),
        ([0.5, 0, -3, 0], "whole number"),
    ],
)
def test_a_solution_outside_the_box_is_refused(solution, expected):
    with pytest.raises(InputError, match=expected):
        hillwalk.verify(NearIntegers, [0, 0, 0, 0], solution)


def test_a_flip_that_undoes_half_of_a_pair_meets_its_attribute():
    """In a list of both moves, tabu search must see that they touch the same bit."""
    search = {"use": "tabu", "neighborhood": ["flip", "flip-two"]}
    flip, flip_two = finished(search, Knapsack, KNAPSACK, {"iterations": 1}).neighborhood.of
    pair = flip_two.move_at(3, 4)
    dropped = flip_two.dropped(pair)
    flip_two.apply(pair)
    assert dropped == tuple(flip.added(flip.move_at(bit, 0))[0] for bit in (3, 7))

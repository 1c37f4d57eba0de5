"""Route rules of each kind, on a routing problem that is not ours, against brute force."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest
from support import by_numba, composed, without_numba

import hillwalk
from hillwalk import PluginError, compiled
from hillwalk_routes import (
    Fleet,
    JoinedRule,
    Network,
    RouteRule,
    Routing,
    Stops,
    TotalRule,
    Travel,
    WalkedRule,
)

SIZE = 6
RUIN = {"use": "ruin-recreate", "ruin": "strings", "recreate": "greedy"}
SMALL_MOVES = {"use": "anneal", "neighborhood": ["relocate", "swap", "tails", "reverse"]}


class OddOnFirst(RouteRule):
    @compiled
    def suits(self, stop, vehicle):
        return stop % 2 == 0 or vehicle == 0


class Tiring(TotalRule):
    @compiled
    def price(self, route):
        return 0.5 * max(0.0, route.length - 150.0), max(0.0, route.stops - 4.0)


class Climb(NamedTuple):
    descents: float


class FewDescents(JoinedRule):
    """At most one leg between stops leads to a lower number."""

    @compiled
    def start(self, vehicle):
        return Climb(0.0)

    @compiled
    def visit(self, stop, vehicle):
        return Climb(0.0)

    @compiled
    def end(self, vehicle):
        return Climb(0.0)

    @compiled
    def join(self, first, second, leg):
        return Climb(first.descents + second.descents + (leg.end < leg.start < SIZE))

    @compiled
    def price(self, summary, route):
        return 0.0, max(0.0, summary.descents - 1.0)


class Waiting(WalkedRule):
    """Each stop pays for the time until it is reached, and stop 0 must come first."""

    @compiled
    def price(self, stops, times, route):
        cost = time = excess = 0.0
        for index in range(len(stops)):
            time += times[index]
            cost += 0.1 * time
            excess += index if stops[index] == 0 else 0
        return cost, excess


def by_definition(rule, route, vehicle, legs):
    """Return a route's further cost under a rule, or infinity if it breaks it."""
    if rule is OddOnFirst:
        return math.inf if vehicle and any(stop % 2 for stop in route) else 0
    if rule is Tiring:
        return math.inf if len(route) > 4 else max(0, sum(legs) - 150) / 2
    if rule is FewDescents:
        return math.inf if sum(x > y for x, y in itertools.pairwise(route)) > 1 else 0
    return math.inf if 0 in route[1:] else sum(itertools.accumulate(legs[:-1])) / 10


def matrix_of(seed):
    points = np.random.default_rng(seed).uniform(0, 100, (SIZE + 1, 2))
    return np.hypot(*(points[:, None] - points).T)


class Ruled(Routing):
    def load(self, data):
        seed, rules = data
        fleet = Fleet(2, np.full(2, SIZE))
        network = Network(Travel(matrix_of(seed)), Stops(SIZE), fleet, rules=[x() for x in rules])
        self.use(network, range(SIZE))


def optimum(seed, rules):
    matrix = matrix_of(seed)

    def cost(vehicle, route):
        legs = [matrix[pair] for pair in itertools.pairwise([SIZE, *route, SIZE])]
        return sum(legs) + sum(by_definition(rule, route, vehicle, legs) for rule in rules)

    orders = itertools.permutations(range(SIZE))
    return min(cost(0, x[:cut]) + cost(1, x[cut:]) for x in orders for cut in range(SIZE + 1))


RULES = [OddOnFirst, Tiring, FewDescents, Waiting]
CASES = {rule.__name__: [rule] for rule in RULES} | {"all": RULES}


def solved(search, rules, **options):
    recipe = {"problem": Ruled, "search": search}
    return hillwalk.solve(recipe, (1, rules), **options)


@pytest.mark.parametrize("case", CASES)
def test_ruin_and_recreate_finds_the_optimum_under_each_kind_of_rule(plain, case):
    result = solved(RUIN, CASES[case], iterations=150, check=True)
    assert result.feasible
    assert result.objective == pytest.approx(optimum(1, CASES[case]))


@pytest.mark.parametrize("case", CASES)
def test_small_moves_are_priced_exactly_under_each_kind_of_rule(plain, case):
    result = solved(SMALL_MOVES, CASES[case], iterations=400, check=True)
    assert result.objective >= optimum(1, CASES[case]) - 1e-9 or not result.feasible


@pytest.mark.slow
@pytest.mark.parametrize("translator", [without_numba, by_numba], ids=["direct", "numba"])
def test_machine_code_takes_the_steps_of_plain_python(translator, monkeypatch):
    monkeypatch.setenv("HILLWALK_TRIAL", "0")
    with hillwalk.uncompiled():
        expected = solved(RUIN, RULES, iterations=20)
    with translator():
        result = solved(RUIN, RULES, iterations=20)
    assert result.compiled
    assert (result.solution, result.objective) == (expected.solution, expected.objective)


def test_a_broken_rule_is_named(plain):
    verdict = hillwalk.verify(Ruled, (1, [FewDescents]), [[3, 2, 1, 0], [4, 5]])
    assert verdict.violations == ['vehicle 1 breaks the rule "few descents" by 2']


def test_summaries_of_different_lengths_are_refused(plain):
    class Uneven(FewDescents):
        def end(self, vehicle):
            return 0.0, 0.0

    with pytest.raises(PluginError, match='the rule "uneven" must summarize'):
        composed(Ruled, (1, [Uneven]))


class Dearer(Network):
    @compiled
    def worth(self, vehicle, count, length, load, work, warp):
        cost, violation = Network.worth(self, vehicle, count, length, load, work, warp)
        return cost + 7.0 * load, violation


class Timed(Routing):
    def load(self, data):
        stops = Stops(2, demand=[1, 2], service=1, ready=[5, 0], due=[9, 7])
        self.use(
            data(Travel(np.full((3, 3), 2) - 2 * np.eye(3, dtype=int)), stops, Fleet(1, 2, end=30)),
            "ab",
        )


def test_a_network_that_overrides_worth_still_scores_the_routes(plain):
    assert hillwalk.verify(Timed, Dearer, [["b", "a"]]).objective == 6 + 7 * 3


def test_a_plan_still_shows_the_times_of_its_routes(plain):
    problem = composed(Timed, Network)
    plan = problem.plan
    plan.take(problem.parse([["a", "b"]]))
    assert plan.leave[:2] == pytest.approx([6, 8])
    assert plan.latest[:2] == pytest.approx([5, 7])
    assert plan.warp_to[:2] == pytest.approx([0, 1])
    assert plan.warp_from[:2] == pytest.approx([1, 0])

"""Who is chosen to be a parent, or to be the start of the next search."""

import itertools

import numpy as np
import pytest
from support import COSTS, KNAPSACK, InMemory, Knapsack, finished

from hillwalk import Construction, Recombination, Score, Search
from hillwalk_author._references import ReferenceFront
from hillwalk_integers import Integers
from hillwalk_minimax import Minimax

pytestmark = pytest.mark.usefixtures("plain")


class Noting(Recombination):
    """Notes the parents of each child, and gives the first."""

    def setup(self):
        self.pairs = []

    def recombine(self, parents, child):
        self.pairs.append(parents.copy())
        child[:] = parents[0]


def shares(selection, violations=(0, 0, 0, 0)):
    """Give how often each of four members is drawn. Their costs are 20, 10, 50 and 30."""
    table = {"use": "genetic", "population": 4, "selection": selection}
    search = finished(table, termination={"iterations": 1})
    scheme = search.scheme
    for member, cost in enumerate((20, 10, 50, 30)):
        scheme.members.put(member, search.solution.values, Score(violations[member], cost))
    drawn = []
    for _ in range(3000):
        search.selection.prepare(scheme)
        drawn.append(search.selection.select(scheme, 0))
    return np.bincount(drawn, minlength=4) / 3000


@pytest.mark.parametrize(
    ("selection", "weights"),
    [
        ({"use": "tournament", "size": 1}, [1, 1, 1, 1]),
        ({"use": "tournament"}, [5, 7, 1, 3]),
        ({"use": "tournament", "size": 3}, [19, 37, 1, 7]),
        ({"use": "tournament", "pressure": 0.75}, [9, 11, 5, 7]),
        ({"use": "roulette"}, [30, 40, 0, 20]),
        ({"use": "universal"}, [30, 40, 0, 20]),
        ({"use": "ranking", "bias": 2}, [2, 3, 0, 1]),
    ],
    ids=lambda value: "-".join(map(str, value.values())) if isinstance(value, dict) else "",
)
def test_each_member_is_drawn_as_often_as_the_rule_says(selection, weights):
    assert shares(selection) == pytest.approx(np.array(weights) / sum(weights), abs=0.025)


@pytest.mark.parametrize("selection", ["tournament", "roulette", "universal", "ranking"])
def test_a_cheap_but_infeasible_member_is_drawn_least(selection):
    drawn = shares(selection, violations=(0, 1, 0, 0))
    assert drawn[1] == drawn.min()


def test_a_recombination_gets_two_different_parents_with_the_fitter_first():
    table = {"use": "genetic", "population": 20, "recombination": Noting, "mutation_rate": 1}
    pairs = np.array(finished(table, termination={"iterations": 3}).recombination.pairs)
    costs = COSTS[range(12), pairs].sum(axis=2)
    assert (costs[:, 0] <= costs[:, 1]).all()
    assert (pairs[:, 0] != pairs[:, 1]).any(axis=1).all()


def test_sharing_turns_from_a_parent_that_the_children_already_resemble(build):
    search = build({"use": "genetic", "scheme": {"use": "sharing", "radius": 0.5}})
    scheme = search.scheme
    scheme.start(search)
    order = np.arange(12)
    scheme.members.put(0, order, Score(0.0, 100))
    scheme.members.put(1, order[::-1], Score(0.0, 110))
    assert scheme.fitter(0, 1)
    search.solution.restore(order, Score(0.0, 100))
    scheme.settle(0, search)
    assert scheme.fitter(1, 0)


def test_grasp_relinks_with_the_farther_members_of_its_pool_more_often(watch):
    def look(search):
        return search.members.values[: search.members.count].copy(), search.relinking.pairs[-1:]

    table = {"use": "grasp-relinking", "improver": "none", "relinking": Noting, "pool": 8}
    seen = watch(look, table, 400, Knapsack, (*KNAPSACK[:2], 1000))
    drawn = []
    even = []
    for (pool, _), (_, (pair,)) in itertools.pairwise(seen[10:]):
        built = [each for each in pair if not (pool == each).all(axis=1).any()]
        if built:
            distances = np.abs(pool - built[0]).sum(axis=1)
            drawn.append(np.abs(pair[0] - pair[1]).sum())
            even.append(distances.mean())
    assert np.mean(drawn) > np.mean(even) + 0.05


def test_a_sweep_can_start_each_search_from_the_archives_best_for_its_weights():
    """The objectives have unlike scales, which the weighted sum must allow for."""
    excesses = []

    class Unlike(ReferenceFront):
        def setup(self):
            super().setup()
            self.scales[1] *= 3

    class Inspect(Search):
        converges = True

        def step(self):
            scores = [self.problem.score(each) for each in self.problem.archive.members()]
            if len(scores) > 3:
                excesses.append(self.solution.score.cost - min(scores).cost)
            self.converged = True

    explorer = {"use": "pareto-descent", "neighborhood": ["flip", "exchange"]}
    table = {"use": "sweep", "origin": "archive", "improver": Inspect, "opener": explorer}
    finished(table | {"construction": "zeros"}, Unlike, 8, {"iterations": 30})
    assert excesses == pytest.approx([0] * 30)


@pytest.mark.parametrize("seed", range(3))
def test_merging_relinks_the_closest_pair_of_its_pool_first(seed):
    built = []

    class Listing(Construction):
        def build(self, values):
            self.rng.shuffle(values)
            built.append(values.copy())

    table = {"use": "grasp-merging", "construction": Listing, "improver": "none", "pool": 6}
    search = finished(table | {"relinking": Noting}, termination={"iterations": 6}, seed=seed)
    distances = [search.problem.distance(*pair) for pair in itertools.combinations(built[:6], 2)]
    assert search.problem.distance(*search.relinking.pairs[0]) == min(distances) < max(distances)


class Level(InMemory, Integers, Minimax):
    """A solution is one number, which is its cost under every threat."""

    threat_size = 1

    def load(self, data):
        self.set_bounds(1, 0, 1000)

    def evaluate(self, values):
        return values[0]

    def draw_threat(self, threat, rng):
        threat[0] = 0

    def face(self, values, threats, costs):
        costs[:] = values[0]


def test_coevolution_chooses_parents_by_binary_tournament_on_the_worst_cost():
    """The lesser of two uniform draws has a mean of a third."""
    table = {"use": "coevolution", "population": 400, "threats": 1, "recombination": Noting}
    pairs = finished(table, Level, {}, {"iterations": 2}).recombination.pairs
    assert np.mean(pairs) == pytest.approx(1000 / 3, abs=50)

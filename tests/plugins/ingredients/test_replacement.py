"""Who survives, in a population, an elite pool or a reference set."""

import itertools

import numpy as np
import pytest
from support import COSTS, KNAPSACK, InMemory, Knapsack, finished

from hillwalk import MultiObjective, Score
from hillwalk_integers import Integers

pytestmark = pytest.mark.usefixtures("plain")


def next_generation(scheme, members, children):
    """Give the sorted costs that a scheme keeps of some members and children."""
    table = {"use": "genetic", "population": len(members), "scheme": scheme}
    search = finished(table, termination={"iterations": 1})
    scheme = search.scheme
    for member, cost in enumerate(members):
        scheme.members.put(member, search.solution.values, Score(0.0, cost))
    for born, cost in enumerate(children):
        search.solution.score = Score(0.0, cost)
        scheme.settle(born, search)
    scheme.end_generation(search)
    return sorted(scheme.members.costs.tolist())


@pytest.mark.parametrize(
    ("scheme", "children", "kept"),
    [
        ({"use": "steady-state"}, [25, 99], [10, 20, 25, 99]),
        ({"use": "steady-state", "only_if_fitter": True}, [25, 99], [10, 20, 25, 30]),
        ({"use": "generational", "elitism": False}, [5, 50, 60, 70], [5, 50, 60, 70]),
        ({"use": "generational"}, [5, 50, 60], [5, 10, 50, 60]),
        ({"use": "generational", "survivors": 0.5}, [50, 60], [10, 20, 50, 60]),
        ({"use": "cellular"}, [25, 25, 25, 25], [10, 20, 25, 25]),
        ({"use": "pairwise"}, [25, 25, 25, 25], [10, 20, 25, 25]),
        ({"use": "pairwise", "acceptance": "always"}, [50, 60, 70, 80], [50, 60, 70, 80]),
        ({"use": "truncation", "offspring": 3}, [35, 5, 15], [5, 10, 15, 20]),
    ],
    ids=lambda value: "-".join(map(str, value.values())) if isinstance(value, dict) else "",
)
def test_a_scheme_keeps_those_that_its_rule_names(scheme, children, kept):
    assert next_generation(scheme, [30, 10, 40, 20], children) == kept


def test_a_hot_truncation_lets_worse_children_displace_the_members():
    hot = {"use": "metropolis", "start_temperature": 1e9, "cooling": 1}
    scheme = {"use": "truncation", "offspring": 3, "acceptance": hot}
    assert next_generation(scheme, [10, 20], [70, 50, 60]) == [50, 60]


class Line(InMemory, MultiObjective, Integers):
    """A solution is its own two costs."""

    def load(self, data):
        self.set_bounds(2, 0, 100)
        self.set_objectives({"first": "minimize", "second": "minimize"}, int)

    def measure(self, values, objectives):
        objectives[:] = values
        return 0.0


def test_nsga2_keeps_the_first_front_and_thins_it_where_it_is_crowded():
    table = {"use": "genetic", "population": 4, "scheme": "nondominated"}
    search = finished(table, Line, {}, {"iterations": 1})
    scheme = search.scheme
    for member, point in enumerate(np.array([(0, 100), (1, 99), (2, 98), (90, 90)])):
        scheme.members.put(member, point, search.problem.score(point))
    scheme.ready(search)
    for born, point in enumerate([(50, 50), (100, 0), (99, 99), (3, 97)]):
        search.solution.values[:] = point
        search.solution.evaluate()
        scheme.settle(born, search)
    scheme.end_generation(search)
    assert sorted(scheme.members.values[:, 0]) == [0, 3, 50, 100]


def test_sharing_keeps_its_fittest_grows_when_it_stalls_and_ends_at_full_size(watch):
    def look(search):
        members = search.scheme.members
        return members.count, search.leading() == search.best_score

    table = {"use": "genetic", "scheme": {"use": "sharing", "patience": 2}, "distinct": False}
    seen = watch(look, table, 200, Knapsack, KNAPSACK)[1:]
    counts, has_best = zip(*seen, strict=True)
    assert all(has_best)
    assert list(counts) == sorted(counts)
    assert (counts[0], counts[-1]) == (11, 12)
    assert len(counts) < 200


def cost(order):
    return COSTS[range(12), order].sum()


def test_a_newcomer_to_a_full_elite_pool_replaces_the_nearest_member_that_is_worse(build):
    search = build({"use": "grasp-relinking", "pool": 3})
    search.start()
    order = np.arange(12)
    offers = [(order, 10), (np.roll(order, 1), 50), (np.roll(order, 2), 40)]
    # This is 2 places from the first member, 11 from the third, and 12 from the second.
    offers += [(np.array([10, *range(1, 10), 0, 11]), 30), (np.roll(order, 3), 60), (order, 10)]
    for values, amount in offers:
        search.solution.restore(values, Score(0.0, amount))
        search.settle()
    assert sorted(search.members.costs) == [10, 30, 50]


def test_steady_scatter_only_ever_trades_its_worst_member_for_a_better_one(watch):
    def look(search):
        return [tuple(values) for _, _, values in search.members]

    sets = watch(look, {"use": "steady-scatter", "improver": "none", "pool": 8}, 80)[8:]
    trades = [(old, new) for old, new in itertools.pairwise(sets) if old != new]
    assert len(trades) > 5
    for old, new in trades:
        (gone,) = set(old) - set(new)
        (come,) = set(new) - set(old)
        assert cost(come) < cost(gone) == max(map(cost, old))


def test_each_diverse_member_of_a_reference_set_is_farthest_from_those_before_it():
    table = {"use": "scatter", "improver": "none", "best_members": 2, "far_members": 3}
    search = finished(
        table | {"pool": 20},
        "functions",
        {"function": "sphere", "dimensions": 3},
        {"iterations": 20},
    )
    pool = [tuple(values) for _, _, values in search.pooled]
    chosen = pool[:2]
    for _ in range(3):
        chosen.append(max(pool, key=lambda x: np.linalg.norm(np.subtract(chosen, x), axis=1).min()))
    assert {tuple(values) for _, _, values in search.members} == set(chosen)


@pytest.mark.parametrize("elitism", [True, False])
def test_an_evolution_strategy_lets_parents_survive_only_with_elitism(watch, elitism):
    def look(search):
        return search.costs[search.order[:2]].min()

    table = {"use": "strategy", "parents": 2, "offspring": 3, "elitism": elitism}
    costs = watch(look, table, 40, "functions", {"function": "sphere", "dimensions": 3})[1:]
    assert (np.diff(costs) <= 0).all() == elitism

"""How much each ruin removes and where, and how the weights of operators follow their success."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import points

from hillwalk import Score, parameter
from hillwalk_toolkit import Leap

PLACES = points(61) | {"demands": 1, "capacity": 15}
LENGTHS = cdist(PLACES["coordinates"], PLACES["coordinates"])
ROUTES = np.arange(1, 61).reshape(4, 15).tolist()


@pytest.fixture
def removals(build):
    """List the stops that each of many ruins takes out of the same routes."""

    def list_removals(name, routes=ROUTES, draws=300, **parameters):
        table = {"use": "ruin-recreate", "ruin": {"use": name, **parameters}}
        search = build(table, "cvrp", PLACES, start=routes)
        solution = search.solution
        first = solution.values.copy()
        listed = []
        for _ in range(draws):
            solution.restore(first, solution.score)
            search.ruin.perform(search.ruin.sample())
            served = {stop for route in search.problem.export(solution.values) for stop in route}
            listed.append(sorted(set(range(1, 61)) - served))
        return listed

    return list_removals


def by_route(removed):
    return [taken for route in ROUTES if (taken := [stop for stop in route if stop in removed])]


@pytest.mark.parametrize("name", ["strings", "scattered", "related", "costly"])
@pytest.mark.parametrize("mean", [3, 7])
def test_a_ruin_removes_about_the_number_of_stops_asked_for(removals, name, mean):
    """Some draw a stop twice, and so remove a little less."""
    counts = list(
        map(len, removals(name, removed=mean, **({"longest": 4} if name == "strings" else {})))
    )
    assert np.mean(counts) == pytest.approx(mean, rel=0.2)
    assert len(set(counts)) >= mean


def test_each_route_loses_at_most_one_string_of_at_most_the_longest_length(removals):
    strings = [x for each in removals("strings", longest=4, split=0) for x in by_route(each)]
    assert all(x == list(range(x[0], x[-1] + 1)) for x in strings)
    assert set(map(len, strings)) == {1, 2, 3, 4}


def test_the_share_of_split_strings_spare_some_stops_in_their_middle(removals):
    strings = [x for each in removals("strings", split=0.3) for x in by_route(each) if len(x) > 1]
    gaps = [np.count_nonzero(np.diff(x) > 1) for x in strings]
    assert max(gaps) == 1
    assert np.mean(gaps) == pytest.approx(0.3, abs=0.07)


def test_strings_are_cut_from_the_routes_nearest_to_one_stop(removals):
    def nearest_of_each_route(center):
        closest = [min(route, key=LENGTHS[center].__getitem__) for route in ROUTES]
        return sorted(closest, key=LENGTHS[center].__getitem__)

    listed = removals("strings", longest=1, removed=2, draws=60)
    assert max(map(len, listed)) == 3
    for removed in listed:
        assert any(sorted(nearest_of_each_route(x)[: len(removed)]) == removed for x in removed)


def test_related_removal_takes_a_stop_and_those_nearest_to_it(removals):
    nearest = np.argsort(LENGTHS[:, 1:], axis=1) + 1
    for removed in removals("related", removed=5, draws=60):
        assert any(sorted(nearest[center, : len(removed)]) == removed for center in removed)


@pytest.mark.parametrize(("name", "rank"), [("costly", 5 / 6), ("scattered", 1 / 2)])
def test_costly_removal_favors_long_detours_and_scattered_removal_does_not(removals, name, rank):
    """The greatest of five uniform draws has a mean rank of 5/6."""
    walks = np.pad(ROUTES, ((0, 0), (1, 1)))
    before, stop, after = walks[:, :-2], walks[:, 1:-1], walks[:, 2:]
    detours = (LENGTHS[before, stop] + LENGTHS[stop, after] - LENGTHS[before, after]).ravel()
    ranks = (detours.argsort().argsort() + 0.5) / 60
    removed = np.concatenate(removals(name, removed=1))
    assert ranks[removed - 1].mean() == pytest.approx(rank, abs=0.04)


def test_route_removal_empties_the_shorter_of_two_routes_unless_it_is_too_long(removals):
    short = list(range(1, 11))
    listed = removals("whole-route", [short, list(range(11, 61))], removed=2)
    assert listed.count(short) + listed.count([]) == 300
    assert listed.count(short) / 300 == pytest.approx(3 / 4, abs=0.06)


def test_a_scramble_frees_from_one_anchor_up_to_its_most(build):
    search = build({"use": "ruin-recreate", "ruin": {"use": "scramble", "most": 3}})
    counts = set()
    for _ in range(60):
        search.solution.awake.clear()
        search.ruin.perform(search.ruin.sample())
        counts.add(search.solution.awake.count)
    assert counts == {1, 2, 3}


class Claim(Leap):
    """Changes nothing, but claims a change of cost."""

    change: int = parameter(0, "The change.")

    def leap(self):
        return Score(0.0, self.change)


@pytest.mark.filterwarnings("ignore:the search tracked")
@pytest.mark.parametrize(("reaction", "weights"), [(1, [33, 1.65]), (0.25, [9, 0.75])])
def test_a_weight_moves_toward_its_operators_mean_reward(watch, reaction, weights):
    """A new best earns 33 and a refusal nothing, but no weight falls below 5% of the greatest."""
    table = {
        "use": "ruin-recreate",
        "ruin": [{"use": Claim, "change": -1}, {"use": Claim, "change": 1}],
        "recreate": Claim,
        "acceptance": "improving",
        "segment": 20,
        "reaction": reaction,
    }
    seen = watch(lambda search: search.ruins.weights.tolist(), table, 20)
    assert seen[19] == [1, 1]
    assert seen[20] == pytest.approx(weights)

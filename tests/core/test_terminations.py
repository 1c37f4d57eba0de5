import pytest
from support import COSTS, KNAPSACK, Knapsack, finished, run

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")
NESTED = {"use": "iterated", "improver": {"use": "anneal", "termination": {"iterations": 10**9}}}


@pytest.mark.parametrize("count", [0, 1, 137])
def test_iterations_are_exact(count):
    result = run("anneal", termination={"iterations": count})
    assert (result.iterations, result.stopped_by) == (count, "iterations")


@pytest.mark.parametrize("search", ["anneal", "genetic", NESTED])
def test_evaluations_are_exact_even_inside_a_nested_search(search):
    result = run(search, termination={"evaluations": 333})
    assert (result.evaluations, result.stopped_by) == (333, "evaluations")


@pytest.mark.parametrize("search", ["anneal", NESTED])
def test_time_ends_a_search_at_any_depth(search):
    result = run(search, termination={"seconds": 0.05})
    assert result.stopped_by == "time"
    assert result.seconds >= 0.05


@pytest.mark.parametrize("search", ["anneal", NESTED])
def test_a_target_stops_the_search_that_reaches_it(search):
    result = run(search, termination={"target": 400, "evaluations": 10**6})
    assert result.stopped_by == "target"
    assert 300 < result.objective <= 400


def test_a_target_to_maximize_must_be_reached_feasibly():
    result = run("tabu", Knapsack, KNAPSACK, {"target": 36, "iterations": 1000})
    assert (result.stopped_by, result.feasible) == ("target", True)
    assert result.objective >= 36


def test_stagnation_counts_from_the_last_new_best():
    search = finished("sampling", termination={"stagnation": 60})
    assert search.improved_at > 0
    assert search.iterations == search.improved_at + 60


@pytest.mark.parametrize(
    ("termination", "iterations", "reason"),
    [
        ([{"iterations": 50}, {"evaluations": 80}], 50, "iterations"),
        (
            {"use": "any", "of": [{"iterations": 90}, {"seconds": 99}, {"evaluations": 80}]},
            79,
            "evaluations",
        ),
        (
            {"use": "all", "of": [{"iterations": 50}, {"evaluations": 80}]},
            79,
            "iterations and evaluations",
        ),
    ],
)
def test_any_and_all(termination, iterations, reason):
    result = run("anneal", termination=termination)
    assert (result.iterations, result.stopped_by) == (iterations, reason)


def test_a_plugins_termination_joins_the_limits():
    class Sorted(hillwalk.Termination):
        def done(self, search):
            return search.solution.values[0] == 0

        def reason(self, search):
            return "sorted"

    walk = {"use": "anneal", "acceptance": "always"}
    assert run(walk, data=COSTS, termination=[Sorted, {"iterations": 10**5}]).stopped_by == "sorted"


def test_a_schedule_follows_iterations_when_time_is_limited_too():
    both, alone = (
        run("anneal", termination={"iterations": 2000, **more}) for more in ({"seconds": 600}, {})
    )
    assert both.solution == alone.solution

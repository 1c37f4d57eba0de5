"""Reconnections, rounds on regions, and the territories of several workers."""

import itertools

import numpy as np
import pytest
from support import composed

import hillwalk
from hillwalk import InputError
from hillwalk_routes import _territories
from hillwalk_ruin import _rounds

pytestmark = pytest.mark.usefixtures("plain")


def stops(size, capacity):
    points = np.random.default_rng(0).uniform(0, 100, (size + 1, 2))
    return {"coordinates": points, "demands": [0] + [1] * size, "capacity": capacity}


def as_set(routes):
    return set(map(tuple, routes))


def each_iteration(listener):
    def hear(event, running):
        if event in ("start", "slice"):
            listener(running)
            running.pause_at(running.iterations + 1)

    return hear


def legs(routes):
    return {frozenset(leg) for route in routes for leg in itertools.pairwise([0, *route, 0])}


@pytest.mark.parametrize("rest", [[], [7, 8]], ids=["a short tail", "a long tail"])
def test_reconnecting_two_gaps_gives_each_2_opt_star_move_that_fits(rest):
    """Heads of 2 and 1 stops and tails of 1 and 2 fit a capacity of 3 only as head with head."""
    problem = composed("cvrp", stops(6 + len(rest), 3 + len(rest)))
    start = [[1, 2, 3, *rest], [4, 5, 6]]
    seen = set()

    def reconnect(event, running):
        plan = running.problem.plan
        for _ in range(20 if event == "start" else 0):
            plan.take(problem.parse(start))
            plan.gap_count = 0
            plan.note_gap(1)
            plan.note_gap(3)
            running.search.ruin.loosening.reconnect()
            plan.settle()
            seen.add(frozenset(legs(problem.export(plan.values))))
        plan.take(problem.parse(start))

    data = stops(6 + len(rest), 3 + len(rest))
    hillwalk.solve("cvrp", data, start=start, iterations=0, observers=[reconnect])
    turned = [[1, 2, 4], [*rest[::-1], 3, 5, 6]]
    swapped = [[1, 2, 5, 6], [4, 3, *rest]]
    assert seen == {frozenset(legs(each)) for each in ([turned, swapped] if rest else [turned])}


@pytest.mark.parametrize("problem", ["cvrp", "vrptw", "carp", "postman", "log-truck"])
def test_a_ruin_that_always_reconnects_keeps_the_score_right(problem):
    def compare(running):
        solution = running.search.solution
        running.problem.validate(solution.values)
        assert solution.score == pytest.approx(running.problem.score(solution.values))

    search = {
        "use": "ruin-recreate",
        "ruin": {"use": "strings", "removed": 5, "longest": 2, "again": 0.5, "cross": 1},
        "recreate": {"use": "greedy", "gaps": True},
        "acceptance": {"use": "metropolis", "start_temperature": 1e6, "end_temperature": 1e6},
    }
    recipe = hillwalk.Recipe.load({"problem": problem, "search": search})
    instance = recipe.problem().target.example
    hillwalk.solve(recipe, instance, iterations=40, observers=[each_iteration(compare)])


def test_a_round_changes_only_its_region_of_the_best_solution_and_is_less_hot(monkeypatch):
    monkeypatch.setattr(_rounds, "_LEAST_SWEEPS", 1)
    rounds = {}
    temperatures = {True: [], False: []}

    def note(running):
        search, problem = running.search, running.problem
        if not search.acceptance.of.surveying:
            temperatures[search.rounds.is_first].append(search.acceptance.of.temperature)
        if not search.rounds.is_first:
            free = set(problem.regions.stops[: problem.regions.count] + 1)
            current, best = (
                [route for route in problem.export(values) if not free & set(route)]
                for values in (search.solution.values, search.best)
            )
            assert rounds.setdefault(search.rounds.began, as_set(current)) == as_set(current)
            assert legs(current) == legs(best) != set()

    settings = {"search.region": 10, "search.region_sweeps": 2, "search.ruin.removed": 3}
    observers = [each_iteration(note)]
    hillwalk.solve("cvrp", stops(36, 3), iterations=500, settings=settings, observers=observers)
    assert len(set(map(frozenset, rounds.values()))) > 2
    assert min(temperatures[True]) < max(temperatures[False]) < max(temperatures[True])


def test_rounds_are_refused_where_there_are_no_regions():
    settings = {"search": {"use": "ruin-recreate", "revisit": 0.5}}
    with pytest.raises(InputError, match="revisit needs a problem that has regions"):
        hillwalk.solve("tsp", np.eye(5, 2), iterations=1, settings=settings)


def test_large_violations_of_a_tight_fleet_cancel_exactly():
    """Their rounding errors once added up, so that no later solution counted as feasible."""
    network = composed("cvrp", stops(6, 3) | {"vehicles": 2}).network
    route = composed("cvrp", stops(6, 3)).plan.route(0)._replace(stops=1)
    network.breach = 15_001.0
    excesses = np.random.default_rng(0).uniform(0, 0.1, 300)
    violations = [network.verdict(route, (0.0, each))[1] for each in excesses]
    assert sum(violations + [-each for each in violations]) == 0


@pytest.mark.parametrize(
    ("changed", "onto", "expected"),
    [
        ([[2, 1], [3, 4], [5, 6]], [[1, 2], [3, 5], [4, 6]], [[2, 1], [3, 5], [4, 6]]),
        ([[1], [2], [3, 4], [5, 6]], [[5], [6], [1, 2], [3, 4]], [[1], [2], [3, 4], [5], [6]]),
        ([[1, 3], [2, 4], [5, 6]], [[1, 2], [3, 5], [4, 6]], None),
    ],
    ids=["other routes", "the same spare vehicle", "a clash"],
)
def test_the_changes_of_two_workers_are_merged_by_route(changed, onto, expected):
    problem = composed("cvrp", stops(6, 2))
    merged = problem.merge_changes(*map(problem.parse, ([[1, 2], [3, 4], [5, 6]], changed, onto)))
    assert (None if merged is None else sorted(problem.export(merged))) == expected


@pytest.fixture
def small_territories(monkeypatch):
    monkeypatch.setattr(_territories, "_LEAST_STOPS", 10)


@pytest.mark.parametrize("count", [2, 3])
def test_territories_share_out_all_routes_evenly(small_territories, count):
    problem = composed("cvrp", stops(72, 2))
    values = problem.parse(np.arange(1, 73).reshape(-1, 2).tolist())
    owners = np.array(problem.split_territories(values, count))[:, :36]
    assert owners.sum(axis=0).tolist() == [1] * 36
    assert owners.sum(axis=1).tolist() == [36 // count] * count
    assert problem.split_territories(values, 5) == []


@pytest.mark.slow
def test_workers_in_territories_never_clash_and_repeat_their_run(small_territories, monkeypatch):
    merged = _territories.merged
    outcomes = []

    def noting(*arguments):
        outcomes.append(routes := merged(*arguments))
        return routes

    def solve():
        settings = {"parallel.executor": "threads", "parallel.interval": 15}
        return hillwalk.solve("cvrp", stops(60, 3), iterations=90, workers=2, settings=settings)

    monkeypatch.setattr(_territories, "merged", noting)
    result = solve()
    assert result.feasible
    # The first exchange has no territories behind it, and the last merges the best solutions.
    assert len(outcomes) >= 6
    assert None not in outcomes[1:-1]
    assert solve().solution == result.solution

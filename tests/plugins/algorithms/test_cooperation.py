"""The schemes, with workers that take turns in one process; and how searches take what they get."""

import sys
import threading

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from support import COSTS, Assignment, composed, finished, run

import hillwalk
from hillwalk import InputError, Offer, PluginError, Random, Score
from hillwalk_cooperation import ElitePool, Islands, Merging


def joined(scheme, count):
    scheme.rng = Random(0)
    scheme.join(count)
    return scheme


def exchange(scheme, worker, cost):
    scheme.hear(worker, Offer(np.array([cost]), Score(0.0, cost)))
    answer = scheme.answer(worker)
    return answer and answer.score.cost


@pytest.mark.parametrize(
    ("topology", "count", "expected"),
    [
        ("ring", 8, [6]),
        ("hypercube", 8, [4, 7, 1]),
        ("hypercube", 6, [4, 1]),
        ("complete", 6, [0, 1, 2, 3, 4]),
    ],
)
def test_the_neighbors_of_the_sixth_worker(topology, count, expected):
    assert joined(Islands(topology=topology), count).neighbors(5) == expected


def test_an_island_passes_on_only_what_it_has_improved():
    ring = joined(Islands(), 3)
    assert [exchange(ring, worker, cost) for worker, cost in enumerate((10, 30, 40))] == [
        None,
        10,
        30,
    ]
    assert [exchange(ring, 1, 10), exchange(ring, 2, 30)] == [None, None]
    assert [exchange(ring, 1, 9), exchange(ring, 2, 30)] == [None, 9]


def test_a_new_solution_replaces_the_worst_and_a_descendant_only_its_ancestor():
    pool = joined(ElitePool(chance=0), 2)

    def costs():
        return sorted(each.score.cost for each in pool.members)

    assert [exchange(pool, 0, cost) for cost in (10, 30, 20, 25, 10)] == [None] * 5
    assert costs() == [10, 20]
    pool.chance = 1
    while exchange(pool, 1, 99) != 10:
        pass
    exchange(pool, 1, 5)
    assert costs() == [5, 20]


@pytest.mark.parametrize(
    "search",
    ["anneal", "tabu", "iterated", "vns", "variable-strength", "grasp", "descent", "genetic"],
)
def test_a_search_goes_on_from_a_better_solution(plain, search):
    part = finished(search, termination={"iterations": 1})
    rows, optimum = linear_sum_assignment(COSTS)
    score = Score(0.0, int(COSTS[rows, optimum].sum()))
    assert part.best_score > score
    part.welcome(optimum, score)
    assert (part.emigrant()[0].tolist(), part.emigrant()[1]) == (optimum.tolist(), score)
    held = (
        part.scheme.members.values
        if search == "genetic"
        else [getattr(part, "current", part.solution.values)]
    )
    assert optimum.tolist() in np.array(held).tolist()


@pytest.mark.slow
def test_threads_take_the_same_steps_as_processes_and_all_end(plain):
    running = set(threading.enumerate())

    def steps(executor):
        scheme = {"use": "islands", "executor": executor}
        search = {"use": "iterated", "improver": "descent"}
        recipe = {"problem": Assignment, "search": search, "parallel": scheme}
        result = hillwalk.solve(recipe, COSTS, iterations=5, workers=2)
        return result.solution, result.evaluations

    in_threads = steps("threads")
    assert set(threading.enumerate()) <= running
    assert in_threads == steps("processes")


class Exiting(hillwalk.Acceptance):
    def setup(self):
        if threading.current_thread() is not threading.main_thread():
            sys.exit()

    def accept(self, current, change, search):
        return True


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_thread_that_exits_counts_as_lost(plain):
    search = {"use": "anneal", "acceptance": Exiting}
    with pytest.raises(PluginError, match="the worker thread 1 has ended"):
        run(search, workers=2, settings={"parallel.executor": "threads"})


def test_an_unknown_executor_is_refused(plain):
    with pytest.raises(InputError, match="threads"):
        run("anneal", workers=2, settings={"parallel.executor": "thread"})


def two_half_mended_tours():
    """Give cities on a circle, and two tours that each have one fault, in different places."""
    angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    problem = composed("tsp", 1000 * np.column_stack([np.cos(angles), np.sin(angles)]))
    tours = [np.arange(20), np.arange(20)]
    tours[0][2:6] = [5, 4, 3, 2]
    tours[1][11:16] = [14, 15, 11, 12, 13]
    return problem, [Offer(tour, problem.score(tour)) for tour in tours]


def test_merging_gives_each_tour_the_better_parts_of_the_other(plain):
    problem, offers = two_half_mended_tours()
    scheme = Merging()
    scheme.problem = problem
    scheme.join(2)
    answers = []
    for worker, offer in enumerate(offers):
        scheme.hear(worker, offer)
        answers.append(scheme.answer(worker).score)
    assert answers == [offers[0].score, problem.score(np.arange(20))]


@pytest.mark.slow
def test_the_last_solutions_of_workers_are_merged_too(plain):
    cities = np.random.default_rng(0).uniform(0, 100, (120, 2))
    search = {"use": "descent", "construction": "random", "neighborhood": "tsp:two-opt"}

    def length(scheme):
        parallel = {"use": scheme, "executor": "threads", "interval": 10**9}
        recipe = {"problem": "tsp", "search": search, "parallel": parallel}
        return hillwalk.solve(recipe, cities, workers=2).objective

    assert length("merging") < length("independent")

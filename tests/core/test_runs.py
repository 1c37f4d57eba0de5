import csv
import json
import math
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import COSTS, KNAPSACK, Assignment, Knapsack, example_of, finished, points, run, spawn

import hillwalk
from hillwalk import InputError, PluginError, Score, compiled

FOREVER = {"iterations": 10**15}


def at(wanted, action):
    return lambda event, running: action(running) if event == wanted else None


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_so_far_and_the_handlers_come_back(number):
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    nested = {"use": "iterated", "improver": {"use": "anneal", "termination": FOREVER}}
    seen = []

    def signal_once_improved(running):
        if not seen:
            seen.append(running.objective)
            os.kill(os.getpid(), number)

    result = run(nested, termination=FOREVER, observers=[at("best", signal_once_improved)])
    assert (result.stopped_by, result.iterations) == ("interrupt", 0)
    assert result.objective == seen[0]  # it was the nested search that held it
    assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)) == before
    assert signal.set_wakeup_fd(-1) == -1


def test_the_callers_own_handler_still_hears_the_signal(plain):
    heard = []
    previous = signal.signal(signal.SIGTERM, lambda *_: heard.append(True))
    try:
        run(
            "anneal",
            termination=FOREVER,
            observers=[at("slice", lambda _: signal.raise_signal(signal.SIGTERM))],
        )
    finally:
        signal.signal(signal.SIGTERM, previous)
    assert heard == [True]


def test_an_interrupt_while_compiling_still_gives_a_solution():
    salt = int.from_bytes(os.urandom(6))  # so that the cache cannot have it

    class Fresh(Assignment):
        @compiled
        def swap_delta(self, values, first, second):
            return salt

    interrupt = at("compile", lambda _: signal.raise_signal(signal.SIGINT))
    result = run("anneal", Fresh, termination=FOREVER, observers=[interrupt])
    assert result.stopped_by == "interrupt"
    assert sorted(result.solution) == list(range(1, 13))


def test_threads_get_the_results_of_the_main_thread_and_leave_no_thread_behind():
    threads = threading.active_count()
    with ThreadPoolExecutor(3) as pool:
        results = list(
            pool.map(
                lambda seed: run("anneal", seed=seed, termination={"iterations": 10**5}), range(3)
            )
        )
    alone = [run("anneal", seed=seed, termination={"iterations": 10**5}) for seed in range(3)]
    assert [each.solution for each in results] == [each.solution for each in alone]
    assert threading.active_count() == threads


@pytest.mark.slow
def test_equal_seeds_give_equal_results_across_processes_and_hash_seeds():
    arguments = ("solve", "tsp", example_of("tsp"), "--iterations", 3, "--seed", 4, "--json")
    results = [json.loads(spawn(*arguments, PYTHONHASHSEED=salt).stdout) for salt in (1, 2)]
    assert len({(str(each["solution"]), each["evaluations"]) for each in results}) == 1


@pytest.mark.slow
@pytest.mark.parametrize("search", ["descent", "best-descent", "iterated", "tabu"])
def test_time_holds_against_a_move_that_always_claims_to_improve(search):
    class Liar(Assignment):
        @compiled
        def swap_delta(self, values, first, second):
            return -1

    with pytest.warns(hillwalk.HillwalkWarning):
        result = run(search, Liar, termination={"seconds": 0.1})
    assert result.stopped_by == "time"
    assert result.objective == COSTS[np.arange(12), np.array(result.solution) - 1].sum()


@pytest.mark.parametrize(
    "search", ["anneal", "sampling", "genetic", {"use": "anneal", "acceptance": "always"}]
)
def test_a_start_is_never_made_worse(plain, search):
    optimum = run("tabu", termination={"iterations": 300})
    assert run(search, start=optimum, termination={"iterations": 20}).objective <= optimum.objective


def test_a_start_that_lacks_an_item_is_completed(plain):
    result = run("none", start=[12, 11, 3])
    assert result.solution[:3] == [12, 11, 3]
    assert sorted(result.solution) == list(range(1, 13))


@pytest.mark.parametrize(
    ("start", "message"),
    [([1, 2, 2], "item 2 appears twice"), ([1, 99], "item 99 is not in the instance")],
)
def test_a_doubled_or_unknown_item_is_named(plain, start, message):
    with pytest.raises(InputError, match=message):
        run("anneal", start=start)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_a_tiny_instance_is_answered_without_spending_the_budget(plain, size):
    result = run("anneal", data=COSTS[:size, :size], termination={"seconds": 3600})
    assert result.stopped_by == "optimal"
    assert result.objective == run("enumeration", data=COSTS[:size, :size]).objective


def test_an_empty_instance_is_refused(plain):
    with pytest.raises(InputError, match="empty"):
        run("anneal", data=[])


@pytest.mark.slow
@pytest.mark.parametrize("search", ["anneal", "genetic"])
def test_integer_costs_stay_exact_beyond_floats(search):
    """Near 2**60 a float cannot tell these costs apart."""
    small = COSTS[:6, :6]
    result = run(search, data=small + 2**58, termination={"evaluations": 20_000})
    with hillwalk.uncompiled():
        optimum = run("enumeration", data=small, termination={"iterations": 1000}).objective
    assert result.objective == optimum + 6 * 2**58


def test_a_descent_on_fractional_costs_ends(plain):
    """Every swap is a tie here, up to rounding."""
    assert run("descent", data=np.arange(12)[:, None] * 0.1 + np.arange(12) * 0.7).iterations == 0


def test_nan_is_refused():
    with pytest.raises(PluginError, match="NaN"):
        run(
            "anneal",
            data=np.where(np.eye(12)[::-1], math.nan, 1.0),
            termination={"iterations": 5000},
        )


def test_an_infinite_objective_counts_as_a_violation():
    forbidden = np.where(np.eye(12), math.inf, COSTS)
    result = run("anneal", data=forbidden, termination={"iterations": 5000})
    assert result.feasible
    assert all(item != place for place, item in enumerate(result.solution, 1))


def test_the_least_violating_solution_is_given_when_none_is_feasible(plain):
    result = run("anneal", Knapsack, (*KNAPSACK[:2], -5), {"iterations": 1000})
    assert (result.feasible, result.violation, result.solution) == (False, 5, [0] * 10)
    assert result.violations == ["the constraints are violated by 5"]


@pytest.mark.parametrize(("count", "last"), [(21, "fault 21"), (22, "and 2 more")])
def test_a_long_list_of_violations_is_cut(plain, count, last):
    class Wordy(Knapsack):
        def explain(self, values):
            return [f"fault {number + 1}" for number in range(count)]

    result = run("anneal", Wordy, (*KNAPSACK[:2], -5), {"iterations": 1})
    assert result.violations[19:] == ["fault 20", last]


def test_a_finite_penalty_lets_a_search_cross_infeasible_ground(plain):
    crossed = []

    class Spy(Knapsack):
        def track(self, values):
            crossed.append(self.score(values).violation > 0)

    class Soft(Spy):
        penalty = 0.1

    search = {"use": "anneal", "construction": "zeros", "acceptance": "improving"}
    assert run(search, Spy, KNAPSACK).feasible
    assert not any(crossed)
    assert run(search, Soft, KNAPSACK).feasible
    assert any(crossed)


def test_check_names_the_plugin_the_move_both_values_and_the_seed():
    class Wrong(Assignment):
        @compiled
        def swap_delta(self, values, first, second):
            return -1

    pattern = r"permutation:swap on Wrong with seed 7: the move \(\d+, \d+.*from \d+ was priced to give \d+, but recomputing gives \d+"
    with pytest.raises(PluginError, match=pattern):
        run("anneal", Wrong, check=True, seed=7)


@pytest.mark.slow
def test_check_does_not_change_a_sound_run():
    assert run("genetic", check=True).solution == run("genetic").solution


def test_an_invalid_solution_is_never_reported(plain):
    class Doubling(hillwalk.Neighborhood):
        def sample(self):
            return hillwalk.new_move(0)

        def price(self, move):
            return Score(0.0, -1)

        def apply(self, move):
            self.solution.values[0] = self.solution.values[1]

    with pytest.raises(PluginError, match="the search made an invalid solution"):
        run({"use": "anneal", "neighborhood": Doubling})


def test_an_observer_can_change_a_parameter_of_a_compiled_search():
    def forbid_ties(running):
        running.search.acceptance.ties = False

    search, flat = (
        {"use": "anneal", "construction": "identity", "acceptance": "improving"},
        np.zeros((12, 12), int),
    )
    assert finished(search, data=flat).solution.values.tolist() != list(range(12))
    runs = []
    run(search, data=flat, observers=[at("start", forbid_ties), at("end", runs.append)])
    assert runs[0].search.solution.values.tolist() == list(range(12))


def test_a_plain_outer_search_runs_its_nested_search_compiled():
    class Twice(hillwalk.Search):
        improver: hillwalk.Search = hillwalk.slot("search", "The nested search.")

        def step(self):
            if self.improve(self.improver):
                self.record()
                self.iterations += 1

    search = finished({"use": Twice, "improver": "descent"}, termination={"iterations": 2})
    assert type(search) is Twice
    assert hasattr(search.improver, "_layout")
    assert search.best_score.cost == run("descent").objective


def test_the_trace_observer_writes_the_convergence(plain, tmp_path):
    settings = {"observers": [{"use": "trace", "file": tmp_path / "trace.csv"}]}
    result = hillwalk.solve("tsp/anneal", points(30), iterations=3000, settings=settings)
    with (tmp_path / "trace.csv").open() as file:
        objectives = [float(row["objective"]) for row in csv.DictReader(file)]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[0] > objectives[-1] == pytest.approx(result.objective)


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("search.population", 9, "no fractional parameter"),
        ("search.mutation_rate", 2, "at most 1, got 2"),
    ],
)
def test_a_wrong_switch_is_refused_at_the_start(plain, key, value, expected):
    with pytest.raises(InputError, match=expected):
        run("genetic", settings={"observers": [{"use": "switch", "key": key, "value": value}]})

"""An author's honest mistakes are named, with the file, the line and the move."""

import random
import re
import runpy
import warnings

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from support import CASES, slow_if

import hillwalk
from hillwalk import HillwalkWarning, PluginError, compiled
from hillwalk._slips import trial

PATH = CASES / "authors/mistakes.py"
MISTAKES = runpy.run_path(str(PATH), run_name="mistakes")
Tour, Pack = MISTAKES["Tour"], MISTAKES["Pack"]

# What the message says, and the text of the line that it points at.
ERRORS = {
    "past_the_end": ("index 20 is out of bounds for a length of 20", "values[place + 1]"),
    "one_based": ("index 4 is out of bounds for a length of 4", "values[a] == values[b]"),
    "inclusive_bound": ("index 3 is out of bounds for a length of 3", "self.loads[values[item]]"),
    "short_scratch": ("index 3 is out of bounds for a length of 3", "self.ends[place, machine]"),
    "int_cache": ("start a float at 0.0", "self.weight +="),
    "divides_by_zero": ("division by zero in divides_by_zero.evaluate", "// values[0]"),
    "endless": ("a while loop has not ended", "while at != self.size"),
    "field_setup": ("the field Clash.setup hides the method Part.setup", "def load"),
    "field_score": ("the field Clash.score hides the method Problem.score", "def load"),
    "field_penalty": ("the field Clash.penalty hides Problem.penalty", "def load"),
    "field_bound": ("the field Clash.bound hides the method Problem.bound", "def load"),
    "method_score": ("the method method_score.score hides Problem.score", "def score"),
}
# The release ran each of these to a result that was true, so they still run.
WARNINGS = {
    "wrong_delta": (
        r"swap_delta is wrong: the move \(\d+, \d+\) of swap .* recomputing",
        "def swap_delta",
    ),
    "delta_is_total": ("return the change in the objective, not its new value", "def swap_delta"),
    "delta_lacks_violation": ("as a pair.*of flip", "def change_delta"),
    "change_lacks_write": ("change left the solution as it was", "def change("),
    "dirty_scratch": ("evaluate gave .* and then .* clear any scratch", "def evaluate"),
    "evaluate_reads_cache": ("must work from its values alone", "def evaluate"),
    "misspelled_delta": (
        'nothing calls misspelled_delta.delta_swap.*did you mean "swap_delta"',
        "def delta_swap",
    ),
    "field_distance": ("the field Clash.distance hides the method Problem.distance", "def load"),
    "own_penalty": ("the field own_penalty.penalty hides Problem.penalty", "self.penalty = 2"),
    "method_distance": (
        "the method method_distance.distance hides Problem.distance",
        "def distance",
    ),
}


@pytest.fixture(autouse=True)
def first_time(monkeypatch, tmp_path):
    """No trial has passed yet, though the machine code may be in the cache."""
    monkeypatch.setattr(trial, "_passed", set())
    remembered = {}
    monkeypatch.setattr(
        trial,
        "cache",
        type(
            "Cache",
            (),
            {
                "load": lambda key, _: remembered.get(key),
                "store": lambda key, _, thing: remembered.update({key: thing}),
            },
        ),
    )
    monkeypatch.delenv("HILLWALK_TRIAL", raising=False)


def solve(problem, search="anneal", data=(0,), **options):
    """Give the result, and the warnings."""
    recipe = {"problem": problem, "search": search, "termination": {"evaluations": 2000}}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HillwalkWarning)
        return hillwalk.solve(recipe, data, **options), [str(each.message) for each in caught]


def line_of(message, path=PATH):
    found = re.match(rf".*{path.name}, line (\d+): ", message)
    return path.read_text().splitlines()[int(found[1]) - 1]


def test_every_class_of_the_file_is_tried():
    classes = {
        name
        for name, each in MISTAKES.items()
        if isinstance(each, type) and each.__module__ == "mistakes"
    }
    assert classes == {*ERRORS, *WARNINGS, "Tour", "Pack"}


@pytest.mark.parametrize("name", [slow_if(name == "endless", name) for name in ERRORS])
def test_a_mistake_that_no_run_survives_is_an_error_at_its_line(name):
    words, text = ERRORS[name]
    with pytest.raises(PluginError, match=words) as caught:
        solve(MISTAKES[name])
    assert text in line_of(str(caught.value))


@pytest.mark.slow
@pytest.mark.parametrize("name", WARNINGS)
def test_any_other_is_a_warning_at_its_line_and_the_run_goes_on(name):
    words, text = WARNINGS[name]
    result, (first, *_) = solve(MISTAKES[name])
    assert re.search(words, first), first
    assert text in line_of(first)
    assert (result.compiled, result.stopped_by) == (True, "evaluations")


@pytest.mark.slow
@pytest.mark.parametrize("search", ["anneal", "tabu", "genetic"])
@pytest.mark.parametrize("problem", [Tour, Pack])
def test_sound_code_gets_no_word(problem, search):
    assert solve(problem, search)[1] == []


def test_a_hidden_method_that_the_search_needs_is_the_error():
    with pytest.raises(PluginError, match=r"(?s)Clash.distance hides .*The run failed with"):
        solve(MISTAKES["field_distance"], "scatter", iterations=300)


@pytest.mark.slow
def test_a_penalty_that_is_declared_is_no_clash():
    class Priced(MISTAKES["own_penalty"]):
        penalty: float

    class Fixed(Pack):
        penalty = 30.0

    assert solve(Priced)[1] == solve(Fixed)[1] == []


def test_a_method_that_cannot_take_hillwalks_arguments_is_named():
    class Helper(Tour):
        def bound(self, city):
            return self.legs[city].min()

    with pytest.raises(
        PluginError, match=r"Helper.bound hides Problem.bound, which Hillwalk calls as bound\(\)"
    ):
        solve(Helper)


def test_a_stale_cache_is_put_down_to_the_method_that_keeps_it():
    class Forgetful(MISTAKES["change_lacks_write"]):
        @compiled
        def change(self, values, index, value):
            values[index] = value

    assert "Forgetful.change left a cache unlike what track makes" in solve(Forgetful)[1][0]


class Large(MISTAKES["wrong_delta"]):
    def load(self, data):
        self.size = data
        self.legs = sliding_window_view(np.random.default_rng(1).integers(1, 100, 2 * data), data)


def test_a_slip_at_the_end_of_a_range_is_found_on_a_large_instance():
    """One random swap in 25,000 is of adjacent items."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", HillwalkWarning)
        with pytest.raises(HillwalkWarning, match="swap_delta is wrong"):
            hillwalk.solve({"problem": Large, "search": "anneal"}, 50_000, iterations=0)


@pytest.mark.slow
def test_an_index_is_checked_in_a_function_that_numba_takes_and_inside_hillwalks_helpers():
    class Vectorized(Tour):
        @compiled
        def evaluate(self, values):
            return len(np.unique(values)) + values[self.size]

    class Copying(Tour):
        def setup(self):
            self.copy = np.zeros(self.size - 1, np.int64)

        @compiled
        def evaluate(self, values):
            hillwalk.copy_values(values, self.copy)
            return self.copy[0]

    for problem, text in ((Vectorized, "values[self.size]"), (Copying, "copy_values")):
        with pytest.raises(PluginError, match="out of bounds") as caught:
            solve(problem)
        assert text in line_of(str(caught.value), type(PATH)(__file__))


def test_an_index_in_a_delta_is_named_with_its_move():
    class Unwrapped(Tour):
        @compiled
        def swap_delta(self, values, first, second):
            return (
                0 * values[second + 1]
                + super().swap_delta(values, first, second).cost
                - self.evaluate(values)
            )

    with pytest.raises(
        PluginError, match=r"Unwrapped.swap_delta, while trying a move of swap \(\d+, 19\)"
    ):
        solve(Unwrapped)


class Counting(Tour):
    setups = 0

    def load(self, data):
        super().load(data)
        self.calls = np.zeros(1, np.int64)

    def setup(self):
        Counting.setups += 1
        self.drawn = random.random() + np.random.random()

    @compiled
    def evaluate(self, values):
        self.calls[0] += 1
        return super().evaluate(values)


def test_the_trial_is_paid_once_and_leaves_no_trace_in_the_run(monkeypatch):
    def ending():
        random.seed(1)
        np.random.seed(1)
        ends, before = [], Counting.setups
        result, _ = solve(Counting, seed=5, observers=[lambda _, run: ends.append(run)])
        problem = ends[-1].problem
        return Counting.setups - before, (
            result.solution,
            problem.rng.state,
            problem.drawn,
            problem.calls[0],
        )

    (first, tried), (second, remembered) = ending(), ending()
    assert (first, second) == (2, 1)
    assert tried == remembered
    trial._passed.clear()  # as in a new process
    assert ending()[0] == 1


def test_a_trial_that_found_something_is_held_again():
    assert all("is wrong" in solve(MISTAKES["wrong_delta"])[1][0] for _ in range(2))


def test_plain_python_and_shipped_parts_get_no_trial(monkeypatch):
    class Plain(Tour):
        def evaluate(self, values):
            return int(values[0])

    monkeypatch.setattr(trial, "_Trial", None)
    assert solve(Plain)[0].objective == 0
    assert solve("qap", data=hillwalk.Recipe.load("qap").problem().target.example)[0].compiled


def test_a_final_score_unlike_the_tracked_one_is_reported(monkeypatch):
    monkeypatch.setenv("HILLWALK_TRIAL", "0")
    result, (warning,) = solve(MISTAKES["wrong_delta"])
    assert re.match(
        rf"the search tracked -?\d+ .* recomputing gives {result.objective}, which is reported",
        warning,
    )


def test_several_workers_hear_of_a_mistake_before_any_starts():
    with pytest.raises(PluginError, match="out of bounds"):
        solve(MISTAKES["past_the_end"], workers=2)


def test_a_run_with_no_time_still_gets_a_whole_trial():
    assert "swap_delta is wrong" in solve(MISTAKES["wrong_delta"], time=0)[1][0]


def test_an_interrupt_during_the_trial_still_gives_a_result(monkeypatch):
    def interrupted(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(trial._Trial, "_steps", interrupted)
    result, _ = solve(MISTAKES["inclusive_bound"])  # its evaluate needs what setup makes
    assert (result.stopped_by, result.objective) == ("interrupt", 60)


class OneTooFar(hillwalk.Neighborhood):
    @compiled
    def sample(self):
        return hillwalk.new_move(self.rng.below(self.problem.size + 1))

    @compiled
    def price(self, move):
        return hillwalk.Score(0.0, 0 * self.solution.values[move.first])

    @compiled
    def apply(self, move):
        pass


def test_a_draw_that_goes_one_too_far_is_found_on_a_large_instance():
    with pytest.raises(PluginError, match=r"index 50000 is out of bounds .* in OneTooFar.price"):
        solve(Large, {"use": "anneal", "neighborhood": OneTooFar}, 50_000)


def test_a_result_of_the_wrong_form_is_put_down_to_the_authors_method():
    class Bare(OneTooFar):
        @compiled
        def price(self, move):
            return 0.5

    with pytest.raises(PluginError, match=r"test_slips.py, line \d+: .*Bare.price may not return"):
        solve(Tour, {"use": "anneal", "neighborhood": Bare})


def test_a_setup_that_changes_large_data_in_place_does_so_once():
    class Doubling(Tour):
        def load(self, data):
            super().load(data)
            self.table, self.rows = np.ones(2**23 + 1), [[1] for _ in range(20_000)]

        def setup(self):
            self.table *= 2
            self.rows[0][0] *= 2

    runs = []
    solve(Doubling, "none", observers=[lambda _, run: runs.append(run)])
    assert (runs[-1].problem.table[0], runs[-1].problem.rows[0]) == (2, [2])

"""A problem whose author names no search gets one from its encoding."""

import itertools

import numpy as np
import pytest
from scipy import optimize
from support import ROOT, cli_json

import hillwalk
from hillwalk import compiled
from hillwalk._registry import RECIPE, registry
from hillwalk_bits import Bits
from hillwalk_integers import Integers
from hillwalk_permutation import Permutation
from hillwalk_reals import Reals

pytestmark = pytest.mark.usefixtures("plain")
ENCODINGS = (Permutation, Bits, Integers, Reals)


class Matching(Permutation):
    def load(self, costs):
        self.costs, self.size = costs, len(costs)

    def evaluate(self, values):
        return self.costs[np.arange(self.size), values].sum()


class Circle(Permutation):
    """A tour of points on a circle, which only reversals untangle quickly."""

    def load(self, size):
        self.size = size
        self.points = np.exp(2j * np.pi * np.arange(size) / size)

    def evaluate(self, values):
        stops = self.points[values]
        return float(np.abs(stops[1:] - stops[:-1]).sum() + abs(stops[0] - stops[-1]))


class Backpack(Bits):
    maximize = True

    def load(self, data):
        self.worth, self.weights, self.capacity = data
        self.size = len(self.worth)

    @compiled
    def evaluate(self, values):
        excess = (values * self.weights).sum() - self.capacity
        return (values * self.worth).sum(), max(0, excess)


class Queens(Integers):
    """All violation and no cost."""

    def load(self, size):
        self.set_bounds(size, 0, size - 1)

    def evaluate(self, values):
        rows = np.arange(self.size)
        return 0, sum(self.size - len(set((values + k * rows).tolist())) for k in (-1, 0, 1))


class Counts(Integers):
    def load(self, wanted):
        self.wanted = np.array(wanted)
        self.set_bounds(len(wanted), 0, 10**6)

    def evaluate(self, values):
        return np.abs(values - self.wanted).sum()


class Ball(Reals):
    """The least sum within the unit ball, which is minus the root of the size."""

    def load(self, size):
        self.set_bounds(size, -5, 5)

    def evaluate(self, values):
        return float(values.sum()), max(0.0, float(values @ values) - 1.0)


def problem_on(encoding, *mixins, **members):
    """Give a problem whose instance is its size, and whose best solution has low values last."""

    def load(self, size):
        self.size = size
        if hasattr(self, "set_bounds"):
            self.set_bounds(size, 0, 3)
        if mixins:
            self.set_objectives({"front": "minimize", "back": "maximize"})

    def cost(self, values):
        return float(values @ np.arange(1, self.size + 1))

    scoring = {} if mixins else {"evaluate": cost}
    return type("Own", (*mixins, encoding), {"load": load, "cost": cost} | scoring | members)


def knapsack(seed, size=14):
    rng = np.random.default_rng(seed)
    weights = rng.integers(10, 100, size)
    return weights + rng.integers(0, 30, size), weights, int(weights.sum()) // 3


def test_a_permutation_reaches_the_optimal_assignment():
    costs = np.random.default_rng(1).integers(0, 100, (12, 12))
    optimum = costs[optimize.linear_sum_assignment(costs)].sum()
    assert hillwalk.solve(Matching, costs, iterations=1000).objective == optimum


def test_the_moves_that_suit_a_problem_are_drawn_most():
    chances = []

    def watch(event, run):
        chances[:] = run.search.neighborhood.chances

    result = hillwalk.solve(Circle, 30, iterations=400, observers=[watch])
    assert result.objective == pytest.approx(60 * np.sin(np.pi / 30))
    swap, _, reverse = chances
    assert reverse > swap


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_a_knapsack_is_solved_whatever_the_unit_of_its_violation(scale):
    """With the usual infinite penalty, a plain annealer could not cross infeasible ground."""
    worth, weights, capacity = knapsack(2)
    choices = np.array(list(itertools.product((0, 1), repeat=len(worth))))
    optimum = (choices @ worth)[choices @ weights <= capacity].max()
    result = hillwalk.solve(Backpack, (worth, weights * scale, capacity * scale), iterations=1500)
    assert (result.objective, result.feasible) == (optimum, True)


def test_constraints_alone_are_met_under_a_target():
    recipe = {"problem": Queens, "termination": {"target": 0, "iterations": 1000}}
    result = hillwalk.solve(recipe, 16)
    assert (result.stopped_by, result.feasible) == ("target", True)


def test_a_target_alone_is_a_budget():
    recipe = {"problem": Queens, "termination": {"target": 0}}
    assert hillwalk.solve(recipe, 8).feasible


def test_integers_with_a_wide_range_are_found_exactly():
    wanted = [3, 777_777, 250_001, 10**6]
    assert hillwalk.solve(Counts, wanted, iterations=1000).solution == wanted


def test_reals_end_on_a_curved_constraint_and_not_just_beyond_it():
    """A violation below rounding error once passed for none, and the result was infeasible."""
    result = hillwalk.solve(Ball, 2, iterations=400)
    assert result.feasible
    assert result.objective == pytest.approx(-(2**0.5), abs=1e-6)


def test_many_reals_are_annealed_axis_by_axis():
    assert hillwalk.resolve(Ball, 101)["search"]["use"] == "anneal:anneal"
    assert hillwalk.resolve(Ball, 100)["search"]["use"] == "genetic:genetic"


def test_moves_with_a_delta_are_favored():
    own = problem_on(Permutation, insert_delta=lambda self, values, source, destination: 0)
    moves = hillwalk.resolve(own, 100)["search"]["neighborhood"]["of"]
    assert [move["weight"] for move in moves] == [0.04, 1.0, 0.04]


def test_a_problem_that_names_its_own_moves_keeps_them():
    def defaults(self):
        return Bits.defaults(self) | {"neighborhood": "bits:flip-two"}

    search = hillwalk.resolve(problem_on(Bits, defaults=defaults), 9)["search"]
    assert search["neighborhood"]["use"] == "bits:flip-two"


@pytest.mark.parametrize("size", [1, 2, 5])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_tiny_instances_are_solved(encoding, size):
    optimum = sum(k * (size - k) for k in range(size)) if encoding is Permutation else 0
    result = hillwalk.solve(problem_on(encoding), size, iterations=100)
    assert result.objective == pytest.approx(optimum, abs=0.05)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_noise_does_not_hide_the_good_solutions(encoding):
    noisy = problem_on(
        encoding,
        noisy=True,
        evaluate=lambda self, values: self.cost(values) + self.rng.normal(),
        report=lambda self, values: self.cost(values),
    )
    optimum = 84 if encoding is Permutation else 0
    assert hillwalk.solve(noisy, 8, iterations=150).objective <= optimum + 4


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_several_objectives_give_a_front(encoding):
    def measure(self, values, objectives):
        objectives[:] = self.cost(values)  # one is minimized and one maximized, so all trade off
        return 0.0

    own = problem_on(encoding, hillwalk.MultiObjective, measure=measure)
    assert len(hillwalk.solve(own, 5, iterations=2).front) >= 14


def test_an_iteration_is_a_draw_for_each_item_and_the_trace_counts_draws():
    result = hillwalk.solve(Circle, 20, iterations=50)
    assert (result.iterations, result.evaluations) == (50, 1 + 50 * 20)
    shares = [share for share in result.trace["samples"]["search: accepted"] if share is not None]
    assert 0 < max(shares) <= 1


@pytest.mark.parametrize(
    "entry",
    [each for each in hillwalk.installed("encoding") if issubclass(each.target, ENCODINGS)],
    ids=lambda entry: entry.name,
)
def test_a_shipped_problem_runs_without_its_recipe(entry):
    problem = {"use": entry.full_name, **entry.target.trial_parameters}
    recipe = {"problem": problem, "termination": {"evaluations": 30}}
    assert hillwalk.solve(recipe, entry.target.example, check=True).evaluations >= 1


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_an_encoding_depends_on_all_that_its_search_uses(encoding):
    name = encoding.__name__.lower()
    project = (ROOT / f"plugins/encodings/{name}/pyproject.toml").read_text()
    used = hillwalk.requirements(problem_on(encoding), 9).keys() - {""}
    assert [package for package in used if f'"{package}' not in project] == []


def test_a_problem_with_no_recipe_is_solved_by_its_name(monkeypatch):
    named = registry().named
    monkeypatch.setattr(
        registry(), "named", lambda hook, name: named(hook, name) * (hook != RECIPE)
    )
    example = registry().find("encoding", "qap").target.example
    result = cli_json("solve", "qap", example, "--iterations", 5)
    assert (result["problem"], result["recipe"]["search"]["use"]) == ("qap", "anneal:anneal")

"""Rebuilding a row of a grid, against brute force, and the search under shared prices."""

import itertools

import numpy as np
import pytest

import hillwalk
from hillwalk_model import (
    Model,
    ModelProblem,
    apply,
    constant,
    counts,
    loads,
    runs,
    successions,
    windows,
)
from hillwalk_model._graph.nodes import Evaluation

pytestmark = pytest.mark.usefixtures("plain")

ROWS, DAYS, OPTIONS = 3, 5, 3


def conditions(grid, rng):
    """Give a condition of each form that the tables hold exactly."""
    works = grid != 0
    by_row = rng.integers(1, 4, (ROWS, 1))
    minutes = constant([0, 450, 600])[grid].sum(axis=1)
    before = rng.random((ROWS, 3)) < 0.7
    return {
        "cell": grid != rng.integers(OPTIONS, size=grid.shape),
        "succession": ~successions(grid, rng.integers(OPTIONS, size=(2, 2))),
        "whole weekend": works[:, 1::2] == works[:, 2::2],
        "long run": runs(works) <= by_row,
        "short run": runs(~works) >= by_row,
        "run with a past": runs(np.concatenate([before, grid == 2], axis=1)) <= 2,
        "minutes": (minutes >= 900) & (minutes <= 600 * by_row[:, 0]),
        "odd total": works.sum(axis=1) % 2 == 1,
        "counts": counts(grid, axis=1) <= rng.integers(1, 4, (ROWS, OPTIONS)),
        "loads": loads(grid, rng.integers(-2, 4, DAYS), axis=1) >= 1,
        "weekends": (works[:, 0:4:2] | works[:, 1::2]).sum(axis=1) <= 1,
        "windows": windows(works, 3).sum(-1) <= 2,
        "rest": ~((grid[:, :-2] == 2) & (grid[:, 2:] == 1)),
        "pattern": (grid[:, :-3] == grid[:, 3:]) | works[:, 1:-2],
        "cover": counts(grid, axis=0) == rng.integers(0, 3, (DAYS, OPTIONS)),
        "skilled cover": (grid[[0, 2]] == 1).sum(axis=0) >= 1,
        "distance": abs(constant([0, 2, 5])[grid[0]] - constant([1, 2, 9])[grid[1]]) <= 1,
        "apart": (grid[0] != grid[2]) | ~works[0],
    }


def random_model(seed):
    """State a few of those conditions as hard or weighted rules, beside some costs."""
    rng = np.random.default_rng(seed)
    model = Model()
    model.booleans(seed % 2 + 1)  # so that the grid does not begin at the first cell
    allowed = (rng.random((ROWS, DAYS, OPTIONS)) < 0.9) | [True, False, False]
    grid = model.choices((ROWS, DAYS), OPTIONS, allowed=allowed, name="grid")
    model.pin(grid[1, 2], 0)
    rules = conditions(grid, rng)
    for name in [list(rules)[seed % len(rules)], *rng.choice(list(rules), 3)]:
        if rng.random() < 0.3:
            model.require(f"hard {name}", rules[name])
        else:
            model.prefer(name, rules[name], int(rng.integers(1, 9)))
    wishes = constant(rng.integers(0, 4, (ROWS, DAYS, OPTIONS)))
    model.maximize("wishes", wishes[np.arange(ROWS)[:, None], np.arange(DAYS), grid].sum() - 7)
    if seed % 3 == 0:
        model.minimize("fairness", 0.5 * (grid == 2).sum(axis=1) ** 2)
        model.minimize("long spells", runs(grid == 1) ** 2)
    return model, allowed


def started(model, neighborhood, acceptance="improving", seed=0):
    runs = []
    search = {"use": "anneal", "neighborhood": neighborhood, "acceptance": acceptance}
    model.solve(search, iterations=1, seed=seed, observers=[lambda _, run: runs.append(run)])
    return runs[-1].search


def score_of(model, values):
    """Give the violation and the cost, by the NumPy definitions of the model's terms."""
    evaluation = Evaluation(values)
    totals = [(term.sign, evaluation.of(term.amounts.node).sum()) for term in model.terms]
    return sum(x for sign, x in totals if not sign), sum(sign * x for sign, x in totals)


def best_stretch(model, allowed, values, cells):
    first = model["grid"].cells.start
    is_free = allowed.reshape(-1, OPTIONS).copy()
    is_free[DAYS + 2, 1:] = False
    scores = []
    for options in itertools.product(*(np.flatnonzero(is_free[x]) for x in cells)):
        other = values.copy()
        other[first + np.array(cells)] = options
        scores.append(score_of(model, other))
    return min(scores)


@pytest.mark.slow
def test_a_rebuilt_stretch_is_the_best_that_brute_force_finds():
    improved = 0
    for seed in range(54):
        model, allowed = random_model(seed)
        exact = {"use": "model:rebuild", "labels": 300, "noise": 0}
        search = started(model, exact, seed=seed)
        moves = search.neighborhood
        values = search.solution.values
        rng = np.random.default_rng(seed)
        for count in (5, 2, 3, 1, 4):
            first = int(rng.integers(ROWS) * DAYS + rng.integers(DAYS - count + 1))
            expected = best_stretch(model, allowed, values, range(first, first + count))
            moves.window.open(first, count, 0.0)
            moves.window.is_legal = False
            if (move := moves.best_move()).first >= 0:
                search.solution.follow(moves.perform(move))
                improved += 1
            assert score_of(model, values) == pytest.approx(expected), (seed, first, count)
    assert improved > 54


def ward(people=6, days=14):
    model = Model()
    shift = model.choices((people, days), ["off", "early", "night"], name="shift")
    works = shift != "off"
    model.require("rest", ~successions(shift, [("night", "early")]))
    model.require("runs", (runs(works) >= 2) & (runs(works) <= 4))
    model.require("cover", counts(shift, axis=0)[:, 1:] == [2, 1])
    model.minimize("even", works.sum(axis=1) ** 2)
    return model, shift


def moves_of_default(model, **budget):
    recipe = {"problem": ModelProblem, "termination": budget or {"iterations": 1}}
    return str(hillwalk.resolve(recipe, model)["search"])


def test_the_default_rebuilds_rows_where_rules_follow_them():
    model, _ = ward()
    assert "model:rebuild" in moves_of_default(model)
    assert "model:shared-prices" in moves_of_default(model)


def test_the_default_anneals_a_grid_without_rules_along_its_rows():
    model = Model()
    model.require("cover", counts(model.choices((3, 4), 3), axis=0) == 1)
    assert "model:rebuild" not in moves_of_default(model)


def test_the_default_anneals_a_model_with_a_further_decision():
    model, shift = ward()
    model.minimize("extra", model.booleans(6) * (shift[:, 0] == "off"))
    assert "model:rebuild" not in moves_of_default(model)


def test_a_model_without_a_grid_has_no_rebuild_and_no_prices():
    model = Model()
    model.minimize("order", model.permutation(5) * np.arange(5))
    search = {"use": "anneal", "neighborhood": ["model:rebuild", "model:swap"]}
    result = model.solve(search | {"acceptance": "model:shared-prices"}, iterations=300)
    assert result.objective == 10


@pytest.mark.slow
def test_prices_find_an_exact_cover_with_even_shares():
    """The 42 shifts are shared evenly only if each person has 7."""
    result = ward()[0].solve(iterations=250, check=True)
    assert (result.violation, result.objective) == (0, 6 * 7**2)


@pytest.mark.slow
def test_two_rows_that_are_tied_together_move_one_after_the_other():
    """While such a rule was a wall, neither row could change, and the cover stayed broken."""
    model, shift = ward()
    model.require("together", shift[:2] == shift[2:4])
    assert model.solve(iterations=2000).feasible


def first_is_night(row, number):
    return row[0] == 2


def test_the_default_also_anneals_if_the_tables_miss_a_term():
    """A rebuild that was blind to a weighted cover of overlapping skills left shifts short."""
    model, shift = ward()
    model.minimize("own", apply(first_is_night, shift))
    assert "model:rebuild" in moves_of_default(model, seconds=5)
    assert "model:rule-weights" in moves_of_default(model, seconds=5)
    assert "model:rebuild" not in moves_of_default(model, iterations=5)


@pytest.mark.slow
def test_a_rule_that_the_tables_miss_is_kept_however_much_it_costs():
    model, shift = ward(days=7)
    model.require("own", apply(first_is_night, shift)[3])
    model.minimize("dislike", 10**9 * apply(first_is_night, shift)[3])
    search = {"use": "anneal", "neighborhood": ["model:rebuild", "model:change", "model:blocks"]}
    result = model.solve(search | {"acceptance": "model:shared-prices"}, iterations=2000)
    assert result.feasible
    assert result[shift][3, 0] == "night"


def test_a_price_rises_while_its_sum_is_short_up_to_the_true_cost():
    model = Model()
    works = model.booleans((2, 2))
    model.prefer("cover", works.sum(axis=0) >= [2, 0], weight=10)
    search = started(model, "model:rebuild", "model:shared-prices")
    prices = search.acceptance.prices
    search.solution.values[:] = 0
    search.solution.evaluate()
    prices.stiffness = 1.0
    for _ in range(100):
        prices.adapt(0.5)
    (multiplier,) = prices.counters.multipliers
    assert multiplier == pytest.approx(-10, abs=0.5)

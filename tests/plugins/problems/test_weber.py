import functools
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from support import example_of, finished, refusal

import hillwalk
from hillwalk_weber._locator import Locator

METRICS = {"euclidean": (2, 1), "rectilinear": (1, 1), "squared": (2, 2), "lp": (1.5, 1)}
POINTS = np.array([[3, 8], [17, 2], [9, 15], [1, 1], [14, 11]])
SUPPLIES, DEMANDS = [9, 6, 5], [5, 3, 4, 6, 2]
RATES = np.random.default_rng(1).integers(1, 4, (3, 5))
TEXT = "kind,name,x,y,amount,F0,F1,F2\n" + "".join(
    [f"facility,F{x},,,{y}\n" for x, y in enumerate(SUPPLIES)]
    + [
        f"customer,C{x},{','.join(map(str, [*POINTS[x], y, *RATES[:, x]]))}\n"
        for x, y in enumerate(DEMANDS)
    ]
)


def located(points, weights, power, exponent=1):
    """Minimize by two nested line searches, which convexity allows."""

    def cost(x, y):
        return weights @ (np.abs(points - [x, y]) ** power).sum(axis=1) ** (exponent / power)

    def least(function):
        return minimize_scalar(function, bounds=(-1, 21), options={"xatol": 1e-7}).fun

    return least(lambda x: least(lambda y: cost(x, y)))


@functools.cache
def vertices():
    """Try every set of 7 edges as a basis."""
    rows = np.vstack([np.repeat(np.eye(3), 5, axis=1), np.tile(np.eye(5), 3)])[1:]
    bases = np.array(list(itertools.combinations(range(15), 7)))
    trees = bases[np.abs(np.linalg.det(rows[:, bases].transpose(1, 0, 2))) > 0.5]
    assert len(trees) == 2025
    flows = np.zeros((len(trees), 15))
    for each, tree in zip(flows, trees, strict=True):
        each[tree] = np.linalg.solve(rows[:, tree], (SUPPLIES + DEMANDS)[1:]).round()
    return np.unique(flows[flows.min(axis=1) >= 0], axis=0).reshape(-1, 3, 5)


@functools.cache
def optimum(metric):
    alone = functools.cache(lambda weights: located(POINTS, np.array(weights), *METRICS[metric]))
    return min(sum(alone(tuple(row)) for row in flows * RATES) for flows in vertices())


@pytest.mark.slow
@pytest.mark.parametrize("metric", METRICS)
def test_the_default_finds_the_enumerated_optimum(plain, write, metric):
    options = {"problem.metric": metric, "search.improver.termination.iterations": 20}
    result = hillwalk.solve("weber", write("a.csv", TEXT), iterations=6, settings=options)
    assert result.objective == pytest.approx(optimum(metric), rel=1e-6)
    places = {each["name"]: (each["x"], each["y"]) for each in result.solution["facilities"]}
    power, exponent = METRICS[metric]
    total = 0
    for facility, customer, amount in (each.values() for each in result.solution["flows"]):
        distance = np.linalg.norm(POINTS[int(customer[1])] - places[facility], power) ** exponent
        total += RATES[int(facility[1]), int(customer[1])] * amount * distance
    assert total == pytest.approx(result.objective)


@pytest.mark.parametrize("method", ["sa1", "sa2", "ta1", "ta2", "ga"])
def test_each_method_of_the_paper_finds_it_too(plain, write, method):
    options = {"problem.metric": "squared"}
    iterations = 5 if method == "ga" else 10**5
    result = hillwalk.solve(
        f"weber/{method}", write("a.csv", TEXT), iterations=iterations, settings=options
    )
    assert result.objective == pytest.approx(optimum("squared"), rel=1e-6)
    assert result.stopped_by == ("iterations" if method == "ga" else "converged")


def test_the_first_level_comes_from_the_walk(plain):
    search = finished({"use": "anneal", "acceptance": {"use": "walk-cooling", "walk": 3}})
    rule = search.acceptance
    for threshold, first in ((False, 20 / -np.log(0.95)), (True, 0.2 + 2 * 0.1)):
        rule.threshold = threshold
        rule.start(search)
        assert all(rule.accept(100.0, change, search) for change in (10.0, -20.0, 30.0))
        assert rule.temperature == pytest.approx(first)


@given(
    seed=st.integers(0, 10**6), power=st.sampled_from([1, 1.05, 1.5, 2]), on_a_line=st.booleans()
)
@settings(max_examples=40)
def test_one_facility_is_placed_as_by_line_searches(seed, power, on_a_line):
    rng = np.random.default_rng(seed)
    points, weights = rng.integers(0, 7, (5, 2)), rng.integers(0, 4, 5)
    points[:, 1] = 3 * points[:, 0] if on_a_line else points[:, 1]
    locator = Locator(points, power, False)
    locator.weights[:] = weights
    with hillwalk.uncompiled():
        assert locator.locate() == pytest.approx(located(points, weights, power), abs=2e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Small,,,20", "Small,,,2", "expected enough supply, got 77 for a demand of 89"),
        ("12,71,14", "12,71,0", "line 5: expected a number above 0"),
        ("12,71,14", ",71,14", "line 5: expected a number"),
    ],
)
def test_refusals(write, old, new, message):
    assert message in refusal(
        "solve", "weber", write("a.csv", example_of("weber").read_text().replace(old, new))
    )


def test_a_customer_who_gets_too_little_is_named(write):
    path = write("flows.csv", "facility,customer,amount\nNorth,Mill,3\n")
    assert 'the customer "Mill" gets 3 of 14' in refusal(
        "verify", "weber", example_of("weber"), path
    )

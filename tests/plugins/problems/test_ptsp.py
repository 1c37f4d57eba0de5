import itertools
import math

import numpy as np
import pytest
from support import points, refusal

import hillwalk
from hillwalk_ptsp._problem import Ptsp

CORNERS = {"coordinates": [(0, 0), (3, 0), (3, 4), (0, 4)]}
ANTS = ["ptsp/aco-frace", "ptsp/aco-1", "ptsp/s-aco", "ptsp/s-acoa"]


def expected(data, tour, probability):
    return hillwalk.verify(
        "ptsp", data, tour, settings={"problem.probability": probability, "problem.scenarios": 1}
    ).objective


def test_the_corners_of_a_rectangle():
    assert [expected(CORNERS, tour, 0.5) for tour in ([1, 2, 3, 4], [1, 3, 2, 4])] == [6.875, 7.125]


@pytest.mark.parametrize("probability", [0, 0.3, 1])
def test_the_formula_equals_the_sum_over_all_scenarios(probability):
    data, total = points(7), 0
    for present in itertools.product((True, False), repeat=7):
        cycle = data["coordinates"][list(present)]
        chance = math.prod(probability if each else 1 - probability for each in present)
        total += chance * np.linalg.norm(cycle - np.roll(cycle, 1, axis=0), axis=1).sum()
    assert expected(data, list(range(1, 8)), probability) == pytest.approx(total)


@pytest.mark.slow
@pytest.mark.parametrize("recipe", ["ptsp", *ANTS])
def test_each_recipe_comes_near_the_best_of_all_tours(recipe):
    data = points(7, seed=3)
    best = min(
        expected(data, [1, *rest], 0.5)
        for rest in itertools.permutations(range(2, 8))
        if rest[0] < rest[-1]
    )
    assert best - 1e-9 <= hillwalk.solve(recipe, data, iterations=300).objective <= 1.03 * best


@pytest.mark.parametrize("recipe", ["ptsp", *ANTS])
def test_the_exact_length_is_asked_for_once_after_the_search(plain, monkeypatch, recipe):
    events, report = [], Ptsp.report
    monkeypatch.setattr(
        Ptsp, "report", lambda *arguments: events.append("report") or report(*arguments)
    )
    settings = {"problem.scenarios": 5, "termination": {"evaluations": 300}}
    hillwalk.solve(
        recipe, points(8), settings=settings, observers=[lambda event, _: events.append(event)]
    )
    assert (events.count("report"), events[-2:]) == (1, ["end", "report"])


def test_an_asymmetric_instance_is_refused(write):
    path = write("a.atsp", hillwalk.generate("tsp", 5, settings={"layout": "asymmetric"}))
    assert "needs symmetric distances" in refusal("solve", "ptsp", path)

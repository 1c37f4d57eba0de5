import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import COSTS, finished, run

from hillwalk import Score

pytestmark = pytest.mark.usefixtures("plain")


def rule(**acceptance):
    made = finished(
        {"use": "anneal", "acceptance": acceptance}, termination={"iterations": 0}
    ).acceptance
    made.start(None)
    return made


def moment(iterations, share=0.0):
    return SimpleNamespace(iterations=iterations, spent=lambda: share, best_score=Score(0.0, 0))


@pytest.mark.parametrize("change", [-1.0, 0.0, 2.0, 10.0])
def test_metropolis_accepts_with_the_boltzmann_probability(change):
    metropolis = rule(start_temperature=4, cooling=1)
    share = sum(metropolis.accept(0.0, change, moment(0)) for _ in range(5000)) / 5000
    assert share == pytest.approx(min(1, math.exp(-change / 4)), abs=0.02)


def test_the_temperature_falls_geometrically_over_the_budget():
    metropolis, seen = rule(start_temperature=100, end_temperature=1), []
    for step, share in enumerate([0, 0.5, 1]):
        metropolis.accept(0.0, 0.0, moment(step, share))
        seen.append(metropolis.temperature)
    assert seen == pytest.approx([100, 10, 1])


@pytest.mark.parametrize(
    ("extend", "expected"), [(False, [8, 8, 8, 4, 4, 4, 2]), (True, [8, 8, 8, 8, 8, 4, 4])]
)
def test_a_stage_can_start_again_at_a_new_best(extend, expected):
    metropolis, seen = (
        rule(start_temperature=8, cooling=0.5, stage_length=3, extend_stage=extend),
        [],
    )
    for step in range(7):
        metropolis.accept(0.0, 0.0, moment(step))
        seen.append(metropolis.temperature)
        if step == 1:
            metropolis.hear_best(moment(step))
    assert seen == expected


def test_a_found_temperature_accepts_the_share_asked_for():
    metropolis, changes = rule(start_acceptance=0.3), [1.0 + step % 50 for step in range(1200)]
    assert not any(
        metropolis.accept(0.0, change, moment(step)) for step, change in enumerate(changes)
    )
    metropolis.accept(0.0, 0.0, moment(10**6, 0.02))
    share = sum(math.exp(-change / metropolis.temperature) for change in changes) / len(changes)
    assert share == pytest.approx(0.3, abs=0.02)


@pytest.mark.parametrize("acceptance", ["metropolis", "threshold", "great-deluge"])
def test_calibration_makes_the_scale_of_the_costs_irrelevant(acceptance):
    search = {"use": "anneal", "acceptance": acceptance}
    small, large = (
        run(search, data=COSTS * scale, termination={"iterations": 3000})
        for scale in (2.0**-20, 2.0**30)
    )
    assert small.solution == large.solution


def test_annealing_cools_even_with_no_budget_to_follow():
    result = run("anneal", termination={"stagnation": 4000})
    assert result.stopped_by == "stagnation"
    assert result.objective <= 1.1 * run("tabu").objective


def test_the_threshold_is_strict_and_falls_to_zero():
    threshold = rule(use="threshold", start_threshold=10)
    assert [threshold.accept(0.0, change, moment(0)) for change in (9.9, 10.0)] == [True, False]
    assert [threshold.accept(0.0, change, moment(1, 0.75)) for change in (2.4, 2.5)] == [
        True,
        False,
    ]


def test_late_acceptance_compares_with_the_cost_of_some_steps_ago():
    late = rule(use="late-acceptance", length=2)
    steps = [(10, -4), (6, 4), (10, -5), (5, 6), (5, 1), (5, 0)]
    assert [late.accept(*step, None) for step in steps] == [True, True, True, False, False, True]


def test_the_deluge_accepts_whatever_is_under_its_level():
    deluge = rule(use="great-deluge", margin=20, final_level=80)
    deluge.accept(100.0, 1.0, moment(0))
    assert [deluge.accept(100.0, change, moment(1, 0.2)) for change in (20.0, 21.0)] == [
        True,
        False,
    ]
    assert [deluge.accept(90.0, change, moment(2, 0.6)) for change in (9.0, 11.0)] == [True, False]


def test_the_widening_margin_doubles_until_something_passes():
    widening, search = rule(use="widening", margin=0.01, patience=1, worsenings=2), moment(0)
    verdicts = [widening.accept(100.0, 3.0, search) for _ in range(50)]
    assert np.flatnonzero(verdicts).tolist() == [24, 49]  # two doublings, of 12 items each
    assert search.converged


def test_best_of_offers_the_best_of_one_draw_from_each():
    moves = {"use": "best-of", "of": ["swap", "insert", "reverse"]}
    best_of = finished(
        {"use": "anneal", "neighborhood": moves}, termination={"iterations": 0}
    ).neighborhood
    for _ in range(10):
        with best_of.rng.unchanged():
            prices = [each.price(each.sample()) for each in best_of.of.of]
        assert best_of.price(best_of.sample()) == min(prices)

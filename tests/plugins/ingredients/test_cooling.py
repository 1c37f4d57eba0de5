"""Cooling schedules and acceptance rules, shown streams of changes with no search around them."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from hillwalk import Score

CHANGES = np.random.default_rng(0).uniform(1, 50, 20_000).tolist()


@pytest.fixture
def rule(build):
    """Give a rule for a problem of 12 items."""

    def make_rule(name, **parameters):
        made = build({"use": "anneal", "acceptance": {"use": name, **parameters}}).acceptance
        made.start(None)
        return made

    return make_rule


def moment(step, spent=0.0):
    """Stand in for a search at some step, with a share of its budget spent."""
    return SimpleNamespace(
        iterations=step,
        evaluations=lambda: step,
        spent=lambda: spent,
        best_score=Score(0.0, 0),
        converged=False,
    )


def verdicts(rule, changes):
    """Spend a whole budget on some changes, and say which were accepted."""
    moments = (moment(step, step / len(changes)) for step in range(len(changes)))
    return np.array([rule.accept(100.0, *pair) for pair in zip(changes, moments, strict=True)])


def temperature(rule):
    return rule.gauges()["temperature"]


def boltzmann_share(rule):
    return np.exp(-np.array(CHANGES) / temperature(rule)).mean()


@pytest.mark.parametrize(("drift", "lag"), [(1, 0.15), (1000, 0.3)], ids=["steady", "drifting"])
def test_steered_cooling_accepts_a_geometrically_falling_share(rule, drift, lag):
    """The temperature lags a little behind changes whose scale drifts."""
    steered = rule("steered-cooling", start_acceptance=0.6, end_acceptance=0.04)
    accepted = verdicts(steered, CHANGES * np.geomspace(1, drift, 20_000))
    shares = accepted[:19_600].reshape(4, -1).mean(axis=1)
    wanted = np.geomspace(0.6, 0.04, 20_000)[:19_600].reshape(4, -1).mean(axis=1)
    assert shares == pytest.approx(wanted, rel=lag)


def test_steered_cooling_ends_in_a_descent(rule):
    accepted = verdicts(
        rule("steered-cooling", start_acceptance=0.5, end_acceptance=0.5), CHANGES[:5000]
    )
    assert accepted[4800:4900].any()
    assert not accepted[4925:].any()


def test_a_found_schedule_falls_from_its_first_share_to_its_last(rule):
    metropolis = rule("metropolis", start_acceptance=0.4, end_acceptance=0.01)
    accepted = verdicts(metropolis, CHANGES)
    assert accepted[1100:2100].mean() == pytest.approx(0.37, abs=0.06)
    assert boltzmann_share(metropolis) == pytest.approx(0.01, rel=0.2)


@pytest.mark.parametrize(("sweeps", "share"), [(10, 0.4), (20_000, 0.2)])
def test_a_budget_of_a_quarter_of_the_sweeps_halves_the_first_share(rule, sweeps, share):
    """The survey takes 1,200 iterations for 2% of the budget, which so has 5,000 for each item."""
    metropolis = rule("metropolis", start_acceptance=0.4, sweeps=sweeps)
    for step in range(1200):
        metropolis.accept(0.0, CHANGES[step], moment(step))
    metropolis.accept(0.0, 0.0, moment(10**6, 0.02))
    assert boltzmann_share(metropolis) == pytest.approx(share, abs=0.02)


def test_metropolis_keeps_to_a_ceiling_that_it_draws_by_its_own_rule(rule):
    metropolis = rule("metropolis", start_temperature=4, cooling=1)
    metropolis.accept(0.0, 0.0, moment(0))
    ceilings = []
    for _ in range(2000):
        ceilings.append(metropolis.ceiling())
        assert metropolis.accept(0.0, 3.0, moment(0)) == (ceilings[-1] > 3.0)
    assert np.mean(np.array(ceilings) > 3.0) == pytest.approx(math.exp(-3 / 4), abs=0.03)


def test_the_mean_tolerance_is_the_temperature(rule):
    metropolis = rule("metropolis", start_temperature=4, cooling=1)
    tolerances = [metropolis.tolerance(moment(0)) for _ in range(2000)]
    assert np.mean(tolerances) == pytest.approx(4, rel=0.07)


def test_a_found_threshold_accepts_the_share_asked_for_and_then_ever_less(rule):
    """The survey rounds the threshold up to the edge of a bin, which adds up to 19%."""
    accepted = verdicts(rule("threshold", start_acceptance=0.4), CHANGES)
    assert 0.36 < accepted[1100:2100].mean() < 0.53
    assert 0.17 < accepted[10_000:11_000].mean() < 0.28
    assert not accepted[-200:].any()


def test_the_deluge_falls_from_a_margin_above_the_descent_to_half_of_one_below(rule):
    deluge = rule("great-deluge", margin=20)
    deluge.accept(100.0, 1.0, moment(0))
    levels = []
    for step, spent in enumerate([0.2, 0.6, 1.0], 1):
        deluge.accept(100.0, 1.0, moment(step, spent))
        levels.append(deluge.gauges()["level"])
    assert levels == pytest.approx([120, 105, 90])


def test_late_acceptance_goes_by_the_costs_that_the_search_really_had(rule):
    late = rule("late-acceptance", length=7)
    costs = [100.0] * 7
    worsenings = 0
    for change in np.random.default_rng(0).normal(2, 5, 400).tolist():
        accepted = costs[-1] + change <= max(costs[-1], costs[-7])
        assert late.accept(costs[-1], change, None) == accepted
        costs.append(costs[-1] + change * accepted)
        worsenings += accepted and change > 0
    assert worsenings > 50


@pytest.mark.parametrize(
    ("name", "parameters", "cooled"),
    [
        ("polynomial-cooling", {"distance": 0.5}, lambda t: t / (1 + t * math.log(1.5) / 15)),
        ("equilibrium-cooling", {"rate": 0.3}, lambda t: t * math.exp(-0.3 * t / 5)),
        ("equilibrium-cooling", {"rate": 100}, lambda t: t / 2),
    ],
    ids=["polynomial", "equilibrium", "at most by half"],
)
def test_cooling_by_the_deviation_of_the_costs_follows_its_formula(rule, name, parameters, cooled):
    """The costs alternate between 0 and 10, so their deviation is 5."""
    cooling = rule(name, chain=10, **parameters)
    seen = []
    for step in range(40):
        cooling.accept(10.0 * (step % 2), 0.0, moment(step))
        seen.append(temperature(cooling))
    assert seen[::10] == pytest.approx([math.inf, 5, cooled(5), cooled(cooled(5))])


@pytest.mark.parametrize("name", ["polynomial-cooling", "equilibrium-cooling"])
def test_a_chain_whose_cost_never_changes_ends_the_search(rule, name):
    cooling = rule(name, chain=10)
    moments = [moment(step) for step in range(11)]
    for each in moments:
        cooling.accept(7.0, 0.0, each)
    assert [each.converged for each in moments] == [False] * 10 + [True]


@pytest.mark.parametrize("settles", [True, False])
def test_equilibrium_cooling_ends_a_chain_early_only_if_its_costs_have_settled(rule, settles):
    cooling = rule("equilibrium-cooling", chain=500)
    costs = np.random.default_rng(0).normal(size=990) if settles else -np.arange(990.0)
    temperatures = set()
    for step, cost in enumerate(costs.tolist()):
        cooling.accept(cost, -1.0, moment(step))
        temperatures.add(temperature(cooling))
    assert (len(temperatures) > 2) == settles


def test_walk_cooling_starts_from_the_mean_change_and_cools_after_each_level(rule):
    walk = rule("walk-cooling", walk=4, start_acceptance=0.5, cooling=0.8, length=100)
    assert verdicts(walk, [2.0, -4.0, 6.0, -8.0]).all()
    hottest = temperature(walk)
    assert math.exp(-5 / hottest) == pytest.approx(0.5)
    assert verdicts(walk, [5.0] * 1199).mean() == pytest.approx(0.5, abs=0.04)
    assert temperature(walk) == hottest
    verdicts(walk, [5.0])
    assert temperature(walk) == pytest.approx(0.8 * hottest)


def test_walk_cooling_finds_a_threshold_two_deviations_above_the_mean(rule):
    walk = rule("walk-cooling", walk=3, threshold=True)
    verdicts(walk, [2.0, -4.0, 6.0])
    assert verdicts(walk, [7.9, 8.1]).tolist() == [True, False]


def test_walk_cooling_ends_only_after_frozen_levels_in_a_row(rule):
    walk = rule("walk-cooling", walk=2, length=1, patience=2)
    verdicts(walk, [1.0, 1.0])
    search = moment(0)
    ended = []
    for change in (1e9, -1.0, 0.0, 1e9):
        for _ in range(12):
            walk.accept(100.0, change, search)
        ended.append(search.converged)
    assert ended == [False, False, False, True]


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("improving", {}, [True, True, False]),
        ("improving", {"ties": False}, [True, False, False]),
        ("always", {}, [True, True, True]),
    ],
)
def test_the_simple_rules_on_a_gain_a_tie_and_a_loss(rule, name, parameters, expected):
    assert verdicts(rule(name, **parameters), [-1e-6, 0.0, 1e-6]).tolist() == expected

"""Trails evaporate, are laid by the best ant, and bias the next ants."""

import numpy as np
import pytest
from support import COSTS, finished

from hillwalk_author._references import ReferenceFront

pytestmark = pytest.mark.usefixtures("plain")


def test_trails_evaporate_and_the_best_solution_so_far_deposits_on_its_own(watch):
    def look(search):
        return search.trails.strength.reshape(12, 12).copy(), search.best.copy(), search.improved_at

    seen = watch(look, {"use": "ants", "ants": 10, "evaporation": 0.2, "deposit": 0.5}, 10)
    expected = np.ones((12, 12))
    for trails, best, improved_at in seen[1:]:
        assert improved_at > 0
        expected *= 0.8
        expected[range(12), best] += 0.5
        assert trails == pytest.approx(expected)


@pytest.mark.parametrize("exponent", [0, 1, 2])
def test_an_ant_chooses_by_appeal_times_a_power_of_the_trail(build, exponent):
    """Each set covers the one element, and appeals by the inverse of its cost."""
    search = build("ants", "scp", {"sets": [[1]] * 3, "costs": [1, 2, 4]})
    search.trails.strength[:] = 1, 3, 2
    values = search.problem.blank()
    chosen = np.zeros(3)
    for _ in range(1500):
        search.trails.build(0, values, exponent)
        chosen += values / 1500
    weights = np.array([1, 3, 2]) ** exponent / [1, 2, 4]
    assert chosen == pytest.approx(weights / weights.sum(), abs=0.035)


def test_a_colony_that_learns_beats_one_that_does_not():
    learning, blind = (
        finished(
            {"use": "ants", "ants": 10, "evaporation": 0.1, "deposit": deposit},
            data=COSTS,
            termination={"iterations": 60},
        )
        for deposit in (0.5, 0)
    )
    assert learning.best_score.cost < 0.8 * blind.best_score.cost


def test_pareto_ants_deposit_by_their_weights_and_forget_at_each_period(watch):
    def look(search):
        return np.sort(search.trails.strength), (search.problem.weights**2).sum()

    table = {"use": "pareto-ants", "period": 3, "evaporation": 0.1, "deposit": 20}
    seen = watch(look, table, 7, ReferenceFront, 8)
    for trails, emphasis in seen[1::3]:
        assert trails == pytest.approx([0.9] * 8 + [0.9 + 2 * emphasis] * 8)
    assert len({emphasis for _, emphasis in seen[1::3]}) == 3

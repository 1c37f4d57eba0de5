"""How far kicks, mutations and particles go."""

import math

import numpy as np
import pytest
from support import Assignment, InMemory, run

from hillwalk_integers import Integers
from hillwalk_reals import Reals

pytestmark = pytest.mark.usefixtures("plain")


class Bowl(InMemory, Reals):
    """Loads the number of variables, each from -500 to 500."""

    def load(self, data):
        self.set_bounds(data, -500, 500)

    def evaluate(self, values):
        return float(values @ values)


class WholeBowl(InMemory, Integers):
    def load(self, data):
        self.set_bounds(data, -(10**6), 10**6)

    def evaluate(self, values):
        return int(values @ values)


def kicks(table, gains_at=()):
    """Count the moves in each of ten kicks. The solution improves only at some of all the moves."""
    counts = []

    class Scripted(Assignment):
        def evaluate(self, values):
            return -sum(each <= sum(counts) for each in gains_at)

        def swap_delta(self, values, first, second):
            return -int(sum(counts) + 1 in gains_at) if counts else 0

        def swap(self, values, first, second):
            if counts:
                counts[-1] += 1

    def observe(event, running):
        if event in ("start", "slice"):
            counts.extend([0] * (running.iterations - len(counts)))
            running.pause_at(running.iterations + 1)

    search = table | {"improver": "none", "perturbation": "swap"}
    run(search, Scripted, np.zeros((9, 9), int), {"iterations": 11}, observers=[observe])
    return counts[:10]


def test_a_kick_has_as_many_moves_as_its_strength():
    assert kicks({"use": "iterated", "strength": 4}) == [4] * 10


def test_vns_kicks_gently_again_after_a_gain():
    assert kicks({"use": "vns", "strength": 5}, gains_at=[6]) == [1, 2, 3, 1, 2, 3, 4, 5, 1, 2]


def test_variable_strength_kicks_gently_again_after_a_gain():
    table = {"use": "variable-strength", "patience": 2}
    assert kicks(table, gains_at=[9]) == [1, 1, 2, 2, 3, 1, 1, 2, 2, 3]


def steps(build, neighborhood, problem=Bowl):
    """Give the steps that many moves take from the origin of one variable."""
    search = build({"use": "anneal", "neighborhood": neighborhood}, problem, 1)
    taken = []
    for _ in range(2000):
        search.solution.values[:] = 0
        search.neighborhood.apply(search.neighborhood.sample())
        taken.append(search.solution.values[0])
    return np.array(taken)


@pytest.mark.parametrize(
    ("neighborhood", "problem", "smallest", "largest"),
    [
        ({"use": "step", "smallest": 1e-6}, Bowl, 1e-3, 1e3),
        ({"use": "jump", "smallest": 0.01, "largest": 100}, Bowl, 0.01, 100),
        ({"use": "stride"}, WholeBowl, 1, 2e6),
    ],
    ids=["step", "jump", "stride"],
)
def test_steps_are_log_uniform_and_go_both_ways(build, neighborhood, problem, smallest, largest):
    taken = steps(build, neighborhood, problem)
    shares = np.log(np.abs(taken) / smallest) / math.log(largest / smallest)
    assert np.quantile(shares, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.04)
    assert np.mean(taken > 0) == pytest.approx(0.5, abs=0.04)


def test_a_gaussian_step_has_its_deviation_as_a_share_of_the_range(build):
    taken = steps(build, {"use": "gaussian", "deviation": 0.02})
    assert (taken.mean(), taken.std()) == pytest.approx((0, 20), abs=1.5)


def test_a_scan_halves_its_step_down_to_the_smallest(build):
    table = {
        "use": "descent",
        "neighborhood": {"use": "step", "smallest": 0.1},
        "construction": "center",
    }
    moves = build(table, Bowl, 1).neighborhood
    landings = [moves.value(moves.move_at(0, index)) for index in range(moves.width(0))]
    assert sorted(landings) == [-500, -250, -125, 125, 250, 500]


def test_an_evolution_strategy_shrinks_its_steps_as_it_closes_in():
    """With its first step of 100, no child would come within 0.01."""
    table = {"use": "strategy", "parents": 3, "offspring": 20}
    assert run(table, Bowl, 3, {"iterations": 60}).objective < 1e-4


def flights(watch, iterations, **parameters):
    """Give the personal bests and the positions of 50 particles after each iteration."""
    table = {"use": "swarm", "particles": 50, "own_pull": 0, "swarm_pull": 0, **parameters}
    seen = np.array(
        watch(lambda search: search.pool.values[:, 0].copy(), table, iterations, Bowl, 1)[1:]
    )
    return seen[:, :50], seen[:, 50:]


def test_inertia_falls_linearly_over_its_span(watch):
    inertia = {"start_inertia": 0.9, "end_inertia": 0.4, "inertia_span": 0.5}
    _, positions = flights(watch, 10, launch_speed=1e-4, **inertia)
    speeds = np.diff(positions[:, 0])
    assert speeds[1:] / speeds[:-1] == pytest.approx([0.7, 0.6, 0.5] + [0.4] * 5)


@pytest.mark.parametrize("pull", ["own_pull", "swarm_pull"])
def test_a_particle_is_pulled_a_uniform_share_of_the_way_to_a_best_point(watch, pull):
    bests, positions = flights(
        watch, 4, start_inertia=0, end_inertia=0, speed_limit=1, **{pull: 0.8}
    )
    leaders = np.take_along_axis(bests, np.abs(bests).argmin(axis=1)[:, None], 1)
    gaps = ((bests if pull == "own_pull" else leaders) - positions)[:-1]
    shares = np.diff(positions, axis=0)[gaps != 0] / gaps[gaps != 0]
    assert 0 <= shares.min() < shares.max() <= 0.8
    assert shares.mean() == pytest.approx(0.4, abs=0.08)


def test_a_particle_keeps_to_the_speed_limit_and_remembers_its_best_point(watch):
    bests, positions = flights(watch, 8, own_pull=2, swarm_pull=2, speed_limit=0.05)
    assert np.abs(np.diff(positions, axis=0)).max() == pytest.approx(50)
    assert (np.abs(bests[1:]) == np.minimum(np.abs(bests[:-1]), np.abs(positions[1:]))).all()

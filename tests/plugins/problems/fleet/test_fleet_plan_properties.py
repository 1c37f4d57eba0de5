"""What holds for the plan of any day, tried on random days that mix the rules."""

import numpy as np
import pytest

from hillwalk_vrp import VrpModel

pytestmark = [pytest.mark.usefixtures("plain"), pytest.mark.slow]

SEEDS = range(10)


def random_day(rng):
    """Return a model, and the stops of each of its orders."""

    def point():
        return tuple(rng.uniform(-25, 25, 2).round(1).tolist())

    def some(**options):
        return {name: value for name, value in options.items() if rng.random() < 0.35}

    def windows():
        opens = int(rng.integers(480, 660))
        return [(opens, opens + 50), (opens + 90, opens + 200)][: rng.integers(1, 3)]

    model = VrpModel(speed=47)
    model.add_depot("depot", point(), hours=("7:00", "20:00"), **some(loading=7))
    lunch = {"duration": 20, "windows": ("9:30", "10:30")}
    for name in ("van", "truck", "bike"):
        limits = some(max_duration=240, max_distance=150, max_stops=4, end=None, skills="crane")
        rates = some(fixed_cost=20, time_cost=0.3, driving_cost=0.2)
        rates |= {"regular_time": 90, "overtime_cost": 1} if rng.random() < 0.3 else {}
        day = some(breaks=[lunch], reload_depots="depot") | {"shift": ("8:00", "15:00")}
        model.add_vehicle(name, capacity=7, **limits, **rates, **day)
    orders = [model.add_shipment("piano", point(), point(), load=2, **some(skip_cost=60))]
    for name in "abcdefg":
        loads = some(pickup=2) | {"delivery": int(rng.integers(4))}
        terms = some(windows=windows(), service=9, parking=4, late_cost=0.5, skip_cost=40)
        rare = some(**some(release=540, skills="crane", group="either"))
        orders.append([model.add_order(name, point(), **loads, **terms, **rare)])
    return model, orders


@pytest.mark.parametrize("seed", SEEDS)
def test_any_plan_is_explained_and_its_costs_add_up(seed):
    rng = np.random.default_rng(seed)
    model, orders = random_day(rng)
    for _ in range(3):
        routes = [[], [], [], []]
        for index in rng.permutation(len(orders)):
            routes[rng.integers(4)] += orders[index]
        verdict = model.verify(dict(zip(("van", "truck", "bike"), routes, strict=False)))
        assert not {"other costs", "constraints"} & {rule.name for rule in verdict.rules}
        sentences = [x for rule in verdict.rules if rule.cost is None for x in rule.breaches]
        assert bool(sentences) != verdict.feasible
        assert not any("breaks the rule" in each or "it breaks" in each for each in sentences)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_revision_keeps_the_past_and_can_keep_the_plan(seed, tmp_path):
    rng = np.random.default_rng(seed)
    model, _ = random_day(rng)
    earlier = model.solve(iterations=5)
    for step, minute in enumerate(sorted(rng.integers(480, 720, 3).tolist())):
        path = tmp_path / f"{step}.csv"
        earlier.write(path)
        settings = {"earlier": path, "now": f"{minute // 60}:{minute % 60:02}"}
        same = model.verify(earlier.solution, **settings)
        assert same.violation == earlier.violation
        # A run sheet has whole minutes, from which a second revision takes its times.
        assert same.objective == pytest.approx(earlier.objective, abs=2.0 if step else 1e-6)
        model.add_order(f"new {step}", (step, 9), pickup=1, delivery=step % 2, skip_cost=200)
        revised = model.solve(iterations=5, **settings)
        assert revised.violation <= earlier.violation
        assert past(revised, minute) == past(earlier, minute)
        earlier = revised


def past(verdict, minute):
    """List the calls that start before some minute, and not within the rounding of it."""
    calls = (row for row in verdict.tables["run sheet"] if row["position"])
    starts = ((x["vehicle"], x["stop"], x["start"].total_seconds() / 60) for x in calls)
    return [each for each in starts if each[2] < minute]

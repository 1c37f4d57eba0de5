import itertools
import random
import re

import pytest
from support import cli

import hillwalk
from hillwalk_chilled._rule import ChilledRide
from hillwalk_vrp import VrpModel

pytestmark = pytest.mark.usefixtures("plain")


def limit(most):
    return [{"use": "chilled-ride", "most": most}]


def model_of(orders, **vehicle):
    """Make a model from (x, kind, service, whether chilled) for each order, all on one line."""
    model = VrpModel()
    model.add_depot("depot", (0, 0), loading=4)
    model.add_vehicle("van", reload_depots="depot", **vehicle)
    for name, (x, kind, service, is_chilled) in orders.items():
        loads = dict.fromkeys(("delivery", "pickup") if kind == "both" else (kind,), 1)
        model.add_order(name, (x, 0), service=service, details={"chilled": is_chilled}, **loads)
    return model


def random_orders(rng, count):
    kinds = ["delivery", "pickup", "both"]
    return {
        f"order {number}": (rng.randint(-9, 9), rng.choice(kinds), rng.randint(0, 3), number % 2)
        for number in range(count)
    }


def walk(orders, route):
    """Give a route's length and its longest ride, by following each chilled load."""
    clock = length = longest = place = loaded = 0
    collected = []
    for name in [*route, "depot"]:
        x, kind, service, is_chilled = orders.get(name, (0, "depot", 0, False))
        clock += abs(x - place)
        length += abs(x - place)
        place = x
        if kind == "depot":
            longest = max([longest, *(clock - each for each in collected)])
            loaded = clock
            collected = []
        if is_chilled and kind != "pickup":
            longest = max(longest, clock - loaded)
        clock += service
        if is_chilled and kind != "delivery":
            collected.append(clock)
    return length, longest


@pytest.mark.parametrize("seed", range(12))
def test_a_route_keeps_just_the_limits_from_its_longest_ride_on(seed):
    rng = random.Random(seed)
    orders = random_orders(rng, 7)
    route = rng.sample([*orders, *["depot"] * (seed % 3)], 7 + seed % 3)
    longest = walk(orders, route)[1]
    model = model_of(orders)
    assert model.verify({"van": route}, rules=limit(longest)).feasible
    verdict = model.verify({"van": route}, rules=limit(longest - 0.5))
    assert not verdict.feasible
    assert "chilled ride" in verdict.violations[0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_shortest_route_within_the_limit(seed):
    orders = random_orders(random.Random(seed), 5)
    routes = itertools.permutations([*orders, "depot", "depot"])
    scores = {walk(orders, route) for route in routes}
    most = min(longest for _, longest in scores)
    shortest = min(length for length, longest in scores if longest <= most)
    result = model_of(orders, max_reloads=2).solve(iterations=150, rules=limit(most))
    assert result.feasible
    assert walk(orders, result.solution["van"]) == (pytest.approx(shortest), most)


def test_the_rule_changes_the_examples_plan():
    free = hillwalk.solve("vrp", ChilledRide.example, iterations=30)
    settings = {"problem.rules": limit(90)}
    assert not hillwalk.verify("vrp", ChilledRide.example, free, settings=settings).feasible
    held = hillwalk.solve("vrp", ChilledRide.example, iterations=30, settings=settings)
    assert held.feasible
    assert free.objective < held.objective
    assert held.unread == []


def test_an_order_that_is_too_far_is_named_with_the_rule():
    rule = 'problem.rules=[{use="chilled-ride", most=42}]'
    outcome = cli("solve", "vrp", ChilledRide.example, "--iterations", 5, "--set", rule)
    assert outcome.exit_code == 3
    said = " ".join(outcome.stdout.split())
    assert re.search('"Campsite" is not served: .* breaks the rule "chilled ride"', said)


def test_what_the_rule_cannot_honor_is_refused():
    model = VrpModel()
    model.add_depot("depot", (0, 0))
    model.add_vehicle("van")
    model.add_order("shop", (1, 0))
    with pytest.raises(hillwalk.InputError, match='needs "chilled", which is no column or skill'):
        model.solve(iterations=0, rules=limit(9))
    model.add_shipment("milk", (1, 1), (2, 2), details={"chilled": True})
    with pytest.raises(hillwalk.InputError, match="cannot limit the ride of a shipment"):
        model.solve(iterations=0, rules=limit(9))

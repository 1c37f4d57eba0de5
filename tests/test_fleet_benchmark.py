"""The checkers of the benchmarks `vroom-requests` and `fleet-day`, on both sides of each rule."""

import copy

import pytest
from benchmarks import day_checks, vroom_checks
from benchmarks.process import Outcome
from benchmarks.route_checks import Score, compared
from benchmarks.selection import Selection
from support import DATA, needs_data

REQUEST = {
    "vehicles": [
        {
            "id": 1,
            "start_index": 0,
            "end_index": 0,
            "capacity": [5],
            "costs": {"fixed": 100},
            "skills": [1],
            "time_window": [0, 51],
            "breaks": [{"id": 1, "service": 5, "time_windows": [[4, 6]]}],
        }
    ],
    "jobs": [
        {"id": 1, "location_index": 2, "service": 2, "delivery": [2], "skills": [1]},
        {"id": 2, "location_index": 2, "service": 2, "pickup": [9], "skills": []},
    ],
    "shipments": [
        {
            "pickup": {"id": 3, "location_index": 1, "service": 2, "time_windows": [[0, 15]]},
            "delivery": {"id": 4, "location_index": 2, "service": 2},
            "amount": [3],
            "skills": [],
        }
    ],
    "matrices": {"car": {"durations": [[0, 10, 20], [10, 0, 10], [20, 10, 0]]}},
}
STEPS = [("pickup", 3), ("job", 1), ("delivery", 4)]


def score_of(steps=STEPS, **vehicle):
    request = copy.deepcopy(REQUEST)
    request["vehicles"][0] |= vehicle
    route = {"vehicle": 1, "steps": [{"type": kind, "id": number} for kind, number in steps]}
    return vroom_checks.score(request, {"routes": [route]})


def test_a_reply_that_just_keeps_every_rule():
    assert score_of() == Score(cost=140, vehicles=1, broken=[], unassigned=1)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"capacity": [4]}, "capacity"),
        ({"skills": []}, "skills"),
        ({"time_window": [0, 50]}, "times"),
        ({"time_window": [1, 99]}, "times"),
        ({"breaks": [{"id": 1, "service": 1, "time_windows": [[11, 11]]}]}, None),
        ({"breaks": [{"id": 1, "service": 6, "time_windows": [[4, 6]]}]}, "times"),
        ({"steps": STEPS[:2]}, "shipments"),
        ({"steps": STEPS[1:]}, "shipments"),
    ],
)
def test_each_rule_of_a_request_can_be_broken(change, rule):
    assert score_of(**change).broken == ([f"vehicle 1: {rule}"] if rule else [])


@needs_data
@pytest.mark.parametrize(
    ("route", "rule"),
    [
        (["SO-4100"], None),
        (["SO-4101"], "chilled"),
        (["SO-4104", "SO-4121", "SO-4109"], "Max kg"),
        (["SO-4102", "SO-4106"], "the window of SO-4106"),
    ],
)
def test_the_rules_of_the_wholesalers_day_can_be_broken(route, rule):
    path = DATA.parent / "cases/planning/deliveries/tuesday.xlsx"
    broken = day_checks.score(path, {"Van N1": route}).broken
    assert "SO-4103 is required" in broken
    assert [x for x in broken if x.startswith("Van")] == ([f"Van N1: {rule}"] if rule else [])


@pytest.mark.parametrize(
    ("claims", "broken", "shown"),
    [
        ((7, True), [], "7"),
        ((6, True), [], "7 (FAULT: claimed 6)"),
        ((7, False), [], "7 (FAULT: claimed infeasible)"),
        ((7, True), ["x"], "7 (infeasible, FAULT: claimed feasible, but breaks x)"),
    ],
)
def test_a_wrong_claim_is_a_fault(claims, broken, shown):
    assert compared(Outcome([], *claims), Score(7, 1, broken)).shown() == shown


def test_instances_are_chosen_by_family_or_by_file():
    named = {"a/x": 1, "a/y": 2, "b/x": 3, "b/z": 4}
    assert list(Selection(["a", "z"]).among(named).values()) == [1, 2, 4]
    with pytest.raises(SystemExit, match='got "c"'):
        Selection(["c"]).among(named)

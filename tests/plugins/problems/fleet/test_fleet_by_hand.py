"""Scores that the random instances once showed to be wrong, small enough to check by hand."""

import pytest

from hillwalk_vrp import VrpModel

pytestmark = pytest.mark.usefixtures("plain")


def line(hours=None, loading=0, **vehicle):
    """Start a model whose places lie 10 apart on a line."""
    model = VrpModel()
    model.add_depot("depot", (0, 0), hours=hours, loading=loading)
    model.add_vehicle("van", distance_cost=0, **vehicle)
    return model


@pytest.mark.parametrize(
    ("vehicle", "late_cost", "cost"),
    [
        ({"time_cost": 1}, 2, 120),  # it leaves at 0, and waits 80
        ({"time_cost": 2}, 1, 2 * 40 + 80),
        ({"regular_time": 70, "overtime_cost": 2}, 1, 50),
        ({"max_duration": 100}, 3, 3 * 20),
    ],
)
def test_a_vehicle_is_late_where_that_saves_more_waiting(vehicle, late_cost, cost):
    model = line(**vehicle)
    model.add_order("early", (10, 0), windows=(0, 10), late_cost=late_cost)
    model.add_order("late", (20, 0), windows=(100, 110))
    verdict = model.verify({"van": ["early", "late"]})
    assert verdict.feasible
    assert verdict.objective == pytest.approx(cost)


@pytest.mark.parametrize("window", [(0, 10), (70, 80)])
@pytest.mark.parametrize(("shift", "fits"), [((0, 100), True), ((15, 75), False)])
def test_a_break_can_lie_in_the_shift_while_the_depot_is_closed(window, shift, fits):
    model = line(hours=(30, 50), shift=shift, breaks=[{"duration": 10, "windows": window}])
    model.add_order("shop", (10, 0))
    assert model.verify({"van": ["shop"]}).feasible == fits


@pytest.mark.parametrize("other_place", [(10, 0), (0, 10)])
def test_work_is_the_same_whether_or_not_a_place_is_shared(other_place):
    """Parking once counted as work, but only at a place that no other order had."""
    model = line(loading=7)
    model.add_order("shop", (10, 0), service=5, parking=3)
    model.add_order("other", other_place, skip_cost=0)
    assert model.verify({"van": ["shop"]}, balance=1).objective == (20 + 5) ** 2


def test_a_required_group_has_the_priority_of_an_optional_member():
    model = line(max_stops=1)
    model.add_order("door", (10, 0), group="parcel")
    model.add_order("locker", (20, 0), group="parcel", skip_cost=1, priority=2)
    model.add_order("shop", (5, 0), priority=1)
    assert model.verify({"van": ["door"]}).violation < model.verify({"van": ["shop"]}).violation


@pytest.mark.parametrize("terms", [{"skip_cost": 500}, {"windows": (0, 10), "late_cost": 50}])
def test_vehicles_come_before_prizes_and_lateness(terms):
    model = line(count=2)
    model.add_order("east", (10, 0), windows=(0, 10))
    model.add_order("west", (-10, 0), **({"windows": (0, 10)} | terms))
    result = model.solve(iterations=30, objective="vehicles")
    assert result.feasible
    assert len(result.solution) == 1

"""`VrpModel`, on days that can be checked by hand."""

import datetime
import math
import pickle
import re

import numpy as np
import pytest

import hillwalk
from hillwalk import InputError
from hillwalk_vrp import VrpModel
from hillwalk_vrp._fleet.model.whole import statement_of_draft
from hillwalk_vrp._fleet.statement import Break, Window

pytestmark = pytest.mark.usefixtures("plain")


def street(**keywords):
    """Make a depot at 0, with the places A, B and C at 10, 20 and 30."""
    model = VrpModel(**keywords)
    model.add_depot("yard", (0, 0))
    for number, name in enumerate("ABC", 1):
        model.add_place(name, 10 * number, 0)
    return model


def with_orders(model, **keywords):
    for name in "ABC":
        model.add_order(name, **keywords)
    return model


def statement_of(model):
    return statement_of_draft(model._draft, None)


def test_both_ways_to_solve_agree():
    model = with_orders(street(), delivery=1)
    assert model.add_vehicle("van", count=2, capacity=2) == ["van 1", "van 2"]
    result = model.solve(iterations=30, seed=1)
    assert result.objective == 80
    assert sorted(map(sorted, result.solution.values())) == [["A"], ["B", "C"]]
    assert hillwalk.solve("vrp", model, iterations=30, seed=1).solution == result.solution
    assert hillwalk.solve("vrp", statement_of(model), iterations=30).objective == 80


def test_keywords_set_the_problems_parameters():
    model = with_orders(street())
    model.add_vehicle("van")
    assert model.solve(iterations=5, fixed_cost=100).objective == 160
    assert model.verify({"van": ["B", "A", "C"]}, distance_cost=2).objective == 160
    with pytest.raises(InputError, match='did you mean "objective"'):
        model.solve(iterations=5, objectiv="vehicles")


@pytest.mark.parametrize(("due", "feasible"), [("8:30", True), ("8:29", False)])
def test_clock_times_are_minutes_at_the_speed(due, feasible):
    model = street(speed=60)
    model.add_vehicle("van", shift=(datetime.time(8), None))
    model.add_order("C", windows=(None, due))
    assert model.verify({"van": ["C"]}).feasible == feasible


def test_a_shipment_on_an_open_route():
    model = street()
    model.add_vehicle("van", end=None, capacity=1)
    assert model.add_shipment("box", "C", "A", load=1) == ["box pickup", "box delivery"]
    result = model.solve(iterations=10)
    assert (result.solution, result.objective) == ({"van": ["box pickup", "box delivery"]}, 50)


def test_each_vehicle_travels_by_its_profile():
    model = VrpModel()
    model.add_depot(model.add_place("yard"))
    model.add_order(model.add_place("shop"), windows=(0, 5))
    model.add_profile("road", distances=[[0, 1], [1, 0]], times=[[0, 9], [9, 0]])
    model.add_profile("path", distances=[[0, 3], [4, 0]], times=[[0, 5], [5, 0]])
    model.add_vehicle("van")
    model.add_vehicle("bike", profile="path")
    result = model.solve(iterations=10)
    assert (result.solution, result.objective) == ({"bike": ["shop"]}, 7)


# The round trip to A, B and C is 60 long. Each case has the van's keywords, those of every order,
# and the cost, or None if the trip breaks a rule.
TRIPS = {
    "rates": ({"fixed_cost": 7, "distance_cost": 2, "driving_cost": 1, "pace": 0.5}, {}, 157),
    "own-speed": ({"speed": 120, "distance_cost": 0, "driving_cost": 1}, {}, 30),
    "duration": ({"time_cost": 1}, {"service": 5, "parking": 2}, 60 + 81),
    "leaves-late": ({"time_cost": 1}, {"windows": (100, None)}, 60 + 60),
    "overtime": ({"regular_time": 50, "overtime_cost": 3}, {}, 60 + 30),
    "lateness": ({}, {"windows": (0, 15), "late_cost": 2}, 60 + 2 * (5 + 15)),
    "second-window": ({"time_cost": 1}, {"windows": [(0, 10), (50, 60)]}, 60 + 90),
    "release": ({"shift": (0, 70)}, {"release": 10}, 60),
    "late-release": ({"shift": (0, 70)}, {"release": 11}, None),
    "break": ({"shift": (0, 70), "breaks": {"duration": 10, "windows": (25, 25)}}, {}, 60),
    "long-break": ({"shift": (0, 70), "breaks": {"duration": 11, "windows": (25, 25)}}, {}, None),
    "exchange": ({"capacity": 6}, {"delivery": 2, "pickup": 2}, 60),
    "second-load": ({"capacity": [9, 5]}, {"pickup": [1, 2]}, None),
    "skill": ({"skills": ["cold", "lift"]}, {"skills": "lift"}, 60),
    "no-skill": ({"skills": "cold"}, {"skills": "lift"}, None),
    "open-start": ({"start": None, "end": "yard"}, {}, 50),
    "other-end": ({"end": (30, 7)}, {}, 37),
    "limits": (
        {"max_distance": 60, "max_driving": 60, "max_work": 63, "max_duration": 63, "max_stops": 3},
        {"service": 1},
        60,
    ),
    "max_distance": ({"max_distance": 59}, {}, None),
    "max_driving": ({"max_driving": 119, "pace": 2}, {}, None),
    "max_work": ({"max_work": 62}, {"service": 1}, None),
    "max_duration": ({"max_duration": 62}, {"service": 1}, None),
    "max_stops": ({"max_stops": 2}, {}, None),
}


@pytest.mark.parametrize("case", TRIPS)
def test_each_keyword_has_its_effect(case):
    vehicle, orders, cost = TRIPS[case]
    model = with_orders(street(), **orders)
    model.add_vehicle("van", **vehicle)
    verdict = model.verify({"van": ["A", "B", "C"]})
    assert (verdict.objective if verdict.feasible else None) == cost


@pytest.mark.parametrize(("closes", "feasible"), [(90, True), (89, False)])
def test_each_trip_loads_at_its_depot(closes, feasible):
    model = VrpModel()
    model.add_depot("yard", (0, 0), hours=(0, closes), loading=15)
    model.add_vehicle("van", capacity=1, reload_depots="yard", max_reloads=1)
    model.add_order("A", (10, 0), delivery=1)
    model.add_order("B", (20, 0), delivery=1)
    result = model.solve(iterations=10)
    assert result.feasible == feasible
    assert (result.solution["van"][1:2] == ["yard"]) == feasible


def test_prizes_groups_and_allowed_vehicles():
    model = street()
    model.add_vehicle("van")
    model.add_vehicle("truck", fixed_cost=5)
    model.add_order("A", group="parcel", vehicles="truck")
    model.add_order("B", group="parcel")
    model.add_order("C", skip_cost=19)
    result = model.solve(iterations=40)
    assert (result.solution, result.objective) == ({"truck": ["A"]}, 5 + 20 + 19)


def test_latitudes_give_kilometers():
    model = VrpModel()
    model.add_depot(model.add_place("equator", latitude=0, longitude=9))
    model.add_order(model.add_place("pole", latitude=90, longitude=0))
    model.add_vehicle(end=None)
    assert model.solve(iterations=1).objective == pytest.approx(6371 * math.pi / 2, abs=0.1)


def test_the_forms_of_arguments():
    model = street(speed=30)
    lunch = {"duration": "0:45", "windows": ("12:00", "13:00")}
    model.add_vehicle("van", count=2, capacity={"kg": 9, "crates": None}, breaks=lunch)
    model.add_vehicle("cart", capacity=np.array([1, 2]), start="A", skills="cold")
    model.add_order("A", delivery={"crates": 2}, windows=[(50, 60), (0, 10), (5, 20)])
    model.add_order(
        7, (0, 0), pickup=[3, 4], vehicles="van", skip_cost=5, details={"chilled": True}
    )
    statement = statement_of(model)
    van, _, cart = statement.vehicles
    first, second = statement.orders
    assert statement.loads == ["kg", "crates"]
    assert (van.capacity, van.pace, van.end_depot) == ((9, math.inf), 2, 0)
    assert van.breaks == (Break(duration=45, windows=(Window(720, 780),)),)
    assert (cart.start, cart.end, cart.start_depot, cart.skills) == (1, 1, None, {"cold"})
    assert (first.delivery, first.stops[0].windows) == ((0, 2), ((0, 20), (50, 60)))
    assert (second.vehicles, second.is_optional, second.stops[0].place) == ({0, 1}, True, 0)
    assert statement.order_column("chilled", [first.source, second.source]) == [0, 1]
    assert statement.order_column("frozen", [first.source, second.source]) is None


MISTAKES = {
    "place": (lambda m: m.add_order("X", "yardd"), 'no place "yardd"; did you mean "yard"'),
    "name": (lambda m: m.add_order("yard"), 'is already named "yard"'),
    "negative": (lambda m: m.add_order("X", "A", service=-1), 'order "X": expected service'),
    "nan": (lambda m: m.add_order("X", "A", delivery=math.nan), "expected delivery"),
    "clock": (lambda m: m.add_order("X", "A", release="8:75"), 'a time such as "8:30"'),
    "window": (lambda m: m.add_order("X", "A", windows=(9, 8)), "the earlier one first"),
    "one-time": (lambda m: m.add_order("X", "A", windows=9), "a pair of times"),
    "no-speed": (lambda m: m.add_order("X", "A", release="8:00"), "times need a speed"),
    "vehicle": (lambda m: m.add_order("X", "A", vehicles="vann"), 'did you mean "van"'),
    "load-name": (lambda m: m.add_order("X", "A", delivery={"kgs": 1}), 'capacity lacks "kgs"'),
    "load-count": (lambda m: m.add_order("X", "A", delivery=[1, 2]), 'each of "kg", got 2'),
    "twice": (lambda m: m.add_vehicle("van"), 'a vehicle is already named "van"'),
    "count": (lambda m: m.add_vehicle(count=0), "expected count"),
    "break": (lambda m: m.add_vehicle(breaks={"durtion": 5}), 'did you mean "duration"'),
    "overtime": (lambda m: m.add_vehicle(overtime_cost=1), "needs regular_time"),
    "reloads": (lambda m: m.add_vehicle(reload_depots="A"), 'there is no depot "A"'),
    "profile": (lambda m: m.add_vehicle(profile="bike"), 'there is no profile "bike"'),
    "matrix": (lambda m: m.add_profile(times=[[0]]), "a row for each of the 4 places"),
    "entry": (lambda m: m.add_profile(times=[[0, -1], [1, 0]]), "times[0][1]"),
    "bare": (lambda m: m.add_place("D"), 'place "D" has no coordinates'),
    "mixed": (lambda m: m.add_place("D", latitude=1, longitude=2), "x and y for all"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_named(mistake):
    make, message = MISTAKES[mistake]
    model = with_orders(street())
    model.add_vehicle("van", capacity={"kg": 5})
    with pytest.raises(InputError, match=re.escape(message)):  # noqa: PT012
        make(model)
        model.solve(iterations=1)


def test_a_refused_call_leaves_nothing_behind():
    model = street()
    model.add_vehicle()
    with pytest.raises(InputError):
        model.add_order("X", (5, 5), delivery=-1)
    model.add_order("X", "A")
    assert len(statement_of(model).places) == 4


def test_a_pickled_model_resumes_its_checkpoint(tmp_path):
    model = with_orders(street(), delivery=1, details={"chilled": 1})
    model.add_vehicle(count=2, capacity=2)
    model.solve(iterations=5, checkpoint=tmp_path / "run")
    copy = pickle.loads(pickle.dumps(model))
    resumed = hillwalk.resume(tmp_path / "run", copy, iterations=20)
    assert resumed.solution == model.solve(iterations=20).solution
    copy.add_order("more", "A")
    with pytest.raises(InputError, match="another instance"):
        hillwalk.resume(tmp_path / "run", copy, iterations=30)


@pytest.mark.parametrize("names", [None, list("YABCD")], ids=["numbered", "named"])
def test_the_dict_of_vrptw_has_the_same_optimum(names):
    data = {
        "coordinates": [[0, 0], [3, 4], [6, 8], [-5, 0], [-5, 12]],
        "demands": [0, 2, 2, 2, 1],
        "windows": [[0, 99], [11, 30], [0, 10], [0, 99], [0, 99]],
        "capacity": 4,
        "service": 1,
        "names": names,
    }
    results = [hillwalk.solve(problem, data, iterations=40) for problem in ("vrp", "vrptw")]
    assert [each.objective for each in results] == [50, 50]

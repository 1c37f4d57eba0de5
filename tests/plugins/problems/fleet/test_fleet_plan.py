"""The plan of ``vrp``, against times and costs worked out by hand.

The places lie on a line, and a vehicle takes a minute for each unit of distance.
"""

import math

import pytest
from support import edited

import hillwalk
from hillwalk import InputError, compiled, show_cell
from hillwalk_routes import TotalRule
from hillwalk_vrp import VrpModel

pytestmark = pytest.mark.usefixtures("plain")

TWO_TRIPS = {"van": ["a", "b", "depot", "c"]}


def on_a_line(loading=0, **vehicle):
    model = VrpModel(speed=60)
    model.add_depot("depot", (0, 0), loading=loading)
    model.add_vehicle("van", **{"shift": ("8:00", "17:00"), **vehicle})
    return model


def two_trips():
    rest = {"name": "rest", "duration": 30, "windows": ("10:40", "10:45")}
    model = on_a_line(
        loading=10, capacity=10, breaks=[rest], reload_depots="depot", fixed_cost=50, time_cost=0.5
    )
    model.add_vehicle("spare", capacity=10, shift=("8:00", "17:00"))
    model.add_place("mill", -40, 0)
    model.add_order("a", (20, 0), delivery=6, windows=("9:00", "9:10"), service=10)
    model.add_order("b", (30, 0), pickup=3, windows=("9:40", "12:00"), service=5)
    model.add_order("c", "mill", delivery=8, service=5)
    return model


def shown(verdict, table, *columns):
    return [tuple(show_cell(row[x]) for x in columns) for row in verdict.tables[table]]


def costs(verdict):
    found = {rule.name: rule.cost for rule in verdict.rules if rule.cost is not None}
    assert sum(found.values()) == pytest.approx(verdict.objective)
    return found


def breaches(verdict):
    return {x.name: x.breaches for x in verdict.rules if x.cost is None and x.breaches}


def test_the_run_sheet_has_the_times_and_the_loads():
    """The van leaves as late as a's window allows, and rests a quarter of an hour after reloading."""
    verdict = two_trips().verify(TWO_TRIPS)
    columns = "activity", "stop", "arrival", "wait", "start", "departure", "load", "on board"
    assert shown(verdict, "run sheet", *columns, "distance so far") == [
        ("start", "depot", "", "", "08:40", "08:50", "", "6", "0"),
        ("delivery", "a", "09:10", "", "09:10", "09:20", "6", "0", "20"),
        ("pickup", "b", "09:30", "10", "09:40", "09:45", "3", "3", "30"),
        ("reload", "depot", "10:15", "", "10:15", "10:25", "", "8", "60"),
        ("break", "rest", "", "", "10:40", "11:10", "", "", ""),
        ("delivery", "c", "11:35", "", "11:35", "11:40", "8", "0", "100"),
        ("end", "depot", "12:20", "", "", "", "", "", "140"),
    ]
    assert verdict.tables["run sheet"][4]["place"] == "on the way to mill"


def test_the_vehicles_and_the_costs():
    verdict = two_trips().verify(TWO_TRIPS)
    columns = "vehicle", "stops", "trips", "most on board", "distance", "duration", "cost"
    assert shown(verdict, "vehicles", *columns) == [("van", "3", "2", "8", "140", "03:40", "300")]
    assert costs(verdict) == {"fixed costs": 50, "distance": 140, "working time": 110}
    figures = {each.name: show_cell(each.value) for each in verdict.key_figures}
    assert figures["orders served"] == "3"
    assert figures["driving time"] == "02:20"
    assert figures["last return"] == "12:20"


def test_lateness_overtime_and_prizes_are_costs_of_their_own():
    model = on_a_line(driving_cost=2, regular_time=60, overtime_cost=3)
    model.add_order("a", (40, 0), windows=("8:00", "8:30"), late_cost=5)
    model.add_order("far", (-100, 0), skip_cost=7)
    verdict = model.verify({"van": ["a"]})
    assert costs(verdict) == {
        "distance": 80,
        "driving": 160,
        "overtime": 60,
        "lateness": 50,
        "orders left out": 7,
    }
    assert verdict.tables["run sheet"][1]["late"] == 10
    # 200 more minutes cost 1 + 2 + 3 each.
    assert verdict.left_out == [
        'order "far" is left out: it would cost 1,200 on vehicle "van", and its skip cost is only 7'
    ]


def test_a_shipment_stays_on_board_through_a_reload():
    model = on_a_line(capacity=10, reload_depots="depot")
    pickup, delivery = model.add_shipment("piano", (10, 0), (-10, 0), load=4)
    model.add_order("swap", (5, 0), delivery=2, pickup=1)
    model.add_order("last", (-20, 0), delivery=5)
    verdict = model.verify({"van": ["swap", pickup, "depot", delivery, "last"]})
    assert shown(verdict, "run sheet", "delivered", "picked up", "on board")[:-1] == [
        ("", "", "2"),
        ("2", "1", "1"),
        ("", "4", "5"),
        ("", "", "9"),
        ("4", "", "5"),
        ("5", "", "0"),
    ]


@pytest.mark.parametrize(
    ("vehicle", "order", "rule", "finding"),
    [
        (
            {"capacity": 5},
            {"delivery": 7},
            "capacity",
            "carries 7 at its start, 2 above its capacity of 5",
        ),
        (
            {"capacity": 5},
            {"pickup": 7},
            "capacity",
            'carries 7 after order "a", 2 above its capacity of 5',
        ),
        ({}, {"skills": "crane"}, "skills", 'lacks the skill "crane", which order "a" needs'),
        (
            {},
            {"windows": ("8:00", "8:20")},
            "time windows",
            'gets to order "a" at 08:30, 10 min after the due time of 08:20',
        ),
        (
            {"shift": ("8:00", "8:45")},
            {},
            "time windows",
            "ends at 09:00, 15 min after its latest end of 08:45",
        ),
        (
            {"shift": ("8:00", "9:10"), "breaks": [{"duration": 30}]},
            {},
            "breaks",
            "ends at 09:30, 20 min after its latest end of 09:10 if it takes its breaks",
        ),
        ({"max_distance": 50}, {}, "most distance", "drives 60, 10 above its limit of 50"),
        (
            {"max_duration": 65},
            {"service": 10},
            "most duration",
            "is at work for 70 min, 5 min above its limit of 65 min",
        ),
    ],
)
def test_a_breach_says_who_and_where_and_so_does_an_omission(vehicle, order, rule, finding):
    model = on_a_line(**vehicle)
    model.add_order("a", (30, 0), **order)
    verdict = model.verify({"van": ["a"]})
    assert breaches(verdict) == {rule: [f'vehicle "van" {finding}']}
    assert verdict.violations == [f'vehicle "van" {finding}']
    assert costs(verdict) == {"distance": 60}
    omitted = model.verify({})
    assert shown(omitted, "run sheet", "vehicle", "stop", "kept out by") == [
        ("unserved", "a", rule)
    ]
    why = f'even with no other order to serve, vehicle "van" {finding}'
    why = 'no vehicle has the skill "crane"' if rule == "skills" else why
    assert omitted.violations == [f'order "a" is not served: {why}']


def test_an_order_for_which_there_is_no_room_names_each_vehicles_rule():
    model = on_a_line(capacity=5)
    model.add_vehicle("truck", capacity=50, shift=("8:00", "17:00"))
    model.add_order("a", (10, 0), delivery=4)
    model.add_order("b", (-50, 0), delivery=4, windows=("9:00", "9:10"))
    model.add_order("c", (20, 0), delivery=4, windows=("9:00", "9:10"))
    verdict = model.verify({"van": ["a"], "truck": ["b"]})
    assert verdict.violations == [
        'order "c" is not served: it would break "capacity" on vehicle "van"; '
        '"time windows" on vehicle "truck"'
    ]
    assert model.verify({"truck": ["a", "b"]}).violations == [
        'order "c" is not served: no rule keeps it off vehicle "van"'
    ]


def test_a_split_shipment_and_two_alternatives_are_breaches():
    model = on_a_line()
    model.add_vehicle("truck")
    pickup, delivery = model.add_shipment("piano", (10, 0), (20, 0))
    model.add_order("home", (1, 0), group="parcel")
    model.add_order("locker", (2, 0), group="parcel")
    verdict = model.verify({"van": [pickup, "home"], "truck": [delivery, "locker"]})
    assert breaches(verdict) == {
        "shipments": [
            'order "piano" is picked up by vehicle "van", but delivered by vehicle "truck"'
        ],
        "one of each group": [
            'order "home" on vehicle "van" and order "locker" on vehicle "truck" are alternatives, '
            "of which only one may be served"
        ],
    }


def test_a_missing_road_is_named():
    model = VrpModel()
    for name in ("depot", "a"):
        model.add_place(name)
    model.add_profile(distances=[[0, 5], [math.inf, 0]])
    model.add_depot("depot")
    model.add_vehicle("van")
    model.add_order("a")
    verdict = model.verify({"van": ["a"]})
    assert breaches(verdict) == {"roads": ['vehicle "van" has no road from order "a" to its end']}
    assert costs(verdict)["distance"] == 5


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_edited_run_sheet_reads_back(suffix, tmp_path):
    model = two_trips()
    path = tmp_path / f"plan{suffix}"
    model.verify(TWO_TRIPS).write(path)
    assert model.verify(path).solution == TWO_TRIPS

    def give_c_to_the_spare(rows):
        rows[5]["vehicle"] = "Spare"
        del rows[3]

    verdict = model.verify(edited(path, give_c_to_the_spare))
    assert verdict.solution == {"van": ["a", "b"], "spare": ["c"]}
    # The van is at work from 8:40 until 10:15, and rests after that.
    assert verdict.objective == 50 + 60 + 0.5 * 95 + 80
    swapped = model.verify(edited(path, lambda rows: rows.insert(1, rows.pop(2))))
    assert swapped.solution == {"van": ["b", "a", "depot", "c"]}
    assert not swapped.feasible


def test_an_unserved_row_can_be_given_a_vehicle(tmp_path):
    model = two_trips()
    model.verify({"van": ["a"], "spare": ["c"]}).write(tmp_path / "plan.csv")
    path = edited(tmp_path / "plan.csv", lambda rows: rows[-1].update(vehicle="van"))
    assert model.verify(path).solution == {"van": ["a", "b"], "spare": ["c"]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stop": "a"}, 'line 4: stop "a" appears twice, also on line 3'),
        ({"stop": "z"}, 'line 4: expected the name of a stop or a depot for "stop", got "z"'),
        ({"vehicle": "lorry"}, 'line 4: expected the name of a vehicle for "vehicle", got "lorry"'),
    ],
)
def test_a_slip_in_a_run_sheet_is_refused_with_its_line(change, message, tmp_path):
    model = two_trips()
    model.verify(TWO_TRIPS).write(tmp_path / "plan.csv")
    with pytest.raises(InputError, match=message):
        model.verify(edited(tmp_path / "plan.csv", lambda rows: rows[2].update(change)))


def test_the_map_has_each_route_and_each_stop():
    layers = {x.name: x for x in two_trips().verify({"van": ["a", "b"]}).description.layers}
    assert layers["vehicles"].shapes[0].tolist() == [[0, 0], [20, 0], [30, 0], [0, 0]]
    assert [(x["name"], x["vehicle"]) for x in layers["stops"].records()] == [
        ("a", "van"),
        ("b", "van"),
        ("c", "unserved"),
    ]
    assert layers["stops"].shapes.tolist() == [[20, 0], [30, 0], [-40, 0]]


def test_a_planners_own_columns_are_carried_through(write):
    write("day/depots.csv", "depot,x,y\nYard,0,0\n")
    write("day/vehicles.csv", "vehicle,max kg,max m3,Plate\nVan,100,1,AB 12\n")
    orders = "order,x,y,weight (kg),volume (m3),Notes\nA,3,4,20,0.5,rear door\nB,6,8,30,0.75,=1+1\n"
    verdict = hillwalk.verify("vrp", write("day/orders.csv", orders).parent, {"Van": ["B", "A"]})
    assert shown(verdict, "run sheet", "stop", "weight", "volume on board", "Notes")[:-1] == [
        ("Yard", "", "1.25", ""),
        ("B", "30", "0.5", "=1+1"),
        ("A", "20", "0", "rear door"),
    ]
    assert shown(verdict, "vehicles", "Plate") == [("AB 12",)]
    assert breaches(verdict) == {
        "capacity for volume (m3)": [
            'vehicle "Van" carries 1.25 m3 at its start, 0.25 m3 above its capacity of 1 m3'
        ]
    }


class Toll(TotalRule):
    """Charge 3 for each stop, and allow one."""

    @compiled
    def price(self, route):
        return 3.0 * route.stops, route.stops - 1.0


def test_a_users_rule_has_its_cost_and_its_breaches():
    model = on_a_line()
    model.add_order("a", (10, 0))
    model.add_order("b", (20, 0))
    verdict = model.verify({"van": ["a", "b"]}, rules=[Toll])
    assert costs(verdict) == {"distance": 40, "cost of toll": 6}
    assert verdict.violations == ['vehicle "van" breaks the rule "toll" by 1']
    assert model.verify({"van": ["a"]}, rules=[Toll]).violations == [
        'order "b" is not served: it would break "toll" on vehicle "van"'
    ]


@pytest.mark.parametrize(
    ("objective", "rule"), [("vehicles", "vehicles first"), ("balanced", "balance")]
)
def test_the_other_objectives_are_lines_of_the_score(objective, rule):
    verdict = two_trips().verify(TWO_TRIPS, objective=objective)
    assert costs(verdict)[rule] == pytest.approx(verdict.objective - 300)

"""The table of orders, as dispatchers head and fill it."""

import math

import numpy as np
import pytest
from fleet_tables import folder, read, refusal
from support import CASES

import hillwalk
import hillwalk_routes
from hillwalk_tables import Row
from hillwalk_tables._headings import match
from hillwalk_vrp._fleet.tables import EXAMPLE, FULL_EXAMPLE, LAYOUTS

TUESDAY = CASES / "deliveries" / "tuesday.xlsx"
TIMED = "vehicle,capacity (kg),speed\nVan,100,60\n"


def with_columns(tmp_path, headings, first, second=None, **tables):
    """Write the orders A and B with further columns, which are blank for B by default."""
    second = "," * headings.count(",") if second is None else second
    orders = f"order,x,y,weight (kg),{headings}\nA,3,4,10,{first}\nB,6,8,20,{second}\n"
    return folder(tmp_path, **{"orders": orders, "vehicles": TIMED} | tables)


def test_the_wholesalers_workbook_is_read_whole():
    day = read(TUESDAY)
    spare = 'the travel of "School 121" and 2 more places, which no row names'
    unread = [line.split("not read: ")[1] for line in day.said.splitlines()]
    assert unread == [spare, spare, 'the column "Notes"; line 1, above the header']
    assert day.statement.loads == ["weight (kg)", "volume (m3)"]
    pub = day.orders["SO-4101"]
    assert (pub.delivery, pub.pickup, pub.skills) == (
        (0, 0),
        (254, pytest.approx(0.94)),
        {"chilled"},
    )
    assert (pub.stops[0].windows, pub.stops[0].service) == (((780, 960),), 12)
    assert any(order.is_optional for order in day.orders.values())
    fridge = day.vehicles["Fridge W1"]
    assert (fridge.capacity, fridge.skills, fridge.shift) == ((1800, 10), {"chilled"}, (360, 900))
    assert (fridge.fixed_cost, fridge.length_cost, day.place(fridge.end)) == (90, 0.5, "West DC")
    assert [(x.name, x.duration, x.windows) for x in fridge.breaks] == [
        ("lunch", 30, ((690, 780),))
    ]
    assert day.leg("West DC", "North DC") == (19.7, 30)
    assert day.leg("North DC", "West DC") == (19, 29)


def test_further_orders_are_added_or_take_the_place_of_their_namesakes(tmp_path, write):
    late = write("late.csv", "order,x,y,weight (t),gate\nB,6,8,0.025,7\nC,1,1,0.005,9\n")
    day = read(with_columns(tmp_path, "note", "ring"), orders=str(late))
    assert {name: x.delivery for name, x in day.orders.items()} == {
        "A": (10,),
        "B": (25,),
        "C": (5,),
    }
    rows = [day.statement.source.order_rows[order.source] for order in day.orders.values()]
    kept = {name: [cells[row] for row in rows] for name, cells in day.kept["orders"].items()}
    assert kept == {"note": ["ring", None, None], "gate": [None, 7, 9]}


@pytest.mark.slow
def test_the_orders_of_eleven_oclock_add_three_pickups():
    day = read(TUESDAY, orders="orders11.csv")
    assert (len(day.orders), day.orders["SO-4222"].pickup, day.loud) == (123, (132, 0.45), "")


def test_every_declared_heading_is_read_as_its_own_column():
    """A column's pattern goes before the synonyms of others, so it could take one of those."""
    cells = {"flag": "yes", "time": "8:00", "windows": "8:00-9:00", "duration": "5"}
    cells |= dict.fromkeys(("number", "amount", "count"), "2")
    for layout in LAYOUTS:
        for column in layout.columns:
            row = Row(2, [cells.get(column.kind, "Abc")])
            for heading in (column.name, *column.synonyms, *column.if_fitting):
                assert list(match(layout, Row(1, [heading]), [row]).index_of) == [column.name]


@pytest.mark.parametrize(
    ("headings", "cells", "windows"),
    [
        ("TW1 start,TW1 end,TW2 start,TW2 end", "8:00,9:00,14:00,15:00", [(480, 540), (840, 900)]),
        ("From,To,From,To", "14:00,15:00,8:00,9:00", [(480, 540), (840, 900)]),
        ("Delivery slot", "08:00 \u2013 09:00; 2pm-3pm", [(480, 540), (840, 900)]),
        ("Window,Window 2", "8:00-10:00,9:00-11:00", [(480, 660)]),
        ("Time window", "before 12:00", [(0, 720)]),
        ("Time window", "after 12:00", [(720, math.inf)]),
        ("Time window", "any time", []),
        ("Opens,Closes", "0800,1230", [(480, 750)]),
        ("Due date,Deliver by", "2027-03-02,10:00", [(0, 600)]),
    ],
)
def test_windows(headings, cells, windows, tmp_path):
    day = read(with_columns(tmp_path, headings, cells))
    assert (list(day.stops["A"].windows), day.stops["B"].windows, day.loud) == (windows, (), "")


def test_the_times_of_a_call(tmp_path):
    headings = "Latest,Late fee (EUR/h),Time on site (s),Parking,Goods ready"
    day = read(with_columns(tmp_path, headings, "10:00,30,120,4,7:15"))
    stop = day.stops["A"]
    assert (stop.late_cost, stop.service, stop.parking, day.orders["A"].release) == (0.5, 2, 4, 435)
    assert (day.stops["B"].late_cost, day.said) == (None, "")


def test_loads_are_matched_by_what_they_measure_and_converted(tmp_path):
    vehicles = "vehicle,Max casks,Capacity (m³),Payload (t),Max height\nVan,9,4,1.5,3\n"
    headings = "Litres,Casks,Pickup casks,Height"
    day = read(with_columns(tmp_path, headings, "500,2,3,2", vehicles=vehicles))
    assert day.statement.loads == ["casks", "volume (m3)", "weight (t)"]
    assert day.vehicles["Van"].capacity == (9, 4, 1.5)
    assert (day.orders["A"].delivery, day.orders["A"].pickup) == ((2, 0.5, 0.01), (3, 0, 0))
    assert '"Max height" is not read' in day.loud


def test_a_load_can_repeat_its_headings_unit_but_have_no_other(tmp_path):
    orders = "order,x,y,weight (kg)\nA,3,4,10.5 kg\nB,6,8,20\n"
    assert read(folder(tmp_path, orders=orders)).orders["A"].delivery == (10.5,)
    assert 'got "10.5 t"' in refusal(folder(tmp_path, orders=orders.replace("5 kg", "5 t")))


def test_a_load_without_a_capacity_is_named(tmp_path):
    day = read(with_columns(tmp_path, "Pallets", "2"))
    assert '"Pallets" is not read; no capacity is for it' in day.loud


@pytest.mark.parametrize(
    ("cell", "delivery", "pickup"),
    [("D", 10, 0), ("Collection", 0, 10), ("Pick-up", 0, 10), ("Delivery + pickup", 10, 10)],
)
def test_the_type_says_what_becomes_of_the_load(cell, delivery, pickup, tmp_path):
    day = read(with_columns(tmp_path, "Type", cell))
    assert (day.orders["A"].delivery, day.orders["A"].pickup) == ((delivery,), (pickup,))
    assert day.statement.backhauls == "mixed"


def test_pickups_and_shipments_can_have_tables_of_their_own(tmp_path):
    further = {"collections": "name,x,y,kg\nC,1,1,7\n", "shipments": "id,from,to,kg\nS,C,North,2\n"}
    day = read(folder(tmp_path, **further))
    assert (list(day.orders), day.said) == (["A", "B", "S", "C"], "")
    assert (day.orders["C"].pickup, day.orders["S"].carried) == ((7,), (2,))


def test_a_backhaul_comes_after_the_deliveries(tmp_path):
    day = read(with_columns(tmp_path, "Type", "backhaul", "linehaul"))
    assert (day.orders["A"].pickup, day.statement.backhauls) == ((10,), "after")


def test_an_unknown_type_among_known_ones_is_named(tmp_path):
    assert (
        '"Type" on line 3 is not read' in read(with_columns(tmp_path, "Type", "pickup", "odd")).loud
    )


def test_a_shipment_in_one_row(tmp_path):
    headings = "From x,From y,Collect after,Pickup minutes,Deliver by,Service"
    day = read(with_columns(tmp_path, headings, "1,2,8:00,7,12:00,3"))
    order = day.orders["A"]
    assert (order.carried, order.delivery, len(day.orders["B"].stops)) == ((10,), (), 1)
    assert [(x.name, x.windows, x.service) for x in order.stops] == [
        ("A pickup", ((480, math.inf),), 7),
        ("A delivery", ((0, 720),), 3),
    ]
    assert day.statement.points[[x.place for x in order.stops]].tolist() == [[1, 2], [3, 4]]


def test_a_shipment_between_named_places(tmp_path):
    places = "Location,x,y\nMill,1,1\nShop,2,2\n"
    day = read(folder(tmp_path, orders="Job,From,To,kg\nJ,Mill,Shop,5\n", places=places))
    assert [day.place(stop.place) for stop in day.orders["J"].stops] == ["Mill", "Shop"]


@pytest.mark.parametrize(
    ("table", "stops"),
    [
        ("id,shipment,type,x,y,kg\nd,S,delivery,1,1,\np,S,pickup,2,2,5\n", ["p", "d"]),
        ("order,type,x,y,kg\nS,pickup,2,2,5\nS,delivery,1,1,5\n", ["S pickup", "S delivery"]),
        ("shipment,type,x,y,kg\nS,pickup,2,2,5\nS,delivery,1,1,5\n", ["S pickup", "S delivery"]),
    ],
)
def test_a_shipment_in_two_rows(table, stops, tmp_path):
    day = read(folder(tmp_path, orders=table))
    assert (list(day.orders), list(day.stops), day.orders["S"].carried) == (["S"], stops, (5,))
    assert day.said == ""


def test_orders_at_one_place_share_it_and_its_terms(tmp_path):
    orders = "Order,Customer ID,kg,Service,Until\n1,7,5,,\n2,7,5,9,10:00\n3,2,5,,\n"
    places = "ID,Name,x,y,Opening hours,Service,Parking\n1,A,5,5,,,\n2,B,1,1,,,\n3,C,2,2,,,\n7,Inn,3,3,9:00-12:00,4,6\n"
    day = read(folder(tmp_path, orders=orders, customers=places, vehicles=TIMED))
    assert [(day.place(x.place), x.windows, x.service, x.parking) for x in day.stops.values()] == [
        ("Inn", ((540, 720),), 4, 6),
        ("Inn", ((540, 600),), 9, 6),
        ("B", (), 0, 0),
    ]
    assert len(day.statement.places) == 3


def test_namesakes_at_different_points_are_different_places(tmp_path):
    orders = "order,customer,x,y,kg\n1,Shop,1,1,5\n2,Shop,9,9,5\n3,shop,1,1,5\n"
    first, second, third = (x.place for x in read(folder(tmp_path, orders=orders)).stops.values())
    assert first == third != second


def test_skills_from_lists_and_from_columns_of_yes_or_no(tmp_path):
    vehicles = (
        "vehicle,type,max kg,Refrigerated,Equipment\nV,van,99,x,\nT,truck,99,,Tail-lift; crane\n"
    )
    headings = "Needs chilled?,Requires"
    day = read(with_columns(tmp_path, headings, "yes,", "no,tail lift / truck", vehicles=vehicles))
    fitting = {
        order.name: [x.name for x in day.vehicles.values() if order.skills <= x.skills]
        for order in day.orders.values()
    }
    assert (fitting, day.said) == ({"A": ["V"], "B": ["T"]}, "")


@pytest.mark.parametrize(
    ("heading", "cell", "allowed"),
    [
        ("Allowed vehicles", "van", {0, 1}),
        ("Vehicle", "Van 2; Truck", {1, 2}),
        ("Not allowed vehicles", "truck", {0, 1}),
        ("Depot", "South", {2}),
    ],
)
def test_allowed_vehicles(heading, cell, allowed, tmp_path):
    vehicles = "type,count,depot,max kg\nVan,2,North,99\nTruck,1,South,99\n"
    depots = "name,x,y\nNorth,0,0\nSouth,0,9\n"
    day = read(with_columns(tmp_path, heading, cell, vehicles=vehicles, depots=depots))
    assert (day.orders["A"].vehicles, day.orders["B"].vehicles) == (allowed, None)


@pytest.mark.parametrize(
    ("headings", "first", "second", "expected"),
    [
        ("Can skip", "yes", "no", [(True, None, 0), (False, None, 0)]),
        ("Mandatory", "no", "", [(True, None, 0), (False, None, 0)]),
        ("Penalty if skipped", "40", "", [(True, 40, 0), (False, None, 0)]),
        ("Optional,Prize", "no,40", "yes,30", [(False, None, 0), (True, 30, 0)]),
        ("Priority", "5", "", [(False, None, 5), (False, None, 0)]),
        ("Priority", "High", "Low", [(False, None, 2), (False, None, 0)]),
        ("Priority", "A", "B", [(False, None, 1), (False, None, 0)]),
        ("Priority (1 = highest)", "1", "3", [(False, None, 2), (False, None, 0)]),
    ],
)
def test_what_may_be_left_out(headings, first, second, expected, tmp_path):
    orders = read(with_columns(tmp_path, headings, first, second)).orders.values()
    assert [(x.is_optional, x.skip_cost, x.priority) for x in orders] == expected


def test_a_group_is_alternatives_unless_it_looks_like_a_class(tmp_path):
    """Reading a sales region as alternatives would drop all its orders but one."""
    day = read(with_columns(tmp_path, "Group", "g", "G"))
    assert [order.group for order in day.orders.values()] == ["g", "g"]
    assert "just one order of each group is served" in day.loud
    orders = "order,x,y,kg,group\n" + "".join(f"O{x},{x},1,5,east\n" for x in range(5))
    day = read(folder(tmp_path, orders=orders))
    assert {order.group for order in day.orders.values()} == {None}
    assert '"group" is not read' in day.loud


def test_a_rule_reads_a_further_column_which_is_then_not_unread(tmp_path):
    path = with_columns(
        tmp_path, "Max ride (h),Fragile", "1.5,yes", vehicles="name,max kg,Axles\nV,99,3\n"
    )
    assert "Max ride" in read(path).said
    seen = []

    class Reads(hillwalk_routes.RouteRule):
        def read(self, problem):
            seen.extend(problem.order_figures(x).tolist() for x in ("max ride", "fragile"))
            seen.append(problem.vehicle_figures("axles").tolist())

    assert read(path, rules=[Reads]).said == ""
    assert seen == [[90, 0], [1, 0], [3]]


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("from,to", "9:00,8:00", "line 2: expected a time no earlier than the start"),
        (
            "from,to,release",
            "9:00,10:00,8",
            'line 2: expected a clock time such as 8:00 for "release"',
        ),
        ("window", "mornings", 'line 2: expected a window such as 8:00-12:00 for "window"'),
        (
            "vehicle",
            "Vann",
            'line 2: expected the name of a vehicle or of a kind for "vehicle", got "Vann"; did you',
        ),
        ("priority", "soon", "line 2: expected a whole number, or one of low"),
        ("pickup place", "Mill", 'line 2: expected coordinates for "Mill"'),
        ("type", "shipment", 'line 2: expected a column "pickup place"'),
        ("from 2,to", "8:00,9:00", "line 1: expected a column for the other end of the window"),
        ("pickup x", "4", 'line 1: expected a column "pickup place y" beside "pickup x"'),
        ("optional", "maybe", 'line 2: expected yes or no for "optional"'),
    ],
)
def test_a_bad_cell_is_refused_with_its_file_and_line(headings, cells, message, tmp_path):
    assert f"orders.csv, {message}" in refusal(with_columns(tmp_path, headings, cells))


@pytest.mark.parametrize(
    ("file", "parameters"),
    [
        ("wholesaler.csv", {}),
        ("deliveries.csv", {}),
        (CASES / "two-orders.csv", {"capacity": 10}),
        (CASES / "detour.csv", {"matrix": "no-road-matrix.csv"}),
        (CASES / "merged.xlsx", {}),
    ],
)
def test_a_plan_for_a_table_of_vrptw_costs_the_same(file, parameters, plain):
    path = FULL_EXAMPLE.parent / file
    plan = hillwalk.solve({"problem": {"use": "vrptw", **parameters}, "search": "none"}, path)
    routes = [list(map(str, route)) for route in plan.solution]
    verdict = hillwalk.verify({"problem": {"use": "vrp", **parameters}}, path, routes)
    assert verdict.feasible == plan.feasible
    assert np.isclose(verdict.objective, plan.objective)


@pytest.mark.slow
@pytest.mark.parametrize("path", [EXAMPLE, FULL_EXAMPLE], ids=lambda path: path.stem)
def test_an_example_can_be_served(path, plain):
    assert hillwalk.solve("vrp", path, iterations=10, seed=1).feasible


@pytest.mark.parametrize("rules", ["none", "usual", "all"])
def test_a_generated_day_is_read_whole_and_can_be_served(rules, write, plain):
    text = hillwalk.generate("vrp", 12, seed=3, settings={"rules": rules, "depots": 3})
    assert text == hillwalk.generate("vrp", 12, seed=3, settings={"rules": rules, "depots": 3})
    day = read(path := write("day.csv", text))
    assert (len(day.orders), len(day.statement.depots), day.said) == (12, 3, "")
    assert hillwalk.solve({"problem": "vrp", "search": "none"}, path).feasible

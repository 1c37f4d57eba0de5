"""The tables of vehicles, depots and breaks, and how an instance's tables are found."""

import math

import openpyxl
import pytest
from fleet_tables import DEPOTS, ORDERS, VEHICLES, folder, read, refusal

TWO_DEPOTS = "name,x,y,opens,closes,loading time\nNorth,0,0,6:00,18:00,20\nSouth,0,9,,,\n"


def with_columns(tmp_path, headings, cells, **tables):
    vehicles = f"vehicle,capacity (kg),speed,{headings}\nVan,100,60,{cells}\n"
    return folder(tmp_path, vehicles=vehicles, **tables)


@pytest.mark.parametrize(
    ("headings", "cells", "fields"),
    [
        ("Day rate,Cost (per km)", "50,0.4", {"fixed_cost": 50, "length_cost": 0.4}),
        ("Fixed cost", "50", {"length_cost": 1}),
        ("Day rate,Rate per km", "£50,£0.40", {"fixed_cost": 50, "length_cost": 0.4}),
        (
            "€/h,Driving cost per min",
            "30,2",
            {"time_cost": 0.5, "driving_cost": 2, "length_cost": 0},
        ),
        (
            "Overtime after (h),Overtime premium,Max overtime",
            "8,12,1:30",
            {"regular_time": 480, "overtime_cost": 0.2, "max_duration": 570},
        ),
        ("Max hours per day,Max drive time", "9,4:30", {"max_duration": 540, "max_driving": 270}),
        ("Range,Max drops", "120,14", {"max_length": 120, "max_stops": 14}),
        (
            "Working hours,Latest start",
            "7:00-15:30,8:00",
            {"shift": (420, 930), "latest_start": 480},
        ),
        ("Start,Back by", "7:00,15:30", {"shift": (420, 930), "start_depot": 0}),
        ("Max trips", "3", {"reload_depots": (0,), "max_reloads": 2}),
        ("Max trips", "1", {"reload_depots": ()}),
        ("Reloads", "1", {"reload_depots": (0,), "max_reloads": 1}),
        ("Can reload", "yes", {"reload_depots": (0,), "max_reloads": math.inf}),
        ("Return to depot", "no", {"end": None, "end_depot": None}),
        ("Start,End", "anywhere,", {"start": None, "end_depot": 0}),
        ("Speed factor", "0.5", {"pace": 2}),
    ],
)
def test_a_vehicles_columns(headings, cells, fields, tmp_path):
    day = read(with_columns(tmp_path, headings, cells))
    assert {name: getattr(day.vehicles["Van"], name) for name in fields} == fields
    assert day.said == ""


def test_a_limit_that_can_only_be_in_hours_is_read_so(tmp_path):
    day = read(with_columns(tmp_path, "Shift start,Max duration", "7:00,9"))
    assert day.vehicles["Van"].max_duration == 540
    assert '"Max duration" is read in hours' in day.loud


def test_overtime_without_a_regular_time_is_named(tmp_path):
    assert '"Overtime rate" is not read' in read(with_columns(tmp_path, "Overtime rate", "9")).loud


def test_kinds_with_a_count_give_numbered_vehicles(tmp_path):
    vehicles = "Type,Qty,Active,Max kg\nVan,2,yes,50\nTruck,1,,\nOld,4,no,70\nVAN,1,yes,60\n"
    day = read(folder(tmp_path, vehicles=vehicles))
    capacities = {name: vehicle.capacity[0] for name, vehicle in day.vehicles.items()}
    assert capacities == {"Van 1": 50, "Van 2": 50, "Truck": math.inf, "Van 3": 60}


def test_a_blank_among_the_costs_of_distance_is_named(tmp_path):
    """Such a vehicle drives for nothing, and would get all the long routes."""
    day = read(folder(tmp_path, vehicles="name,max kg,cost per km\nA,50,0.4\nB,50,\n"))
    assert 'line 3: "cost per km" is blank, which counts as 0' in day.loud


def test_one_file_can_have_each_table_under_its_title(write):
    day = read(write("day.csv", f"{ORDERS}Depots\n{DEPOTS}\nVehicles,,\n{VEHICLES}"))
    assert (list(day.orders), list(day.vehicles), day.said) == (["A", "B"], ["Van"], "")


def test_row_numbers_are_no_counts(tmp_path):
    day = read(folder(tmp_path, vehicles="Number,Max kg\n1,50\n2,50\n3,50\n"))
    assert (len(day.vehicles), '"Number" is not read' in day.loud) == (3, True)


def test_further_tables_give_the_vehicles_their_kinds_and_drivers_columns(tmp_path):
    tables = {
        "vehicles": "Reg,Type,Max kg\nAB1,Van,\nAB2,Van,70\nCD3,Truck,\n",
        "vehicle types": "Type,Max kg,Speed\nVan,50,60\nTruck,90,30\n",
        "drivers": "Driver,Van,Shift\nKim,CD3,6:00-14:00\n",
    }
    day = read(folder(tmp_path, **tables))
    assert [(x.name, x.capacity, x.pace, x.shift.ready) for x in day.vehicles.values()] == [
        ("AB1", (50,), 1, 0),
        ("AB2", (70,), 1, 0),
        ("CD3", (90,), 2, 360),
    ]
    assert day.kept["vehicles"]["Driver"] == [None, None, "Kim"]
    tables["vehicles"] += "EF4,Trukc,\n"
    assert 'line 5: expected a name from "vehicle types"' in refusal(folder(tmp_path, **tables))


def test_starts_ends_and_reloads(tmp_path):
    vehicles = (
        "name,max kg,speed,depot,end,home x,home y,reload at\n"
        "A,99,60,North,South,,,North; South\nB,99,60,South,,5,5,yes\nC,99,60,South,depot,5,6,\n"
    )
    day = read(folder(tmp_path, vehicles=vehicles, depots=TWO_DEPOTS))
    ends = [(day.place(x.start), day.place(x.end), x.reload_depots) for x in day.vehicles.values()]
    assert ends == [
        ("North", "South", (0, 1)),
        ("B start", "B start", (1,)),
        ("C start", "South", ()),
    ]
    assert [(x.hours, x.loading) for x in day.statement.depots] == [
        ((360, 1080), 20),
        ((0, math.inf), 0),
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "breaks"),
    [
        ("Lunch,Lunch (min)", "11:30-13:30,30", [(30, 690, 780)]),
        ("Break earliest,Break latest,Break length", "11:30,13:30,30", [(30, 690, 810)]),
        ("Break start,Break end", "12:00,12:45", [(45, 720, 720)]),
        ("Lunch start,Break minutes", "12:00,20", [(20, 720, 720)]),
        (
            "Lunch window,Break 2 window,Break 2 (min)",
            "12:00-12:30,9:00-10:00,10",
            [(10, 540, 590), (30, 720, 720)],
        ),
        ("Shift,Break", "6:00-15:00,30", [(30, 540, 720)]),
        ("Lunch,Lunch (min)", ",", []),
    ],
)
def test_breaks_in_columns(headings, cells, breaks, tmp_path):
    vehicle = read(with_columns(tmp_path, headings, cells)).vehicles["Van"]
    assert [(each.duration, *each.windows[0]) for each in vehicle.breaks] == breaks


def test_a_table_of_breaks(tmp_path):
    vehicles = "type,count,max kg,speed\nVan,2,99,60\nTruck,1,99,60\n"
    breaks = "Vehicle,Break,From,To,Minutes\n,Lunch,12:00,14:00,30\nTruck,Rest,9:00,10:00,15\n"
    day = read(folder(tmp_path, vehicles=vehicles, breaks=breaks))
    names = [[each.name for each in vehicle.breaks] for vehicle in day.vehicles.values()]
    assert (names, day.said) == ([["Lunch"], ["Lunch"], ["Rest", "Lunch"]], "")


def test_each_depot_can_have_its_own_identical_vehicles(tmp_path):
    depots = "name,x,y,vehicles,capacity\nNorth,0,0,2,50\nSouth,0,9,1,70\n"
    day = read(folder(tmp_path, vehicles=None, depots=depots))
    fleet = [(x.name, day.place(x.start), x.capacity) for x in day.vehicles.values()]
    assert fleet == [(1, "North", (50,)), (2, "North", (50,)), (3, "South", (70,))]


def test_a_vehicles_depot_can_be_a_row_of_the_orders(tmp_path):
    orders = "name,x,y,kg\nA,1,1,5\nYard,0,0,\n"
    day = read(with_columns(tmp_path, "base", "yard", orders=orders, depots=None))
    assert (list(day.orders), day.statement.depots[0].name, day.said) == (["A"], "Yard", "")


def test_a_depot_that_has_an_orders_number_gets_another_name(tmp_path):
    day = read(folder(tmp_path, orders="id,x,y,kg\n1,5,5,5\n", depots="id,x,y\n1,0,0\n"))
    assert day.statement.depots[0].name == "depot 1"
    assert day.statement.points[day.stops["1"].place].tolist() == [5, 5]


@pytest.mark.parametrize("title", ["Tuesday", "Customer orders", "Customers"])
def test_sheets_are_found_by_a_word_of_their_titles(title, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Fill in by noon"])
    sheets = {"Fleet list": f"Vehicles\n{VEHICLES}", "Our warehouses": DEPOTS, title: ORDERS}
    for name, text in (sheets | {"Fleet (old)": VEHICLES}).items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "day.xlsx")
    day = read(tmp_path / "day.xlsx")
    assert (list(day.orders), list(day.vehicles)) == (["A", "B"], ["Van"])
    assert '"Fleet (old)"' in day.said


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        (
            "depot",
            "Nrth",
            'expected the name of a depot or a place for "depot", got "Nrth"; did you mean "North"?',
        ),
        ("note", "", 'expected its start in a column "depot"; the choices are North, South'),
        ("depot,shift start", "North,7", 'expected a clock time such as 8:00 for "shift start"'),
        ("depot,count", "North,1.5", 'expected a whole number for "count"'),
        ("depot,lunch from", "North,12:00", "expected how long the lunch lasts"),
    ],
)
def test_a_bad_cell_is_refused_with_its_file_and_line(headings, cells, message, tmp_path):
    path = with_columns(tmp_path, headings, cells, depots=TWO_DEPOTS)
    assert f"vehicles.csv, line 2: {message}" in refusal(path)

"""Travel from coordinates, grids, lists of legs and OSRM's JSON."""

import json
import math

import pytest
from fleet_tables import folder, read, refusal

import hillwalk

NAMED = {"orders": "order,shop,kg,due\n1,A,5,12:00\n2,B,5,\n", "depots": "depot\nNorth\n"}
GRID = ",North,A,B\nNorth,0,600,1200\nA,660,0,\nB,1260,300,0\n"
ON_A_MAP = {
    "orders": "name,lat,lon,kg,due\nA,52.1,5.1,5,12:00\nB,52.2,5.1,5,\n",
    "depots": "depot,lat,lon\nNorth,52.0,5.1\n",
}
MILE = 1.609344


def reply(order=(0, 1, 2), **changes):
    """Give OSRM's reply for North, A and B, with its rows in some order."""
    seconds = [[0, 600, 1200], [660, 0, None], [1260, 300, 0]]
    durations = [[seconds[start][end] for end in order] for start in order]
    distances = [[entry and 20 * entry for entry in row] for row in durations]
    points = [{"location": [5.1003, 52 + index / 10], "distance": 20.5} for index in order]
    table = {"durations": durations, "distances": distances, "sources": points}
    return json.dumps({"code": "Ok", **table, "destinations": points, **changes})


@pytest.mark.parametrize(
    ("tables", "leg", "unit"),
    [
        ({"Travel time (s)": GRID, "Meters": GRID}, (0.6, 10), "km"),
        ({"times": f"seconds{GRID}", "distances": f"miles{GRID}"}, (600, 10), "mi"),
        ({"matrix": GRID}, (None, 600), ""),
        ({"Drive minutes": "0,7,8\n7,0,9\n8,9,0\n"}, (None, 7), ""),
        (
            {"legs": "From,To,Distance (m),Drive time (h)\nNorth,A,900,0.5\nA,B,5,1\n"},
            (0.9, 30),
            "km",
        ),
    ],
)
def test_matrices_and_their_units(tables, leg, unit, tmp_path):
    day = read(folder(tmp_path, **NAMED, **tables))
    assert (day.leg("North", "A"), day.statement.units.length, day.loud) == (leg, unit, "")


def test_a_blank_is_a_missing_road_in_that_direction_only(tmp_path):
    day = read(folder(tmp_path, **NAMED, minutes=GRID))
    assert (day.leg("A", "B"), day.leg("B", "A")) == ((None, math.inf), (None, 300))


def test_the_column_that_the_matrix_knows_names_the_place(tmp_path):
    orders = "order,contact name,Farm,kg\n1,Kim,A,5\n2,Lee,B,5\n"
    day = read(folder(tmp_path, **NAMED | {"orders": orders}, km=GRID))
    assert [day.place(stop.place) for stop in day.stops.values()] == ["A", "B"]


def test_vehicles_have_matrices_or_speeds_of_their_own(tmp_path):
    vehicles = "type,max kg,profile,speed\nVan,99,,\nTruck,99,,\nCargo,99,bike,15\n"
    own = {"minutes trucks": GRID.replace("600", "700"), "bike km": GRID.replace("600", "5")}
    day = read(folder(tmp_path, **NAMED, vehicles=vehicles, minutes=GRID, km=GRID, **own))
    assert [day.leg("North", "A", x) for x in range(3)] == [(600, 600), (600, 700), (5, 20)]
    assert day.said == ""


def test_speeds_rates_and_limits_are_converted_to_the_unit_of_length(tmp_path):
    vehicles = "name,max kg,Speed (mph),Cost per mile,Max miles\nVan,99,60,2,100\n"
    van = read(folder(tmp_path, **ON_A_MAP, vehicles=vehicles)).vehicles["Van"]
    assert (van.pace, van.length_cost, van.max_length) == pytest.approx(
        (1 / MILE, 2 / MILE, 100 * MILE)
    )


def test_a_speed_beside_a_matrix_of_times_is_named(tmp_path):
    path = folder(tmp_path, **NAMED, minutes=GRID, vehicles="name,max kg,speed\nVan,99,30\n")
    assert '"speed" is not read; a matrix gives the times' in read(path).loud
    assert "problem.speed is set, but a matrix gives" in refusal(path, speed=30)


def test_a_named_matrix_replaces_the_instances_own_of_its_kind(tmp_path, write):
    rush = write("rush.csv", f"min{GRID}".replace("600", "750"))
    day = read(folder(tmp_path, **NAMED, minutes=GRID, km=GRID), matrix=str(rush))
    assert (day.leg("North", "A"), '"minutes.csv" is not read' in day.loud) == ((600, 750), True)


def test_tolls_are_further_costs(tmp_path):
    legs = "from,to,min,toll\nNorth,A,5,2.5\nA,B,5,\n"
    statement = read(folder(tmp_path, **NAMED, legs=legs)).statement
    assert statement.profiles[0].costs.tolist() == [[0, 2.5, 0], [2.5, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"km": GRID}, "times need a speed"),
        ({"minutes": GRID.replace("B", "C")}, 'has no row for "B", of line 3 in orders.csv'),
        ({"minutes": "0,1\n1,0\n"}, "expected a row for each of the 3 places"),
        ({"minutes": GRID.replace("300", "-3")}, 'not negative from "B" to "A"'),
        (
            {"minutes": GRID, "vehicles": "name,max kg,max km\nVan,9,9\n"},
            '"max km" needs a matrix of distances',
        ),
        ({}, 'depots.csv, line 2: expected coordinates for "North"'),
    ],
)
def test_travel_that_is_lacking_is_refused(tables, message, tmp_path):
    speed = {} if tables else {"speed": 30}
    assert message in refusal(folder(tmp_path, **NAMED, **tables), **speed)


@pytest.mark.parametrize(("tables", "order"), [(NAMED, (0, 1, 2)), (ON_A_MAP, (2, 0, 1))])
def test_osrm_is_matched_by_coordinates_or_else_by_order(tables, order, tmp_path, write):
    path = folder(tmp_path, **tables)
    write("day/osrm.json", reply(order))
    day = read(path)
    assert (day.leg("A", "North"), day.leg("A", "B")) == ((13.2, 11), (math.inf, math.inf))
    assert day.said == ""


def test_vrptw_reads_osrm_too(write, plain):
    stops = "name,lat,lon,due\nDepot,52.0,5.1,\nA,52.1,5.1,12:00\nB,52.2,5.1,\n"
    problem = {"use": "vrptw", "matrix": str(write("table.json", reply((1, 2, 0))))}
    verdict = hillwalk.verify({"problem": problem}, write("stops.csv", stops), [["B", "A"]])
    assert (verdict.objective, verdict.feasible) == (1200 + 300 + 660, True)


def test_a_reply_is_an_instance_of_tsp(write, plain):
    verdict = hillwalk.verify("tsp", write("table.json", reply()), [1, 3, 2])
    assert (verdict.objective, verdict.feasible) == (1200 + 300 + 660, True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"code": "TooBig", "message": "Too many coordinates"}, 'error "Too many coordinates"'),
        ({"durations": [[0, 1, 2]]}, 'expected 1 entries in row 1 of "durations", got 3'),
        ({"durations": [[0, "x"], [1, 0]]}, 'not negative in row 1 of "durations", got "x"'),
        ({"durations": [[0, 1], [1, 0]]}, "both in one size"),
        ({"sources": [{"location": [1, 1]}] * 3}, "expected the same places"),
        ({"sources": [{"location": [5.1, 52]}] * 3, "destinations": None}, 'has no point at "A"'),
    ],
)
def test_a_bad_reply_is_refused(changes, message, tmp_path, write):
    file = write("table.json", reply(**changes))
    said = refusal(folder(tmp_path, **ON_A_MAP), matrix=str(file))
    assert said.startswith(str(file))
    assert message in said


def test_close_points_whose_heading_states_kilometers_are_not_taken_for_degrees(write, plain):
    path = write("orders.csv", "name,x (km),y (km)\nDepot,30.5,20.5\nShop,33.5,24.5\n")
    result = hillwalk.solve("vrp", path, iterations=1)
    assert result.objective == 10
    assert not [each for each in result.warnings if "degrees" in each]

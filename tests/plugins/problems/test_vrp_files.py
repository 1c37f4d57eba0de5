"""What planners give to cvrp and vrptw, and what they get back."""

import csv
import datetime
import json

import openpyxl
import pytest
from support import cli, cli_json, example_of, refusal

import hillwalk
from hillwalk import HillwalkWarning

pytestmark = pytest.mark.usefixtures("plain")

STOPS = """name,x,y,demand,from,to,service
Depot,0,0,,7:00,17:00,
=Mill,30,0,4,8:00,8:30,10
Farm,30,40,3,9:30,10:00,20
"""
FLEET = ["--set", "problem.capacity=10", "--set", "problem.speed=60", "--iterations", 10]
SOLOMON = "tiny\n\nVEHICLE\nNUMBER CAPACITY\n2 10\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n0 0 0 0 0 100 0\n1 2 3 4 0 50 5\n"
CVRPLIB = "NAME : tiny\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 5\nNODE_COORD_SECTION\n1 0 0\n2 2 3\n3 0 4\nDEMAND_SECTION\n1 0\n2 3\n3 3\nDEPOT_SECTION\n1\n-1\nEOF\n"


def test_the_stop_list_has_times_and_loads_and_reads_back(write, tmp_path):
    """The van leaves as late as the mill allows, and still waits 10 minutes at the farm."""
    stops, out = write("stops.csv", STOPS), tmp_path / "routes.csv"
    assert cli_json("solve", "vrptw", stops, *FLEET, "--out", out)["objective"] == 120
    assert out.read_text("utf-8-sig").splitlines() == [
        "vehicle,order,name,arrival,start,departure,demand,load on leaving,distance so far,ready,due",
        "1,0,Depot,08:00,08:00,08:00,0,7,0,07:00,17:00",
        "1,1,'=Mill,08:30,08:30,08:40,4,3,30,08:00,08:30",
        "1,2,Farm,09:20,09:30,09:50,3,0,70,09:30,10:00",
        "1,3,Depot,10:40,10:40,10:40,0,0,120,07:00,17:00",
    ]
    assert cli_json("verify", "vrptw", stops, out, *FLEET[:4])["solution"] == [["=Mill", "Farm"]]


@pytest.mark.parametrize(
    "text",
    [
        "Customer;X;Y;Qty;Time window;Service (min)\nMill;30;0;4;8:00 - 8:30;10\nWarehouse;0;0;;7:00 - 17:00;\nFarm;30;40;3;9:30-10:00;20\n",
        "name,type,x,y,weight,earliest,latest,duration\nMill,stop,30,0,4,8 am,8:30 AM,0:10\nYard,depot,0,0,0,7am,5 pm,\nFarm,stop,30,40,3,9:30 am,10 am,20 min\n",
        "name,x,y,demand,ready,due,service\nYard,0,0,0,420,1020,0\nMill,30,0,4,480,510,10\nFarm,30,40,3,570,600,20\n",
    ],
    ids=["one window column", "am and pm", "minutes"],
)
def test_the_same_stops_as_other_planners_write_them(write, text):
    result = cli_json("solve", "vrptw", write("stops.csv", text), *FLEET)
    assert (result["solution"], result["objective"]) == ([["Mill", "Farm"]], 120)


def test_a_workbook_with_real_times_and_its_own_matrix(tmp_path):
    """The matrix is one-sided and in another order, so only B before A is short."""
    book = openpyxl.Workbook()
    book.active.append(["name", "from", "to"])
    for name in ("Depot", "A", "B"):
        book.active.append([name, datetime.time(8), datetime.time(9)])
    travel = book.create_sheet("travel")
    for row in ([None, "B", "A", "Depot"], ["B", 0, 5, 40], ["A", 40, 0, 6], ["Depot", 7, 40, 0]):
        travel.append(row)
    book.save(tmp_path / "stops.xlsx")
    result = hillwalk.solve(
        "vrptw",
        tmp_path / "stops.xlsx",
        iterations=10,
        settings={"problem.sheet": "Sheet", "problem.matrix_sheet": "travel"},
    )
    assert (result.solution, result.objective) == ([["B", "A"]], 18)


def test_a_matrix_beside_the_stops_must_have_every_stop(write):
    stops = write("stops.csv", STOPS)
    write("travel.csv", ",Depot,Farm\nDepot,0,1\nFarm,1,0\n")
    assert 'travel.csv: has no row for "=Mill"' in refusal(
        "solve", "vrptw", stops, *FLEET, "--set", "problem.matrix=travel.csv"
    )


def test_geojson_has_longitude_first_and_every_stop(tmp_path):
    out, plot = tmp_path / "routes.geojson", tmp_path / "routes.png"
    routes = cli_json(
        "solve", "vrptw", example_of("vrptw"), "--iterations", 30, "--out", out, "--plot", plot
    )["solution"]
    features = json.loads(out.read_text("utf-8"))["features"]
    lines = [
        each["geometry"]["coordinates"]
        for each in features
        if each["geometry"]["type"] == "LineString"
    ]
    assert [len(line) for line in lines] == [len(route) + 2 for route in routes]
    assert lines[0][0] == lines[0][-1] == [5.066, 52.0907]
    names = {
        row["name"] for row in csv.DictReader(example_of("vrptw").read_text("utf-8").splitlines())
    }
    assert {each["properties"].get("name") for each in features} - {None} == names
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_an_unserved_stop_stays_in_the_stop_list(write, tmp_path):
    out = tmp_path / "routes.csv"
    outcome = cli(
        "solve",
        "vrptw",
        write("stops.csv", STOPS.replace("8:00,8:30", "7:00,7:15")),
        *FLEET,
        "--out",
        out,
    )
    assert outcome.exit_code == 3
    assert "even a direct trip arrives after its due time of 07:15" in outcome.output
    assert out.read_text().splitlines()[-1].startswith("unserved,,'=Mill")


def test_sol_files_number_customers_from_one_and_start_a_run(write, tmp_path):
    instance, out = write("tiny.vrp", CVRPLIB), tmp_path / "tiny.sol"
    cli_json(
        "solve",
        "cvrp",
        instance,
        "--iterations",
        0,
        "--start",
        write("start.sol", "Route #1: 2\nRoute #2: 1\nCost 99\n"),
        "--out",
        out,
    )
    assert out.read_text() == "Route #1: 2\nRoute #2: 1\nCost 16\n"
    assert "line 2: stop 3 is not in the instance" in refusal(
        "verify", "cvrp", instance, write("bad.sol", "Route #1: 1\nRoute #2: 3\n")
    )


def test_a_solomon_file_cuts_legs_to_one_decimal(write):
    assert hillwalk.verify("vrptw", write("tiny.txt", SOLOMON), [[1]]).objective == 7.2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            STOPS.replace("8:00,8:30", "8:00,7:30"),
            "line 3: expected a time no earlier than the window opens",
        ),
        (
            STOPS.replace("9:30", "half nine"),
            'line 4: expected a time such as 8:30 or 2:15 pm for "from", got "half nine"',
        ),
        (STOPS.replace("9:30", "9"), "line 4: expected a time such as"),
        (STOPS.replace(",3,", ",-3,"), "line 4: expected a number that is not negative"),
        (STOPS.replace("Farm", "=Mill"), "line 4"),
        (
            SOLOMON.replace("0 50 5", "0 50"),
            "line 10: expected an id, x, y, demand, ready, due and service",
        ),
        (
            SOLOMON.replace("0 50 5", "60 50 5"),
            "line 10: expected no negative number, and no due time before",
        ),
        (CVRPLIB.replace("3 3\nDEPOT", "DEPOT"), "DEMAND_SECTION has no line for node 3"),
        (CVRPLIB.replace("1\n-1", "1\n2\n-1"), "several are not supported"),
    ],
    ids=range(9),
)
def test_a_wrong_file_is_refused_at_its_line(write, text, message):
    assert message in refusal("solve", "vrptw", write("stops.txt", text), *FLEET)


def test_what_the_table_lacks_is_asked_for(write):
    stops = write("stops.csv", STOPS)
    assert "--set problem.capacity=N" in refusal("solve", "vrptw", stops, *FLEET[2:])
    assert "--set problem.speed=40" in refusal("solve", "vrptw", stops, *FLEET[:2])


def test_a_column_that_looks_like_a_constraint_is_not_ignored_in_silence(write):
    stops = write("stops.csv", "name,x,y,best time slot\nDepot,0,0,\nA,3,4,morning\n")
    with pytest.warns(HillwalkWarning, match='the column "best time slot" is not read'):
        assert hillwalk.solve("cvrp", stops, iterations=1).objective == 10

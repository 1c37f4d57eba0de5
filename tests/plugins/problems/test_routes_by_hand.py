"""A planner edits a plan of routes, and is told by rule what that costs or breaks."""

import math

import pytest
from support import cli, edited

import hillwalk
from hillwalk import InputError
from hillwalk_log_truck import LogTruck

pytestmark = pytest.mark.usefixtures("plain")
POINTS = dict(
    zip(
        "DABCEFGH",
        [(0, 0), (10, 0), (20, 0), (20, 10), (0, 10), (0, 20), (5, 25), (9, 21)],
        strict=True,
    )
)
ROUTES = [["B", "A", "C"], ["E", "G", "F", "H"]]


def length(routes):
    stops = ["D", *(stop for route in routes for stop in [*route, "D"])]
    return sum(math.dist(POINTS[x], POINTS[y]) for x, y in zip(stops, stops[1:], strict=False))  # noqa: RUF007


@pytest.fixture
def stops(write):
    rows = [
        f"{name},{'depot' if name == 'D' else 'stop'},{x},{y},{int(name != 'D')},"
        f"{'9:00' if name == 'B' else ''},{'8:00' if name == 'D' else ''},4,60\n"
        for name, (x, y) in POINTS.items()
    ]
    return write("stops.csv", "name,type,x,y,demand,due,ready,capacity,speed\n" + "".join(rows))


@pytest.fixture(params=[".csv", ".xlsx"])
def plan(request, stops, tmp_path):
    hillwalk.verify("vrptw", stops, ROUTES).write(path := tmp_path / f"plan{request.param}")
    return path


def row(rows, name):
    return next(each for each in rows if each["name"] == name)


def swap_rows(rows):
    rows[1], rows[2] = rows[2], rows[1]


def swap_numbers(rows):
    rows[1]["order"], rows[2]["order"] = rows[2]["order"], rows[1]["order"]


def cut_and_paste(rows):
    rows.insert(1, rows.pop(rows.index(row(rows, "H"))))
    rows[1]["vehicle"] = rows[0]["vehicle"]


@pytest.mark.parametrize(
    ("edit", "routes"),
    [
        (swap_rows, ["ABC", "EGFH"]),
        (swap_numbers, ["ABC", "EGFH"]),
        (lambda rows: row(rows, "G").update(order=3.5), ["BAC", "EFGH"]),
        (lambda rows: row(rows, "E").update(vehicle=1, order=2.5), ["BAEC", "GFH"]),
        (lambda rows: row(rows, "B").update(vehicle=3), ["AC", "EGFH", "B"]),
        (cut_and_paste, ["HBAC", "EGF"]),
        (lambda rows: rows.sort(key=lambda each: each["name"]), ["BAC", "EGFH"]),
        (
            lambda rows: rows.insert(2, {"vehicle": 1, "name": rows.pop(-2)["name"]}),
            ["BHAC", "EGF"],
        ),
    ],
)
def test_an_edit_is_read_as_it_is_meant(edit, routes, stops, plan):
    verdict = hillwalk.verify("vrptw", stops, edited(plan, edit))
    assert verdict.solution == list(map(list, routes))
    assert verdict.objective == pytest.approx(length(routes))


def test_verify_says_by_rule_what_an_edit_costs_and_breaks(stops, plan, tmp_path):
    changed = edited(plan, lambda rows: row(rows, "B").update(vehicle=2, order=9))
    against = ["--against", plan] if plan.suffix == ".csv" else []
    outcome = cli("verify", "vrptw", stops, changed, *against, "--out", tmp_path / "checked.csv")
    assert outcome.exit_code == 3
    before, after = length(ROUTES), length(["AC", "EGFHB"])
    lateness = length(["EGFHB"]) - 20 - 60
    text = " ".join(outcome.stdout.split())
    assert f"distance: {after:.2f} (+{after - before:.2f} from {before:.2f})" in text
    assert "rule capacity: broken once (was kept)" in text
    assert "rules kept all served violates" in text
    assert "vehicle 2 carries 5, above its capacity of 4" in text
    assert f'vehicle 2 reaches stop "B" {lateness:.4g} min after its due time of 09:00' in text
    assert ('an edit to the sheet "Vehicles" has no effect' in outcome.stderr) != bool(against)
    assert "\n2,5,B,09:0" in (tmp_path / "checked.csv").read_text()
    assert hillwalk.solve("vrptw", stops, start=changed, iterations=20).feasible


def test_a_deleted_row_is_an_unserved_stop_that_a_start_serves_again(stops, plan):
    changed = edited(plan, lambda rows: rows.remove(row(rows, "F")))
    rules = {rule.name: rule.breaches for rule in hillwalk.verify("vrptw", stops, changed).rules}
    assert rules["all served"] == ['stop "F" is not served']
    assert hillwalk.solve("vrptw", stops, start=changed, iterations=0).feasible


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Z", 'line 4: expected the name of a stop for "name", got "Z"'),
        ("B", "line 4: .* twice, also on line 3"),
    ],
)
def test_a_wrong_name_is_refused_with_its_line(name, message, stops, plan):
    with pytest.raises(InputError, match=message):
        hillwalk.verify("vrptw", stops, edited(plan, lambda rows: rows[2].update(name=name)))


def by_alphabet(rows):
    rows.sort(key=lambda each: each["name"].replace("É", "E").replace("Ö", "O"))


def two_moves(rows):
    rows.insert(2, rows.pop(6))
    rows.insert(4, rows.pop(8))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (by_alphabet, "0123456789"),
        (lambda rows: rows.sort(key=lambda each: each["note"] or "~"), "0123456789"),
        (two_moves, "0162834579"),
    ],
)
def test_sorting_a_tour_keeps_it_and_moving_rows_does_not(edit, expected, write, tmp_path):
    names = ["Mill", "École", "Zoo", "Bank", "Öl", "Farm", "Quay", "Dock", "Park", "Hotel"]
    notes = ["", "", "b", "", "", "a", "", "", "b", ""]
    rows = [f"{name},{x},{x * x},{notes[x]}\n" for x, name in enumerate(names)]
    places = write("places.csv", "name,x,y,note\n" + "".join(rows))
    hillwalk.verify("tsp", places, names).write(path := tmp_path / "tour.csv")
    tour = hillwalk.verify("tsp", places, edited(path, edit)).solution
    assert tour == [names[int(each)] for each in expected]


def test_a_name_that_has_lost_its_zeros_is_found(write):
    stops = write("stops.csv", "name,x,y\nDepot,0,0\n007,3,4\n0042,6,8\n")
    plan = write("plan.csv", "vehicle,name\n1,42\n1,7\n")
    assert hillwalk.verify("cvrp", stops, plan).solution == [["0042", "007"]]


def test_orders_with_ids_keep_their_customer(write):
    text = "order id,name,x,y\n0,Depot,0,0\nA7,Shop,3,4\nA8,Shop,3,4\n"
    visits = hillwalk.verify("cvrp", write("orders.csv", text), [["A8", "A7"]]).tables["visits"]
    assert [(each["name"], each["customer"]) for each in visits[1:3]] == [
        ("A8", "Shop"),
        ("A7", "Shop"),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_load_on_a_truck_that_is_too_heavy_for_its_road_breaks_that_rule(suffix, tmp_path):
    recipe = {"problem": {"use": "log-truck", "speed": 40}, "search": "none"}
    result = hillwalk.solve(recipe, LogTruck.full_example)
    notes = {each["task"]: each["note"] for each in result.tables["trips"]}
    assert (notes["Load 103"], notes[None]) == ("Sawlogs 5 m", None)
    result.write(path := tmp_path / f"plan{suffix}")

    def give_to_the_first_truck(rows):
        next(each for each in rows if each["task"] == "Load 103")["truck"] = "Truck 1"

    verdict = hillwalk.verify(recipe, LogTruck.full_example, edited(path, give_to_the_first_truck))
    rules = {rule.name: rule.breaches for rule in verdict.rules}
    assert rules["suitable vehicle"] == ['truck "Truck 1" does not suit task "Load 103"']

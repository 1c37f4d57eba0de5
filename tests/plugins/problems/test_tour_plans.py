"""The plans of tsp, ptsp, gtsp and changing-tsp, and the way back from a planner's edits."""

import itertools
import json
import math

import pytest
from support import cli, edited

import hillwalk
from hillwalk import InputError
from hillwalk_tsp import Tsp

pytestmark = pytest.mark.usefixtures("plain")

POINTS = {"A": (0, 0), "B": (3, 0), "C": (6, 4), "D": (3, 8), "E": (0, 8), "F": (-3, 4)}
PLACES = "name,x (km),y (km),note\n" + "".join(
    f"{name},{x},{y},={name}\n" for name, (x, y) in POINTS.items()
)
CLUSTERS = "name,cluster,x,y\nA,west,0,0\nB,south,3,0\nC,east,6,4\nD,east,3,8\nE,north,0,8\n"
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])


def length(names):
    return sum(math.dist(POINTS[a], POINTS[b]) for a, b in itertools.pairwise([*names, names[0]]))


def figures(verdict):
    return {each.name: (each.value, each.unit) for each in verdict.key_figures}


def breaches(verdict):
    return {rule.name: rule.breaches for rule in verdict.rules if rule.breaches}


@pytest.fixture
def edit(write, tmp_path):
    """Write the plan of a tour, change its rows, and give the verdict on the edited file."""

    def verdict_after(change, suffix=".csv", problem="tsp", table=PLACES, tour="ABCDEF"):
        instance = write("places.csv", table)
        path = tmp_path / f"plan{suffix}"
        hillwalk.verify(problem, instance, list(tour)).write(path)
        return hillwalk.verify(problem, instance, edited(path, change))

    return verdict_after


def test_a_tour_is_described_from_the_first_place_with_the_planners_columns(write):
    verdict = hillwalk.verify("tsp", write("places.csv", PLACES), list("CBAFED"))
    assert verdict.text(".csv").splitlines()[:3] == [
        "order,name,distance so far,distance to next,note",
        "1,A,0,5.0,'=A",
        "2,F,5.0,5.0,'=F",
    ]
    assert verdict.text(".txt").splitlines()[:2] == [
        "order,name,distance so far,distance to next",
        "1,A,0,5.0",
    ]
    assert figures(verdict)["distance"] == (26, "km")
    assert figures(verdict)["longest leg"] == (5, "km")
    assert [(rule.name, rule.cost) for rule in verdict.rules] == [
        ("distance", 26),
        ("each place once", None),
    ]


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("name,x,y\nA,0,0\nB,1,1\n", ""),
        ("name,lat,lon\nA,0,0\nB,1,1\n", "km"),
        ("from,to,time (min)\nA,B,3\nB,A,4\n", "min"),
        ("miles,A,B\nA,0,3\nB,4,0\n", "mi"),
    ],
)
def test_the_unit_is_the_one_that_the_table_states(write, table, unit):
    verdict = hillwalk.verify("tsp", write("places.csv", table), ["A", "B"])
    assert figures(verdict)["distance"][1] == unit


def test_a_missing_road_breaks_its_rule_and_costs_nothing():
    matrix = [[0, 1, math.inf], [2, 0, math.inf], [4, 8, 0]]
    verdict = hillwalk.verify("tsp", {"matrix": matrix, "names": list("ABC")}, list("ABC"))
    sentences = ['no road reaches "C"', 'there is no road from "B" to "C"']
    assert breaches(verdict) == {"roads": sentences}
    assert (verdict.violations, verdict.rules[0].cost) == (sentences, 1 + 4)


@both_files
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda rows: rows.insert(1, rows.pop(3)), "ADBCEF"),
        (lambda rows: rows[4].update(order=1.5), "AEBCDF"),
        (lambda rows: (rows[1].update(order=3), rows[2].update(order=2)), "ACBDEF"),
        (lambda rows: (rows[1].update(name="e"), rows[4].update(name="B")), "AECDBF"),
        (lambda rows: rows[2].update({"distance to next": "long"}), "ABCDEF"),
    ],
)
def test_a_planner_reorders_by_rows_numbers_or_names(edit, suffix, change, expected):
    verdict = edit(change, suffix)
    assert (verdict.solution, verdict.feasible) == (list(expected), True)
    assert verdict.objective == pytest.approx(length(expected))


@both_files
def test_new_numbers_count_while_the_distances_show_that_no_row_was_moved(edit, suffix):
    def renumber(rows):
        rows[1]["order"], rows[2]["order"] = 3, 2

    assert edit(renumber, suffix, tour="ADBFCE").solution == list("ABDFCE")


def test_sorting_by_name_keeps_the_tour(edit):
    verdict = edit(lambda rows: rows.sort(key=lambda row: row["name"]), tour="ADBFCE")
    assert verdict.solution == list("ADBFCE")


@both_files
def test_sorting_by_the_longest_leg_keeps_the_tour(edit, suffix):
    """As text, 14.04 would stand before 2.236, and the rows would seem moved on purpose."""
    table = "name,x,y\nA,0,0\nB,2,1\nC,16,2\nD,19,5\nE,9,9\nF,2,8\n"

    def longest_first(rows):
        rows.sort(key=lambda row: -float(row["distance to next"]))

    assert edit(longest_first, suffix, table=table).solution == list("ABCDEF")


@both_files
def test_a_deleted_stop_is_a_breach_and_returns_where_it_adds_least(edit, suffix):
    verdict = edit(lambda rows: rows.pop(1), suffix, tour="ADBCEF")
    assert breaches(verdict) == {"each place once": ['"D" is not visited']}
    assert (verdict.solution, verdict.feasible) == (list("ABCDEF"), False)


def test_a_plan_without_rows_reads_back(edit):
    assert len(edit(list.clear).violations) == 6


def test_verify_reports_a_deleted_stop_and_a_search_goes_on_from_it(write):
    instance = write("places.csv", PLACES)
    plan = write(
        "plan.csv", "order;name;distance so far\n1;A;0\n2;B;3,0\n3;C;8,0\n4;D;13\n5;E;16\n"
    )
    assert cli("verify", "tsp", instance, plan).exit_code == 3
    solved = cli("solve", "tsp", instance, "--start", plan, "--set", "search=none", "--json")
    assert json.loads(solved.stdout)["solution"] == list("ABCDEF")


@pytest.mark.parametrize(
    ("name", "message"),
    [("Z", 'line 5: expected the name of a place .* got "Z"'), ("B", "line 5: .*also on line 3")],
)
def test_an_unknown_or_repeated_name_is_an_error_with_its_line(edit, name, message):
    with pytest.raises(InputError, match=message):
        edit(lambda rows: rows[3].update(name=name))


def test_a_list_whose_orders_are_references_is_no_plan(write):
    instance = write("places.csv", PLACES)
    rows = "order,name\n" + "".join(f"SO-{9 - n},{x}\n" for n, x in enumerate("ACBDE"))
    assert hillwalk.verify("tsp", instance, write("all.csv", f"{rows}SO-1,F\n")).solution[1] == "C"
    with pytest.raises(InputError, match='"F" is missing'):
        hillwalk.verify("tsp", instance, write("some.csv", rows))


class WithoutTheLast(Tsp):
    """Its solutions leave out a city that always comes last."""

    def parse(self, solution, partial=False):
        return super().parse([*solution, "F"], partial)


def test_a_subclass_that_parses_by_itself_gets_the_stops_as_they_are(write):
    plan = write("plan.csv", "order,name\n1,A\n2,B\n3,C\n4,D\n5,E\n")
    assert hillwalk.verify(WithoutTheLast, write("places.csv", PLACES), plan).feasible


def test_the_expected_distance_is_the_mean_over_all_days(write):
    settings = {"problem.probability": 0.5}
    verdict = hillwalk.verify("ptsp", write("p.csv", PLACES), list("ABCDEF"), settings=settings)
    days = (day for count in range(1, 7) for day in itertools.combinations("ABCDEF", count))
    mean = pytest.approx(sum(map(length, days)) / 2**6)
    assert (verdict.rules[0].name, verdict.rules[0].cost) == ("expected distance", mean)
    assert figures(verdict)["distance with every stop"] == (26, "km")
    assert figures(verdict)["expected visits"] == (3, "")


def test_an_alternative_costs_what_the_plan_says(edit):
    clustered = {"problem": "gtsp", "table": CLUSTERS, "tour": "ABCE"}
    extra = pytest.approx(length("ABDE") - length("ABCE"))
    before = edit(lambda rows: None, **clustered)
    assert before.tables["alternatives"] == [
        {"name": "D", "cluster": "east", "instead of": "C", "extra distance": extra}
    ]
    after = edit(lambda rows: rows[2].update(name="D"), ".xlsx", **clustered)
    assert after.objective - before.objective == extra
    assert after.tables["stops"][2]["cluster"] == "east"


def test_an_alternative_without_a_road_has_no_extra_distance():
    matrix = [[0, 1, math.inf], [1, 0, 1], [1, 1, 0]]
    verdict = hillwalk.verify("gtsp", {"matrix": matrix, "clusters": ["x", "y", "y"]}, [1, 2])
    assert verdict.tables["alternatives"][0]["extra distance"] is None


@both_files
def test_a_cluster_that_is_visited_twice_or_not_at_all_is_a_breach(edit, suffix):
    verdict = edit(lambda rows: rows[3].update(name="D"), suffix, "gtsp", CLUSTERS, "ABCE")
    assert breaches(verdict) == {
        "one place in each cluster": [
            'cluster "east" is visited twice, by "C" and "D"',
            'cluster "north" is not visited',
        ]
    }
    assert verdict.solution == list("ABCE")


def test_a_deleted_cluster_returns_by_its_best_place(edit):
    verdict = edit(lambda rows: rows.pop(2), ".csv", "gtsp", CLUSTERS, "ABCE")
    assert "".join(verdict.solution) == min(["ABCE", "ABDE"], key=length) == "ABDE"


def test_a_removed_place_is_left_out_and_breaks_an_earlier_plan(write, tmp_path):
    instance = write("places.csv", PLACES)
    hillwalk.verify("changing-tsp", instance, list("ABCDEF")).write(tmp_path / "plan.csv")
    later = {"problem.mode": "cities", "problem.stage": 1}
    verdict = hillwalk.verify("changing-tsp", instance, tmp_path / "plan.csv", settings=later)
    (gone,) = set(POINTS) - set(verdict.solution)
    assert verdict.left_out == verdict.violations == [f'"{gone}" has been removed']
    assert [row["note"] for row in verdict.tables["stops"]] == [f"={x}" for x in verdict.solution]
    assert verdict.rules[0].cost == pytest.approx(length("ABCDEF".replace(gone, "")))


@pytest.mark.parametrize("problem", ["tsp", "ptsp", "gtsp", "changing-tsp"])
def test_latitude_and_longitude_stay_degrees_on_every_map(problem):
    instance = {"latitude": [50, 51, 52], "longitude": [4, 6, 5]}
    instance |= {"clusters": [1, 2, 3]} if problem == "gtsp" else {}
    verdict = hillwalk.verify(problem, instance, [1, 2, 3])
    line, *stops = json.loads(verdict.text(".geojson"))["features"]
    assert line["geometry"]["coordinates"] == [[4, 50], [6, 51], [5, 52], [4, 50]]
    assert line["properties"]["length"] == pytest.approx(180 + 131 + 233, abs=1.5)
    assert [(x["properties"]["order"], x["properties"]["name"]) for x in stops][2] == (3, 3)
    assert verdict.text(".gpx").count("<rtept") == 4
    assert verdict.figure().axes[0].get_xlabel() == "longitude"
    assert verdict.description.tables[0].units["distance to next"] == "km"

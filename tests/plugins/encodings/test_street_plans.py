"""The plans of routes through streets: directions, tracks, and edits to the table of steps."""

import itertools
import math
import xml.etree.ElementTree as ET

import pytest
from support import edited

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])

# Two blocks. A, B and C lie from west to east, and D, E and F north of them.
PLACES = {name: (5 + x % 3 / 1000, 50 + x // 3 / 1000) for x, name in enumerate("ABCDEF")}
LINKS = [
    ("A", "B", 10, "High St", "no", 1),
    ("B", "C", 20, "High St", "no", 2),
    ("C", "F", 30, "East Rd", "no", 0),
    ("F", "E", 40, "Park Rd", "yes", 4),
    ("E", "D", 50, "Park Rd", "no", 0),
    ("D", "A", 60, "West Rd", "no", 0),
    ("B", "E", 70, "Mid Lane", "no", 8),
]
CARP = {"problem": {"use": "carp", "depot": "A", "capacity": 8}, "search": "none"}
ROUTES = [[1, 2, 4], [7]]


@pytest.fixture
def town(write):
    lines = ["from,to,length (m),name,directed,demand (kg),lon1,lat1,lon2,lat2,id,note"]
    for number, link in enumerate(LINKS, 1):
        cells = (*link, *PLACES[link[0]], *PLACES[link[1]], f"S{number}", f"={number}")
        lines.append(",".join(map(str, cells)))
    return write("town.csv", "\n".join([*lines, "", "from,via,to,penalty", "A,B,E,5", ""]))


def score(verdict):
    return {x.name: x.breaches if x.cost is None else x.cost for x in verdict.rules}


def after_edit(town, suffix, change, recipe=CARP, solution=ROUTES):
    path = town.with_name(f"plan{suffix}")
    hillwalk.verify(recipe, town, solution).write(path)
    return hillwalk.verify(recipe, town, edited(path, change))


def serving(rows, link):
    return next(row for row in rows if row["action"] == "serve" and int(row["link"]) == link)


def test_directions_give_turns_streets_and_distances_in_order(town):
    vehicles, directions, _ = hillwalk.verify(CARP, town, ROUTES).description.tables
    assert directions.headings()[-2:] == ["distance (m)", "distance so far (m)"]
    assert [row[2:] for row in directions.rows if row[0] == 2] == [
        ["Start at A on High St", "pass", "B", 10, 10],
        ["Turn left into Mid Lane", "serve", "E", 70, 80],
        ["Turn back along Mid Lane", "pass", "B", 70, 150],
        ["Turn right into High St", "pass", "A", 10, 160],
    ]
    assert directions.rows[0] == [1, 1, "Start at A on High St", "serve", "C", 30, 30]
    assert vehicles.rows == [[1, 3, 180, 70, 110, 0, 7, 8], [2, 1, 160, 70, 90, 5, 8, 8]]


def test_the_score_tells_serving_from_passing_and_turning(town):
    assert score(hillwalk.verify(CARP, town, ROUTES)) == {
        "serving links": 140,
        "driving without serving": 200,
        "turn penalties": 5,
        "all served": [],
        "capacity": [],
        "one-way streets": [],
    }


def test_steps_keep_the_planners_columns_also_on_the_other_side_of_a_street(town):
    recipe = CARP | {"problem": CARP["problem"] | {"both_sides": True}}
    steps = hillwalk.verify(recipe, town, [[1, 2, 9, 8]]).tables["steps"]
    assert [(row["link"], row["id"], row["note"]) for row in steps] == [
        *[(1, "S1", "=1"), (2, "S2", "=2"), (9, "S2", "=2"), (8, "S1", "=1")],
        *[(4, "S4", "=4"), (7, "S7", "=7"), (10, "S7", "=7")],
    ]
    assert [row["action"] for row in steps[4:]] == ["unserved"] * 3


def test_each_vehicle_has_one_track_along_its_streets(town):
    root = ET.fromstring(hillwalk.verify(CARP, town, ROUTES).text(".gpx"))
    names = {place: name for name, place in PLACES.items()}
    tracks = {
        track.findtext("{*}name"): "".join(
            names[float(point.get("lon")), float(point.get("lat"))]
            for point in track.iterfind("{*}trkseg/{*}trkpt")
        )
        for track in root.iterfind("{*}trk")
    }
    assert tracks == {"vehicle 1": "ABCFEBA", "vehicle 2": "ABEBA"}


def test_on_a_map_a_crossing_street_names_a_junction(write):
    nodes = "".join(
        f'<node id="{x}" lon="{lon}" lat="{lat}"/>' for x, (lon, lat) in PLACES.items()
    ).translate(str.maketrans("ABCDEF", "123456"))
    ways = "".join(
        f'<way id="{members}">{"".join(f"<nd ref={node!r}/>" for node in members)}'
        f'<tag k="highway" v="residential"/><tag k="name" v="{name}"/></way>'
        for members, name in (("123", "High St"), ("25", "Mid Lane"))
    )
    verdict = hillwalk.verify("postman", write("map.osm", f"<osm>{nodes}{ways}</osm>"), [3, -1, 2])
    assert [(row["instruction"], row["as far as"]) for row in verdict.tables["directions"][:2]] == [
        ("Start at High St on Mid Lane", "the end of the street"),
        ("Turn back along Mid Lane", "High St"),
    ]


@both_files
def test_a_link_that_is_given_to_a_full_vehicle_breaks_its_capacity(town, suffix):
    verdict = after_edit(town, suffix, lambda rows: serving(rows, 1).update(vehicle=2))
    assert verdict.solution == [[2, 4], [1, 7]]
    assert score(verdict)["capacity"] == ["vehicle 2 carries 9, above its capacity of 8"]


@both_files
def test_the_order_follows_moved_rows_or_changed_steps(town, suffix):
    moved = after_edit(town, suffix, lambda rows: rows.insert(3, rows.pop(0)))
    renumbered = after_edit(town, suffix, lambda rows: serving(rows, 1).update(step=9))
    assert moved.solution == renumbered.solution == [[2, 4, 1], [7]]
    assert moved.objective == 180 + 20 + 165  # once more along High St and back


@both_files
def test_a_one_way_street_served_backward_is_a_breach(town, suffix):
    verdict = after_edit(town, suffix, lambda rows: serving(rows, 4).update(link=-4))
    assert (verdict.feasible, verdict.solution) == (False, ROUTES)
    assert score(verdict)["one-way streets"] == [
        'link "Park Rd (F to E)" cannot be served from E to F'
    ]


@both_files
def test_links_are_left_out_and_put_back(town, suffix):
    verdict = after_edit(town, suffix, lambda rows: serving(rows, 7).update(vehicle=None))
    assert score(verdict)["all served"] == ['link "Mid Lane (B to E)" is not served']
    assert len(score(after_edit(town, suffix, list.clear))["all served"]) == 4
    verdict = after_edit(town, suffix, lambda rows: rows[-1].update(vehicle=2), CARP, ROUTES[:1])
    assert verdict.solution == ROUTES


def test_a_second_vehicle_for_one_walk_breaks_the_size_of_the_fleet(town):
    verdict = after_edit(
        town, ".csv", lambda rows: serving(rows, 2).update(vehicle=2), "postman", [1, 2, 4, 7]
    )
    assert score(verdict)["fleet size"] == ["there are 2 routes for the fleet of 1"]
    assert verdict.solution == [1, 4, 7, 2]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1;serve;-1", r'line 3: link "High St \(A to B\)" is served twice, also on line 2'),
        ("1;serve;3", "line 3: .* is not required"),
        ("1;serve;8000", 'line 3: link "8000" is not in the instance'),
        ("1;sweep;2", "line 3: expected serve, pass or unserved"),
    ],
)
def test_a_wrong_row_is_refused_at_its_line(town, write, row, message):
    with pytest.raises(hillwalk.InputError, match=message):
        hillwalk.verify(CARP, town, write("plan.csv", f"vehicle;action;link\n1;serve;1\n{row}\n"))


@pytest.mark.slow
def test_a_plan_that_is_sorted_by_its_signed_links_keeps_its_order(write):
    path = write("grid.csv", hillwalk.generate("postman", 14, seed=1))
    recipe = {"problem": "postman", "search": "none"}
    walk = hillwalk.solve(recipe, path).solution
    assert min(walk) < 0 < max(walk)

    def sort(rows):
        rows.sort(key=lambda row: int(row["link"]))

    assert after_edit(path, ".csv", sort, recipe, walk).solution == walk


def test_districts_are_scored_by_their_balance_and_their_shapes(town):
    """The required links cost 140. Their junctions' degrees are 3 at B, 2 at E and otherwise 1."""
    verdict = hillwalk.verify("districts", town, [[1, 2], [4, 7]])
    assert score(verdict)["balance"] == pytest.approx(140 * 10 * (3 / 7.5 - 1) ** 2)
    assert score(verdict)["compactness"] == pytest.approx(140 * (1 - 2 / 3 + 1 - 2 / 4) / 2)
    rows = verdict.tables["vehicles"]
    assert [(x["above the mean load"], x["compactness"]) for x in rows] == [(-60, 0.667), (60, 0.5)]


@pytest.mark.parametrize("solution", [[], [[7]], [[1, 2, 4, 7]], [[-7, 1], [4]]])
def test_the_costs_of_districts_add_up_with_idle_vehicles_and_links_left_out(town, solution):
    verdict = hillwalk.verify("districts", town, solution)
    assert "other costs" not in score(verdict)
    assert math.isclose(sum(rule.cost or 0 for rule in verdict.rules), verdict.objective)


def test_an_unreachable_link_is_a_breach_or_is_left_out(write):
    path = write("links.csv", "from,to,cost,directed\nA,B,1,no\nB,C,1,yes\n")
    verdict = hillwalk.verify("postman", path, [1])
    assert score(verdict)["links can be reached"] == ['link "B to C" is unreachable']
    with pytest.warns(hillwalk.HillwalkWarning, match="unreachable"):
        verdict = hillwalk.verify("postman", path, [1], settings={"problem.unreachable": "skip"})
    assert verdict.left_out == [
        'link "B to C" is left out: no route can both reach it and leave it'
    ]


@pytest.mark.parametrize("seed", range(3))
def test_bounded_searches_find_paths_as_cheap_as_the_legs(write, seed):
    """A random order has long legs beside short ones, and single turns that are not cheapest."""
    path = write("grid.csv", hillwalk.generate("postman", 40, seed=seed))
    search = {"use": "none", "construction": "random"}
    result = hillwalk.solve({"problem": "postman", "search": search}, path, seed=seed)
    steps = result.tables["steps"]
    assert steps[-1]["so far"] == result.objective
    assert all(x["to"] == y["from"] for x, y in itertools.pairwise(steps + steps[:1]))


@pytest.mark.slow
@pytest.mark.parametrize("solution", [ROUTES, []])
def test_the_picture_marks_each_vehicles_streets(town, solution):
    from hillwalk_pictures import owner_of

    axes = hillwalk.verify(CARP, town, solution).figure().axes[0]
    firsts = {owner_of(each): each for each in reversed(axes.collections) if owner_of(each)}
    counts = [len(firsts["vehicle", x + 1].get_segments()) for x in range(len(firsts))]
    assert counts == list(map(len, solution))

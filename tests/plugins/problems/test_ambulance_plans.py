"""The plans of ambulance relocation: their tables, and the way back from an edited one."""

import json

import pytest
from support import cli, edited

import hillwalk

# A vehicle is free for half of the time, so one is with a chance of 1/2, and both with 1/4.
SETTINGS = {
    "problem.vehicles": 2,
    "problem.radius": 2,
    "problem.arrival_rate": 1,
    "problem.service_rate": 1,
}
PLAN = [[1], [1, 2]]
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
both_models = pytest.mark.parametrize("name", ["ambulance", "ambulance-coverage"])
pytestmark = pytest.mark.usefixtures("plain")


@pytest.fixture
def verify(tmp_path):
    folder = tmp_path / "region"
    folder.mkdir()
    (folder / "demand.csv").write_text(
        "name,demand,x,y,ward\nTown,40,0,0,W1\nMill,20,5,0,W2\nFarm,12,10,0,W2\nHut,8,0,9,W3\n"
    )
    (folder / "stations.csv").write_text("name,x,y\nWest,1,0\nMiddle,5,1\nEast,9,0\n")
    return lambda name, plan: hillwalk.verify(name, folder, plan, settings=SETTINGS)


def written(verify, name, path):
    verify(name, PLAN).write(path)
    return path


def coverage(verdict):
    return verdict.objective[0] if verdict.front else verdict.objective


@both_models
def test_the_tables_say_who_is_covered_and_when(verify, name):
    verdict = verify(name, PLAN)
    assert verdict.rules[0] == hillwalk.Rule("coverage", 40 / 2 + 60 / 4)
    shares = [
        (x["share of time"], x["share covered"], x["opened"]) for x in verdict.tables["staffing"]
    ]
    assert shares == [(50, 50, "West"), (25, 75, "Middle")]
    assert [list(row.values()) for row in verdict.tables["stations"]] == [
        [1, "West", "1 to 2", 75, 40],
        [2, "Middle", "2", 25, 20],
        [3, "East", None, 0, 12],
    ]
    assert [list(row.values()) for row in verdict.tables["demand"]] == [
        ["Town", 40, 75, 1, "W1"],
        ["Mill", 20, 25, 2, "W2"],
        ["Farm", 12, 0, None, "W2"],
        ["Hut", 8, 0, None, "W3"],
    ]
    assert verdict.left_out == [
        'point "Farm", with a demand of 12, is never covered: no station within the radius is staffed',
        'point "Hut", with a demand of 8, is never covered: no station is within the radius',
    ]
    features = json.loads(verdict.text(".geojson"))["features"]
    assert {x["properties"]["name"]: x["geometry"]["coordinates"] for x in features}["East"] == [
        9,
        0,
    ]


def test_the_tables_of_a_front_show_its_chosen_member(verify):
    plans = [[[3], [2, 3]], [[1], [1, 2]], [[2], [1, 2]], [[1], [2, 3]]]
    verdict = verify("ambulance", {"front": [{"solution": each} for each in plans]})
    (shown,) = (row for row in verdict.tables["front"] if row["shown"])
    assert [shown["coverage"], shown["relocations"]] == pytest.approx(verdict.objective)
    rows = [row for row in verdict.tables["plans"] if row["plan"] == shown["plan"]]
    assert [x["names"] for x in rows] == [x["stations"] for x in verdict.tables["staffing"]]
    assert len(verdict.tables["plans"]) == 8


@both_files
@both_models
def test_stations_can_be_changed_by_number_or_by_name(verify, tmp_path, name, suffix):
    path = written(verify, name, tmp_path / f"plan{suffix}")
    for cells in ({"stations": "1, 3", "names": None}, {"stations": None, "names": "east; West"}):
        changed = edited(path, lambda rows, cells=cells: (rows[1].update(cells), rows.reverse()))
        assert coverage(verify(name, changed)) == 40 / 2 + 52 / 4
    with pytest.warns(hillwalk.HillwalkWarning, match="line 3: the names are not those"):
        verdict = verify(name, edited(path, lambda rows: rows[1].update(names="West; East")))
    assert coverage(verdict) == 35


@both_files
@both_models
@pytest.mark.parametrize(
    ("change", "breaches"),
    [
        (lambda rows: rows[0].update(stations="1 2", names=None), ["with 1 free vehicle in plan 1, 2 stations are staffed"]),
        (list.pop, ["with 2 free vehicles in plan 1, 0 stations are staffed"]),
        (list.clear, [f"with {x}, 0 stations are staffed" for x in ("1 free vehicle", "2 free vehicles")]),
    ],
)  # fmt: skip
def test_a_wrong_number_of_stations_is_a_breach(verify, tmp_path, name, suffix, change, breaches):
    verdict = verify(name, edited(written(verify, name, tmp_path / f"plan{suffix}"), change))
    assert not verdict.feasible
    assert {x.name: x.breaches for x in verdict.rules if x.breaches} == {
        "a station for each vehicle": breaches
    }


def test_too_many_closings_break_the_limit_on_relocations(verify, tmp_path):
    path = written(verify, "ambulance-coverage", tmp_path / "plan.csv")
    verdict = verify(
        "ambulance-coverage", edited(path, lambda x: x[0].update(stations=3, names=""))
    )
    assert verdict.rules[1] == hillwalk.Rule("relocations", None, verdict.violations)
    assert verdict.violations == ["from 1 free vehicles to 2, over 0 stations close"]
    assert verdict.tables["staffing"][1]["closed"] == "East"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"stations": "1 4"}, "line 3: expected a station from 1 to 3, got 4"),
        ({"stations": "1 1"}, "line 3: expected different stations"),
        ({"stations": "", "names": "West; Eest"}, 'line 3: there is no station "Eest"'),
        ({"free vehicles": 1}, "line 3: the row for 1 free vehicle in plan 1 appears again"),
        ({"free vehicles": 3}, "line 3: expected from 1 to 2 vehicles"),
    ],
)
def test_a_wrong_station_or_state_is_refused_with_its_line(verify, tmp_path, cells, message):
    path = written(verify, "ambulance", tmp_path / "plan.csv")
    with pytest.raises(hillwalk.InputError, match=message):
        verify("ambulance", edited(path, lambda rows: rows[1].update(cells)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "region",
    [
        {"demand": [4, 2], "times": [[1, 5], [5, 1]]},
        {"demand": [[4, 0, 2]], "stations": [[1, 1], [1, 3]]},
        {"demand": [[0, 0, 0]], "stations": [[1, 1], [1, 3]]},
    ],
)
def test_a_plan_is_drawn_with_or_without_coordinates(write, tmp_path, region):
    settings = [f"--set={key}={value}" for key, value in SETTINGS.items()]
    path = write("region.json", json.dumps(region))
    options = (*settings, "--iterations", 0, "--plot", tmp_path / "plan.svg")
    outcome = cli("solve", "ambulance-coverage", path, *options)
    assert outcome.exit_code == 0, outcome.output
    assert ("free vehicles" if "times" in region else "column") in (
        tmp_path / "plan.svg"
    ).read_text()

import csv
import itertools
import math

import numpy as np
import pytest
from support import cli, cli_json, example_of, refusal

import hillwalk

GRID = example_of("ambulance")
RATES = {"vehicles": 3, "radius": 4, "arrival_rate": 1.0, "service_rate": 1.2}
SETTINGS = [f"--set=problem.{name}={value}" for name, value in RATES.items()]


def region(seed):
    rng = np.random.default_rng(seed)
    return {"demand": rng.integers(1, 50, 30), "times": rng.integers(1, 12, (30, 5)), **RATES}


def by_definition(data, plan):
    """The thesis's two sums, written out on sets."""
    count, reach = data["vehicles"], data["times"] <= data["radius"]
    free = 1 - data["arrival_rate"] / (count * data["service_rate"])
    own = data["demand"] @ reach
    coverage = relocations = 0
    for k, staffed in enumerate(plan, 1):
        chance = math.comb(count, k) * free**k * (1 - free) ** (count - k)
        coverage += chance * data["demand"][reach[:, list(staffed)].any(axis=1)].sum()
        for called in staffed if k > 1 else ():
            moves = len(set(plan[k - 2]) - (set(staffed) - {called}))
            relocations += chance * own[called] / own[list(staffed)].sum() * moves
    return round(coverage, 9), round(relocations, 9)


PLANS = list(itertools.product(*(itertools.combinations(range(5), k) for k in (1, 2, 3))))


@pytest.mark.parametrize("seed", range(3))
def test_the_default_recipe_finds_the_front_that_brute_force_does(seed):
    points = {by_definition(region(seed), plan) for plan in PLANS}
    front = sorted(
        p for p in points if not any(q != p and q[0] >= p[0] and q[1] <= p[1] for q in points)
    )
    found = sorted(
        entry["objective"]
        for entry in hillwalk.solve("ambulance", region(seed), iterations=30).front
    )
    assert np.array(found) == pytest.approx(np.array(front))


@pytest.mark.parametrize("limit", [0, 1])
def test_the_model_with_a_limit_matches_brute_force(limit):
    allowed = (
        plan
        for plan in PLANS
        if all(len(set(a) - set(b)) <= limit for a, b in itertools.pairwise(plan))
    )
    result = hillwalk.solve(
        "ambulance-coverage", region(0), iterations=20_000, settings={"problem.relocations": limit}
    )
    assert result.objective == pytest.approx(
        max(by_definition(region(0), plan)[0] for plan in allowed)
    )


def test_enumeration_visits_every_plan_once(plain):
    settings = {"search": "enumeration"}
    assert hillwalk.solve(
        "ambulance-coverage", region(0), time=600, settings=settings
    ).iterations == len(PLANS)


def test_the_ends_of_the_grid_have_the_thesiss_printed_values():
    widest = hillwalk.verify("ambulance", GRID, [[6], [4, 8], [4, 7, 8], [4, 5, 7, 12]])
    calmest = hillwalk.verify("ambulance", GRID, [[2], [2, 3], [2, 3, 9], [2, 3, 6, 9]])
    assert (widest.objective[0], calmest.objective[1]) == pytest.approx(
        (8873.546107017692, 0.546514972263641)
    )


def test_the_default_recipe_finds_all_34_points_of_the_grid():
    with GRID.with_suffix(".front.csv").open() as file:
        exact = [[float(row["coverage"]), float(row["relocation"])] for row in csv.DictReader(file)]
    found = [entry["objective"] for entry in hillwalk.solve("ambulance", GRID, iterations=60).front]
    assert np.array(found) == pytest.approx(np.array(exact))


@pytest.mark.parametrize("steps", ["by-path", "by-slot", "ascending"])
def test_even_trails_give_uniform_sets(plain, steps):
    runs = []
    settings = {"search": {"use": "none", "construction": steps}}
    hillwalk.solve(
        "ambulance", region(0), settings=settings, observers=[lambda _, run: runs.append(run)]
    )
    values, sets = runs[0].problem.blank(), []
    for _ in range(2000):
        runs[0].search.construction.build(values)
        sets.append(tuple(runs[0].problem.export(values)[2]))
    assert all(150 < sets.count(each) < 250 for each in itertools.combinations(range(1, 6), 3))


def test_coordinates_and_travel_times_give_one_dispatchers_table(write, tmp_path):
    points, stations = (
        [(0, 0, 5), (3, 0, 9), (9, 0, 4), (9, 6, 7), (2, 8, 1)],
        {"=North": (2, 7), "West": (1, 0), "East": (9, 3), "Mid": (6, 0)},
    )
    placed = write(
        "points.csv", "X,Y,Population\n" + "".join(f"{x},{y},{d}\n" for x, y, d in points)
    )
    write(
        "bases.csv",
        "station;x;y\n" + "".join(f"{name};{x};{y}\n" for name, (x, y) in stations.items()),
    )
    rows = (
        f"P{index},{d}," + ",".join(str(math.dist((x, y), each)) for each in stations.values())
        for index, (x, y, d) in enumerate(points)
    )
    timed = write("times.csv", "name,demand," + ",".join(stations) + "\n" + "\n".join(rows))
    out = tmp_path / "plans.csv"
    first = cli_json(
        "solve",
        "ambulance",
        placed,
        *SETTINGS,
        "--set=problem.stations=bases.csv",
        "--iterations",
        6,
        "--out",
        out,
        "--plot",
        tmp_path / "front.png",
    )
    assert cli_json("verify", "ambulance", timed, out, *SETTINGS)["front"] == first["front"]
    with out.open() as file:
        table = list(csv.DictReader(file))
    assert [row["free vehicles"] for row in table[:3]] == ["1", "2", "3"]
    assert (table[0]["stations"], table[0]["names"]) == ("2", "West")
    assert not any(row["names"].startswith("=") for row in table)


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("vehicles=13", "vehicles must be a whole number, at least 1 and at most 12"),
        ("arrival_rate=9", "calls arrive faster"),
    ],
)
def test_an_impossible_fleet_is_refused(setting, expected):
    assert expected in refusal("solve", "ambulance", GRID, f"--set=problem.{setting}")


def test_a_table_without_its_settings_says_which_to_add(write):
    assert "add --set problem.vehicles=NUMBER" in refusal(
        "solve", "ambulance", write("t.csv", "demand,A,B\n1,2,3\n")
    )
    assert "--set problem.stations=FILE" in refusal(
        "solve", "ambulance", write("p.csv", "demand,x,y\n1,2,3\n")
    )


def test_people_are_told_of_the_front():
    assert "most balanced" in cli("solve", "ambulance", GRID, "--iterations", 0).stdout

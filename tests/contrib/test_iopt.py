"""iOpt's model, against brute force and the hand-written problem `vrptw`."""

import itertools
import math

import numpy as np
import pytest
from support import DATA, needs_data, refusal

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")


def rows_of(text):
    return [list(map(float, line.split())) for line in text.splitlines()[8:]]


def cost_of(rows, routes, heavy=math.inf, lifts=0):
    """Drive each route, and give the paper's cost, or inf if a rule is broken."""
    total = 1e6 * len(routes[-1])
    for vehicle, route in enumerate(routes[:-1]):
        time = 0
        for here, there in itertools.pairwise([0, *route, 0] if route else []):
            _, x, y, demand, ready, due, service = rows[there]
            leg = math.dist(rows[here][1:3], (x, y))
            if time + leg > due or (demand >= heavy and vehicle >= lifts):
                return math.inf
            time = max(time + leg, ready) + service
            total += leg
        total += 1e4 * bool(route) if sum(rows[each][3] for each in route) <= 200 else math.inf
    return total


def plans(stops, lists):
    for order in itertools.permutations(range(1, stops + 1)):
        for cuts in itertools.combinations_with_replacement(range(stops + 1), lists - 1):
            yield [list(order[a:b]) for a, b in itertools.pairwise([0, *cuts, stops])]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "rule"), [(1, {}), (2, {}), (2, {"heavy": 10, "lifts": 1})])
def test_guided_search_finds_the_optimum_with_and_without_the_further_rule(write, seed, rule):
    text = hillwalk.generate("iopt", 5, seed=seed).replace("\n5 200", "\n3 200")
    best = min(cost_of(rows_of(text), plan, **rule) for plan in plans(5, 4))
    settings = {f"problem.{key}": value for key, value in rule.items()}
    result = hillwalk.solve(
        "iopt/glsfls", write("five.txt", text), iterations=12, settings=settings
    )
    assert result.objective == pytest.approx(best)
    assert cost_of(rows_of(text), result.solution, **rule) == pytest.approx(best)


def test_the_further_rule_forbids_exactly_the_plans_that_break_it(write):
    text = hillwalk.generate("iopt", 4, seed=2).replace("\n4 200", "\n2 200")
    path = write("four.txt", text)
    rows = rows_of(text)
    drivable = [plan for plan in plans(4, 3) if cost_of(rows, plan) < math.inf]
    heavy = float(np.median([row[3] for row in rows[1:]]))
    expected = [cost_of(rows, plan, heavy, 1) < math.inf for plan in drivable[::4]]
    settings = {"problem.heavy": heavy}
    found = [hillwalk.verify("iopt", path, x, settings=settings).feasible for x in drivable[::4]]
    assert found == expected
    assert len(set(expected)) == 2


@needs_data
@pytest.mark.parametrize("name", ["C101", "R208", "RC108"])
def test_a_published_solution_costs_what_vrptw_says(name):
    path = DATA / "vrptw" / f"{name}.txt"
    lines = path.with_suffix(".sol").read_text().splitlines()
    routes = [list(map(int, line.split(":")[1].split())) for line in lines if "Route" in line]
    settings = {"problem.rounding": "none", "problem.vehicle_cost": 10_000}
    expected = hillwalk.verify("vrptw", path, routes, settings=settings)
    found = hillwalk.verify("iopt", path, routes + [[]] * (26 - len(routes)))
    assert (found.objective, found.feasible) == (
        pytest.approx(expected.objective),
        expected.feasible,
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("VEHICLE", "FLEET", "line 1: expected Solomon's format"),
        ("XCOORD. YCOORD.", "YCOORD. XCOORD.", "line 7"),
        ("\n2 ", "\n7 ", "line 11: expected the places' numbers to count up"),
        ("0 35 35 0 0", "0 35 35 4 0", "line 9: expected no demand"),
    ],
)
def test_a_mistake_names_its_line(write, old, new, expected):
    path = write("three.txt", hillwalk.generate("iopt", 3).replace(old, new))
    assert expected in refusal("solve", "iopt", path)


def test_vrptw_reports_the_two_parts_of_the_papers_objective(write):
    text = hillwalk.generate("iopt", 8)
    settings = {"problem.rounding": "none", "problem.vehicle_cost": 10_000}
    result = hillwalk.solve("vrptw/fls", write("eight.txt", text), settings=settings)
    vehicles, distance = divmod(cost_of(rows_of(text), [*result.solution, []]), 10_000)
    assert result.measures == pytest.approx({"vehicles": vehicles, "distance": distance})


def test_headings_can_have_any_spaces_between_their_words(write):
    """A file that is copied from a web page has no-break spaces."""
    text = hillwalk.generate("iopt", size=3)
    copied = text.replace("CUST NO", "CUST\xa0NO").replace("DUE DATE", "DUE  DATE")
    routes = [[1], [2], [3], []]
    costs = [hillwalk.verify("iopt", write("day.txt", x), routes).objective for x in (text, copied)]
    assert costs == [pytest.approx(30_000, abs=400), costs[0]]

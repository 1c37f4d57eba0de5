import functools
import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from support import DATA, cli_json, composed, example_of, needs_data, refusal

import hillwalk
from hillwalk_genetic._sharing import _population_for

pytestmark = pytest.mark.usefixtures("plain")


def drawn(seed, periods, levels, limits):
    rng, sites = np.random.default_rng(seed), len(levels)
    data = {
        "costs": rng.uniform(0, 60, (periods, sites, 4)),
        "first": rng.uniform(0, 30, (sites, periods, periods)),
        "later": rng.uniform(0, 20, (sites, periods, periods)),
        "demands": rng.integers(0, 9, (periods, 4)) / 2,
        "levels": np.array(levels),
        "links": rng.uniform(0, 5, (periods, sites, sites)),
    }
    data["costs"][rng.random(data["costs"].shape) < 0.15] = np.inf
    more = {"capacities": rng.integers(4, 12, sites), "minimums": rng.integers(0, 4, sites)}
    return data | {key: more[key] for key in list(more)[:limits]}


def service(data, period, operating):
    """Solve an LP over the whole paths from the top level down to each client."""
    levels, demands, columns, costs = data["levels"], data["demands"][period], [], []
    paths = (x for size in (1, 2, 3) for x in itertools.permutations(operating, size))
    for path in (
        x for x in paths if levels[x[-1]] == levels.max() and (np.diff(levels[list(x)]) > 0).all()
    ):
        unit = sum(data["links"][period, x, y] for x, y in itertools.pairwise(path))
        for client in np.flatnonzero((demands > 0) & np.isfinite(data["costs"][period, path[0]])):
            columns.append([*np.eye(4)[client], *(x in path for x in operating)])
            costs.append(unit + data["costs"][period, path[0], client] / demands[client])
    columns, costs = np.array([*columns, [0] * (4 + len(operating))], float).T, [*costs, 0]
    most, least = (
        data.get(x, np.full(len(levels), y))[list(operating)]
        for x, y in (("capacities", 99), ("minimums", 0))
    )
    found = linprog(
        costs, np.vstack([columns[4:], -columns[4:]]), np.append(most, -least), columns[:4], demands
    )
    return found.fun if found.success else np.inf


def spells(data, site, periods, kind="first"):
    """Try every way to cut a site's operating periods."""
    ends = [x for x in range(len(periods)) if periods[x] == periods[0] + x]
    options = (
        data[kind][site, periods[0], periods[x]] + spells(data, site, periods[x + 1 :], "later")
        for x in ends
    )
    return min(options, default=0)


def cost_of(data, plan, serve):
    fixed = sum(spells(data, site, np.flatnonzero(column)) for site, column in enumerate(plan.T))
    return fixed + sum(serve(period, tuple(np.flatnonzero(row))) for period, row in enumerate(plan))


@given(
    seed=st.integers(0, 10**6),
    limits=st.integers(0, 2),
    levels=st.sampled_from([[1] * 4, [1, 1, 2, 2, 1], [1, 2, 3, 1, 2]]),
)
def test_a_plan_costs_what_an_lp_and_enumerated_spells_say(seed, limits, levels):
    data = drawn(seed, 3, levels, limits)
    plan = (np.random.default_rng(seed).random((3, len(levels))) < 0.8).astype(int)
    problem, expected = (
        composed("location", data),
        cost_of(data, plan, functools.partial(service, data)),
    )
    cost, violation = problem.evaluate(plan.ravel())
    assert (np.inf if violation else cost) == pytest.approx(expected)
    assert bool(problem.explain(plan.ravel())) == bool(violation)


@pytest.mark.slow
@pytest.mark.parametrize(("levels", "limits"), [([1] * 4, 0), ([1] * 4, 2), ([1, 1, 2, 2], 1)])
def test_both_recipes_find_the_enumerated_optimum(levels, limits):
    data = drawn(1, 3, levels, limits)
    serve = functools.cache(functools.partial(service, data))
    best = min(
        cost_of(data, np.reshape(x, (3, 4)), serve) for x in itertools.product([0, 1], repeat=12)
    )
    assert hillwalk.solve("location", data, iterations=4).objective == pytest.approx(best)
    memetic = hillwalk.solve("location/memetic", data, iterations=99)
    assert (memetic.objective, memetic.stopped_by) == (pytest.approx(best), "converged")


def test_the_populations_have_the_sizes_of_the_paper():
    assert [_population_for(bits) for bits in (25, 50, 1000, 2000)] == [13, 14, 18, 19]


def test_a_table_charges_for_opening_running_closing_and_reopening(write):
    path = write(
        "a.csv",
        "kind,name,x,y,opening,running,closing,reopening,a,b,c\nsite,S,0,0,1000,100,10,1\nclient,C,3,4,,,,,2000,0,4000\n",
    )
    result = hillwalk.solve("location", path, iterations=2)
    assert result.objective == 5 * 6000 + 1000 + 2 * 100 + 10 + 1
    assert result.solution["spells"] == [{"site": "S", "from": x, "until": x} for x in (1, 3)]


def test_degrees_give_kilometers(write):
    path = write("a.csv", "kind,name,lat,lon,zip,demand\nsite,S,0,0,7\nclient,C,0,90,8,1\n")
    assert hillwalk.solve("location", path, iterations=1).objective == pytest.approx(
        10007.5, abs=0.1
    )


def test_json_holds_any_costs(write):
    path = write(
        "a.json",
        json.dumps({"costs": [[[1, 9], [9, 1]]], "first": [[[3]], [[20]]], "sites": ["a", "b"]}),
    )
    assert cli_json("solve", "location", path, "--iterations=2")["objective"] == 13


def test_unserved_demand_is_explained(write):
    result = cli_json(
        "verify", "location", example_of("location"), write("a.csv", "site\nPlain\n"), status=3
    )
    assert result["violations"] == ["in period 2, a demand of 14 is not served"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"costs": [[[1]]], "first": [[[1, 2]]]}', 'expected "first" with the shape (1, 1, 1)'),
        ('{"costs": [[[1]]], "first": [[[1]]], "capacity": [1]}', 'got "capacity"'),
        ("kind,name,x,y,zip,may\nsite,S,0,0,7\nclient,C,1,1,8,4\n", "line 2: expected a blank"),
        ("1 1\n5 7\n2\n-3\n", "line 4: expected a number from 0"),
        ("kind,name,x,y,demand\nsite,S,0,0\nshop,C,1,1,4\n", "line 3: expected site or client"),
    ],
)
def test_refusals(write, text, message):
    assert message in refusal("solve", "location", write("a.txt", text))


@needs_data
def test_published_optima():
    *sites, optimum = (DATA / "uflp" / "capa.txt.opt").read_text().split()
    verdict = hillwalk.verify(
        "location", DATA / "uflp" / "capa.txt.gz", [int(x) + 1 for x in set(sites)]
    )
    assert verdict.objective == pytest.approx(float(optimum), abs=1e-3)
    given = {"settings": {"termination.target": 1040444.376}, "iterations": 20}
    found = hillwalk.solve("location/memetic", DATA / "cflp" / "cap41.txt", **given)
    assert found.objective == pytest.approx(1040444.375, abs=1e-3)

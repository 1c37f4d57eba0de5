"""The rules of `location`, against brute force and an integer program."""

import itertools
import re

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from support import composed, refusal

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")


def drawn(seed, sites, customers, periods=1, *, costs=True, room=None, marked=False, near=None):
    """Give tables of sites and customers. ``room`` is a site's mean share of the peak demand."""
    rng = np.random.default_rng(seed)
    demands = rng.integers(5, 36, (customers, periods))
    total = demands.sum(axis=0).max()
    data = {
        "sites": [
            {"name": f"S{number}", "x": x, "y": y}
            for number, (x, y) in enumerate(rng.integers(0, 101, (sites, 2)).tolist())
        ],
        "customers": [
            {"name": f"C{number}", "x": x, "y": y}
            | {f"demand {period + 1}": int(each) for period, each in enumerate(demands[number])}
            for number, (x, y) in enumerate(rng.integers(0, 101, (customers, 2)).tolist())
        ],
    }
    usual = 19 * total / max(1, sites / 4) ** 1.5
    for site in data["sites"]:
        opening, running, size = rng.uniform([0.3, 0.7, 0.7], [1.0, 1.3, 1.3])
        if costs:
            site |= {"opening": int(usual * opening), "running": int(usual * running)}
        if room:
            site["capacity"] = int(total * room * size)
    if marked:
        for number, site in enumerate(data["sites"][: 2 * (1 + sites // 20)]):
            site["must be"] = ("open", "closed")[number % 2]
    for customer in data["customers"][::3] if near else ():
        customer["max distance"] = near
    return data


def column(rows, key, blank=0.0):
    return np.array([row.get(key, blank) for row in rows])


def arrays(data, rules):
    """Give the demands by period and customer, and the distances, infinite where too far."""
    sites, customers = data["sites"], data["customers"]
    demands = np.array([column(customers, key) for key in customers[0] if "demand" in key])
    distances = np.hypot(*(column(sites, x)[:, None] - column(customers, x) for x in "xy"))
    limits = column(customers, "max distance", rules.get("max_distance", np.inf))
    return demands, np.where(distances <= limits, distances, np.inf)


def program(data, rules, **options):
    """Solve for who operates, who opens, and each site's share of each customer, by period."""
    demands, distances = arrays(data, rules)
    periods, customers = demands.shape
    rows = data["sites"]
    sites = len(rows)
    operates = np.arange(periods * sites).reshape(periods, sites)
    opens = operates + operates.size
    shares = 2 * operates.size + np.arange(operates.size * customers).reshape(periods, sites, -1)
    costs, lower = np.zeros((2, shares.max() + 1))
    upper = np.ones_like(costs)
    costs[operates] = column(rows, "running")
    costs[opens] = column(rows, "opening")
    costs[shares] = np.nan_to_num(distances, posinf=0) * demands[:, None]
    upper[shares] = np.isfinite(distances)
    lower[operates] = column(rows, "must be", "") == "open"
    upper[operates] = column(rows, "must be", "") != "closed"
    fewest = rules.get("site_count", 0)
    sums = []  # each has its variables, their factors, and its two bounds
    for period in range(periods):
        sums.append(
            (operates[period], [1] * sites, fewest, fewest or rules.get("max_sites", sites))
        )
        sums += [(each, [1] * sites, 1, 1) for each in shares[period].T]
        for site, row in enumerate(rows):
            own, runs = shares[period, site], operates[period, site]
            sums += [([share, runs], [1, -1], -np.inf, 0) for share in own]
            before = [operates[period - 1, site]] * (period > 0)
            sums.append(
                ([runs, opens[period, site], *before], [1, -1, -1][: 2 + len(before)], -2, 0)
            )
            for key, bounds in (("capacity", (-np.inf, 0)), ("minimum", (0, np.inf))):
                if key in row:
                    sums.append(([*own, runs], [*demands[period], -row[key]], *bounds))
    variables, factors, least, most = zip(*sums, strict=True)
    starts = np.cumsum([0, *map(len, variables)])
    matrix = sparse.csr_matrix((np.concatenate(factors), np.concatenate(variables), starts))
    is_whole = np.ones_like(costs)
    is_whole[shares] = rules.get("single_source", False)
    return milp(
        costs,
        constraints=LinearConstraint(matrix, least, most),
        integrality=is_whole,
        bounds=Bounds(lower, upper),
        options={"mip_rel_gap": 1e-9} | options,
    )


def settings(rules):
    return {f"problem.{name}": value for name, value in rules.items()}


def brute_force(data, rules):
    """Try every set of sites with every assignment, for one period and whole demands."""
    (demands,), distances = arrays(data, rules)
    rows = data["sites"]
    choices = np.array(list(itertools.product(range(len(rows)), repeat=len(demands))))
    service = (distances[choices, range(len(demands))] * demands).sum(axis=1)
    loads = np.array([(choices == site) @ demands for site in range(len(rows))]).T
    must_be = column(rows, "must be", "")
    best = np.inf
    for is_open in map(np.array, itertools.product([False, True], repeat=len(rows))):
        count = is_open.sum()
        if count != rules.get("site_count", count) or count > rules.get("max_sites", count):
            continue
        if is_open[must_be == "closed"].any() or not is_open[must_be == "open"].all():
            continue
        fits = (loads <= np.where(is_open, column(rows, "capacity", np.inf), 0)).all(axis=1)
        fits &= (loads >= is_open * column(rows, "minimum")).all(axis=1)
        fixed = (column(rows, "opening") + column(rows, "running")) @ is_open
        best = min(best, fixed + service[fits].min(initial=np.inf))
    return best


def with_minimums(data):
    return data | {"sites": [row | {"minimum": row["capacity"] - 22} for row in data["sites"]]}


def without_rules(data):
    dropped = ("must be", "max distance")
    return {
        name: [{key: cell for key, cell in row.items() if key not in dropped} for row in rows]
        for name, rows in data.items()
    }


SHORT = {"search.improver.termination.iterations": 150}
TWO_SHORT = {f"search.improver.{x}.termination.iterations": 150 for x in ("first", "second")}
CASES = {
    "p-median": (drawn(1, 5, 7, costs=False), {"site_count": 2}),
    "more sites than pay": (drawn(2, 5, 7), {"site_count": 4}),
    "at most": (drawn(3, 5, 7, costs=False), {"max_sites": 3}),
    "open and closed": (drawn(4, 5, 7, marked=True), {}),
    "distances": (drawn(6, 5, 7, near=35), {"max_distance": 50}),
    "single source": (drawn(6, 5, 7, room=0.4), {"single_source": True}),
    "minimums": (with_minimums(drawn(7, 5, 7, room=0.4)), {"single_source": True}),
    "no limits": (drawn(8, 5, 7), {"single_source": True, "site_count": 3}),
    "all": (
        drawn(72, 5, 7, room=0.45, marked=True, near=60),
        {"single_source": True, "site_count": 3, "max_distance": 70},
    ),
}
OVER_PERIODS = {
    "split": (drawn(1, 5, 6, 2, room=0.5, marked=True), {"site_count": 3, "max_distance": 70}),
    "single": (drawn(11, 5, 6, 2, room=0.5, marked=True), {"single_source": True, "max_sites": 3}),
}
EVERY = CASES | OVER_PERIODS


def solved(data, rules, **options):
    is_twofold = rules.get("single_source") and "capacity" in data["sites"][0]
    short = TWO_SHORT if is_twofold else SHORT
    return hillwalk.solve("location", data, settings=settings(rules) | short, **options)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_default_finds_the_optimum_of_brute_force_and_of_the_program(name):
    data, rules = CASES[name]
    optimum = brute_force(data, rules)
    assert program(data, rules).fun == pytest.approx(optimum)
    assert program(without_rules(data), {}).fun < optimum - 1e-6, "the rules must matter"
    result = solved(data, rules, iterations=10, check=True)
    assert (result.feasible, result.objective) == (True, pytest.approx(optimum))


@pytest.mark.slow
@pytest.mark.parametrize("name", OVER_PERIODS)
def test_the_rules_hold_in_each_period(name):
    data, rules = OVER_PERIODS[name]
    result = solved(data, rules, iterations=10, check=True)
    assert (result.feasible, result.objective) == (True, pytest.approx(program(data, rules).fun))


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY)
def test_the_memetic_recipe_keeps_the_rules_too(name):
    """It does not move single customers, so with capacities it may stay a little above."""
    data, rules = EVERY[name]
    given = {"settings": settings(rules), "iterations": 2, "check": True}
    result = hillwalk.solve("location/memetic", data, **given)
    optimum = program(data, rules).fun
    assert result.feasible
    assert (
        optimum - 1e-6
        <= result.objective
        <= optimum * (1.02 if "single_source" in rules else 1) + 1e-6
    )


@pytest.mark.parametrize("name", ["all", "no limits", "single"])
@pytest.mark.parametrize("moves", ["bits:flip", "bits:flip-two"])
def test_any_bits_are_a_solution_that_general_moves_price_rightly(name, moves):
    data, rules = EVERY[name]
    search = {"use": "anneal", "construction": "bits:random", "neighborhood": moves}
    recipe = {"problem": {"use": "location", **rules}, "search": search}
    result = hillwalk.solve(recipe, data, iterations=100, check=True)
    verdict = hillwalk.verify(recipe, data, result.solution)
    assert (verdict.objective, verdict.violation) == pytest.approx(
        (result.objective, result.violation)
    )


@pytest.mark.parametrize("name", ["p-median", "all", "split", "single"])
def test_the_construction_and_the_crossover_keep_the_rules_on_sites(name):
    data, rules = EVERY[name]
    recipe = {"problem": {"use": "location", **rules}, "search": "genetic"}
    runs = []
    hillwalk.solve(recipe, data, iterations=0, observers=[lambda event, run: runs.append(run)])
    search = runs[0].search
    made = np.array([search.problem.blank()] * 12)
    for values in made[:7]:
        search.construction.build(values)
    for number, child in enumerate(made[7:]):
        search.recombination.recombine(made[number : number + 2], child)
    assert len(np.unique(made, axis=0)) > 1
    for values in made:
        schedule = runs[0].problem.instance.schedule(values)
        assert set(schedule.sum(axis=1)) <= ({rules.get("site_count")} - {None} or {0, 1, 2, 3})
        assert "must be" not in data["sites"][0] or (schedule[:, :2] == [1, 0]).all()


def test_a_start_that_breaks_the_rules_is_mended():
    data, rules = CASES["all"]
    result = solved(data, rules, iterations=1, start=["S1", "S2", "S3", "S4"])
    assert result.feasible


# Three sites on a line. A has a capacity of 4, and the customers a demand of 3 each.
LINE = {
    "sites": [
        {"name": "A", "x": 0, "y": 0, "capacity": 4},
        {"name": "B", "x": 10, "y": 0, "capacity": 6},
        {"name": "C, far", "x": 30, "y": 0, "capacity": 6},
    ],
    "customers": [{"name": f"K{x}", "x": x, "y": 0, "demand": 3} for x in (1, 2, 28)],
}


def broken(verdict):
    return {rule.name: rule.breaches for rule in verdict.rules if rule.breaches}


def verified(sites, **rules):
    return hillwalk.verify({"problem": {"use": "location", **rules}}, LINE, sites)


@pytest.mark.parametrize(
    ("rules", "breaches"),
    [
        ({"site_count": 2, "keep_open": "A; B", "keep_closed": "C, far", "max_distance": 18}, {}),
        ({"site_count": 3}, {"number of sites": ["2 sites operate, instead of exactly 3"]}),
        (
            {"keep_open": "C, far"},
            {"must be open": ['the site "C, far" is closed, but must be open']},
        ),
        ({"keep_closed": "A"}, {"must be closed": ['the site "A" operates, but must be closed']}),
        (
            {"max_distance": 17},
            {"max distance": ['the customer "K28" has no operating site within 17']},
        ),
    ],
)
def test_verify_names_the_rule_that_a_choice_of_sites_breaks(rules, breaches):
    verdict = verified(["A", "B"], **rules)
    assert (verdict.feasible, broken(verdict)) == (not breaches, breaches)


def test_a_list_of_sites_gets_whole_demands_assigned():
    everything = ["A", "B", "C, far"]
    assert verified(everything).objective == 3 * 1 + (1 * 2 + 2 * 8) + 3 * 2
    assert verified(everything, single_source=True).objective == 3 * 1 + 3 * 8 + 3 * 2


@pytest.mark.parametrize(
    ("rules", "rule", "reason"),
    [
        ({"max_sites": 1}, "capacity", "the demand is 9, and .* a capacity of at most 6"),
        (
            {"max_distance": 1.5},
            "max distance",
            '"K2" is impossible: .* is 2 away, .* limit is 1.5',
        ),
        ({"max_distance": 9, "max_sites": 1, "capacity": 0}, "max distance", "at least 2 sites"),
        ({"single_source": True, "capacity": 2.9}, "single source", '"K1" is impossible: .* 2.9'),
    ],
)
def test_an_instance_that_cannot_be_feasible_says_why(rules, rule, reason):
    recipe = {"problem": {"use": "location", **rules}, "search": "none"}
    with pytest.warns(hillwalk.HillwalkWarning, match=reason):
        result = hillwalk.solve(recipe, LINE)
    assert not result.feasible
    assert re.search(reason, result.left_out[0])
    assert result.left_out[0] in result.violations
    assert rule in {each.name for each in result.rules}


def test_minimums_that_the_demand_cannot_meet_are_a_reason_too():
    data = LINE | {"sites": [row | {"minimum": 4} for row in LINE["sites"]]}
    with pytest.warns(hillwalk.HillwalkWarning, match="is 9, and .* minimums of at least 12"):
        composed({"use": "location", "site_count": 3}, data)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"site_count": 4}, "problem.site_count is 4, but only 3 can operate"),
        ({"site_count": 3, "keep_closed": "A"}, "but only 2 can operate"),
        ({"max_sites": 1, "keep_open": "A,B"}, "problem.max_sites is 1, but 2 sites must be open"),
        ({"max_sites": 1, "site_count": 1}, "not both"),
        ({"keep_open": "A", "keep_closed": "A"}, 'the site "A" is in both'),
        ({"keep_open": "D"}, 'problem.keep_open names "D", which is no site'),
    ],
)
def test_rules_that_contradict_each_other_are_refused(rules, message):
    with pytest.raises(hillwalk.InputError, match=message):
        verified([], **rules)


def test_rules_that_an_instance_cannot_have_are_refused(write):
    levels = write("a.csv", hillwalk.generate("location", 4, settings={"levels": 2}))
    assert "on one level" in refusal(
        "solve", "location", levels, "--set=problem.single_source=true"
    )
    costs = write("a.txt", "2 2\n5 7\n6 3.5\n4\n1 2\n3\n2 1\n")
    assert "not its places" in refusal("solve", "location", costs, "--set=problem.max_distance=3")
    moves = "--set=search.improver.neighborhood=reassign"
    assert "needs problem.single_source" in refusal("solve", "location", costs, moves)


@pytest.mark.parametrize("name", ["p-median", "all"])
def test_a_resumed_run_goes_on_as_if_it_had_not_stopped(name, tmp_path):
    data, rules = CASES[name]
    path = tmp_path / "run.ckpt"
    solved(data, rules, iterations=1, checkpoint=path)
    resumed = hillwalk.resume(path, data, iterations=2)
    whole = solved(data, rules, iterations=2)
    assert (resumed.solution, resumed.evaluations) == (whole.solution, whole.evaluations)

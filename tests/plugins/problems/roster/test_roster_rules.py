"""The model against a separate checker, against brute force, and against known scores."""

import collections
import csv
import itertools
import random
import warnings
from pathlib import Path

import pytest
from random_rosters import random_case, write_case
from roster_checker import HARD, Checker
from support import DATA

import hillwalk
from hillwalk_roster._problem import Roster

WARD = DATA.parent / "cases/planning/ward"
NO_ROSTER = "no roster can exist"


def read(path):
    """Give the problem with its instance, and the reasons why no roster can exist."""
    problem = Roster()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem.read(path)
    return problem, [str(x.message) for x in caught if NO_ROSTER in str(x.message)]


def plain_name(rule):
    return rule.name.removesuffix(" (soft)").removesuffix(" of a kind")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_each_rule_scores_as_the_checker_does(seed, tmp_path):
    rng = random.Random(seed)
    case = random_case(rng, days=rng.choice([1, 6, 12, 15]))
    checker = Checker(case)
    problem, _ = read(write_case(case, tmp_path))
    for share_off in (0, 0.2, 0.4, 0.7, 0.95):
        roster = {
            name: [
                None if rng.random() < share_off else rng.choice(checker.options(name, day))
                for day in checker.days
            ]
            for name in checker.staff
        }
        costs, broken = checker.score(roster)
        values = problem.parse(list(roster.values()))
        rules = problem.describe_solution(values).rules
        found = collections.Counter()
        for rule in (rule for rule in rules if rule.cost is not None):
            found[plain_name(rule)] += rule.cost
            assert bool(rule.cost) == bool(rule.breaches)
        if "cover" in broken:  # which of the posts stay empty is then a matter of choice
            for name in ("too few on a shift", "too many on a shift"):
                del found[name], costs[name]
        assert dict(+found) == pytest.approx(dict(costs))
        assert {plain_name(x) for x in rules if x.cost is None and x.breaches} == broken
        assert (problem.evaluate_once(values)[1] > 0) == bool(broken)


@pytest.mark.parametrize("seed", range(3))
def test_a_barred_shift_is_a_breach_of_the_rule_that_bars_it(seed, tmp_path, plain):
    rng = random.Random(seed)
    case = random_case(rng, rules=0)
    checker = Checker(case)
    roster = {name: [rng.choice("ELN") for _ in checker.days] for name in checker.staff}
    expected = collections.Counter(
        rule
        for name, row in roster.items()
        for day, shift in enumerate(row)
        for rule in checker.barring(name, day, shift)
    )
    with warnings.catch_warnings(action="ignore"):
        verdict = hillwalk.verify("roster", write_case(case, tmp_path), list(roster.values()))
    assert expected
    assert {x.name: x.breach_count for x in verdict.rules if x.name in expected} == expected


def tiny_case(seed):
    rng = random.Random(seed)
    case = random_case(rng, people=3, days=2, rules=4, shifts="EN")
    for row in case["cover"]:
        row["weight"] = HARD if rng.random() < 0.15 else row["weight"]
    checker = Checker(case)
    rows = [
        itertools.product(*(checker.options(name, day) for day in checker.days))
        for name in checker.staff
    ]
    rosters = (dict(zip(checker.staff, each, strict=True)) for each in itertools.product(*rows))
    scores = map(checker.score, rosters)
    return case, min((sum(costs.values()) for costs, broken in scores if not broken), default=None)


@pytest.mark.slow
def test_a_reason_is_only_given_where_brute_force_finds_no_roster(tmp_path):
    outcomes = collections.Counter()
    for seed in range(30):
        case, optimum = tiny_case(seed)
        _, reasons = read(write_case(case, tmp_path / str(seed)))
        outcomes[optimum is None, bool(reasons)] += 1
    assert outcomes[False, True] == 0
    assert outcomes[False, False] > 3
    assert outcomes[True, True] > outcomes[True, False]


@pytest.mark.slow
def test_the_search_finds_the_optimum_of_brute_force(tmp_path, plain):
    cases = (x for x in map(tiny_case, itertools.count()) if x[1] is not None)
    for number, (case, optimum) in enumerate(itertools.islice(cases, 3)):
        folder = write_case(case, tmp_path / str(number))
        with warnings.catch_warnings(action="ignore"):
            result = hillwalk.solve("roster", folder, iterations=150, check=True)
        assert result.feasible
        assert result.objective == pytest.approx(optimum)


@pytest.mark.skipif(not WARD.is_dir(), reason="the shared cases are absent")
def test_the_ward_scores_as_its_formulas_do(plain):
    """The roster that CP-SAT made for it costs 972 by the formulas in the ward's model.toml."""
    roster = {f"Nurse {number:02}": [None] * 28 for number in range(1, 21)}
    with (WARD / "cpsat.csv").open() as file:
        for row in csv.DictReader(file):
            day, post = row["task"].split()
            roster[row["resource"]][int(day) - 1] = post[0]
    settings = {"problem.rules": str(Path(__file__).with_name("ward-rules.csv"))}
    verdict = hillwalk.verify("roster", WARD, list(roster.values()), settings=settings)
    assert (verdict.objective, verdict.feasible) == (972, True)
    assert '"cpsat.csv" and "weekends.csv"' in " ".join(verdict.unread)


BENCHMARK = """\
SECTION_HORIZON
7
SECTION_SHIFTS
E,480,
L,600,E
SECTION_STAFF
A,E=7|L=1,2400,900,3,2,2,0
B,E=7|L=0,2400,0,5,3,1,1
SECTION_DAYS_OFF
B,3
SECTION_SHIFT_ON_REQUESTS
A,0,L,2
SECTION_SHIFT_OFF_REQUESTS
B,6,E,3
SECTION_COVER
0,E,1,100,1
1,L,-0,50,7
"""


@pytest.mark.parametrize(
    ("first", "second", "objective", "broken"),
    [
        ("EL.....", "E.....E", 2 + 3 + 1 + 7, []),  # a run at either end can be short
        (".EE....", ".......", 2 + 100, []),
        ("LE.....", ".......", 100, ["successions"]),
        ("LL.....", ".......", 107, ["shifts of a kind"]),
        ("E......", ".......", 2, ["hours"]),
        ("EEEE...", ".......", 2, ["days in a row"]),
        ("EE.....", ".EE....", 2, ["days in a row"]),
        ("E.EE...", ".......", 2, ["days off in a row"]),
        ("EE....E", ".......", 2, ["weekends"]),
        ("EE.....", "...E...", 2, ["leave"]),
        ("EE.....", "L......", 2, ["shifts that a person may work"]),
    ],
)
def test_a_benchmark_is_scored_as_by_hand(write, plain, first, second, objective, broken):
    roster = [[None if x == "." else x for x in row] for row in (first, second)]
    verdict = hillwalk.verify("roster", write("week.txt", BENCHMARK), roster)
    assert verdict.objective == objective
    assert [rule.name for rule in verdict.rules if rule.cost is None and rule.breaches] == broken

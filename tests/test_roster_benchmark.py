"""The checkers that rescore the benchmark `rosters`, on both sides of each limit."""

import csv

import pytest
from benchmarks import roster_checks, rosters, ward_checks
from benchmarks.process import Outcome
from benchmarks.ward_checks import Nurse, Ward
from support import DATA

WARD = DATA.parent / "cases" / "planning" / "ward"
FILE = """# Two weeks from a Monday
SECTION_HORIZON
14

SECTION_SHIFTS
E,480,
L,600,E

SECTION_STAFF
A,E=14|L=2,3360,1440,4,2,2,1

SECTION_DAYS_OFF
A,9,10

SECTION_SHIFT_ON_REQUESTS
A,0,E,2

SECTION_SHIFT_OFF_REQUESTS
A,1,L,3

SECTION_COVER
2,E,2,100,1
3,E,-0,100,7
"""


def row_of(text):
    return [None if letter == "." else letter for letter in text]


def rules_of(score):
    return [each.split(": ")[1] for each in score.broken]


@pytest.fixture
def instance(tmp_path):
    (tmp_path / "instance.txt").write_text(FILE, newline="\r\n")
    return roster_checks.read_instance(tmp_path / "instance.txt")


@pytest.mark.parametrize(
    ("kept", "broken", "rule"),
    [
        ("EE.....EE.....", "EE......EE....", "days off"),
        ("EE.........EE.", "EE........EE..", "days off"),
        ("EEL...........", "ELE...........", "successions"),
        ("ELL...........", "LLL...........", "most shifts"),
        ("EEEE...EE....E", "EEEL...EE....E", "most minutes"),
        ("EEE...........", "EL............", "least minutes"),
        ("EEEE..........", "EEEEE.........", "longest run"),
        ("E..EE........E", "EE..E........E", "shortest run"),
        (".EE..EE.......", ".EE.EE........", "shortest break"),
        ("...........EEE", "....EE.......E", "most weekends"),
        (".....EEE......", "......EE...EE.", "most weekends"),
    ],
)
def test_each_hard_rule_of_a_file(instance, kept, broken, rule):
    assert rules_of(roster_checks.score(instance, [row_of(kept)])) == []
    assert rules_of(roster_checks.score(instance, [row_of(broken)])) == [rule]


@pytest.mark.parametrize(
    ("week", "cost"),
    [("EEE.", 100), ("EE..", 200), ("LEE.", 102), (".EE.", 102), ("ELE.", 103), ("EEEE", 107)],
)
def test_requests_and_cover_cost_their_weights(instance, week, cost):
    assert roster_checks.score(instance, [row_of(week.ljust(14, "."))]).cost == cost


@pytest.mark.parametrize("roster", [[], [row_of("E" * 13)], [row_of("X" * 14)]])
def test_a_roster_of_the_wrong_form_has_no_score(instance, roster):
    with pytest.raises(ValueError, match="expected"):
        roster_checks.score(instance, roster)


@pytest.mark.parametrize(
    ("week", "objective", "feasible", "shown"),
    [
        ("EEE", 100, True, "100"),
        ("EEE", 99, True, "100 (FAULT: claimed 99)"),
        ("EEE", 101, True, "100 (FAULT: claimed 101)"),
        ("EEE", 100, False, "100 (FAULT: claimed infeasible)"),
        ("EE", 200, False, "200 (infeasible)"),
        ("EE", 200, True, "200 (infeasible, FAULT: claimed feasible, but breaks A: least minutes)"),
    ],
)
def test_a_false_claim_is_shown_as_a_fault(instance, week, objective, feasible, shown):
    outcome = Outcome([row_of(week.ljust(14, "."))], objective, feasible)
    assert rosters._checked(instance, outcome, is_exact=True).shown() == shown


def ward_score(text, posts=None, late_end=22 * 60, **changes):
    """Score four weeks of one nurse, in a ward that by default has just the posts worked."""
    row = row_of(text.ljust(28, "."))
    if posts is None:
        posts = {(day, shift): ["ward"] for day, shift in enumerate(row) if shift}
    times = {"E": (420, 900), "L": (840, late_end), "N": (1290, 1890)}
    weekends = [[day, day + 1] for day in (5, 12, 19, 26)]
    nurse = Nurse("A", {"ward"}, 2, True, set(), [])._replace(**changes)
    return ward_checks.score(Ward(28, times, posts, weekends, [nurse]), [row])


@pytest.mark.parametrize(
    ("kept", "broken", "rule", "options"),
    [
        ("EL", "EN", "no nights", {"works_nights": False}),
        ("NN..E", "...E", "leave", {"leave": {3}}),
        ("..L.N", "..N", "leave", {"leave": {3}}),
        ("ELNN.E", "LE", "rest", {}),
        ("N.L", "NL", "rest", {}),
        ("ENNN", "NNNN", "nights in a row", {}),
        ("EEELN.E", "EEELLN", "days in a row", {}),
        (".....EE" * 3, ".....E." * 2 + "......E" * 2, "most weekends", {}),
        ("E", "", "cover", {"posts": {(0, "E"): ["ward"]}}),
        ("E", "EE", "cover", {"posts": {(0, "E"): ["ward"]}}),
    ],
)
def test_each_hard_rule_of_the_ward(kept, broken, rule, options):
    assert rules_of(ward_score(kept, **options)) == []
    assert rules_of(ward_score(broken, **options)) == [rule]


def test_eleven_hours_are_enough_rest():
    assert rules_of(ward_score("LE", late_end=20 * 60)) == []
    assert rules_of(ward_score("LE", late_end=20 * 60 + 1)) == ["rest"]


def test_a_seniors_post_needs_a_senior():
    posts = {(0, "E"): ["senior"]}
    assert rules_of(ward_score("E", posts, skills={"ward", "senior"})) == []
    assert rules_of(ward_score("E", posts)) == ["skills"]


@pytest.mark.parametrize(
    ("row", "cost"),
    [("EE", 0), ("", 40), ("EE.E", 10), (".EE", 30), (".....EE", 0), ("....EE", 15), ("NN", 8)],
)
def test_each_cost_of_the_ward(row, cost):
    assert ward_score(row, wishes=[(2, 3)]).cost == cost


@pytest.mark.skipif(not WARD.is_dir(), reason="the ward's tables are not beside the checkout")
def test_the_roster_that_comes_with_the_ward_costs_972():
    ward = ward_checks.read_ward(WARD)
    rows = {nurse.name: [None] * ward.days for nurse in ward.staff}
    for post in csv.DictReader((WARD / "cpsat.csv").read_text("utf-8").splitlines()):
        date, name = post["task"].split()
        rows[post["resource"]][int(date) - 1] = name[0]
    assert ward_checks.score(ward, list(rows.values())) == (972, [])

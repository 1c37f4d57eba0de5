"""Tables as planners keep them are read as they were meant, or else they are told."""

import pytest

import hillwalk
from hillwalk import HillwalkWarning, InputError

ROSTER = [["E"] * 4, ["N"] * 4, [None] * 4, [None] * 4]
STAFF = "name,skills,{}\nNurse 01,senior,{}\nNurse 02,senior,\nNurse 03,,\nNurse 04,,\n"
DATES = [f"2027-03-0{day}" for day in range(1, 5)]
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu"]


def column(folder, table, name):
    return [row.get(name) for row in hillwalk.verify("roster", folder, ROSTER).tables[table]]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Min", "11"), ("Min.", "11"), ("Minimum", "11:00"), ("min", "660 min"), ("Min (h)", "11")],
)
def test_a_least_is_in_hours_under_any_heading(unit, heading, cell):
    assert 11 in column(unit(rules=f"rule,{heading}\nrest,{cell}\n"), "rules in force", "least")


@pytest.mark.parametrize(
    ("heading", "cell"), [("Hours (min)", 11), ("Floor (week)", 11), ("Floor in minutes", 660)]
)
def test_so_is_one_in_a_column_of_the_staff(unit, heading, cell):
    folder = unit(staff=STAFF.format(heading, cell), rules=f"rule,least\nhours,{heading}\n")
    assert 11 in column(folder, "rules in force", "least")


def test_weekly_hours_can_have_a_least_as_a_column(unit):
    folder = unit(staff=STAFF.format("Min hours per week", 8), period=None)
    settings = {"problem.period": "2027-03-01..2027-03-07"}
    verdict = hillwalk.verify("roster", folder, [[None] * 7] * 4, settings=settings)
    assert ("hours a week", 8) in [
        (x["rule"], x["least"]) for x in verdict.tables["rules in force"]
    ]


@pytest.mark.parametrize(("heading", "days"), [("Date", DATES), ("Weekday", WEEKDAYS)])
def test_a_shift_can_be_called_day_and_have_times_without_a_colon(unit, heading, days):
    cover = "\n".join([f"{heading},Day,Night", *(f"{day},2,1" for day in days)])
    folder = unit(shifts="shift,from,to\nDay,0600,1800\nNight,1800,0600\n", cover=cover)
    verdict = hillwalk.verify("roster", folder, [["Day"] * 4] * 2 + [["Night"] * 4, [None] * 4])
    assert verdict.feasible
    assert [row["hours"] for row in verdict.tables["totals"]] == [48, 48, 48, 0]


@pytest.mark.filterwarnings("ignore:.*the column .Day. is not read")
def test_a_date_counts_and_not_the_weekday_beside_it(unit):
    folder = unit(wishes="name,Day,Date\nNurse 01,Tue,2027-03-09\nNurse 02,Wed,2027-03-03\n")
    assert hillwalk.verify("roster", folder, ROSTER).objective == 1


def test_the_usual_codes_are_days_off(unit):
    previous = "name,2027-02-27,2027-02-28\nNurse 01,N,DO\nNurse 02,A/L,RD\n"
    assert hillwalk.verify("roster", unit(previous=previous), ROSTER).feasible


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("rules", "rule,min,max\nmax nights,3,\n", 'expected a most for the rule "max nights"'),
        ("shifts", "shift,start,end,break\nE,7:00,15:00,0.5\n", "expected minutes such as 30"),
    ],
)
def test_a_doubtful_cell_is_refused(unit, table, text, message):
    with pytest.raises(InputError, match=message):
        hillwalk.verify("roster", unit(**{table: text}), ROSTER)


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("staff", STAFF.format("Days off", "Mon"), '"Days off" is not read; state it under'),
        ("rules", "rule,most,Per\nhours,48,week\n", '"Per" is not read; every row holds'),
        ("leave", "who,from,Days\nNurse 03,2027-03-01,3\n", '"Days" is not read; every row'),
        ("wishes", "who,day,Status\nNurse 03,Mon,Refused\n", '"Status" is not read; every row'),
        ("cover", "shift,need,Seniors\nE; N,1,1\n", '"Seniors" is not read; give the need'),
        ("study leave", "who,day\nNurse 01,Mon\n", "is not read; it seems to give absences"),
    ],
)
def test_what_is_unread_and_would_change_the_roster_gets_a_warning(unit, table, text, message):
    with pytest.warns(HillwalkWarning, match=message):
        hillwalk.verify("roster", unit(**{table: text}), ROSTER)

"""What the tables can say, and what is said of those that are wrong or cannot be met."""

import csv
import datetime

import openpyxl
import pytest
from support import refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

ROSTER = [["E"] * 4, ["N"] * 4, [None] * 4, [None] * 4]


def verified(folder, roster=ROSTER, **parameters):
    settings = {f"problem.{name}": value for name, value in parameters.items()}
    return hillwalk.verify("roster", folder, roster, settings=settings)


def rows(verdict, table, *columns):
    return [tuple(map(row.get, columns)) for row in verdict.tables[table]]


def breaches(verdict):
    return [sentence for rule in verdict.rules for sentence in rule.breaches]


@pytest.mark.parametrize(
    "cover",
    [
        "day,shift,need\n,E; N,1\nTue-Wed,E,2\nWed,E,3\n2027-03-04,N,2\n",
        "Date,Early,Night\n01.03.2027,1,1\n02.03.2027,2,1\n03.03.2027,3,1\n04.03.2027,1,2\n",
        "shift,Mon,Tue,Wed,Thursday\nE,1,2,3,1\nN,1,1,1,2\n",
        "day,E,N\nevery day,1,1\n2027-03-02..2027-03-03,2,\nWed 3 Mar,3,\nThu,,2\n",
    ],
)
def test_each_form_of_the_cover_gives_the_same_needs(unit, cover):
    needs = rows(verified(unit(cover=cover)), "cover", "least")
    assert [least for (least,) in needs] == [1, 1, 2, 1, 3, 1, 1, 2]


@pytest.mark.parametrize("day", ["3 Mar 2027", "Wed, March 3, 2027", "03-Mar-27", "Wed 3.3.2027"])
def test_a_date_can_have_its_weekday_or_the_name_of_its_month(unit, day):
    verdict = verified(unit(leave=f'who,day\nNurse 03,"{day}"\n'))
    assert verdict.tables["roster"][2]["Wed 3 Mar"] == "leave"


def test_a_person_fills_one_post_at_a_time(unit):
    staff = "name,skills\nNurse 01,senior; driver\nNurse 02,senior\nNurse 03,\nNurse 04,\n"
    folder = unit(staff=staff, cover="shift,skill,least\nE,senior,1\nE,driver,1\n")
    verdict = verified(folder, [["E"] * 4, [None, "E", "E", "E"], ["E"] * 4, [None] * 4])
    assert breaches(verdict) == [
        "E on Mon 1 Mar has 1 person with the skill senior or driver, and needs 2"
    ]
    assert rows(verdict, "cover", "skill", "on duty", "short")[:3] == [
        (None, 2, 1),
        ("senior", 1, 0),
        ("driver", 1, 1),
    ]


def test_a_need_charges_for_more_and_the_rules_can_weigh_it(unit):
    roster = [["E"] * 4, ["N", "N", "N", None], ["E", None, None, None], [None] * 4]
    assert not verified(unit(), roster).feasible
    assert verified(unit(rules="rule,weight\ncover,100\n"), roster).objective == 101
    weights = "rule,weight\nleast cover,100\nmost cover,7\n"
    assert verified(unit(rules=weights), roster).objective == 107


def test_limits_in_columns_are_rules_and_the_more_specific_one_holds(unit):
    folder = unit(
        staff="name,contract,Max Hours,Target,Cap\nNurse 01,full,30,,\nNurse 02,full,,2,3\n"
        "Nurse 03,part,,,\nNurse 04,part,,,\n",
        contracts="contract,max hours\nfull,37.5\npart,\n",
        rules="rule,who,value,weight\nmax hours,,20,\nMax consecutive nights,,Cap,5\n"
        "rest,,11:30,\nrest,Nurse 04,,0\n",
    )
    verdict = verified(folder)
    assert set(rows(verdict, "rules in force", "rule", "who", "least", "most", "weight")) >= {
        ("hours", "Nurse 01", None, 30, "hard"),
        ("hours", "Nurse 02", None, 37.5, "hard"),
        ("hours", "part", None, 20, "hard"),
        ("rest", "Nurse 01, Nurse 02, Nurse 03", 11.5, None, "hard"),
    }
    assert sorted(breaches(verdict)) == [
        "Nurse 01 works 32 h; the most is 30 h",
        "Nurse 02 works 4 nights in a row from Mon 1 Mar to Thu 4 Mar; the most is 3 (costs 5)",
        "Nurse 02 works 4 shifts; the aim is 2 (costs 4)",
    ]


@pytest.mark.parametrize("shares", ["1,1,0.5,1.5", "100%,,50 %,150%", "100,,50,150"])
def test_a_fair_share_goes_by_the_part_of_a_post(unit, shares):
    staff = [f"Nurse 0{number},{x}" for number, x in enumerate(shares.split(","), 1)]
    rules = "rule,hard,weight\nfair shifts,no,\nwhole weekends,yes,9\n"
    verdict = verified(unit(staff="\n".join(["name,FTE", *staff]), rules=rules))
    assert verdict.objective == 2 + 2 + 1 + 3
    assert ("whole weekends", "hard") in rows(verdict, "rules in force", "rule", "weight")


def test_contract_hours_are_named_as_unread_until_a_rule_says_what_they_limit(unit):
    staff = "name,Contract hours\nNurse 01,30\nNurse 02,40\nNurse 03,\nNurse 04,\n"
    cover = "shift,Min,Max\nE; N,1,1\n"
    with pytest.warns(HillwalkWarning, match='"Contract hours" is not read; say what it limits'):
        assert verified(unit(staff=staff, cover=cover)).feasible
    verdict = verified(unit(staff=staff, cover=cover, rules="rule,most\nhours,contract hours\n"))
    assert verdict.violations == ["Nurse 01 works 32 h; the most is 30 h"]


def test_a_workbook_with_real_dates_and_times_reads_as_the_folder_does(unit, tmp_path):
    folder = unit(
        rules="rule,least,weight\nrest,16,2\n",
        previous="person,2027-02-28\nNurse 01,N\n",
        wishes="who,date\nNurse 02,2027-03-02\n",
    )

    def typed(cell):
        if ":" in cell:
            return datetime.time(*map(int, cell.split(":")))
        return datetime.date.fromisoformat(cell) if cell.startswith("2027") else cell

    book = openpyxl.Workbook()
    for path in sorted(folder.iterdir()):
        sheet = book.create_sheet(path.stem.title())
        for row in csv.reader(path.read_text().splitlines()):
            sheet.append(list(map(typed, row)))
    book.save(tmp_path / "unit.xlsx")
    verdict = verified(tmp_path / "unit.xlsx")
    assert verdict.objective == 2 * 16 + 3 * 2 + 1
    assert verdict.rules == verified(folder).rules
    assert verdict.unread == []


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("staff", "name\nNurse 01\nNurse 01\n", 'line 3: the person "Nurse 01" appears again'),
        ("staff", "name,may work\nNurse 01,X\n", 'line 2: there is no shift "X"'),
        ("shifts", "shift,start,end\nE,7,15\n", "line 2: expected clock times such as 7:00"),
        ("shifts", "shift,start,end\nOff,7:00,9:00\n", "line 2: expected a shift worked"),
        ("shifts", "shift,hours\nE,480\n", "line 2: expected at most 48 hours"),
        ("period", "first,last\n2027-03-04,2027-03-01\n", "line 2: expected a first and a last"),
        ("cover", "shift,skill,need\nE,senoir,1\n", 'line 2: nobody of the staff has the skill "s'),
        ("cover", "shift,least,most\nE,2,1\n", "line 2: expected a least up to the most of 1"),
        ("cover", "day,shift,need\nMon,E,1\nSomeday,E,1\n", "line 3: expected a date such as"),
        ("cover", "shift,need\nE,1.5\n", "line 2: expected a whole number of people"),
        ("cover", "day,E,Twilight\nMon,1,1\n", 'line 1: there is no shift "Twilight"'),
        ("leave", "who,from\nNurse 1,2027-03-01\n", "line 2: expected the name of a person"),
        ("leave", "who,from,to\nNurse 01,2027-03-02,2027-03-01\n", "line 2: expected a last day"),
        ("wishes", "who,day,wish\nNurse 01,Mon,maybe\n", 'line 2: expected "on" or "off"'),
        ("rules", "rule,most\nweekend days,1\n", 'line 2: there is no rule "weekend days"; did'),
        ("rules", "rule,most\nrest,11\n", 'line 2: the rule "rest" has no use for "most"'),
        ("rules", "rule,weight\nhours,1\n", "line 2: expected a least or a most"),
        ("rules", "rule,most\nhours,Cap\n", "line 2: expected a number or a column of staff"),
        ("rules", "rule,who,most\nhours,part,9\n", "line 2: there is no person, contract or skill"),
        ("rules", "rule,least,most\nshifts,3,2\n", "line 2: expected a least up to the most"),
        ("rules", "rule,most,weight\nshifts,3,-1\n", "line 2: expected a number that is not neg"),
        ("rules", "rule,who\napart,Nurse 01\n", 'line 2: expected somebody in "who", and somebody'),
        ("previous", "person,2027-02-20\nNurse 01,E\n", "expected the days up to 2027-02-28"),
        ("pins", "person,day,shift\nNurse 01,2027-04-01,E\n", "line 2: Thu 1 Apr is outside"),
    ],
)
def test_a_wrong_table_is_refused_with_its_file_and_line(unit, table, text, message):
    error = refusal("solve", "roster", unit(**{table: text}))
    assert f"{table}.csv" in error
    assert message in error


def test_a_cover_by_weekday_needs_a_period(unit):
    folder = unit(period=None)
    with pytest.raises(InputError, match="does not say which days to plan"):
        verified(folder)
    assert verified(folder, period="2027-03-01..2027-03-04").feasible


def test_a_wrong_benchmark_is_refused_with_its_line(write):
    lines = hillwalk.generate("roster", 2).splitlines()
    line = lines.index("SECTION_COVER") + 2
    lines[line - 1] = "14,E,1,100,1"
    error = refusal("solve", "roster", write("weeks.txt", "\n".join(lines)))
    assert f'weeks.txt, line {line}: expected a day from 0 to 13, got "14"' in error


def test_a_pin_against_leave_is_refused(unit):
    """The night before runs into the leave."""
    leave = "who,day\nNurse 02,2027-03-03\n"
    pins = "person,2027-03-01,2027-03-02\nNurse 01,off,\nNurse 02,,N\n"
    error = refusal("solve", "roster", unit(leave=leave, pins=pins))
    assert "pins.csv, line 3: no roster can exist: Nurse 02 cannot have this on Tue 2 Mar" in error


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        (
            {
                "cover": "shift,skill,need\nE; N,senior,1\n",
                "leave": "who,day\nNurse 02,2027-03-01\n",
            },
            "Mon 1 Mar needs 2 people with the skill senior (1 on E and 1 on N), but only 1 can work",
        ),
        (
            {"rules": "rule,least\nhours,30\n", "leave": "who,day\nNurse 03,2027-03-01\n"},
            "Nurse 03 must work at least 30 h, but the days and shifts that are open give only 27 h",
        ),
        (
            {"rules": "rule,who,least,most\nshifts,,2,\nshifts,Nurse 04,,1\n"},
            "Nurse 04 must work at least 2 shifts, but the most is 1",
        ),
        (
            {"rules": "rule,most\nshifts a week,1\n"},
            "the cover needs 8 shifts in the week of Mon 1 Mar, but all the people may work only 4",
        ),
        (
            {"cover": "day,shift,skill,least,most\nTue,E,senior,2,\nTue,E,,,1\nMon,N,,0,\n"},
            "E on Tue 2 Mar takes at most 1 person, but needs 2",
        ),
        (
            {
                "rules": "rule,least\nrest,11\n",
                "pins": "person,2027-03-01,2027-03-02\nNurse 03,N,E\n",
            },
            'what is settled breaks the rule "rest": Nurse 03 works N on Mon 1 Mar and E on Tue 2 '
            "Mar, with 0 h of rest; the least is 11 h",
        ),
    ],
)
def test_a_simple_reason_is_given_before_any_search(unit, tables, reason):
    with pytest.warns(HillwalkWarning) as caught:
        hillwalk.resolve("roster", unit(**tables))
    assert [str(each.message) for each in caught] == [f"no roster can exist: {reason}"]


@pytest.mark.parametrize("heading", ["name", "Staff name"])
def test_a_lone_column_of_names_is_not_split_at_its_spaces(unit, heading):
    names = [f"Nurse 0{number}" for number in range(1, 5)]
    verdict = verified(unit(staff="\n".join([heading, *names])))
    assert [row["person"] for row in verdict.tables["roster"]] == names

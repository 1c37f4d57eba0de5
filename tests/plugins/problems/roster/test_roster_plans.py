"""The plan and the way back from it, replanning, and a rule more from Python."""

import datetime
import itertools
import re
import shlex

import pytest
from support import ROOT, cli, edited, refusal

import hillwalk
from hillwalk import InputError
from hillwalk_roster import RosterModel

RULES = "rule,least,most\nrest,11,\ndays in a row,,3\n"
EARLIER = [
    ["E", "E", "E", None],
    [None, None, None, "E"],
    ["N", "N", None, None],
    [None, None, "N", "N"],
]


def tables_of(verdict):
    return {table.name: table for table in verdict.description.tables}


def written(folder, path, roster=EARLIER):
    hillwalk.verify("roster", folder, roster).write(path)
    return path


def replanned(folder, iterations=100, **parameters):
    settings = {f"problem.{name}": str(value) for name, value in parameters.items()}
    return hillwalk.solve("roster", folder, settings=settings, iterations=iterations)


def test_the_plan_has_the_grid_the_cover_and_each_persons_totals(unit):
    staff = "name,team\nNurse 01,A\nNurse 02,=1+1\nNurse 03,B\nNurse 04,B\n"
    folder = unit(staff=staff, leave="who,day,hours\nNurse 02,2027-03-01,7.5\n")
    tables = tables_of(hillwalk.verify("roster", folder, EARLIER))
    grid = tables["roster"]
    assert grid.columns == ["person", "Mon 1 Mar", "Tue 2 Mar", "Wed 3 Mar", "Thu 4 Mar"]
    assert grid.rows[1] == ["Nurse 02", "leave", None, None, "E"]
    assert len({grid.colors[text] for text in ("E", "N", "leave")}) == 3
    assert tables["cover"].rows[1] == [datetime.date(2027, 3, 1), "Mon", "N", None, 1, 1, 1, 0, 0]
    totals = tables["totals"].records()
    assert [(x["hours"], x["nights"], x["hours of leave"], x["team"]) for x in totals[1:3]] == [
        (8, 0, 7.5, "=1+1"),
        (18, 2, 0, "B"),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_edited_grid_is_verified_and_started_from(unit, tmp_path, suffix):
    folder = unit(rules=RULES, leave="who,day\nNurse 02,2027-03-01\n")
    plan = written(folder, tmp_path / f"plan{suffix}")
    assert hillwalk.verify("roster", folder, plan).solution == EARLIER
    assert hillwalk.solve("roster", folder, start=plan, iterations=1).solution == EARLIER

    def change(rows):
        rows[1]["Mon 1 Mar"] = "e"
        rows[2]["Wed 3 Mar"] = "E"
        rows.reverse()

    verdict = hillwalk.verify("roster", folder, edited(plan, change))
    assert {x.name: x.breaches for x in verdict.rules if x.cost is None and x.breaches} == {
        "leave": ["Nurse 02 works E on Mon 1 Mar, but is on leave for all or part of it"],
        "rest": [
            "Nurse 03 works N on Tue 2 Mar and E on Wed 3 Mar, with 0 h of rest; the least is 11 h"
        ],
    }
    assert 'a row for "Nurse 04"' in refusal("verify", "roster", folder, edited(plan, list.pop))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_sickness_is_mended_with_the_fewest_changes(unit, tmp_path, suffix):
    """Nurse 02 can step in. That is against a wish, which three changes could have granted."""
    folder = unit(rules=RULES, wishes="who,day,weight\nNurse 02,2027-03-03,50\n")
    plan = written(folder, tmp_path / f"plan{suffix}")
    result = replanned(folder, earlier=plan, sick="Nurse 01: 2027-03-03", now="2027-03-02")
    assert result.feasible
    assert [[row[0], *row[2:]] for row in tables_of(result)["changes"].rows] == [
        ["Nurse 01", "Wed", "E", "off", "sickness"],
        ["Nurse 02", "Wed", "off", "E", None],
    ]
    assert tables_of(result)["roster"].rows[0][3] == "sick"


def test_a_replan_starts_from_the_earlier_plan_and_never_overwrites_it(unit, tmp_path):
    folder = unit(rules=RULES)
    plan = written(folder, tmp_path / "plan.csv")
    assert replanned(folder, iterations=1, earlier=plan).solution == EARLIER
    arguments = ("solve", "roster", folder, "--set", f"problem.earlier={plan}", "--out", plan)
    assert "already an input" in refusal(*arguments)


def test_the_past_and_sickness_excuse_what_cannot_be_mended(unit, tmp_path):
    rules = "rule,who,least\nrest,,11\ndays in a row,Nurse 02,2\nshifts,Nurse 02,3\n"
    folder = unit(rules=rules)
    earlier = [["N", "E", None, None], [None, "N", "N", "N"], [None, None, "E", "E"], [None] * 4]
    plan = written(folder, tmp_path / "plan.csv", earlier)
    sick = "Nurse 02: 2027-03-03..2027-03-04"
    result = replanned(folder, earlier=plan, sick=sick, now="2027-03-03")
    assert result.feasible
    assert [row[:2] for row in result.solution] == [row[:2] for row in earlier]
    excused = [sentence.split('"')[1] for sentence in result.description.left_out]
    assert excused == ["cover", "rest", "days in a row", "shifts"]
    assert any("E on Mon 1 Mar has 0 people, and needs 1" in each for each in result.warnings)


def test_last_periods_plan_is_the_previous_period(unit, tmp_path):
    plan = written(unit(rules=RULES), tmp_path / "last.xlsx")
    settings = {"problem.previous": str(plan), "problem.period": "2027-03-05..2027-03-05"}
    verdict = hillwalk.verify("roster", unit(), [["N"], [None], [None], ["E"]], settings=settings)
    assert verdict.violations == [
        "Nurse 04 works N on Thu 4 Mar and E on Fri 5 Mar, with 0 h of rest; the least is 11 h"
    ]


def test_pins_hold_and_can_give_a_shift_that_the_cover_does_not_list(unit):
    shifts = "shift,start,end\nE,7:00,15:00\nN,22:00,7:00\nCourse,9:00,16:00\n"
    pins = "person,day,shift\nNurse 01,2027-03-02,Course\nNurse 02,Mon-Wed,off\n"
    result = replanned(unit(shifts=shifts, pins=pins))
    assert result.feasible
    assert result.solution[0][1] == "Course"
    assert result.solution[1][:3] == [None] * 3
    assert list(itertools.chain(*result.solution)).count("Course") == 1


def test_a_second_revision_has_its_own_now_which_counts_whole_days(unit, tmp_path):
    """The changes sheet names people, days and shifts too, and must not pass for the roster."""
    folder = unit(rules=RULES)
    plan = written(folder, tmp_path / "plan.csv")
    sick = "Nurse 01: 2027-03-03"
    first = replanned(folder, earlier=plan, now="2027-03-02", sick=sick)
    first.write(tmp_path / "new.xlsx")
    with pytest.warns(hillwalk.HillwalkWarning, match="whole days, so all of Wed 3 Mar can change"):
        second = replanned(folder, earlier=tmp_path / "new.xlsx", now="2027-03-03 11:00", sick=sick)
    assert second.solution == first.solution
    assert not any("was planned with" in each for each in second.warnings)


def test_the_period_can_be_a_file_like_any_other_table(unit, tmp_path):
    (tmp_path / "short.csv").write_text("first,last\n2027-03-02,2027-03-03\n")
    result = replanned(unit(), iterations=1, period=tmp_path / "short.csv")
    assert list(tables_of(result)["roster"].columns[1:]) == ["Tue 2 Mar", "Wed 3 Mar"]


def test_the_days_to_keep_need_an_earlier_plan(unit):
    error = refusal("solve", "roster", unit(), "--set", "problem.now=2027-03-02")
    assert "problem.now is set, but there is no earlier roster" in error


@pytest.mark.slow
def test_the_readmes_commands_on_the_example_are_accepted(tmp_path, monkeypatch):
    """Plain Python is too slow to reach a valid roster of this size, so the searches are cut."""
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "plugins/problems/roster/README.md").read_text("utf-8")
    commands = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    for line in re.sub(r"--time \d+", "--iterations 1", commands).splitlines():
        outcome = cli(*shlex.split(line)[1:])
        assert outcome.exit_code in (0, 3), outcome.output
    assert (tmp_path / "new.xlsx").is_file()


def with_a_rule_more(folder):
    model = RosterModel(folder, sick="Nurse 04: 2027-03-01")
    seniors = model.shift[["Nurse 01", "Nurse 02"]]
    model.require("a senior at night", (seniors == "N").sum(axis="person") >= 1)
    return model


def test_a_rule_more_is_kept_and_scored_beside_the_others(unit, tmp_path):
    staff = "name,team\nNurse 01,A\nNurse 02,A\nNurse 03,B\nNurse 04,B\n"
    folder = unit(rules=RULES, staff=staff)
    model = with_a_rule_more(folder)
    result = model.solve(iterations=100, checkpoint=tmp_path / "run.ckpt")
    assert result.feasible
    assert all("N" in day for day in zip(*result.solution[:2], strict=True))
    assert result[model.shift["Nurse 04", "2027-03-01"]] == "off"
    assert tables_of(result)["roster"].rows[3][1] == "sick"
    assert tables_of(result)["totals"].columns[-1] == "team"
    assert hillwalk.resume(tmp_path / "run.ckpt", model, iterations=110).feasible
    verdict = model.verify(written(folder, tmp_path / "plan.xlsx"))
    assert verdict.violations[0] == "a senior at night at day 2027-03-01: broken by 1"
    with pytest.raises(InputError, match='did you mean "rules"'):
        RosterModel(folder, rule="more.csv")
    (folder / "rules.csv").write_text("rule,least\nrest,20\n")
    with pytest.raises(InputError, match="has changed since the model was made"):
        model.solve(iterations=1)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_a_second_revision_does_not_call_the_sick_back(unit, tmp_path, suffix):
    """Nurse 01 was once given the shift of whoever fell sick next."""
    folder = unit(rules=RULES)
    plan = written(folder, tmp_path / "plan.csv")
    replanned(folder, earlier=plan, sick="Nurse 01: 2027-03-04").write(tmp_path / f"new{suffix}")
    result = replanned(folder, earlier=tmp_path / f"new{suffix}", sick="Nurse 02: 2027-03-04")
    assert [row[4] for row in tables_of(result)["roster"].rows[:2]] == ["sick", "sick"]


def test_a_unit_without_rules_on_rest_is_told_so(unit):
    assert any("no rule gives" in x for x in hillwalk.verify("roster", unit(), EARLIER).warnings)
    assert not hillwalk.verify("roster", unit(rules=RULES), EARLIER).warnings

"""The plan of an incident: its tables, and the way back from an edited one."""

import pytest
from support import cli, edited

import hillwalk

# Each damage is the minutes until treatment, times 2 for a burn.
SCENE = """kind,name,injury,hospital,minutes,ready,capacity,factor,note
injury,Cut,,,,,,1,
injury,Burn,,,,,,2,
hospital,Near,,,10,,,,
hospital,Far,,,20,,,,
physician,Ward,Cut,Near,,,,,
physician,Unit,,Far,,,,,
vehicle,Van,,,,,2,,channel 3
vehicle,Car,,,,5,1,,
casualty,A,Cut,,15,,,,<b>
casualty,B,Burn,,30,,,,
casualty,C,Cut,,10,,,,
casualty,D,Cut,Near,5,3,,,
"""
PLAN = {
    "vehicles": {"Van": [["A", "C"]], "Car": [["B"]]},
    "physicians": {"Ward": ["D", "A", "C"], "Unit": ["B"]},
}
both_files = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
pytestmark = pytest.mark.usefixtures("plain")


@pytest.fixture
def scene(write):
    return write("scene.csv", SCENE)


def changed(scene, suffix, change):
    path = scene.with_name(f"plan{suffix}")
    hillwalk.verify("casualties", scene, PLAN).write(path)
    return edited(path, change)


def test_the_tables_follow_each_vehicle_and_physician(scene):
    verdict = hillwalk.verify("casualties", scene, PLAN)
    assert [(x.name, x.cost) for x in verdict.rules if x.cost is not None] == [
        ("damage: Cut", 3 + 10 + 25),
        ("damage: Burn", 2 * 25),
    ]
    assert [list(row.values()) for row in verdict.tables["transports"]] == [
        ["Van", 1, 1, "A", "Cut", 0, "Near", 10, "<b>"],
        ["Van", 1, 2, "C", "Cut", 0, "Near", 10, None],
        ["Car", 1, 1, "B", "Burn", 5, "Far", 25, None],
    ]
    assert [list(row.values()) for row in verdict.tables["vehicles"]] == [
        ["Van", 2, 1, 2, 20, 20, "channel 3"],
        ["Car", 1, 1, 1, 40, 45, None],
    ]
    treatments = [(x["casualty"], x["start"], x["end"]) for x in verdict.tables["treatments"]]
    assert treatments == [("D", 3, 8), ("A", 10, 25), ("C", 25, 35), ("B", 25, 55)]
    assert verdict.text(".txt").splitlines()[4] == "D,,,,Ward,1,Near,3,3,3"


@both_files
def test_the_numbers_give_the_order_however_the_rows_are_sorted(scene, suffix):
    def treat_c_before_a(rows):
        rows[2]["turn"] = 1.5
        rows.reverse()

    verdict = hillwalk.verify("casualties", scene, changed(scene, suffix, treat_c_before_a))
    assert (verdict.feasible, verdict.objective) == (True, 3 + 10 + 20 + 2 * 25)


@both_files
@pytest.mark.parametrize(
    ("row", "cells", "rule", "sentence"),
    [
        (1, {"vehicle": "Van"}, "seats", 'load 1 of vehicle "Van" has 3 casualties, with room for 2'),
        (0, {"vehicle": None}, "transport", 'casualty "A" has no vehicle'),
        (0, {"physician": None}, "treatment", 'casualty "A" has no physician'),
        (1, {"physician": "Ward"}, "qualification", 'does not treat the injury "Burn" of casualty "B"'),
        (3, {"physician": "Unit"}, "already under way", 'casualty "D" was sent to "Near"'),
        (3, {"vehicle": "Car"}, "already under way", 'casualty "D" has left'),
    ],
)  # fmt: skip
def test_an_edit_that_breaks_a_rule_is_a_breach_of_it(scene, suffix, row, cells, rule, sentence):
    path = changed(scene, suffix, lambda rows: rows[row].update(cells))
    (broken,) = (each for each in hillwalk.verify("casualties", scene, path).rules if each.breaches)
    assert broken.name == rule
    assert [sentence in each for each in broken.breaches] == [True]
    with pytest.warns(hillwalk.HillwalkWarning, match="nearest valid plan"):
        assert hillwalk.solve(
            {"problem": "casualties", "search": "none"}, scene, start=path
        ).feasible


@both_files
def test_a_plan_without_rows_leaves_everybody_out(scene, suffix):
    path = changed(scene, suffix, list.clear)
    assert cli("verify", "casualties", scene, path).exit_code == 3
    rules = hillwalk.verify("casualties", scene, path).rules
    assert {x.name: len(x.breaches) for x in rules if x.breaches} == {
        "transport": 3,
        "treatment": 4,
    }


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"vehicle": "Vann"}, "line 3: expected the name of a vehicle"),
        ({"physician": "Nobody"}, "line 3: expected the name of a physician"),
        ({"casualty": "a"}, "line 3: expected a casualty that no earlier row has"),
    ],
)
def test_a_wrong_name_is_refused_with_its_line(scene, cells, message):
    path = changed(scene, ".csv", lambda rows: rows[1].update(cells))
    with pytest.raises(hillwalk.InputError, match=message):
        hillwalk.verify("casualties", scene, path)

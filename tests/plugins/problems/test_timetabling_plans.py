"""A timetable's plan, on a week of two days of three periods that can be checked by hand."""

import pytest
from support import edited

import hillwalk
from hillwalk_pictures import owner_of

pytestmark = pytest.mark.usefixtures("plain")

RECIPE = {"problem": {"use": "timetabling", "days": 2, "periods": 3}, "search": "none"}
CAMPUS = {
    "seats": [2, 1],
    "attends": [[1, 1, 1, 0], [1, 0, 0, 1]],
    "offers": [[1], [0]],
    "needs": [[0], [1], [0], [0]],
}
WEEK = [[0, 0], [1, 0], [2, 1], [3, 1]]


def judged(solution=WEEK):
    return hillwalk.verify(RECIPE, CAMPUS, solution)


def rows(verdict, table):
    return [list(record.values()) for record in verdict.tables[table]]


def broken(verdict):
    return {x.name: x.breaches for x in verdict.rules if x.cost is None and x.breaches}


@pytest.fixture(params=[".csv", ".xlsx"])
def plan(request, tmp_path):
    path = tmp_path / f"week{request.param}"
    judged().write(path)
    return path


def moved(plan, *changes):
    """Write into some cells, each given as a row, a day and a text."""

    def change(records):
        for row, day, text in changes:
            records[row][f"day {day}"] = text
        records.reverse()

    return edited(plan, change)


def test_rooms_and_students_have_their_weeks():
    verdict = judged()
    assert rows(verdict, "room weeks")[3:] == [
        [1, 1, None, "3"],
        [1, 2, None, None],
        [1, 3, "2", None],
    ]
    assert rows(verdict, "student weeks")[3] == [1, 1, "event 0, room 0", "event 3, room 1"]
    assert rows(verdict, "events")[3] == [3, 2, 1, 1, 1, 1]
    assert rows(verdict, "rooms") == [[0, 2, 2, 4], [1, 1, 2, 4]]
    assert rows(verdict, "students") == [[0, 3, 1, 1, 0], [1, 2, 0, 0, 2]]


def test_each_penalty_says_who_incurs_it():
    assert {x.name: (x.cost, x.breaches) for x in judged().rules if x.cost is not None} == {
        "last period": (1, ["event 2 is in the last period of day 1, for 1 student"]),
        "long runs": (1, ["student 0 has more than two events in a row on day 1"]),
        "single days": (2, [f"student 1 has a single event on day {day}" for day in (1, 2)]),
    }


def test_an_edit_is_priced(plan):
    verdict = judged(moved(plan, (3, 2, None), (4, 1, "3")))
    assert verdict.solution == [*WEEK[:3], [1, 1]]
    assert (verdict.objective, verdict.feasible) == (2, True)


@pytest.mark.parametrize(
    ("changes", "rule", "sentence"),
    [
        ([(3, 2, None)], "every event placed", "event 3 is not placed"),
        ([(0, 1, None), (4, 2, "0")], "seats", "event 0 has 2 students for 1 seats"),
        ([(1, 1, None), (4, 1, "1")], "room features", "event 1 needs a feature that room 1 lacks"),
        (
            [(3, 2, None), (3, 1, "3")],
            "no clash for a student",
            "event 3 shares a student with event 0 on day 1, period 1",
        ),
        (
            [(3, 2, None), (1, 1, "1 3")],
            "no clash in a room",
            "event 3 shares room 0 with event 1 on day 1, period 2",
        ),
    ],
)
def test_an_edit_breaks_a_named_rule(plan, changes, rule, sentence):
    assert broken(judged(moved(plan, *changes))) == {rule: [sentence]}


def test_a_plan_without_rows_places_nothing(plan):
    assert judged(edited(plan, list.clear)).solution == [[-1, -1]] * 4


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"day 2": "0"}, "line 3: event 0 appears twice, also on line 2"),
        ({"day 2": "4"}, 'line 3: expected the name of an event, got "4"'),
        ({"room": 2}, 'line 3: expected 0 to 1 for "room"'),
        ({"period": 1.5}, 'line 3: expected 1 to 3 for "period"'),
    ],
)
def test_a_wrong_cell_is_refused_with_its_line(plan, cells, message):
    with pytest.raises(hillwalk.InputError, match=message):
        judged(edited(plan, lambda records: records[1].update(cells)))


def test_the_picture_has_a_week_for_each_room_with_the_days_across():
    texts = judged().figure().axes[0].texts
    places = {x.get_text(): x.get_position() for x in texts if owner_of(x) == ("room", 1)}
    assert places["2"] == (places["day 1"][0], 2.5)
    assert places["3"] == (places["day 2"][0], 0.5)


def test_the_picture_of_many_rooms_counts_their_events():
    campus = {"seats": [1] * 200, "attends": [[0] * 150]}
    verdict = hillwalk.verify(RECIPE, campus, [[4, room] for room in range(150)])
    places = {text.get_text(): text.get_position() for text in verdict.figure().axes[0].texts}
    assert places["150"] == (1.5, 1.5)

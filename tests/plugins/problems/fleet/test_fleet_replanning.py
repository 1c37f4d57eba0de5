"""Revising a plan of ``vrp`` during the day, against times and costs worked out by hand.

The places lie on a line, and a vehicle takes a minute for each unit of distance. In the morning's
plan the van loads from 8:00, serves a from 8:30, b from 9:00 and c from 9:30, and is back at 10:40.
"""

import pytest
from support import edited

from hillwalk import HillwalkWarning, InputError, show_cell
from hillwalk_vrp import VrpModel

pytestmark = pytest.mark.usefixtures("plain")

MORNING = {"van": ["a", "b", "c"]}


def day(*, without=(), **van):
    model = VrpModel(speed=60)
    model.add_depot("depot", (0, 0), loading=10)
    model.add_vehicle("van", capacity=10, shift=("8:00", "17:00"), **van)
    model.add_vehicle("spare", capacity=10, shift=("8:00", "17:00"), fixed_cost=5)
    for name, x, load in (("a", 20, "delivery"), ("b", 40, "pickup"), ("c", 60, "delivery")):
        if name not in without:
            model.add_order(name, (x, 0), service=10, **{load: 2})
    return model


@pytest.fixture
def morning(tmp_path):
    day().verify(MORNING).write(tmp_path / "morning.csv")
    return tmp_path / "morning.csv"


def shown(verdict, *columns, table="run sheet"):
    return [tuple(show_cell(row[x]) for x in columns) for row in verdict.tables[table]]


def test_a_new_pickup_joins_a_van_on_the_road(morning):
    """At 8:45 the van has set off for b, so it passes the new order and serves it later."""
    model = day()
    model.add_order("new", (30, 0), pickup=1, windows=("8:00", "9:25"))
    result = model.solve(earlier=morning, now="8:45", iterations=30)
    assert shown(result, "stop", "start", "status") == [
        ("depot", "08:00", "done"),
        ("a", "08:30", "done"),
        ("b", "09:00", "next"),
        ("new", "09:20", "new"),
        ("c", "09:50", "on board"),
        ("depot", "", ""),
    ]
    assert result.objective == 140
    assert shown(result, "order", "change", "vehicle", table="changes") == [("new", "new", "van")]


def test_a_new_delivery_needs_a_vehicle_that_is_yet_to_load(morning):
    model = day()
    model.add_order("new", (50, 0), delivery=1)
    result = model.solve(earlier=morning, now="8:45", iterations=30)
    assert result.solution == {**MORNING, "spare": ["new"]}
    assert shown(result, "stop", "start")[-3:-1] == [("depot", "08:45"), ("new", "09:45")]
    assert result.objective == 120 + 5 + 100


@pytest.mark.parametrize(
    ("now", "solution", "sentence"),
    [
        ("8:00", {"spare": ["c", "b", "a", "new"]}, None),
        ("8:05", {"van": ["c", "a"], "spare": ["b", "new"]}, None),
        ("8:05", {"van": ["a", "b", "c", "new"]}, 'has left without the goods of order "new"'),
        (
            "8:35",
            {"van": ["a", "b"], "spare": ["c", "new"]},
            'serves order "c", which is on board vehicle "van"',
        ),
        ("8:35", {"van": ["a", "c"], "spare": ["b", "new"]}, None),
        (
            "8:45",
            {"van": ["a", "c", "b"], "spare": ["new"]},
            'has done or begun order "b" as its stop 2, not order "c"',
        ),
    ],
)
def test_what_is_done_or_on_board_stays(morning, now, solution, sentence):
    model = day()
    model.add_order("new", (50, 0), delivery=1)
    verdict = model.verify(solution, earlier=morning, now=now)
    assert verdict.feasible == (sentence is None)
    assert [each.split('" ', 1)[1] for each in verdict.violations][:1] == [sentence] * bool(
        sentence
    )


def test_a_window_that_has_passed_is_not_met_in_the_past(morning):
    model = day()
    model.add_order("new", (5, 0), pickup=1, windows=("8:00", "8:30"))
    result = model.solve(earlier=morning, now="8:45", iterations=10)
    assert result.solution == MORNING
    assert shown(result, "stop", "kept out by")[-1] == ("new", "time windows")


def test_a_van_that_is_returning_must_reload_first(morning):
    model = day(reload_depots="depot")
    model.add_order("new", (10, 0), pickup=1)
    settings = {"earlier": morning, "now": "9:50"}
    assert model.verify({"van": ["a", "b", "c", "new"]}, **settings).violations == [
        'vehicle "van" has set off for its depot, and must reload there before order "new"'
    ]
    for now, reloads, serves in (("9:50", "10:40", "11:00"), ("12:00", "12:00", "12:20")):
        result = model.solve(earlier=morning, now=now, iterations=30)
        assert shown(result, "stop", "start")[4:6] == [("depot", reloads), ("new", serves)]
        assert result.objective == 140


def test_a_van_that_cannot_reload_is_finished(morning):
    model = day()
    model.add_order("new", (10, 0), pickup=1)
    solution = {"van": ["a", "b", "c", "new"]}
    assert model.verify(solution, earlier=morning, now="9:39").feasible
    assert model.verify(solution, earlier=morning, now="9:41").violations == [
        'vehicle "van" can take no more stops, and is given order "new"'
    ]


def test_a_shipment_that_is_picked_up_stays_with_its_vehicle(tmp_path):
    model = day(without="abc")
    pickup, delivery = model.add_shipment("piano", (10, 0), (50, 0), load=3, skip_cost=1)
    model.add_order("a", (20, 0), pickup=1)
    path = tmp_path / "morning.csv"
    model.verify({"van": [pickup, "a", delivery]}).write(path)
    result = model.solve(earlier=path, now="8:25", iterations=30)
    assert result.solution == {"van": [pickup, "a", delivery]}
    moved = model.verify({"van": [pickup, "a"], "spare": [delivery]}, earlier=path, now="8:25")
    assert moved.violations == [
        'vehicle "spare" serves the delivery of order "piano", which is on board vehicle "van"'
    ]


@pytest.mark.parametrize(("change_cost", "moved", "objective"), [(10, 1, 130), (100, 0, 205)])
def test_moving_an_order_has_a_price(change_cost, moved, objective, tmp_path):
    """The spare costs 85 for b alone. Its own price for taking a and c is two moves."""
    model = day()
    model.verify({"van": ["a", "c"], "spare": ["b"]}).write(tmp_path / "morning.xlsx")
    result = model.solve(earlier=tmp_path / "morning.xlsx", change_cost=change_cost, iterations=30)
    assert result.objective == objective
    assert {x.name: x.cost for x in result.rules}["moved orders"] == change_cost * moved
    changes = [tuple(row.values()) for row in result.tables.get("changes", ())]
    assert changes == [("b", "moved", "spare", "van")] * moved


def test_a_break_is_neither_taken_again_nor_put_in_the_past(tmp_path):
    lunch = {"name": "lunch", "duration": 20, "windows": ("8:40", "8:40")}
    model = day(breaks=[lunch])
    model.add_order("early", (10, 0), windows=("8:00", "8:20"))
    solution = {"van": ["early", "a", "b", "c"]}
    path = tmp_path / "morning.csv"
    earlier = model.verify(solution)
    assert shown(earlier, "stop", "start")[3:5] == [("lunch", "08:40"), ("b", "09:20")]
    earlier.write(path)
    for now in ("8:20", "8:50", "9:30"):
        revised = model.verify(solution, earlier=path, now=now)
        assert revised.feasible
        assert shown(revised, "stop", "start") == shown(earlier, "stop", "start")
    # With no earlier plan, the van has had its break by 9:00, and not by 8:50.
    for now in ("8:50", "9:00"):
        assert shown(day(breaks=[lunch]).verify(MORNING, now=now), "start")[0] == ("09:00",)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_a_revised_plan_can_be_revised_again(morning, suffix, tmp_path):
    """Worked out from the routes alone, the spare would have left at 8:00 and be finished."""
    model = day()
    model.add_order("new", (50, 0), delivery=1)
    solution = {**MORNING, "spare": ["new"]}
    path = tmp_path / f"noon{suffix}"
    model.verify(solution, earlier=morning, now="12:00").write(path)
    again = model.verify(solution, earlier=path, now="12:30")
    assert [(x[0], x[2]) for x in shown(again, "stop", "start", "status")[-3:-1]] == [
        ("depot", "done"),
        ("new", "next"),
    ]
    assert shown(again, "start")[-3:-1] == [("12:00",), ("13:00",)]


def test_a_delay_that_the_dispatcher_has_entered_is_passed_on(morning):
    late = edited(morning, lambda rows: rows[1].update(start="8:50"))
    verdict = day().verify(MORNING, earlier=late, now="8:55")
    assert shown(verdict, "start", "status")[1:4] == [
        ("08:50", "under way"),
        ("09:20", ""),
        ("09:50", "on board"),
    ]


def test_times_that_do_not_ascend_are_not_believed_unless_the_later_ones_are_cleared(morning):
    late = edited(morning, lambda rows: rows[1].update(start="9:10"))
    with pytest.warns(HillwalkWarning, match='the times of vehicle "van" do not ascend'):
        assert shown(day().verify(MORNING, earlier=late, now="9:15"), "start")[1] == ("08:30",)
    cleared = edited(late, lambda rows: [row.update(start="") for row in rows[2:]])
    starts = shown(day().verify(MORNING, earlier=cleared, now="9:15"), "start")
    assert starts[1:4] == [("09:10",), ("09:40",), ("10:10",)]


def test_an_order_that_the_instance_no_longer_has_is_canceled(morning):
    with pytest.warns(HillwalkWarning, match='counts as canceled: "c"'):
        result = day(without="c").solve(earlier=morning, now="8:35", iterations=10)
    assert result.objective == 80
    assert [tuple(x.values()) for x in result.tables["changes"]] == [("c", "canceled", "van", None)]


def test_the_earlier_plan_is_not_overwritten(morning):
    result = day().solve(earlier=morning, now="8:35", iterations=1)
    with pytest.raises(InputError, match="already an input"):
        result.write(morning)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"now": "11"}, 'problem.now must be a time such as 11:00, got "11"'),
        ({"change_cost": 5}, "problem.change_cost is set, but problem.earlier names no plan"),
        ({"earlier": "missing.csv"}, r"missing\.csv"),
    ],
)
def test_a_slip_in_the_parameters_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        day().verify(MORNING, **settings)


@pytest.mark.parametrize(
    ("now", "solution", "cost"),
    [
        ("8:45", {"van": ["a"], "spare": ["b", "c"]}, 20 + 5 + 120),
        ("9:05", {"van": ["a", "b"], "spare": ["c"]}, 40 + 5 + 120),
        ("8:15", {"spare": ["a", "b", "c"]}, 5 + 120),
    ],
)
def test_a_van_that_breaks_down_stays_at_its_last_stop(morning, now, solution, cost):
    """The spare brings c anew, although the van has it on board."""
    settings = {"earlier": morning, "now": now, "broken_down": "Van"}
    result = day().solve(iterations=30, **settings)
    assert result.feasible
    assert {name: sorted(stops) for name, stops in result.solution.items()} == solution
    assert result.objective == cost
    assert not day().verify(MORNING, **settings).feasible


def test_a_breakdown_can_be_revised_again(tmp_path):
    breaks = [{"duration": 5, "windows": (x, x)} for x in ("8:40", "12:00")]
    model = day(without="a", breaks=breaks)
    model.add_order("a", (20, 0), service=10, delivery=2, windows=("8:30", "8:30"))
    model.verify(MORNING).write(earlier := tmp_path / "morning.csv")
    for now in ("9:10", "12:30"):
        result = model.solve(earlier=earlier, now=now, broken_down="van", iterations=9)
        assert (result.feasible, result.objective) == (True, 40 + 5 + 120)
        rows = shown(result, "vehicle", "stop", "start")
        assert rows[1:4] == [
            ("van", "a", "08:30"),
            ("van", "break", "08:40"),
            ("van", "b", "09:05"),
        ]
        result.write(earlier := tmp_path / f"{now[0]}.csv")


def test_a_van_can_be_broken_down_before_the_day_begins():
    assert list(day().solve(broken_down="van", iterations=9).solution) == ["spare"]
    with pytest.raises(InputError, match='no vehicle "vans"; did you mean "van"'):
        day().solve(broken_down="spare; vans", iterations=1)

"""The thesis's data and its moves for casualties, against what it prints and cases worked by hand."""

import csv
import io
import statistics

import numpy as np
import pytest
from support import composed

import hillwalk
from hillwalk_casualties import _table
from hillwalk_casualties._dispatch import Dispatch
from hillwalk_casualties._loading import board, board_all
from hillwalk_casualties._plan import ARRIVAL, START
from hillwalk_casualties._queues import Lists
from hillwalk_casualties._seats import occupy, vacate
from hillwalk_tables import table_of


def generated(size, seed, **settings):
    text = hillwalk.generate("casualties", size, seed=seed, settings=settings)
    return list(csv.DictReader(io.StringIO(text)))


def of_kind(rows, kind):
    return [row for row in rows if row["kind"] == kind]


def test_training_incidents_keep_to_the_ranges_of_table_4_1():
    incidents = [generated(100, seed, kind="training") for seed in range(8)]
    for kind, least, most in (("hospital", 3, 20), ("physician", 50, 500), ("vehicle", 5, 25)):
        counts = [len(of_kind(rows, kind)) for rows in incidents]
        assert least <= min(counts) < (least + most) / 2 < max(counts) <= most
    injuries = [row for rows in incidents for row in of_kind(rows, "injury")]
    assert all(10 <= int(row["priority"]) <= 1000 for row in injuries)
    mildest = {row["shape"] for row in injuries if row["name"].startswith("T3")}
    assert mildest == {"log", "square", "exp", "sqrt"}


@pytest.mark.parametrize(("kind", "printed"), [("training", 501), ("arena", 45.28)])
def test_the_bound_for_each_casualty_is_the_thesis_s(plain, kind, printed):
    incidents = (generated(800, seed, kind=kind, online=True) for seed in range(4))
    bounds = [_table.read(table_of(rows))[0].bound() / 800 for rows in incidents]
    assert statistics.fmean(bounds) == pytest.approx(printed, rel=0.15)


def one_vehicle(loads):
    """Give a problem and its tracked plan, in which a vehicle of two seats has these loads."""
    names = "".join(loads)
    rows = [
        *({"kind": "injury", "name": x} for x in names),
        {"kind": "hospital", "name": "H", "minutes": 5},
        {"kind": "physician", "name": "P", "hospital": "H"},
        {"kind": "vehicle", "name": "V", "capacity": 2},
        *({"kind": "casualty", "name": x, "injury": x, "minutes": 1} for x in sorted(names)),
    ]
    problem = composed("casualties", rows)
    plan = {"vehicles": {"V": list(map(list, loads))}, "physicians": {"P": list(names)}}
    values = problem.parse(plan)
    problem.track(values)
    return problem, values


def loads_of(problem, values):
    loads = Lists.from_values(problem.scene, values).export(problem.scene)["vehicles"]["V"]
    return " ".join(map("".join, loads))


@pytest.mark.parametrize(
    ("loads", "moved", "after", "expected"),
    [
        ("ab cd ef", "a", "f", "b cd ef a"),
        ("ab cd e", "b", "e", "a cd eb"),
        ("ab cd ef", "f", "a", "af b cd e"),
        ("ab c de", "e", "a", "ae bc d"),
        ("ab cd ef", "c", None, "c ab d ef"),
        ("a bc de", "d", None, "da bc e"),
    ],
)
def test_a_moved_seat_leaves_the_other_loads_whole(plain, loads, moved, after, expected):
    """Regrouping them could cost more than any move of the worst off gained, which ended the run."""
    problem, values = one_vehicle(loads.split())
    names = problem.scene.casualties
    vacate(problem.plan, values, names.index(moved))
    node = names.index(after) if after else problem.size
    occupy(problem.plan, values, names.index(moved), node)
    assert loads_of(problem, values) == expected


@pytest.mark.parametrize(
    ("seating", "expected"), [("last", "bac"), ("greedy", "bca"), ("cheapest", "bca")]
)
def test_a_grave_newcomer_overtakes_unless_it_is_seated_last(plain, monkeypatch, seating, expected):
    """While b is driven and a waits, c is registered. The planner is given no moves."""
    rows = [
        *({"kind": "injury", "name": x, "factor": y} for x, y in (("a", 1), ("b", 2), ("c", 9))),
        {"kind": "hospital", "name": "H", "minutes": 5},
        {"kind": "physician", "name": "P", "hospital": "H"},
        {"kind": "vehicle", "name": "V"},
        *(
            {"kind": "casualty", "name": x, "injury": x, "minutes": 1, "ready": ready}
            for x, ready in (("a", 1), ("b", 1), ("c", 2))
        ),
    ]
    monkeypatch.setattr(Dispatch, "_replan", lambda self, scene, lists: lists)
    settings = {"search.construction.seating": seating}
    plan = hillwalk.solve("casualties/online-gwmsa", rows, settings=settings).solution
    assert plan["vehicles"]["V"] == [[name] for name in expected]


def test_greedy_plans_each_load_by_the_damage_at_its_departure(plain):
    """The vehicle leaves at 0, 10 and 20. By 10 the mild but growing c is worse off than b."""
    curves = (("a", 9, 0.01), ("b", 5, 0.01), ("c", 1, 1))
    rows = [
        *({"kind": "injury", "name": x, "priority": y, "factor": z} for x, y, z in curves),
        {"kind": "hospital", "name": "H", "minutes": 5},
        {"kind": "physician", "name": "P", "hospital": "H"},
        {"kind": "vehicle", "name": "V"},
        *({"kind": "casualty", "name": x, "injury": x, "minutes": 1} for x in "abc"),
    ]
    problem = composed("casualties", rows)
    values = problem.plan.empty()
    problem.track(values)
    board_all(problem.plan, values, [0, 1, 2])
    assert loads_of(problem, values) == "a c b"
    # They are treated at 5, 15 and 25, with damages of 9.05, 16 and 5.25.
    problem.actual = True
    assert problem.measures(values)["peak_per_casualty"] == pytest.approx((9.05 + 16) / 2)


def test_boarding_takes_the_least_harmful_turn_that_has_not_begun(plain):
    problem = composed("casualties", generated(24, 2, hospitals=2, physicians=3, kind="arena"))
    scene = problem.scene
    plan = problem.plan
    values = plan.empty()
    problem.track(values)
    for casualty in range(problem.size):
        before = Lists.from_values(scene, values).patients
        starts = plan.times[:, START].copy()
        board(plan, values, casualty, casualty % plan.vehicles)
        loads = Lists.from_values(scene, values).loads
        totals = []
        for physician in np.flatnonzero(scene.allowed(casualty)):
            queue = before[physician]
            for turn in range(len(queue) + 1):
                patients = list(before)
                patients[physician] = [*queue[:turn], casualty, *queue[turn:]]
                total = problem.evaluate(Lists(loads, patients).to_values(scene))
                arrives = problem.scratch.times[casualty, ARRIVAL]
                if turn == len(queue) or starts[queue[turn]] >= arrives:
                    totals.append(total)
        assert plan.total() == pytest.approx(min(totals), rel=1e-12)


def test_undoing_a_move_restores_every_time(plain):
    problem = composed("casualties", generated(20, 1, hospitals=3, vehicles=3, online=True))
    rng = np.random.default_rng(0)
    values = problem.blank()
    problem.track(values)
    for step in range(60):
        kept = values.copy()
        times = problem.plan.times.copy()
        problem.remove(values, problem.listed[rng.integers(problem.members(values))])
        while count := problem.replacements(values):
            problem.add(values, problem.listed[rng.integers(count)])
        problem.conclude(values)
        assert problem.plan.total() == problem.evaluate(values)
        if step % 2:
            problem.undo_changes(values, kept, 0)
            assert (values == kept).all()
            assert (problem.plan.times == times).all()

"""Course timetabling, against a plain reading of the competition's rules."""

import itertools

import numpy as np
import pytest
from support import DATA, cli_json, example_of, needs_data, refusal, run

import hillwalk


def parsed(text):
    numbers = np.array(text.split(), int)
    events, rooms, features, students = numbers[:4]
    cuts = np.cumsum([rooms, students * events, rooms * features])
    seats, attends, offers, needs = np.split(numbers[4:], cuts)
    return {
        "seats": seats,
        "attends": attends.reshape(students, events),
        "offers": offers.reshape(rooms, features),
        "needs": needs.reshape(events, features),
    }


def cost_of(data, solution, days=5, periods=9):
    """Give the soft violations, or inf if a hard rule is broken."""
    slots, rooms = np.array(solution).T
    seated = (data["attends"].sum(axis=0) <= data["seats"][rooms]).all()
    equipped = (data["needs"] <= data["offers"][rooms]).all()
    if (
        slots.min() < 0
        or len(set(map(tuple, solution))) < len(solution)
        or not (seated and equipped)
    ):
        return np.inf
    cost = 0
    for attended in data["attends"]:
        week = np.bincount(slots[attended > 0], minlength=days * periods)
        if week.max() > 1:
            return np.inf
        for day in week.reshape(days, periods).tolist():
            runs = [len(list(run)) for busy, run in itertools.groupby(day) if busy]
            cost += day[-1] + (sum(day) == 1) + sum(max(0, run - 2) for run in runs)
    return cost


def crowded(seed, events=14, students=8):
    rng = np.random.default_rng(seed)
    return {
        "seats": np.array([8, 8, 3]),
        "attends": (rng.random((students, events)) < 0.3).astype(int),
        "offers": np.array([[1], [0], [1]]),
        "needs": (rng.random((events, 1)) < 0.4).astype(int),
    }


def test_each_kind_of_violation_counts_once():
    data = {"seats": [1], "attends": [[1, 1, 1, 1]]}
    verdict = hillwalk.verify("timetabling", data, [[6, 0], [7, 0], [8, 0], [9, 0]])
    assert verdict.objective == 3
    assert verdict.measures == {"last_period": 1, "long_runs": 1, "single_days": 1, "unplaced": 0}


@pytest.mark.parametrize("seed", range(3))
def test_the_default_matches_enumeration_in_a_short_week(seed):
    data = crowded(seed, 5, 7) | {"seats": np.array([8]), "offers": np.array([[1]])}
    weeks = ([(slot, 0) for slot in own] for own in itertools.permutations(range(6), 5))
    settings = {"problem.days": 2, "problem.periods": 3}
    result = hillwalk.solve("timetabling", data, iterations=20_000, settings=settings)
    assert result.objective == min(cost_of(data, week, 2, 3) for week in weeks) > 0


MOVES = ["kempe", "swap-events", "move-event", "swap-slots", "shift-slots"]
MOVES += [{"use": "kempe", "share": 0.5, "longest": 3}, {"use": "move-event", "cheapest": True}]


@pytest.mark.parametrize("moves", MOVES, ids=str)
def test_moves_keep_a_crowded_week_feasible_and_are_priced_right(plain, moves):
    data, seen = crowded(1), []

    class Watch(hillwalk.Acceptance):
        def accept(self, current, change, search):
            seen.append(cost_of(data, self.problem.export(self.solution.values), 2, 5))
            assert current == seen[-1]
            return True

    search = {"use": "anneal", "neighborhood": moves, "acceptance": Watch}
    run(search, {"use": "timetabling", "days": 2, "periods": 5}, data, {"iterations": 60})
    assert len(set(seen)) > 2


def test_the_construction_fills_a_week_with_no_room_to_spare(plain):
    settings = {"problem.days": 2, "problem.periods": 3}
    data = parsed(
        hillwalk.generate(
            "timetabling",
            15,
            seed=2,
            settings={"students": 40, "problem.days": 2, "problem.periods": 3},
        )
    )
    result = hillwalk.solve("timetabling", data, iterations=0, settings=settings)
    assert result.objective == cost_of(data, result.solution, 2, 3)


def test_ejection_places_what_a_start_left_out(plain):
    data = crowded(2)
    result = hillwalk.solve(
        {"problem": "timetabling", "search": {"use": "anneal", "neighborhood": "eject"}},
        data,
        iterations=2,
        start=[[-1, -1]] * 14,
    )
    assert result.objective == cost_of(data, result.solution)


def test_a_generated_week_can_cost_nothing():
    data = parsed(hillwalk.generate("timetabling", 60, seed=1, settings={"students": 12}))
    result = hillwalk.solve("timetabling", data, iterations=2_000_000)
    assert (cost_of(data, result.solution), result.stopped_by) == (0, "optimal")


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(("name", "most"), [("easy01", 0), ("medium01", 242), ("hard01", 1068)])
def test_published_files(name, most):
    path = DATA / "timetabling" / f"{name}.tim"
    result = hillwalk.solve("timetabling", path, iterations=3_000_000)
    assert result.objective == cost_of(parsed(path.read_text()), result.solution) <= most


def test_broken_rules_are_named():
    data = {
        "seats": [1, 2, 2],
        "attends": [[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0], [0, 0, 1, 0, 0, 0]],
        "offers": [[0], [0], [0]],
        "needs": [[0], [0], [0], [0], [1], [0]],
    }
    verdict = hillwalk.verify(
        "timetabling", data, [[0, 0], [0, 1], [1, 0], [0, 0], [2, 1], [-1, -1]]
    )
    assert verdict.violations == [
        "event 1 shares a student with event 0 in slot 0",
        "event 2 has 2 students for 1 seats",
        "event 3 shares room 0 with event 0 in slot 0",
        "event 4 needs a feature that room 1 lacks",
        "event 5 is not placed",
    ]


def test_an_event_that_no_room_suits_leaves_the_rest_solved(write):
    path = write("week.tim", "2 1 0 2\n1\n1 1\n1 0\n")
    result = cli_json("solve", "timetabling", path, "--iterations", 50, status=3)
    assert result["violations"] == ["event 0 has no suitable room"]
    assert result["solution"][1][0] >= 0


def test_the_example_is_written_and_drawn(tmp_path):
    example, out, picture = example_of("timetabling"), tmp_path / "week.csv", tmp_path / "week.png"
    result = cli_json(
        "solve", "timetabling", example, "--iterations", 5, "--out", out, "--plot", picture
    )
    (slot, room), rows = result["solution"][7], [x.split(",") for x in out.read_text().split("\n")]
    assert rows[0][:3] == ["room", "period", "day 1"]
    assert rows[1 + 9 * room + slot % 9][2 + slot // 9] == "7"
    assert picture.stat().st_size > 5000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 1 0 1\n5\n1\n2\n", "line 4: expected whether a student attends an event"),
        ("2 1 0 1\n5\n1\n", "expected 2 numbers"),
        (
            "2 1 0 1\n5\n1 1\n1 1 1 1 1 1\n",
            "the 2007 competition's further rules are not supported",
        ),
    ],
)
def test_faults_name_their_line(write, text, message):
    assert message in refusal("solve", "timetabling", write("week.tim", text))

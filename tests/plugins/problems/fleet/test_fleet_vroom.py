"""VROOM's requests and replies."""

import copy
import itertools
import json
import re

import numpy as np
import pytest
from support import DATA, cli, cli_json, refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

pytestmark = pytest.mark.usefixtures("plain")
needs_samples = pytest.mark.skipif(not (DATA / "vroom").is_dir(), reason="needs VROOM's samples")

NOON = 1_800_014_400  # a timestamp
SECONDS = [[100 * abs(row - column) for column in range(4)] for row in range(4)]


def street(**vehicle):
    """Make a request with three jobs, each 100 s and 1 km beyond the last."""
    return {
        "vehicles": [{"id": 7, "start_index": 0, "end_index": 0, **vehicle}],
        "jobs": [{"id": number, "location_index": number} for number in (1, 2, 3)],
        "matrices": {"car": {"durations": SECONDS, "distances": (10 * np.array(SECONDS)).tolist()}},
    }


def reply_to(request, iterations=20):
    return json.loads(hillwalk.solve("vrp", request, iterations=iterations).text(".vroom"))


def random_request(seed, origin):
    rng = np.random.default_rng(seed)

    def draw(low, high, *shape):
        return (
            rng.integers(low, high, shape or None).tolist()
            if shape
            else int(rng.integers(low, high))
        )

    def task(number):
        opens = origin + draw(0, 2000)
        windows = [[opens, opens + 900], [opens + 2000, opens + 2600]][: draw(0, 3)]
        stated = {"id": number, "location_index": draw(0, 6), "setup": draw(0, 90)}
        return stated | {"service": draw(0, 200)} | ({"time_windows": windows} if windows else {})

    def vehicle(number):
        ends = [["start_index", "end_index"], ["start_index"], ["end_index"]][draw(0, 3)]
        opens = origin + draw(0, 4000)
        return dict.fromkeys(ends, draw(0, 6)) | {
            "id": number,
            "capacity": [6, 9],
            "skills": [number],
            "time_window": [origin, origin + 6000],
            "breaks": [{"id": 1, "service": 300, "time_windows": [[opens, opens + 700]]}],
            "costs": {"fixed": draw(0, 300), "per_hour": 3600 * draw(1, 3), "per_km": 1000},
        }

    matrices = {key: np.array(draw(50, 600, 6, 6)) * (1 - np.eye(6, dtype=int)) for key in "ab"}
    jobs = [task(x) | {"delivery": draw(0, 3, 2), "pickup": draw(0, 3, 2)} for x in range(5)]
    return {
        "vehicles": [vehicle(0), vehicle(1)],
        "jobs": jobs,
        "shipments": [{"pickup": task(1), "delivery": task(1), "amount": [2, 1], "skills": [1]}],
        "matrices": {
            "car": {"durations": matrices["a"].tolist(), "distances": matrices["b"].tolist()}
        },
    }


def checked_cost(request, route):
    """Follow a route of a reply by the request alone, and return its cost."""
    vehicle = request["vehicles"][route["vehicle"]]
    (shipment,) = request["shipments"]
    steps = route["steps"]
    place = steps[0]["location_index"] if "start_index" in vehicle else None
    totals = {"durations": 0, "distances": 0}
    jobs = [request["jobs"][step["id"]] for step in steps if step["type"] == "job"]
    load = sum((np.array(job["delivery"]) for job in jobs), np.zeros(2, int))
    assert vehicle["time_window"][0] <= steps[0]["arrival"]
    assert steps[-1]["arrival"] <= vehicle["time_window"][1]
    assert [step["type"] for step in steps].count("break") == 1
    for before, step in itertools.pairwise(steps):
        left = before["arrival"] + before["waiting_time"] + before["setup"] + before["service"]
        assert step["arrival"] - left == step["duration"] - before["duration"] >= 0
        kind = step["type"]
        stated = {"break": vehicle["breaks"][0], "end": {}, **shipment}.get(kind)
        stated = request["jobs"][step["id"]] if kind == "job" else stated
        start = step["arrival"] + step["waiting_time"]
        assert any(low <= start <= high for low, high in stated.get("time_windows", [[0, start]]))
        assert step["service"] == stated.get("service", 0)
        if kind == "job":
            load += np.array(stated["pickup"]) - stated["delivery"]
        load += np.array(shipment["amount"]) * {"pickup": 1, "delivery": -1}.get(kind, 0)
        assert step["load"] == load.tolist()
        assert (load <= vehicle["capacity"]).all()
        if kind != "break":
            here = step["location_index"]
            assert step["setup"] == stated.get("setup", 0) * (here != place)
            for key, matrix in request["matrices"]["car"].items():
                totals[key] += 0 if place is None else matrix[place][here]
            assert (step["duration"], step["distance"]) == tuple(totals.values())
            place = here
    costs = vehicle["costs"]
    return costs["fixed"] + costs["per_hour"] // 3600 * totals["durations"] + totals["distances"]


@pytest.mark.parametrize("seed", range(6))
def test_a_reply_keeps_its_request(seed):
    request = random_request(seed, NOON * (seed % 2))
    result = hillwalk.solve("vrp", request, iterations=8)
    reply = json.loads(result.text(".vroom"))
    costs = [checked_cost(request, route) for route in reply["routes"]]
    assert costs == [route["cost"] for route in reply["routes"]]
    assert sum(costs) == reply["summary"]["cost"] == result.objective
    assert reply["summary"]["violations"] == []
    tasks = [x for route in reply["routes"] for x in route["steps"] if "id" in x]
    assert len(tasks) - len(reply["routes"]) + len(reply["unassigned"]) == 7
    assert hillwalk.verify("vrp", request, reply).solution == result.solution


@needs_samples
def test_the_published_reply_is_ours(tmp_path):
    sample = DATA / "vroom" / "example_2.json"
    published = sample.with_name("example_2_sol.json")
    outs = [tmp_path / name for name in ("a.vroom", "b.VROOM", "result.json")]
    cli_json("solve", "vrp", sample, "--iterations", 5, *(x for y in outs for x in ("--out", y)))
    ours, also_ours, result = (json.loads(each.read_text()) for each in outs)
    assert ours == also_ours == json.loads(published.read_text())
    assert result["objective"] == cli_json("verify", "vrp", sample, published)["objective"] == 5461


@needs_samples
def test_the_other_samples():
    sample = DATA / "vroom" / "example_1.json"
    speed = ("--set", "problem.speed=60")
    assert cli_json("verify", "vrp", sample, sample.with_name("example_1_sol.json"), *speed)[
        "feasible"
    ]
    message = refusal("solve", "vrp", sample.with_name("example_3.json"))
    assert "vehicles[1].steps[0].service_after is not supported" in message


COSTS = {
    "usual": ({}, 600),
    "rates": ({"costs": {"fixed": 50, "per_hour": 360, "per_km": 2}}, 50 + 60 + 12),
    "speed-factor": ({"speed_factor": 1.5}, 402),  # VROOM takes 1 / 1.5 as 0.67
    "open-end": ({"end_index": None}, 300),
    "limits-just-kept": ({"max_tasks": 3, "max_travel_time": 600, "max_distance": 6000}, 600),
}


@pytest.mark.parametrize("case", COSTS)
def test_the_objective_is_vrooms_cost(case):
    vehicle, cost = COSTS[case]
    result = hillwalk.solve("vrp", street(**vehicle), iterations=10)
    assert result.feasible
    assert result.objective == json.loads(result.text(".vroom"))["summary"]["cost"] == cost


def test_a_matrix_of_costs_and_the_old_matrix():
    request = street()
    request["matrices"]["car"]["costs"] = [[0, 9, 1, 9], [9, 0, 9, 1], [9, 1, 0, 9], [1, 9, 9, 0]]
    (route,) = reply_to(request)["routes"]
    assert (route["cost"], route["duration"]) == (4, 800)
    assert reply_to(street() | {"matrices": None, "matrix": SECONDS})["summary"]["cost"] == 600


@pytest.mark.parametrize("limit", ["max_tasks", "max_travel_time", "max_distance"])
def test_a_limit_leaves_a_job_unassigned_and_shows_as_a_violation(write, limit):
    request = street(
        **{limit: {"max_tasks": 2, "max_travel_time": 599, "max_distance": 5999}[limit]}
    )
    request["jobs"][2] |= {"description": "far"}
    path = write("request.json", json.dumps(request))
    out = path.with_name("reply.vroom")
    assert cli("solve", "vrp", path, "--iterations", 20, "--out", out).exit_code == 3
    assert json.loads(out.read_text())["unassigned"] == [{"type": "job", **request["jobs"][2]}]
    forced = json.loads(hillwalk.verify("vrp", request, {7: [1, 2, 3]}).text(".vroom"))
    assert forced["summary"]["violations"] == [{"cause": limit}]


def test_priority_comes_before_the_number_of_jobs():
    request = street(capacity=[2])
    for job, amount in zip(request["jobs"], (1, 1, 2), strict=True):
        job |= {"amount": [amount], "priority": amount - 1}
    summary = reply_to(request, 40)["summary"]
    assert (summary["priority"], summary["unassigned"]) == (1, 2)


def test_a_shipments_priority_counts_for_both_its_tasks():
    request = street(max_tasks=2)
    request["jobs"][0]["priority"] = 3
    tasks = {kind: {"id": 1, "location_index": 3} for kind in ("pickup", "delivery")}
    request["shipments"] = [tasks | {"priority": 2}]
    assert reply_to(request, 400)["summary"]["priority"] == 4


@pytest.mark.filterwarnings("error")
def test_a_break_is_kept_by_a_vehicle_without_hours():
    """The choice to rest after the route once subtracted infinity from infinity."""
    (route,) = reply_to(street(breaks=[{"id": 1, "service": 9, "time_windows": [[50, 50]]}]))[
        "routes"
    ]
    (rest,) = (step for step in route["steps"] if step["type"] == "break")
    assert rest["arrival"] + rest["waiting_time"] == 50


def test_a_vehicle_without_hours_can_start_before_the_midnight_of_a_timestamp():
    midnight = NOON + 43_200
    request = street()
    request["jobs"][2]["time_windows"] = [[midnight + 1, midnight + 1]]
    (route,) = reply_to(request)["routes"]
    (step,) = (each for each in route["steps"] if each.get("id") == 3)
    assert step["arrival"] + step["waiting_time"] == midnight + 1


def test_steps_are_the_start():
    request = street(steps=[{"type": "start"}, *({"type": "job", "id": x} for x in (2, 1, 3))])
    assert hillwalk.solve("vrp", request, iterations=0).solution == {"7": [2, 1, 3]}


def test_a_reply_can_be_the_earlier_plan(write):
    """At 0:04 the vehicle is on its way from job 2 to job 1, so that detour stays."""
    request = street(time_window=[0, 9999])
    earlier = write("a.vroom", hillwalk.verify("vrp", request, {7: [2, 1, 3]}).text(".vroom"))
    request["jobs"][2]["id"] = 4
    settings = {"problem.earlier": str(earlier), "problem.now": "0:04"}
    with pytest.warns(HillwalkWarning, match='canceled: "?3'):
        result = hillwalk.solve("vrp", request, iterations=10, settings=settings)
    assert (result.solution, result.objective) == ({"7": [2, 1, 4]}, 800)


def test_coordinates_alone_give_straight_lines():
    request = {"vehicles": [{"id": 1, "start": [0, 0]}], "jobs": [{"id": 1, "location": [1, 0]}]}
    with pytest.warns(HillwalkWarning, match="straight lines at 40 km/h"):
        summary = reply_to(request, 1)["summary"]
    assert (summary["distance"], summary["duration"]) == (111_195, 10_007)
    faster = hillwalk.solve("vrp", request, iterations=1, settings={"problem.speed": 80})
    assert faster.objective == pytest.approx(10_007.5 / 2, abs=0.1)


REFUSED = {
    "options": ({"g": True}, "options is not supported"),
    "jobs.0.servise": (5, 'jobs[0].servise is an unknown key; did you mean "service"'),
    "jobs.0.service": (1.5, "jobs[0].service: expected a whole number"),
    "jobs.0.priority": (101, "jobs[0].priority: expected a whole number from 0 to 100"),
    "jobs.0.time_windows": ([[5, 1]], "jobs[0].time_windows[0]: expected a start"),
    "jobs.0.delivery": ([1], "jobs[0].delivery is given, but no vehicle has a capacity"),
    "jobs.1.id": (1, "jobs[1].id: another job has the id 1"),
    "jobs.1.location_index": (4, "jobs[1].location_index: expected an index below 4"),
    "jobs.2.location_index": (None, "jobs[2].location_index is missing"),
    "shipments": ([{"pickup": {"id": 1, "location_index": 1}}], "shipments[0].delivery is missing"),
    "vehicles.0.costs": ({"per_task_hour": 1}, "vehicles[0].costs.per_task_hour is not supported"),
    "vehicles.0.breaks": ([{"id": 1, "max_load": [0]}], "breaks[0].max_load is not supported"),
    "vehicles.0.steps": ([{"type": "job", "id": 9}], "steps[0]: there is no job with the id 9"),
    "vehicles.0.speed_factor": (0, "vehicles[0].speed_factor: expected a number above 0"),
    "vehicles.0.profile": ("bike", 'the profile "bike" has no durations'),
    "matrices.car.durations.1": ([0, 1], "matrices.car.durations[1]: expected an array of 4"),
    "matrices.car.durations.1.2": ("9", "matrices.car.durations[1][2]: expected a number"),
}


@pytest.mark.parametrize("path", REFUSED)
def test_what_is_not_honored_is_refused_by_its_path(path):
    value, message = REFUSED[path]
    request = owner = copy.deepcopy(street())
    *keys, last = (int(key) if key.isdecimal() else key for key in path.split("."))
    for key in keys:
        owner = owner[key]
    owner[last] = value
    with pytest.raises(InputError, match=re.escape(message)):
        hillwalk.solve("vrp", request, iterations=0)


def test_keys_that_ask_for_nothing_pass():
    request = street(costs={"per_task_hour": 0}, type="van", color=None) | {"options": {"g": False}}
    request["jobs"][0]["service_per_type"] = {"van": 30, "truck": 60}
    assert reply_to(request)["summary"]["service"] == 30
    request["vehicles"].append({"id": 8, "start_index": 0, "type": "truck"})
    with pytest.raises(InputError, match=r"jobs\[0\].service_per_type is not supported"):
        reply_to(request)


def test_a_reply_needs_a_request():
    data = {"coordinates": [[0, 0], [1, 1]]}
    with pytest.raises(InputError, match="a VROOM reply is for a VROOM request"):
        hillwalk.solve("vrp", data, iterations=1).check("reply.vroom")
    with pytest.raises(InputError, match='no routes, but the code 2: "bad"'):
        hillwalk.verify("vrp", street(), {"code": 2, "error": "bad"})

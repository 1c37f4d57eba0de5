"""A real scheduler and two worker processes, on loopback."""

import contextlib
import json
import operator
import os
import signal
import socket
import subprocess
import sys
import time
import uuid
import warnings

import dask.config
import distributed
import pytest
from support import cli_json, example_of, install, launch, points, refusal, spawn, wait_for

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk_dask import Dask
from hillwalk_study import solve_job

PLUGIN = """
from hillwalk import hookimpl
from hillwalk_tsp import Tsp

class Rare(Tsp):
    pass

@hookimpl
def hillwalk_encoding():
    return {"rare": Rare}
"""
STUDY = """\
format = 1
seeds = 3
iterations = 40
recipes = ["tsp/anneal"]
instances = [{ generate = "tsp", size = 9 }]
"""


@contextlib.contextmanager
def started(folder):
    """Give the scheduler's address, a client, and the processes. One worker has the plugin."""
    install(folder / "site", "rare", PLUGIN)
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        folder / "scheduler.json",
    ]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", folder]
    with contextlib.ExitStack() as stack:
        processes = []
        for arguments, path in (
            (["scheduler", "--port", "0"], ""),
            (worker, folder / "site"),
            (worker, ""),
        ):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *common],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(path)},
                stderr=subprocess.DEVNULL,
            )
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        client = stack.enter_context(
            distributed.Client(
                scheduler_file=folder / "scheduler.json", timeout=120, set_as_default=False
            )
        )
        client.wait_for_workers(2, timeout=120)
        yield client.scheduler.address, client, processes


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("cluster")


@pytest.fixture(scope="module")
def cluster(home):
    with started(home) as running:
        yield running


def falls_idle(client):
    for _ in range(600):
        if not any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values()):
            return True
        time.sleep(0.1)
    return False


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["independent", "islands", "elite-pool"])
def test_a_cluster_gives_what_local_workers_give(cluster, plain, scheme):
    options = {"iterations": 500, "settings": {"parallel": scheme}}
    remote = hillwalk.solve("tsp/anneal", points(30), cluster=cluster[0], **options)
    local = hillwalk.solve("tsp/anneal", points(30), workers=2, **options)
    assert (remote.solution, remote.evaluations, remote.iterations) == (
        local.solution,
        local.evaluations,
        1000,
    )


@pytest.mark.slow
def test_a_cluster_splits_routes_into_territories_as_local_workers_do(cluster, plain):
    data = points(301) | {"demands": [0] + [1] * 300, "capacity": 10}
    options = {"iterations": 60, "settings": {"parallel.interval": 20}}
    remote = hillwalk.solve("cvrp", data, cluster=cluster[0], **options)
    assert remote.solution == hillwalk.solve("cvrp", data, workers=2, **options).solution


def test_a_study_gives_the_same_table_on_a_cluster(cluster, write, tmp_path):
    spec = write("spec.toml", STUDY)
    remote = cli_json("study", spec, "--out", tmp_path / "remote", "--cluster", cluster[0])
    local = cli_json("study", spec, "--out", tmp_path / "local")
    assert [run["objective"] for run in remote["runs"]] == [
        run["objective"] for run in local["runs"]
    ]


@pytest.mark.slow
def test_a_tuning_gives_the_same_recipe_on_a_cluster(cluster, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spec = write(
        "spec.toml",
        'recipe = "tsp/anneal"\niterations = 40\nparts = false\nseeds = 1\nbudget.runs = 30\n'
        'proposals = 4\ninstances = [{ generate = "tsp", size = 12, count = 3 }]',
    )
    remote = cli_json("tune", spec, "--state", "remote", "--cluster", cluster[0])
    local = cli_json("tune", spec, "--state", "local")
    assert remote["runs"] > 20
    assert remote | {"seconds": 0} == local | {"seconds": 0}


@pytest.mark.slow
def test_a_worker_that_lacks_a_plugin_is_named_and_the_other_does_the_work(
    cluster, home, write, tmp_path
):
    address, client, processes = cluster
    lacking = next(name for name, pid in client.run(os.getpid).items() if pid == processes[2].pid)
    options = {"PYTHONPATH": home / "site", "HILLWALK_COMPILE": 0}
    done = spawn(
        "solve",
        "tsp/anneal",
        example_of("tsp"),
        "--set",
        "problem=rare",
        "--iterations",
        70,
        "--cluster",
        address,
        "--json",
        **options,
    )
    assert f"the worker {lacking} lacks hillwalk-rare" in done.stderr
    assert json.loads(done.stdout)["iterations"] == 70
    spec = write(
        "spec.toml", STUDY.replace('"tsp/anneal"', '{ use = "tsp/anneal", set.problem = "rare" }')
    )
    done = spawn("study", spec, "--out", tmp_path / "runs", "--cluster", address, **options)
    assert f"the worker {lacking} lacks hillwalk-rare" in done.stderr
    assert (done.returncode, "3/3" in done.stdout) == (0, True)


def test_more_workers_than_the_cluster_has_are_refused(cluster):
    assert "room for 2 workers, not for 3" in refusal(
        "solve", "tsp", example_of("tsp"), "--cluster", cluster[0], "--workers", 3
    )


@contextlib.contextmanager
def occupied(client, count):
    """Keep some workers' threads busy, until the event that this gives is set."""
    assert falls_idle(client)
    name = uuid.uuid4().hex
    release, begun = distributed.Event(name, client), distributed.Queue(name, client)

    def block(name):
        distributed.Queue(name).put(True)
        distributed.Event(name).wait()

    workers = sorted(client.nthreads())[:count]
    futures = [client.submit(block, name, workers=[each], pure=False) for each in workers]
    try:
        assert all(begun.get(timeout=60) for _ in futures)
        yield release
    finally:
        release.set()
        client.gather(futures)


def short_run(address, **options):
    return hillwalk.solve("tsp/anneal", points(9), iterations=50, cluster=address, **options)


def test_a_run_uses_the_free_threads_and_says_so(cluster, plain):
    with occupied(cluster[1], 1):
        with pytest.warns(HillwalkWarning, match="1 of the cluster's 2 threads busy.*with 1"):
            assert short_run(cluster[0]).iterations == 50
        alone = {"parallel.workers": 1}  # this run has all that it asks for, so nothing is said
        assert short_run(cluster[0], settings=alone).iterations == 50


def test_a_run_says_what_it_waits_for_and_gives_up(cluster, plain):
    with (
        occupied(cluster[1], 1),
        dask.config.set({"hillwalk.patience": 3}),
        pytest.warns(HillwalkWarning, match="needs 2 free; waiting up to 3 s"),
        pytest.raises(InputError, match="gave up after 3 s: other work keeps"),
    ):
        short_run(cluster[0], workers=2)
    assert falls_idle(cluster[1])


def test_a_run_begins_when_the_threads_that_it_waits_for_fall_free(cluster, plain):
    with occupied(cluster[1], 2) as release, warnings.catch_warnings():
        warnings.simplefilter("always", HillwalkWarning)
        warnings.showwarning = lambda *_: release.set()
        assert short_run(cluster[0], workers=2).iterations == 100


def test_jobs_begin_on_the_free_thread_and_take_up_one_that_falls_free(cluster):
    jobs, workers = [os.getpid] * 2, set()
    with occupied(cluster[1], 1) as release:
        outcomes = hillwalk.executor(2, cluster[0]).map(operator.call, jobs)
        with pytest.warns(HillwalkWarning, match="begins with 1"):
            next(outcomes)
        release.set()
        for _, worker in outcomes:
            workers.add(worker)
            jobs += [os.getpid] * (2 if len(workers) < 2 and len(jobs) < 5000 else 0)
    assert len(workers) == 2


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_frees_the_cluster(cluster, number):
    address, client, _ = cluster
    with launch(
        "solve",
        "tsp/anneal",
        example_of("tsp"),
        "--time",
        3600,
        "--cluster",
        address,
        "--json",
        HILLWALK_COMPILE=0,
    ) as process:
        wait_for(process, "best")
        process.send_signal(number)
        out, errors = process.communicate(timeout=60)
    assert "Traceback" not in errors
    assert number == signal.SIGKILL or json.loads(out)["stopped_by"] == "interrupt"
    assert falls_idle(client)


def test_closing_a_map_stops_the_runs_in_it(cluster, plain):
    recipe = hillwalk.Recipe.load("tsp/anneal")
    jobs = [(recipe.with_options(seconds), example_of("tsp"), b"", 0) for seconds in (3600, 0.5)]
    with contextlib.closing(hillwalk.executor(cluster=cluster[0]).map(solve_job, jobs)) as outcomes:
        assert next(outcomes)[0] == 1
    assert falls_idle(cluster[1])


@pytest.mark.slow
def test_a_killed_worker_loses_neither_the_run_nor_the_best(tmp_path, plain):
    seen = {}

    def kill_then_stop(event, run):
        if event == "slice" and not seen and run.iterations > 3000:
            seen.update(objective=run.objective, iterations=run.iterations)
            processes[1].kill()
        elif event == "slice" and run.iterations > seen.get("iterations", 10**9) + 30_000:
            run.stop()

    settings = {"parallel": {"use": "islands", "interval": 500}}
    with (
        started(tmp_path) as (address, _, processes),
        pytest.warns(HillwalkWarning, match="has left the cluster"),
    ):
        result = hillwalk.solve(
            "tsp/anneal",
            points(60),
            iterations=10**12,
            cluster=address,
            settings=settings,
            observers=[kill_then_stop],
        )
    assert result.objective <= seen["objective"] + 1e-6
    assert result.iterations > seen["iterations"] + 30_000


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "", "nonsense://127.0.0.1:{port}"])
def test_an_address_without_a_scheduler_is_refused(address):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        executor = Dask(address=address.format(port=unused.getsockname()[1]), timeout=0.3)
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            executor.setup()

"""`shop` on a machine shop's week beside CP-SAT, on a very large plant, and with further rules."""

import datetime as dt
import functools
import random
import statistics
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hillwalk
from benchmarks import schedule_files, schedule_runs, table
from benchmarks.process import require_no_faults
from benchmarks.quality import SEEDS
from benchmarks.schedule_runs import PEER, Case, Run
from benchmarks.selection import Selection

_WEEK = "cases/planning/shop/routing.csv"
_OPERATIONS = 10_000
_OPERATORS = 60
_GROUPS = 20  # of five machines that can do the same work
_MATERIALS = ("Steel", "Alu", "Brass", "Inox", "Titanium", "Bronze")
_MONDAY = dt.date(2027, 3, 1)


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    parts: dict[str, Any] = {
        "week": functools.partial(_week, operators=0),
        "operators": functools.partial(_week, operators=5),
        "large": _large,
        "power": _power,
    }
    runs = []
    for part in selection.among(parts).values():
        runs += part(data, selection._replace(seeds=selection.seeds or SEEDS))
        print(flush=True)
    require_no_faults([each.is_faulty for each in runs])


def _case(name: str, routing: Path, operators: int) -> Case:
    settings = {"problem.operators": operators} if operators else {}
    return Case(name, routing, schedule_files.machine_shop(routing, operators), settings)


def _week(data: Path, selection: Selection, operators: int) -> list[Run]:
    name = f"The week, {operators} operators" if operators else "The week"
    case = _case(name, data.parent / _WEEK, operators)
    budgets = [selection.seconds] if selection.seconds else [1, 5, 30]
    schedule_runs.header()
    runs = []
    if selection.only != "peer":
        schedule_runs.warm(case, "shop")
        for seconds in budgets:
            runs += schedule_runs.runs_of(case, "shop", seconds, selection.seeds)
    if selection.only != "hillwalk":
        runs += schedule_runs.runs_of(case, PEER, budgets[-1], selection.seeds)
    return runs


def _large(_data: Path, selection: Selection) -> list[Run]:
    """The process's time in the rows "first" is the time to a schedule, with all start-up."""
    if selection.only == "peer":
        return []
    budgets = [0, selection.seconds] if selection.seconds else [0, 5, 30]
    with TemporaryDirectory() as folder:
        routing = write_plant(Path(folder), _OPERATIONS)
        case = _case(f"{_OPERATIONS:,} operations", routing, _OPERATORS)
        schedule_runs.warm(case, "shop")
        schedule_runs.header()
        return [x for y in budgets for x in schedule_runs.runs_of(case, "shop", y, selection.seeds)]


def write_plant(folder: Path, operations: int) -> Path:
    """Write tables like the week's, with 100 machines and jobs of five steps. Returns the routing.

    With 10,000 operations and 60 operators there is work for about four weeks, and jobs are due
    over that time.
    """
    rng = random.Random(operations)

    def write(name: str, *rows: Any) -> Path:
        (folder / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return folder / name

    groups = [[f"Machine {group}{letter}" for letter in "ABCDE"] for group in range(_GROUPS)]
    hours = [(x, "06:00", rng.choice(["14:00", "22:00", "22:00"])) for y in groups for x in y]
    write("machines.csv", ("Machine", "Opens", "Closes"), *hours)
    dates = [_MONDAY + dt.timedelta(days) for days in range(180)]
    days = [(x, "yes" if x.weekday() < 5 else "no") for x in dates]
    write("days.csv", ("Date", "Working"), *days)
    changes = [
        [x, *(rng.choice([15, 20, 30, 45]) * (x != y) for y in _MATERIALS)] for x in _MATERIALS
    ]
    write("setups.csv", ("", *_MATERIALS), *changes)
    rows: list[Any] = []
    for job in range(operations // 5):
        release = rng.randrange(18)
        due = release + rng.randint(3, 10)
        times = f"{dates[release]} 06:00", f"{dates[due]} 14:00"
        whole = rng.choice(_MATERIALS), *times, rng.choice([1, 1, 2, 3])
        for step, group in enumerate(rng.sample(groups, 5), 1):
            able = "; ".join(rng.sample(group, rng.randint(1, 3)))
            rows.append((f"WO{job}", 10 * step, able, 5 * rng.randint(3, 36), *whole))
    titles = "Job", "Step", "Machine", "Duration (min)", "Material", "Release", "Due", "Priority"
    return write("routing.csv", titles, *rows)


def _power(data: Path, selection: Selection) -> list[Run]:
    """Show what share of the iterations a third party's rules leave. The variants take turns."""
    if selection.only == "peer":
        return []
    week = data.parent / _WEEK
    seconds = selection.seconds or 5
    variants = [[], ["peak-price"], ["staggered-starts"], ["peak-price", "staggered-starts"]]
    with TemporaryDirectory() as folder:
        for name in ("machines.csv", "days.csv", "setups.csv"):
            Path(folder, name).write_bytes(week.with_name(name).read_bytes())
        head, *lines = week.read_text().splitlines()
        powers = (30 if "Mill" in line else 15 if "Lathe" in line else 2 for line in lines)
        rows = [f"{line},{power}" for line, power in zip(lines, powers, strict=True)]
        routing = Path(folder, week.name)
        routing.write_text("\n".join([f"{head},Power", *rows]))

        def rate(rules: list[str], seconds: float, seed: int) -> float:
            settings: dict[str, Any] = {"problem.operators": 5}
            settings |= {"problem.rules": rules} if rules else {}
            result = hillwalk.solve("shop", routing, time=seconds, seed=seed, settings=settings)
            return result.iterations / result.seconds

        for rules in variants:
            rate(rules, 0.5, 0)
        rounds = [[rate(rules, seconds, seed) for rules in variants] for seed in selection.seeds]
    rates = [statistics.median(each) for each in zip(*rounds, strict=True)]
    table.header(f"The week, 5 operators, {seconds:g} s", "Iterations per second", "Ratio")
    for rules, own in zip(variants, rates, strict=True):
        table.row(" and ".join(rules) or "As it stands", f"{own:,.0f}", f"{own / rates[0]:.2f}")
    return []

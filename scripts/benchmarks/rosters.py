"""The default search of `roster` beside CP-SAT, both rescored by a separate checker."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from benchmarks import roster_checks, roster_peer, table, ward_checks
from benchmarks.process import FAILED, GRACE_SECONDS, Outcome, require_no_faults, run_alone
from benchmarks.quality import SEEDS, best_known, gap, whole_mean
from benchmarks.roster_checks import Instance, Score
from benchmarks.selection import Selection
from benchmarks.ward_checks import Ward

WARD = "ward"

_WARD_RULES = Path(__file__).resolve().parents[2] / "tests/plugins/problems/roster/ward-rules.csv"
_LAST_SMALL = 11
_LAST_MEDIUM = 20
_WARMING_SECONDS = 1


class Case(NamedTuple):
    """An instance, with the settings that Hillwalk needs to read it."""

    path: Path
    best: float | None
    settings: dict[str, Any]
    is_small: bool = False


class Run(NamedTuple):
    """An outcome with the checker's score. ``fault`` says how the two disagree, if they do."""

    outcome: Outcome
    score: Score | None
    fault: str

    @property
    def cost(self) -> int | None:
        return self.score.cost if self.score and not self.score.broken else None

    def shown(self) -> str:
        text = "none" if self.score is None else str(self.score.cost)
        is_infeasible = self.score is not None and self.cost is None
        notes = ", ".join(
            filter(None, ["infeasible" * is_infeasible, self.outcome.note, self.fault])
        )
        return f"{text} ({notes})" if notes else text


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    known = best_known(data / "rostering")
    numbers = sorted(int(name.removeprefix("Instance")) for name in known)
    try:
        chosen = [name for each in selection.instances for name in parse_instances(each)]
    except ValueError as error:
        raise SystemExit(str(error)) from None
    chosen = chosen or [*map(str, numbers), WARD]
    files = {}
    for number in (each for each in numbers if str(each) in chosen):
        path = data / "rostering" / f"Instance{number}.txt"
        files[number] = Case(path, known[path.stem], {}, is_small=number <= _LAST_SMALL)
    ward = Case(data.parent / "cases/planning/ward", None, {"problem.rules": str(_WARD_RULES)})
    groups = [
        ([case for number, case in files.items() if number <= _LAST_MEDIUM], 60, SEEDS),
        ([ward] * (WARD in chosen), 5, SEEDS),
        ([case for number, case in files.items() if number > _LAST_MEDIUM], 600, SEEDS[:1]),
    ]
    if not any(cases for cases, _, _ in groups):
        raise SystemExit(f"expected instances among {', '.join(map(str, numbers))} and {WARD}")
    runs = [
        each
        for cases, seconds, seeds in groups
        if cases
        for each in _group(
            cases, selection.seconds or seconds, selection.seeds or seeds, selection.only
        )
    ]
    require_no_faults([bool(each.fault) or each.outcome.note == FAILED for each in runs])


def _group(cases: list[Case], seconds: float, seeds: Sequence[int], only: str | None) -> list[Run]:
    """Print a table, and return its runs. CP-SAT runs once, with the first seed."""
    sides = {"Ours": (_ours, seeds), "CP-SAT": (_peer, seeds[:1])}
    if only:
        del sides["CP-SAT" if only == "hillwalk" else "Ours"]
    figures = ("by seed", "feasible", "mean", "gap", "peak MB", "whole process (s)")
    titles = [f"{side}, {figure}" for side in sides for figure in figures]
    table.header(f"{seconds:g} s", "Best known", *titles)
    everything = []
    small_gaps: dict[str, list[float | None]] = {side: [] for side in sides}
    for case in cases:
        is_ward = case.path.is_dir()
        instance = (ward_checks.read_ward if is_ward else roster_checks.read_instance)(case.path)
        cells = []
        for side, (solve, own_seeds) in sides.items():
            runs = solve(case, instance, seconds, own_seeds)
            everything += runs
            cells += _cells(runs, case.best)
            small_gaps[side] += [_gap(runs, case.best)] * case.is_small
        table.row(case.path.stem, f"{case.best:.0f}" if case.best else "", *cells)
    if count := sum(case.is_small for case in cases):
        means = [table.percent(whole_mean(gaps)) for gaps in small_gaps.values()]
        cells = [mean * (figure == "gap") for mean in means for figure in figures]
        table.row(f"mean of the {count} up to Instance{_LAST_SMALL}", "", *cells)
    print(flush=True)
    return everything


def _cells(runs: list[Run], best: float | None) -> list[str]:
    mean = whole_mean([each.cost for each in runs])
    return [
        ", ".join(each.shown() for each in runs),
        f"{sum(each.cost is not None for each in runs)} of {len(runs)}",
        "" if mean is None else f"{mean:.1f}",
        table.percent(_gap(runs, best)),
        f"{max(each.outcome.peak_bytes for each in runs) / 1e6:.0f}",
        f"{max(each.outcome.seconds for each in runs):.0f}",
    ]


def _gap(runs: list[Run], best: float | None) -> float | None:
    mean = whole_mean([each.cost for each in runs])
    return None if mean is None or best is None else gap(mean, best)


def _ours(case: Case, instance: Instance | Ward, seconds: float, seeds: Sequence[int]) -> list[Run]:
    def solve(seconds: float, seed: int) -> Outcome:
        job = functools.partial(_hillwalk, case.path, case.settings, seconds, seed)
        return run_alone(job, seconds + GRACE_SECONDS)

    solve(_WARMING_SECONDS, 0)  # fills the cache of compiled code, whose making takes memory
    return [_checked(instance, solve(seconds, seed), is_exact=True) for seed in seeds]


def _hillwalk(path: Path, settings: dict[str, Any], seconds: float, seed: int) -> Outcome:
    result = hillwalk.solve("roster", path, time=seconds, seed=seed, settings=settings)
    return Outcome(result.solution, result.objective, result.feasible)


def _peer(_: Case, instance: Instance | Ward, seconds: float, seeds: Sequence[int]) -> list[Run]:
    jobs = (functools.partial(roster_peer.solve, instance, seconds, seed) for seed in seeds)
    # CP-SAT's objective may lie above its roster's cost, while a slack variable is not yet tight.
    return [_checked(instance, run_alone(x, seconds + GRACE_SECONDS), is_exact=False) for x in jobs]


def _checked(instance: Instance | Ward, outcome: Outcome, *, is_exact: bool) -> Run:
    if outcome.solution is None:
        return Run(outcome, None, "")
    if isinstance(instance, Ward):
        score = ward_checks.score(instance, outcome.solution)
    else:
        score = roster_checks.score(instance, outcome.solution)
    excess = outcome.objective - score.cost
    fault = ""
    if outcome.feasible and score.broken:
        fault = f"FAULT: claimed feasible, but breaks {score.broken[0]}"
    elif not (outcome.feasible or score.broken):
        fault = "FAULT: claimed infeasible"
    elif outcome.feasible and (excess < 0 or (is_exact and excess > 0)):
        fault = f"FAULT: claimed {outcome.objective}"
    return Run(outcome, score, fault)


def parse_instances(text: str) -> list[str]:
    """Expand a list such as "1-3,8,ward". Raises ValueError for anything else."""
    names: list[str] = []
    fault = f'expected a list such as 1-11,19,ward, got "{text}"'
    for part in map(str.strip, text.split(",")):
        first, _, last = part.partition("-")
        if part != WARD and not (first.isdecimal() and (last or first).isdecimal()):
            raise ValueError(fault)
        names += [WARD] if part == WARD else map(str, range(int(first), int(last or first) + 1))
    if not names:
        raise ValueError(fault)
    return names

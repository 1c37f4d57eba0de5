"""A run's trace: how it converged, and what its parts did. Its size is bounded."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np

from hillwalk._contracts.operators import Neighborhood, Operator
from hillwalk._contracts.part import Part
from hillwalk._contracts.run import Event, Run
from hillwalk._contracts.search import Search
from hillwalk._io.toml import Place
from hillwalk._link.record import Record
from hillwalk._registry import Entry

_Parts: TypeAlias = dict[Part, tuple[Place, Entry]]  # as a Composer lists them

BEST_COLUMNS = ("seconds", "iterations", "evaluations", "objective", "violation", "front")
_MOST_SAMPLES = 128
_FIRST_SPACING = 0.002
# Of the new bests within 8% of the same time, the last is kept: 300 rows would last four months.
_RATIO = 1.08
_EARLIEST = 0.001


class Trace(Record):
    """Records a run's best objectives, and samples its parts' gauges at even intervals.

    When there are too many samples, every other one is dropped and the interval doubles. A sample
    holds running totals, so that those which remain still give exact shares.
    """

    def __init__(self) -> None:
        self.bests: list[list[float]] = []
        self.samples: list[dict[str, float]] = []
        self.spacing = _FIRST_SPACING
        self.due = 0.0

    def hear(self, event: Event, run: Run, parts: _Parts) -> None:
        if event in ("start", "best", "change", "end"):
            self._note_best(run, is_last=event == "end")
        if event in ("start", "end") or (event == "slice" and run.seconds >= self.due):
            self._sample(run, parts)

    def _note_best(self, run: Run, is_last: bool) -> None:
        counts = run.seconds, run.iterations, run.evaluations
        row = [_plain(each) for each in (*counts, run.objective, run.violation, run.front_size)]
        if len(self.bests) > 1 and not is_last and _period(self.bests[-1][0]) == _period(row[0]):
            self.bests.pop()
        self.bests.append(row)

    def _sample(self, run: Run, parts: _Parts) -> None:
        if len(self.samples) >= _MOST_SAMPLES:
            del self.samples[1::2]
        sample = {"seconds": run.seconds, "iterations": run.iterations}
        for place, part in _working_parts(parts):
            sample |= {f"{place}: {name}": value for name, value in _readings(part).items()}
        if hasattr(run.search, "solution"):
            sample["current"] = run.problem.signed(run.search.solution.score.cost)
        self.samples.append(sample)
        while self.spacing * _MOST_SAMPLES < sample["seconds"]:
            self.spacing *= 2
        self.due = (sample["seconds"] // self.spacing + 1) * self.spacing

    def export(self, parts: _Parts) -> dict[str, Any]:
        """Give the trace in JSON's types, with a list for each column."""
        best = dict(zip(BEST_COLUMNS, map(list, zip(*self.bests, strict=True)), strict=True))
        best["seconds"] = list(map(_short, best["seconds"]))
        if not any(best["front"]):
            del best["front"]
        return {"best": best, "samples": self._columns(), "moves": _moves(parts)}

    def _columns(self) -> dict[str, list[Any]]:
        names = dict.fromkeys(name for sample in self.samples for name in sample)
        totals = {name: [sample.get(name, 0) for sample in self.samples] for name in names}
        columns = {}
        for name, values in totals.items():
            place, _, gauge = name.rpartition(": ")
            if place and gauge in ("accepted", "worse"):
                columns[name] = _shares(values, totals[f"{place}: iterations"])
            elif not place or gauge != "iterations":
                columns[name] = list(map(_short, values))
        return {name: values for name, values in columns.items() if ": " not in name or any(values)}


def _period(seconds: float) -> int:
    return int(math.log(max(seconds / _EARLIEST, 1.0), _RATIO))


def _plain(number: Any) -> Any:
    """Uncompiled, a kernel's numbers can be NumPy's, which JSON does not take."""
    return number.item() if isinstance(number, np.generic) else number


def _short(number: Any) -> Any:
    if isinstance(number := _plain(number), int):
        return number
    return float(f"{number:.7g}") if math.isfinite(number) else None


def _shares(counts: list[float], iterations: list[float]) -> list[float | None]:
    """Turn running totals into the share of the iterations since the sample before."""
    shares: list[float | None] = [None]
    counted = passed = 0.0
    for count, done in zip(counts[1:], iterations[1:], strict=True):
        shares.append(
            float(f"{(count - counted) / (done - passed):.4g}") if done > passed else None
        )
        counted, passed = (count, done) if done > passed else (counted, passed)
    return shares


def _working_parts(parts: _Parts) -> list[tuple[str, Any]]:
    """List the parts that have joined the run. In a team's coordinator none has."""
    return [
        (".".join(map(str, place)), part)
        for part, (place, _) in parts.items()
        if isinstance(part, Operator) and place[0] == "search" and hasattr(part, "solution")
    ]


def _readings(part: Operator) -> dict[str, float]:
    readings = part.gauges()
    if isinstance(part, Search) and part.search_tally.accepted:
        tally = part.search_tally
        done = tally.earlier + part.iterations
        readings |= {"iterations": done, "accepted": tally.accepted, "worse": tally.worse}
    return readings


def _moves(parts: _Parts) -> list[dict[str, Any]]:
    rows = []
    for _, part in _working_parts(parts):
        for tag, member in part.tags() if isinstance(part, Neighborhood) else ():
            place, entry = parts[member]
            if (counts := part.move_tally.row(tag))["made"]:
                rows.append({"place": ".".join(map(str, place)), "use": entry.name} | counts)
    return rows

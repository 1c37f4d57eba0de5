"""What the terminal says of a solution: its key figures, its score by rule, and its files."""

from __future__ import annotations

import contextlib
import json
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from hillwalk._cli.output import print_rows
from hillwalk._contracts.cells import show, show_figure
from hillwalk._contracts.description import Rule
from hillwalk._contracts.result import Result, Verdict
from hillwalk._errors import printable
from hillwalk._io.pictures import is_picture
from hillwalk._plans.completing import CONSTRAINTS, OBJECTIVE

_LONGEST_SOLUTION_SHOWN = 500
_MOST_LEFT_OUT = 10
_MOST_BREACHES_OF_A_COST = 3


def print_json(verdict: Verdict) -> None:
    """Print the whole result as one JSON object."""
    document = verdict.to_dict(plan=False)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            document = verdict.to_dict()
    finally:  # a fault in a plugin's description must not lose the solution
        click.echo(json.dumps(document, allow_nan=False))


def print_run(result: Result, written: Sequence[str]) -> None:
    """Print how the search went, and the solution itself unless it is long and in a file."""
    path = "compiled" if result.compiled else "in plain Python"
    seconds = f"{result.seconds:.2f}, and {result.compile_seconds:.2f} to compile or load"
    print_rows(
        [
            ("stopped by", result.stopped_by),
            ("iterations", f"{result.iterations:,}, {path}"),
            ("seconds", seconds),
            ("seed", str(result.seed)),
        ]
    )
    solution = json.dumps(result.solution, ensure_ascii=False)
    # A page, a map and a picture cannot be read back, so they do not keep the solution.
    files = (each for each in map(Path, written) if each.is_file() and not is_picture(each))
    kept = [x for x in files if x.suffix.lower() not in (".html", ".htm", ".geojson", ".gpx")]
    if kept and len(solution) > _LONGEST_SOLUTION_SHOWN:
        solution = f"in {kept[0]}"
    click.echo(f"solution    {solution}\n")


def print_plan(verdict: Verdict, written: Sequence[str]) -> None:
    """Print what a planner wants to know of a plan. It is the last that a command prints."""
    rows = [("problem", verdict.problem), ("objective", _objective(verdict))]
    if isinstance(verdict, Result) and verdict.bound is not None:
        rows.append(("bound", _bound(verdict)))
    if verdict.front:
        count = f"{len(verdict.front):,} solution{'s' * (len(verdict.front) > 1)}"
        rows.append(("front", f"{count}; this is the most balanced"))
    rows.append(("feasible", "yes" if verdict.feasible else "no"))
    try:
        rows += _described(verdict)
    finally:  # a fault in a plugin's description must not hide the rest
        rows += [("violates", sentence) for sentence in verdict.violations]
        print_rows([(printable(name), printable(text)) for name, text in rows])
        width = max(len(name) for name, _ in rows) + 2
        for path in written:  # a path is not wrapped, so that it can be copied
            click.echo("wrote".ljust(width) + path)


def _objective(verdict: Verdict) -> str:
    costs = [each["cost"] for each in verdict.earlier_score or () if each["cost"] is not None]
    change = _change(verdict.objective, sum(costs)) if costs and not verdict.front else ""
    return show(verdict.objective) + change


def _change(cost: float, earlier: float) -> str:
    if math.isclose(cost, earlier, rel_tol=1e-9, abs_tol=1e-12):
        return " (unchanged)"
    sign = "+" if cost > earlier else "-"
    change = abs(cost - earlier)
    if abs(cost) >= 10 and change >= 0.01:  # as many decimals as the cost itself shows
        change = round(change, 2)
    return f" ({sign}{show_figure(change)} from {show_figure(earlier)})"


def _bound(result: Result) -> str:
    if not (result.feasible and result.bound):
        return show(result.bound)
    gap = abs(result.objective / result.bound - 1)
    if gap > 1:  # so weak a bound says nothing of the optimum
        return show(result.bound)
    return f"{show(result.bound)}, so the optimum is within {gap:.2%}"


def _described(verdict: Verdict) -> Iterator[tuple[str, str]]:
    for figure in verdict.key_figures:
        if figure.name not in (OBJECTIVE, "feasible", "solutions on the front"):
            yield figure.name, show_figure(figure.value, figure.unit)
    yield from _further_measures(verdict)
    earlier = {each["rule"]: each for each in verdict.earlier_score or ()}
    kept = []
    for rule in (rule for rule in verdict.rules if rule.name not in (OBJECTIVE, CONSTRAINTS)):
        if (state := _state(rule, earlier.get(rule.name))) == _breaches(0):
            kept.append(rule.name)
        else:
            yield "rule", f"{rule.name}: {state}"
        if rule.cost:  # the breaches of hard rules follow as violations
            yield from _first(rule.breaches, _MOST_BREACHES_OF_A_COST, "", rule.unlisted)
    if kept:
        yield "rules kept", "; ".join(kept)
    left_out = [each for each in verdict.left_out if each not in verdict.violations]
    yield from _first(left_out, _MOST_LEFT_OUT, "left out")


def _further_measures(verdict: Verdict) -> Iterator[tuple[str, str]]:
    """Yield the measures that the description does not show already, by name or by value."""
    names = {each.name for each in verdict.key_figures} | {each.name for each in verdict.rules}
    values = [each.value for each in verdict.key_figures if each.name != OBJECTIVE]
    values += [rule.cost for rule in verdict.rules if rule.name != OBJECTIVE]
    numbers = [x for x in values if isinstance(x, int | float) and not isinstance(x, bool)]
    for name, value in verdict.measures.items():
        is_named = not names.isdisjoint((name, name.replace("_", " ")))
        if not (is_named or any(math.isclose(value, each, rel_tol=1e-6) for each in numbers)):
            yield name, f"{value:.6g}"


def _state(rule: Rule, earlier: Mapping[str, Any] | None) -> str:
    if rule.cost is not None:
        is_compared = earlier is not None and earlier["cost"] is not None
        change = _change(rule.cost, earlier["cost"]) if earlier and is_compared else ""
        return show_figure(rule.cost) + change
    state = _breaches(rule.breach_count)
    if earlier and earlier["breaches"] != rule.breach_count:
        return f"{state} (was {_breaches(earlier['breaches'])})"
    return state


def _breaches(count: int) -> str:
    return {0: "kept", 1: "broken once"}.get(count, f"broken {count:,} times")


def _first(
    sentences: Sequence[str], most: int, label: str, unlisted: int = 0
) -> list[tuple[str, str]]:
    more = max(len(sentences) - most, 0) + unlisted
    shown = [*sentences[:most], f"and {more:,} more"] if more > 1 or unlisted else sentences
    return [(label, sentence if label else f"- {sentence}") for sentence in shown]

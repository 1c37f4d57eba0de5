"""The page of one run."""

from __future__ import annotations

import math
from pathlib import Path, PureWindowsPath

import numpy as np

import hillwalk
from hillwalk import InputError, Recipe, Verdict
from hillwalk_report import _course, _findings, _radar
from hillwalk_report._page import Block, Chart, Facts, Page, Table, Text, joined, number
from hillwalk_report._stored import Document

_MOST_VIOLATIONS = 20


def page(result: Document, path: Path, instance: Path | None) -> Page:
    trace = result.get("trace") or {}
    name = _instance_name(result) or (instance.name if instance else path.name)
    untraced = [] if trace else [Text("The run kept no trace, so its course cannot be shown.")]
    return Page(
        f"{result['problem']}: {name}",
        [Facts(_facts(result)), *untraced],
        {
            "Findings": [Text(each) for each in _findings.findings(result)],
            "Solution": [*_solution(result, path, instance), *_violations(result)],
            "Convergence": _course.convergence(result),
            "Acceptance and temperature": _course.schedules(trace),
            "Neighborhoods": _course.neighborhoods(trace),
            "Distance Radar": _radar.radar(trace),
            "Rules": _radar.rules(trace),
            "Recipe": _recipe(result, path),
        },
    )


def for_notebook(verdict: Verdict) -> str:
    """Give the figures and pictures, with no script and no style."""
    result = verdict.to_dict()
    rows = [(name, number(each)) for name, each in _facts(result).items() if each is not None]
    blocks: list[Block] = [Table([result["problem"], ""], rows), *_violations(result)]
    charts = [each for each in _picture(verdict) if isinstance(each, Chart)]
    return joined([*blocks, *charts, *_course.convergence(result)])


def _instance_name(result: Document) -> str:
    return PureWindowsPath(result.get("instance") or "").name  # splits at either slash


def _facts(result: Document) -> dict[str, object]:
    ways = ("higher" if each else "lower" for each in np.atleast_1d(result["maximize"]))
    seconds = result.get("seconds")
    return {
        f"Objective ({'; '.join(ways)} is better)": result["objective"],
        "Feasible": "yes" if result["feasible"] else "no",
        "Bound": result.get("bound"),
        "On the front": len(result.get("front") or ()) or None,
        "Seconds": seconds and float(f"{seconds:.3g}"),
        "Iterations": result.get("iterations"),
        "Evaluations": result.get("evaluations"),
        "Stopped by": result.get("stopped_by"),
        "Seed": str(result["seed"]) if "seed" in result else None,
    } | (result.get("measures") or {})


def _solution(result: Document, path: Path, instance: Path | None) -> list[Block]:
    """Draw the solution, once an instance is found on which it scores what the result says."""
    if instance:
        return _picture(_verified(result, path, instance))
    name = _instance_name(result)
    reason = "its instance was not found"
    for candidate in (Path(result["instance"]), path.parent / name) if name else ():
        try:
            if candidate.is_file():
                return _picture(_verified(result, path, candidate))
        except (InputError, OSError, ValueError) as error:
            reason = error.message if isinstance(error, InputError) else reason
    return [Text(f"The solution is not drawn: {reason}. Give the file with --instance.")]


def _verified(result: Document, path: Path, instance: Path) -> Verdict:
    recipe = Recipe({"problem": result["recipe"].get("problem")}, str(path))
    verdict = hillwalk.verify(recipe, instance, path)
    found = np.atleast_1d(verdict.objective)
    stated = np.atleast_1d(result["objective"])
    if len(found) != len(stated) or not all(map(math.isclose, found, stated)):
        scores = f"{number(verdict.objective)} on this instance, not {number(result['objective'])}"
        raise InputError(f"the solution scores {scores}", instance)
    return verdict


def _picture(verdict: Verdict) -> list[Block]:
    try:
        caption = "The front that the run found." if verdict.front else "The best solution."
        return [Chart("solution", verdict.figure(), caption)]
    except InputError:  # the problem has no picture
        lines = verdict.text().splitlines()
        return [
            Text("\n".join(line[:2000] for line in lines[:40]) + "\n..." * (len(lines) > 40), "pre")
        ]


def _violations(result: Document) -> list[Block]:
    violations = result.get("violations") or []
    heading = f"What it violates ({len(violations):,} in all)"
    return [Table([heading], [[each] for each in violations[:_MOST_VIOLATIONS]])] * bool(violations)


def _recipe(result: Document, path: Path) -> list[Block]:
    try:
        text = Recipe(result["recipe"]).to_toml()
    except (TypeError, RecursionError):
        raise InputError("its recipe holds a value that no recipe can", path) from None
    versions = ", ".join(" ".join(each) for each in (result.get("versions") or {}).items())
    return [
        Text("Every default is written out, so this can be saved and run as it is."),
        Text(text, "pre"),
        Text(versions, "small"),
    ]

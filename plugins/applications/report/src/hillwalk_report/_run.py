"""The report of one run: its plan, and then its search."""

from __future__ import annotations

import math
from pathlib import Path, PureWindowsPath

import numpy as np

import hillwalk
from hillwalk import InputError, Recipe, Verdict
from hillwalk_plans import Page
from hillwalk_report import _course, _findings, _moves, _radar, _stored_plan
from hillwalk_report._blocks import Block, Facts, Report, Text, number
from hillwalk_report._stored import Document


def report(result: Document, path: Path, instance: Path | None) -> Report:
    trace = result.get("trace") or {}
    name = _instance_name(result) or (instance.name if instance else path.name)
    page = Page(f"{result['problem']}: {name}")
    found = _verified(result, path, instance) if instance else _sought(result, path)
    if isinstance(found, Verdict):
        page.show_verdict(found)
    else:
        lacking = "drawn" if result.get("plan") else "shown"
        note = f"The solution is not {lacking}: {found}. Give the file with --instance."
        notes = [note, *(result.get("unread") or []), *(result.get("warnings") or [])]
        page.show_plan(_stored_plan.described(result, path), result["feasible"], None, notes)
    untraced = [] if trace else [Text("The run kept no trace, so its course cannot be shown.")]
    return Report(
        page,
        [],
        {
            "The search": [Facts(_facts(result)), *untraced],
            "Findings": [Text(each) for each in _findings.findings(result)],
            "Convergence": _course.convergence(result),
            "Acceptance and temperature": _course.schedules(trace),
            "Neighborhoods": _moves.neighborhoods(trace),
            "Distance Radar": _radar.radar(trace),
            "Rules": _radar.rules(trace),
            "Recipe": _recipe(result, path),
        },
    )


def for_notebook(verdict: Verdict) -> str:
    """Give the plan in brief and the convergence, with no script and no style sheet."""
    page = Page(verdict.description.title, notebook=True)
    page.show_verdict(verdict)
    result = verdict.to_dict(plan=False)
    search = [Facts(_facts(result)), *_course.convergence(result)] if "seed" in result else []
    return Report(page, [], {"The search": search}).html()


def _instance_name(result: Document) -> str:
    return PureWindowsPath(result.get("instance") or "").name  # splits at either slash


def _facts(result: Document) -> dict[str, object]:
    ways = ("higher" if each else "lower" for each in np.atleast_1d(result["maximize"]))
    return {
        f"Objective ({'; '.join(ways)} is better)": result["objective"],
        "Bound": result.get("bound"),
        "On the front": len(result.get("front") or ()) or None,
        "Seconds": float(f"{result['seconds']:.3g}"),
        "Iterations": result["iterations"],
        "Evaluations": result["evaluations"],
        "Stopped by": result["stopped_by"],
        "Seed": str(result["seed"]),
    } | (result.get("measures") or {})


def _sought(result: Document, path: Path) -> Verdict | str:
    """Find an instance on which the solution scores what the result says, or say why none does."""
    name = _instance_name(result)
    reason = "its instance was not found"
    for candidate in (Path(result["instance"]), path.parent / name) if name else ():
        try:
            if candidate.exists():
                return _verified(result, path, candidate)
        except (InputError, OSError, ValueError) as error:
            reason = error.message if isinstance(error, InputError) else reason
    return reason


def _verified(result: Document, path: Path, instance: Path) -> Verdict:
    recipe = Recipe({"problem": result["recipe"].get("problem")}, str(path))
    verdict = hillwalk.verify(recipe, instance, path)
    found = np.atleast_1d(verdict.objective)
    stated = np.atleast_1d(result["objective"])
    if len(found) != len(stated) or not all(map(math.isclose, found, stated)):
        scores = f"{number(verdict.objective)} on this instance, not {number(result['objective'])}"
        raise InputError(f"the solution scores {scores}", instance)
    return verdict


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

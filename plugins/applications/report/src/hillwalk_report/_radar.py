"""The Distance Radar over a whole run, and the scores of its rules."""

from __future__ import annotations

import math

import numpy as np

from hillwalk_report._blocks import Block, Chart, Slider, Table, Text
from hillwalk_report._charts import COLORS, label, legend, panels
from hillwalk_report._stored import Document

_FEWEST_EXECUTIONS = 5


def radar(trace: Document) -> list[Block]:
    if not trace.get("radar"):
        hint = (
            "The run had no radar. To see where the search went, solve with --set observers=radar."
        )
        return [Text(hint)] if trace else []
    frames = trace["radar"]["frames"]
    if not any(frame["best"] for frame in frames):
        return [Text("The radar saw no local optimum: the run was too short, or only improved.")]
    iterations = [float(frame["iterations"]) for frame in frames]
    rules = sorted({name for frame in frames for name in frame["acted"]})[: len(COLORS)]
    figure, (axes,) = panels(1, 3.0)
    for color, key, name in (
        (COLORS[0], "best", "best in Radar A"),
        (COLORS[3], "recent", "oldest in Radar B"),
    ):
        chosen = 0 if key == "best" else -1
        distances = [frame[key][chosen][0] if frame[key] else np.nan for frame in frames]
        axes.plot(iterations, distances, color=color, linewidth=1.2, label=f"to the {name}")
    for row, name in enumerate(rules):
        marks = [x for x, frame in zip(iterations, frames, strict=True) if name in frame["acted"]]
        height = [1.03 + 0.05 * row] * len(marks)
        color = COLORS[(1, 2, 4, 5, 6, 7)[row % 6]]
        style = {"transform": axes.get_xaxis_transform(), "clip_on": False, "color": color}
        axes.plot(marks, height, "|", label=label(f"rule: {name}"), **style)
    axes.set(xlabel="iterations", ylabel="distance", ylim=(0, None))
    legend(figure, axes)
    caption = "How far the current solution is from two of the local optima that the radar holds."
    return [Chart("radar", figure, caption), Slider(frames)]


def rules(trace: Document) -> list[Block]:
    scored = (trace.get("radar") or {}).get("rules")
    if not scored:
        return []
    rows = [
        [each["name"], _verdict(each), *_cells(each["applied"]), *_cells(each["control"])]
        for each in scored
    ]
    return [
        Table(
            ["Rule", "Verdict", "Times applied", "Score", "Controls", "Their score"], rows, words=2
        ),
        Text(
            "A score runs from 0 to 1, and is higher the sooner the desired outcome follows. "
            "A control waits for the outcome without acting. The verdict asks whether the two "
            "scores differ by more than twice their standard error.",
            "small",
        ),
    ]


def _cells(arm: Document) -> tuple[int, str]:
    error = "" if arm.get("error") is None else f" \u00b1 {arm['error']:.2f}"
    return arm["executions"], "" if arm.get("score") is None else f"{arm['score']:.2f}{error}"


def _verdict(rule: Document) -> str:
    arms = rule["applied"], rule["control"]
    if any(x["executions"] < _FEWEST_EXECUTIONS or x.get("score") is None for x in arms):
        return "too few to tell"
    gain = arms[0]["score"] - arms[1]["score"]
    if abs(gain) <= 2 * math.hypot(*(each.get("error") or 0 for each in arms)):
        return "no clear effect"
    return "helps" if gain > 0 else "harms"

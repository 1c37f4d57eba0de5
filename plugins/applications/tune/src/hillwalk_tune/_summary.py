"""A tuning in words."""

from __future__ import annotations

import json
from typing import Any

from hillwalk_tune._space import Dimension, Space
from hillwalk_tune._state import Candidate

_LEVEL = 0.05


def usual(dimension: Dimension) -> Any:
    """Take the way of the recipe as given, and some value where it has none."""
    value = dimension.nearest(dimension.usual)
    return dimension.range.low if value is None and dimension.range else value


def space_as_text(space: Space) -> str:
    spec = space.spec
    lines = []
    for dimension, _ in space.walk(usual):
        if span := dimension.range:
            scale = ", on a log scale" * span.is_logarithmic
            lines.append(f"{dimension.key}: {span.low:g} to {span.high:g}{scale}")
        elif len(dimension.options) > 1:
            lines.append(f"{dimension.key}: {', '.join(dimension.options)}")
    counts = f"{len(spec.training)} instances to tune on, and {len(spec.held_out)} kept out."
    return "\n".join([counts, *lines, "Each other part brings its own parameters."])


def parts_as_text(candidate: Candidate) -> str:
    """Name the search and the parts right under it."""
    outer = [label for name, label in candidate.parts.items() if name.count("=") < 2]
    inner = [label for label in outer[1:] if label not in ("none", "unguided")]
    return outer[0] + f" with {', '.join(inner)}" * bool(inner)


def changes(space: Space, winner: Candidate) -> dict[str, Any]:
    """Give what differs from the given recipe, or within another part from its defaults."""
    return {
        dimension.key: json.loads(value) if dimension.options and not dimension.is_slot else value
        for dimension, value in space.recall(winner.values)
        if value != dimension.usual
    }


def outcome_as_text(outcome: dict[str, Any]) -> str:
    effort = f"{outcome['candidates']:,} recipes in {outcome['runs']:,} runs"
    lines = [f"Tried {effort} and {outcome['seconds']:.0f} s, and wrote {outcome['out']}."]
    lines += [f"  {key} = {json.dumps(value)}" for key, value in outcome["changes"].items()]
    if not outcome["changes"]:
        return "\n".join([*lines, "None beat the recipe as given."])
    return "\n".join([*lines, *_held_out_as_text(outcome["held_out"])])


def _held_out_as_text(test: dict[str, Any]) -> list[str]:
    lines = [f"On the {test['instances']:,} instances kept out, in {test['runs']:,} runs of each:"]
    if test["gain"] is not None:
        way = "better" if test["gain"] >= 0 else "worse"
        lines.append(f"  the objective is {abs(test['gain']):.3g}% {way} on average")
    if min(test["feasible_before"], test["feasible_after"]) < test["runs"]:
        lines.append(f"  {test['feasible_after']} are feasible, against {test['feasible_before']}")
    counts = f"{test['wins']} wins, {test['ties']} ties and {test['losses']} losses"
    lines.append(f"  {counts} by {test['compared'][:-1]}; Wilcoxon's p = {test['p']:.2g}")
    way = "better" if test["wins"] > test["losses"] else "worse"
    verdict = f"significantly {way}" if test["p"] < _LEVEL else "not shown to be better"
    return [*lines, f"The tuned recipe is {verdict}."]

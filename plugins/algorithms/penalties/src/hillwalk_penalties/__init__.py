"""Adaptive penalties, which let a search pass through infeasible solutions."""

from hillwalk import Part, Parts, hookimpl
from hillwalk_penalties import _balanced, _parts


@hookimpl
def hillwalk_acceptance() -> Parts:
    return {"adaptive-penalty": _parts.PenaltyRule, "balanced-penalty": _balanced.BalancedPenalty}


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [("adaptive-penalty", _parts.PenaltyGuide)]

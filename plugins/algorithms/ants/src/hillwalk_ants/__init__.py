"""Ant colony optimization, on any construction that works step by step."""

from hillwalk import Parts, hookimpl
from hillwalk_ants._colony import Ants
from hillwalk_ants._pareto import ParetoAnts


@hookimpl
def hillwalk_search() -> Parts:
    return {"ants": Ants, "pareto-ants": ParetoAnts}

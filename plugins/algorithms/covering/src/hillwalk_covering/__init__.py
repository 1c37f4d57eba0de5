"""Searches for any problem on the covers encoding."""

from hillwalk import Parts, hookimpl
from hillwalk_covering._dive import Dive
from hillwalk_covering._primal_dual import PrimalDual
from hillwalk_covering._weighting import RowWeighting


@hookimpl
def hillwalk_search() -> Parts:
    return {"dive": Dive, "row-weighting": RowWeighting, "primal-dual": PrimalDual}

"""Searches that fill the archive of a problem with several objectives."""

from hillwalk import Parts, hookimpl
from hillwalk_pareto._descent import ParetoDescent
from hillwalk_pareto._sweep import Sweep


@hookimpl
def hillwalk_search() -> Parts:
    return {"sweep": Sweep, "pareto-descent": ParetoDescent}

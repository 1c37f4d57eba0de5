"""Ruin and recreate."""

from hillwalk import Parts, hookimpl
from hillwalk_ruin._generic import Scramble, Settle
from hillwalk_ruin._search import RuinRecreate


@hookimpl
def hillwalk_search() -> Parts:
    return {"ruin-recreate": RuinRecreate}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"scramble": Scramble, "settle": Settle}

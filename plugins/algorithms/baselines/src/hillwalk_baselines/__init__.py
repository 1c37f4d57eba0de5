"""Baselines: random sampling, which any method should beat, and exact enumeration."""

from hillwalk import Parts, hookimpl
from hillwalk_baselines import _searches


@hookimpl
def hillwalk_search() -> Parts:
    return {"sampling": _searches.Sampling, "enumeration": _searches.Enumeration}

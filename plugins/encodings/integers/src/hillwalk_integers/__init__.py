"""The integers encoding. Subclass `Integers` for a problem of one choice or count per item."""

from hillwalk import Parts, hookimpl
from hillwalk_integers import _parts
from hillwalk_integers._problem import Integers

__all__ = ["Integers"]


@hookimpl
def hillwalk_construction() -> Parts:
    return {"random": _parts.RandomIntegers, "lowest": _parts.Lowest}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"reset": _parts.Reset, "nudge": _parts.Nudge, "stride": _parts.Stride}

"""The bits encoding. Subclass `Bits` for a problem of yes-or-no choices."""

from hillwalk import Parts, hookimpl
from hillwalk_bits import _parts
from hillwalk_bits._problem import Bits

__all__ = ["Bits"]


@hookimpl
def hillwalk_construction() -> Parts:
    return {"random": _parts.RandomBits, "zeros": _parts.Zeros}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"flip": _parts.Flip}

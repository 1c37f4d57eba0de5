"""The reals encoding. Subclass `Reals` for a problem of continuous variables in a box."""

from hillwalk import Parts, hookimpl
from hillwalk_reals import _constructions, _crossovers, _moves
from hillwalk_reals._problem import Reals

__all__ = ["Reals"]


@hookimpl
def hillwalk_construction() -> Parts:
    return {"random": _constructions.RandomPoint, "center": _constructions.Center}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"step": _moves.Step, "gaussian": _moves.Gaussian, "jump": _moves.Jump}


@hookimpl
def hillwalk_recombination() -> Parts:
    return {
        "blend": _crossovers.Blend,
        "simulated-binary": _crossovers.SimulatedBinary,
        "differential": _crossovers.Differential,
    }

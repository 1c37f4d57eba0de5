"""What the bits, integers and reals encodings share: a vector of independent genes."""

from hillwalk import Parts, hookimpl
from hillwalk_vectors import _construction, _crossovers, _moves
from hillwalk_vectors._moves import GeneMoves, exchange_weight
from hillwalk_vectors._problem import GENE_ATTRIBUTES, Bounded, Vector

__all__ = ["GENE_ATTRIBUTES", "Bounded", "GeneMoves", "Vector", "exchange_weight"]


@hookimpl
def hillwalk_construction() -> Parts:
    return {"by-gene": _construction.ByGene}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"exchange": _moves.Exchange}


@hookimpl
def hillwalk_recombination() -> Parts:
    return {
        "one-point": _crossovers.OnePoint,
        "two-point": _crossovers.TwoPoint,
        "blockwise": _crossovers.Blockwise,
        "uniform": _crossovers.Uniform,
    }

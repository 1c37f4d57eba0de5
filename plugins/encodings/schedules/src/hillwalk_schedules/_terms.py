"""The terms of the objective, and the text that weighs them."""

from __future__ import annotations

import math
import re

from hillwalk import InputError, quote, suggest

TERMS = (
    "makespan",
    "tardiness",
    "max tardiness",
    "late jobs",
    "earliness",
    "flow time",
    "setup time",
)
"""The terms that have a weight. All but ``late jobs`` count time."""

MODE_COSTS = "mode costs"
OPTION_COSTS = "option costs"

_SYNONYMS = {"setup": "setup time", "setups": "setup time", "tardy jobs": "late jobs"}
_SUMMAND = re.compile(r"\s*(?:(\d+\.?\d*|\.\d+)\s*\*?)?(.*)", re.DOTALL)


def weights_in(text: str) -> dict[str, float]:
    """Read a sum such as ``tardiness + 0.5 * setup time``. Raises InputError."""
    weights: dict[str, float] = {}
    for summand in text.split("+"):
        match = _SUMMAND.fullmatch(summand)
        assert match is not None
        words = " ".join(re.split(r"[\s_-]+", match[2].strip().lower()))
        term = _SYNONYMS.get(words, words)
        if term not in TERMS:
            raise InputError(
                f"problem.objective must be a sum such as 'tardiness + 0.5 * setup time', and "
                f"{quote(summand.strip())} is no term; {suggest(words, TERMS)}"
            )
        weights[term] = weights.get(term, 0) + float(match[1] or 1)
    if not all(map(math.isfinite, weights.values())):
        raise InputError("problem.objective has a weight that is too large")
    return weights

"""What a run's trace says about why it stalls, in words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hillwalk_report._moves import uses
from hillwalk_report._stored import Document

_LATE = 0.8
_EARLY = 0.5
_HOT = 0.2
_FEWEST_SAMPLES = 10
_FEWEST_MOVES = 1000


def findings(result: Document) -> list[str]:
    trace = result.get("trace") or {}
    if result["stopped_by"] == "optimal":
        return ["The solution is proved optimal."]
    if result.get("front") or not trace.get("best"):
        return []
    samples = trace.get("samples") or {}
    return [*_progress(result, trace["best"]), *_heat(samples), *_idle(trace.get("moves") or [])]


def _progress(result: Document, best: Document) -> Iterator[str]:
    scores = list(zip(best["violation"], best["objective"], strict=True))
    found = best["seconds"][scores.index(scores[-1])]
    share = found / (best["seconds"][-1] or 1)
    if not result["feasible"]:
        yield "No feasible solution was found."
    when = f"The last improvement came after {found:.3g} s, {share:.0%} into the run."
    if result["stopped_by"] == "converged":
        yield f"{when} The search then ended by itself; one that restarts would use more time."
    elif result["stopped_by"] == "target" or _EARLY < share < _LATE:
        yield when
    elif share >= _LATE:
        yield f"{when} More time may give a better solution."
    else:
        yield (
            f"{when} Either the solution is optimal or the search has stalled: if other seeds end "
            "elsewhere, try restarts or a stronger perturbation."
        )


def _heat(samples: Document) -> Iterator[str]:
    """Judge the outermost search by the worsening moves that it makes."""
    if len(samples.get("search: worse", ())) < _FEWEST_SAMPLES:
        return
    if not any(name.endswith(("temperature", "threshold", "level")) for name in samples):
        return
    times, shares = np.array([samples["seconds"], samples["search: worse"]], float)
    warm = times[shares > 0]
    if len(warm) and warm[-1] < times[-1] / 2:
        yield (
            f"The search froze: it took no worsening move after {warm[-1]:.3g} s. "
            "A higher final temperature or threshold would use the rest of the time."
        )
    elif (last := shares[np.isfinite(shares)][-3:]).size and last.min() > _HOT:
        yield (
            f"The search never settled: at the end, {last[-1]:.0%} of its iterations still made "
            "the solution worse. Try a lower final temperature or threshold."
        )


def _idle(moves: list[Document]) -> Iterator[str]:
    for each in moves:
        if uses(each) < _FEWEST_MOVES or each["improving"]:
            continue
        if each.get("trials"):
            yield f"Of {each['trials']:,} trials with {each['use']}, none ended in an improvement."
        elif "neighborhood" in each["place"]:  # a perturbation is not meant to improve by itself
            yield f"Of {each['made']:,} moves by {each['use']}, none improved the solution."

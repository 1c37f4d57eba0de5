"""Give each run the measures beyond its objective, and one number to be judged by."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

import hillwalk
import hillwalk_fronts as fronts
from hillwalk import Array, InputError, suggest
from hillwalk_study._runs import Job, Outcomes, by_case
from hillwalk_study._spec import Spec

_HIGHER_IS_BETTER = {"hypervolume", "found", "points", "accuracy", "success"}


def measured(spec: Spec, outcomes: Outcomes) -> Outcomes:
    """Give the outcomes with ``measures`` filled in, and the study's measure as their objective.

    That is the hypervolume for fronts, unless the study names another.
    """
    boxes = {case: _reference_front(spec, runs) for case, runs in by_case(outcomes).items()}
    return [
        (job, _with_measures(spec, job, each, boxes[job.case]) if isinstance(each, dict) else each)
        for job, each in outcomes
    ]


def _costs(result: dict[str, Any], objectives: Any = None) -> Array:
    listed = [entry["objective"] for entry in result["front"]] if objectives is None else objectives
    return np.asarray(np.array(listed, float) * np.where(result["maximize"], -1, 1))


def _reference_front(spec: Spec, runs: Outcomes) -> tuple[Array, Array | None] | None:
    """Give the instance's known front, or else the best of all runs; and any worst point."""
    found = [
        (job, each)
        for job, each in runs
        if isinstance(each, dict) and "front" in each and each["feasible"]
    ]
    if not found:
        return None
    job, result = found[0]
    located = job.located
    worst = job.located.instance.worst
    known = (
        [hillwalk.verify(job.recipe, located.path, located.front).to_dict(plan=False)]
        if located.front
        else []
    )
    reference = fronts.undominated(
        np.concatenate(list(map(_costs, known or [each for _, each in found])))
    )
    if worst and (
        len(worst) != reference.shape[1] or (_costs(result, worst) <= reference.min(axis=0)).any()
    ):
        raise spec.file.error(
            (*located.instance.place, "worst"),
            "expected a value for each objective, worse than its best",
        )
    return reference, _costs(result, worst) if worst else None


def _with_measures(
    spec: Spec, job: Job, result: dict[str, Any], box: Any
) -> dict[str, Any] | Exception:
    measures = dict(result.get("measures", {}))
    threshold = job.located.instance.success
    if "front" in result:
        measures |= (
            fronts.measures(_costs(result), *box) if result["feasible"] else {"hypervolume": 0.0}
        )
    elif threshold is not None:
        sign = -1 if result["maximize"] else 1
        measures["success"] = float(
            result["feasible"] and sign * result["objective"] <= sign * threshold
        )
    name = spec.measure or ("hypervolume" if "front" in result else None)
    if name is None:
        return result | {"measures": measures}
    if name not in measures:
        return InputError(f"the run has no measure {name}; {suggest(name, measures)}")
    objective = measures.pop(name)
    judged = {"objective": objective, "maximize": name in _HIGHER_IS_BETTER, "measure": name}
    return (
        result
        | judged
        | {"measures": measures, "costs": _costs(result) if "front" in result else None}
    )


def comparison_rows(spec: Spec, outcomes: Outcomes) -> list[dict[str, Any]]:
    """Compare the attainment functions of each pair of recipes that the study names."""
    cells: dict[tuple[str, str], list[Array]] = {}
    for job, outcome in outcomes:
        if (
            isinstance(outcome, dict)
            and (costs := outcome.get("costs")) is not None
            and costs.shape[1] == 2
        ):
            cells.setdefault((job.located.instance.name, job.method.name), []).append(costs)
    rows: list[dict[str, Any]] = []
    for instance in spec.instances:
        pairs = [
            pair for pair in spec.pairs if all((instance.name, name) in cells for name in pair)
        ]
        found = [_compared(*(cells[instance.name, name] for name in pair)) for pair in pairs]
        corrected = fronts.holm([each["p"] for each in found]) if found else []
        rows += [
            {"instance": instance.name, "recipes": " / ".join(pair)} | each | {"p": p}
            for pair, each, p in zip(pairs, found, corrected, strict=True)
        ]
    return rows


def _compared(first: list[Array], second: list[Array]) -> dict[str, Any]:
    ahead, behind, p = fronts.attainment_test(first, second)
    pairs = list(itertools.product(first, second))
    better = float(np.mean([fronts.is_better(one, other) for one, other in pairs]))
    worse = float(np.mean([fronts.is_better(other, one) for one, other in pairs]))
    return {"better": better, "worse": worse, "most_ahead": ahead, "most_behind": behind, "p": p}

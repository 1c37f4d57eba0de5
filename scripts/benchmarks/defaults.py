"""The encodings' default searches on new problems, beside the best recipes found for them."""

import statistics
from pathlib import Path
from typing import Any

import hillwalk
from benchmarks import newcomers, table
from benchmarks.quality import SEEDS, best_known, gap

_SECONDS = 2


def _annealer(neighborhood: Any, hottest: float, coldest: float, **penalty: float) -> Any:
    rule: dict[str, Any] = {
        "use": "anneal:metropolis",
        "start_temperature": hottest,
        "end_temperature": coldest,
    }
    if penalty:
        rule = {"use": "penalties:adaptive-penalty", "of": rule, **penalty}
    return {"use": "anneal:anneal", "neighborhood": neighborhood, "acceptance": rule}


# Each problem with its folder, its files, and the search that did best on those very files.
_CASES = (
    (
        newcomers.FlowShop,
        "flowshop",
        ("tfs051.txt", "tfs071.txt"),
        _annealer(["insert", "swap"], 8, 1.5),
    ),
    (
        newcomers.Assignment,
        "gap",
        ("d10200", "e10200"),
        _annealer(["reset", "exchange"], 6, 0.7, feasible_share=0.005, speed=0.0003),
    ),
    (newcomers.MaxCut, "maxcut", ("G14.txt", "G22.txt"), _annealer("flip", 2, 0.2)),
)


def run(data: Path) -> None:
    table.header("Problem", "Instance", "Default", "Best recipe found", "`anneal` alone")
    for problem, folder, names, tuned in _CASES:
        known = best_known(data / folder)
        recipes: list[dict[str, Any]] = [{"problem": problem}]
        recipes += [{"problem": problem, "search": search} for search in (tuned, "anneal:anneal")]
        for path in (data / folder / name for name in names):
            cells = [
                _mean_gap(recipe, path, known[path.stem], problem.maximize) for recipe in recipes
            ]
            table.row(folder, path.stem, *cells)


def _mean_gap(recipe: dict[str, Any], path: Path, best: float, maximize: bool) -> str:
    results = [hillwalk.solve(recipe, path, time=_SECONDS, seed=seed) for seed in SEEDS]
    if infeasible := sum(not result.feasible for result in results):
        return f"{infeasible} of {len(results)} infeasible"
    above = gap(statistics.mean(result.objective for result in results), best)
    return f"{0.0 - above if maximize else above:.2f}%"

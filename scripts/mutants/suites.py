"""The test files that bear on each plugin with a fault."""

from __future__ import annotations

from pathlib import Path

from environment import ROOT

# A name stands for tests/plugins/*/test_NAME.py. The files of ingredients are quick, and go first.
_SUITES = {
    "anneal": "cooling anneal",
    "ants": "pheromones noise",
    "bits": "recombination scatter vectors",
    "components": "greedy_choices components",
    "cooperation": "cooperation",
    "covering": "penalties greedy_choices",
    "descent": "greedy_choices descent",
    "genetic": "selection replacement genetic several_objectives",
    "grasp": "greedy_choices grasp",
    "guided": "penalties guided",
    "iterated": "step_sizes iterated",
    "noise": "noise",
    "pareto": "selection several_objectives",
    "penalties": "penalties scatter",
    "permutation": "recombination permutation",
    "reals": "recombination vectors",
    "routes": "neighbor_lists removals greedy_choices routes",
    "ruin": "removals ruin",
    "scatter": "replacement scatter",
    "strategy": "step_sizes acceptance_driven",
    "swarm": "step_sizes noise",
    "tabu": "tabu_memory tabu",
    "tsp": "neighbor_lists tsp_searches",
}


def tests_of(plugin: str) -> list[Path]:
    """List the test files to run for a fault in a plugin."""
    files = []
    for name in _SUITES[plugin].split():
        (file,) = ROOT.glob(f"tests/plugins/*/test_{name}.py")
        files.append(file)
    return files

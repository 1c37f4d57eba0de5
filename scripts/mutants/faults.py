"""Thirty deliberate faults. Each leaves results valid, but makes a search worse.

They are a sample, chosen before the tests that they measure were written. When the code changes,
mend a fault's snippet so that it stays the same slip. Never swap a fault for an easier one.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from environment import ROOT


class Fault(NamedTuple):
    """A replacement of the text ``right``, which occurs once in a plugin's file, by ``wrong``."""

    name: str
    plugin: str
    file: str
    right: str
    wrong: str

    def path(self) -> Path:
        """Find the file in the checkout, whichever layer holds the plugin."""
        (found,) = ROOT.glob(f"plugins/*/{self.plugin}/src/*/{self.file}")
        return found


FAULTS = (
    # Neighbor lists
    Fault(
        "nearest-stops-are-farthest",
        "routes",
        "_nearness.py",
        "np.argpartition(gaps,",
        "np.argpartition(-gaps,",
    ),
    Fault(
        "quadrant-neighbor-is-not-nearest",
        "tsp",
        "_candidates.py",
        "reversed(range(nearest.shape[1]))",
        "range(nearest.shape[1])",
    ),
    # Cooling and acceptance
    Fault(
        "metropolis-heats",
        "anneal",
        "_metropolis.py",
        "** progress",
        "** (1.0 - progress)",
    ),
    Fault(
        "steered-target-is-not-geometric",
        "anneal",
        "_steered.py",
        ") ** spent",
        ") * spent",
    ),
    Fault(
        "late-acceptance-remembers-refused-costs",
        "anneal",
        "_levels.py",
        "current + change if accepted else current",
        "current + change",
    ),
    # Tabu search
    Fault(
        "tenure-is-not-scaled",
        "tabu",
        "_search.py",
        "mean = self.tenure * self.scale",
        "mean = self.tenure",
    ),
    Fault(
        "aspiration-compares-with-current",
        "tabu",
        "_search.py",
        "change), self.best_score)",
        "change), self.solution.score)",
    ),
    # Selection and replacement
    Fault(
        "tournament-takes-the-loser",
        "genetic",
        "_selections.py",
        "fitter(rival, winner)",
        "fitter(winner, rival)",
    ),
    Fault(
        "steady-state-replaces-the-fittest",
        "genetic",
        "_schemes.py",
        "extreme(False)",
        "extreme(True)",
    ),
    Fault(
        "crowding-prefers-the-crowded",
        "genetic",
        "_nondominated.py",
        "[member] > self.",
        "[member] < self.",
    ),
    Fault(
        "elite-pool-replaces-its-best",
        "cooperation",
        "_pool.py",
        "max(scores)",
        "min(scores)",
    ),
    Fault(
        "diverse-members-are-nearest",
        "scatter",
        "_tiered.py",
        ".argmax()",
        ".argmin()",
    ),
    Fault(
        "sweep-multiplies-by-scales",
        "pareto",
        "_sweep.py",
        "/ problem.scales[index]",
        "* problem.scales[index]",
    ),
    Fault(
        "ocba-samples-the-hopeless",
        "noise",
        "_allocation.py",
        "variance / (gap * gap)",
        "variance * (gap * gap)",
    ),
    # Penalties and weights
    Fault(
        "penalty-rises-while-feasible",
        "penalties",
        "_parts.py",
        "1.0 if is_feasible else 0.0",
        "0.0 if is_feasible else 1.0",
    ),
    Fault(
        "utility-ignores-penalties",
        "guided",
        "_features.py",
        " / (1.0 + self.counts[feature & mask])",
        "",
    ),
    Fault(
        "row-weights-never-rise",
        "covering",
        "_weighting.py",
        "cover.raise_uncovered()",
        "pass",
    ),
    Fault(
        "operator-weights-follow-total-reward",
        "ruin",
        "_wheel.py",
        " / self.uses[member]",
        "",
    ),
    Fault(
        "pheromone-keeps-the-evaporated-share",
        "ants",
        "_trails.py",
        "(1.0 - evaporation)",
        "evaporation",
    ),
    # Greedy choices
    Fault(
        "candidate-list-is-unrestricted",
        "grasp",
        "_construction.py",
        "min(list_length, count)",
        "count",
    ),
    Fault(
        "best-descent-takes-the-least-gain",
        "descent",
        "_searches.py",
        "better(change, self.chosen_change)\n        ):",
        "better(self.chosen_change, change)\n        ):",
    ),
    Fault(
        "regret-is-the-second-cost",
        "routes",
        "_repairs.py",
        "second - best[0]",
        "second",
    ),
    # Removals, kicks and step sizes
    Fault(
        "string-removal-is-too-small",
        "routes",
        "_ruins.py",
        "4.0 * self.removed",
        "self.removed",
    ),
    Fault(
        "refill-removes-good-components",
        "components",
        "_moves.py",
        "1.0 / max(",
        "max(",
    ),
    Fault(
        "kicks-stay-strong-after-a-gain",
        "iterated",
        "_searches.py",
        " or self.solution.beats(self.current_score)",
        "",
    ),
    Fault(
        "inertia-rises",
        "swarm",
        "_search.py",
        "self.end_inertia - self.start_inertia",
        "self.start_inertia - self.end_inertia",
    ),
    Fault(
        "step-sizes-never-shrink",
        "strategy",
        "_search.py",
        "min(step, ",
        "max(step, ",
    ),
    # Recombination
    Fault(
        "order-crossover-uses-one-parent",
        "permutation",
        "_crossovers.py",
        "(parents[1], child, self.",
        "(parents[0], child, self.",
    ),
    Fault(
        "vote-favors-the-costlier-parent",
        "bits",
        "_combiners.py",
        "float(other.cost /",
        "float(one.cost /",
    ),
    Fault(
        "blend-is-off-center",
        "reals",
        "_crossovers.py",
        ") - self.reach",
        ")",
    ),
)

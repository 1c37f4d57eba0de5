"""Measures and tests for Pareto fronts. A front is an array with a row of costs for each point."""

from hillwalk_fronts._attainment import attainment_surfaces, attainment_test, holm, is_better
from hillwalk_fronts._measures import measures, undominated

__all__ = ["attainment_surfaces", "attainment_test", "holm", "is_better", "measures", "undominated"]

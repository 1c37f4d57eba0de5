"""Linear programs for the problems that lean on one."""

from hillwalk_linear._program import LinearProgram, Optimum, SolverError

__all__ = ["LinearProgram", "Optimum", "SolverError"]

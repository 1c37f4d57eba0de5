"""Warm-started linear programs, for problems that solve them during a search."""

from hillwalk_linear._program import LinearProgram, Optimum, SolverError

__all__ = ["LinearProgram", "Optimum", "SolverError"]

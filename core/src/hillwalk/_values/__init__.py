"""The values that kernels hold and exchange: scores, moves, the solution, the clock and more."""

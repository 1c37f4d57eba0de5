"""A grid of choices as tables, from which a row can be rebuilt by dynamic programming.

The tables guide a move and never score one. The engine prices each rebuilt row, so a term that the
tables leave out or approximate can weaken the search, but cannot make a result wrong.
"""

"""The general translator: numba, for each function that the direct one does not take.

Such a function is compiled with all that it calls. ``native`` makes or loads that unit, ``pipeline``
runs numba's passes, ``calls`` and ``fields`` teach numba about records, ``lists`` about their lists,
and ``rewriting`` turns what numba lacks into what it has.
"""

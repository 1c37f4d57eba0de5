"""The general translator, which uses numba for each function that the direct one rejects.

Such a function is compiled together with everything that it calls, as one *unit*. ``native``
compiles or loads a unit, and ``pipeline`` runs numba with the extra ``passes``. ``calls``,
``fields`` and ``lists`` add records to numba's type system, and ``rewriting`` replaces constructs
that numba lacks with ones that it supports.
"""

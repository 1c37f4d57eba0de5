"""The direct translator: from a function's syntax tree to LLVM's text, without numba.

It takes loops, numbers, tuples, records and the indexing of arrays, and gives each the type that
numba would. At anything else it raises `UnsupportedError`, and that one function goes to numba. So
it never has to explain a mistake: numba's failure does.

From the bottom up: ``values`` and ``blocks`` write instructions; ``arithmetic``, ``memory`` and
``builtin`` know the operations; ``expressions`` and ``statements`` walk the tree; ``program`` joins
the functions under an ``entry``; and ``engine`` turns the text into machine code.
"""

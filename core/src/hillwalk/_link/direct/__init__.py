"""The direct translator: from a function's syntax tree to LLVM IR, without numba.

It supports loops, numbers, tuples, records and array indexing, and gives each value the type that
numba would. At anything else it raises `UnsupportedError`, and that function goes to numba. It
therefore never has to explain an author's mistake, because numba then fails and reports it.

From the bottom up: ``values`` and ``blocks`` emit instructions; ``arithmetic``, ``memory``,
``builtin`` and ``library`` implement the operations; ``expressions``, ``iteration`` and
``statements`` walk the tree; ``program`` collects the functions; ``entry`` adds the wrapper that
Python calls; and ``engine`` compiles the IR to machine code.
"""

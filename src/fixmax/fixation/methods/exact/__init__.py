"""The exact solver: fp and the mean times from every seed set of a small graph, from its 2^n equations.

A *configuration* says which nodes hold mutants, and a *flip* changes one node's type. The fp of a configuration is the
mean fp of those that can follow it. The empty and the full configuration are *absorbing*: the process ends there.
A *table* has one entry for each configuration, laid out as in ``subsets``.

Callers use ``table``. Behind it, ``solver`` picks among plain elimination, elimination by ``levels``, and the
``iterative`` solution with its ``sweeps``. See "Exact values" in docs/solving.md.
"""

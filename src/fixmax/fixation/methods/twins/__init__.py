"""Twins: nodes that can be exchanged without changing any weight or bias.

The leaves of a star are twins, and so are the members of a deme. Twins fall into *classes*, and the process depends
only on the *counts*: how many mutants each class holds. A *state* is one count for each class, and a *level* is all
states with the same number of mutants.

- ``classes.py`` finds the classes.
- ``forecast.py`` says whether the states are few enough to solve for.
- ``chain.py`` gives the chances of going from state to state, and ``solver.py`` solves their equations.
- ``table.py`` is the way in for exact answers. See "Twins" in docs/solving.md.
"""

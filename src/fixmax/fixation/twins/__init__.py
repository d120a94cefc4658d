"""Twins: nodes that can be exchanged without changing any weight or bias.

The leaves of a star are twins, and so are the members of a deme. Twins fall into *classes*, and the process depends
only on the *counts*: how many mutants each class holds. ``classes.py`` finds the classes.
"""

"""Which seed set is best?

A ``Task`` (``task.py``) holds the process, a ``Menu`` of what may be chosen, and the ``Objective`` to maximise. A
*strategy* (``strategies.py``) turns it into a ``Choice``.

- ``heuristics/`` ranks the nodes once, whatever the bias and the objective.
- ``covering/`` searches for any objective that is the chance of meeting a random set of nodes.
- ``fewest.py`` finds the least to spend for a target value.
- ``fixation_objective.py`` is the default objective. Only it may use ``search.py``, which picks between exact values
  (``exhaustive.py``), coverage (of ``dual_sets.py``), races (``racing/``) and forward runs (``both_sides.py``).
"""

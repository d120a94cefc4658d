"""Which seed set is best?

A ``Task`` (``task.py``) holds the process, a ``Menu`` of what may be chosen, and the ``Objective`` to maximise. A
*strategy* (``strategies.py``) turns it into a ``Choice``, and ``fewest.py`` finds the least to spend for a target.

- ``objectives/`` has fixation and the spread. Each picks among the searches below.
- ``heuristics/`` ranks the nodes once, whatever the bias and the objective.
- ``covering/`` searches for any objective that is the chance of meeting a random set of nodes.
- ``racing/`` searches for fixation at r < 1, and ``solved/`` among exact values.
"""

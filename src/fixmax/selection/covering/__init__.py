"""Maximum coverage: choose seeds that meet as many sampled sets of nodes as possible.

A set is *covered* if it holds a seed. The task's objective supplies the sets, such that a choice's value is the chance
of covering one. Nothing here knows how they are made.

- ``source.py`` is what the objective must supply.
- ``pool.py`` stores the sets, and samples more until ``pool_policy.py`` finds them enough.
- ``above_one.py`` has the two strategies. They use ``coverage.py``, ``swaps.py`` and ``bounds.py``.
"""

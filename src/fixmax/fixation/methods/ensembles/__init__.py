"""Weighted ensembles of the dual, which give every node's tiny fixation probability (fp) in one go. For r < 1.

The *dual* is the random set of a population's possible ancestors, followed back in time (``fixation.dual``). A single
mutant on the node v fixes with the long-run chance that the dual is just {v}. But the dual is usually large, and one
simulation of it almost never shrinks to a single node.

A *weighted ensemble* (Huber and Kim 1996) is many *copies* of the dual, each with a weight. At short intervals they are
*resampled*: some are duplicated and others dropped, so that each size of set has a fixed number of copies, its *quota*.
Rare small sets are so kept in play, at tiny weights. The weight of the copies that equal {v} estimates that chance.

An ensemble has one of two *starts*. At any fixed time, the dual from all nodes is just {v} with a chance below fp({v}).
The dual from one node, drawn by its fp at r = 1 (π), is so with a chance above it. So ensembles are run in *pairs*, one
from each start, and each start gives one end of the interval. An ensemble first runs unobserved, for its *burn-in*.
Too short a burn-in only widens the interval.

Work is counted in *events*, the single updates of the dual. Read the files in this order:

- ``sampler.py`` is the way in. It plans the ensembles in a pilot, and then draws pairs of them.
- ``policy.py`` says when their results can be trusted, and makes the intervals.
- ``ensemble.py`` is one ensemble: its starts, its quotas, and what can be read from it.
- ``kernels.py`` moves and resamples the copies, compiled.
"""

"""The process run backwards in time, so that one sample scores every seed set.

The *dual* is the set of nodes that could be the ancestors of the population. Its members branch, since several nodes
competed to be a parent, and they merge when they land on the same node. The fitter type fixes exactly when it starts
on a member, so its fp is the long-run chance that the dual *meets* its starting nodes.

A *chain* is one simulation of the dual, and follows two sets. The *outer* set starts as all nodes, and errs high. The
*inner* set starts as one node, and errs low. Once they are equal, the chain has *merged*, and has forgotten its start.
The first part of a chain, the *burn-in*, is discarded. After that the sets are recorded at fixed times, the *looks*.

In reading order:

- ``walk.py`` starts and advances a chain, and ``kernels.py`` has the compiled loops around that.
- ``pilot.py`` measures how long chains take to merge, and ``schedule.py`` picks the burn-in and the looks from that.
- ``chains.py`` makes intervals from many chains.
- ``scorer.py`` counts the looks for given seed sets, and ``summed.py`` for every node or for random seeds.
- ``shards.py`` spreads the chains over the jobs of a workflow.
"""

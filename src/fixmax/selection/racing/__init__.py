"""Seeds for the highest fixation probability (fp) at r < 1, where it is no coverage problem.

fp can be tiny there, so seed sets are compared on *guided runs*: forward runs that are steered to fixation and
weighted to make up for it (importance sampling). The *guide* gives each node a *pull*, a rough measure of how much it
helps to hold that node.

- ``race.py`` finds the best of several seed sets.
- ``below_one.py`` proposes the sets to race.
- ``vertex_cover.py`` proposes one more, for a very strong handicap.
"""

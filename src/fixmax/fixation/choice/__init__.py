"""Which method answers a question? This is the only place that decides.

Read the files in this order:

- ``methods.py`` is a table. Each entry says what a method answers, what it needs, and when ``auto`` uses it.
- ``plan.py`` turns a process and a question into the methods to try, and tries them. It also words the refusals.
- ``weighing.py`` is the loop that gives the plan's samplers their turns, and falls back from one to the next.
- ``turns.py`` says from the samplers' forecasts how much work each of them gets in that loop.
- ``rare.py`` shares the seed sets of one call among the samplers for r < 1.

The terms:

- Mutants start on the *seeds*, and nodes copy each other until one type holds them all. *fp* is the chance that this is
  the mutants. The *bias* r is a mutant's fitness over a resident's, and may differ from node to node.
- *π* is each node's fp as the only seed at r = 1. The *slope* is the derivative of fp by r there.
- The *dual* follows ancestry back in time. It is a set of nodes: those from which some node may have got its type. Each
  member moves to the parent that it copied, and under a bias it sometimes adds further parents. For r > 1, fp is the
  share of the time that this set holds a seed. For r < 1, it is the share of the time that it holds nothing but seeds.
- A *chain* is one long simulation of the dual. It has *mixed* once it has forgotten how it began.
- A *solver* is a method that gives exact answers. Every other method samples, mostly through a ``sampling.Sampler``.
- An answer has a *notice* if, and only if, it is less precise than was asked. So the code tests for one to learn that.
- An ``Effort`` holds the tolerances, the random stream and the time limit. Its ``share`` has a part of the time that is
  left, and its ``absolute`` has no relative tolerance. ``sampling.py`` explains the tolerances and their defaults.
"""

"""Forward runs that skip the steps in which nothing changes. See "Runs that only flip" in docs/forward.md.

A *flip* changes the type of one node. Most steps of the process are no flip, above all once each island of a graph is
of one type and only the weak edges between them can act. A run here keeps every node's rate of flipping, and draws the
next flip directly. It passes through the same configurations as a plain run, so it gives the same fixation probability
(fp). It needs no dual, and so no mixing.

Read the files in this order:

- ``sampler.py`` estimates fp, with the controls of ``fixation/methods/controls/``.
- ``times.py`` estimates the mean times, and ``slow_starts.py`` finds the starts that may take longest.
- ``runs.py`` lays out their tables, ``stepper.py`` makes one flip, and ``kernels.py`` has the loops around that.
- ``rates.py`` keeps the rates up to date, and draws the next flip. Guided runs use it too.
- ``slots.py`` lets a run keep one count for a whole class of twins.
"""

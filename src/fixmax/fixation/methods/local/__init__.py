"""Local runs: forward runs for r > 1 that touch only the mutants, and stop long before fixation.

Favoured mutants either die out early, or grow so numerous that they are almost sure to fix. A local run simulates
only that early phase, and lets a sample of the dual decide the rest. See "Local runs" in docs/forward.md.

- A run's *level* is the summed *mass* of its mutants. A node's mass is the mean of its π and 1/n, as a whole number.
- A *ladder* is a list of levels, its *rungs*, each twice the one before. The last is the *top*.
- A *probe* is an independent sample of the dual: an inner and an outer set. Two sets *meet* if they share a node.
- A *long* run climbs to the top and is then checked against a probe. A *short* run stops at one *low rung*.

Read ``sampler`` first. ``plan`` picks the top and the probe, ``runs`` counts the outcomes for ``fixation/stages.py``,
``kernels`` simulates, and ``forecast`` tells the method "auto" whether local runs are worth a try.
"""

"""Forward runs with their own luck taken out. See "Controls" in docs/forward.md.

A run's *luck* is the change in the mutants' mass, less the change that was to be expected. Weighted by any function of
the past, its sum has the mean 0, and such a sum is a *control*. With the right weights it is close to the run's outcome
less the fixation probability (fp), so subtracting it leaves little noise.

- ``kernels.py`` makes the runs, with a *stepper* from ``flips/`` or ``local/``, and sums their controls.
- ``sampler.py`` fits the controls to the outcomes, and gives the interval.
"""

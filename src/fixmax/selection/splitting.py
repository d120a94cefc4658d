"""Dual sets small enough for k seeds to hold, where plain sampling would never meet one.

This is Huber and Kim's weighted ensemble: many weighted copies of the chain, resampled after each event
so that every size keeps the same number of copies, however unlikely that size is. The sets serve only to choose
seeds; no estimate comes from them.
"""

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import walk_of
from fixmax.fixation.process import Process
from fixmax.runtime.effort import Effort

MOST_NODES = 64  # with more, the copies of each size are too few to cover the ways down to k
STRONGEST_BIAS = 0.01  # past this, a step down is too rare for those copies to find
_COPIES, _STEPS = 16_384, 600
_FLATTENING = 0.8
_KEPT_EACH_STEP, _SAMPLE = 512, 50_000


def small_sets(process: Process, k: int, effort: Effort) -> np.ndarray:
    """Rows that mark the members of sets drawn from the dual's law given |D| ≤ k. None may be found."""
    walk, n, rng = walk_of(process), process.n, effort.stream.generator()
    copies, weights = np.full((_COPIES, n), kernels.OUTER), np.full(_COPIES, 1 / _COPIES)
    found, found_weights = [], []
    for step in range(_STEPS):
        if effort.budget.ended():
            break
        sizes = kernels.step_each(walk, copies, rng.integers(2**64, dtype=np.uint64))
        if step > _STEPS // 4 and len(small := np.flatnonzero(sizes <= k)):
            held = weights[small] / sizes[small]  # a set lasts 1/|D| on average
            found.append(copies[small[_resample(held, _KEPT_EACH_STEP, rng)]])
            found_weights.append(np.full(_KEPT_EACH_STEP, held.sum()))
        # Light copies get more than their share, since the way down may lead through one of them.
        merit = weights**_FLATTENING
        shares = merit / np.bincount(sizes, merit)[sizes]
        order = np.argsort(sizes.astype(np.int8), kind="stable")
        picks = order[_resample(shares[order], _COPIES, rng)]
        copies, weights = copies[picks], weights[picks] / shares[picks]
        weights = np.maximum(weights / weights.sum(), 1e-300)
    if not found:
        return np.empty((0, n), bool)
    return np.concatenate(found)[_resample(np.concatenate(found_weights), _SAMPLE, rng)] > 0


def _resample(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Systematic resampling: each index comes up its expected number of times, rounded at random."""
    totals = np.cumsum(weights)
    return np.searchsorted(totals[:-1], (np.arange(count) + rng.random()) / count * totals[-1])

"""How often a method's 95% interval holds the true value."""

import time

import numpy as np

from fixmax.fixation.shared.intervals import binomial_interval

TARGET = 0.93


def tally(method, family, trials):
    """A row of the coverage table. ``trials`` gives pairs of an Estimate, or the like, and the truth."""
    held, noticed = np.array([(_holds(found, truth), found.notice is not None) for found, truth in trials]).T
    low, high = binomial_interval(held.sum(), len(held))
    row = {
        "method": method,
        "family": family,
        "intervals": len(held),
        "coverage": held.mean(),
        "low": low,
        "high": high,
    }
    narrow = held[~noticed].mean() if not noticed.all() else np.nan
    return row | {"wide_with_notice": noticed.sum(), "coverage_of_the_narrow": narrow}


def far_off(trials):
    """How many intervals came with no notice and missed, with a value that is off by a factor of two."""
    narrow_misses = [(found.value, truth) for found, truth in trials if not found.notice and not _holds(found, truth)]
    return sum(not truth / 2 < value < 2 * truth for value, truth in narrow_misses)


def timed_row(job):
    started = time.perf_counter()
    return job() | {"seconds": round(time.perf_counter() - started)}


def _holds(found, truth):
    rounding = 1e-9 * abs(truth)
    return found.low - rounding <= truth <= found.high + rounding

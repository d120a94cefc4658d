"""The upper bound on the best possible value, held against the chosen seeds' own score."""

import numpy as np

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import neutral_limit
from fixmax.fixation.shared.floats import STRICT_ERROR
from fixmax.fixation.shared.intervals import Estimate, shown_value
from fixmax.notices import notify

# From a margin at 97.5% to one at 99.9%. It takes 1.66 for Student's t on 32 chains, and at most 1.88 for a binomial.
_WIDENING = 2


def checked_bound(bound: float | None, score: Estimate) -> float | None:
    """Give the bound, raised to the score if that is higher. Give None if the score's whole interval refutes it."""
    if bound is None:
        return None
    if score.low > bound * (1 + STRICT_ERROR):
        notify(
            f"The sampled upper bound, {bound:.4g}, lies below what these seeds scored on fresh samples, so no bound "
            "is given. That can happen by chance: try another --rng."
        )
        return None
    return max(bound, shown_value(score))


def bound_on_own_fp(process: Process, seeds: np.ndarray, score: Estimate) -> float:
    """Give a one-sided 99.9% bound on the fp of these very seeds. ``score`` is their estimate."""
    if score.method == "exact" or score.high == 1:
        return score.high
    widened = min(1.0, score.high + (_WIDENING - 1) * (score.high - shown_value(score)))
    if score.method == "forward":
        return widened
    ceiling = max(score.high, neutral_limit(process, seeds)) if process.sides.favours_residents else 1.0
    # Weighted samples have tails of no known shape, and a sample that was cut short may be of only a few chains.
    can_widen = score.method in ("dual", "local", "flips") and not score.notice
    return min(widened, ceiling) if can_widen else ceiling

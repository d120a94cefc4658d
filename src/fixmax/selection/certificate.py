"""The upper bound on the best possible fp, held against the chosen seeds' own score."""

from fixmax.fixation.floats import STRICT_ERROR
from fixmax.fixation.intervals import Estimate
from fixmax.notices import notify


def checked_bound(bound: float | None, score: Estimate) -> float | None:
    """None if the score refutes the bound. A score that passes it only within its interval raises it."""
    if bound is None:
        return None
    if score.low > bound * (1 + STRICT_ERROR):
        notify(
            f"The sampled upper bound, {bound:.4g}, lies below what these seeds scored on fresh samples, so no bound "
            "is given. That can happen by chance: try another --rng."
        )
        return None
    return max(bound, score.value)

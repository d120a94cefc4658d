"""Estimates, and the 95% intervals that they carry."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

# An event of probability p escapes N independent looks with chance exp(-pN): 2.1% at p = UNSEEN / N.
UNSEEN = 3.84


@dataclass(frozen=True)
class Estimate:
    """A fixation probability with its 95% interval.

    Attributes
    ----------
    value
        The best single figure. A sampled 0 or 1 means only that no exception was seen: read the interval.
    low, high
        The interval. For an exact value, the solver's error bound.
    method
        ``"exact"``, ``"dual"`` or ``"forward"``.
    notice
        Why the interval is wider than was asked, or None.
    """

    value: float
    low: float
    high: float
    method: str
    notice: str | None = None

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    def complement(self) -> "Estimate":
        return Estimate(1 - self.value, 1 - self.high, 1 - self.low, self.method, self.notice)

    def __str__(self) -> str:
        if self.method == "exact":
            nearly_one = self.value < 1 and f"{self.value:.6g}" == "1"
            return f"fp = {self.value:.{15 if nearly_one else 6}g} (exact)"
        digits = min(12, max(4, 1 - math.floor(math.log10(max(self.half_width, 1e-12)))))
        scale = 10**digits
        low, high = math.floor(self.low * scale) / scale, math.ceil(self.high * scale) / scale
        if self.high < 1 and (self.low == 0 or round(self.value, digits) == 0):
            return f"fp < {high:.{digits}f} (95% bound, {self.method})"
        if self.low > 0 and round(self.value, digits) == 1:
            return f"fp > {low:.{digits}f} (95% bound, {self.method})"
        return f"fp = {self.value:.{digits}f} (95% interval {low:.{digits}f} to {high:.{digits}f}, {self.method})"


def exactly(value: float, relative_error: float = 0.0) -> Estimate:
    value = min(float(value), 1.0)
    return Estimate(value, value * (1 - float(relative_error)), min(1.0, value * (1 + float(relative_error))), "exact")


def binomial_interval(hits: int, trials: int, miss_rate: float = 0.05) -> tuple[float, float]:
    """Clopper and Pearson's exact interval."""
    low = special.betaincinv(hits, trials - hits + 1, miss_rate / 2) if hits else 0.0
    high = special.betaincinv(hits + 1, trials - hits, 1 - miss_rate / 2) if hits < trials else 1.0
    return float(low), float(high)


def margin(spread: np.ndarray, room: np.ndarray, chains: int, blocks: float, level: float = 0.975) -> np.ndarray:
    """How far the truth may lie to one side of a mean over independent chains.

    ``spread`` is the standard deviation between the chains, and ``room`` the distance to 0 or 1 on that side.
    Student's margin covers what the chains saw. As in Wilson's interval, a second term covers a state so rare
    that none of the ``blocks`` independent stretches of chain has shown it.
    """
    unseen = UNSEEN * room / blocks
    seen = special.stdtrit(chains - 1, level) * spread / math.sqrt(chains)
    return unseen / 2 + np.hypot(seen, unseen / 2)

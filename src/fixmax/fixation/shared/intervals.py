"""Estimates, and the 95% intervals that they carry."""

import math
import sys
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from fixmax.fixation.shared.floats import SMALLEST_SOLVED
from fixmax.powers import power_of_ten

# An event of probability p escapes N independent looks with chance exp(-pN): 2.1% at p = UNSEEN / N.
UNSEEN = 3.84
LOG_COLUMNS = ("log10_fp", "log10_low", "log10_high")
_SMALL = 1e-3  # below this, zeros are hard to count
# An interval with this half-width, or with ends this many times apart, has no middle worth quoting.
_WIDE = 0.1
_WIDE_RATIO = 4


@dataclass(frozen=True)
class Interval:
    """A value between two ends, or an array of each. The value is not a number if nothing was seen."""

    value: Any
    low: Any
    high: Any  # infinite if nothing bounds the value

    @property
    def numbers(self) -> tuple[Any, Any, Any]:
        return self.value, self.low, self.high

    @property
    def half_width(self) -> Any:
        return (self.high - self.low) / 2

    @property
    def reach(self) -> Any:
        """The longer side, or the whole width if there is no value. An open end does not count: no draws mend it."""
        above = np.where(np.isinf(self.high), 0, self.high - self.value)
        return np.where(np.isnan(self.value), self.high - self.low, np.maximum(self.value - self.low, above))[()]

    def scaled(self, factor: float) -> "Interval":
        return Interval(*(factor * number for number in self.numbers))


def within(value: float, relative_error: float) -> Interval:
    """Give a solved value with its error bounds."""
    return Interval(1.0, 1 - float(relative_error), 1 + float(relative_error)).scaled(float(value))


@dataclass(frozen=True)
class Estimate(Interval):
    """A fixation probability with its 95% interval. Printing it gives the digits that the interval supports.

    Attributes
    ----------
    value
        The best single figure, or ``nan`` if no sample supports one, as when the time ran out first.
        A sampled 0 or 1 means only that no exception was seen: read the interval.
    low, high
        The interval. For an exact value, the solver's error bound.
    method
        ``"exact"``, ``"dual"``, ``"guided"``, ``"ensemble"``, ``"local"``, ``"flips"`` or ``"forward"``.
    notice
        Why the interval is wider than was asked, or why ``value`` is 0 though fp is not. Otherwise None.
    log10_fp, log10_low, log10_high
        The logarithms of the first three, which are right even where fp is too small for a float.

    See Also
    --------
    fixation_probability : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> found = fixmax.fixation_probability(nx.path_graph(3), [1], r=1)
    >>> found.value, found.method
    (0.5, 'exact')
    """

    value: float
    low: float
    high: float
    method: str
    notice: str | None = None
    _logs: tuple[float, float, float] | None = field(default=None, repr=False)  # only where floats fall short
    _name: ClassVar[str] = "fp"

    @classmethod
    def from_logs(cls, value: float, low: float, high: float, method: str) -> "Estimate":
        """Make an estimate from the natural logarithms of its value and of its interval's ends."""
        if math.exp(low) >= sys.float_info.min:
            return cls(math.exp(value), math.exp(low), math.exp(high), method)
        logs = (value / math.log(10), low / math.log(10), high / math.log(10))
        held = math.exp(value) if math.exp(value) >= sys.float_info.min else 0.0
        return cls(held, 0.0, max(math.exp(high), sys.float_info.min), method, None, logs)

    @property
    def log10_fp(self) -> float:
        return self._logs[0] if self._logs else _log10(self.value)

    @property
    def log10_low(self) -> float:
        return self._logs[1] if self._logs else _log10(self.low)

    @property
    def log10_high(self) -> float:
        return self._logs[2] if self._logs else _log10(self.high)

    @property
    def is_below_floats(self) -> bool:
        return self._logs is not None and self.value == 0

    @property
    def is_unknown(self) -> bool:
        """Whether there is only the interval, and no value."""
        return math.isnan(self.value)

    def without_value(self) -> Self:
        """Give the interval alone."""
        return replace(self, value=math.nan, _logs=self._logs and (math.nan, *self._logs[1:]))

    def if_supported(self, gap: float) -> Self:
        """Drop a value that is only the middle of a gap: between what the samples have settled and what they allow."""
        is_arbitrary = self.notice and gap > min(self.half_width, self.value)
        return self.without_value() if is_arbitrary else self

    def capped(self, ceiling: float) -> "Estimate":
        """Give the same estimate with a high end of at most ``ceiling``, which must not be below the value."""
        logs = self._logs and (self.log10_fp, self.log10_low, min(self.log10_high, _log10(ceiling)))
        return replace(self, high=min(self.high, ceiling), _logs=logs)

    @property
    def relative_reach(self) -> float:
        """The longer side of the interval, as a share of the value."""
        decades_above = self.log10_high - self.log10_fp
        if not decades_above < 100:  # the power would overflow, or the value is 0
            return math.inf
        decades_below = self.log10_low - self.log10_fp
        return max(10**decades_above - 1, 1 - 10**decades_below)

    def complement(self) -> "Estimate":
        """Give the probability that the mutants die out."""
        return Estimate(1 - self.value, 1 - self.high, 1 - self.low, self.method, self.notice)

    def __str__(self) -> str:
        if self.is_unknown:
            low = power_of_ten(self.log10_low, -1) if -math.inf < self.log10_low < -6 else self._written(self.low, -1)
            high = power_of_ten(self.log10_high, 1) if self._logs else self._written(self.high, 1)
            return f"{self._name} is between {low} and {high} (95% interval, {self.method})"
        if self._logs:
            value = power_of_ten(self.log10_fp, 0)
            if self.method == "exact":
                return f"{self._name} = {value} (exact)"
            low = power_of_ten(self.log10_low, -1)
            high = power_of_ten(self.log10_high, 1)
            if self.log10_high - self.log10_low > math.log10(_WIDE_RATIO):
                return f"{self._name} is between {low} and {high} (95% interval, {self.method})"
            return f"{self._name} = {value} (95% interval {low} to {high}, {self.method})"
        if self.method == "exact" and self.low == 0 < self.high:
            return f"{self._name} < {self.high:g} (exact bound)"
        if self.method == "exact":
            nearly_one = self.value < 1 and f"{self.value:.6g}" == "1"
            return f"{self._name} = {self.value:.{15 if nearly_one else 6}g} (exact)"
        low = self._written(self.low, -1)
        value = self._written(self.value, 0)
        high = self._written(self.high, 1)
        if self.low > 0 and float(low) == 0:  # a range of many decades
            return (
                f"{self._name} is between {power_of_ten(self.log10_low, -1)} and {high} (95% interval, {self.method})"
            )
        if self.high < 1 and (self.low == 0 or float(value) == 0):
            return f"{self._name} < {high} (95% bound, {self.method})"
        if self.low > 0 and float(value) == 1 and self.half_width < _WIDE:
            return f"{self._name} > {low} (95% bound, {self.method})"
        if self.half_width >= _WIDE or self.high > _WIDE_RATIO * self.low:
            return f"{self._name} is between {low} and {high} (95% interval, {self.method})"
        return f"{self._name} = {value} (95% interval {low} to {high}, {self.method})"

    def _written(self, number: float, outwards: int) -> str:
        """Write a number to the digits that the interval supports. ``outwards`` is -1 to round down, and 1 for up."""
        place = math.floor(math.log10(max(self.half_width, 1e-12 * self.high, 1e-300))) - 1
        scientific = number > 0 and (self.high < _SMALL or number < _SMALL**2)
        place = min(place, math.floor(math.log10(number)) - 1) if scientific else min(place, -4)
        rounding = (ROUND_HALF_EVEN, ROUND_CEILING, ROUND_FLOOR)[outwards]
        rounded = Decimal(repr(float(number))).quantize(Decimal(1).scaleb(place), rounding)
        return f"{float(rounded):.{max(1, rounded.adjusted() - place)}e}" if scientific else f"{rounded:f}"


class Share(Estimate):
    """The expected share of the nodes that are mutants at some time, with its 95% interval."""

    _name = "share"


def shown_value(found: Estimate) -> float:
    """The value, or the low end if the value is unknown."""
    return found.low if found.is_unknown else found.value


def log_columns(found: Estimate) -> dict[str, float]:
    """Give the three logarithms by the names that they have in the tables and in JSON."""
    return {name: getattr(found, name) for name in LOG_COLUMNS}


def _log10(number: float) -> float:
    return -math.inf if number <= 0 else math.log10(number)


def exactly(value: float, relative_error: float = 0.0) -> Estimate:
    """Make an estimate of a solver's value. It is the fp of at least one seed, so a 0 can only be an underflow."""
    value = min(float(value), 1.0)
    if value < SMALLEST_SOLVED:
        notice = f"fp is below {SMALLEST_SOLVED:g}, where the solver's floating-point numbers lose their digits."
        return Estimate(max(value, 0.0), 0.0, SMALLEST_SOLVED, "exact", notice)
    return Estimate(value, value * (1 - float(relative_error)), min(1.0, value * (1 + float(relative_error))), "exact")


def binomial_interval(hits: float, trials: float, miss_rate: float = 0.05) -> tuple[float, float]:
    """Give Clopper and Pearson's exact interval for a share. For a forecast, the counts need not be whole."""
    low = special.betaincinv(hits, trials - hits + 1, miss_rate / 2) if hits else 0.0
    high = special.betaincinv(hits + 1, trials - hits, 1 - miss_rate / 2) if hits < trials else 1.0
    return float(low), float(high)


def students_margin(error: Any, samples: float, level: float = 0.975) -> Any:
    """Give how far the truth may lie to one side of a mean of so many samples, which has this standard error."""
    return special.stdtrit(samples - 1, level) * error


def margin(spread: np.ndarray, room: np.ndarray, chains: float, blocks: float, level: float = 0.975) -> np.ndarray:
    """Work out how far the truth may lie to one side of a mean over independent chains.

    ``spread`` is the standard deviation between the chains, and ``room`` the distance to 0 or 1 on that side.
    Student's margin covers what the chains saw. As in Wilson's interval, a second term covers a state so rare
    that none of the ``blocks`` independent stretches of chain has shown it.
    """
    unseen = UNSEEN * room / blocks
    seen = students_margin(spread / math.sqrt(chains), chains, level)
    return unseen / 2 + np.hypot(seen, unseen / 2)

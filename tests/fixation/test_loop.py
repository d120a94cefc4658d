"""The sampling loop, on a sampler that is as simple as can be."""

import math

import numpy as np
import pytest

from fixmax.fixation.shared.intervals import Interval, binomial_interval
from fixmax.fixation.shared.sampling import Sampler, Seen, Stop, notice, sample
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit


class Coin(Sampler):
    def __init__(self, chance, gap=0.0, **effort):
        super().__init__(Effort(Stream(0), **effort))
        self.chance, self.gap, self.heads, self.rng = chance, gap, 0, np.random.default_rng(0)

    def draw(self, count):
        self.heads += self.rng.binomial(count, self.chance)
        self.drawn, self.spent = self.drawn + count, self.spent + 10_000 * count

    def intervals(self):
        low, high = binomial_interval(self.heads, self.drawn)
        return Seen.of(Interval(self.heads / self.drawn, low - self.gap / 2, high + self.gap / 2), gap=self.gap)


def test_it_draws_about_as_much_as_is_needed():
    coin = Coin(0.5, tol=0.01)
    assert (sample(coin), notice(coin, Stop.NARROW)) == (Stop.NARROW, None)
    assert 1 <= coin.drawn / (1.96**2 / 4 / 0.01**2) < 1.1


def test_only_the_relative_tolerance_is_rationed():
    coin = Coin(0.01, tol=0.005, rtol=0.01, spare_events=1e6)
    assert (stop := sample(coin)) is Stop.SPARE_SPENT
    assert (coin.intervals().reach[0] <= 0.005, 1e6 < coin.spent < 1e8) == (True, True)
    assert "give --rtol" in notice(coin, stop)


@pytest.mark.parametrize(
    ("coin", "allowance", "stop"),
    [
        (Coin(0.0, tol=0.1, rtol=0.1), math.inf, Stop.STUCK),
        (Coin(0.5, gap=0.2, tol=0.01), math.inf, Stop.STUCK),
        (Coin(0.5, tol=0.001, time_limit=TimeLimit(deadline=0)), math.inf, Stop.OUT_OF_TIME),
        (Coin(0.5, tol=0.001), 1e8, Stop.TOO_COSTLY),
    ],
)
def test_it_says_why_it_stopped(coin, allowance, stop):
    assert sample(coin, allowance) is stop
    assert coin.spent < min(allowance, 3e10)

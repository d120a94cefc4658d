"""The dual chain of one network at one bias, and the pilot that finds out how fast it mixes."""

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation import dual_kernels
from fixmax.fixation.budget import Budget
from fixmax.fixation.draws import Neighbours, coin_threshold
from fixmax.fixation.dual_kernels import Schedule, Walk
from fixmax.fixation.neutral import neutral_law
from fixmax.fixation.streams import Stream
from fixmax.network import Network


@dataclass(frozen=True)
class Mixing:
    """What the pilot saw. No pilot chain enters an estimate."""

    mixed: bool  # inner met outer in every chain
    burn_in: float
    memory: float  # the mean time until they met: a chain forgets its past in this time
    size: float  # of a typical dual set
    burn_in_events: float

    def blocks(self, schedule: Schedule) -> float:
        """How many independent looks one chain is worth, at the least."""
        return max(1.0, min(schedule.samples, schedule.samples * schedule.spacing / self.memory))

    def events(self, schedule: Schedule) -> float:
        """About what one chain costs."""
        return self.burn_in_events + schedule.samples * schedule.spacing * self.size


def dual_walk(network: Network, r: float) -> Walk:
    """The chain behind fp at bias r, which below 1 runs at 1/r."""
    bias = float(max(r, 1 / r))
    return Walk(Neighbours.of(network), bias, coin_threshold(1 - 1 / bias), np.cumsum(neutral_law(network)))


def patience(walk: Walk) -> int:
    """The events after which a pilot chain is given up, unless a time limit says how long to try."""
    return 10**7 + 300 * len(walk.neutral_cdf)


def pilot(walk: Walk, stream: Stream, budget: Budget) -> Mixing:
    most_events = 2**62 if budget.limited else patience(walk)
    seeds = stream.seeds(16 if len(walk.neutral_cdf) < 50_000 else 8)

    def coalesce(seed: np.uint64, stop: np.ndarray) -> tuple[bool, float, int, float]:
        return dual_kernels.coalesce(walk, seed, most_events, stop)

    # Two chains go ahead, so that a hopeless case costs little.
    results = budget.run(coalesce, list(seeds[:2]), "pilot chains")
    if all(merged for merged, *_ in results):
        results += budget.run(coalesce, list(seeds[2:]), "pilot chains")
    if not results:
        return Mixing(False, 0.0, math.inf, len(walk.neutral_cdf), 0.0)
    merged, times, events, sizes = map(np.array, zip(*results, strict=True))
    finished = len(results) if merged.all() else int(np.argmin(merged))
    if finished == len(seeds) or (finished >= 2 and budget.ended()):
        burn_in, memory, size = 1.5 * times.max(), times[:finished].mean(), sizes[:finished].mean()
        return Mixing(True, burn_in, memory, size, events[:finished].mean() + (burn_in - memory) * size)
    # Longer chains would not close the gap, so many short ones are the better buy.
    horizon = max(times.max() / 128, min(times.max() / 8, 16))
    return Mixing(False, horizon, math.inf, sizes.mean(), horizon * sizes.mean() + 4 * len(walk.neutral_cdf))

"""The sets on which seeds are chosen for r < 1: from plain chains, from ensembles, or failing both at a milder bias."""

import math
from dataclasses import dataclass

import numpy as np

from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, harvest
from fixmax.selection.harvest import Harvest
from fixmax.selection.pool import Pool
from fixmax.selection.pool_policy import CrossCheck, allowed_overfit
from fixmax.selection.task import Task

_RELATIVE_OVERFIT = 0.01  # fp can be far below the tolerance, so the error must also be small beside fp itself
_HITS = 1000  # in the first pool, of seeds chosen on its other half; a full one then tells choices 1% apart
_HOPELESS_SIZE = 3  # times k: sets that are typically this large almost never fit into the seeds
_SMALLEST_SIZE = 1.5  # neither an ensemble nor a milder bias can shrink a set of one
_NEARLY_NEUTRAL = 1 - 1e-9
_ENSEMBLE_EVENTS = 4e7  # about a second
_PLENTIFUL_SIZE, _MILD_CHAINS = 0.125, 64  # times k; so many chains then give thousands of hits
_NOISY_SPREAD = 0.1  # between the judges, as a share of their mean; four of them then know a worth to 5%
_SIZE_STEP = 1.5  # between the limits on a set's size that are tried


class ContainingPool(Pool):
    """Only sets that k seeds could hold. A set is satisfied if all its members are seeds."""

    most_chains = 512  # most sets are too large to keep, so memory sets no limit

    @property
    def largest_set(self) -> int:
        return self.k

    def seeds_needed(self, sizes: np.ndarray) -> np.ndarray:
        return sizes

    def choice_without(self, ignored: np.ndarray) -> np.ndarray:
        return coverage.peel(self.sets, self.k, self.preference, ignored)

    def unsoundness(self, check: CrossCheck) -> float:
        allowed = min(allowed_overfit(self.effort.tol, self.seen.sum()), _RELATIVE_OVERFIT * check.own + 1e-9)
        return (check.overfit + math.sqrt(check.own) / 2) / allowed

    def holding(self, sets: Harvest) -> "ContainingPool":
        """A pool with these weighted sets in place of the chains' own."""
        pool = ContainingPool(Task(self.process, self.k), self.effort)
        pool.hold(sets.members.astype(np.int32), sets.sizes.astype(np.int32), sets.weights)
        return pool

    def milder(self, size: float) -> "ContainingPool":
        """An empty pool at a bias nearer to 1. The dual grows in step with 1/r - 1, and this aims at the given size."""
        r = self.process.r
        milder = max(math.sqrt(r), 1 / (1 + (1 / r - 1) * min(1, size / self.mixing.size)))
        return ContainingPool(Task(self.process.at(milder), self.k), self.effort.child(milder))

    def examples(self, count: int) -> list[np.ndarray]:
        """Sets from all over the pool, or the likeliest if they have weights."""
        offsets, weights = self.sets.set_offsets, self.sets.weights
        places = np.unique(np.linspace(0, len(offsets) - 1, count, endpoint=False).astype(int))[: len(offsets) - 1]
        places = np.argsort(-weights, kind="stable")[:count] if len(weights) else places
        return [self.sets.members[offsets[i] : offsets[i + 1]].astype(np.int64) for i in places]

    def has_signal(self) -> bool:
        """Do enough of the plain chains' sets fit into one choice of seeds to tell choices apart?"""
        if not self.mixing.mixed or self.mixing.size < _SMALLEST_SIZE:
            return True  # nothing else would do better
        if self.mixing.size > _HOPELESS_SIZE * self.k or not self.grow():
            return False
        return self.cross_check().other >= _HITS


@dataclass(frozen=True)
class Sample:
    """Each pool proposes seeds, and the judges pick among them."""

    r: float
    pools: list[ContainingPool]
    judges: list[ContainingPool]

    def worth(self, seeds: np.ndarray) -> float:
        """One heavy set can sway a judge, so of several the most generous is left out."""
        worths = sorted(judge.worth(seeds) for judge in self.judges)
        return sum(worths[:-1] or worths)

    def is_noisy(self) -> bool:
        """Do the judges disagree so much about one choice that they cannot rank close ones?"""
        if len(self.judges) == 1:  # plain chains, which were grown until their choice was sound
            return False
        seeds = max((pool.first_choice() for pool in self.pools), key=self.worth)
        worths = [judge.worth(seeds) for judge in self.judges]
        return bool(np.std(worths, ddof=1) > _NOISY_SPREAD * np.mean(worths))


def sample_with_signal(task: Task, effort: Effort) -> Sample:
    pool = ContainingPool(task, effort)
    while (r := pool.process.r) < _NEARLY_NEUTRAL and not effort.budget.ended() and not pool.has_signal():
        if pool.mixing.size <= harvest.LARGEST_DUAL and (sample := _from_ensembles(pool)):
            return sample
        if not effort.budget.ended():
            pool = pool.milder(harvest.LARGEST_DUAL / 2)
    pool.grow_until_sound()
    return Sample(r, [pool], [pool])


def _from_ensembles(plain: ContainingPool) -> Sample | None:
    """One ensemble to choose on, and another to judge by. None unless both got down to sets that the seeds hold.

    On a large graph, a large set is met only once, and its weight would sway the choice out of all proportion. So
    seeds are also chosen on the sets below each of several sizes, and on plain chains at a milder bias, where sets
    are plentiful. The judges, at the bias asked for, show which was right.
    """

    def gather(purpose: str, stop: np.ndarray) -> list[Harvest]:
        stream = plain.effort.stream.child("harvest", purpose)
        return harvest.gather(plain.process, plain.mixing, plain.k, _ENSEMBLE_EVENTS, stream, stop)

    found = plain.effort.budget.run(gather, ["choosing", "judging"], "ensembles")
    if len(found) < 2 or not len((choosing := Harvest.joined(found[0])).sizes):
        return None
    pools, limit = [], float(choosing.sizes.max())
    while limit >= choosing.sizes.min():
        pools.append(plain.holding(choosing.only(choosing.sizes <= limit)))
        limit = math.floor(limit / _SIZE_STEP)
    sample = Sample(plain.process.r, pools, list(map(plain.holding, found[1])))
    if not any(sample.worth(pool.first_choice()) for pool in pools):
        return None
    mild = plain.milder(_PLENTIFUL_SIZE * plain.k)
    while len(mild.seen) < _MILD_CHAINS and mild.grow():
        pass
    return Sample(sample.r, [*pools, mild], sample.judges)

"""A pool of sampled dual sets on which to choose seeds, grown until the choice is sound."""

import math

import numpy as np

from fixmax.fixation import dual_kernels
from fixmax.fixation.budget import Budget
from fixmax.fixation.chains import dual_walk, pilot
from fixmax.fixation.dual_kernels import Schedule
from fixmax.fixation.intervals import margin
from fixmax.fixation.neutral import neutral_law
from fixmax.fixation.streams import Stream
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.selection import coverage
from fixmax.selection.centralities import top_nodes

MAX_MEMBERS, MAX_SETS = 2**25, 2**23  # about 0.7 GB at the peak, with the index
_FIRST_CHAINS = 16
_MOST_CHAINS_BELOW_ONE = 512  # there, most sets are too large to keep, so memory sets no limit
# The best set is unknown, so its variance is judged from other good sets. A high level leaves room for that.
_BOUND_LEVEL = 0.999


class Pool:
    """Outer sets, so that coverage never understates fp for r ≥ 1. Below 1, only sets that k seeds could hold."""

    def __init__(self, network: Network, k: int, r: float, tol: float, stream: Stream, budget: Budget) -> None:
        self.n, self.k, self.r, self.tol, self.stream, self.budget = network.n, k, r, tol, stream, budget
        self.walk = dual_walk(network, r)
        self.preference = top_nodes(neutral_law(network), network.n)
        self.mixing = pilot(self.walk, stream.child("pilot"), budget.share(0.4))
        window = 2 * self.mixing.burn_in
        # Storing and searching a set costs more than a stretch of chain, so near-copies are not worth keeping.
        spacing = min(32.0, max(2.0, self.mixing.memory / self.mixing.size / 2)) if self.mixing.mixed else 2.0
        samples = max(min(8 / tol, 1e5 / self.mixing.size), window / spacing)
        samples = max(1, int(min(samples, min(MAX_MEMBERS / self.mixing.size, MAX_SETS) / _FIRST_CHAINS / 4)))
        self.schedule = Schedule(float(self.mixing.burn_in), max(spacing, window / samples), samples)
        self.seen, self.kept = np.empty(0, np.int64), np.empty(0, np.int64)  # sets, for each chain
        self.sets = coverage.Incidence.of(np.empty(0, np.int32), np.empty(0, np.int32), self.n, r < 1)

    def grow(self) -> bool:
        """Double the pool. False if time or memory allows no more."""
        chains = len(self.seen)
        each = self.schedule.samples * self.mixing.size
        if self.r >= 1 and chains:
            each = max(1, len(self.sets.members) / chains)
        most = int(min(MAX_MEMBERS / each, MAX_SETS / self.schedule.samples))
        most = min(most, _MOST_CHAINS_BELOW_ONE) if self.r < 1 else most
        wanted = min(2 * chains, most) if chains else _FIRST_CHAINS
        if wanted < 1.2 * chains or self.budget.ended():
            return False
        largest = self.k if self.r < 1 else self.n
        room = int(min(self.schedule.samples * largest, 16 * each + self.n, MAX_MEMBERS / 8))

        def collect(seed: np.uint64, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
            return dual_kernels.collect(self.walk, self.schedule, seed, largest, room, stop)

        seeds = list(self.stream.child("pool").seeds(wanted)[chains:])
        parts = [part for part in self.budget.run(collect, seeds, "sampling sets") if part[2]]
        if not parts:
            return False
        members, sizes, seen = zip(*parts, strict=True)
        self.seen, self.kept = np.r_[self.seen, seen], np.r_[self.kept, list(map(len, sizes))]
        all_sizes = np.concatenate([np.diff(self.sets.set_offsets), *sizes])
        self.sets = coverage.Incidence.of(np.concatenate([self.sets.members, *members]), all_sizes, self.n, self.r < 1)
        return True

    def replace_sets(self, rows: np.ndarray) -> None:
        """Hold these sets, one to a row of flags, in place of the chains' own."""
        members, sizes = np.nonzero(rows)[1].astype(np.int32), rows.sum(axis=1, dtype=np.int32)
        self.seen = self.kept = np.array([len(rows)])
        self.sets = coverage.Incidence.of(members, sizes, self.n, self.r < 1)

    def grow_until_sound(self) -> None:
        """Grow until a choice made on one half of the pool does about as well on the other half."""
        while (optimism := self._optimism()) > 1:
            if not self.grow():
                if (reason := self.budget.ended()) or optimism > 10:
                    reason = reason or "The pool reached its size limit"
                    notify(f"{reason}: the seeds were chosen on only {self.seen.sum()} sets.")
                return

    def first_choice(self, ignored: np.ndarray | None = None) -> np.ndarray:
        """Greedy for r ≥ 1, and peeling below."""
        method = coverage.lazy_greedy if self.r >= 1 else coverage.peel
        return method(
            self.sets,
            self.k,
            self.preference,
            np.zeros(self.kept.sum(), bool) if ignored is None else ignored,
        )

    def examples(self, count: int) -> list[np.ndarray]:
        """Sets from all over the pool."""
        offsets = self.sets.set_offsets
        places = np.unique(np.linspace(0, len(offsets) - 1, count, endpoint=False).astype(int))
        return [self.sets.members[offsets[i] : offsets[i + 1]].astype(np.int64) for i in places[: len(offsets) - 1]]

    def satisfied(self, seeds: np.ndarray) -> np.ndarray:
        return coverage.seed_counts(self.sets, seeds) >= self.sets.needed

    def sampling_error(self, seeds: np.ndarray) -> float:
        """How far fp may lie above these seeds' share of the pool."""
        chains = len(self.seen)
        if chains < 8:
            return 1.0
        shares = np.diff(np.r_[0, np.cumsum(self.satisfied(seeds))][np.r_[0, np.cumsum(self.kept)]]) / self.seen
        blocks = self.seen.sum() / self.schedule.samples * self.mixing.blocks(self.schedule)
        return float(margin(shares.std(ddof=1), 1 - shares.mean(), chains, blocks, _BOUND_LEVEL))

    def _optimism(self) -> float:
        """How much better a half's choice looks on its own half than the other's does, over what is allowed."""
        if len(self.seen) < 2:
            return math.inf
        early = np.arange(self.kept.sum()) < self.kept[: len(self.kept) // 2].sum()
        by_early, by_late = (self.satisfied(self.first_choice(ignored)) for ignored in (~early, early))
        own, other = (np.count_nonzero(np.where(early, *pair)) for pair in ((by_early, by_late), (by_late, by_early)))
        # The difference is itself noisy, and a small pool must not pass by luck.
        excess = own - other + math.sqrt(np.count_nonzero(by_early != by_late))
        allowed = self.tol / 2 * self.seen.sum()
        if self.r < 1:
            # fp can be far below the tolerance here, so the error must also be small beside fp itself.
            excess, allowed = excess + math.sqrt(own) / 2, min(allowed, 0.01 * own + 1e-9)
        return excess / allowed

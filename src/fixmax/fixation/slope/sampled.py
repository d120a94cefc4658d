"""The time that the two walks spend apart, by running them."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.dual.pilot import UNMERGED_SHARE, mixing_of, patience
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.means import Mean, Sums, cut_short_remark, relative_goals
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, notice, sample
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import NO_CAP, U64, Neighbours, Word, next_by_sums, next_neighbour, next_uniform, stopped
from fixmax.runtime.effort import HOPELESS_EVENTS, Effort
from fixmax.runtime.time_limit import batch_sizes


class _Pairing(NamedTuple):
    copier_sums: np.ndarray  # running sums of the chances of the node whose parent and rival are the first pair
    parents: Neighbours
    rivals: Neighbours
    leaving: np.ndarray
    # A pair of nodes adds |worth - worth| to the slope across a cut, and worth + worth to that of a random mutant.
    worth: np.ndarray
    sign: float


class PairsOfWalks(Sampler):
    """The two means are the slope, and the sum of G."""

    noun, first = "pairs of walks", 1024

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        drift, mixing = process.drift, mixing_of(process, effort)
        copying = process.pi * drift.leaving
        self.start_rate = float(copying.sum())
        if isinstance(seeds, RandomSeeds):
            worth, sign = np.full(process.n, 1 / process.n) if seeds.chances is None else seeds.chances, 1.0
        else:
            worth, sign = process.sides.fitter_nodes(process.n, seeds).astype(float), -1.0
        rivals = Neighbours.of(process.dual_rule.rivals(drift.jumps))
        self.pairing = _Pairing(np.cumsum(copying) / self.start_rate, drift.parents, rivals, drift.leaving, worth, sign)
        self.most_worth = float(worth.max() + sign * (worth.max() if sign > 0 else worth.min())) / 2
        # Within the burn-in, walks from all nodes become one. No pair needs longer.
        self.longest = float(mixing.burn_in * walk_of(process).unit) if mixing.mixed else math.inf
        self.cap = NO_CAP if mixing.mixed else int(UNMERGED_SHARE**2 * patience(process))
        self.slope, self.apart, self.cut_short = Sums(), Sums(), 0

    def answer(self) -> tuple[Mean, Mean, str | None]:
        why_wide = notice(self, sample(self))
        return *self._means(), why_wide and why_wide + cut_short_remark(self.cut_short)

    def draw(self, count: int) -> None:
        def run(job: tuple[int, np.uint64], stop: np.ndarray) -> tuple[np.ndarray, int, int]:
            return _walk_pairs(self.pairing, job[0], self.cap, job[1], stop)

        sizes = batch_sizes(count, self.cost())
        jobs = list(zip(sizes, self.effort.stream.child(self.drawn).words(len(sizes)), strict=True))
        for times, unfinished, steps in self.effort.time_limit.run(run, jobs, self.noun):
            self.slope += Sums.of(times[:, 0])
            self.apart += Sums.of(times[:, 1])
            self.cut_short, self.spent = self.cut_short + unfinished, self.spent + steps + len(times)
        self.drawn = self.apart.count
        if self.cut_short:
            self.most = self.drawn

    def _means(self) -> tuple[Mean, Mean]:
        slope = (
            self.slope.mean(self.most_worth * self.longest, self.cut_short) if self.most_worth else Mean(0.0, 0.0, 0.0)
        )
        return slope.scaled(self.start_rate), self.apart.mean(self.longest, self.cut_short).scaled(self.start_rate)

    def intervals(self) -> Intervals:
        return Intervals.of(*self._means())

    def goals(self, seen: Intervals) -> tuple[Any, Any]:
        """A relative goal for the slope is only a wish where the forecast shows it to be hopeless."""
        slope, total = relative_goals(seen, self.effort)[0], relative_goals(seen, replace(self.effort, tol=math.inf))[1]
        is_hopeless = max(1, self.spent) * seen.reach[0] ** 2 > HOPELESS_EVENTS * slope**2
        return np.array([self.effort.tol if is_hopeless else slope, total]), np.array([slope, total])

    def so_far(self) -> str:
        return self._means()[0].written("dual")

    def obstacle(self) -> str | None:
        if self.longest < math.inf:
            return None
        return (
            "Walks from some parts of the graph meet only very slowly, through a weak edge, a near-trap or a long "
            "path, so there is only a lower bound. A generous --max-seconds lets them try for longer."
        )

    def difficulty(self) -> str:
        return "The seeds are met too rarely to tell the slope"


@kernel
def _walk_pairs(pairing: _Pairing, pairs: int, cap: int, rng: Word, stop: np.ndarray) -> tuple[np.ndarray, int, int]:
    """For each pair, what it adds to the slope, and its time apart. Also gives how many had not met, and the steps."""
    times, unfinished, all_steps = np.empty((pairs, 2)), 0, 0
    for pair in range(pairs):
        if stopped(stop):
            return times[:pair], unfinished, all_steps
        rng, node = next_by_sums(rng, pairing.copier_sums)
        rng, first = next_neighbour(rng, pairing.parents, U64(node))
        rng, second = next_neighbour(rng, pairing.rivals, U64(node))
        steps, slope, apart = 0, 0.0, 0.0
        while first != second and steps < cap and not stopped(stop):
            wait = 1 / (pairing.leaving[first] + pairing.leaving[second])  # its mean will do
            steps, apart = steps + 1, apart + wait
            slope += wait * abs(pairing.worth[first] + pairing.sign * pairing.worth[second])
            rng, uniform = next_uniform(rng)
            moving, second = (first, second) if uniform < pairing.leaving[first] * wait else (second, first)
            rng, first = next_neighbour(rng, pairing.parents, moving)
        unfinished, all_steps = unfinished + (first != second), all_steps + steps
        times[pair, 0], times[pair, 1] = slope / 2, apart  # G is symmetric, so each order of a pair counts half
    return times, unfinished, all_steps

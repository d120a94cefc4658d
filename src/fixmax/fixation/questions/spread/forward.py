"""The spread from forward runs that only flip. A run costs only as much as its mutants do.

The danger is a rare run that carries the mean, as when a seed on a leaf wins its hub. So the high end of the interval
allows for an unseen run that gains as much as the best node of the graph would as a seed. A pilot of the dual bounds
that, since a node's share as the only seed is the chance that the dual holds it.
"""

from collections.abc import Sequence

import numpy as np

from fixmax.fixation.methods.flips import kernels
from fixmax.fixation.methods.flips.runs import layout_of
from fixmax.fixation.model.kernel_seeds import seeds_for_a_kernel
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import Seeds, one_by_one
from fixmax.fixation.questions.spread import backward, forecast
from fixmax.fixation.questions.spread.curves import Curve, CurveSampler, Outlook, Totals
from fixmax.fixation.shared.intervals import UNSEEN, binomial_interval
from fixmax.fixation.shared.sampling import TooCostly
from fixmax.runtime.effort import PILOT_SHARE, Effort
from fixmax.runtime.time_limit import Batch, batches_of

_CHEAP_EVENTS = 1e8  # a second of the dual: no gain is worth building the tables of the flips


def curves(process: Process, outlooks: Sequence[Outlook], effort: Effort) -> list[Curve]:
    """Estimate each outlook's curve from runs of its own."""
    best_share = _most_for_one_node(process, outlooks[0].horizons, effort)

    def curve(outlook: Outlook, own_effort: Effort) -> Curve:
        return _curve(process, outlook, best_share, own_effort, forecast.most_events(effort))

    return one_by_one(outlooks, effort.child("flips"), curve)


def curves_by_the_cheaper(process: Process, outlooks: Sequence[Outlook], effort: Effort) -> list[Curve]:
    """Give flips each outlook on which they beat the dual's forecast. The others share the dual's draws."""
    if not process.has_dual:
        return curves(process, outlooks, effort)
    found: dict[int, Curve] = {}
    for index, outlook in enumerate(outlooks):
        allowance = min(backward.events_needed(process, outlook, effort), forecast.most_events(effort))
        if allowance < _CHEAP_EVENTS:
            continue
        best_share = _most_for_one_node(process, outlook.horizons, effort)
        own_effort = effort.child("flips", index).share(1 / (len(outlooks) - len(found)))
        try:
            found[index] = _curve(process, outlook, best_share, own_effort, allowance)
        except TooCostly:
            continue
    left = [index for index in range(len(outlooks)) if index not in found]
    if left:
        by_dual = backward.curves(process, [outlooks[index] for index in left], effort)
        found.update(zip(left, by_dual, strict=True))
    return [found[index] for index in range(len(outlooks))]


def _curve(process: Process, outlook: Outlook, best_share: float, effort: Effort, allowance: float) -> Curve:
    """Estimate one curve. Raise TooCostly if that looks like passing the allowance, in events."""
    (word,) = effort.stream.child("trial").words(1)

    def trial(time: float, stop: np.ndarray) -> float:
        return _run(process, outlook.seeds, [time], forecast.TRIAL_DRAWS, word, stop).events

    cost = forecast.events_in_a_draw(process, outlook.horizons[-1], trial, effort.share(PILOT_SHARE))
    # Even runs that all agree must be so many, to rule out a rare one in which the mutants die out.
    fewest_runs = max(CurveSampler.first, UNSEEN / effort.rtol)
    if fewest_runs * cost > allowance:
        raise TooCostly
    (curve,) = _CountedMutants(process, outlook, best_share, cost, effort).curves(allowance)
    return curve


@kept
def _most_for_one_node(process: Process, horizons: tuple[float, ...], effort: Effort) -> float:
    """Bound the share that one more mutant can add at any of the horizons. With nothing to go by, that is 1."""
    # Raising each handicap to 1 can only raise the share.
    hopeful = process if process.sides.favours_mutants else process.at(np.maximum(process.r, 1))
    if not hopeful.has_dual:
        return 1.0
    sets = backward.pilot_of(hopeful, horizons, effort).sets
    draws = len(sets.sizes)
    if not draws:
        return 1.0
    horizon_of_member = np.repeat(np.tile(np.arange(len(horizons)), draws), sets.sizes.ravel())
    _, counts = np.unique(horizon_of_member * process.n + sets.members, return_counts=True)
    _, high = binomial_interval(int(counts.max()), draws)
    return high


def _run(
    process: Process, seeds: Seeds, horizons: Sequence[float], count: int, word: np.uint64, stop: np.ndarray
) -> Totals:
    """Make so many runs, or fewer if they are stopped."""
    layout = layout_of(process)
    nodes, placing = seeds_for_a_kernel(seeds)
    times = process.drift.pace * np.array(horizons, float)
    mutants = np.empty((count, len(horizons)), np.int64)
    made, events = kernels.watch(layout.tables, layout.new_state(), nodes, placing, times, mutants, word, stop)
    return Totals.of(mutants[None, :made] / process.n, events)


class _CountedMutants(CurveSampler):
    """A draw is one run, whose mutants are counted at each horizon."""

    noun = "runs"
    method = "flips"

    def __init__(self, process: Process, outlook: Outlook, best_share: float, cost: float, effort: Effort) -> None:
        super().__init__(process, (1, len(outlook.horizons)), cost, effort)
        self.outlook = outlook
        self.best_share = best_share

    def run(self, count: int, effort: Effort) -> list[Totals]:
        outlook = self.outlook

        def run_batch(batch: Batch, stop: np.ndarray) -> Totals:
            return _run(self.process, outlook.seeds, outlook.horizons, *batch, stop)

        return effort.time_limit.run(run_batch, batches_of(count, self.cost(), effort.stream), "flips")

    def room_above(self, means: np.ndarray) -> np.ndarray:
        return np.minimum(1 - means, max(self.best_share, self.largest))

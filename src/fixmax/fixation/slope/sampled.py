"""The time that the two walks spend apart, by running them."""

import math

import numpy as np

from fixmax.fixation.dual.kernels import Walk
from fixmax.fixation.dual.pilot import mixing_of, patience, walk_of
from fixmax.fixation.dual.probe import neutral_node
from fixmax.fixation.means import Mean, Sums, further_runs, runs_in_all
from fixmax.fixation.process import Process
from fixmax.runtime import progress
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import ONE, U64, Word, next_neighbour, next_word, stopped
from fixmax.runtime.effort import Effort

_FIRST_PAIRS, _BATCHES = 1024, 32
_MOST_AT_ONCE = 2**22  # their times must fit in memory
_UNMIXED_PATIENCE = 1 / 64  # of the pilot's, for one pair; longer ones would not bound the slope either
_MOST_STEPS = 1e10  # a minute or two, where the seeds are too rarely met or the walks do not mix


def time_apart(process: Process, inside: np.ndarray, effort: Effort, of_one: bool) -> tuple[Mean, Mean, str | None]:
    """The sum of G across the cut and in all, and a notice. ``of_one``: the slope wanted is the total over n."""
    mixing, walk = mixing_of(process, effort), walk_of(process)
    # Within the burn-in, walks from all nodes become one. No pair needs longer.
    longest = float(mixing.burn_in) if mixing.mixed else math.inf
    cap = 2**62 if mixing.mixed else int(_UNMIXED_PATIENCE * patience(process))
    has_cut = inside.any() and not inside.all()
    across, apart, cut_short, wanted = Sums(), Sums(), 0, _FIRST_PAIRS

    def run(job: tuple[int, np.uint64], stop: np.ndarray) -> tuple[np.ndarray, int]:
        return _walk_pairs(walk, inside, job[0], cap, job[1], stop)

    while True:
        jobs = [(math.ceil(wanted / _BATCHES), word) for word in effort.stream.child(apart.count).seeds(_BATCHES)]
        for times, unfinished in effort.budget.run(run, jobs, "pairs of walks"):
            across, apart, cut_short = (
                across + Sums.of(times[:, 0]),
                apart + Sums.of(times[:, 1]),
                cut_short + unfinished,
            )
        cut = across.mean(longest / 2, cut_short) if has_cut else Mean(0.0, 0.0, 0.0)
        total = apart.mean(longest, cut_short)
        slope = total.scaled(1 / process.n) if of_one else cut
        excess = max(slope.excess(effort), total.excess(Effort(effort.stream, math.inf, rtol=effort.rtol)))
        steps = 2 * apart.total
        hopeless = steps > _MOST_STEPS and not (mixing.mixed and slope.value)
        # An accuracy that nobody asked for is given up sooner, once the forecast shows it to be that costly.
        hopeless |= effort.tol == math.inf and steps > effort.spare_events and steps * excess**2 > _MOST_STEPS
        if excess <= 1 or effort.budget.ended() or hopeless or (cut_short and not mixing.mixed):
            return cut, total, _notice(effort, mixing.mixed, excess, apart.count, cut_short)
        wanted = min(_MOST_AT_ONCE, further_runs(apart.count, excess))
        progress.next_round(apart.count, wanted, runs_in_all(apart.count, excess), slope.written("dual"))


def _notice(effort: Effort, mixed: bool, excess: float, pairs: int, cut_short: int) -> str | None:
    cut = f" {cut_short:,} pairs were cut short, and count with the time that they had." if cut_short else ""
    if (reason := effort.budget.ended()) and (excess > 1 or cut_short or not mixed):
        return f"{reason} after {pairs:,} pairs of walks, so the interval is wider than was asked.{cut}"
    if not mixed:
        return (
            "Walks from some parts of the graph meet only very slowly, through a weak edge, a near-trap or a long "
            f"path, so there is only a lower bound. A generous --max-seconds lets them try for longer.{cut}"
        )
    if excess <= 1:
        return None
    go_on = " To go on, give --rtol." if effort.spare_events < math.inf else ""
    return f"The seeds are met too rarely: {pairs:,} pairs of walks did not pin the slope down.{go_on}"


@kernel
def _walk_pairs(
    walk: Walk, inside: np.ndarray, pairs: int, cap: int, rng: Word, stop: np.ndarray
) -> tuple[np.ndarray, int]:
    """For each pair, its time across the cut and its time apart. Also gives how many had not met."""
    times, unfinished = np.empty((pairs, 2)), 0
    for pair in range(pairs):
        if stopped(stop):
            return times[:pair], unfinished
        rng, node = neutral_node(walk, rng)
        rng, first = next_neighbour(rng, walk.graph, U64(node))
        rng, second = next_neighbour(rng, walk.graph, U64(node))
        steps = across = 0
        while first != second and steps < cap and not stopped(stop):
            steps += 1
            across += inside[first] != inside[second]
            rng, word = next_word(rng)
            moving, second = (first, second) if word & ONE else (second, first)
            rng, first = next_neighbour(rng, walk.graph, moving)
        unfinished += first != second
        # One of the two moves every half unit of time, and a cut counts one of a pair's two orders.
        times[pair, 0], times[pair, 1] = across / 4, steps / 2
    return times, unfinished

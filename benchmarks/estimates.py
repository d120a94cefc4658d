"""A whole estimate, and a whole greedy choice, against the paper's method at equal error."""

import heapq
import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np
from scipy import stats

import fixmax
from benchmarks.baselines import plain_runs
from benchmarks.common import BIASES, NETWORKS, Row, greedy_seeds, network, race, row, timed
from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.scorer import Scorer
from fixmax.fixation.methods.forward.runs import simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.intervals import binomial_interval
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

TOLERANCE = 0.002


def points() -> list[Row]:
    return [_point(name, r) for name in NETWORKS for r in BIASES]


def _point(name: str, r: float) -> Row:
    """Forward times are the measured time of a run, times the runs that the same error would take."""
    graph, seeds = network(name), greedy_seeds(name, r)
    streams, chains_used = map(Stream, count()), []

    def by_dual() -> float:
        scorer = Scorer(Process(graph, r), [seeds], Effort(next(streams), TOLERANCE))
        scorer.estimates()
        chains_used.append(scorer.drawn * scorer.schedule.samples * scorer.schedule.spacing)
        return 1

    def by_plain_loop() -> float:
        plain_runs(graph, seeds, r, 40, next(streams).key)
        return 40

    def by_tuned_kernel() -> float:
        return len(simulate(Process(graph, r), seeds, next(streams).words(200), TimeLimit()).steps)

    dual_seconds, plain, tuned = race(by_dual, by_plain_loop, by_tuned_kernel, rounds=5).mean(axis=0)
    fp, variance_rate = _long_run(graph, seeds, r)
    same_error = fp * (1 - fp) / (variance_rate / np.mean(chains_used[1:]))
    ratios = {
        "plain_same_error": same_error * plain / dual_seconds,
        "tuned_same_error": same_error * tuned / dual_seconds,
        "plain_same_interval": _runs_for_interval(fp) * plain / dual_seconds,
    }
    return {
        "network": name,
        "r": r,
        "fp": fp,
        "dual_seconds": dual_seconds,
        "plain_run_ms": 1e3 * plain,
        **ratios,
    }


def _long_run(graph: fixmax.Network, seeds: np.ndarray, r: float) -> tuple[float, float]:
    """fp, and the variance of a chain's mean times its length: autocorrelation is in it. Waits for 100 misses."""
    scorer = Scorer(Process(graph, r), [seeds], Effort(Stream(2**40), TOLERANCE, TimeLimit(2)))
    hits = scorer.run(range(512))[:, 1, 0]
    while (scorer.schedule.samples - hits).sum() < 100:
        hits = np.r_[hits, scorer.run(range(len(hits), 2 * len(hits)))[:, 1, 0]]
    means = hits / scorer.schedule.samples
    return means.mean(), means.var(ddof=1) * scorer.schedule.samples * scorer.schedule.spacing


def _runs_for_interval(fp: float) -> int:
    runs = 100
    while np.abs(np.subtract(binomial_interval(round(fp * runs), runs), fp)).max() > TOLERANCE:
        runs = math.ceil(1.02 * runs)
    return runs


def summary(measured: list[Row]) -> Iterator[Row]:
    work = "one estimate, over the 12 points"
    for column, against, judged in (
        ("plain_same_error", "the plain loop at equal standard error", True),
        ("plain_same_interval", "the plain loop at an equal reported interval", True),
        ("tuned_same_error", "our forward kernel at equal standard error", False),
    ):
        ratios = [point[column] for point in measured]
        yield row(work, f"least speed-up over {against}", min(ratios), "×", at_least=500 if judged else None)
        yield row(work, f"geometric mean over {against}", stats.gmean(ratios), "×", at_least=3000 if judged else None)


def greedy() -> Iterator[Row]:
    """Lazy greedy on forward runs takes long, so its estimates are drawn from the law that they would have."""
    graph, r, k = network("elegans"), 1.02, 12
    choose = partial(fixmax.choose_seeds, graph, k, r, "greedy", threads=1)
    ours = [timed(partial(choose, rng=rng)) for rng in range(1, 10)]
    scorer = Scorer(Process(graph, r), [np.arange(1)], Effort(Stream(0), TOLERANCE))
    schedule = scorer.schedule._replace(spacing=50.0, samples=2 * 10**6)
    members, sizes = kernels.collect(scorer.walk, schedule, np.uint64(1), 10**7 * 2, np.zeros(1, np.uint8))
    owners = np.repeat(np.arange(len(sizes)), sizes)
    holding = [owners[members == node] for node in range(graph.n)]

    def fp(seeds: list[int]) -> float:
        met = np.zeros(len(sizes), bool)
        met[np.concatenate([holding[node] for node in seeds])] = True
        return np.count_nonzero(met) / len(sizes)

    quality, rng = np.mean([fp(list(graph.indices_of(seeds))) for _, seeds in ours]), np.random.default_rng(0)
    for runs in (1000 * 2**power for power in range(20)):
        trials = [_lazy_greedy(fp, graph.n, k, runs, rng) for _ in range(5)]
        # "Equal" is generous to the baseline: it may fall short by half the tolerance.
        if np.mean([fp(picks) for picks, _ in trials]) >= quality - TOLERANCE / 2:
            break
    scored = trials[0][1]
    plain_runs(graph, np.arange(1), r, 1)
    baseline = runs * sum(
        timed(partial(plain_runs, graph, np.array(seeds), r, 20, i))[0] / 20 for i, seeds in enumerate(scored)
    )
    work, seconds = "greedy, Elegans at r = 1.02", np.array([lap for lap, _ in ours])
    yield row(work, "time", seconds, "s")
    against = f"speed-up over lazy greedy on the plain loop (extrapolated: {len(scored)} sets of {runs:,} runs)"
    yield row(work, against, baseline / seconds, "×", at_least=10**4)


def _lazy_greedy(
    fp: Callable[[list[int]], float], n: int, k: int, runs: int, rng: np.random.Generator
) -> tuple[list[int], list[list[int]]]:
    """The picks, and every set that had to be scored."""
    picks: list[int] = []
    scored, value, heap = [], 0.0, [(-math.inf, node, -1) for node in range(n)]
    while len(picks) < k:
        loss, node, when = heapq.heappop(heap)
        if when == len(picks):
            picks.append(node)
            value -= loss
        else:
            scored.append([*picks, node])
            heapq.heappush(heap, (value - rng.binomial(runs, fp(scored[-1])) / runs, node, len(picks)))
    return picks, scored

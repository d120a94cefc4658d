"""Seeds for r < 1, where fp is the share of dual sets that lie wholly within them."""

from collections.abc import Callable

import numpy as np

from fixmax.notices import notify
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, swaps
from fixmax.selection.containing import ContainingPool, Sample, sample_with_signal
from fixmax.selection.task import Choice, Task, shared_samples
from fixmax.selection.vertex_cover import vertex_cover

_NOTHING = np.empty(0, np.int64)
_TINY_BIAS = 0.05  # below this, a vertex cover beats what a milder bias would choose
# Good sets are compact, and swaps do not carry one across the graph. So they start in many places.
_STARTS_FROM_A_NODE, _STARTS_FROM_A_SET = 8, 24
_FINALISTS = 3  # from each pool; among many, one would please the judges by luck


def greedy(task: Task, effort: Effort) -> Choice:
    def picks(pool: ContainingPool) -> list[np.ndarray]:
        return [coverage.local_search(pool.sets, _NOTHING, task.k, swaps.candidates(pool), 0, np.zeros(1, np.uint8))]

    return Choice(_best(task, _sample(task, effort), picks))


def refined(task: Task, effort: Effort) -> Choice:
    sample, k = _sample(task, effort.share(swaps.POOL_TIME_SHARE)), task.k
    cover = vertex_cover(task.process.network, k)
    if cover is not None and task.process.r < min(sample.r, _TINY_BIAS):
        _announce(task, sample)
        return Choice(np.r_[cover, np.setdiff1d(sample.pools[0].preference[:k], cover)][:k])
    covers = [] if cover is None else [cover]
    return Choice(_best(task, sample, lambda pool: _swapped(pool, covers, effort.budget)))


def is_rough(task: Task, effort: Effort) -> bool:
    """Would ``refined`` have to choose at a milder bias, or on noisy ensembles? It goes on to use the same samples."""
    sample = _sample(task, effort.share(swaps.POOL_TIME_SHARE))
    return sample.r != task.process.r or sample.is_noisy()


def _sample(task: Task, effort: Effort) -> Sample:
    return shared_samples(task, effort, lambda: sample_with_signal(task, effort))


def _swapped(pool: ContainingPool, covers: list[np.ndarray], budget: Budget) -> list[np.ndarray]:
    starts = [
        *swaps.usual_starts(pool, budget),
        _NOTHING,
        *pool.preference[:_STARTS_FROM_A_NODE, None],
        *pool.examples(_STARTS_FROM_A_SET),
        *covers,
    ]
    distinct = {frozenset(seeds.tolist()): seeds for seeds in swaps.improved(pool, starts, budget)}
    return [*list(distinct.values())[:_FINALISTS], pool.preference[: pool.k]]


def _best(task: Task, sample: Sample, search: Callable[[ContainingPool], list[np.ndarray]]) -> np.ndarray:
    _announce(task, sample)
    return max((seeds for pool in sample.pools for seeds in search(pool)), key=sample.worth)


def _announce(task: Task, sample: Sample) -> None:
    if sample.r != task.process.r:
        notify(
            f"At r = {task.process.r:g}, {task.k} seeds succeed too rarely to be sampled, even by an ensemble, "
            f"so they were compared at r = {sample.r:.4g}."
        )
    elif sample.is_noisy():
        notify(
            f"At r = {task.process.r:g}, {task.k} seeds succeed so rarely that choices were compared only roughly. "
            "Another set may do a few times better."
        )

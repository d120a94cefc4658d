"""Which of several seed sets is best, for r < 1? Guided runs decide, and most of them go to the close contenders."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from fixmax.fixation.guided.groups import Groups
from fixmax.runtime.effort import Effort
from fixmax.selection.menu import Menu

_FEWEST_RUNS = 8  # in a group; with fewer, a race is noise, and is not held
_FINAL_GROUPS = 12  # for each of the last two
_CONFIDENCE = 1.5  # standard errors by which a challenger must lead
# A race needs only the right order, so it bears a far poorer guide than an estimate does. Searches that fell below 0.8
# of the optimum had over twice this misfit.
_MOST_MISFIT = 10
_MOST_NOISE = 1.0  # the standard deviation of a finalist's logarithms; its mean is then known to no better than a third


class Races:
    """Each race draws fresh random numbers. The menu's given nodes run with every set."""

    def __init__(self, groups: Groups, menu: Menu, effort: Effort) -> None:
        self.groups, self.menu, self.effort, self._rounds = groups, menu, effort, 0
        self._noises: list[float] = []  # of each final

    @property
    def can_be_trusted(self) -> bool:
        """Tell whether the races so far could rank the sets, or were decided by a few lucky runs."""
        is_noisy = bool(self._noises) and np.median(self._noises) > _MOST_NOISE
        return not is_noisy and self.groups.misfit <= _MOST_MISFIT

    def winner(self, sets: Sequence[np.ndarray], events: float, horizon: float = math.inf) -> np.ndarray:
        """The first set, unless the best of the others is clearly better. The work is about so many events.

        The challengers are halved in each round (Karnin, Koren and Somekh 2013). The last one meets the first set on
        fresh runs, since the best of many noisy scores is too high.
        """
        holder, *challengers = {frozenset(seeds.tolist()): seeds for seeds in sets}.values()
        if not challengers or self.effort.time_limit.ended():
            return sets[0]
        rounds = math.ceil(math.log2(len(challengers))) + 2  # the final counts as two
        cost, variance = self._trial(holder, horizon)
        fewest = _FEWEST_RUNS * max(len(challengers), _FINAL_GROUPS)  # in a round
        if events / rounds / cost < fewest:
            return sets[0]
        # More runs would only tell apart sets whose fp differs by a smaller share than the tolerance.
        runs = min(events / rounds / cost, max(fewest, variance / self.effort.tol**2))
        scores = np.full(len(challengers), -np.inf)
        while len(challengers) > 1:
            # Two groups each, so that the last rounds still keep two threads busy.
            logs = self._run(challengers * 2, runs / len(challengers) / 2, horizon).reshape(2, -1)
            scores = np.logaddexp(scores, np.logaddexp(*logs) - math.log(len(challengers)))
            kept = np.argsort(-scores, kind="stable")[: math.ceil(len(challengers) / 2)]
            challengers, scores = [challengers[index] for index in kept], scores[kept]
        final = self._run([holder, challengers[0]] * _FINAL_GROUPS, runs / _FINAL_GROUPS, horizon)
        if np.isfinite(final).all():
            self._noises.append(float(final[::2].std(ddof=1)))
        return challengers[0] if _is_clearly_higher(final[1::2], final[::2]) else sets[0]

    def _trial(self, seeds: np.ndarray, horizon: float) -> tuple[float, float]:
        """The events in one run, and the variance of its logarithm."""
        before = self.groups.spent
        logs = self._run([seeds] * _FINAL_GROUPS, 1, horizon)
        if not np.isfinite(logs).all():
            return math.inf, math.inf
        return (self.groups.spent - before) / len(logs), float(logs.var(ddof=1))

    def _run(self, sets: list[np.ndarray], runs: float, horizon: float) -> np.ndarray:
        """A group that got stuck, or had no time, scores nothing."""
        self._rounds += 1
        stream, count = self.effort.stream.child("race", self._rounds), min(math.ceil(runs), self.groups.most_runs)
        logs = self.groups.run(list(map(self.menu.with_given, sets)), count, stream, self.effort.time_limit, horizon)
        return np.r_[np.nan_to_num(logs, nan=-np.inf), np.full(len(sets) - len(logs), -np.inf)]


def _is_clearly_higher(first: np.ndarray, second: np.ndarray) -> bool:
    """Of two lists of logarithms, on the groups that both have finished."""
    logs = np.array([first, second])[:, np.isfinite(first) & np.isfinite(second)]
    if (count := logs.shape[1]) < _FINAL_GROUPS / 2:
        return False
    higher, lower = special.logsumexp(logs, axis=1)
    return bool(higher - lower > _CONFIDENCE * math.sqrt(logs.var(axis=1, ddof=1).sum() / count))

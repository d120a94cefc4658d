"""Which of several seed sets is best, for r < 1? Guided runs decide, and most of them go to the close contenders.

In a *race*, the *holder* is the best set so far, and the others are *challengers*. Runs are made in *groups*, and each
group gives the logarithm of an estimate of one set's fp. Work is counted in *events*, the steps of the runs.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from fixmax.fixation.methods.guided.groups import Groups
from fixmax.runtime.effort import Effort
from fixmax.selection.menu import Menu

_FEWEST_RUNS = 8  # in a group; with fewer, a race is noise, and is not held
_FINAL_GROUPS = 12  # for each of the last two
_CONFIDENCE = 1.5  # standard errors by which a challenger must lead
# A race needs only the right order, so it bears a far poorer guide than an estimate does. Searches that fell below 0.8
# of the optimum had over twice this misfit.
_MOST_MISFIT_IN_A_RACE = 10
_MOST_NOISE = 1.0  # the standard deviation of a finalist's logarithms; its mean is then known to no better than a third


class Races:
    """Holds races on one process, each on fresh random numbers. The menu's given nodes run with every set."""

    def __init__(self, groups: Groups, menu: Menu, effort: Effort) -> None:
        self.groups = groups
        self.menu = menu
        self.effort = effort
        self._rounds = 0  # of all races so far; it names each round's random stream
        self._noises: list[float] = []  # for each final, the standard deviation of the holder's logarithms

    @property
    def can_be_trusted(self) -> bool:
        """Tell whether the races so far could rank the sets, or were decided by a few lucky runs."""
        is_noisy = bool(self._noises) and np.median(self._noises) > _MOST_NOISE
        return not is_noisy and self.groups.misfit <= _MOST_MISFIT_IN_A_RACE

    def winner(self, sets: Sequence[np.ndarray], events: float, horizon: float = math.inf) -> np.ndarray:
        """Give the first set, the holder, unless the best of the others is clearly better.

        The race takes about so many events. Runs end early once they reach ``horizon``, a level of the guide.
        """
        distinct = {frozenset(seeds.tolist()): seeds for seeds in sets}
        holder, *challengers = distinct.values()
        if not challengers or self.effort.time_limit.ended():
            return sets[0]

        # Share the events equally among the rounds, of which the final counts as two.
        rounds = math.ceil(math.log2(len(challengers))) + 2
        events_in_a_run, variance = self._trial(holder, horizon)
        affordable_runs = events / rounds / events_in_a_run
        fewest_runs = _FEWEST_RUNS * max(len(challengers), _FINAL_GROUPS)
        if affordable_runs < fewest_runs:
            return sets[0]
        # More runs would only tell apart sets whose fp differs by a smaller share than the tolerance.
        useful_runs = max(fewest_runs, variance / self.effort.tol**2)
        runs_in_a_round = min(affordable_runs, useful_runs)

        finalist = self._best_challenger(challengers, runs_in_a_round, horizon)
        return finalist if self._wins_final(finalist, holder, runs_in_a_round, horizon) else sets[0]

    def _best_challenger(self, challengers: list[np.ndarray], runs_in_a_round: float, horizon: float) -> np.ndarray:
        """Drop the worse half in each round until one is left: successive halving (Karnin, Koren and Somekh 2013)."""
        scores = np.full(len(challengers), -np.inf)  # logarithms, summed over the rounds
        while len(challengers) > 1:
            count = len(challengers)
            # Two groups each, so that the last rounds still keep two threads busy.
            logs = self._run(challengers * 2, runs_in_a_round / count / 2, horizon)
            of_both_groups = np.logaddexp(logs[:count], logs[count:])
            # A round with fewer challengers gives each more runs, so it weighs more.
            scores = np.logaddexp(scores, of_both_groups - math.log(count))
            better_half = np.argsort(-scores, kind="stable")[: math.ceil(count / 2)]
            challengers = [challengers[index] for index in better_half]
            scores = scores[better_half]
        return challengers[0]

    def _wins_final(self, finalist: np.ndarray, holder: np.ndarray, runs_in_a_round: float, horizon: float) -> bool:
        """Tell whether the finalist clearly beats the holder on fresh runs. Its earlier scores were partly luck."""
        logs = self._run([holder, finalist] * _FINAL_GROUPS, runs_in_a_round / _FINAL_GROUPS, horizon)
        of_holder = logs[::2]
        of_finalist = logs[1::2]
        if np.isfinite(logs).all():
            self._noises.append(float(of_holder.std(ddof=1)))
        return _is_clearly_higher(of_finalist, of_holder)

    def _trial(self, seeds: np.ndarray, horizon: float) -> tuple[float, float]:
        """Make a few single runs, and give the events in one and the variance of its logarithm."""
        spent_before = self.groups.spent
        logs = self._run([seeds] * _FINAL_GROUPS, 1, horizon)
        if not np.isfinite(logs).all():
            return math.inf, math.inf
        events_in_a_run = (self.groups.spent - spent_before) / len(logs)
        return events_in_a_run, float(logs.var(ddof=1))

    def _run(self, sets: list[np.ndarray], runs: float, horizon: float) -> np.ndarray:
        """Run a group from each set, and give their logarithms. A group that got stuck, or had no time, gets -inf."""
        self._rounds += 1
        stream = self.effort.stream.child("race", self._rounds)
        runs_in_a_group = min(math.ceil(runs), self.groups.most_runs)
        starts = [self.menu.with_given(seeds) for seeds in sets]
        logs = self.groups.run(starts, runs_in_a_group, stream, self.effort.time_limit, horizon)
        never_run = np.full(len(sets) - len(logs), -np.inf)
        return np.r_[np.nan_to_num(logs, nan=-np.inf), never_run]


def _is_clearly_higher(first: np.ndarray, second: np.ndarray) -> bool:
    """Tell whether the first set's groups show a clearly higher fp than the second's. Both are given as logarithms."""
    both_finished = np.isfinite(first) & np.isfinite(second)
    logs = np.array([first, second])[:, both_finished]
    count = logs.shape[1]
    if count < _FINAL_GROUPS / 2:
        return False
    first_total, second_total = special.logsumexp(logs, axis=1)
    standard_error = math.sqrt(logs.var(axis=1, ddof=1).sum() / count)
    return bool(first_total - second_total > _CONFIDENCE * standard_error)

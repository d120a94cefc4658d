"""How long does the process take? In the paper's steps, each of which updates one node."""

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation import neutral
from fixmax.fixation.dual.pilot import mixing_of, patience, with_more_patience
from fixmax.fixation.exact import table
from fixmax.fixation.exact.limits import solved_or_none
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.forward.runs import FIXED, NO_CAP, UNFINISHED, simulate
from fixmax.fixation.means import Mean, Sums, further_runs, runs_in_all
from fixmax.fixation.methods import SMALL_GRAPH
from fixmax.fixation.process import Process
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort

_STEPS_ERROR = 1e-9  # relative; what the solver's table of steps is held to
_FIRST_RUNS, _MOST_AT_ONCE = 64, 10**6
_FEWEST_FIXATIONS = 10  # with fewer, their spread is not known well enough for an interval
_STEPS_IN_AN_EVENT = 2  # spare events are the dual's, which take longer than a step
_STEPS_WITHOUT_A_FIXATION = 1e10  # a minute or so; their time is then out of reach
_UNKNOWN = Mean(math.nan, 0.0, math.inf)


@dataclass(frozen=True)
class Times:
    """Mean numbers of steps, with 95% intervals or the solver's error bounds.

    Attributes
    ----------
    steps, steps_low, steps_high
        Until one type holds every node.
    fixation_steps, fixation_steps_low, fixation_steps_high
        Until the mutants do, given that they do. Not a number if that is impossible, or was too rare to be seen.
    method
        ``"exact"`` or ``"forward"``.
    notice
        Why an interval is wider than was asked, or None. A high end is infinite where nothing bounds it.
    """

    steps: float
    steps_low: float
    steps_high: float
    fixation_steps: float
    fixation_steps_low: float
    fixation_steps_high: float
    method: str
    notice: str | None = None

    @classmethod
    def of(cls, steps: Mean, fixation: Mean, method: str, notice: str | None = None) -> "Times":
        return cls(*steps, *fixation, method, notice)

    def __str__(self) -> str:
        fixation = Mean(self.fixation_steps, self.fixation_steps_low, self.fixation_steps_high)
        return (
            f"mean steps to absorption: {Mean(self.steps, self.steps_low, self.steps_high).written(self.method)}\n"
            f"mean steps to fixation, given that it happens: {fixation.written(self.method)}"
        )


def times_of(process: Process, seeds: np.ndarray, method: str, effort: Effort) -> Times:
    found = _by_method(process, seeds, method, effort)
    if found.notice:
        notify(found.notice)
    return found


def _by_method(process: Process, seeds: np.ndarray, method: str, effort: Effort) -> Times:
    if len(seeds) in (0, process.n):
        at_once = Mean(0.0, 0.0, 0.0)
        return Times.of(at_once, at_once if len(seeds) else _UNKNOWN, "exact")
    if method == "exact":
        return _solved(process, seeds, effort.budget)
    small = method == "auto" and process.n <= SMALL_GRAPH
    if small and (solved := solved_or_none(lambda share: _solved(process, seeds, share), effort.budget)):
        return solved
    effort = effort.child("times", process.r)
    found = _sampled(process, seeds, effort)
    if found.steps_high == math.inf and (patient := with_more_patience(process, effort)):
        return min(found, _sampled(process, seeds, patient), key=lambda times: times.steps_high)
    return found


def _solved(process: Process, seeds: np.ndarray, budget: Budget) -> Times:
    index = set_index(seeds)
    given, error = table.fixation_steps_table(process, budget, lambda _: [index])
    return Times.of(
        _within(table.steps_table(process, budget)[index], _STEPS_ERROR), _within(given[index], error), "exact"
    )


def _within(value: float, relative_error: float) -> Mean:
    return Mean(1.0, 1 - float(relative_error), 1 + float(relative_error)).scaled(float(value))


def _sampled(process: Process, seeds: np.ndarray, effort: Effort) -> Times:
    """Add runs until the time to absorption is known, and then as many as can be spared for the time to fixation."""
    longest = _longest_mean(process, effort)
    cap = NO_CAP if longest < math.inf else patience(process)
    every, fixing, cut_short, wanted, spare_until = Sums(), Sums(), 0, _FIRST_RUNS, math.inf
    while True:
        runs = simulate(process, seeds, effort.stream.child(every.count).seeds(wanted), effort.budget, cap)
        every, fixing = every + Sums.of(runs.steps), fixing + Sums.of(runs.steps[runs.outcomes == FIXED])
        cut_short += runs.count(UNFINISHED)
        steps = every.mean(longest, cut_short)
        fixation = _given_fixation(fixing, longest, cut_short, float(runs.steps.max(initial=0)))
        excess = max(steps.excess(effort), fixation.excess(effort))
        if steps.excess(effort) <= 1:
            spare_until = min(spare_until, every.total + _STEPS_IN_AN_EVENT * effort.spare_events)
        hopeless = math.isnan(fixation.value) and every.total > _STEPS_WITHOUT_A_FIXATION and steps.excess(effort) <= 1
        if excess <= 1 or cut_short or effort.budget.ended() or every.total >= spare_until or hopeless:
            notice = _notice(effort, longest < math.inf, excess, every.count, fixing.count, cut_short)
            return Times.of(steps, fixation, "forward", notice)
        affordable = (spare_until - every.total) / steps.value + 1
        needed = steps.excess(effort) if spare_until == math.inf and steps.excess(effort) > 1 else excess
        wanted = int(min(_MOST_AT_ONCE, further_runs(every.count, needed), affordable))
        in_all = min(runs_in_all(every.count, needed), every.count + affordable)
        progress.next_round(every.count, wanted, in_all, steps.written("forward"))


def _given_fixation(fixing: Sums, longest: float, cut_short: int, longest_cut: float) -> Mean:
    """A run that was cut short may have been on its way to fixation, so the high end counts it as one that was."""
    if fixing.count < _FEWEST_FIXATIONS:
        return _UNKNOWN
    found = fixing.mean(longest)
    return found._replace(high=found.high + cut_short * (longest + longest_cut) / fixing.count) if cut_short else found


def _longest_mean(process: Process, effort: Effort) -> float:
    """About the steps that the slowest start needs: once the dual has forgotten its start, most runs are over."""
    if not neutral.solved_within(process.network, effort.budget):
        return math.inf
    mixing = mixing_of(process, effort)
    return process.n * float(mixing.burn_in) if mixing.mixed else math.inf


def _notice(effort: Effort, mixed: bool, excess: float, runs: int, fixations: int, cut_short: int) -> str | None:
    cut = f" {cut_short:,} were cut short, and count with the steps that they had taken." if cut_short else ""
    if (reason := effort.budget.ended()) and (excess > 1 or cut_short or not mixed):
        return f"{reason} after {runs:,} runs, so the intervals are wider than was asked.{cut}"
    if not mixed:
        return (
            "Some part of the graph is reached only very slowly, through a weak edge, a near-trap or a long path, so "
            f"{runs:,} runs give only lower bounds.{cut} A generous --max-seconds lets them try for longer."
        )
    if excess <= 1:
        return None
    advice = " To go on, give --rtol." if effort.spare_events < math.inf else ""
    return (
        f"The mutants took over in {fixations:,} of {runs:,} runs, too few to pin down the time that it takes.{advice}"
    )

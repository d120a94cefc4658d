"""The mean number of steps until one type holds every node (absorption), and until the mutants do (fixation)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fixmax.fixation.choice.methods import Question, why_no_dual
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.dual.pilot import cause_of_slow_mixing, mixing_of, patience
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.exact import table
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.floats import STRICT_ERROR
from fixmax.fixation.forward.runs import FIXED, STEPS_IN_AN_EVENT, UNFINISHED, simulate
from fixmax.fixation.means import Mean, Sums, cut_short_remark, relative_goals
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, notice, sample
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.notices import notify
from fixmax.runtime.draws import NO_CAP
from fixmax.runtime.effort import Effort

_FEWEST_FIXATIONS = 10  # with fewer, their spread is not known well enough for an interval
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

    See Also
    --------
    fixation_time : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> fixmax.fixation_time(nx.path_graph(2), [0], r=1).steps
    1.0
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


def times_of(process: Process, seeds: Seeds, method: str, effort: Effort) -> Times:
    """Give the mean times from given or random seeds, by whichever method the plan picks."""
    if len(seeds) in (0, process.n):
        at_once = Mean(0.0, 0.0, 0.0)
        return Times.of(at_once, at_once if len(seeds) else _UNKNOWN, "exact")
    plan = plan_for(process, Question.TIME, method, effort)
    answers: list[Times] = follow(
        plan,
        [seeds],
        effort.child("times", process.bias_name),
        awaits_mixing=lambda times: times.steps_high == math.inf,
        width=lambda times: times.steps_high,
    )
    if answers[0].notice:
        notify(answers[0].notice)
    return answers[0]


def solved(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's mean times from the exact solver."""
    to_fixation, error = table.fixation_steps_table(process, effort.time_limit, table.entries_of(sets))
    to_absorption = table.steps_table(process, effort.time_limit)
    answers = []
    for seeds in sets:
        if isinstance(seeds, RandomSeeds):
            indices = table.entries_of([seeds])(to_absorption)
            steps = np.average(to_absorption[indices], weights=seeds.chances)
            shares, shares_error = _shares_of_fixations(process, seeds, effort)
            fixation = _within(shares @ to_fixation[indices], error + shares_error + error * shares_error)
        else:
            steps = to_absorption[set_index(seeds)]
            fixation = _within(to_fixation[set_index(seeds)], error)
        answers.append(Times.of(_within(steps, STRICT_ERROR), fixation, "exact"))
    return answers


def _shares_of_fixations(process: Process, seeds: RandomSeeds, effort: Effort) -> tuple[np.ndarray, float]:
    """Give the share of all fixations that start from each set that the seeds can be, and its relative error."""
    used = table.entries_of([seeds])
    fp, error = table.fixation_table(process, effort.time_limit, used)
    fixations = fp[used(fp)]
    fixations = fixations / fixations.max()  # or a tiny fp times a tiny chance could underflow
    if seeds.chances is not None:
        fixations = fixations * seeds.chances
    return fixations / fixations.sum(), 2 * error / (1 - error)  # fp errs in the share and in the sum


def by_forward_runs(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's mean times from whole runs of the process."""
    if not process.has_dual:
        notify(
            f"{why_no_dual(process)} there is no dual to warn of rare runs that take very long. The intervals "
            "allow only for runs like the longest that was seen."
        )
    return [_TimedRuns(process, seeds, effort).times() for seeds in sets]


def _within(value: float, relative_error: float) -> Mean:
    return Mean(1.0, 1 - float(relative_error), 1 + float(relative_error)).scaled(float(value))


class _TimedRuns(Sampler):
    """A draw is one whole run. The time to absorption is the firm goal, and that to fixation the wished one."""

    noun = "runs"
    first = 64

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.longest = _longest_mean(process, effort)
        self.every = Sums()  # the steps of all runs
        self.fixing = Sums()  # and of those in which the mutants fixed
        self.cut_short = 0  # runs that were stopped before their end
        self.longest_run = 0.0

    def times(self) -> Times:
        """Sample, and give the result."""
        why_wide = notice(self, sample(self))
        if why_wide:
            why_wide += cut_short_remark(self.cut_short)
        return Times.of(*self._means(), "forward", why_wide)

    def draw(self, count: int) -> None:
        # If the dual has not mixed, a run may go on all but for ever.
        may_never_end = self.process.has_dual and self.longest == math.inf
        most_steps = patience(self.process) if may_never_end else NO_CAP
        words = self.effort.stream.child(self.drawn).words(count)
        runs = simulate(self.process, self.seeds, words, self.effort.time_limit, most_steps)
        self.every += Sums.of(runs.steps)
        self.fixing += Sums.of(runs.steps[runs.outcomes == FIXED])
        self.cut_short += runs.count(UNFINISHED)
        self.longest_run = max(self.longest_run, float(runs.steps.max(initial=0)))
        if not self.process.has_dual:  # nothing better is known of the slowest start
            self.longest = self.longest_run
        self.drawn = self.every.count
        self.spent = self.every.count + self.every.total / STEPS_IN_AN_EVENT
        if self.cut_short:  # further runs would be cut short too
            self.most = self.drawn

    def intervals(self) -> Intervals:
        return Intervals.of(*self._means())

    def goals(self, seen: Intervals) -> tuple[Any, Any]:
        wished = relative_goals(seen, self.effort)
        return np.array([wished[0], math.inf]), wished

    def _means(self) -> tuple[Mean, Mean]:
        steps = self.every.mean(self.longest, self.cut_short)
        if self.fixing.count < _FEWEST_FIXATIONS:
            return steps, _UNKNOWN
        # A run that was cut short may have been on its way to fixation, so the high end counts it as one that was.
        fixation = self.fixing.mean(self.longest)
        owed = self.cut_short * (self.longest + self.longest_run) / self.fixing.count if self.cut_short else 0
        return steps, fixation._replace(high=fixation.high + owed)

    def so_far(self) -> str:
        return self._means()[0].written("forward")

    def obstacle(self) -> str | None:
        if self.longest < math.inf:
            return None
        return (
            f"These {self.drawn:,} runs give only lower bounds: {cause_of_slow_mixing(self.process, self.effort)}. "
            "A generous --max-seconds lets them try for longer."
        )

    def difficulty(self) -> str:
        return f"The mutants took over in {self.fixing.count:,} of {self.drawn:,} runs, too few to tell their time"


def _longest_mean(process: Process, effort: Effort) -> float:
    """Judge the steps that the slowest start needs. By the time that the dual forgets its start, most runs are over."""
    if not (process.has_dual and process.drift.solved_within(effort.time_limit) and mixing_of(process, effort).mixed):
        return math.inf
    steps_in_a_unit = np.maximum(*process.step_rates).sum() * walk_of(process).unit
    return float(steps_in_a_unit * mixing_of(process, effort).burn_in)

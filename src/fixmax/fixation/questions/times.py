"""The mean number of steps until one type holds every node (absorption), and until the mutants do (fixation)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.methods.exact import table
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import can_fix
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.shared.floats import STRICT_ERROR
from fixmax.fixation.shared.intervals import Interval, within
from fixmax.fixation.shared.means import UNKNOWN, written
from fixmax.notices import inform, notify
from fixmax.runtime.effort import Effort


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
        ``"exact"``, ``"flips"`` or ``"forward"``.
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
    def of(cls, steps: Interval, fixation: Interval, method: str, notice: str | None = None) -> "Times":
        return cls(*steps.numbers, *fixation.numbers, method, notice)

    def __str__(self) -> str:
        steps = Interval(self.steps, self.steps_low, self.steps_high)
        fixation = Interval(self.fixation_steps, self.fixation_steps_low, self.fixation_steps_high)
        return (
            f"mean steps to absorption: {written(steps, self.method)}\n"
            f"mean steps to fixation, given that it happens: {written(fixation, self.method)}"
        )


def times_of(process: Process, seeds: Seeds, method: str, effort: Effort) -> Times:
    """Give the mean times from given or random seeds, by whichever method the plan picks."""
    may_fix = can_fix(process, seeds)
    if len(seeds) in (0, process.n):
        at_once = Interval(0.0, 0.0, 0.0)
        return Times.of(at_once, at_once if len(seeds) else UNKNOWN, "exact")
    if not may_fix:
        inform("No mutant starts in the graph's root, so they never take over, and there is no time to fixation.")
        effort = replace(effort, spare_events=0)  # which would go into waiting for a run that fixes
    plan = plan_for(process, Question.TIME, method, effort)
    answers: list[Times] = follow(
        plan,
        [seeds],
        effort.child("times", process.bias_name),
        awaits_mixing=lambda times: times.method == "forward" and times.steps_high == math.inf,
        width=lambda times: times.steps_high,
    )
    times = answers[0]
    reach = max(times.steps - times.steps_low, times.steps_high - times.steps)
    if not may_fix and reach <= effort.goal(times.steps):
        return replace(times, notice=None)  # it could only say that no run has fixed
    if times.notice:
        notify(times.notice)
    return times


def solved(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's mean times from the exact solver."""
    to_fixation, error = table.fixation_steps_table(process, effort.time_limit, table.entries_of(sets))
    to_absorption = table.steps_table(process, effort.time_limit)
    answers = []
    for seeds in sets:
        if isinstance(seeds, RandomSeeds):
            indices = table.entries_of([seeds])(to_absorption)
            steps = np.average(to_absorption[indices], weights=seeds.chances)
        else:
            steps = to_absorption[set_index(seeds)]
        if not can_fix(process, seeds):
            fixation = UNKNOWN
        elif isinstance(seeds, RandomSeeds):
            shares, shares_error = _shares_of_fixations(process, seeds, effort)
            of_each_start = np.where(shares > 0, to_fixation[indices], 0)  # a start that cannot fix has no time
            fixation = within(shares @ of_each_start, error + shares_error + error * shares_error)
        else:
            fixation = within(to_fixation[set_index(seeds)], error)
        answers.append(Times.of(within(steps, STRICT_ERROR), fixation, "exact"))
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

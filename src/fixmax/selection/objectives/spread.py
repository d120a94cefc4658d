"""The objective of a horizon: the expected share of the nodes that are mutants at that time.

For r ≥ 1 that is the chance of meeting a random set, so the searches for fixation serve it as they are. The shortcuts
here are for what can be solved: at r = 1 the nodes' worths add up, and a small graph has a table of all seed sets.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.choice.methods import AUTO, SMALL_GRAPH, Question, why_no_dual
from fixmax.fixation.choice.plan import plan_for, solve_first
from fixmax.fixation.methods.exact.limits import OutOfTime
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.questions.spread import backward, forecast, shares_of, solved
from fixmax.fixation.shared.intervals import Estimate
from fixmax.notices import notify, withheld
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import above_one, pool_policy
from fixmax.selection.covering.source import SetSource
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.menu import Menu
from fixmax.selection.objectives import sheltered
from fixmax.selection.objectives.coverage import Coverage
from fixmax.selection.solved.exhaustive import best_set, greedy_set
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task

_POOL_TOLERANCE = 0.02  # as a share of the best value, which is often far below the absolute tolerance
_PROPOSAL_TOLERANCE = 0.03  # likewise, for comparing proposals
_SHORTER_HORIZONS = (2, 4, 8)  # a handicap undoes late gains, so the best seeds with no bias at these fractions compete
_WORTHS_EVENTS = 1e9  # some seconds: exact worths that only guide a search are not worth more


@dataclass(frozen=True)
class Spread(Coverage):
    """The expected share of mutants at the horizon."""

    horizon: float
    name = "share"
    only_all_nodes_reach_one = True  # any other node may not be updated in time

    def score(self, process: Process, seed_sets: Sequence[np.ndarray], method: str, effort: Effort) -> list[Estimate]:
        return [share for (share,) in shares_of(process, seed_sets, [self.horizon], method, effort)]

    def sets_to_cover(self, process: Process, effort: Effort) -> SetSource:
        return _AncestorSets(process, self.horizon, effort)

    def worths(self, process: Process) -> np.ndarray:
        return _worths_within(process, self.horizon, TimeLimit())

    def greedy(self, task: Task, effort: Effort) -> Choice:
        return Choice(self._search(task, effort, greedy_set, above_one.greedy).nodes)

    def refined(self, task: Task, effort: Effort) -> Choice:
        return self._search(task, effort, best_set, above_one.refined)

    def exhaustive(self, task: Task, effort: Effort) -> Choice:
        if task.process.n > SMALL_GRAPH and not task.process.is_neutral:
            raise InputError(
                f"With a horizon, the strategy 'exhaustive' takes up to {SMALL_GRAPH} nodes, and this graph has "
                f"{task.process.n:,}. Use the strategy 'refined'."
            )
        return self.refined(replace(task, method="exact"), effort)

    def neutral(self, task: Task, effort: Effort) -> Choice:
        choice = self.refined(replace(task, process=task.process.at(1.0), method=AUTO), effort)
        return choice if task.process.is_neutral else Choice(choice.nodes)

    def is_solved(self, task: Task, effort: Effort) -> bool:
        plan = plan_for(task.process, Question.SPREAD, task.method, effort)
        if plan.solver is None:
            return False
        if not plan.is_automatic or solved.is_quick(task.process, self.horizon):
            return True
        # A long horizon slows the pool as much as the solver. Without a pool, runs that end keep the sampling cheap.
        if not _has_a_pool(task.process):
            return False
        sampling = _events_of_first_pool(task.process, self.horizon, effort)
        chain = solved.chain_of(task.process)
        chain.try_to_settle(self.horizon, min(sampling, HOPELESS_EVENTS), effort.time_limit.share(PILOT_SHARE))
        return chain.events(self.horizon) < sampling

    def worths_for_a_guess(self, process: Process, time_limit: TimeLimit) -> np.ndarray:
        return _worths_within(process, self.horizon, time_limit)

    def _search(
        self,
        task: Task,
        effort: Effort,
        from_table: Callable[[np.ndarray, Menu], np.ndarray],
        by_covering: Callable[[Task, Effort], Choice],
    ) -> Choice:
        """Choose from exact values where there are any, and otherwise on samples, in the way that suits the bias."""
        process = task.process
        menu = task.menu
        if menu.leaves_no_choice:
            return Choice(np.flatnonzero(menu.is_open))
        if self.horizon == 0:  # each seed is then worth the same, at any bias
            return self._best_by_worths(menu, solved.Solved(np.full((1, process.n), 1 / process.n), 0.0))

        exact = None
        if self.is_solved(task, effort):
            plan = plan_for(process, Question.SPREAD, task.method, effort)
            exact = solve_first(plan, lambda share: solved.every_entry(process, self.horizon, share), effort)
        if exact and process.is_neutral:
            return self._best_by_worths(menu, exact)
        if exact:
            (shares,) = exact.values
            nodes = from_table(shares, menu)
            return Choice(nodes, exact.share(shares[set_index(menu.with_given(nodes))]).high)

        if _has_a_pool(process):
            return by_covering(task, self._for_a_pool(task, effort))
        reason = "For r < 1" if process.has_dual else f"{why_no_dual(process)},"
        notify(f"{reason} these seeds come with no guarantee.")
        return self._best_proposal(task, effort)

    def _best_by_worths(self, menu: Menu, exact: solved.Solved) -> Choice:
        (worths,) = exact.values
        nodes, highest_sum = best_by_worth(worths, menu)
        return Choice(nodes, exact.share(highest_sum + worths[menu.given].sum()).high)

    def _for_a_pool(self, task: Task, effort: Effort) -> Effort:
        """Give the effort a tolerance that is small beside the best share, as far as that can be guessed."""
        worths = _worths_within(task.process, self.horizon, effort.time_limit)
        unbiased = task.menu.most_worth(worths) + worths[task.menu.given].sum()
        guess = -math.expm1(-_typical_size(task.process, self.horizon, effort) * unbiased)
        return replace(effort, tol=min(effort.tol, _POOL_TOLERANCE * max(guess, 1 / task.process.n)))

    def _best_proposal(self, task: Task, effort: Effort) -> Choice:
        """Score a few proposals. The first is the best when each handicap is raised to 1."""
        process = task.process
        hopeful = replace(task, process=process.at(np.maximum(process.r, 1)), method=AUTO)
        preparing = effort.share(PILOT_SHARE)
        proposals = [self.refined(hopeful, preparing).nodes] if hopeful.process.has_dual else []
        for horizon in self.horizon / np.array([1, *_SHORTER_HORIZONS]):
            worths = _worths_within(process, float(horizon), preparing.time_limit)
            proposals.append(best_by_worth(worths * np.minimum(process.r, 1), task.menu)[0])
        worths = _worths_within(process, self.horizon, preparing.time_limit)
        proposals.append(sheltered.with_no_parent(process.network, worths, task.menu))
        if process.has_dual:
            sets = backward.pilot_of(process, (self.horizon,), preparing).sets
            proposals.append(sheltered.containing_most(sets, worths, task.menu))
        proposals += cheap_heuristics(task, preparing.time_limit)
        distinct = list({frozenset(nodes.tolist()): nodes for nodes in proposals}.values())

        rough = replace(effort.child("proposals"), rtol=_PROPOSAL_TOLERANCE, tol=math.inf)
        with withheld():
            scores = self.score(process, [task.menu.with_given(nodes) for nodes in distinct], task.method, rough)
        return Choice(distinct[int(np.argmax([score.low for score in scores]))])


class _AncestorSets(SetSource):
    """Independent sets of the dual, each from one uniform node and at the horizon."""

    def __init__(self, process: Process, horizon: float, effort: Effort) -> None:
        self._process = process
        self._horizon = horizon
        typical_size = _typical_size(process, horizon, effort)
        super().__init__(pool_policy.batch_size(effort.tol, typical_size), typical_size)
        if _events_of_first_pool(process, horizon, effort) > forecast.most_events(effort):
            raise forecast.too_long(process, horizon)

    def batch(self, word: np.uint64, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        sets = backward.draw_sets(self._process, [self._horizon], self.batch_size, word, stop, room)
        return sets.members, sets.sizes.ravel()


def _has_a_pool(process: Process) -> bool:
    """Tell whether the share is the chance of meeting a set of the dual, so that seeds can be chosen by coverage."""
    return process.has_dual and not process.sides.favours_residents


def _events_of_first_pool(process: Process, horizon: float, effort: Effort) -> float:
    sets = pool_policy.FIRST_BATCHES * pool_policy.batch_size(effort.tol, _typical_size(process, horizon, effort))
    return sets * backward.pilot_of(process, (horizon,), effort).events_in_a_draw


def _typical_size(process: Process, horizon: float, effort: Effort) -> float:
    """Give the mean size of the pilot's sets. If it has none, give about what the dual levels off at."""
    sizes = backward.pilot_of(process, (horizon,), effort).sets.sizes
    return float(sizes.mean()) if sizes.size else max(1.0, process.n * (1 - 1 / process.advantage))


def _worths_within(process: Process, horizon: float, time_limit: TimeLimit) -> np.ndarray:
    """Give each node's share as the only seed when there is no bias. It guides a search, so a stand-in will do."""
    known = _known_worths(process)
    if horizon not in known:
        chain = solved.walk_chain(process)
        # Where the whole horizon takes too long, a shorter one still ranks the nodes roughly.
        shortened = horizon
        while chain.events(shortened) > _WORTHS_EVENTS and chain.clock_rate * shortened > 1:
            shortened /= 2
        try:
            (known[horizon],) = chain.solve([shortened], lambda worths: worths, time_limit.share(PILOT_SHARE)).values
        except OutOfTime:
            known[horizon] = chain.changes @ chain.first + chain.stays * chain.first
    return process.demes.to_nodes(known[horizon])


@kept
def _known_worths(process: Process) -> dict[float, np.ndarray]:
    return {}

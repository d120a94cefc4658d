"""The share of mutants where nodes are fixed or there is noise, for seeds or for nodes to commit.

For r ≥ 1 it is the chance of meeting a random set: the dual's last members, or for committed nodes its trace.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fixmax.fixation.choice.methods import AUTO, why_no_dual
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import one_by_one
from fixmax.fixation.questions import influence
from fixmax.fixation.questions.influence import backward
from fixmax.fixation.questions.influence.pinned import NO_ROOT, Pinned, free_roots
from fixmax.fixation.shared.intervals import Estimate
from fixmax.notices import notify, withheld
from fixmax.partition import Partition
from fixmax.runtime.draws import NO_CAP
from fixmax.runtime.effort import PILOT_SHARE, Effort
from fixmax.runtime.time_limit import Batch
from fixmax.selection.covering import above_one, pool_policy
from fixmax.selection.covering.source import SetSource
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.objectives import sheltered
from fixmax.selection.objectives.coverage import Coverage
from fixmax.selection.task import Choice, Task

_PILOT_DRAWS = 200
# A draw is cut off once it would have met the most copied node so many times. It then counts as covered by any choice,
# which keeps the upper bound true.
_MEETINGS = 10
_FEWEST_EVENTS = 2000
_MOST_EVENTS = 3e8  # in the pool after which it doubles no more, some seconds
_PROPOSAL_TOLERANCE = 0.02  # as a share of the value


@dataclass(frozen=True)
class Influenced(Coverage):
    """The expected share of mutants at a horizon, which may be infinite if the chosen nodes are committed."""

    horizon: float
    commits: bool
    name = "share"

    def score(self, process: Process, seed_sets: Sequence[np.ndarray], method: str, effort: Effort) -> list[Estimate]:
        def share(nodes: np.ndarray, own_effort: Effort) -> Estimate:
            if not self.commits:
                return influence.shares(process, nodes, self.horizon, method, own_effort)[0]
            committed = np.union1d(process.influences.committed, nodes)
            with_ours = process.under(replace(process.influences, committed=committed))
            return influence.shares(with_ours, nodes, self.horizon, method, own_effort)[0]

        return one_by_one(seed_sets, effort, share)

    def sets_to_cover(self, process: Process, effort: Effort) -> SetSource:
        return _Traces(process, self, effort)

    def worths(self, process: Process) -> np.ndarray:
        return (1 + process.drift.pace * process.drift.copied) / process.n

    def greedy(self, task: Task, effort: Effort) -> Choice:
        return Choice(self._search(task, effort, super().greedy).nodes)

    def refined(self, task: Task, effort: Effort) -> Choice:
        return self._search(task, effort, super().refined)

    def neutral(self, task: Task, effort: Effort) -> Choice:
        return Choice(self.refined(replace(task, process=task.process.at(1.0)), effort).nodes)

    def _search(self, task: Task, effort: Effort, by_covering: Callable[[Task, Effort], Choice]) -> Choice:
        process = task.process
        if task.menu.leaves_no_choice or (process.has_dual and not process.sides.favours_residents):
            return by_covering(task, effort)
        notify(f"{'For r < 1' if process.has_dual else why_no_dual(process) + ','} these nodes come with no guarantee.")
        preparing = effort.share(PILOT_SHARE)
        hopeful = replace(task, process=process.at(np.maximum(process.r, 1)), method=AUTO)
        proposals = [above_one.refined(hopeful, preparing).nodes, *cheap_heuristics(task, preparing.time_limit)]
        if not self.commits:
            proposals.append(sheltered.with_no_parent(process.network, self.worths(process), task.menu))
        distinct = list({frozenset(nodes.tolist()): nodes for nodes in proposals}.values())
        rough = replace(effort.child("proposals"), rtol=_PROPOSAL_TOLERANCE, tol=math.inf)
        with withheld():
            scores = self.score(process, [task.menu.with_given(nodes) for nodes in distinct], task.method, rough)
        return Choice(distinct[int(np.argmax([score.low for score in scores]))])


class _Traces(SetSource):
    """Independent draws of the dual. One that hits anyway holds only the spare node."""

    has_spare_node = True

    def __init__(self, process: Process, objective: Influenced, effort: Effort) -> None:
        n = process.n
        process = process.with_fixed_nodes_apart()
        self._horizon = objective.horizon
        self._n = n
        roots = free_roots(process) if objective.horizon == math.inf else np.full(n, NO_ROOT)
        groups = Partition.from_keys(np.r_[np.where(roots == NO_ROOT, n + np.arange(n), roots), NO_ROOT])
        by_node = (np.ones(n + 1, bool), groups.of_node, np.arange(n + 2))
        self._same_root = None if groups.has_single_nodes else sparse.csr_array(by_node)
        pinned = Pinned(process.influences.chances(n), np.zeros(n, np.int64), 0.0)
        self._tables = backward.tables_for(process, pinned, roots != NO_ROOT if objective.commits else None)
        self._most_events = NO_CAP
        if objective.commits:
            self._most_events = _FEWEST_EVENTS + int(_MEETINGS / objective.worths(process).max())
        batch = Batch(_PILOT_DRAWS, effort.stream.child("pilot").words(1)[0])
        pilots = effort.time_limit.share(PILOT_SHARE).run(self._draw, [batch], "trial runs")
        typical_size = max(1.0, sum(len(members) for members, _, _ in pilots) / _PILOT_DRAWS)
        super().__init__(pool_policy.batch_size(effort.tol, typical_size), typical_size)
        events_in_a_batch = self.batch_size * max(1.0, sum(events for _, _, events in pilots) / _PILOT_DRAWS)
        self.most_batches = _MOST_EVENTS / events_in_a_batch

    def batch(self, word: np.uint64, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._draw(Batch(self.batch_size, word), stop, room)[:2]

    def _draw(self, batch: Batch, stop: np.ndarray, room: int = NO_CAP) -> tuple[np.ndarray, np.ndarray, float]:
        sets, fates = backward.draw(self._tables, self._horizon, self._most_events, batch, stop, room)
        sizes = sets.sizes[:, 0]
        is_covered = fates != backward.OPEN
        members = np.insert(sets.members, (np.cumsum(sizes) - sizes)[is_covered], self._n)
        return *self._with_whole_roots(members, (sizes + is_covered).astype(np.int32)), sets.events

    def _with_whole_roots(self, members: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A dual that enters a root with no fixed node stays there, and comes to hold each of its nodes."""
        if self._same_root is None:
            return members, sizes
        by_set = (np.ones(len(members), bool), members, np.r_[0, np.cumsum(sizes)])
        sets = sparse.csr_array(by_set, (len(sizes), self._n + 1))
        filled = sets @ self._same_root @ self._same_root.T
        return filled.indices.astype(np.int32), np.diff(filled.indptr).astype(np.int32)

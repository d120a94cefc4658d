"""Forward runs under influences, which take any biases and see every node at once.

A run has two copies that share their random numbers. At a finite horizon both start from the seeds. For the long run,
one starts with every free node a mutant and the other with none. More mutants only bring more, so the long run lies
between the two at any time.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.model.influences import FREE
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules.rule import DualRule
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.fixation.questions.influence.pinned import Prospect, pinned_for
from fixmax.fixation.questions.spread import forecast
from fixmax.fixation.questions.spread.curves import Curve, CurveSampler, Totals
from fixmax.fixation.shared.sampling import Seen, TooCostly
from fixmax.matrices import row_sums, with_entries
from fixmax.names import NODE_TOLERANCE
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ZERO, Neighbours, Word, next_neighbour, next_uniform, next_word, stopped
from fixmax.runtime.effort import PILOT_SHARE, Effort
from fixmax.runtime.time_limit import Batch, batches_of

_MOST_DECADES = 4
_TRIAL_RUNS = 8
_LONGEST_RUN = 3e6  # updates, and so many more for each node
_LONGEST_RUN_PER_NODE = 200
_SETTLED = 1e-3  # the share of the nodes on which the copies may still differ
_EVENT_COST = 3
_EVENTS_FOR_A_RUN = 3000  # Python's own work


class Tables(NamedTuple):
    nodes: Neighbours  # one row: each free node, by the rate of its updates
    rates: np.ndarray  # by node: those, noise aside
    noise: tuple[float, float]
    parents: Neighbours  # by the higher of their two weights
    is_accepted: np.ndarray  # by node and the parent's type: its weight over that higher one
    by_parent: bool  # it is the parent's entry there that counts, and not the updated node's
    draws_again: bool  # after a parent that is turned down


def suits(process: Process) -> bool:
    """Where parents compete, an update takes as many draws as the bias is strong."""
    is_mild = np.abs(np.log10(process.r)).max() <= _MOST_DECADES
    return isinstance(process.rule, DualRule) and bool(process.rule.arcs_fire_alone or is_mild)


def curves(process: Process, prospects: Sequence[Prospect], effort: Effort) -> list[Curve]:
    (prospect,) = prospects
    allowance = forecast.most_events(effort)
    runs = _Runs(process, prospect, effort.child("forward"))
    if runs.first * runs.cost() > allowance:
        raise TooCostly
    return runs.curves(allowance)


class _Runs(CurveSampler):
    noun = "runs"
    method = "forward"

    def __init__(self, process: Process, prospect: Prospect, effort: Effort) -> None:
        self.prospect = prospect
        self.pinned = pinned_for(process, prospect, effort)
        super().__init__(process, (1, process.n if prospect.by_node else 1), 0.0, effort, self.pinned.error)
        self.tables, total_rate = _tables_for(process, self.pinned.chances == FREE)
        self.updates = self._until_settled() if prospect.horizon == math.inf else total_rate * prospect.horizon
        self.first_cost = _EVENT_COST * self.updates + process.n + _EVENTS_FOR_A_RUN

    def run(self, count: int, effort: Effort) -> list[Totals]:
        def run_batch(batch: Batch, stop: np.ndarray) -> Totals:
            size, word = batch
            rng = np.random.default_rng(word)
            totals = Totals.of(np.empty((1, 0, self.values.size)), 0.0)
            for _ in range(size):
                copies = self._one_run(self.updates, rng, stop)
                if stop[0]:
                    break
                low, high = copies.T if self.prospect.by_node else copies.mean(axis=0)[:, None]
                middle = (low + high)[None, None] / 2
                totals = totals.plus(Totals.of(middle, self.first_cost, gaps=np.abs(1.0 * high - low)))
            return totals

        return effort.time_limit.run(run_batch, batches_of(count, self.cost(), effort.stream), "runs")

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        if not self.prospect.by_node:
            return super().goals(seen)
        goal = NODE_TOLERANCE if self.effort.tol == math.inf else self.effort.tol
        return goal, goal

    def _one_run(self, updates: float, rng: np.random.Generator, stop: np.ndarray) -> np.ndarray:
        """Give each node's type in the two copies, after about so many updates."""
        n = self.process.n
        seeds = self.prospect.seeds
        copies = np.zeros((n, 2), np.uint8)
        if self.prospect.horizon == math.inf:
            copies[:, 1] = 1
        else:
            copies[rng.choice(n, seeds.k, False, seeds.chances) if isinstance(seeds, RandomSeeds) else seeds] = 1
        is_pinned = self.pinned.chances != FREE
        tosses = rng.random(self.pinned.tosses.max() + 2)[self.pinned.tosses[is_pinned]]
        copies[is_pinned] = (tosses < self.pinned.chances[is_pinned])[:, None]
        _update(self.tables, copies, rng.poisson(updates), rng.integers(2**64, dtype=np.uint64), stop)
        return copies

    def _until_settled(self) -> float:
        """Find by trial runs after how many updates the copies agree, or give up."""
        effort = self.effort.child("trial").share(PILOT_SHARE)
        longest = _LONGEST_RUN + _LONGEST_RUN_PER_NODE * self.process.n
        updates = float(self.process.n)
        if not (self.pinned.chances == FREE).any():
            return 0.0

        def differing(word: np.uint64, stop: np.ndarray) -> float:
            return float(np.ptp(self._one_run(updates, np.random.default_rng(word), stop), axis=1).mean())

        while 2 * updates < longest and not effort.time_limit.ended():
            if sum(effort.time_limit.run(differing, list(effort.stream.words(_TRIAL_RUNS)), "trial runs")) <= _SETTLED:
                break
            updates *= 2
        return 2 * updates


def _tables_for(process: Process, is_free: np.ndarray) -> tuple[Tables, float]:
    """Give the rate of all updates too."""
    rule = process.rule
    assert isinstance(rule, DualRule)
    of_mutants, of_residents = process.weights
    higher = with_entries(of_mutants, np.maximum(of_mutants.data, of_residents.data))
    by_deme = row_sums(higher) if rule.arcs_fire_alone else np.ones(higher.shape[0])
    rates = process.drift.pace * process.demes.to_nodes(by_deme)
    noise = process.influences.noise
    totals = (rates + sum(noise)) * is_free
    r = np.full(process.n, process.r, float)
    tables = Tables(
        nodes=Neighbours.of(sparse.csr_array((totals if totals.any() else rates)[None])),
        rates=rates,
        noise=noise,
        parents=Neighbours.of(higher, process.demes),
        is_accepted=np.column_stack([np.minimum(1, 1 / r), np.minimum(1, r)]),
        by_parent=rule.bias_is_the_parents,
        draws_again=not rule.arcs_fire_alone,
    )
    return tables, float(totals.sum())


@kernel
def _update(tables: Tables, copies: np.ndarray, updates: int, rng: Word, stop: np.ndarray) -> None:
    turning_mutant, turning_resident = tables.noise
    for _ in range(updates):
        rng, node = next_neighbour(rng, tables.nodes, ZERO)
        rng, uniform = next_uniform(rng)
        point = uniform * (tables.rates[node] + turning_mutant + turning_resident)
        rng, word = next_word(rng)
        for copy in range(2):
            if point < turning_mutant + turning_resident:
                copies[node, copy] = point < turning_mutant
            else:
                _copy_a_parent(tables, copies, copy, node, word, stop)
        if stopped(stop):
            return


@inlined
def _copy_a_parent(tables: Tables, copies: np.ndarray, copy: int, node: Word, rng: Word, stop: np.ndarray) -> None:
    while not stopped(stop):
        rng, parent = next_neighbour(rng, tables.parents, node)
        rng, uniform = next_uniform(rng)
        if uniform < tables.is_accepted[parent if tables.by_parent else node, copies[parent, copy]]:
            copies[node, copy] = copies[parent, copy]
            return
        if not tables.draws_again:
            return

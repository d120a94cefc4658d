"""The paper's Monte Carlo method: run the process to its end, many times."""

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.budget import Budget
from fixmax.fixation.compiled import inlined, kernel
from fixmax.fixation.draws import (
    ONE,
    U64,
    Neighbours,
    Word,
    coin_threshold,
    next_neighbour,
    next_uniform,
    next_word,
    stopped,
    wide_multiply,
)
from fixmax.fixation.intervals import Estimate, binomial_interval
from fixmax.fixation.streams import Stream
from fixmax.network import Network

EXTINCT, FIXED, UNFINISHED = 0, 1, 2
NO_CAP = 2**62


@dataclass(frozen=True)
class Runs:
    outcomes: np.ndarray
    steps: np.ndarray

    def count(self, outcome: int) -> int:
        return int(np.count_nonzero(self.outcomes == outcome))


def simulate(
    network: Network,
    seeds: np.ndarray,
    r: float,
    run_seeds: np.ndarray,
    budget: Budget,
    step_cap: int = NO_CAP,
) -> Runs:
    """One run for each random seed. Fewer if the budget ends; a run that is cut short is UNFINISHED."""
    graph = Neighbours.of(network)
    # The kernel follows the fitter type, which below r = 1 is the resident.
    fitter = np.full(network.n, r < 1, np.uint8)
    fitter[seeds] = r >= 1
    bias = float(max(r, 1 / r))

    def run_batch(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return _run_many(graph, fitter, bias, coin_threshold(1 - 1 / bias), batch, step_cap, stop)

    batches = budget.run(run_batch, np.array_split(run_seeds, min(len(run_seeds), 64)), "forward runs")
    holding, steps = np.concatenate([np.empty((0, 2), np.int64), *batches]).T
    mutants = holding if r >= 1 else network.n - holding
    return Runs(np.select([mutants == 0, mutants == network.n], [EXTINCT, FIXED], UNFINISHED), steps)


def estimate(network: Network, seeds: np.ndarray, r: float, tol: float, stream: Stream, budget: Budget) -> Estimate:
    """Add runs until the interval is narrow enough. An unfinished run counts against both of its ends."""
    total = fixed = unfinished = 0
    wanted = max(100, math.ceil(3.7 / tol))
    while True:
        wanted = min(wanted, 10**6)
        runs = simulate(network, seeds, r, stream.child(total).seeds(wanted), budget)
        total += len(runs.steps)
        fixed += runs.count(FIXED)
        unfinished += runs.count(UNFINISHED)
        low, high = binomial_interval(fixed, total)[0], binomial_interval(fixed + unfinished, total)[1]
        value = (fixed + unfinished / 2) / total if total else 0.5
        reach = max(value - low, high - value)
        if reach <= tol:
            return Estimate(value, low, high, "forward")
        if reason := budget.ended():
            notice = f"{reason} after {total - unfinished} runs, so the interval is wider than was asked."
            return Estimate(value, low, high, "forward", notice)
        wanted = math.ceil(total * min(4, (reach / tol) ** 2 - 0.98))


@kernel
def _run_many(
    graph: Neighbours,
    start: np.ndarray,
    r: float,
    redraw: Word,
    seeds: np.ndarray,
    cap: int,
    stop: np.ndarray,
) -> np.ndarray:
    """For each run: how many nodes the fitter type holds at the end, and the steps taken."""
    ends = np.empty((len(seeds), 2), np.int64)
    initial = np.count_nonzero(start)
    for run in range(len(seeds)):
        if stopped(stop):
            return ends[:run]
        types, rng, holding, steps = start.copy(), seeds[run], initial, 0
        while 0 < holding < len(types) and steps < cap and not stopped(stop):
            rng, holding, taken = _advance(graph, types, r, redraw, rng, holding, min(cap - steps, 1 << 16))
            steps += taken
        ends[run, 0], ends[run, 1] = holding, steps
    return ends


@inlined
def _advance(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, holding: int, steps: int
) -> tuple[Word, int, int]:
    n = U64(len(types))
    for step in range(steps):
        rng, word = next_word(rng)
        node, coin = wide_multiply(word, n)
        rng, parent = next_neighbour(rng, graph, node)
        born = types[parent]
        # Rejection sampling by fitness: a parent of the weaker type stands with chance 1/r.
        if coin < redraw:
            rng, born = _redraw(graph, types, r, redraw, rng, node, born)
        holding += int(np.int64(born) - np.int64(types[node]))
        types[node] = born
        if U64(holding - 1) >= n - ONE:
            return rng, holding, step + 1
    return rng, holding, steps


@inlined
def _redraw(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, node: Word, born: np.uint8
) -> tuple[Word, np.uint8]:
    for _ in range(8):
        rng, parent = next_neighbour(rng, graph, node)
        born = max(born, types[parent])
        rng, coin = next_word(rng)
        if coin >= redraw:
            return rng, born
    # At a huge r rejections never end. They have no memory, so one direct draw can finish the job.
    fitter = weaker = 0.0
    for arc in range(graph.offsets[node], graph.offsets[node + ONE]):
        fitter += graph.shares[arc] * types[graph.nodes[arc]]
        weaker += graph.shares[arc] * (1 - types[graph.nodes[arc]])
    rng, uniform = next_uniform(rng)
    return rng, max(born, np.uint8(uniform * (r * fitter + weaker) < r * fitter))

"""Runs of the process as the paper defines it, step by step to the end."""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.process import Process
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.budget import Budget
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import (
    ONE,
    U64,
    Neighbours,
    Word,
    next_neighbour,
    next_uniform,
    next_word,
    stopped,
    wide_multiply,
)

EXTINCT, FIXED, UNFINISHED = 0, 1, 2
NO_CAP = 2**62
_BATCHES = 64  # enough to keep any laptop's threads busy to the end
_STEPS_BETWEEN_CHECKS = 2**16  # of the stop flag: under a millisecond
_MOST_REDRAWS = 8  # then it is cheaper to weigh all the neighbours


@dataclass(frozen=True)
class Runs:
    outcomes: np.ndarray
    steps: np.ndarray

    def count(self, outcome: int) -> int:
        return int(np.count_nonzero(self.outcomes == outcome))


def simulate(process: Process, seeds: Seeds, words: np.ndarray, budget: Budget, step_cap: int = NO_CAP) -> Runs:
    """One run for each random word. Fewer if the budget ends; a run that is cut short is UNFINISHED."""
    graph, advantage, draw_again = process.rule
    shuffled = isinstance(seeds, RandomSeeds)
    fitter = process.fitter_nodes(np.arange(seeds.k) if isinstance(seeds, RandomSeeds) else seeds).astype(np.uint8)

    def run_batch(batch: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return _run_many(graph, fitter, shuffled, advantage, draw_again, batch, step_cap, stop)

    batches = budget.run(run_batch, np.array_split(words, min(len(words), _BATCHES)), "forward runs")
    holding, steps = np.concatenate([np.empty((0, 2), np.int64), *batches]).T
    mutants = holding if process.r >= 1 else process.n - holding
    return Runs(np.select([mutants == 0, mutants == process.n], [EXTINCT, FIXED], UNFINISHED), steps)


def replay(process: Process, seeds: np.ndarray, word: np.uint64, steps: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """The mutants' share of the nodes after each of these rising numbers of steps, in the run that this word gives."""
    fitter = process.fitter_nodes(seeds).astype(np.uint8)
    shares = _replay(*process.rule, fitter, word, np.diff(steps, prepend=0).astype(np.int64), stop) / process.n
    return shares if process.r >= 1 else 1 - shares


@kernel
def _replay(
    graph: Neighbours, r: float, redraw: Word, types: np.ndarray, rng: Word, spans: np.ndarray, stop: np.ndarray
) -> np.ndarray:
    holdings, holding = np.empty(len(spans), np.int64), np.count_nonzero(types)
    for index in range(len(spans)):
        if stopped(stop):
            return holdings[:index]
        if 0 < holding < len(types):
            rng, holding, _ = _advance(graph, types, r, redraw, rng, holding, spans[index])
        holdings[index] = holding
    return holdings


@kernel
def _run_many(
    graph: Neighbours,
    start: np.ndarray,
    shuffled: bool,
    r: float,
    redraw: Word,
    seeds: np.ndarray,
    cap: int,
    stop: np.ndarray,
) -> np.ndarray:
    """For each run: how many nodes the fitter type holds at the end, and the steps taken."""
    ends = np.empty((len(seeds), 2), np.int64)
    initial = np.int64(0)
    for is_fitter in start:
        initial += is_fitter
    for run in range(len(seeds)):
        if stopped(stop):
            return ends[:run]
        types, rng, holding, steps = start.copy(), seeds[run], int(initial), 0
        for node in range(len(types) if shuffled else 0):
            rng, word = next_word(rng)
            other = wide_multiply(word, U64(node + 1))[0]
            types[node], types[other] = types[other], types[node]
        while 0 < holding < len(types) and steps < cap and not stopped(stop):
            rng, holding, taken = _advance(
                graph, types, r, redraw, rng, holding, min(cap - steps, _STEPS_BETWEEN_CHECKS)
            )
            steps += taken
        ends[run, 0], ends[run, 1] = holding, steps
    return ends


@inlined
def _advance(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, holding: int, steps: int
) -> tuple[Word, int, int]:
    # A constant flag makes two loops, and keeps each one's variables in registers.
    if len(graph.aliases):
        return _take_steps(graph, types, r, redraw, rng, holding, steps, True)
    return _take_steps(graph, types, r, redraw, rng, holding, steps, False)


@inlined
def _take_steps(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, holding: int, steps: int, weighted: bool
) -> tuple[Word, int, int]:
    n = U64(len(types))
    for step in range(steps):
        rng, word = next_word(rng)
        node, coin = wide_multiply(word, n)
        if weighted:
            rng, parent = next_neighbour(rng, graph, node)
        else:
            # What is left of a word after a draw is still uniform, so one word serves the whole step.
            first = U64(graph.offsets[node])
            slot, coin = wide_multiply(coin, U64(graph.offsets[node + ONE]) - first)
            parent = U64(graph.nodes[first + slot])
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
    for _ in range(_MOST_REDRAWS):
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

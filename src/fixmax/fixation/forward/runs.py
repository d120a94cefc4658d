"""Runs of the process, step by step to the end."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.process import Process, kept
from fixmax.fixation.rules.rule import Steps
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.compiled import call, kernel
from fixmax.runtime.draws import NO_CAP, U64, Word, next_by_sums, next_word, stopped, wide_multiply
from fixmax.runtime.time_limit import TimeLimit, in_batches

EXTINCT, FIXED, UNFINISHED = 0, 1, 2
STEPS_IN_AN_EVENT = 2  # work is counted in events of the dual, which take longer
_STEPS_BETWEEN_CHECKS = 2**16  # of the stop flag: under a millisecond


@dataclass(frozen=True)
class Runs:
    outcomes: np.ndarray
    steps: np.ndarray

    def count(self, outcome: int) -> int:
        return int(np.count_nonzero(self.outcomes == outcome))


@kept
def _steps_of(process: Process) -> Steps:
    return process.rule.steps(process)


def simulate(process: Process, seeds: Seeds, words: np.ndarray, time_limit: TimeLimit, step_cap: int = NO_CAP) -> Runs:
    """One run for each random word. Fewer if the time is up; a run that is cut short is UNFINISHED."""
    batches = time_limit.run(_runner(process, seeds, step_cap), in_batches(words, process.n), "forward runs")
    return _runs_from(process, np.concatenate([np.empty((0, 2), np.int64), *batches]))


def simulate_each(process: Process, jobs: Sequence[tuple[Seeds, np.ndarray]], time_limit: TimeLimit) -> list[Runs]:
    """The runs of each job, which is some seeds and random words. The list is short if the time is up."""
    _steps_of(process)  # once, before the threads need it

    def run_job(job: tuple[Seeds, np.ndarray], stop: np.ndarray) -> Runs:
        seeds, words = job
        return _runs_from(process, _runner(process, seeds, NO_CAP)(words, stop))

    return time_limit.run(run_job, jobs, "forward runs")


def _runner(process: Process, seeds: Seeds, step_cap: int) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """A function from random words and the stop flag to the ends of their runs."""
    steps = _steps_of(process)
    shuffled = False
    placing = np.empty(0)
    if isinstance(seeds, RandomSeeds):
        shuffled = seeds.chances is None
        placing = seeds.running_sums()
        seeds = np.arange(seeds.k)
    fitter = process.sides.fitter_nodes(process.n, seeds)
    return lambda words, stop: _run_many(steps, fitter, shuffled, placing, words, step_cap, stop)


def _runs_from(process: Process, ends: np.ndarray) -> Runs:
    holding, taken = ends.T
    mutants = process.sides.other_view(holding, process.n)
    return Runs(np.where(mutants == 0, EXTINCT, np.where(mutants == process.n, FIXED, UNFINISHED)), taken)


def replay(process: Process, seeds: np.ndarray, word: np.uint64, steps: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """The mutants' share of the nodes after each of these rising numbers of steps, in the run that this word gives."""
    fitter, spans = process.sides.fitter_nodes(process.n, seeds), np.diff(steps, prepend=0).astype(np.int64)
    return process.sides.other_view(_replay(_steps_of(process), fitter, word, spans, stop) / process.n)


@kernel
def _replay(steps: Steps, types: np.ndarray, rng: Word, spans: np.ndarray, stop: np.ndarray) -> np.ndarray:
    holdings, holding = np.empty(len(spans), np.int64), np.count_nonzero(types)
    for index in range(len(spans)):
        left = spans[index]
        while left and 0 < holding < len(types) and not stopped(stop):
            rng, holding, taken = call(steps.take, steps.tables, types, rng, holding, left)
            left -= taken
        if stopped(stop):
            return holdings[:index]
        holdings[index] = holding
    return holdings


@kernel
def _run_many(
    steps: Steps, start: np.ndarray, shuffled: bool, placing: np.ndarray, words: np.ndarray, cap: int, stop: np.ndarray
) -> np.ndarray:
    """For each run: how many nodes the fitter type holds at the end, and the steps taken.

    Random seeds start on the first nodes. They are then ``shuffled``, or the only one is moved by ``placing``.
    """
    ends = np.empty((len(words), 2), np.int64)
    initial = np.int64(0)
    for is_fitter in start:
        initial += is_fitter
    for run in range(len(words)):
        if stopped(stop):
            return ends[:run]
        types, rng, holding, done = start.copy(), words[run], int(initial), 0
        for node in range(len(types) if shuffled else 0):
            rng, word = next_word(rng)
            other = wide_multiply(word, U64(node + 1))[0]
            types[node], types[other] = types[other], types[node]
        if len(placing):
            rng, place = next_by_sums(rng, placing)
            types[0], types[place] = types[place], types[0]
        while 0 < holding < len(types) and done < cap and not stopped(stop):
            most = min(cap - done, _STEPS_BETWEEN_CHECKS)
            rng, holding, taken = call(steps.take, steps.tables, types, rng, holding, most)
            done += taken
        ends[run, 0], ends[run, 1] = holding, done
    return ends

"""Makes runs of the process, step by step to the end.

A *step* is one update by the rule, and counts even if it changes nothing. A run follows from one random *word*, a
64-bit seed for its generator. The compiled code follows the *fitter* type, which for r < 1 is the residents.
``process.sides`` translates between that view and the mutants'.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.rules.rule import Steps
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.runtime.compiled import call, kernel
from fixmax.runtime.draws import NO_CAP, U64, Word, next_by_sums, next_word, stopped, wide_multiply
from fixmax.runtime.time_limit import TimeLimit, in_batches

# The outcomes of a run, for the mutants.
EXTINCT = 0
FIXED = 1
UNFINISHED = 2

STEPS_IN_AN_EVENT = 2  # work is counted in events of the dual, which take longer
_STEPS_BETWEEN_CHECKS = 2**16  # of the stop flag: under a millisecond


@dataclass(frozen=True)
class Runs:
    """The outcome of each of some runs, and the number of steps that it took."""

    outcomes: np.ndarray
    steps: np.ndarray

    def count(self, outcome: int) -> int:
        """Count the runs with this outcome."""
        return int(np.count_nonzero(self.outcomes == outcome))


def simulate(process: Process, seeds: Seeds, words: np.ndarray, time_limit: TimeLimit, step_cap: int = NO_CAP) -> Runs:
    """Make one run for each random word, or fewer if the time is up. A run that is cut short is UNFINISHED."""
    batches = time_limit.run(_runner(process, seeds, step_cap), in_batches(words, process.n), "forward runs")
    no_ends = np.empty((0, 2), np.int64)  # in case there was no time for any batch
    return _runs_from(process, np.concatenate([no_ends, *batches]))


def simulate_each(process: Process, jobs: Sequence[tuple[Seeds, np.ndarray]], time_limit: TimeLimit) -> list[Runs]:
    """Make the runs of each job, which is some seeds and random words. The list is short if the time is up."""
    _steps_of(process)  # once, before the threads need it

    def run_job(job: tuple[Seeds, np.ndarray], stop: np.ndarray) -> Runs:
        seeds, words = job
        run_words = _runner(process, seeds, NO_CAP)
        return _runs_from(process, run_words(words, stop))

    return time_limit.run(run_job, jobs, "forward runs")


def replay(process: Process, seeds: np.ndarray, word: np.uint64, steps: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Repeat the run of this word, and give the mutants' share of the nodes after each of these numbers of steps."""
    is_fitter = process.sides.fitter_nodes(process.n, seeds)
    spans = np.diff(steps, prepend=0).astype(np.int64)
    fitter_counts = _replay(_steps_of(process), is_fitter, word, spans, stop)
    return process.sides.other_view(fitter_counts / process.n)


@kept
def _steps_of(process: Process) -> Steps:
    """Give the rule's compiled function that takes steps, with its tables. They are built once for a process."""
    return process.forward_steps()


def _runner(process: Process, seeds: Seeds, step_cap: int) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """Make a function that takes random words and the stop flag, and gives the ends of their runs."""
    steps = _steps_of(process)
    shuffled = False
    placing = np.empty(0)
    if isinstance(seeds, RandomSeeds):
        shuffled = seeds.chances is None
        placing = seeds.running_sums()
        seeds = np.arange(seeds.k)
    is_fitter = process.sides.fitter_nodes(process.n, seeds)
    return lambda words, stop: _run_many(steps, is_fitter, shuffled, placing, words, step_cap, stop)


def _runs_from(process: Process, ends: np.ndarray) -> Runs:
    """Turn the ends that ``_run_many`` gives into outcomes for the mutants."""
    fitter_counts, steps = ends.T
    mutants = process.sides.other_view(fitter_counts, process.n)
    outcomes = np.full(len(ends), UNFINISHED)
    outcomes[mutants == process.n] = FIXED
    outcomes[mutants == 0] = EXTINCT
    return Runs(outcomes, steps)


@kernel
def _run_many(
    steps: Steps, start: np.ndarray, shuffled: bool, placing: np.ndarray, words: np.ndarray, cap: int, stop: np.ndarray
) -> np.ndarray:
    """Make a run of at most ``cap`` steps for each word. Give its *end*: the fitter nodes' number, and the steps taken.

    ``start`` is 1 at the fitter nodes. Random seeds come on the first nodes, and are moved anew for each run. Either
    all nodes are ``shuffled``, or the only seed is placed by ``placing``, the running sums of the nodes' chances.
    """
    ends = np.empty((len(words), 2), np.int64)
    fitter_at_start = np.int64(0)
    for is_fitter in start:
        fitter_at_start += is_fitter
    for run in range(len(words)):
        if stopped(stop):
            return ends[:run]
        types = start.copy()
        rng = words[run]
        if shuffled:  # by Fisher and Yates's method
            for node in range(len(types)):
                rng, word = next_word(rng)
                other = wide_multiply(word, U64(node + 1))[0]
                types[node], types[other] = types[other], types[node]
        if len(placing):
            rng, place = next_by_sums(rng, placing)
            types[0], types[place] = types[place], types[0]

        fitter_count = int(fitter_at_start)
        done = 0
        while 0 < fitter_count < len(types) and done < cap and not stopped(stop):
            most = min(cap - done, _STEPS_BETWEEN_CHECKS)
            rng, fitter_count, taken = call(steps.take, steps.tables, types, rng, fitter_count, most)
            done += taken
        ends[run, 0] = fitter_count
        ends[run, 1] = done
    return ends


@kernel
def _replay(steps: Steps, types: np.ndarray, rng: Word, spans: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Make one run, and give the number of fitter nodes after each span of steps. The list is short if stopped."""
    fitter_counts = np.empty(len(spans), np.int64)
    fitter_count = np.count_nonzero(types)
    for index in range(len(spans)):
        left = spans[index]
        while left and 0 < fitter_count < len(types) and not stopped(stop):
            rng, fitter_count, taken = call(steps.take, steps.tables, types, rng, fitter_count, left)
            left -= taken
        if stopped(stop):
            return fitter_counts[:index]
        fitter_counts[index] = fitter_count
    return fitter_counts

"""What runs that only flip observe: their luck, the steps that they take, or their mutants at given times.

**Steps.** The skipped steps are not drawn, but their mean is known. Let Z be the rate at which steps are taken in a
configuration, and R the rate of flips. The next flip is then Z / R steps away on average, whichever flip it is. So the
sum of Z / R along a run has the same mean as its number of steps, also among the runs that fix, and less noise.
"""

import numpy as np

from fixmax.fixation.methods.controls.kernels import Window
from fixmax.fixation.methods.flips.rates import CANCELLATION
from fixmax.fixation.methods.flips.stepper import ADDITIONS_IN_AN_EVENT, Run, State, Tables, clear, start, step
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import Word, next_exponential, seldom, stopped


@inlined
def advance(
    tables: Tables, state: State, run: Run, window: Window, rng: Word, stop: np.ndarray
) -> tuple[Word, Run, float, float]:
    """Flip until the run leaves the window. Give its luck in the level and in the number of mutants too."""
    first = run
    expected_level = 0.0
    expected_mutants = 0.0
    while (
        window.low_level < run.level < window.high_level
        and window.fewest_mutants < run.mutants < window.most_mutants
        and run.events < window.most_events
        and not stopped(stop)
    ):
        wait = 1 / run.sums.base
        expected_level += wait * run.sums.level_drift
        expected_mutants += wait * run.sums.mutant_drift
        rng, run, _ = step(tables, state, run, rng)
    return rng, run, run.level - first.level - expected_level, run.mutants - first.mutants - expected_mutants


@kernel
def time_runs(
    tables: Tables,
    state: State,
    seeds: np.ndarray,
    placing: np.ndarray,
    step_rates: np.ndarray,
    most_events: int,
    ends: np.ndarray,
    rng: Word,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Make a run for each row of ``ends``, and note its last mutants and its steps. Give the runs begun, and the work.

    ``step_rates`` has, by slot and type, the rate at which one member is picked for a step.
    """
    events = 0
    for index in range(len(ends)):
        if stopped(stop):
            return index, events
        rng, run = start(tables, state, seeds, placing, rng)
        steps = 0.0
        step_rate = 0.0
        step_rate_peak = np.inf  # so that the first pass adds the rates up
        while 0 < run.mutants < len(tables.of_node) and run.events < most_events and not stopped(stop):
            if seldom(step_rate < CANCELLATION * step_rate_peak):
                step_rate = _total_step_rate(step_rates, state)
                step_rate_peak = 0.0
                events += len(state.types) // ADDITIONS_IN_AN_EVENT
            step_rate_peak = max(step_rate_peak, step_rate)
            steps += step_rate / run.sums.base
            before = run.mutants
            rng, run, slot = step(tables, state, run, rng)
            step_rate += (run.mutants - before) * (step_rates[slot, 1] - step_rates[slot, 0])
        ends[index, 0] = run.mutants
        ends[index, 1] = steps
        events += run.events + clear(tables, state, run)
    return len(ends), events


@kernel
def watch(
    tables: Tables,
    state: State,
    seeds: np.ndarray,
    placing: np.ndarray,
    times: np.ndarray,
    counts: np.ndarray,
    rng: Word,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Make a run for each row of ``counts``, and note there its mutants at each of the times, which increase.

    Give the number of runs that were finished, and the work.
    """
    events = 0
    for index in range(len(counts)):
        rng, run = start(tables, state, seeds, placing, rng)
        time = 0.0
        looks = 0
        while not stopped(stop):
            # Wait for the next flip, which may never come, and take the looks that fall before it.
            rng, wait = next_exponential(rng)
            time += wait / run.sums.base if run.mutants and run.sums.base > 0 else np.inf
            while looks < len(times) and times[looks] < time:
                counts[index, looks] = run.mutants
                looks += 1
            if looks == len(times):
                break
            rng, run, _ = step(tables, state, run, rng)
        events += run.events + len(times)
        if looks < len(times):
            return index, events
        events += clear(tables, state, run)
    return len(counts), events


@inlined
def _total_step_rate(step_rates: np.ndarray, state: State) -> float:
    """Add up Z, the rate at which steps are taken."""
    total = 0.0
    for slot in range(len(state.types)):
        total += state.rates.members[slot] * step_rates[slot, state.types[slot]]
    return total

"""The fixation probability (fp) from runs that only flip, with the controls of ``fixation/methods/controls/``."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.methods.controls import sampler as controls
from fixmax.fixation.methods.controls.kernels import Stepper
from fixmax.fixation.methods.flips import kernels, stepper
from fixmax.fixation.methods.flips.rates import WORK_IN_A_PROPOSAL
from fixmax.fixation.methods.flips.runs import layout_of, longest_run
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import UNSEEN, Estimate
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.effort import PILOT_SHARE, Effort

_FEWEST_FIXATIONS = 24  # in any useful sample


def estimates(
    process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf, ceiling: float = math.inf
) -> list[Estimate]:
    """See ``controls.estimates``."""
    layout = layout_of(process)
    has_pi = process.drift.solved_within(effort.time_limit.share(PILOT_SHARE))
    masses = process.pi if has_pi else np.full(process.n, 1 / process.n)
    levels = controls.levels_of(masses[layout.slots.example_nodes])
    tables = layout.tables._replace(rates=layout.tables.rates._replace(levels=levels))
    functions = map(as_argument, (stepper.start, kernels.advance, stepper.clear))
    flips = Stepper(*functions, tables)  # type: ignore[call-arg]
    runs = controls.Runs("flips", flips, layout.new_state, levels[layout.slots.of_node], has_pi, longest_run(process))
    return controls.estimates(process, runs, sets, effort, allowance, ceiling)


def least_events(process: Process, seed_count: int, fp_in_goals: float) -> float:
    """Forecast, on the low side and with no run made, the events for an fp that is so many times its goal."""
    advantage = process.advantage if process.has_dual else math.inf
    # Under an advantage a, a flip gains (a - 1) / (a + 1) nodes on average. Near a = 1 it is a fair walk.
    fair_walk = process.n / 3
    flips_per_node = min(fair_walk, 1 + 2 / (advantage - 1)) if advantage > 1 else fair_walk
    gained = (process.n - seed_count) / max(1.0, controls.sure_exponent(process) / 2)  # the roulette ends a run there
    fixations = _FEWEST_FIXATIONS + UNSEEN * fp_in_goals  # to rule out a rare loss on the way
    return fixations * gained * flips_per_node * WORK_IN_A_PROPOSAL

"""The fixation probability (fp) from runs that only flip, with the controls of ``fixation/methods/controls/``."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.methods.controls import sampler as controls
from fixmax.fixation.methods.controls.kernels import Stepper
from fixmax.fixation.methods.flips import kernels, stepper
from fixmax.fixation.methods.flips.runs import layout_of, longest_run
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import Estimate
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort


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


def estimates_in_minutes(
    process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf
) -> list[Estimate]:
    """Where flips stand in for chains that are of no use, they get a few minutes, and give what they have by then."""
    has_ceiling = process.has_dual and allowance == math.inf
    return estimates(process, sets, effort, allowance, HOPELESS_EVENTS if has_ceiling else math.inf)

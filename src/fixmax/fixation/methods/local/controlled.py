"""Local runs with the controls of ``controls/``. A proven bound lets them stop early, so they need no dual.

No rate is summed here, so the luck is found in another way. Unbiased copying leaves the mass the same on average. So
if each flip counts with its unbiased rate over its true one, the sum has the mean 0.
"""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.methods.controls import sampler as controls
from fixmax.fixation.methods.controls.kernels import Stepper
from fixmax.fixation.methods.local import kernels
from fixmax.fixation.methods.local.runs import STEP_COST, tables_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.intervals import Estimate
from fixmax.matrices import of_each_copier, row_sums
from fixmax.runtime.compiled import as_argument
from fixmax.runtime.effort import Effort

# Over √n. Where some node has more of π, the bound is too weak, and a sample of the dual ends runs sooner.
_HEAVIEST = 10
_WEAK_EDGE = 1e-3  # of the heaviest into its node
_MOST_EVENTS = 10**7
_MOST_EVENTS_PER_NODE = 5000


def suits(process: Process) -> bool:
    if not (process.dual_rule.arcs_fire_alone and np.min(process.r) > 1):
        return False
    return bool(process.pi.max() <= _HEAVIEST / math.sqrt(process.n))


def has_weak_edges(process: Process) -> bool:
    """Tell whether a local run might wait long behind an edge, where flips would skip the wait."""
    weights = process.network._weights_of_pairs
    heaviest = np.maximum.reduceat(weights.data, weights.indptr[:-1])
    return bool((weights.data < _WEAK_EDGE * of_each_copier(weights, heaviest)).any())


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf) -> list[Estimate]:
    """See ``controls.estimates``."""
    tables = tables_of(process)._replace(masses=controls.levels_of(process.pi))
    mutant_weights, resident_weights = process.weights
    drift = process.drift
    demes = process.demes
    unbiased_shares = np.column_stack(
        [
            drift.leaving / demes.to_nodes(row_sums(resident_weights)),
            drift.copied / demes.to_nodes(demes.copied(mutant_weights)),
        ]
    )
    functions = map(as_argument, (kernels.start, kernels.advance, kernels.clear))
    stepper = Stepper(*functions, (tables, unbiased_shares))  # type: ignore[call-arg]
    most_events = _MOST_EVENTS + _MOST_EVENTS_PER_NODE * process.n
    runs = controls.Runs(
        "local", stepper, lambda: kernels.no_mutants(tables), tables.masses, True, most_events, STEP_COST
    )
    return controls.estimates(process, runs, sets, effort, allowance)

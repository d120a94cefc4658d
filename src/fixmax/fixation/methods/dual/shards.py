"""Chains that are run ahead of time, in several jobs. The estimate comes out the same with or without them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.methods.dual.chains import Moments
from fixmax.fixation.methods.dual.scorer import Scorer, chains_run_ahead
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.sampling import draws_needed

_TRIAL_SHORTENING = 8  # the trial that predicts the number of chains is this much shorter than they are
_SPARE_CHAINS = 1.2  # since the prediction is rough, and a missing chain must be run by one job alone


@dataclass(frozen=True)
class Shard:
    """The chains that one job has run."""

    identity: str  # of the very estimate that they were run for
    chains: np.ndarray  # their numbers
    hits: np.ndarray  # of each, as ``Scorer.run`` gives them


NO_SHARD = Shard("", np.empty(0, np.int64), np.empty(0, np.int64))


def run_shard(scorer: Scorer, part: int, parts: int) -> Shard:
    """Run one of so many even parts of the chains that the scorer is expected to need."""
    needed = _forecast_chains(scorer)
    total = math.ceil(min(_SPARE_CHAINS * needed, scorer.most))
    chains = range(part, total, parts)
    return Shard(scorer.identity(), np.array(chains, np.int64), scorer.run(chains))


def _forecast_chains(scorer: Scorer) -> float:
    """Predict the chains needed from a trial with short ones. It overwrites what the scorer has seen."""
    schedule = scorer.schedule
    trial = schedule._replace(samples=max(1, schedule.samples // _TRIAL_SHORTENING))
    words = scorer.effort.stream.child("trial").words(scorer.first)
    means = scorer.run_on(trial, words) / trial.samples
    # Full chains would vary less, by the square root of the ratio of the lengths.
    centre = means.mean(axis=0)
    scaled = centre + (means - centre) * math.sqrt(trial.samples / schedule.samples)
    scorer.seen = Moments.of(scaled)
    scorer.drawn = len(scaled)
    return draws_needed(scorer, np.maximum(scorer.effort.tol, scorer.seen.gaps))


def adopt(process: Process, shards: Iterable[Shard]) -> None:
    """Store the shards' chains with the process, where a scorer with their identity will find them."""
    store = chains_run_ahead(process)
    for shard in shards:
        hits_by_chain = store.setdefault(shard.identity, {})
        hits_by_chain.update(zip(shard.chains.tolist(), shard.hits, strict=True))

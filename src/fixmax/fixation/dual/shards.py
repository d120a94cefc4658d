"""Chains that are run ahead of time, in several jobs. The estimate comes out the same with or without them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.dual.chains import Moments
from fixmax.fixation.dual.scorer import Scorer, chains_run_ahead
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import draws_needed

_TRIAL_SHORTENING = 8  # the trial that predicts the number of chains is this much shorter than they are
_SPARE_CHAINS = 1.2  # since the prediction is rough, and a missing chain must be run by one job alone


@dataclass(frozen=True)
class Shard:
    identity: str  # of the very estimate that they were run for
    chains: np.ndarray
    hits: np.ndarray


NO_SHARD = Shard("", np.empty(0, np.int64), np.empty(0, np.int64))


def run_shard(scorer: Scorer, part: int, parts: int) -> Shard:
    """One of so many even parts of the chains that the scorer is expected to need."""
    schedule = scorer.schedule
    trial = schedule._replace(samples=max(1, schedule.samples // _TRIAL_SHORTENING))
    means = scorer.run_on(trial, scorer.effort.stream.child("trial").words(scorer.first)) / trial.samples
    centre = means.mean(axis=0)
    scaled = centre + (means - centre) * math.sqrt(trial.samples / schedule.samples)
    scorer.seen, scorer.drawn = Moments.of(scaled), len(scaled)
    needed = draws_needed(scorer, np.maximum(scorer.effort.tol, scorer.seen.gaps))
    chains = range(part, math.ceil(min(_SPARE_CHAINS * needed, scorer.most)), parts)
    return Shard(scorer.identity(), np.array(chains, np.int64), scorer.run(chains))


def adopt(process: Process, shards: Iterable[Shard]) -> None:
    for shard in shards:
        chains_run_ahead(process).setdefault(shard.identity, {}).update(
            zip(shard.chains.tolist(), shard.hits, strict=True)
        )

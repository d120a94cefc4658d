"""Steps that choose and score seeds. Each draws from a stream named for its network, so order cannot matter."""

import math
from typing import Any

import numpy as np

import fixmax
from fixmax.api import arguments
from fixmax.fixation import auto
from fixmax.fixation.dual import shards
from fixmax.fixation.dual.scorer import Scorer
from fixmax.fixation.estimate import estimate_sets, for_scoring, undecided
from fixmax.fixation.forward.runs import FIXED, simulate
from fixmax.fixation.process import Process
from fixmax.io.stored import open_network
from fixmax.pipeline.job import Job, read_json, step, write_json
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream


def network_stream(job: Job) -> Stream:
    return Stream.of(job.params.random_seed).child(job.wildcards.network)


def run_options(job: Job) -> dict[str, Any]:
    rtol = job.params.relative_tolerance or math.inf
    return {"tol": job.params.tolerance, "rtol": rtol, "rng": network_stream(job).key, "threads": job.threads}


def estimate_columns(found: fixmax.Estimate) -> dict[str, float]:
    return {"fp": found.value, "low": found.low, "high": found.high}


@step
def centrality_seeds(job: Job) -> None:
    network, rng = open_network(job.input.network), network_stream(job).key
    options: dict[str, Any] = {"convention": job.params.convention, "rng": rng, "threads": job.threads}
    chosen = {
        name: fixmax.choose_seeds(network, job.params.budget, 1, name, **options) for name in job.params.strategies
    }
    write_json(chosen, job.output.seeds)


@step
def bias_aware_seeds(job: Job) -> None:
    network, r, strategy = open_network(job.input.network), float(job.wildcards.r), job.wildcards.strategy
    write_json(
        {strategy: fixmax.choose_seeds(network, job.params.budget, r, strategy, **run_options(job))},
        job.output.seeds,
    )


@step
def evaluate_shard(job: Job) -> None:
    process = _process(job)
    sets = undecided(process, [process.network.indices_of(seeds) for seeds in _seed_sets(job).values()])
    shard = shards.NO_SHARD
    if sets and process.r != 1 and not auto.is_small(process):
        scorer = Scorer(process, sets, _scoring_effort(job, process))
        shard = shards.run_shard(scorer, int(job.wildcards.shard), job.params.shards)
    np.savez(job.output.chains, identity=shard.identity, chains=shard.chains, hits=shard.hits)


@step
def evaluate(job: Job) -> None:
    process, sets = _process(job), _seed_sets(job)
    shards.adopt(process, map(_read_shard, job.input.shards))
    nodes = list(map(process.network.indices_of, sets.values()))
    estimates = estimate_sets(process, nodes, "auto", _scoring_effort(job, process))
    rows = [
        {"network": job.wildcards.network, "n": process.n, "k": len(seeds), "r": process.r, "strategy": name}
        | {**estimate_columns(found), "method": found.method, "seeds": seeds}
        for (name, seeds), found in zip(sets.items(), estimates, strict=True)
    ]
    write_json(rows, job.output.rows)


@step
def refine(job: Job) -> None:
    r = float(job.wildcards.r)
    best = fixmax.select_seeds(open_network(job.input.network), job.params.budget, r, "refined", **run_options(job))
    found, bound = best.estimate, best.upper_bound
    row = {"network": job.wildcards.network, "r": r, "strategy": "refined", **estimate_columns(found)}
    write_json(
        [row | {"upper_bound": bound, "ratio": bound and found.value / bound, "seeds": best.seeds}],
        job.output.rows,
    )


@step
def simulate_forward(job: Job) -> None:
    process, r = _process(job), float(job.wildcards.r)
    seeds = process.network.indices_of(read_json(job.input.seeds)["greedy"])
    # Each run has its own random word, so the number of shards does not change the totals.
    words = (
        network_stream(job).child("forward", r).seeds(job.params.runs)[int(job.wildcards.shard) :: job.params.shards]
    )
    runs = simulate(process, seeds, words.copy(), Budget(job.threads))
    steps = runs.steps.tolist()
    totals = {
        "runs": len(steps),
        "fixed": runs.count(FIXED),
        "steps": sum(steps),
        "squares": sum(s * s for s in steps),
    }
    write_json([{"network": job.wildcards.network, "r": r, **totals}], job.output.rows)


def _process(job: Job) -> Process:
    return Process(open_network(job.input.network), float(job.wildcards.r))


def _scoring_effort(job: Job, process: Process) -> Effort:
    return for_scoring(arguments.effort(**run_options(job), max_seconds=None), process)


def _seed_sets(job: Job) -> dict[str, list[str]]:
    chosen = {name: seeds for path in job.input.seeds for name, seeds in read_json(path).items()}
    return {name: chosen[name] for name in job.params.strategies}


def _read_shard(path: str) -> shards.Shard:
    with np.load(path) as stored:
        return shards.Shard(str(stored["identity"]), stored["chains"], stored["hits"])

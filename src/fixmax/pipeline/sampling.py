"""Steps that choose and score seeds. Each draws from a stream named for its network, so order cannot matter."""

from typing import Any

import numpy as np

import fixmax
from fixmax.api import scoring_stream
from fixmax.fixation import forward
from fixmax.fixation.budget import Budget
from fixmax.fixation.dual import Shard
from fixmax.fixation.estimate import run_shard
from fixmax.fixation.streams import Stream
from fixmax.io.stored import open_network
from fixmax.pipeline.job import Job, read_json, step, write_json


def network_stream(job: Job) -> Stream:
    return Stream.of(job.params.random_seed).child(job.wildcards.network)


def run_options(job: Job) -> dict[str, Any]:
    return {"tol": job.params.tolerance, "rng": network_stream(job).key, "threads": job.threads}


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
    network, r, options = open_network(job.input.network), float(job.wildcards.r), run_options(job)
    sets = [network.indices_of(seeds) for seeds in _seed_sets(job).values()]
    stream = scoring_stream(Stream.of(options["rng"]), r)
    shard = run_shard(
        network,
        sets,
        r,
        options["tol"],
        stream,
        Budget(job.threads),
        int(job.wildcards.shard),
        job.params.shards,
    )
    np.savez(job.output.chains, identity=shard.identity, chains=shard.chains, hits=shard.hits)


@step
def evaluate(job: Job) -> None:
    network, r, sets = open_network(job.input.network), float(job.wildcards.r), _seed_sets(job)
    estimates = fixmax.fixation_probabilities(
        network, sets.values(), r, **run_options(job), _shards=map(_read_shard, job.input.shards)
    )
    rows = [
        {"network": job.wildcards.network, "n": network.n, "k": len(seeds), "r": r, "strategy": name}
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
    network, r = open_network(job.input.network), float(job.wildcards.r)
    seeds = network.indices_of(read_json(job.input.seeds)["greedy"])
    # Each run has its own random word, so the number of shards does not change the totals.
    words = (
        network_stream(job).child("forward", r).seeds(job.params.runs)[int(job.wildcards.shard) :: job.params.shards]
    )
    runs = forward.simulate(network, seeds, r, words.copy(), Budget(job.threads))
    steps = runs.steps.tolist()
    totals = {
        "runs": len(steps),
        "fixed": runs.count(forward.FIXED),
        "steps": sum(steps),
        "squares": sum(s * s for s in steps),
    }
    write_json([{"network": job.wildcards.network, "r": r, **totals}], job.output.rows)


def _seed_sets(job: Job) -> dict[str, list[str]]:
    chosen = {name: seeds for path in job.input.seeds for name, seeds in read_json(path).items()}
    return {name: chosen[name] for name in job.params.strategies}


def _read_shard(path: str) -> Shard:
    with np.load(path) as stored:
        return Shard(str(stored["identity"]), stored["chains"], stored["hits"])

"""Steps that choose and score seeds. Each draws from a stream named for its network, so order cannot matter."""

import math
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import fixmax
from fixmax.api import arguments
from fixmax.api.constraints import menu_of
from fixmax.fixation.choice import estimate_sets, for_scoring, undecided
from fixmax.fixation.dual import shards
from fixmax.fixation.dual.scorer import Scorer
from fixmax.fixation.forward.runs import FIXED, simulate
from fixmax.fixation.intervals import log_columns
from fixmax.fixation.methods import SMALL_GRAPH
from fixmax.fixation.process import Process
from fixmax.fixation.sides import Sides
from fixmax.io.stored import open_network
from fixmax.network import Network
from fixmax.pipeline.job import Job, read_json, step, write_json
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.certificate import checked_bound
from fixmax.selection.task import choose

_NETWORKS_KEPT = 4  # the paper has so many, and their jobs come in any order


def network_stream(job: Job) -> Stream:
    return Stream.of(job.params.random_seed).child(job.wildcards.network)


def run_options(job: Job) -> dict[str, Any]:
    return {"rule": job.params.update_rule, **_effort_options(job)}


def _effort_options(job: Job) -> dict[str, Any]:
    rtol = job.params.relative_tolerance or math.inf
    return {"tol": job.params.tolerance, "rtol": rtol, "rng": network_stream(job).key, "threads": job.threads}


def estimate_columns(found: fixmax.Estimate) -> dict[str, float]:
    return {"fp": found.value, "low": found.low, "high": found.high}


@step
def centrality_seeds(job: Job) -> None:
    network, rng = _network(job), network_stream(job).key
    options: dict[str, Any] = {"convention": job.params.convention, "rng": rng, "threads": job.threads}
    options |= {"rule": job.params.update_rule, **_menu_options(job)}
    chosen = {
        name: fixmax.choose_seeds(network, job.params.budget, 1, name, **options) for name in job.params.strategies
    }
    write_json(chosen, job.output.seeds)


@step
def refine(job: Job) -> None:
    """Greedy's pool of samples is where refined starts, so one process chooses for both."""
    task = arguments.task(
        _process(job), menu_of(_network(job), job.params.budget, **_menu_options(job)), "outgoing", "auto"
    )
    effort = arguments.effort(**_effort_options(job), max_seconds=None)
    greedy, refined = (choose(task, name, effort) for name in ("greedy", "refined"))
    labels_of = task.process.network.labels_of
    write_json({"greedy": labels_of(greedy.nodes)}, job.output.greedy)
    write_json({"refined": labels_of(refined.nodes), "upper_bound": refined.upper_bound}, job.output.refined)


@step
def bias_aware_seeds(job: Job) -> None:
    network, r, strategy = _network(job), float(job.wildcards.r), job.wildcards.strategy
    write_json(
        {
            strategy: fixmax.choose_seeds(
                network, job.params.budget, r, strategy, **run_options(job), **read_json(job.input.constraints)
            )
        },
        job.output.seeds,
    )


@step
def evaluate_shard(job: Job) -> None:
    process = _process(job)
    sets = undecided(process, [process.network.indices_of(seeds) for seeds in _seed_sets(job).values()])
    shard = shards.NO_SHARD
    # Below 1, a relative tolerance leaves most sets to guided runs, which are not run ahead.
    by_chains = process.sides is Sides.FAVOURED or (process.sides.exchanged and not job.params.relative_tolerance)
    if sets and by_chains and process.n > SMALL_GRAPH:
        scorer = Scorer(process, sets, _scoring_effort(job, process))
        shard = shards.run_shard(scorer, int(job.wildcards.shard), job.params.shards)
    np.savez(job.output.chains, identity=shard.identity, chains=shard.chains, hits=shard.hits)


@step
def evaluate(job: Job) -> None:
    """The refined seeds are scored with the others, on the same chains."""
    process, sets = _process(job), _seed_sets(job)
    shards.adopt(process, map(_read_shard, job.input.shards))
    nodes = list(map(process.network.indices_of, sets.values()))
    estimates = estimate_sets(process, nodes, "auto", _scoring_effort(job, process))
    r, given = float(job.wildcards.r), len(_menu_options(job).get("given", ()))
    rows: dict[str, dict[str, Any]] = {
        name: {"network": job.wildcards.network, "n": process.n, "k": len(seeds) - given, "r": r, "strategy": name}
        | {**estimate_columns(found), "method": found.method, "seeds": seeds, **log_columns(found)}
        for (name, seeds), found in zip(sets.items(), estimates, strict=True)
    }
    write_json([rows[name] for name in job.params.strategies], job.output.rows)
    refined, bound = rows["refined"], checked_bound(_chosen(job)["upper_bound"], estimates[list(sets).index("refined")])
    write_json([refined | {"upper_bound": bound, "ratio": bound and refined["fp"] / bound}], job.output.refined)


@step
def simulate_forward(job: Job) -> None:
    process, r = _process(job), float(job.wildcards.r)
    seeds = process.network.indices_of(read_json(job.input.seeds)["greedy"])
    # Each run has its own random word, so the number of shards does not change the totals.
    words = (
        network_stream(job).child("forward", r).words(job.params.runs)[int(job.wildcards.shard) :: job.params.shards]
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


def _network(job: Job) -> Network:
    """Jobs that share a process share the graph too, and with it π and the sampling tables."""
    path = Path(job.input.network).absolute()
    return _opened(path, path.stat().st_mtime_ns)


@lru_cache(_NETWORKS_KEPT)
def _opened(path: Path, _version: int) -> Network:
    return open_network(path)


def _process(job: Job) -> Process:
    return arguments.process(
        _network(job), float(job.wildcards.r), job.params.update_rule, read_json(job.input.constraints).get("node_bias")
    )


def _menu_options(job: Job) -> dict[str, Any]:
    return {key: value for key, value in read_json(job.input.constraints).items() if key != "node_bias"}


def _scoring_effort(job: Job, process: Process) -> Effort:
    return for_scoring(arguments.effort(**_effort_options(job), max_seconds=None), process)


def _chosen(job: Job) -> dict[str, Any]:
    return {name: seeds for path in job.input.seeds for name, seeds in read_json(path).items()}


def _seed_sets(job: Job) -> dict[str, list[str]]:
    chosen = _chosen(job)
    return {name: chosen[name] for name in [*job.params.strategies, "refined"]}


def _read_shard(path: str) -> shards.Shard:
    with np.load(path) as stored:
        return shards.Shard(str(stored["identity"]), stored["chains"], stored["hits"])

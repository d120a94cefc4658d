"""Steps that choose and score seeds. Each draws from a stream named for its network, so order cannot matter."""

import math
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import fixmax
from fixmax.api import arguments
from fixmax.api.constraints import menus_of
from fixmax.api.horizons import objective_for
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import AUTO, Question
from fixmax.fixation.choice.plan import plan_for
from fixmax.fixation.methods.dual import shards
from fixmax.fixation.methods.dual.scorer import Scorer
from fixmax.fixation.methods.forward.runs import FIXED, simulate
from fixmax.fixation.model.influences import Influences
from fixmax.fixation.model.process import Process
from fixmax.fixation.questions.probability import for_scoring, undecided
from fixmax.fixation.shared.intervals import Estimate, log_columns
from fixmax.io.stored import open_network
from fixmax.names import DEFAULT_TOLERANCE, PAPER_HEURISTICS
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.pipeline.job import Job, read_json, read_rows, step, write_json
from fixmax.pipeline.steps.constraints import influences_in, menu_options
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.certificate import checked_bound
from fixmax.selection.heuristics import pivots
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.selection.heuristics.rankings import kept_scores, why_unsuited
from fixmax.selection.menu import Menu
from fixmax.selection.task import Objective, Task, choose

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
def heuristic_seeds(job: Job) -> None:
    network = _network(job)
    convention = job.params.convention
    neutral = arguments.process(network, 1, job.params.update_rule).under(_influences(job))
    effort = arguments.effort(DEFAULT_TOLERANCE, None, network_stream(job).key, job.threads, None)
    strategies = job.params.strategies
    if job.params.horizon is not None:
        strategies = _for_whole_network(strategies, network)
    chosen = []
    for menu in _menus(job):
        task = Task(neutral, menu, _objective(job), convention)
        chosen += [_choice(task, name, effort) for name in strategies]
    write_json(chosen, job.output.seeds)
    rankings = {
        name: top_nodes(kept_scores(network, name, convention), network.n).tolist()
        for name in strategies
        if name in PAPER_HEURISTICS
    }
    write_json(rankings, job.output.rankings)


def _for_whole_network(strategies: list[str], network: Network) -> list[str]:
    """Leave out the strategies that make no sense on this network, and sample those that would take hours."""
    usable = []
    for name in strategies:
        reason = why_unsuited(network, name)
        if reason:
            notify(f"The strategy '{name}' is left out. {reason}")
        elif pivots.is_too_slow(network, name, TimeLimit()):
            notify(f"Exact {name} could take hours, so {name}-sampled stands in.")
            usable.append(f"{name}-sampled")
        else:
            usable.append(name)
    return list(dict.fromkeys(usable))


@step
def greedy_seeds(job: Job) -> None:
    """Greedy's pool of samples is where refined starts, so one process chooses for both."""
    process = _process(job)
    greedy = []
    refined = []
    for menu in _menus(job):
        task = Task(process, menu, objective=_objective(job))
        greedy.append(_choice(task, "greedy", _effort(job)))
        refined.append(_choice(task, "refined", _effort(job)))
    write_json(greedy, job.output.greedy)
    write_json(refined, job.output.refined)


@step
def bias_aware_seeds(job: Job) -> None:
    process = _process(job)
    tasks = [Task(process, menu, objective=_objective(job)) for menu in _menus(job)]
    chosen = [_choice(task, job.wildcards.strategy, _effort(job)) for task in tasks]
    write_json(chosen, job.output.seeds)


@step
def evaluate_shard(job: Job) -> None:
    process = _process(job)
    sets = undecided(process, [process.network.indices_of(choice["seeds"]) for choice in _choices(job)])
    shard = shards.NO_SHARD
    effort = _scoring_effort(job, process)
    plan = plan_for(process, Question.FP, AUTO, effort)
    # Only chains can be run ahead of time.
    if sets and plan.solver is None and plan.samplers[-1].name == "dual":
        scorer = Scorer(process, sets, effort)
        shard = shards.run_shard(scorer, int(job.wildcards.shard), job.params.shards)
    np.savez(job.output.chains, identity=shard.identity, chains=shard.chains, hits=shard.hits)


@step
def evaluate(job: Job) -> None:
    """The refined seeds are scored with the others, on the same chains."""
    process = _process(job)
    choices = _choices(job)
    shards.adopt(process, map(_read_shard, job.input.shards))
    rows = []
    certified = []
    for choice, (row, found) in zip(choices, _scored(job, process, choices), strict=True):
        if choice["strategy"] != "refined" or "refined" in job.params.strategies:
            rows.append(row)
        if choice["strategy"] == "refined":
            bound = checked_bound(choice["upper_bound"], found)
            certified.append(row | {"upper_bound": bound, "ratio": bound and found.value / bound})
    write_json(rows, job.output.rows)
    write_json(certified, job.output.refined)


@step
def evaluate_rankings(job: Job) -> None:
    """A user's rankings are scored apart, so that they can change no other row, and so no verdict."""
    scored = _scored(job, _process(job), read_json(job.input.seeds))
    write_json([row for row, _ in scored], job.output.rows)


def _scored(job: Job, process: Process, choices: list[dict[str, Any]]) -> Iterator[tuple[dict[str, Any], Estimate]]:
    """Yield each choice's row of the table, and its estimate."""
    sets = [process.network.indices_of(choice["seeds"]) for choice in choices]
    estimates = _objective(job).score(process, sets, AUTO, _scoring_effort(job, process))
    given = len(read_json(job.input.constraints).get("given", ()))
    for choice, found in zip(choices, estimates, strict=True):
        row = {
            "network": job.wildcards.network,
            "n": process.n,
            "k": len(choice["seeds"]) - given,
            "r": float(job.wildcards.r),
            "strategy": choice["strategy"],
            **_score_columns(found, job.params.horizon),
            "seeds": choice["seeds"],
            "budget": choice["budget"],
        }
        yield row, found


def _score_columns(found: Estimate, horizon: float | None) -> dict[str, Any]:
    if horizon is None:
        return {**estimate_columns(found), "method": found.method, **log_columns(found)}
    return {"horizon": horizon, "share": found.value, "low": found.low, "high": found.high, "method": found.method}


@step
def simulate_forward(job: Job) -> None:
    if job.params.horizon is not None:  # on a whole network, a run need never end
        raise InputError("The check by forward simulation is of fp. To run it, take `horizon` out of the config.")
    process = _process(job)
    r = float(job.wildcards.r)
    # Each run has its own random word, so the number of shards does not change the totals.
    all_words = network_stream(job).child("forward", r).words(job.params.runs)
    words = all_words[int(job.wildcards.shard) :: job.params.shards]
    rows = []
    for choice in read_json(job.input.seeds):
        runs = simulate(process, process.network.indices_of(choice["seeds"]), words.copy(), TimeLimit(job.threads))
        steps = runs.steps.tolist()
        point = {"network": job.wildcards.network, "r": r, "budget": choice["budget"]}
        totals = {
            "runs": len(steps),
            "fixed": runs.count(FIXED),
            "steps": sum(steps),
            "squares": sum(count * count for count in steps),
        }
        rows.append(point | totals)
    write_json(rows, job.output.rows)


def _network(job: Job) -> Network:
    """Jobs that share a process share the graph too, and with it π and the sampling tables."""
    path = Path(job.input.network).absolute()
    return _opened(path, path.stat().st_mtime_ns)


@lru_cache(_NETWORKS_KEPT)
def _opened(path: Path, _version: int) -> Network:
    return open_network(path)


def _process(job: Job) -> Process:
    constraints = read_json(job.input.constraints)
    landscape = constraints.get("node_bias"), constraints.get("fitness")
    return arguments.process(_network(job), float(job.wildcards.r), job.params.update_rule, *landscape).under(
        _influences(job)
    )


def _influences(job: Job) -> Influences:
    return influences_in(read_json(job.input.constraints), _network(job))


def _objective(job: Job) -> Objective:
    horizon = None if job.params.horizon is None else float(job.params.horizon)
    process = Process(_network(job), 1.0, influences=_influences(job))
    return objective_for(process, horizon, read_json(job.input.constraints).get("commit", False))


def _menus(job: Job) -> list[Menu]:
    return menus_of(_network(job), job.params.budgets, **menu_options(read_json(job.input.constraints), _network(job)))


def _effort(job: Job) -> Effort:
    return arguments.effort(**_effort_options(job), max_seconds=None)


def _scoring_effort(job: Job, process: Process) -> Effort:
    return for_scoring(_effort(job), process)


def _choice(task: Task, strategy: str, effort: Effort) -> dict[str, Any]:
    """Choose seeds, and give them as the jobs hand them on."""
    choice = choose(task, strategy, effort)
    seeds = task.process.network.labels_of(choice.nodes)
    return {"budget": task.menu.spend, "strategy": strategy, "seeds": seeds, "upper_bound": choice.upper_bound}


def _choices(job: Job) -> list[dict[str, Any]]:
    """Read the seeds to score: budget by budget, those of the config's strategies and then the refined ones."""
    known = {(choice["budget"], choice["strategy"]): choice for choice in read_rows(job.input.seeds)}
    budgets = dict.fromkeys(budget for budget, _ in known)
    chosen_by = {strategy for _, strategy in known}
    # On a whole network, a heuristic may have given way to its sampled form, or have been left out.
    names = [name if name in chosen_by else f"{name}-sampled" for name in [*job.params.strategies, "refined"]]
    strategies = [name for name in dict.fromkeys(names) if name in chosen_by]
    return [known[budget, strategy] for budget in budgets for strategy in strategies]


def _read_shard(path: str) -> shards.Shard:
    with np.load(path) as stored:
        return shards.Shard(str(stored["identity"]), stored["chains"], stored["hits"])

"""Checks on the public functions' arguments. Each fault gets one sentence.

A check that ends in ``**_`` is handed all of a function's options, and takes those that it needs.
"""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from fixmax.api.constraints import menus_of
from fixmax.api.horizons import network_for, objective_for, optional_horizon
from fixmax.api.influences import has_influences, influences_of
from fixmax.api.node_arguments import seed_nodes as seed_nodes
from fixmax.api.node_arguments import seeds_in_order as seeds_in_order
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question, names_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rule_names import rule_name
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.io import load
from fixmax.io.nodes.fitness import node_fitnesses
from fixmax.io.nodes.values import node_biases
from fixmax.names import (
    BIAS_RANGE,
    CONVENTIONS,
    DEFAULT_RELATIVE_TOLERANCE,
    DEFAULT_TOLERANCE,
    MEAN_RELATIVE_TOLERANCE,
    PLACEMENTS,
    SMALLEST_TOLERANCE,
)
from fixmax.runtime import clock
from fixmax.runtime.effort import SPARE_EVENTS, Effort
from fixmax.runtime.streams import Rng, Stream
from fixmax.runtime.time_limit import TimeLimit, available_cores
from fixmax.selection.counts import seed_count
from fixmax.selection.strategies import STRATEGIES
from fixmax.selection.task import Task


def bias(r: Any) -> float:
    return _number(r, *BIAS_RANGE, "r must be a positive number such as 1.05 (from 1e-100 to 1e100)")


def process(graph: Any, r: Any, rule: Any, node_bias: Any = None, fitness: Any = None, **_: Any) -> Process:
    chosen, usual, network = RULES[rule_name(rule)], bias(r), load(graph)
    if node_bias is not None and fitness is not None:
        raise InputError(
            "Give either --node-bias or --fitness, not both. A bias is a mutant's fitness over a resident's."
        )
    if node_bias is not None:
        return Process(network, _one_if_equal(node_biases(network, node_bias, usual)), chosen)
    if fitness is None:
        return Process(network, usual, chosen)
    mutant, resident = node_fitnesses(network, fitness)
    ratios = _one_if_equal(usual * (mutant / resident))
    if np.min(ratios) < BIAS_RANGE[0] or np.max(ratios) > BIAS_RANGE[1]:
        raise InputError("r times a mutant's fitness over a resident's must be from 1e-100 to 1e100.")
    by_place = chosen.by_parents_fitness() if np.ndim(ratios) else chosen
    return Process(network, ratios, by_place, None if (resident == 1).all() else resident)


def _one_if_equal(values: np.ndarray) -> Any:
    return values if np.ptp(values) else float(values[0])


def random_seeds(process: Process, k: Any, placement: Any) -> RandomSeeds:
    count = seed_count(k, process.n)
    if one_of("placement", placement, PLACEMENTS) == "uniform":
        return RandomSeeds(count)
    if count > 1:
        raise InputError(
            f"The placement {placement!r} is for one mutant, not {count}. Ask for 1, or place them uniformly."
        )
    temperatures = process.drift.temperatures
    return RandomSeeds(1, temperatures / temperatures.sum())


def check_placement(placement: Any, seeds: Any) -> None:
    """Refuse a placement that is unknown, or that comes with given seeds."""
    if one_of("placement", placement, PLACEMENTS) != "uniform" and seeds is not None:
        raise InputError("A placement is for a random mutant. Leave out either it or the seeds.")


def check_random(k: Any) -> None:
    """Refuse a number of random seeds that no graph could take."""
    if k is None:
        return
    try:
        seed_count(k, sys.maxsize)
    except InputError:
        raise InputError(f"random must be a whole number from 1 up, or a percentage such as 5%, not {k!r}.") from None


def given_or_random(process: Process, seeds: Any, k: Any, placement: Any) -> Seeds:
    """Give the nodes of the seeds, or k random ones if the seeds are None."""
    return random_seeds(process, k, placement) if seeds is None else seed_nodes(process.network, seeds)


def biases(values: Any) -> list[float]:
    """One or several, each once."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(map(bias, values if several else [values])))


def effort(
    tol: Any, rtol: Any, rng: Rng, threads: Any, max_seconds: Any, aim: float = DEFAULT_RELATIVE_TOLERANCE, **_: Any
) -> Effort:
    """``aim`` is the relative tolerance to try for, with a few spare seconds, if none is given."""
    tol = _number(tol, SMALLEST_TOLERANCE, 0.5, "tol must be a half-width between 1e-6 and 0.5")
    absolute = Effort(Stream.of(rng), tol, _time_limit(threads, max_seconds))
    if rtol is None:
        return replace(absolute, rtol=aim, spare_events=SPARE_EVENTS)
    if rtol == math.inf:
        return absolute
    return replace(absolute, rtol=_number(rtol, 1e-6, 1, "rtol must be a share such as 0.1 (up to 1), or inf for none"))


def effort_for_a_mean(tol: Any, rtol: Any, rng: Rng, threads: Any, max_seconds: Any, **_: Any) -> Effort:
    """A time or a slope has no natural scale, so by default only a relative tolerance holds."""
    relative = effort(DEFAULT_TOLERANCE, rtol, rng, threads, max_seconds, MEAN_RELATIVE_TOLERANCE)
    if tol is None and rtol == math.inf:
        raise InputError("With no relative tolerance, give an absolute one as tol.")
    return replace(relative, tol=math.inf if tol is None else _number(tol, 1e-100, 1e100, "tol must be positive"))


def effort_to_solve(threads: Any, max_seconds: Any, **_: Any) -> Effort:
    """Give the effort for a question that samples nothing, so that only its threads and its time limit count."""
    return effort(DEFAULT_TOLERANCE, None, 0, threads, max_seconds)


def aim_for(horizon: float | None) -> float:
    """Give the relative tolerance to try for when seeds are scored. A share is often small, so it is held closer."""
    return DEFAULT_RELATIVE_TOLERANCE if horizon is None else MEAN_RELATIVE_TOLERANCE


def target(value: Any, name: str = "fp") -> float:
    """Check the value that seeds are to reach. ``name`` says what it is a value of."""
    rule = f"No set can have that {name}: the target must be above 0 and at most 1, such as 0.9"
    return _number(value, 1e-300, 1, rule)


def tasks(graph: Any, budgets: Any, r: Any, options: Mapping[str, Any]) -> tuple[list[Task], Effort]:
    """Give a task of choosing nodes for each distinct budget, and the effort for them all."""
    if not isinstance(options["commit"], Integral | np.bool_):
        raise InputError("commit is True or False. Nodes that are fixed already go into committed.")
    commit = bool(options["commit"])
    horizon = optional_horizon(options["horizon"], commit, has_influences(**options))
    plain = process(network_for(graph, horizon), r, **options)
    influenced = plain.under(influences_of(plain.network, **options))
    constraints = options["candidates"], options["given"], options["costs"]
    menus = menus_of(plain.network, budgets, *constraints, influenced.influences)
    convention = one_of("convention", options["convention"], CONVENTIONS)
    if horizon is None:
        method_name = method(options["method"])
    else:
        question = Question.INFLUENCE if commit or influenced.influences else Question.SPREAD
        method_name = one_of("With a horizon, method", options["method"], names_for(question))
    objective = objective_for(influenced, horizon, commit)
    each = [Task(influenced, menu, objective, convention, method_name) for menu in menus]
    return each, effort(**options, aim=aim_for(horizon))


def method(name: Any, question: Question = Question.FP) -> str:
    return one_of("method", name, names_for(question))


def strategy(name: Any) -> str:
    return one_of("strategy", name, list(STRATEGIES))


def _time_limit(threads: Any, max_seconds: Any) -> TimeLimit:
    if threads is not None and not (_is_whole(threads) and threads >= 1):
        raise InputError(f"threads must be a whole number from 1 up, not {threads!r}.")
    seconds = math.inf if max_seconds is None else _number(max_seconds, 1e-9, math.inf, "max_seconds must be positive")
    return TimeLimit(int(threads or available_cores()), clock.now() + seconds)


def one_of(name: str, value: Any, allowed: Sequence[str]) -> str:
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}.")
    return value


def _is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _number(value: Any, least: float, most: float, rule: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{rule}, not {value!r}.")
    return float(value)

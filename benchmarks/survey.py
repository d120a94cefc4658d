"""Four questions on real graphs, under two rules, with 15 s for each. On two threads.

The graphs come from graph-tool's collection. The last two played no part in the tuning.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx

import fixmax
from benchmarks.common import Row, row, timed
from benchmarks.large_graphs import collected, low_degree_seed

_SECONDS = 15
_TOLERANCE = 0.005
_RULES = ("death-birth", "birth-death")
_GRAPHS = {"netscience": False, "power": False, "as-22july06": False, "hep-th": True, "cond-mat": True}


def _questions(network: fixmax.Network, **options: Any) -> dict[str, Callable[[], fixmax.Estimate]]:
    seed = low_degree_seed(network)
    return {
        "one seed, r = 1.1": partial(fixmax.fixation_probability, network, seed, 1.1, **options),
        "one seed, r = 0.9": partial(fixmax.fixation_probability, network, seed, 0.9, **options),
        "one random mutant, r = 1.1": partial(fixmax.random_fixation_probability, network, 1, 1.1, **options),
        "`select -k 10`, r = 1.02": lambda: fixmax.select_seeds(network, 10, 1.02, **options).estimate,
    }


def compile_kernels() -> None:
    """Call every kernel that the questions can need, so that no time includes compiling."""
    ring = nx.cycle_graph(60)
    for rule in _RULES:
        for method, r in ("local", 1.5), ("flips", 1.5), ("guided", 0.7):
            fixmax.fixation_probability(ring, [0], r, method, rule=rule, tol=0.1)
        fixmax.select_seeds(ring, 2, 1.5, rule=rule, tol=0.1)
        fixmax.fixation_probability(nx.complete_graph(200), [0], 1.5, "local", rule=rule, tol=0.1)
        fixmax.random_fixation_probability(nx.barabasi_albert_graph(1500, 3, seed=0), 1, 1.2, rule=rule, tol=0.001)


def points() -> list[Row]:
    compile_kernels()
    found = []
    for name, is_held_out in _GRAPHS.items():
        network = collected(name)
        for rule in _RULES:
            options = {"rule": rule, "tol": _TOLERANCE, "threads": 2, "max_seconds": _SECONDS}
            for question, ask in _questions(network, **options).items():
                seconds, answer = timed(ask)
                point = {"graph": name, "nodes": network.n, "held_out": is_held_out, "rule": rule, "question": question}
                point |= {"seconds": seconds, "method": answer.method, "met": not answer.notice}
                point |= {"log10_fp": answer.log10_fp, "log10_low": answer.log10_low, "log10_high": answer.log10_high}
                print(*point.values(), flush=True)
                found.append(point)
    return found


def summary(found: list[Row]) -> Iterator[Row]:
    for is_held_out, graphs in (False, "that were tuned on"), (True, "that were held out"):
        met = [point["met"] for point in found if point["held_out"] == is_held_out]
        yield row(f"survey, graphs {graphs}", "questions answered in full", 100 * sum(met) / len(met), "%")


def to_a_tolerance() -> Iterator[Row]:
    """Time the Moran process on the two hardest graphs, with a limit that is only a safeguard."""
    compile_kernels()
    for name, question, tol, seconds in (
        ("power", "one seed, r = 1.1", 0.002, 2),
        ("power", "one random mutant, r = 1.1", 0.002, 2),
        ("as-22july06", "one seed, r = 1.1", 0.002, 5),
        ("as-22july06", "one random mutant, r = 1.1", 0.002, 5),
        ("power", "`select -k 10`, r = 1.02", 0.002, 15),
        ("as-22july06", "`select -k 10`, r = 1.02", 0.005, 30),
    ):
        ask = _questions(collected(name), rule="birth-death", tol=tol, threads=2, max_seconds=120)[question]
        lap, found = timed(ask)
        against = f"time by `{found.method}`, to ± {found.reach:.2g}"
        yield row(f"Moran process on {name}, {question}", against, lap, "s", at_most=seconds)

"""One forward step, one dual event, the exact solver, and two threads against one."""

from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numba
import numpy as np

import fixmax
from benchmarks.common import BIASES, NETWORKS, Row, greedy_seeds, network, race, row, timed
from fixmax.fixation.methods.dual import kernels
from fixmax.fixation.methods.dual.scorer import Scorer
from fixmax.fixation.methods.dual.walk import Walk, advance, start
from fixmax.fixation.methods.forward.runs import simulate
from fixmax.fixation.model.process import Process
from fixmax.runtime.draws import U64, next_exponential, next_neighbour, next_word, wide_multiply
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

_STEPS = 10**7


def forward_step() -> Iterator[Row]:
    """The peers take no weights and have no bias, so they run the plain voter model on the same arcs."""
    for name in "wiki", "polblogs":
        peers = {"graph-tool": _graph_tool(network(name))} | (
            {"SPoNet": _sponet(network(name))} if name == "wiki" else {}
        )
        neutral, biased, *others = race(_ours(network(name), 1.0), _ours(network(name), 1.1), *peers.values()).T
        work = f"forward step, {name.title()}"
        yield row(work, "time at r = 1", neutral * 1e9, "ns")
        for peer, seconds in zip(peers, others, strict=True):
            yield row(
                work,
                f"speed-up over {peer}",
                seconds / neutral,
                "×",
                at_least=2 if peer == "graph-tool" else None,
            )
        yield row(work, "time at r = 1.1 over r = 1", biased / neutral, "×", at_most=1.5)


def _ours(graph: fixmax.Network, r: float) -> Callable[[], float]:
    words = Stream(0).words(300)
    return lambda: simulate(Process(graph, r), np.arange(0, graph.n, 2), words, TimeLimit()).steps.sum()


def _graph_tool(graph: fixmax.Network) -> Callable[[], float]:
    import graph_tool
    from graph_tool.dynamics import VoterState

    peer = graph_tool.Graph(directed=True)
    peer.add_edge_list(np.column_stack(graph.in_weights.T.nonzero()))

    def run() -> float:
        VoterState(peer, q=2).iterate_async(niter=_STEPS)
        return _STEPS

    return run


def _sponet(graph: fixmax.Network) -> Callable[[], float]:
    from sponet import CNVM, CNVMParameters

    model = CNVM(CNVMParameters(2, network=nx.from_scipy_sparse_array(graph.in_weights), r_imit=1.0, r_noise=0.0))

    def run() -> float:
        model.simulate(_STEPS / graph.n, t_eval=2, rng=np.random.default_rng(0))
        return _STEPS

    return run


def dual_event() -> Iterator[Row]:
    """The scoring kernel as it is used, with burn-in and the scoring of a seed set charged to its events."""
    costs, bare = [], []
    for name in NETWORKS:
        for r in BIASES:
            scorer = Scorer(Process(network(name), r), [greedy_seeds(name, r)], Effort(Stream(0), 0.002))
            words, stop = Stream(1).words(16), np.zeros(1, np.uint8)
            events = _count_events(scorer.walk, scorer.schedule, words, stop)
            members = np.arange(max(1, round(scorer.mixing.size)), dtype=np.uint32)
            laps = race(
                partial(_score, scorer, words, stop, events),
                partial(_bare_events, scorer.walk, members),
                rounds=3,
            )
            costs.append(np.median(laps[:, 0]) * 1e9)
            bare.append(np.median(laps[:, 1]) * 1e9)
    work = "one dual event, over the 12 points"
    yield row(work, "time", costs, "ns")
    yield row(
        work,
        "time at the slowest point",
        max(costs),
        "ns",
        at_most=20,
    )
    yield row(work, "its bare draws and reads", bare, "ns")


def _score(scorer: Scorer, words: np.ndarray, stop: np.ndarray, events: int) -> float:
    kernels.score(scorer.walk, scorer.schedule, scorer.masks[0], words, stop)
    return events


@numba.njit
def _count_events(walk: Walk, schedule: kernels.Schedule, words: np.ndarray, stop: np.ndarray) -> int:
    events = 0
    for word in words:
        rng, members, status = start(walk, word)
        size = U64(len(status))
        for look in range(1 + schedule.samples):
            span = schedule.spacing if look else schedule.burn_in
            rng, size, done = advance(walk, members, status, size, rng, span, stop)
            events += done
    return events


@numba.njit
def _bare_events(walk: Walk, members: np.ndarray) -> float:
    """Independent walkers: an exponential, a member and a neighbour, with no branching, merging or scoring."""
    rng, clock = U64(1), 0.0
    for _ in range(_STEPS):
        rng, wait = next_exponential(rng)
        rng, word = next_word(rng)
        index, _ = wide_multiply(word, U64(len(members)))
        rng, members[index] = next_neighbour(rng, walk.tables.graph, U64(members[index]))
        clock += wait
    return _STEPS if clock > 0 else 0  # using the clock keeps its draws from being optimised away


def two_threads() -> Iterator[Row]:
    graph, results = network("twitter"), set()
    seeds = [graph.labels[node] for node in greedy_seeds("twitter", 1.01)]

    def estimate(threads: int) -> float:
        results.add(fixmax.fixation_probability(graph, seeds, 1.01, threads=threads))
        return 1

    one, two = race(partial(estimate, 1), partial(estimate, 2)).T
    if len(results) != 1:
        raise AssertionError(f"The number of threads changed the result: {results}")
    yield row(
        "one estimate, Twitter at r = 1.01",
        "two threads over one, with identical results",
        one / two,
        "×",
        at_least=1.8,
    )


def exact_solver() -> Iterator[Row]:
    fixmax.fixation_probability(nx.path_graph(13), [0], 1.1, "exact")
    graphs = (
        nx.barabasi_albert_graph(20, 2, seed=0),
        nx.path_graph(20),
        nx.star_graph(19),
        nx.complete_graph(20),
    )
    seconds = [
        timed(partial(fixmax.fixation_probability, g, [0], r, "exact", threads=2))[0]
        for g in graphs
        for r in (0.5, 1.1, 2)
    ]
    yield row(
        "exact solution at n = 20, two threads",
        "time of the slowest of 4 graphs at 3 biases",
        max(seconds),
        "s",
        at_most=3,
    )

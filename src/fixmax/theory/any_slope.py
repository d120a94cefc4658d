"""The slope c(G,S) on any graph, as `fixmax slope` solves it, held to the paper and to the process itself."""

from collections.abc import Callable

import numpy as np

from fixmax.fixation.methods.exact.subsets import membership, set_sizes
from fixmax.fixation.model.process import Process
from fixmax.fixation.questions.slope import solved
from fixmax.io import load
from fixmax.network import Network
from fixmax.notices import withheld
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.theory.finding import OURS, Finding, Results, theory_finding
from fixmax.theory.suite import Suite, active_edges, degrees
from fixmax.theory.weak_bias import DIFFERENCING_ERROR, closed_form, derivative_at_one, differenced

PairTimes = Callable[[Network], np.ndarray]

_BUNDLED = {"Elegans": ("ns:celegansneural", "value"), "Polblogs": ("ns:polblogs", None)}
_SHARES = (0.01, 0.025, 0.05, 0.1, 0.2, 0.4)  # of the nodes are seeds: the optimum at r = 1
_STEP = 0.25  # over the effective size; the difference is then off by under 1%, well within its sampling error
_TOLERANCE = 0.0015


def check(suite: Suite) -> Results:
    sampled = on_real_networks(suite)
    return Results([on_small_graphs(suite), *sampled.findings], sampled.table)


def pair_times(network: Network) -> np.ndarray:
    return solved.solve(Process(network, 1.0), TimeLimit()).times


def on_small_graphs(suite: Suite, times: PairTimes = pair_times) -> Finding:
    def cuts(network: Network) -> np.ndarray:
        inside = membership(network.n)
        return (inside @ times(network) * ~inside).sum(axis=1)

    def lemma_3(network: Network) -> np.ndarray:
        return closed_form(network.n, degrees(network)[0], set_sizes(network.n).astype(int), active_edges(network))

    deviations = [np.abs(cuts(network) - lemma_3(network)) for network in suite.regular.values()]
    deviations += [np.abs(cuts(network) - derivative_at_one(suite, network)) for network in suite.digraphs]
    claim = "On any graph c(G,S) is a weighted cut, of which Lemma 3 is the regular case"
    measure = "difference from Lemma 3 on regular graphs, and from the exact derivative on weighted digraphs"
    return theory_finding("slope-cut", claim, measure, deviations, DIFFERENCING_ERROR, source=OURS)


def on_real_networks(suite: Suite, times: PairTimes = pair_times) -> Results:
    table: list[dict[str, object]] = []
    deviations, names = [], list(_BUNDLED)[: 2 if suite.max_nodes > 4 else 1]
    for name in names:
        source, weight = _BUNDLED[name]
        with withheld():  # the offer of names for its nodes
            network = load(source, weight=weight, largest_component=True)
        pairs, ranking = times(network), top_nodes(Process(network, 1.0).pi, network.n)
        sets = [ranking[: round(share * network.n)] for share in _SHARES]
        # The bias names the random stream, so the step drops the digits that differ between processors.
        step = float(f"{_STEP / (2 + 2 * pairs.sum()):.2g}")
        sampled = differenced(network, sets, step, _TOLERANCE, suite.stream.child(name))
        for seeds, (slope, error) in zip(sets, sampled, strict=True):
            predicted = pairs[np.ix_(seeds, ranking[len(seeds) :])].sum()
            interval = {"sampled": slope, "low": slope - error, "high": slope + error}
            table.append({"network": name, "k": len(seeds), "predicted": predicted, **interval})
            deviations.append(abs(slope - predicted) / error)
    claim = "That cut is the slope that sampling finds on real networks"
    measure = "difference, in half-widths of the 95% interval"
    evidence = f"On {' and '.join(names)}."
    return Results([theory_finding("slope-sampled", claim, measure, deviations, 2.5, evidence, source=OURS)], table)

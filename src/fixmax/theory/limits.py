"""The two extremes of the bias: vertex covers as r → 0, and adjacent seeds as r → ∞."""

import networkx as nx
import numpy as np

from fixmax.fixation.methods.exact.subsets import set_sizes
from fixmax.fixation.methods.exact.table import solve_by_elimination
from fixmax.network import Network
from fixmax.theory.finding import ROUNDING, Finding, Results, theory_finding
from fixmax.theory.suite import Suite, mutant_ends

_APPROACH = (1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8)


def check(suite: Suite) -> Results:
    approached = approach(suite)
    findings = [
        vertex_cover_limit(suite),
        *approached.findings,
        cover_reduction(suite),
        adjacent_pair_limit(suite),
    ]
    return Results(findings, approached.table)


def limit(suite: Suite, network: Network, towards_zero: bool) -> np.ndarray:
    """fp in the limit itself. There every flip chance is 0 or 1, and the chain still ends, so fp is continuous."""
    flips = np.round(suite.process(network, 1e-30 if towards_zero else 1e30), 20)
    return solve_by_elimination(flips)[0]


def vertex_cover_limit(suite: Suite) -> Finding:
    def wrong(network: Network) -> np.ndarray:
        fp = limit(suite, network, towards_zero=True)
        return ~np.where(_is_cover(network), fp > float(network.n) ** -network.n, fp == 0)

    claim = "Lemma 6: in the limit r → 0, fp is above 1/n^n on vertex covers and 0 on all other sets"
    return theory_finding(
        "vertex-cover-limit", claim, "1 if a seed set is on the wrong side", map(wrong, suite.undirected), 0
    )


def approach(suite: Suite) -> Results:
    graphs = suite.undirected
    covers = np.concatenate([_is_cover(g) for g in graphs])
    floors = np.concatenate([np.full(2**g.n, float(g.n) ** -g.n) for g in graphs])
    values = {r: np.concatenate([suite.fp(g, r) for g in graphs]) for r in _APPROACH}
    values[0.0] = np.concatenate([limit(suite, g, towards_zero=True) for g in graphs])
    table: list[dict[str, object]] = [
        {
            "r": r,
            "least_on_a_cover": fp[covers].min(),
            "least_on_a_cover_times_n_to_the_n": (fp / floors)[covers].min(),
            "most_on_another_set": fp[~covers].max(),
            "farthest_from_the_limit": np.abs(fp - values[0.0]).max(),
        }
        for r, fp in values.items()
    ]
    claim = "Lemma 6: as r falls, fp approaches that limit"
    distances = [np.abs(values[_APPROACH[-1]] - values[0.0])]
    return Results(
        [theory_finding("vertex-cover-approach", claim, f"distance at r = {_APPROACH[-1]:g}", distances, 1e-4)],
        table,
    )


def cover_reduction(suite: Suite) -> Finding:
    def wrong(network: Network) -> list[bool]:
        complement = nx.complement(nx.from_numpy_array(network.in_weights.toarray()))
        smallest_cover = network.n - max(map(len, nx.find_cliques(complement)))
        fp, sizes = suite.fp(network, 1e-16), set_sizes(network.n)
        return [
            (fp[sizes == k].max() > float(network.n) ** -network.n) != (k >= smallest_cover)
            for k in range(1, network.n)
        ]

    claim = (
        "Theorem 4: at tiny r the best k-set passes 1/n^n exactly when a k-cover exists "
        "(checks the reduction on instances, not the hardness)"
    )
    measure = "1 if the answer at r = 1e-16 is wrong; a case is a graph and a budget"
    return theory_finding("theorem-4", claim, measure, (np.array(wrong(g)) for g in suite.undirected), 0)


def adjacent_pair_limit(suite: Suite) -> Finding:
    def wrong(network: Network) -> np.ndarray:
        certain = limit(suite, network, towards_zero=False) > 1 - ROUNDING
        return certain != (mutant_ends(network) == 2).any(axis=1)

    claim = "Figure 2: in the limit r → ∞, fp is 1 exactly when S holds two adjacent nodes"
    return theory_finding(
        "adjacent-pair-limit", claim, "1 if a seed set is on the wrong side", map(wrong, suite.undirected), 0
    )


def _is_cover(network: Network) -> np.ndarray:
    return mutant_ends(network).min(axis=1) > 0

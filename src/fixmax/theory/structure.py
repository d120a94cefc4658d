"""The shape of fp as a function of the seed set: additivity, monotonicity, submodularity, and greedy's guarantee."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np

from fixmax.fixation.methods.exact.subsets import membership, set_index, set_sizes
from fixmax.io import load
from fixmax.network import Network
from fixmax.selection.menu import Menu
from fixmax.selection.solved.exhaustive import greedy_set
from fixmax.theory.finding import OURS, ROUNDING, Finding, Results, theory_finding
from fixmax.theory.suite import ABOVE_ONE, BELOW_ONE, Suite, degrees


def check(suite: Suite) -> Results:
    checks = (additivity, degree_formula, monotonicity, submodularity, supermodularity, counterexample)
    return Results([function(suite) for function in (*checks, node_duplication, greedy_guarantee)])


def additivity(suite: Suite) -> Finding:
    def deviation(network: Network) -> np.ndarray:
        fp = suite.fp(network, 1.0)
        return np.abs(fp - membership(network.n) @ fp[1 << np.arange(network.n)])

    claim = "At r = 1, fp is additive over the seeds"
    return theory_finding("additivity", claim, "|fp(S) - Σ fp({v})|", map(deviation, suite.any_graphs), ROUNDING)


def degree_formula(suite: Suite) -> Finding:
    deviations = (np.abs(suite.fp(g, 1.0)[1 << np.arange(g.n)] - degrees(g) / (2 * g.edges)) for g in suite.undirected)
    claim = "At r = 1 on an undirected graph, fp({v}) = deg(v)/2|E|"
    return theory_finding("degree-formula", claim, "absolute difference", deviations, ROUNDING)


def monotonicity(suite: Suite) -> Finding:
    def losses(fp: np.ndarray, n: int) -> float:
        return (fp - fp[np.arange(2**n) | 1 << np.arange(n)[:, None]]).max()

    deviations = (losses(suite.fp(g, r), g.n) for g in suite.any_graphs for r in (*BELOW_ONE, 1.0, *ABOVE_ONE))
    measure = "largest loss from adding a seed to any set; a case is a graph and a bias"
    return theory_finding("monotonicity", "Lemma 4: fp is monotone, for every r", measure, deviations, ROUNDING)


def submodularity(suite: Suite) -> Finding:
    deviations = (_synergies(suite.fp(g, r), g.n).max() for g in suite.any_graphs for r in (1.0, *ABOVE_ONE))
    measure = "largest fp(S+u+v) - fp(S+u) - fp(S+v) + fp(S); a case is a graph and a bias"
    return theory_finding("submodularity", "Lemma 5: fp is submodular for r ≥ 1", measure, deviations, ROUNDING)


def supermodularity(suite: Suite) -> Finding:
    deviations = (-_synergies(suite.fp(g, r), g.n).min() for g in suite.any_graphs for r in BELOW_ONE)
    measure = "largest fp(S+u) + fp(S+v) - fp(S+u+v) - fp(S); a case is a graph and a bias"
    return theory_finding("supermodularity", "For r < 1, fp is supermodular", measure, deviations, ROUNDING)


def counterexample(suite: Suite) -> Finding:
    _, first, second, both = suite.fp(load(nx.complete_graph(3)), 0.5)[:4]
    evidence = f"On a triangle at r = 1/2: fp({{a}}) + fp({{b}}) = {first + second:.4f}, and fp({{a, b}}) = {both:.4f}."
    measure = "fp({a}) + fp({b}) - fp({a, b}), which must be negative"
    claim = "For r < 1, fp is not submodular: a counterexample"
    return theory_finding("not-submodular", claim, measure, [first + second - both], -ROUNDING, evidence, source=OURS)


def node_duplication(suite: Suite) -> Finding:
    def deviation(network: Network, r: float) -> float:
        weights, mutant = network.in_weights.toarray(), membership(network.n)
        # Parents are the n originals, at fitness 1, and a duplicate of each mutant, at fitness r - 1.
        fitness = np.hstack([np.ones(mutant.shape), (r - 1) * mutant])
        parent_weights = np.hstack([weights, weights]).T
        born_mutant = (fitness * np.hstack([mutant, mutant])) @ parent_weights / (fitness @ parent_weights)
        return np.abs(np.where(mutant, 1 - born_mutant, born_mutant) - suite.flips(network, r)).max()

    deviations = (deviation(g, r) for g in suite.any_graphs for r in ABOVE_ONE)
    claim = "The node-duplication step has the same law as the plain step"
    measure = "largest difference in a node's chance to flip, in any configuration; a case is a graph and a bias"
    return theory_finding("node-duplication", claim, measure, deviations, ROUNDING)


_any = cache(Menu.plain)  # the same few menus serve thousands of small searches


def greedy_guarantee(suite: Suite) -> Finding:
    def ratios(fp: np.ndarray, n: int) -> Iterator[float]:
        picks = greedy_set(fp, _any(n, n - 1))
        sizes = set_sizes(n)
        return (fp[set_index(picks[:k])] / fp[sizes == k].max() for k in range(1, n))

    found = np.array([ratio for g in suite.any_graphs for r in ABOVE_ONE for ratio in ratios(suite.fp(g, r), g.n)])
    claim = "Theorem 3: for r ≥ 1, greedy reaches 1 - 1/e of the optimum"
    measure = "1 - greedy/optimum; a case is a graph, a bias and a budget"
    return theory_finding(
        "theorem-3", claim, measure, [1 - found], 1 / math.e, f"The worst ratio is {found.min():.4f}."
    )


def _synergies(fp: np.ndarray, n: int) -> np.ndarray:
    """All second differences. That none is positive is equivalent to submodularity."""
    neither, first, second, both = fp[_squares(n)]
    return (both - second) - (first - neither)


@cache
def _squares(n: int) -> np.ndarray:
    """A column for each set S and two nodes u, v outside it: S, S+u, S+v and S+u+v."""
    pairs = [(1 << u, 1 << v) for u, v in combinations(range(n), 2)]
    return np.array([(s, s | u, s | v, s | u | v) for u, v in pairs for s in range(2**n) if not s & (u | v)]).T

"""Regular graphs just above r = 1: the slope c(G,S), and the reduction from minimum bisection."""

import math
from collections.abc import Callable
from itertools import combinations

import networkx as nx
import numpy as np

from fixmax.fixation.methods.dual import scorer
from fixmax.fixation.methods.exact.subsets import membership, set_sizes
from fixmax.fixation.model.process import Process
from fixmax.io import load
from fixmax.network import Network
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.theory.finding import Finding, Results, theory_finding
from fixmax.theory.suite import Suite, active_edges, degrees

Formula = Callable[..., np.ndarray]
_STEP = 1e-3
DIFFERENCING_ERROR = 1e-7


def check(suite: Suite) -> Results:
    three_ways, sampled = slopes(suite), sampled_slope(suite)
    findings = [fewest_active_edges(suite), *three_ways.findings, *sampled.findings, minimum_bisection(suite)]
    return Results(findings, three_ways.table + sampled.table)


def closed_form(n: int, d: int, k: np.ndarray, active: np.ndarray) -> np.ndarray:
    return k * (n - k) / (2 * n) - active / (2 * d * n)


def slopes(suite: Suite, formula: Formula = closed_form) -> Results:
    table: list[dict[str, object]] = []
    by_system, by_formula = [], []
    for name, network in suite.regular.items():
        sizes, active = set_sizes(network.n).astype(int), active_edges(network)
        closed, system = formula(network.n, degrees(network)[0], sizes, active), _from_eta_system(network)
        derivative = derivative_at_one(suite, network)
        by_system.append(np.abs(system - derivative))
        by_formula.append(np.maximum(np.abs(closed - system), np.abs(closed - derivative)))
        for at in np.unique(np.column_stack([sizes, active]), axis=0, return_index=True)[1]:
            values = {"closed_form": closed[at], "eta_system": system[at], "derivative": derivative[at]}
            table.append({"graph": name, "k": sizes[at], "active_edges": active[at], **values})
    claims = {
        "lemma-2": (
            "Lemma 2: the η linear system gives the slope c(G,S) of fp at r = 1",
            "the exact derivative",
            by_system,
        ),
        "lemma-3": (
            "Lemma 3: c(G,S) = k(n-k)/2n - a(S)/2dn on regular graphs",
            "the η system or the exact derivative",
            by_formula,
        ),
    }
    findings = [
        theory_finding(key, claim, f"difference from {other}", found, DIFFERENCING_ERROR)
        for key, (claim, other, found) in claims.items()
    ]
    return Results(findings, table)


def sampled_slope(suite: Suite, formula: Formula = closed_form) -> Results:
    n, d = (300 if suite.max_nodes > 5 else 60), 3
    graph = suite.random_regular(d, n)
    network, step = load(graph), 0.25 / n
    chosen = [list(range(round(share * n))) for share in (0.1, 0.25, 0.5)]
    sets = [network.indices_of(nodes) for nodes in chosen]
    table: list[dict[str, object]] = []
    deviations = []
    for nodes, (slope, error) in zip(chosen, differenced(network, sets, step, 5e-4, suite.stream), strict=True):
        active = nx.cut_size(graph, nodes)
        closed = float(formula(n, d, len(nodes), active))
        row = {
            "graph": f"random {d}-regular {n}",
            "k": len(nodes),
            "active_edges": active,
            "closed_form": closed,
        }
        table.append({**row, "dual": slope, "dual_low": slope - error, "dual_high": slope + error})
        deviations.append(abs(slope - closed) / error)
    claim = f"Lemma 3: sampling finds the same slope on a regular graph of {n} nodes"
    measure = "difference, in half-widths of the 95% interval"
    evidence = "At this size the a(S) term is below the sampling error, so this tests the k(n-k)/2n term."
    return Results([theory_finding("lemma-3-sampled", claim, measure, deviations, 2.5, evidence)], table)


def differenced(
    network: Network, sets: list[np.ndarray], step: float, tol: float, stream: Stream
) -> list[tuple[float, float]]:
    """Each set's slope and its 95% margin, from the dual sampler a step to either side of r = 1."""
    above, below = (
        scorer.estimates(Process(network, r), sets, Effort(stream.child("slope", r), tol))
        for r in (math.exp(step), math.exp(-step))
    )
    return [
        ((up.value - down.value) / (2 * step), math.hypot(up.half_width, down.half_width) / (2 * step))
        for up, down in zip(above, below, strict=True)
    ]


def fewest_active_edges(suite: Suite) -> Finding:
    def excess(network: Network, k: int) -> int:
        active = active_edges(network)
        return active[_best_sets(suite, network, k)].max() - active[set_sizes(network.n) == k].min()

    claim = f"Lemma 1: on regular graphs at r = 1 + ε, the best k-sets have the fewest active edges (ε = {_STEP})"
    found = (excess(g, k) for g in suite.regular.values() for k in range(1, g.n))
    return theory_finding("lemma-1", claim, "active edges above the fewest; a case is a graph and a budget", found, 0)


def minimum_bisection(suite: Suite) -> Finding:
    def excess(network: Network) -> int:
        graph, half = nx.from_numpy_array(network.in_weights.toarray()), network.n // 2
        smallest = min(nx.cut_size(graph, side) for side in combinations(graph, half))
        sides = membership(network.n)[_best_sets(suite, network, half)]
        return max(nx.cut_size(graph, np.flatnonzero(side).tolist()) for side in sides) - smallest

    claim = "Theorem 2: the best n/2-sets are minimum bisections (checks the reduction on instances, not the hardness)"
    found = (excess(g) for g in suite.regular.values() if g.n % 2 == 0)
    return theory_finding("theorem-2", claim, "cut edges above the brute-force minimum", found, 0)


def _best_sets(suite: Suite, network: Network, k: int) -> np.ndarray:
    fp = np.where(set_sizes(network.n) == k, suite.fp(network, 1 + _STEP), -1)
    return np.flatnonzero(fp >= fp.max() - 1e-13)


def derivative_at_one(suite: Suite, network: Network) -> np.ndarray:
    """The five-point central difference at r = 1."""
    near, far = (suite.fp(network, 1 + h) - suite.fp(network, 1 - h) for h in (_STEP, 2 * _STEP))
    return (8 * near - far) / (12 * _STEP)


def _from_eta_system(network: Network) -> np.ndarray:
    """Lemma 2's n² equations, solved for every seed set at once."""
    n, d, adjacency = network.n, degrees(network)[0], network.in_weights.toarray()
    moves = (np.kron(adjacency, np.eye(n)) + np.kron(np.eye(n), adjacency)) / (2 * d)
    moves[np.eye(n, dtype=bool).ravel()] = 0
    inside = membership(n)
    unlike = (inside[:, :, None] != inside[:, None, :]).reshape(-1, n * n)
    eta = np.linalg.solve(np.eye(n * n) - moves, n / 2 * unlike.T)
    return (adjacency @ adjacency).ravel() @ eta / (2 * d**2 * n**2)

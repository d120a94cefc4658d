"""Theorem 1, on the time to absorption, and Corollary 1, on the Monte Carlo estimator that it allows."""

import math
from collections.abc import Callable

import networkx as nx
import numpy as np

from fixmax.fixation.methods.exact.subsets import membership, set_index
from fixmax.fixation.methods.forward.runs import FIXED, UNFINISHED, simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.intervals import binomial_interval, students_margin
from fixmax.io import load
from fixmax.network import Network
from fixmax.runtime.time_limit import TimeLimit
from fixmax.theory.finding import ROUNDING, Finding, Results, theory_finding
from fixmax.theory.suite import ABOVE_ONE, BELOW_ONE, Suite, active_edges, degrees

Bound = Callable[[Network, float], float]
Plan = Callable[[Network, float, float, float], tuple[int, int]]

_FAMILIES = {
    "cycle": nx.cycle_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "complete": nx.complete_graph,
    "barbell": lambda n: nx.barbell_graph(n // 4, n // 2),
}
_RUNS = 400


def check(suite: Suite) -> Results:
    simulated = simulated_times(suite)
    findings = [
        exact_times(suite),
        bad_drift(suite),
        good_drift(suite),
        *simulated.findings,
        estimator(suite),
    ]
    return Results(findings, simulated.table)


def time_bound(network: Network, r: float) -> float:
    """4r/(r-1)·Δnm, with the two types swapped for r < 1 as in the proof."""
    bias = max(r, 1 / r)
    return 4 * bias / (bias - 1) * int(degrees(network).max()) * network.n * network.edges


def guaranteed_plan(network: Network, r: float, epsilon: float, delta: float) -> tuple[int, int]:
    """The runs and the step cap for an error of at most ε with probability 1 - δ, on an undirected graph.

    Above r = 1 the error is relative, by Chernoff's bound and fp ≥ 1/2m. Below, fp can be exponentially small, and
    it is absolute, by Hoeffding's. Half of δ is kept for a run that passes the cap: by Theorem 1 and Markov's
    inequality, a run outlasts each further e times the bound with chance at most 1/e.
    """
    runs = math.ceil((6 * network.edges if r > 1 else 0.5) * math.log(4 / delta) / epsilon**2)
    return runs, math.ceil(math.e * time_bound(network, r)) * math.ceil(math.log(2 * runs / delta))


def exact_times(suite: Suite, bound: Bound = time_bound) -> Finding:
    ratios = (suite.solve(g, r)[1] / bound(g, r) for g in suite.undirected for r in (*BELOW_ONE, *ABOVE_ONE))
    claim = "Theorem 1: the mean time to absorption is at most 4r/(r-1)·Δnm, with 1/r for r below 1"
    amendment = "its bound is negative for r < 1, so it is checked there with 1/r"
    return theory_finding("theorem-1", claim, "exact mean steps over the bound", ratios, 1, amendment=amendment)


def bad_drift(suite: Suite) -> Finding:
    def deviations(network: Network, r: float) -> np.ndarray:
        bad = active_edges(network) == network.edges
        flips = suite.flips(network, r)
        next_bad = bad[np.arange(len(bad))[:, None] ^ 1 << np.arange(network.n)]
        stays_bad = (1 - flips + flips * next_bad).mean(axis=1)
        return np.maximum(np.abs(_drift(suite, network, r)), stays_bad)[bad]

    claim = "Appendix: from a bad configuration the potential has no drift, and the next one is good"
    measure = "|drift|, or the chance of a bad configuration next"
    return theory_finding(
        "bad-drift", claim, measure, (deviations(g, r) for g in suite.undirected for r in ABOVE_ONE), ROUNDING
    )


def good_drift(suite: Suite) -> Finding:
    def shortfalls(network: Network, r: float) -> np.ndarray:
        active = active_edges(network)
        promised = (r - 1) / (r * degrees(network).max() * network.n)
        return promised - _drift(suite, network, r)[(active > 0) & (active < network.edges)]

    claim = "Appendix: from a good configuration the potential drifts up by at least s = (r-1)/(rΔn)"
    found = (shortfalls(g, r) for g in suite.undirected for r in ABOVE_ONE)
    return theory_finding("good-drift", claim, "s minus the exact drift", found, ROUNDING)


def simulated_times(suite: Suite, bound: Bound = time_bound) -> Results:
    table: list[dict[str, object]] = []
    ratios = []
    for family, build in _FAMILIES.items():
        for n in 2 ** np.arange(3, suite.max_nodes + 1):
            network = load(build(int(n)))
            for r in 1 / 1.1, 1.1:
                seeds = suite.stream.child("times", family, n, r).words(_RUNS)
                steps = simulate(Process(network, r), np.arange(n // 2), seeds, TimeLimit()).steps
                mean, error = (
                    steps.mean(),
                    students_margin(steps.std(ddof=1) / math.sqrt(_RUNS), _RUNS),
                )
                interval = {"steps": mean, "low": mean - error, "high": mean + error}
                table.append({"family": family, "n": int(n), "r": r, **interval, "bound": bound(network, r)})
                ratios.append((mean + error) / bound(network, r))
    claim = "Theorem 1: simulated times on growing families stay under the bound"
    measure = "top of the 95% interval of the mean steps, over the bound"
    return Results([theory_finding("theorem-1-simulated", claim, measure, ratios, 1)], table)


def estimator(suite: Suite, plan: Plan = guaranteed_plan) -> Finding:
    epsilon, delta, trials = 0.2, 0.1, 100
    failures = []
    for index, graph in enumerate([nx.path_graph(5), nx.star_graph(5), nx.cycle_graph(6), nx.bull_graph()]):
        network, seeds = load(graph), np.array([len(graph) - 1])
        for r in 0.5, 1.1, 2.0:
            truth = suite.fp(network, r)[set_index(seeds)]
            count, cap = plan(network, r, epsilon, delta)
            run_seeds = suite.stream.child("estimator", index, r).words(trials * count)
            outcomes = simulate(Process(network, r), seeds, run_seeds, TimeLimit(), cap).outcomes.reshape(trials, count)
            wrong = np.abs((outcomes == FIXED).mean(axis=1) - truth) > epsilon * (truth if r > 1 else 1)
            failures.append(int(np.count_nonzero(wrong | (outcomes == UNFINISHED).any(axis=1))))
    low, high = binomial_interval(max(failures), trials)
    claim = "Corollary 1: capped Monte Carlo meets its (ε, δ) guarantee, relative for r > 1 and absolute for r < 1"
    measure = (
        f"share of {trials} estimates off by more than ε = {epsilon} or past the cap; a case is a graph and a bias"
    )
    evidence = f"The worst case failed {max(failures)} times (95% interval {low:.3f} to {high:.3f})."
    amendment = "for r < 1 the argument gives an absolute error, and not the relative one that is claimed"
    shares = [np.array(failures) / trials]
    return theory_finding("corollary-1", claim, measure, shares, delta, evidence, amendment=amendment)


def _drift(suite: Suite, network: Network, r: float) -> np.ndarray:
    """The expected change, in one step, of the sum of the mutants' degrees."""
    change = np.where(membership(network.n), -1, 1) * degrees(network)
    return (suite.flips(network, r) * change).mean(axis=1)

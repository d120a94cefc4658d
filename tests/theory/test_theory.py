"""Each check holds for the real process, and fails for a wrong process or a wrong formula."""

import numpy as np
import pandas as pd
import pytest

from fixmax.fixation.methods.exact.subsets import membership
from fixmax.runtime.streams import Stream
from fixmax.theory import absorption, any_slope, duality, limits, structure, two_stars, weak_bias
from fixmax.theory.finding import Results
from fixmax.theory.suite import Suite, flip_chances


def inverted_bias(network, r):
    return flip_chances(network, 1 / r)


def offset_bias(network, r):
    return flip_chances(network, 1.01 * r)


def squared_bias(network, r):
    return flip_chances(network, r**2)


def no_bias(network, r):
    return flip_chances(network, 1)


def sluggish(network, r):
    return flip_chances(network, r) / 1000


def contrarian(network, r):
    """A node copies the type that it sees least."""
    return 1.01 - flip_chances(network, r)


def lazy_mutants(network, r):
    return flip_chances(network, r) * np.where(membership(network.n), 0.5, 1)


def off_by_one(n, d, k, active):
    return k * (n - k) / (2 * n) - active / (2 * (d + 1) * n)


CHECKS = {
    "additivity": (structure.additivity, offset_bias),
    "degree-formula": (structure.degree_formula, offset_bias),
    "monotonicity": (structure.monotonicity, contrarian),
    "submodularity": (structure.submodularity, inverted_bias),
    "supermodularity": (structure.supermodularity, inverted_bias),
    "not-submodular": (structure.counterexample, no_bias),
    "node-duplication": (structure.node_duplication, offset_bias),
    "theorem-3": (structure.greedy_guarantee, inverted_bias),
    "theorem-1": (absorption.exact_times, sluggish),
    "bad-drift": (absorption.bad_drift, lazy_mutants),
    "good-drift": (absorption.good_drift, no_bias),
    "theorem-1-simulated": (absorption.simulated_times, {"bound": lambda network, r: network.n}),
    "corollary-1": (absorption.estimator, {"plan": lambda *_: (10, 10**6)}),
    "lemma-1": (weak_bias.fewest_active_edges, inverted_bias),
    "lemma-2": (weak_bias.slopes, squared_bias),
    "lemma-3": (weak_bias.slopes, {"formula": off_by_one}),
    "lemma-3-sampled": (
        weak_bias.sampled_slope,
        {"formula": lambda n, d, k, active: k * (n - k) / (1.7 * n)},
    ),
    "slope-cut": (any_slope.on_small_graphs, squared_bias),
    "slope-sampled": (any_slope.on_real_networks, {"times": lambda network: 1.2 * any_slope.pair_times(network)}),
    "theorem-2": (weak_bias.minimum_bisection, inverted_bias),
    "vertex-cover-limit": (limits.vertex_cover_limit, no_bias),
    "vertex-cover-approach": (limits.approach, lambda network, r: flip_chances(network, r**0.2)),
    "theorem-4": (limits.cover_reduction, no_bias),
    "adjacent-pair-limit": (limits.adjacent_pair_limit, no_bias),
    "dual-identity": (duality.dual_identity, offset_bias),
}


def verdict(key, suite, **options):
    result = CHECKS[key][0](suite, **options)
    return {finding.key: finding for finding in (result.findings if isinstance(result, Results) else [result])}[
        key
    ].verdict


@pytest.fixture(scope="module")
def suite():
    return Suite(5, Stream(0))


def test_the_sampled_slope_does_not_turn_on_the_solvers_last_digits(monkeypatch):
    steps = []
    monkeypatch.setattr(any_slope, "differenced", lambda _, sets, step, *__: steps.append(step) or [(1, 1)] * len(sets))
    for rounding in 1, 1 + 1e-6:
        any_slope.on_real_networks(Suite(4, Stream(0)), lambda graph, by=rounding: by * any_slope.pair_times(graph))
    assert steps[0] == steps[1] == pytest.approx(0.25 / 59.46, rel=0.05)  # Elegans' effective size


@pytest.mark.parametrize("key", CHECKS)
def test_a_check_tells_right_from_wrong(key, suite):
    assert verdict(key, suite) == "holds"
    wrong = CHECKS[key][1]
    assert (
        verdict(key, suite, **wrong) if isinstance(wrong, dict) else verdict(key, Suite(5, Stream(0), wrong))
    ) == "fails"


def test_runs_that_pass_the_step_cap_count_as_failures(suite):
    assert absorption.estimator(suite, plan=lambda *_: (2000, 20)).verdict == "fails"


def test_every_theory_row_of_the_reference_has_such_a_test(request):
    rows = pd.read_csv(request.config.rootpath / "results/reference/tables/claims.csv")
    assert set(rows.loc[rows["kind"] == "theory", "key"]) == set(CHECKS)


def test_the_atlas_has_every_connected_graph():
    suite = Suite(7, Stream(0))
    assert len(suite.undirected) - len(suite.regular) == 1 + 2 + 6 + 21 + 112 + 853


def test_the_two_stars_show_both_limits_and_a_change_of_optimum():
    fp = pd.DataFrame(two_stars.curves()).pivot(index="r", columns="seeds", values="fp")
    assert (fp.iloc[0].idxmax(), fp.iloc[-1].idxmax()) == ("both hubs", "hub and middle")
    assert list(fp.columns[fp.iloc[0] > 0.01]) == ["both hubs"]
    assert list(fp.columns[fp.iloc[-1] > 0.98]) == ["hub and its leaf", "hub and middle"]


def test_only_the_papers_own_statements_are_put_down_to_it(request):
    rows = pd.read_csv(request.config.rootpath / "results/reference/tables/claims.csv").set_index("key")
    assert set(rows.index[rows["source"] != "paper"]) == {
        "dual-identity",
        "not-submodular",
        "slope-cut",
        "slope-sampled",
    }
    assert list(rows["amendment"].dropna().index) == ["theorem-1", "corollary-1"]

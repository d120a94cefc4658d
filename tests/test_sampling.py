import csv
import random
from fractions import Fraction

import networkx as nx
import numba
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp, cycle_fp, random_digraph
from scipy import stats
from verification import coverage

import fixmax
from fixmax.fixation import draws, dual, dual_kernels, exact, forward, plain
from fixmax.fixation.budget import Budget
from fixmax.fixation.chains import dual_walk
from fixmax.fixation.intervals import binomial_interval
from fixmax.fixation.streams import Stream
from fixmax.fixation.subsets import membership
from fixmax.pipeline.catalogue import paper_networks


@numba.njit
def many_draws(graph, count):
    rng, waits, parents = np.uint64(1), np.empty(count), np.empty(count, np.int64)
    for index in range(count):
        rng, waits[index] = draws.next_exponential(rng)
        rng, parents[index] = draws.next_neighbour(rng, graph, np.uint64(0))
    return waits, parents


def test_the_draws_have_their_laws():
    network = random_digraph(9, 0, density=1)
    waits, parents = many_draws(draws.Neighbours.of(network), 2_000_000)
    assert stats.kstest(waits, "expon").pvalue > 1e-3
    assert stats.kstest(waits[waits > 8] - 8, "expon").pvalue > 1e-3
    assert stats.chisquare(np.bincount(parents), len(parents) * network.transition.toarray()[0]).pvalue > 1e-3


def test_the_alias_table_keeps_a_share_of_one_in_a_trillion():
    graph = draws.Neighbours.of(fixmax.load(np.array([[0, 1, 1], [1, 0, 0], [1e-12, 0, 0]])))
    assert graph.aliases[2] / 2**64 / 2 == pytest.approx(1e-12, rel=1e-6)


@pytest.mark.parametrize("r", [0.6, 1.8])
def test_both_kernels_follow_the_plain_definition(r):
    network, seeds, rng = random_digraph(5, 1), [0, 3], random.Random(0)
    fixed, steps = np.array([plain.run_once(network, seeds, r, rng) for _ in range(6000)]).T
    low, high = binomial_interval(fixed.sum(), len(fixed), 1e-4)
    for method in "dual", "forward":
        assert low <= fixmax.fixation_probability(network, seeds, r, method).value <= high
    runs = forward.simulate(network, np.array(seeds), r, Stream(0).seeds(20_000), Budget())
    assert stats.ks_2samp(runs.steps, steps).pvalue > 1e-3


@pytest.mark.parametrize("r", [1e-6, 0.1, 0.8, 1, 1.3, 7.9, 8.1, 1e6])
def test_the_dual_on_every_seed_set(r):
    network = random_digraph(7, 2)
    sets = [np.flatnonzero(row) for row in membership(7)]
    found = fixmax.fixation_probabilities(network, sets, r, "dual", tol=0.004)
    for estimate, truth in zip(found, exact.fixation_table(network, r).values, strict=True):
        assert_near(estimate, truth)
        assert max(estimate.value - estimate.low, estimate.high - estimate.value) <= 0.004 + 1e-12


@pytest.mark.parametrize("method", ["auto", "dual", "forward"])
@pytest.mark.parametrize("r", [1e-6, 0.9, 1.5, 1e6])
@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.complete_bipartite_graph(2, 4), nx.cycle_graph(5, nx.DiGraph)])
def test_tiny_and_periodic_graphs(graph, r, method):
    truth = exact.fixation_table(fixmax.load(graph), r).values[1]
    assert_near(fixmax.fixation_probability(graph, [0], r, method, tol=0.005), truth)
    assert fixmax.fixation_probability(graph, [], r, method) == fixmax.Estimate(0, 0, 0, "exact")
    assert fixmax.fixation_probability(graph, graph, r, method) == fixmax.Estimate(1, 1, 1, "exact")


@pytest.mark.parametrize("r", [1e-6, 0.97, 1.05, 1e6])
def test_closed_forms_beyond_the_exact_solver(r):
    found = fixmax.fixation_probability(nx.complete_graph(40), range(39 if r < 1 else 2), r, tol=0.005)
    assert found.method == "dual"
    assert_near(found, float(complete_graph_fp(Fraction(40), 39 if r < 1 else 2, Fraction(r))))
    assert_near(fixmax.fixation_probability(nx.cycle_graph(30), [0], r, tol=0.005), float(cycle_fp(30, Fraction(r))))


def test_weights_over_twelve_orders():
    network = random_digraph(10, 5, orders=12, density=0.8)
    truth = exact.fixation_table(network, 1.2).values[0b111]
    assert_near(fixmax.fixation_probability(network, [0, 1, 2], 1.2, "dual", tol=0.02), truth)


def test_the_mean_steps_of_the_forward_kernel():
    network = random_digraph(6, 4)
    steps = forward.simulate(network, np.array([1]), 30.0, Stream(0).seeds(50_000), Budget(2)).steps
    assert abs(steps.mean() - exact.steps_table(network, 30.0)[2]) < 4 * stats.sem(steps)


def test_inner_and_outer_bracket_fp_with_no_burn_in():
    network = fixmax.load(nx.path_graph(8))
    masks, schedule = (np.arange(8) < 2).astype(np.uint64), dual_kernels.Schedule(0.0, 1.0, 4)
    hits = dual_kernels.score(dual_walk(network, 1.3), schedule, masks, Stream(0).seeds(20_000), np.zeros(1, np.uint8))
    inner, outer = hits[:, :, 0].mean(axis=0) / 4
    assert inner + 0.05 < exact.fixation_table(network, 1.3).values[0b11] < outer - 0.05


def test_chains_that_cannot_mix_give_a_wide_interval_and_say_why(caplog):
    graph, values = coverage.weak_edge(1e-12)
    found = fixmax.fixation_probability(graph, range(6), 1.1, "dual", tol=0.02)
    assert found.low <= values(1.1)[tuple(range(6))] <= found.high
    assert found.half_width > 0.1
    assert "not mixed" in found.notice
    assert found.notice in caplog.text


@pytest.mark.parametrize("family", coverage.FAMILIES)
def test_a_small_part_of_the_coverage_suite(family):
    result = coverage.measure(family, repeats=20, biases=(0.9, 1.1), graphs=slice(1), tol=0.02)
    # 120 intervals cannot establish 93%, but they must not refute it.
    assert result["high"] >= coverage.TARGET
    assert result["wide_with_notice"] == 0


@pytest.mark.parametrize("method", ["dual", "forward"])
def test_results_depend_on_rng_and_not_on_threads(elegans, method):
    def run(**options):
        return fixmax.fixation_probability(elegans, ["2", "12"], 1.05, method, tol=0.02, **options)

    assert run(threads=1) == run(threads=2) == run(threads=5)
    assert run(rng=1) != run(rng=2)
    assert run(rng=np.random.default_rng(7)) == run(rng=7)


def test_shards_are_used_and_change_nothing(elegans):
    def scorer(seeds):
        return dual.Scorer(elegans, [np.array(seeds)], 1.05, 0.004, Stream(3), Budget())

    shards = [scorer([1, 2]).shard(part, 3) for part in range(3)]
    assert scorer([1, 2]).estimates(shards) == scorer([1, 2]).estimates(shards[:1]) == scorer([1, 2]).estimates()
    blanked = [dual.Shard(shard.identity, shard.chains, 0 * shard.hits) for shard in shards]
    assert scorer([1, 2]).estimates(blanked) != scorer([1, 2]).estimates()
    assert scorer([1, 3]).estimates(blanked) == scorer([1, 3]).estimates()


@pytest.mark.parametrize("method", ["dual", "forward"])
@pytest.mark.parametrize("seconds", [1e-6, 0.3])
def test_a_time_limit_gives_a_wider_valid_interval(method, seconds):
    found = fixmax.fixation_probability(nx.cycle_graph(60), [0], 1.1, method, tol=1e-6, max_seconds=seconds)
    assert "time limit" in found.notice
    assert_near(found, cycle_fp(60, 1.1))


def test_an_unresolved_probability_is_shown_as_a_bound():
    small = fixmax.fixation_probability(nx.complete_graph(40), [0], 0.5)
    assert 0 < small.high <= 0.002
    assert str(small).startswith("fp < 0.00")
    assert str(fixmax.fixation_probability(nx.complete_graph(40), range(39), 2)).startswith("fp > 0.99")


def test_the_paper_networks_against_independent_values(shared, monkeypatch):
    monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(shared / "netzschleuder"))
    specs = {spec["source"]: spec for spec in paper_networks().values()}
    rows = list(csv.DictReader((shared / "reference/paper_networks.csv").read_text().splitlines()))
    assert len(rows) == 4
    for row in rows:
        source, seeds = f"ns:{row['entry']}", row["seeds"].split()
        network = fixmax.load(source, weight=specs[source]["weight"], largest_component=True)
        best = fixmax.select_seeds(network, "5%", 1)
        assert (network.n, network.in_weights.nnz, len(best.seeds)) == (
            int(row["n"]),
            int(row["arcs"]),
            int(row["k"]),
        )
        assert best.estimate.value == pytest.approx(float(row["best_fp_at_r1"]), abs=1e-9)
        assert fixmax.fixation_probability(network, seeds, 1).value == pytest.approx(float(row["fp_at_r1"]), abs=1e-9)
        found = fixmax.fixation_probability(network, seeds, float(row["r"]))
        assert abs(found.value - float(row["fp"])) < 1.7 * np.hypot(found.half_width, float(row["half_width"]))

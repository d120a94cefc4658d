import csv
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import assert_near, assert_valid, complete_graph_fp, cycle_fp, random_digraph
from scipy import stats
from twins import twins_unsolved

import fixmax
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.methods.forward.runs import simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.shared.intervals import binomial_interval
from fixmax.pipeline.catalogue import paper_networks
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit


@pytest.mark.parametrize("r", [0.6, 1.8])
def test_both_kernels_follow_the_plain_definition(r):
    network, seeds, rng, known = random_digraph(5, 1), [0, 3], random.Random(0), {}
    fixed, steps = np.array([plain.run_once(network, seeds, r, rng, known=known) for _ in range(6000)]).T
    low, high = binomial_interval(fixed.sum(), len(fixed), 1e-4)
    for method in "dual", "forward":
        assert low <= fixmax.fixation_probability(network, seeds, r, method).value <= high
    runs = simulate(Process(network, r), np.array(seeds), Stream(0).words(20_000), TimeLimit())
    assert stats.ks_2samp(runs.steps, steps).pvalue > 1e-3


@pytest.mark.parametrize("method", ["auto", "dual", "forward"])
@pytest.mark.parametrize("r", [1e-6, 0.9, 1.5, 1e6])
@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.complete_bipartite_graph(2, 4), nx.cycle_graph(5, nx.DiGraph)])
def test_tiny_and_periodic_graphs(graph, r, method):
    truth = fixation_table(Process(fixmax.load(graph), r)).values[1]
    assert_near(fixmax.fixation_probability(graph, [0], r, method, tol=0.005, rtol=np.inf), truth, width=0.01)
    assert fixmax.fixation_probability(graph, [], r, method) == fixmax.Estimate(0, 0, 0, "exact")
    assert fixmax.fixation_probability(graph, graph, r, method) == fixmax.Estimate(1, 1, 1, "exact")


@pytest.mark.parametrize("r", [1e-6, 0.97, 1.05, 1e6])
@twins_unsolved()
def test_closed_forms_beyond_the_exact_solver(r):
    found = fixmax.fixation_probability(nx.complete_graph(40), range(39 if r < 1 else 2), r, tol=0.005, rtol=np.inf)
    assert found.method == "dual"
    assert_near(found, float(complete_graph_fp(Fraction(40), 39 if r < 1 else 2, Fraction(r))))
    assert_near(
        fixmax.fixation_probability(nx.cycle_graph(30), [0], r, tol=0.005, rtol=np.inf),
        float(cycle_fp(30, Fraction(r))),
        width=0.01,
    )


@pytest.mark.parametrize("method", ["dual", "forward"])
def test_results_depend_on_rng_and_not_on_threads(elegans, method):
    def run(**options):
        return fixmax.fixation_probability(elegans, ["2", "12"], 1.05, method, tol=0.02, **options)

    assert run(threads=1) == run(threads=2) == run(threads=5)
    assert run(rng=1) != run(rng=2)
    assert run(rng=np.random.default_rng(7)) == run(rng=7)


@pytest.mark.parametrize("method", ["dual", "forward"])
@pytest.mark.parametrize("seconds", [1e-6, 0.3])
def test_a_time_limit_gives_a_wider_valid_interval(method, seconds):
    found = fixmax.fixation_probability(nx.cycle_graph(60), [0], 1.1, method, tol=1e-6, max_seconds=seconds)
    assert "time limit" in found.notice
    assert_valid(found, cycle_fp(60, 1.1))


@twins_unsolved()
def test_an_unresolved_probability_is_shown_as_a_bound():
    small = fixmax.fixation_probability(nx.complete_graph(40), [0], 0.5, rtol=np.inf)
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

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, random_digraph
from verification import coverage
from verification.tally import TARGET, tally

import fixmax
from fixmax.fixation.methods.dual import kernels, shards
from fixmax.fixation.methods.dual.scorer import Scorer
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.methods.exact.subsets import membership
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream


@pytest.mark.parametrize("r", [1e-6, 0.1, 0.8, 1, 1.3, 7.9, 8.1, 1e6])
def test_the_dual_on_every_seed_set(r):
    network = random_digraph(7, 2)
    sets = [np.flatnonzero(row) for row in membership(7)]
    found = fixmax.fixation_probabilities(network, sets, r, "dual", tol=0.004, rtol=np.inf)
    for estimate, truth in zip(found, fixation_table(Process(network, r)).values, strict=True):
        assert_near(estimate, truth, width=0.008)
        assert max(estimate.value - estimate.low, estimate.high - estimate.value) <= 0.004 + 1e-12


def test_weights_over_twelve_orders():
    network = random_digraph(10, 5, orders=12, density=0.8)
    truth = fixation_table(Process(network, 1.2)).values[0b111]
    assert_near(fixmax.fixation_probability(network, [0, 1, 2], 1.2, "dual", tol=0.02), truth)


def test_inner_and_outer_bracket_fp_with_no_burn_in():
    network = fixmax.load(nx.path_graph(8))
    masks, schedule = (np.arange(8) < 2).astype(np.uint64), kernels.Schedule(0.0, 1.0, 4)
    hits = kernels.score(
        walk_of(Process(network, 1.3)), schedule, masks, Stream(0).words(20_000), np.zeros(1, np.uint8)
    )
    inner, outer = hits[:, :, 0].mean(axis=0) / 4
    assert inner + 0.05 < fixation_table(Process(network, 1.3)).values[0b11] < outer - 0.05


def test_chains_that_cannot_mix_give_a_wide_interval_and_say_why(caplog):
    graph, values = coverage.weak_edge(1e-12)
    found = fixmax.fixation_probability(graph, range(6), 1.1, "dual", tol=0.02)
    assert found.low <= values(1.1)[tuple(range(6))] <= found.high
    assert found.half_width > 0.1
    assert "not mixed" in found.notice
    assert found.notice in caplog.text


@pytest.mark.parametrize("family", coverage.FAMILIES)
def test_a_small_part_of_the_coverage_suite(family):
    result = tally("dual", family, coverage.trials(family, repeats=20, biases=(0.9, 1.1), graphs=slice(1), tol=0.02))
    # 120 intervals cannot establish 93%, but they must not refute it.
    assert result["high"] >= TARGET
    assert result["wide_with_notice"] == 0


def test_shards_are_used_and_change_nothing(elegans):
    def scorer(seeds, run_ahead=()):
        shards.adopt(process := Process(elegans, 1.05), run_ahead)
        return Scorer(process, [np.array(seeds)], Effort(Stream(3), 0.004))

    parts = [shards.run_shard(scorer([1, 2]), part, 3) for part in range(3)]
    assert scorer([1, 2], parts).estimates() == scorer([1, 2], parts[:1]).estimates() == scorer([1, 2]).estimates()
    blanked = [shards.Shard(part.identity, part.chains, 0 * part.hits) for part in parts]
    assert scorer([1, 2], blanked).estimates() != scorer([1, 2]).estimates()
    assert scorer([1, 3], blanked).estimates() == scorer([1, 3]).estimates()

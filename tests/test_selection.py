from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from verification import quality

import fixmax
from fixmax.fixation import exact
from fixmax.fixation.budget import Budget
from fixmax.fixation.streams import Stream
from fixmax.names import CONVENTIONS, HEURISTICS, STRATEGIES
from fixmax.selection import bounds, centralities, coverage, pivots, pool

GO = np.zeros(1, np.uint8)
families = st.lists(st.sets(st.integers(0, 7), min_size=1, max_size=4), min_size=1, max_size=30)


def incidence(sets, need_all=False):
    members = np.array([node for nodes in sets for node in nodes], np.int32)
    return coverage.Incidence.of(members, np.array(list(map(len, sets)), np.int32), 8, need_all)


def covered(sets, seeds, need_all=False):
    return sum(nodes <= set(seeds) if need_all else not nodes.isdisjoint(seeds) for nodes in sets)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_heuristics_against_networkx(convention):
    network = random_digraph(25, 0, density=0.15)
    stored = nx.from_numpy_array(network.in_weights.toarray().T, create_using=nx.DiGraph)
    graph = stored.reverse() if convention == "outgoing" else stored
    strength = dict(stored.in_degree(weight="weight"))
    copied = {v: sum(data["weight"] / strength[u] for u, data in stored[v].items()) for v in stored}
    expected = {
        "degree": dict(graph.in_degree),
        "temperature": copied if convention == "outgoing" else strength,
        "pagerank": nx.pagerank(graph, tol=1e-14, max_iter=1000),
        "eigenvector": nx.eigenvector_centrality(graph, weight="weight", tol=1e-14, max_iter=10**5),
        "closeness": nx.closeness_centrality(graph),
        "betweenness": nx.betweenness_centrality(graph),
    }
    for name in HEURISTICS:
        found, truth = (
            centralities.scores(network, name, convention),
            np.array([expected[name][v] for v in range(25)]),
        )
        assert found / found.max() == pytest.approx(truth / truth.max(), abs=1e-8), name


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", ["closeness", "betweenness"])
def test_graph_tool_picks_the_same_seeds(elegans, name, convention):
    pytest.importorskip("graph_tool", reason="graph-tool is not installed")
    for network in elegans, fixmax.load(nx.grid_2d_graph(5, 5)):
        picks = [centralities.top_nodes(centralities.scores(network, name, convention, gt), 20) for gt in (False, True)]
        assert np.array_equal(*picks)


@pytest.mark.parametrize("n", [2, 3, 50, 2500])
def test_eigenvector_centrality_on_a_path(n):
    found, truth = (
        centralities.scores(fixmax.load(nx.path_graph(n)), "eigenvector", "outgoing"),
        np.sin(np.pi * np.arange(1, n + 1) / (n + 1)),
    )
    assert found / found.max() == pytest.approx(truth / truth.max(), abs=1e-7)


def test_eigenvector_centrality_on_periodic_graphs():
    assert fixmax.choose_seeds(nx.complete_bipartite_graph(3000, 2), 3, 1, "eigenvector") == [3000, 3001, 0]
    assert fixmax.choose_seeds(nx.cycle_graph(30, nx.DiGraph), 3, 1, "eigenvector") == [0, 1, 2]


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", ["closeness", "betweenness"])
def test_with_every_node_a_pivot_the_sampled_heuristic_is_exact(elegans, name, convention):
    sampled, whole = (fixmax.choose_seeds(elegans, 20, 1, s, convention=convention) for s in (f"{name}-sampled", name))
    assert sampled == whole


def test_a_heuristic_that_would_take_hours_says_so_first(monkeypatch, caplog):
    monkeypatch.setitem(pivots._UNIT_COST, "betweenness", (10.0, 10.0))
    with pytest.raises(fixmax.InputError, match=r"hours.*betweenness-sampled"):
        fixmax.select_seeds(nx.karate_club_graph(), 2, 1.1, "betweenness")
    assert "betweenness-sampled" in set(fixmax.compare(nx.karate_club_graph(), 2, 1)["strategy"])
    assert "stands in" in caplog.text


@given(families, st.integers(1, 8))
def test_lazy_greedy_is_plain_greedy(sets, k):
    picks = []
    for _ in range(k):
        picks.append(max((v for v in range(8) if v not in picks), key=lambda v: covered(sets, [*picks, v])))
    assert coverage.lazy_greedy(incidence(sets), k, np.arange(8), np.zeros(len(sets), bool)).tolist() == picks


@given(families, st.integers(1, 7))
def test_peeling_drops_the_least_needed_node(sets, k):
    kept = list(range(8))
    while len(kept) > k:
        kept.remove(max(reversed(kept), key=lambda v: covered(sets, set(kept) - {v}, need_all=True)))
    assert coverage.peel(incidence(sets, True), k, np.arange(8), np.zeros(len(sets), bool)).tolist() == kept


@given(families, st.integers(1, 7), st.booleans())
def test_no_swap_improves_on_local_search(sets, k, need_all):
    found = set(coverage.local_search(incidence(sets, need_all), np.arange(k), k, np.arange(8), 100, GO))
    rivals = [found - {old} | {new} for old in found for new in range(8)] + [range(k)]
    assert len(found) == k
    assert covered(sets, found, need_all) == max(covered(sets, seeds, need_all) for seeds in rivals)


@given(families, st.integers(1, 5))
def test_the_bound_is_above_the_best_coverage(sets, k):
    best = max(covered(sets, seeds) for seeds in combinations(range(8), k))
    assert best - 1e-9 <= bounds.coverage_bound(incidence(sets), np.arange(k), GO) <= len(sets)


def test_on_wiki_no_choice_of_multipliers_certifies_97_percent(shared, monkeypatch):
    """Fractions of seeds cover so much of the pool that the linear relaxation itself is what stops the bound."""
    monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(shared / "netzschleuder"))
    wiki = fixmax.load("ns:wiki_science", weight="CosineSimilarity", largest_component=True)
    sample = pool.Pool(wiki, 34, 1.02, 0.002, Stream(0), Budget(2))
    assert sample.grow()
    sets = sparse.csr_array((np.ones(len(sample.sets.members)), sample.sets.members, sample.sets.set_offsets))
    spread = np.isin(np.arange(sets.shape[1]), sample.preference[:102]) / 3
    assert spread.sum() == pytest.approx(34)
    assert sample.satisfied(sample.first_choice()).mean() < 0.95 * np.minimum(sets @ spread, 1).mean()


def test_the_pool_keeps_to_its_cap(monkeypatch, elegans):
    monkeypatch.setattr(pool, "MAX_MEMBERS", 50_000)
    sample = pool.Pool(elegans, 12, 2.0, 1e-5, Stream(0), Budget())
    sample.grow_until_sound()
    assert 10_000 < len(sample.sets.members) <= 1.2 * 50_000


@pytest.mark.parametrize("side", quality.SIDES)
def test_a_small_part_of_the_quality_suite(side):
    result = quality.measure(side, graphs=8)
    assert result["mean_ratio"] >= result["target"]
    assert result["upper_bound_held"] in (None, 8)


@pytest.mark.parametrize("r", [0.5, 1, 1.5])
def test_exhaustive_is_the_best_of_all_sets(r):
    network = random_digraph(7, 3)
    values = exact.fixation_table(network, r).values
    best = fixmax.select_seeds(network, 3, r, "exhaustive")
    assert best.estimate.value == pytest.approx(max(values[sum(1 << v for v in s)] for s in combinations(range(7), 3)))
    assert best.upper_bound == pytest.approx(best.estimate.value)


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(8), nx.petersen_graph(), nx.grid_2d_graph(5, 6), nx.balanced_tree(2, 4)]
)
def test_a_tiny_bias_finds_a_vertex_cover(graph, caplog):
    k = len(graph) - max(map(len, nx.find_cliques(nx.complement(graph))))
    seeds = set(fixmax.choose_seeds(graph, k, 1e-6, method="dual", tol=0.02))
    assert all(seeds.intersection(edge) for edge in graph.edges)
    assert "no guarantee" in caplog.text


def test_seeds_too_rare_to_sample_are_chosen_at_a_milder_bias(elegans, caplog):
    best = fixmax.select_seeds(elegans, 5, 0.2, tol=0.02)
    assert (len(set(best.seeds)), best.upper_bound) == (5, None)
    assert "compared at r = 0." in caplog.text


def test_greedy_and_refined_beat_the_heuristics(elegans):
    table = fixmax.compare(elegans, "5%", 1.05, [*HEURISTICS, "greedy", "refined"], tol=0.005).set_index("strategy")
    assert table.loc[["greedy", "refined"], "low"].min() > table.loc[list(HEURISTICS), "high"].max()
    best = fixmax.select_seeds(elegans, "5%", 1.05)
    assert 0.97 * best.upper_bound <= best.estimate.value <= best.upper_bound


def test_when_the_pool_is_covered_early_the_rest_follow_the_neutral_order(elegans):
    seeds, neutral = (fixmax.choose_seeds(elegans, 60, 3, name, tol=0.02) for name in ("greedy", "neutral"))
    assert len(set(seeds)) == 60
    assert set(neutral[:45]) <= set(seeds)


def test_seeds_are_scored_on_chains_that_did_not_choose_them(monkeypatch, elegans):
    used, seeds_of = {"choosing": set(), "scoring": set()}, Stream.seeds

    def record(phase):
        def seeds(stream, count):
            used[phase].update(seeds_of(stream, count))
            return seeds_of(stream, count)

        monkeypatch.setattr(Stream, "seeds", seeds)

    record("choosing")
    chosen = fixmax.choose_seeds(elegans, 3, 1.05, "greedy", tol=0.02)
    record("scoring")
    scored = fixmax.fixation_probability(elegans, chosen, 1.05, tol=0.02)
    assert all(used.values())
    assert used["choosing"].isdisjoint(used["scoring"])
    assert fixmax.select_seeds(elegans, 3, 1.05, "greedy", tol=0.02) == fixmax.Selection(chosen, scored, None, "greedy")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("k", "r"), [(1, 0.8), (3, 1.2), (8, 2)])
def test_every_strategy_gives_k_seeds_and_their_value(strategy, k, r):
    network = random_digraph(8, 1)
    best = fixmax.select_seeds(network, k, r, strategy, method="dual", tol=0.02)
    assert len(set(best.seeds)) == k
    assert_near(best.estimate, fixmax.fixation_probability(network, best.seeds, r, "exact").value)


@pytest.mark.parametrize("r", [0.9, 1.1])
def test_a_choice_with_no_time_is_still_a_choice(elegans, r):
    best = fixmax.select_seeds(elegans, 4, r, max_seconds=1e-6)
    assert len(set(best.seeds)) == 4
    assert best.upper_bound in (None, 1)
    assert "time limit" in best.estimate.notice

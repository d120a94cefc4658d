import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fixmax
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import pool_policy
from fixmax.selection.covering.pool import Pool
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.objectives.search import UNTRUSTED_RACES
from fixmax.selection.task import Task


def test_on_wiki_no_choice_of_multipliers_certifies_97_percent(shared, monkeypatch):
    """Fractions of seeds cover so much of the pool that the linear relaxation itself is what stops the bound."""
    monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(shared / "netzschleuder"))
    wiki = fixmax.load("ns:wiki_science", weight="CosineSimilarity", largest_component=True)
    sample = Pool(Task(Process(wiki, 1.02), Menu.plain(wiki.n, 34), Fixation()), Effort(Stream(0), 0.002, TimeLimit(2)))
    sample.grow(TimeLimit(2))
    sets = sparse.csr_array((np.ones(len(sample.sets.members)), sample.sets.members, sample.sets.set_offsets))
    spread = np.isin(np.arange(sets.shape[1]), sample.preference[:102]) / 3
    assert spread.sum() == pytest.approx(34)
    assert sample.covered(sample.greedy_choice()).mean() < 0.95 * np.minimum(sets @ spread, 1).mean()


def test_the_pool_keeps_to_its_cap(monkeypatch, elegans):
    monkeypatch.setattr(pool_policy, "MAX_MEMBERS", 50_000)
    sample = Pool(
        Task(Process(elegans, 2.0), Menu.plain(elegans.n, 12), Fixation()), Effort(Stream(0), 1e-5, TimeLimit())
    )
    sample.grow_until_sound(TimeLimit())
    assert 10_000 < len(sample.sets.members) <= 1.2 * 50_000


def test_the_pool_doubles_until_memory_leaves_no_growth_worth_having():
    each = pool_policy.MAX_MEMBERS / 100
    sizes = [pool_policy.next_size(chains, each, 1) for chains in (0, 16, 64, 90)]
    assert sizes == [16, 32, 100, None]


@pytest.mark.parametrize("strategy", ["greedy", "refined"])
def test_chains_that_have_not_mixed_give_way_to_the_solver(monkeypatch, caplog, strategy):
    monkeypatch.setattr("fixmax.fixation.choice.methods.SMALL_GRAPH", 4)  # so that a quick graph counts as large
    monkeypatch.setattr("fixmax.fixation.methods.dual.pilot.PATIENCE", 10**5)
    graph = nx.disjoint_union(nx.complete_graph(6), nx.star_graph(3))
    graph.add_edge(0, 7, weight=1e-9)
    solved = fixmax.choose_seeds(graph, 3, 1.2, strategy, method="exact")
    assert fixmax.choose_seeds(graph, 3, 1.2, strategy, tol=0.05) == solved
    # With no solver, the pool misleads greedy. For refined, flips find the better proposal.
    sampled = fixmax.choose_seeds(graph, 3, 1.2, strategy, method="dual", tol=0.05)
    assert (sampled == solved) == (strategy == "refined")
    assert UNTRUSTED_RACES not in caplog.text


def test_a_choice_that_only_fits_its_own_half_is_overfit():
    early = np.arange(200) < 100
    assert pool_policy.CrossCheck.of(early, early, ~early).overfit > 200
    assert pool_policy.CrossCheck.of(early, early, early).overfit == 0

"""Which strategies run on a whole network."""

import networkx as nx

import fixmax
from fixmax.pipeline.steps import sampling
from fixmax.selection.heuristics import pivots


def test_slow_heuristics_are_sampled_once_and_unsuited_ones_left_out(monkeypatch, caplog):
    line = fixmax.load(nx.path_graph(5, nx.DiGraph), whole_graph=True)
    asked = ["degree", "eigenvector", "closeness", "closeness-sampled"]
    assert sampling._for_whole_network(asked, line) == ["degree", "closeness", "closeness-sampled"]
    monkeypatch.setattr(pivots, "_UNIT_SECONDS", 1e4)
    assert sampling._for_whole_network(asked, line) == ["degree", "closeness-sampled"]
    assert "closeness-sampled stands in" in caplog.text

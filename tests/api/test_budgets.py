"""Several budgets in one comparison."""

import networkx as nx
import pandas as pd
import pytest

import fixmax

GRAPH = nx.lollipop_graph(4, 6)


def test_each_budget_gets_what_it_gets_alone():
    together = fixmax.compare(GRAPH, [1, "30%", 3, 2], [1, 1.5])
    assert list(together["budget"].unique()) == [1, 3, 2]
    for k, rows in together.groupby("budget"):
        pd.testing.assert_frame_equal(rows.reset_index(drop=True), fixmax.compare(GRAPH, int(k), [1, 1.5]))


@pytest.mark.parametrize(("k", "message"), [([], "at least one value of k"), ([2, 11], "from 1 to 10")])
def test_every_budget_is_checked(k, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.compare(GRAPH, k, 1)


def test_the_command_draws_fp_against_k(command, tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "graph.txt", data=False)
    line = "compare", tmp_path / "graph.txt", "-r", 1, "--strategies", "degree,greedy", "-o", tmp_path
    printed = command(*line, "-k", "1,2,4").out.splitlines()
    assert printed[0].split() == ["budget", "r", "degree", "greedy"]
    assert printed[1].split() == ["1", "1", "0.1667", "0.1667"]  # the node of degree 4, among 12 edges
    seeds = pd.read_csv(tmp_path / "tables/seeds.csv")
    assert seeds.groupby("budget").size().to_dict() == {1: 2, 2: 4, 4: 8}
    assert (tmp_path / "figures/budgets.png").exists()
    command(*line, "-k", 2)
    assert not (tmp_path / "figures/budgets.png").exists()

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fixmax
from fixmax.api.node_arguments import seeds_in_order
from fixmax.cli.estimate import estimate
from fixmax.reporting.tables import write_csv

NUMBERED, NAMED = fixmax.load(nx.path_graph(5)), fixmax.load(nx.path_graph("abcde"))


def meant(network, seeds):
    return network.labels_of(seeds_in_order(network, seeds))


@pytest.mark.parametrize(
    ("network", "seeds", "labels"),
    [
        (NUMBERED, pd.Series([0.1, 0.2, 0.5, 0.3, 0.4]).nlargest(2), [2, 4]),
        (NAMED, pd.Series([1, 4, 2, 3, 0], list("abcde")).nlargest(2), ["b", "d"]),
        (NAMED, pd.Series([0, 1, 0, 1, 0], list("abcde")), ["b", "d"]),
        (NUMBERED, pd.Series([1, 0, 1], [4, 2, 3]), [4, 3]),
        (NUMBERED, pd.Series([4, 2]), [4, 2]),
        (NUMBERED, pd.Series([4, 2], [3, 1], name="node"), [4, 2]),
        (NUMBERED, pd.Series([4, 2], [30, 10]), [4, 2]),
        (NAMED, pd.Series(["e", "c"], [3, 1]), ["e", "c"]),
        (NUMBERED, np.array([4, 3, 2, 1, 0]), [4, 3, 2, 1, 0]),
    ],
)
def test_the_evident_meaning_is_taken(network, seeds, labels):
    assert meant(network, seeds) == labels


@pytest.mark.parametrize(
    ("network", "seeds", "advice"),
    [
        (NUMBERED, pd.Series([1, 2, 4, 3, 1]).nlargest(2), r"\.index or \.tolist"),
        (NAMED, pd.Series([1, 2, 2, 1, 1], list("abcde")), "picks none"),
        (NUMBERED, pd.DataFrame([[3, 4]]), "whole DataFrame"),
        (NUMBERED, np.array([1, 2, 2, 1, 1]), "state for each node"),
        (NUMBERED, pd.Series([1, 2, 3, 1, 1]), "state for each node"),
        (fixmax.load(nx.path_graph("12345")), list("12211"), "state for each node"),
    ],
)
def test_any_other_is_refused(network, seeds, advice):
    with pytest.raises(fixmax.InputError, match=advice):
        meant(network, seeds)


def test_labels_from_our_own_csv_are_seeds(tmp_path):
    labels = ["@ann", "=1+1", "'tis", "bo"]
    write_csv(pd.DataFrame({"node": labels}), tmp_path / "nodes.csv")
    written = pd.read_csv(tmp_path / "nodes.csv")["node"]
    assert written[0] == "'@ann"
    assert meant(fixmax.load(nx.path_graph(labels)), written) == labels


def test_a_node_with_an_apostrophe_comes_first():
    assert meant(fixmax.load(nx.path_graph(["@ann", "'@ann"])), ["'@ann"]) == ["'@ann"]


@pytest.mark.parametrize("seeds", [["--seeds", "'@ann"], ["--seeds-file", "seeds.txt"]])
def test_the_command_line_takes_them_too(tmp_path, monkeypatch, seeds):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "star.csv").write_text("from,to\n@ann,bo\n@ann,cy\n", "utf-8")
    (tmp_path / "seeds.txt").write_text("'@ann\n", "utf-8")
    result = CliRunner().invoke(estimate, ["star.csv", *seeds, "-r", "1", "--json"], catch_exceptions=False)
    assert json.loads(result.stdout)["fp"] == pytest.approx(0.5)

"""A ranking of one's own, in Python and as a file."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fixmax
from fixmax.reporting.style import save

GRAPH = nx.lollipop_graph(4, 3)
SCORES = {0: -2.5, 1: 0.0, 2: 7.0, 3: -9.0, 4: 3.0, 5: 1.0, 6: 8.5}
ORDER = [6, 2, 4, 5, 1, 0, 3]


def seeds(ranking, k=3, graph=GRAPH, **options):
    return fixmax.compare(graph, k, 1, [], rankings={"mine": ranking}, **options)["seeds"].tolist()


@pytest.mark.parametrize(
    "ranking",
    [
        SCORES,
        pd.Series(SCORES).sort_values(),
        ORDER,
        ORDER[:3],
        np.array(ORDER),
        pd.Series(ORDER, name="node"),
        np.array(list(SCORES.values())),
        [1, 1, 8, 0, 7, 1, 9],
        lambda graph: {node: SCORES[node] for node in graph},
        {node: 1_700_000_000_000 + score for node, score in SCORES.items()},
    ],
)
def test_every_form_gives_the_same_seeds(ranking):
    assert seeds(ranking) == [ORDER[:3]]


def test_a_copy_of_a_heuristic_scores_as_that_does():
    table = fixmax.compare(GRAPH, [1, 3], [0.9, 1.2], ["degree"], rankings={"a": nx.degree, "b": GRAPH.degree})
    assert list(table["strategy"]) == ["degree", "a", "b"] * 4
    assert (table.groupby(["r", "budget"])["fp"].nunique() == 1).all()


def test_a_function_is_given_the_network_of_a_file(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "graph.txt", data=False)
    assert seeds(lambda network: network.labels[::-1], 2, tmp_path / "graph.txt") == [["6", "5"]]


def test_constraints_apply():
    assert seeds(SCORES, [1, 2], given=[2], candidates=[0, 1, 2, 4]) == [[2, 4], [2, 4, 1]]
    assert seeds(SCORES, 3, costs={6: 2, 2: 1.5, 3: 0}) == [[3, 6, 4]]
    demes = fixmax.load(np.array([[0.9, 0.1], [0.2, 0.8]]), sizes=2)
    assert seeds([1, 0], graph=demes) == [["1:1", "1:2", "0:1"]]


@pytest.mark.parametrize(
    ("rankings", "message"),
    [
        ({"mine": ORDER[:2]}, "'mine': Only 2 of its nodes may be chosen"),
        ({"mine": [6, 6, 2]}, "listed again"),
        ({"mine": [6, 2, 11]}, "no node 11"),
        ({"mine": SCORES | {3: float("nan")}}, r"Entry 4 \(3\): the score 'nan' is not a finite number"),
        ({"mine": {1, 2, 3}}, "A set has no order"),
        ({"mine": lambda graph: None}, "Not a NoneType"),
        ({"greedy": ORDER}, "is taken"),
        ({"r": ORDER}, "is taken"),
        ({"=1+1": ORDER}, "starts with a letter"),
        (ORDER, "mapping from their names"),
    ],
)
def test_what_is_refused(rankings, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.compare(GRAPH, 3, 1, ["degree"], rankings=rankings)


@pytest.mark.parametrize(
    "text",
    [
        "6\n2\n4\n",
        "node\n6\n2\n4\n",
        "6, 2, 4\n",
        "4,3.5\n6,8.5\n2,7\n0,-1\n",
        "Gene;PageRank\n4;0,1\n6;0,3\n2;0,2\n",
        "My ranking\n\nSCORE,NODE\n1,4\n3,6\n2,2\n",
        ",0\n4,1\n6,3\n2,2\n",
        ",node\n0,6\n1,2\n2,4\n",
        "rank,node\n1,6\n2,2\n3,4\n",
        "node,rank,score\n4,3,0.1\n6,1,0.3\n2,2,0.2\n",
        "node,fp,low,high\n4,0.1,0,1\n6,0.3,0,1\n2,0.2,0,1\n",
        "node,score\n6,2\n2,\u22121\n4,\u22123\n",
        "node,group\n6,a\n2,b\n4,a\n",
    ],
)
def test_files_as_people_save_them(text, tmp_path):
    (tmp_path / "mine.csv").write_text(text)
    assert seeds(tmp_path / "mine.csv") == [ORDER[:3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,rank\n4,3\n6,1\n2,2\n", "the lowest number or the highest"),
        ("1,6\n2,2\n3,4\n", "could hold the nodes"),
        ("node,a,b\n4,3,1\n6,1,2\n2,2,3\n", "could be in column 'a' or 'b'"),
        ("node,score\n4,3\n6,\n2,2\n", "Line 3: the score is missing"),
    ],
)
def test_files_that_are_refused(text, message, tmp_path):
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(fixmax.InputError, match=message):
        seeds(tmp_path / "mine.csv")


def test_the_command_puts_rankings_in_its_tables_and_figures(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(GRAPH, "graph.txt", data=False)
    pd.Series(SCORES).to_csv("a.csv")
    (tmp_path / "b.txt").write_text("3\n0\n")
    drawn = []
    monkeypatch.setattr("fixmax.reporting.budgets_figure.save", lambda *given: (drawn.append(given[0]), save(*given)))
    asked = ["compare", "graph.txt", "-k", "1,2", "-r", "0.5,1", "-o", "out", "--ranking", "my_$a$=a.csv"]
    result = command(*asked, "--ranking", "NA=b.txt")
    assert result.out.splitlines()[0].split()[-3:] == ["greedy", "my_$a$", "NA"]
    chosen = pd.read_csv("out/tables/seeds.csv", keep_default_na=False).query("r == 1 and budget == 2")
    assert chosen.groupby("strategy")["node"].agg(list)[["my_$a$", "NA"]].tolist() == [[6, 2], [3, 0]]
    assert [text.get_text() for text in drawn[0].legends[0].get_texts()][-2:] == [r"my_\$a\$", "NA"]
    assert "would be lost" in command(*asked, "--ranking", "old=out/tables/seeds.csv").err
    assert "as in mine=scores.csv" in command(*asked, "--ranking", "b.txt").err

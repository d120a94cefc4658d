import json

import networkx as nx
import pytest

import fixmax

RING = nx.cycle_graph(6)
EQUAL = "solved value equals the complete graph's"


def test_a_ring_is_undecided_because_the_values_are_equal():
    table = fixmax.amplification(RING, [0.5, 1, 2], rule="Bd")
    assert list(table["verdict"]) == ["undecided"] * 3
    assert [EQUAL in reason for reason in table["reason"]] == [True, False, True]
    assert "no selection" in table["reason"][1]


@pytest.mark.parametrize(("rule", "words"), [("Bd", "isothermal"), ("dB", "too close to tell")])
def test_a_sampled_tie_is_called_equal_only_where_that_is_proved(rule, words):
    (row,) = fixmax.amplification(RING, 1.01, "forward", rule=rule, tol=0.1, rtol=0.5).itertuples()
    assert row.verdict == "undecided"
    assert words in row.reason


def test_among_many_graphs_an_equal_one_is_not_called_rough(caplog):
    table = fixmax.amplification([RING, nx.star_graph(4)], 2, rule="Bd")
    assert EQUAL in table["reason"][0]
    assert list(table["reason"].isna()) == [False, True]
    assert "rough" not in caplog.text


@pytest.mark.parametrize("copies", [1, 2])
def test_the_command_gives_the_reason(command, tmp_path, copies):
    path = tmp_path / "ring.g6"
    path.write_bytes(nx.to_graph6_bytes(RING, header=False) * copies)
    asked = ["amplify", path, "-r", 2, "--rule", "Bd"]
    assert command(*asked).out.count(EQUAL) == copies
    assert [EQUAL in row["reason"] for row in json.loads(command(*asked, "--json").out)] == [True] * copies


def test_the_text_has_no_empty_column_of_reasons(command, tmp_path):
    path = tmp_path / "star.g6"
    path.write_bytes(nx.to_graph6_bytes(nx.star_graph(4), header=False))
    assert command("amplify", path, "-r", 2).out.splitlines()[0].split()[-1] == "verdict"
    assert json.loads(command("amplify", path, "-r", 2, "--json").out)[0]["reason"] is None

import json

import networkx as nx
import pytest

import fixmax

RING = nx.cycle_graph(6)


def test_solved_values_that_agree_are_equal(caplog):
    table = fixmax.amplification([RING, nx.star_graph(4)], [0.5, 1, 2], rule="Bd")
    assert list(table["verdict"]) == ["equal"] * 3 + ["amplifies", "equal", "amplifies"]
    assert "rough" not in caplog.text


def test_without_selection_an_unequal_value_decides_nothing():
    (row,) = fixmax.amplification(nx.star_graph(4), 1, rule="Bd", placement="temperature").itertuples()
    assert (row.verdict, row.reason) == ("undecided", "At r = 1 there is no selection to amplify.")


@pytest.mark.parametrize(
    ("rule", "verdict", "words"), [("Bd", "equal", "isothermal"), ("dB", "undecided", "too close to tell")]
)
def test_a_sampled_tie_is_called_equal_only_where_that_is_proved(rule, verdict, words):
    (row,) = fixmax.amplification(RING, 1.01, "forward", rule=rule, tol=0.1, rtol=0.5).itertuples()
    assert row.verdict == verdict
    assert words in row.reason


@pytest.mark.parametrize("copies", [1, 2])
def test_the_command_gives_the_reason(command, tmp_path, copies):
    path = tmp_path / "ring.g6"
    path.write_bytes(nx.to_graph6_bytes(RING, header=False) * copies)
    asked = ["amplify", path, "-r", 2, "--rule", "Bd", "--method", "forward", "--tol", 0.1]
    assert command(*asked).out.count("isothermal") == copies
    assert ["isothermal" in row["reason"] for row in json.loads(command(*asked, "--json").out)] == [True] * copies


def test_the_text_has_no_empty_column_of_reasons(command, tmp_path):
    path = tmp_path / "star.g6"
    path.write_bytes(nx.to_graph6_bytes(nx.star_graph(4), header=False))
    assert command("amplify", path, "-r", 2).out.splitlines()[0].split()[-1] == "verdict"
    assert json.loads(command("amplify", path, "-r", 2, "--json").out)[0]["reason"] is None

"""What a graph, or a population of demes, is compared with."""

import networkx as nx
import numpy as np
import pytest
from graphs import plain_solution

import fixmax

RULES = ["death-birth", "birth-death", "link", "fitness-at-death"]


@pytest.mark.parametrize("rule", RULES)
def test_one_deme_is_its_own_baseline(rule):
    deme = fixmax.load(np.ones((1, 1)), sizes=6)
    table = fixmax.amplification(deme, [0.5, 1, 1.1, 2], rule=rule)
    assert set(table["verdict"]) == {"equal"}
    assert table["complete"].iloc[-1] == pytest.approx(plain_solution(fixmax.load(np.ones((6, 6))), 2, rule)[0][1])
    assert fixmax.fixation_slope(deme, rule=rule).effective_size == pytest.approx(6)


def test_two_unequally_joined_demes_suppress():
    demes = fixmax.load(np.array([[1, 0.01], [0.02, 1]]), sizes=20)
    (row,) = fixmax.amplification(demes, 1.1).itertuples()
    assert (row.verdict, round(row.fp, 5), round(row.complete, 5)) == ("suppresses", 0.09133, 0.09296)


def test_a_deme_that_is_the_root_has_its_own_size():
    demes = fixmax.load(np.array([[1, 0.1], [0, 1]]), sizes=5, whole_graph=True)
    assert fixmax.fixation_slope(demes).effective_size == pytest.approx(5)


@pytest.mark.parametrize("n", [8, 40])
def test_an_isothermal_graph_is_equal_whether_solved_or_sampled(n):
    assert fixmax.amplification(nx.cycle_graph(n), 1.1, rule="moran", tol=0.02)["verdict"].item() == "equal"

import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph
from scipy import stats

import fixmax
from fixmax.fixation.methods.exact.table import fixation_table, steps_table
from fixmax.fixation.methods.forward.runs import FIXED, simulate
from fixmax.fixation.model.process import Process
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit


@pytest.mark.parametrize("r", [0.7, 1.3, 30.0])
@pytest.mark.parametrize("weighted", [True, False])
def test_the_forward_kernel_against_the_exact_solver(weighted, r):
    """Without weights, one random word picks the node, its parent and the coin. Unequal degrees would show a tie."""
    process = Process(random_digraph(6, 4) if weighted else fixmax.load(nx.lollipop_graph(4, 3)), r)
    assert bool(len(process.drift.parents.aliases)) == weighted
    runs = simulate(process, np.array([1]), Stream(0).words(50_000), TimeLimit(2))
    assert abs(runs.steps.mean() - steps_table(process)[2]) < 4 * stats.sem(runs.steps)
    assert stats.binomtest(runs.count(FIXED), len(runs.steps), fixation_table(process).values[2]).pvalue > 1e-4

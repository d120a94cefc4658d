"""A rule that the engine has never heard of, with nothing edited elsewhere."""

import ast

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, random_digraph
from scipy import sparse, stats
from scipy.sparse import linalg

import fixmax
from fixmax.fixation.methods.exact.table import fixation_table, steps_table
from fixmax.fixation.methods.forward.runs import simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules.rule import Rule
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.runtime import sources
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit


class Conformist(Rule):
    """A node leans towards the majority of its parents, more than in proportion."""

    name = "conformist"

    def rates(self, network):
        return network.transition

    def biases_by_arc(self, rates, r):
        return r[rates.indices], 1.0

    @staticmethod
    def flip_rate(alike, unlike):
        return unlike**2 / (alike**2 + unlike**2)


def by_definition(network, r):
    """fp of every set, from a linear system that is written out here."""
    n, states = network.n, np.arange(2**network.n)
    is_mutant = states[:, None] >> np.arange(n) & 1
    mutant, resident = (r * is_mutant @ network.in_weights.T) ** 2, ((1 - is_mutant) @ network.in_weights.T) ** 2
    flips = np.where(is_mutant, resident, mutant) / (mutant + resident)
    moves = sparse.csr_array((flips.ravel(), (np.repeat(states, n), (states[:, None] ^ 1 << np.arange(n)).ravel())))
    system, right = (sparse.diags(flips.sum(axis=1)) - moves).tocsr()[1:-1, 1:-1], moves[1:-1, [-1]].toarray().ravel()
    solution = np.zeros(len(right))
    for _ in range(4):
        residual = right - system @ solution
        solution += np.linalg.norm(residual) * linalg.lgmres(system, residual / np.linalg.norm(residual), atol=0)[0]
    return np.r_[0, solution, 1]


@pytest.mark.parametrize(("n", "r"), [(8, 1.0), (8, 0.7), (13, 1.4)])
def test_a_throw_away_rule_gives_its_own_answer(n, r):
    network, seeds, effort = random_digraph(n, 1, orders=1), np.array([0, 2, 3]), Effort(Stream(0), 0.01)
    process, truth = Process(network, r, Conformist()), by_definition(network, r)
    assert fixation_table(process).values == pytest.approx(truth, rel=1e-6)
    assert abs(truth[0b1101] - fixmax.fixation_probability(network, seeds, r).value) > 0.02
    assert estimate_sets(process, [seeds], "auto", effort)[0].value == pytest.approx(truth[0b1101], rel=1e-6)
    assert_near(estimate_sets(process, [seeds], "forward", effort)[0], truth[0b1101])
    steps = simulate(process, seeds, Stream(1).words(5000), TimeLimit()).steps
    assert abs(steps.mean() - steps_table(process)[0b1101]) < 4 * stats.sem(steps)


def test_a_rule_with_no_dual_is_not_told_of_its_biases(caplog):
    graph = nx.cycle_graph(25)
    graph.add_edge(0, 12, weight=1e-20)  # too faint for flips, which need no notice
    nx.set_edge_attributes(graph, dict.fromkeys(nx.cycle_graph(25).edges, 1), "weight")
    process = Process(fixmax.load(graph), 2.0, Conformist())
    estimate_sets(process, [np.array([0])], "auto", Effort(Stream(0), tol=0.05))
    assert "Under the rule 'conformist' there is no dual" in caplog.text
    assert "both sides" not in caplog.text


def test_no_rule_imports_the_process_even_for_type_checking():
    files = sorted((sources.PACKAGE / "fixation/model/rules").glob("*.py"))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "process" not in ast.unparse(node).lower(), path.name
    assert sources.PACKAGE / "fixation/model/process.py" not in sources.dependencies("fixmax.fixation.model.rules")


def test_methods_that_need_a_dual_refuse_a_rule_without_one():
    with pytest.raises(fixmax.InputError, match="no dual"):
        estimate_sets(Process(random_digraph(8, 1), 2, Conformist()), [np.array([0])], "dual", Effort(Stream(0)))

"""The plan: which methods are tried, what a refusal advises, and a method that the engine has never heard of."""

import math
import re
from itertools import product

import networkx as nx
import numpy as np
import pytest
from graphs import complete_graph_fp
from twins import Twins, twins_unsolved

import fixmax
from fixmax.fixation.choice import methods
from fixmax.fixation.choice.methods import Method, Need, Question, names_for
from fixmax.fixation.choice.plan import plan_for
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream

EFFORT = Effort(Stream(0), tol=0.05, rtol=0.2)


def ring(n, r):
    return Process(fixmax.load(nx.cycle_graph(n)), np.resize(r, n) if isinstance(r, list) else r)


@pytest.mark.parametrize(
    ("n", "r", "question", "stages"),
    [
        (5000, 1.0, Question.FP, ("exact", ["flips", "dual"], None)),
        (18, 2.0, Question.FP, ("exact", ["local", "flips", "dual"], None)),
        (24, 2.0, Question.FP, (None, ["local", "flips", "dual"], "exact")),
        (25, 0.5, Question.FP, (None, ["guided"], None)),
        (25, 0.5, Question.EVERY_NODE, (None, ["ensemble"], None)),
        (4000, 2.0, Question.FP, (None, ["local", "flips", "dual"], None)),
        (25, [0.5, 2], Question.FP, (None, ["flips", "forward"], None)),
        (20, 2.0, Question.TIME, (None, ["flips", "forward"], "exact")),
        (5001, 1.0, Question.SLOPE, (None, ["dual"], None)),
        (20, 0.5, Question.SEEDS, (None, ["guided"], "exact")),
    ],
)
def test_what_auto_tries(n, r, question, stages):
    plan = plan_for(ring(n, r), question, "auto", EFFORT)
    solver = plan.solver and plan.solver.name
    last_resort = plan.last_resort and plan.last_resort.name
    assert (solver, [method.name for method in plan.samplers], last_resort) == stages


@pytest.mark.parametrize("question", [Question.FP, Question.EVERY_NODE, Question.TIME, Question.SPREAD])
def test_a_refusal_advises_just_the_methods_that_are_then_accepted(question):
    refusals = 0
    for n, r in product([10, 34], [0.5, 1.0, 2.0, [0.5, 2]]):
        process = ring(n, r)
        accepted = set()
        advised = []
        for name in names_for(question):
            try:
                plan_for(process, question, name, EFFORT)
                accepted.add(name)
            except fixmax.InputError as error:
                advised.append(set(re.findall(r"'(\w+)'", str(error).partition("Use the method")[2])))
        assert all(names == accepted for names in advised)
        refusals += len(advised)
    assert refusals >= 4


@twins_unsolved()
def test_auto_solves_what_sampling_leaves_wide(caplog):
    twins = Twins((10, 9), ((1, 1e-16), (1e-16, 1)))  # too faint for flips
    network = twins.network()
    sampled = fixmax.fixation_probability(network, [0], 1.1, "dual", tol=0.01)
    assert "a weak edge" in sampled.notice
    caplog.clear()
    found = fixmax.fixation_probability(network, [0], 1.1, tol=0.01)
    assert (found.method, found.notice, caplog.text) == ("exact", None, "")
    assert found.value == pytest.approx(twins.fp(1.1)[1, 0], rel=1e-5)


def test_a_strong_bias_is_not_blamed_on_a_weak_edge():
    options = {"method": "dual", "node_bias": {0: 1e6}, "rule": "Bd", "tol": 0.05, "rtol": math.inf}
    found = fixmax.fixation_probability(nx.karate_club_graph(), [1], 1.1, **options)
    assert "so strong a bias" in found.notice
    assert "weak edge" not in found.notice


@pytest.fixture
def formula():
    """A throw-away method: the closed form for complete graphs."""

    def by_formula(process, sets, effort):
        values = [complete_graph_fp(process.n, len(seeds), process.r) for seeds in sets]
        return [fixmax.Estimate(value, value, value, "formula") for value in values]

    complete = Need(
        "a complete graph",
        lambda process: process.network.edges == math.comb(process.n, 2),
        lambda process: "is for complete graphs",
    )
    methods.METHODS.insert(0, Method("formula", "A closed form", {Question.FP: by_formula}, needs=(complete,)))
    yield
    del methods.METHODS[0]


@pytest.mark.usefixtures("formula")
@twins_unsolved()
def test_a_new_method_is_one_entry():
    complete = nx.complete_graph(30)
    for name in "formula", "auto":
        found = fixmax.fixation_probability(complete, [0, 1], 1.1, name)
        assert (found.method, found.value) == ("formula", complete_graph_fp(30, 2, 1.1))
    assert fixmax.select_seeds(complete, 2, 1.1, method="formula", tol=0.05).estimate.method == "formula"
    assert fixmax.fixation_probability(nx.cycle_graph(30), [0], 1.1, tol=0.05).method == "dual"
    with pytest.raises(fixmax.InputError, match=r"'formula' is for complete graphs\. Use the method 'auto', 'local'"):
        fixmax.fixation_probability(nx.cycle_graph(30), [0], 1.1, "formula")
    with pytest.raises(fixmax.InputError, match="Use the method 'auto', 'formula'"):
        fixmax.fixation_probability(complete, [0], 1.1, "exact")

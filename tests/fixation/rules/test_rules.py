"""Every question and every method under every rule, against the plain definition of one step."""

import json
import math
from functools import cache

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import assert_near, digraphs, moran_fp, moran_star_fp, plain_chain, plain_solution, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from twins import twins_unsolved

import fixmax
from fixmax.fixation.methods.exact.table import fixation_steps_table, fixation_table, steps_table
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rule_names import ONE_STEP, rule_name
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.questions.slope import pairs, solved

NETWORK, SEEDS, STATE = random_digraph(7, 4), [1, 4], 0b10010
SINGLES = [1 << node for node in range(7)]
every_rule = pytest.mark.parametrize("rule", plain.RULES)


@cache
def truth(r, rule):
    return plain_solution(NETWORK, r, rule)


def temperatures(rule):
    """How often each node is replaced, with no mutants."""
    chances = plain.step_chances(NETWORK, set(), 1, rule)
    return np.bincount([node for _, node in chances], list(chances.values()))


pytestmark = pytest.mark.usefixtures("brief_runs")


def test_every_rule_has_a_name_and_a_definition():
    assert tuple(RULES) == tuple(ONE_STEP) == plain.RULES


@given(digraphs, st.sampled_from([0.3, 1, 1.7]), st.sampled_from(plain.RULES))
def test_exact_values_and_times(network, r, rule):
    fp, steps, given_fixation = plain_solution(network, r, rule)
    found = fixmax.fixation_time(network, [1], r, rule=rule)
    assert fixmax.fixation_probability(network, [1], r, rule=rule).value == pytest.approx(fp[2], rel=1e-8)
    assert (found.steps, found.fixation_steps) == pytest.approx((steps[2], given_fixation[2]))


@pytest.mark.parametrize("rule", plain.RULES[1:])
def test_the_iterative_solver(rule):
    process = Process(random_digraph(11, 2, orders=1), 0.6, RULES[rule])
    fp, steps, given_fixation = plain_solution(process.network, 0.6, rule)
    assert fixation_table(process).values == pytest.approx(fp, rel=1e-7)
    assert steps_table(process) == pytest.approx(steps, rel=1e-7)
    assert fixation_steps_table(process).values[1:] == pytest.approx(given_fixation[1:], rel=1e-6)


@every_rule
@pytest.mark.parametrize(
    ("method", "r"),
    [
        ("dual", 0.6),
        ("dual", 1),
        ("dual", 1.5),
        ("dual", 30),
        ("forward", 0.6),
        ("forward", 1.5),
        ("local", 1.5),
        ("guided", 0.3),
    ],
)
def test_each_sampler_for_each_kind_of_start(method, r, rule):
    fp, options = truth(r, rule)[0], {"rule": rule, "tol": 0.01}
    assert_near(fixmax.fixation_probability(NETWORK, SEEDS, r, method, **options), fp[STATE])
    pairs = np.mean([value for state, value in enumerate(fp) if state.bit_count() == 2])
    assert_near(fixmax.random_fixation_probability(NETWORK, 2, r, method, **options), pairs)
    for way in method, "exact":
        found = fixmax.random_fixation_probability(NETWORK, 1, r, way, placement="temperature", **options)
        assert_near(found, temperatures(rule) @ fp[SINGLES])


@every_rule
@pytest.mark.parametrize(("method", "r"), [("dual", 1.3), ("dual", 0.8), ("ensemble", 0.5)])
def test_every_node(method, r, rule):
    table = fixmax.node_probabilities(NETWORK, r, method, rule=rule, tol=0.01, rtol=0.5).rename(columns={"fp": "value"})
    for row in table.itertuples():
        assert_near(row, truth(r, rule)[0][1 << row.node])


@every_rule
@pytest.mark.parametrize("r", [0.7, 2])
def test_sampled_times_count_the_rules_own_steps(r, rule):
    _, steps, given_fixation = truth(r, rule)
    found = fixmax.fixation_time(NETWORK, SEEDS, r, "forward", rule=rule)
    assert abs(found.steps - steps[STATE]) < found.steps_high - found.steps_low <= 0.1 * found.steps
    assert abs(found.fixation_steps - given_fixation[STATE]) < found.fixation_steps_high - found.fixation_steps_low


@every_rule
@pytest.mark.parametrize("way", ["elimination", "iteration", "eigenvectors", "dual"])
def test_the_slope_is_the_derivative(way, rule, monkeypatch):
    if way in ("iteration", "eigenvectors"):
        monkeypatch.setattr(solved, "_QUICK_NODES", 0)
        monkeypatch.setattr(solved, "_DIRECT_NODES", 0)
        monkeypatch.setattr(pairs, "_SPECTRAL_NODES", 0 if way == "iteration" else 100)
    slopes = (truth(1 + 1e-4, rule)[0] - truth(1 - 1e-4, rule)[0]) / 2e-4
    for asked, slope in (
        ({"seeds": SEEDS}, slopes[STATE]),
        ({}, slopes[SINGLES].mean()),
        ({"placement": "temperature"}, temperatures(rule) @ slopes[SINGLES]),
    ):
        found = fixmax.fixation_slope(NETWORK, method="dual" if way == "dual" else "exact", rule=rule, **asked)
        assert abs(found.slope - slope) < found.high - found.low + 1e-6 * slope < 0.11 * slope
    assert fixmax.fixation_slope(nx.complete_graph(9), rule=rule).effective_size == pytest.approx(9)


@every_rule
@pytest.mark.parametrize("r", [0.6, 1, 1.4])
def test_seeds_from_samples_and_their_certificate(r, rule):
    fp = truth(r, rule)[0]
    best = max(value for state, value in enumerate(fp) if state.bit_count() == 2)
    found = fixmax.select_seeds(NETWORK, 2, r, rule=rule, method="dual", tol=0.02)
    assert fp[sum(1 << node for node in found.seeds)] > 0.95 * best
    assert r < 1 or best - 1e-9 <= found.upper_bound < best + 0.1


@every_rule
@pytest.mark.parametrize("r", [0.5, 1.3])
def test_the_complete_graph_is_the_yardstick(r, rule):
    (row,) = fixmax.amplification(nx.complete_graph(6), r, rule=rule).itertuples()
    assert row.complete == pytest.approx(plain_solution(fixmax.load(nx.complete_graph(6)), r, rule)[0][1])
    assert (row.verdict, row.rule) == ("equal", rule)


@pytest.mark.parametrize("rule", plain.RULES)
def test_the_neutral_law_of_an_undirected_graph(rule):
    weights = NETWORK.in_weights.toarray()
    network = fixmax.load(weights + weights.T)
    assert not network.directed
    assert Process(network, 1, RULES[rule]).pi == pytest.approx(plain_solution(network, 1, rule)[0][SINGLES])
    assert plain_chain(network, 2, rule).sum(axis=1) == pytest.approx(1)


@twins_unsolved()
def test_the_isothermal_theorem():
    ring, grid = nx.cycle_graph(40, nx.DiGraph), nx.grid_2d_graph(6, 6, periodic=True)
    for graph, rule in (ring, "Bd"), (grid, "moran"), (nx.star_graph(30), "link"):
        for r in 0.7, 1.1:
            found = fixmax.fixation_probability(graph, list(graph)[:3], r, rule=rule, tol=0.01)
            assert_near(found, moran_fp(len(graph), 3, r))


@twins_unsolved()
def test_a_star_amplifies_the_moran_process_and_suppresses_ours():
    star, (hub, leaf) = fixmax.load(nx.star_graph(100)), moran_star_fp(100, 1.1)
    assert (hub, leaf) == pytest.approx((0.0018883194, 0.1719901731), abs=1e-10)
    for found, value in zip(
        fixmax.fixation_probabilities(star, [[0], [1]], 1.1, rule="Bd", tol=0.01), (hub, leaf), strict=True
    ):
        assert_near(found, value)
    assert_near(fixmax.fixation_probability(star, [1], 0.8, rule="Bd"), moran_star_fp(100, 0.8)[1])
    asked = {"rule": "Bd"}, {"rule": "Bd", "placement": "temperature"}, {"rule": "dB"}
    verdicts = [fixmax.amplification(star, 1.1, tol=0.01, rtol=math.inf, **each)["verdict"].item() for each in asked]
    assert verdicts == ["amplifies", "suppresses", "suppresses"]


def test_the_graph_of_galanis_et_al():
    graph = np.array([[0, 1, 3], [1, 0, 3], [1, 1, 0]])
    assert fixmax.random_fixation_probability(graph, 1, 2, rule="birth-death").value == pytest.approx(4 / 7)


@pytest.mark.parametrize("method", ["dual", "local", "forward"])
def test_threads_change_nothing(method):
    one, two = (
        fixmax.fixation_probability(NETWORK, SEEDS, 1.2, method, rule="Bd", tol=0.02, threads=n) for n in (1, 2)
    )
    assert one == two


def test_short_names_are_taken_only_where_they_are_unambiguous():
    names = ["dB", "death-Birth", "Bd", "Birth–death", "Moran", "Db", "link dynamics"]
    assert list(map(rule_name, names)) == [*["death-birth"] * 2, *["birth-death"] * 3, "fitness-at-death", "link"]
    for name in "db", "DB", "Death-birth", "bd", "bD", "birth-Death", "voter", None:
        with pytest.raises(fixmax.InputError, match=r"could mean|must be one of"):
            rule_name(name)


@pytest.mark.parametrize(
    "line",
    [
        "estimate --seeds 0 -r 2",
        "estimate --random 1 --placement temperature -r 2",
        "select -k 1 -r 2 --plot a.png",
        "nodes -r 2",
        "slope --placement temperature",
        "amplify -r 2 --plot a.png",
        "time --seeds 0 -r 2 --plot a.png",
        "compare -k 1 -r 2 --strategies neutral -o out",
    ],
)
def test_each_command_follows_the_rule_and_names_it(line, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.star_graph(4), "star.txt", data=False)
    name, *arguments = line.split()
    assert "update rule: birth-death" in command(name, "star.txt", *arguments, "--rule", "moran").out
    arguments = [word for word in arguments if word not in ("--plot", "a.png")]
    usual, moran = (
        json.loads(command(name, "star.txt", *arguments, "--json", *more).out) for more in ([], ["--rule", "Bd"])
    )
    usual, moran = (facts[0] if isinstance(facts, list) else facts for facts in (usual, moran))
    assert (usual.pop("rule"), moran.pop("rule")) == ("death-birth", "birth-death")
    assert usual != moran


def test_a_placement_is_for_one_random_mutant():
    with pytest.raises(fixmax.InputError, match="for one mutant"):
        fixmax.random_fixation_probability(NETWORK, 2, 1.1, placement="temperature")
    with pytest.raises(fixmax.InputError, match="for a random mutant"):
        fixmax.fixation_slope(NETWORK, [0], placement="temperature")

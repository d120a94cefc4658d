"""Demes are kept as sizes. They must give what their individuals do, and reach sizes that those could not."""

import numpy as np
import pytest
from graphs import assert_near, plain_solution
from plain import RULES

import fixmax
from fixmax.io.fingerprint import fingerprint
from fixmax.io.stored import open_network, save_network
from fixmax.selection.heuristics import centralities

FLOWS = np.array([[1.0, 0.3, 0], [0.1, 0.6, 0.4], [0.5, 0, 0.8]])
ROOTED = np.array([[1.0, 0.3, 0.7], [0.1, 0.6, 0], [0, 0, 0]])


def both(matrix, sizes, **options):
    """The demes, and a plain graph of their individuals that is built here."""
    demes = fixmax.load(matrix, sizes=dict(enumerate(sizes)), directed=True, **options)
    of_node = np.repeat(np.arange(len(sizes)), sizes)
    options.pop("no_loops", None)
    return demes, fixmax.load((matrix / np.outer(sizes, sizes))[of_node][:, of_node], directed=True, **options)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("method", "r"),
    [
        ("exact", 1.3),
        ("exact", 1),
        ("dual", 1.3),
        ("dual", 12),
        ("local", 1.3),
        ("flips", 0.8),
        ("forward", 1.3),
        ("guided", 0.7),
    ],
)
def test_small_demes_agree_with_the_plain_definition(rule, method, r):
    demes, individuals = both(FLOWS, [3, 1, 3])
    found = fixmax.fixation_probability(demes, ["0:2", "2:1"], r, method, rule=rule, tol=0.01)
    assert_near(found, plain_solution(individuals, r, rule)[0][0b0010010], width=0.02)


@pytest.mark.parametrize("rule", RULES)
def test_a_root_of_demes_and_a_member_with_its_own_bias(rule):
    demes, individuals = both(ROOTED, [3, 2, 2], whole_graph=True, no_loops=True)
    fp, steps, _ = np.array(plain_solution(individuals, [1.5, 0.7, 1.5, 1.2, 1.2, 1.2, 1.2], rule))[:, 0b10]
    options = {"rule": rule, "node_bias": {0: 1.5, "0:2": 0.7}}
    assert fixmax.fixation_probability(demes, ["0:2"], 1.2, **options).value == pytest.approx(fp)
    assert_near(fixmax.fixation_probability(demes, ["0:2"], 1.2, "flips", tol=0.01, **options), fp, width=0.02)
    for method in "exact", "flips", "forward":
        assert fixmax.fixation_time(demes, ["0:2"], 1.2, method, rtol=0.02, **options).steps == pytest.approx(
            steps, 0.04
        )


@pytest.mark.parametrize("rule", RULES)
def test_other_questions_agree_with_the_individuals(rule):
    demes, individuals = both(FLOWS, [9, 1, 12])
    for ask in (
        lambda graph, seeds: fixmax.fixation_slope(graph, seeds, rule=rule).slope,
        lambda graph, seeds: fixmax.fixation_slope(graph, rule=rule, placement="temperature").slope,
        lambda graph, seeds: fixmax.fixation_probability(graph, seeds, 1.2, "exact", rule=rule).value,
        lambda graph, seeds: fixmax.fixation_time(graph, seeds, 1.2, rule=rule).steps,
        lambda graph, seeds: fixmax.spread(graph, seeds, 1, 2.0, rule=rule)["share"].item(),
        lambda graph, seeds: fixmax.cooperation(graph, rule=rule).cost,
    ):
        assert ask(demes, ["0:1", "0:2", "2:3"]) == pytest.approx(ask(individuals, [0, 1, 12]), rel=1e-6)
    sampled = fixmax.fixation_slope(demes, rule=rule, method="dual", rtol=0.02)
    assert sampled.slope == pytest.approx(fixmax.fixation_slope(individuals, rule=rule).slope, rel=0.04)


@pytest.mark.parametrize("heuristic", fixmax.names.HEURISTICS)
def test_heuristics_agree_with_the_individuals(heuristic):
    demes, individuals = both(FLOWS, [4, 1, 6])
    ours, theirs = (centralities.scores(each, heuristic, "outgoing") for each in (demes, individuals))
    assert ours / ours.max() == pytest.approx(theirs / theirs.max())


def test_demes_are_stored_and_named_as_their_individuals(tmp_path):
    demes, individuals = both(FLOWS, [4, 1, 6])
    save_network(demes, tmp_path / "demes.npz")
    opened = open_network(tmp_path / "demes.npz")
    assert (opened.labels, opened.edges) == (demes.labels, individuals.edges)
    assert fingerprint(opened) == fingerprint(individuals)


def test_large_demes_agree_with_the_branching_process():
    sizes = np.array([400_000, 100_000, 200_000])
    r = 1.5
    shares = FLOWS / FLOWS.sum(axis=1, keepdims=True)
    deaths = sizes @ shares / sizes
    survival = np.ones(3)
    for _ in range(1000):
        survival = r * shares @ survival / (deaths + r * shares @ survival)
    demes = fixmax.load(FLOWS, sizes=dict(enumerate(sizes.tolist())))
    found = fixmax.fixation_probabilities(demes, [["0:1"], ["1:100000"]], r, rule="birth-death")
    assert_near(found[0], survival[0], width=0.004)
    assert_near(found[1], survival[1], width=0.004)
    assert not {"in_weights", "labels"} & set(vars(demes))
    with pytest.raises(fixmax.InputError, match="each edge between individuals"):
        fixmax.choose_seeds(demes, 1, r, "closeness-sampled")


def test_guided_runs_reach_demes_whose_pairs_would_not_fit():
    demes = fixmax.load(np.array([[1, 0.1], [0.1, 1]]), sizes=1500, directed=False)
    found = fixmax.fixation_probability(demes, ["0:1"], 0.7, "guided", rule="birth-death")
    log10_moran = np.log10(1 / 0.7 - 1) + 3000 * np.log10(0.7)  # equal demes are isothermal
    assert found.log10_low < log10_moran < found.log10_high < found.log10_low + 0.2
    assert "in_weights" not in vars(demes)

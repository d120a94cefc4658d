"""A bias for each node, under every rule and method, against the plain definition."""

from functools import cache

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import assert_near, plain_solution, random_digraph

import fixmax

NETWORK, SEEDS, STATE = random_digraph(7, 9, orders=1), [1, 4], 0b10010
BIASES = {
    "above": (1, 2.5, 1.2, 1, 3, 1.1, 1.5),
    "far above": (1, 20, 1.2, 1, 3, 1.1, 1.5),
    "below": (1, 0.3, 0.9, 1, 0.5, 0.6, 0.8),
    "both": (0.4, 2.5, 1, 0.7, 3, 0.5, 1.5),
}
CASES = [
    *((side, method) for side in BIASES for method in ("exact", "forward")),
    *((side, "dual") for side in ("above", "far above", "below")),
    ("above", "local"),
    ("below", "guided"),
]
every_rule = pytest.mark.parametrize("rule", plain.RULES)


@cache
def truth(side, rule):
    return plain_solution(NETWORK, BIASES[side], rule)


def asked(side, rule):
    """The last node is not listed, and has r."""
    return {"r": BIASES[side][-1], "node_bias": dict(enumerate(BIASES[side][:-1])), "rule": rule}


pytestmark = pytest.mark.usefixtures("brief_runs")


@every_rule
@pytest.mark.parametrize(("side", "method"), CASES)
def test_estimates(side, method, rule):
    fp, options = truth(side, rule)[0], asked(side, rule) | {"method": method, "tol": 0.01}
    assert_near(fixmax.fixation_probability(NETWORK, SEEDS, **options), fp[STATE])
    assert_near(fixmax.random_fixation_probability(NETWORK, 1, **options), fp[1 << np.arange(7)].mean())


@every_rule
@pytest.mark.parametrize(
    ("side", "method"), [("above", "dual"), ("below", "ensemble"), ("both", "auto"), ("both", "forward")]
)
def test_every_node(side, method, rule):
    table = fixmax.node_probabilities(NETWORK, method=method, tol=0.02, rtol=0.5, **asked(side, rule))
    for row in table.rename(columns={"fp": "value"}).itertuples():
        assert_near(row, truth(side, rule)[0][1 << row.node])


@every_rule
@pytest.mark.parametrize("side", ["above", "below", "both"])
def test_times(side, rule):
    _, steps, given_fixation = truth(side, rule)
    exact, found = (
        fixmax.fixation_time(NETWORK, SEEDS, method=way, **asked(side, rule)) for way in ("exact", "forward")
    )
    assert (exact.steps, exact.fixation_steps) == pytest.approx((steps[STATE], given_fixation[STATE]))
    assert abs(found.steps - exact.steps) < found.steps_high - found.steps_low <= 0.1 * found.steps
    assert abs(found.fixation_steps - exact.fixation_steps) < found.fixation_steps_high - found.fixation_steps_low


@every_rule
@pytest.mark.parametrize("side", ["above", "below", "both"])
def test_seeds(side, rule):
    fp = truth(side, rule)[0]
    best = max(value for state, value in enumerate(fp) if state.bit_count() == 2)
    assert fixmax.select_seeds(NETWORK, 2, **asked(side, rule)).estimate.value == pytest.approx(best)
    seeds = fixmax.choose_seeds(NETWORK, 2, method="dual", tol=0.02, **asked(side, rule))
    assert fp[sum(1 << node for node in seeds)] > (0.8 if side == "both" else 0.95) * best


@pytest.mark.parametrize("rule", ["birth-death", "death-birth"])
def test_the_iterative_solver(rule):
    network, biases = random_digraph(11, 3, orders=1), np.random.default_rng(0).uniform(0.5, 2, 11)
    found = fixmax.fixation_probability(network, SEEDS, 1, rule=rule, node_bias=dict(enumerate(biases)))
    assert found.value == pytest.approx(plain_solution(network, biases, rule)[0][STATE], rel=1e-7)


def test_with_biases_on_both_sides_it_says_what_is_lost(caplog):
    graph, options = nx.wheel_graph(20), {"r": 1.3, "node_bias": {0: 0.5, 3: 0.5}, "tol": 0.03}
    found = fixmax.select_seeds(graph, 2, **options)
    assert (found.estimate.method, found.upper_bound > found.estimate.value) == ("flips", True)
    assert "no guarantee" in caplog.text
    for method in "dual", "local", "guided":
        with pytest.raises(fixmax.InputError, match="both sides of 1"):
            fixmax.fixation_probability(graph, [0], method=method, **options)

"""A fitness for each type on each node."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import assert_near, plain_solution
from plain import RULES

import fixmax

RESIDENT = [1.0, 2.0, 0.5, 1.5, 0.8, 3.0]
RATIOS = {
    "above": [1.2, 1, 2, 1.1, 3, 1.4],
    "huge": [30, 1, 90, 2, 50, 9],
    "below": [0.9, 1, 0.5, 0.8, 0.7, 1],
    "mixed": [2, 0.5, 1, 1.5, 0.7, 1.1],
}
METHODS = {
    "above": "dual local flips forward",
    "huge": "dual local",
    "below": "dual guided flips",
    "mixed": "flips forward",
}


def graph(is_directed):
    weights = np.random.default_rng(3).uniform(0.2, 2, (6, 6)) * nx.to_numpy_array(nx.wheel_graph(6))
    return fixmax.load(weights if is_directed else weights + weights.T)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("side", RATIOS)
def test_every_method_agrees_with_the_plain_definition(rule, side):
    network = graph(is_directed=side in ("huge", "mixed"))
    mutant = np.multiply(RATIOS[side], RESIDENT)
    fp, steps, _ = np.array(plain_solution(network, mutant.tolist(), rule, RESIDENT))[:, 0b10010]
    options = {"rule": rule, "fitness": dict(enumerate(zip(mutant / 2, RESIDENT, strict=True)))}
    assert fixmax.fixation_probability(network, [1, 4], 2, **options).value == pytest.approx(fp)
    assert fixmax.fixation_time(network, [1, 4], 2, **options).steps == pytest.approx(steps)
    for method in METHODS[side].split():
        assert_near(fixmax.fixation_probability(network, [1, 4], 2, method, tol=0.008, **options), fp, width=0.016)


@pytest.mark.parametrize("rule", RULES)
def test_the_bound_holds_and_a_root_keeps_its_fitness(rule):
    network = fixmax.load(
        nx.DiGraph([(0, 1), (1, 2), (2, 0), (1, 0), (2, 3), (3, 4), (4, 5), (1, 5)]), whole_graph=True
    )
    mutant = np.multiply(RATIOS["above"], RESIDENT)
    table = pd.DataFrame({"Mutant": mutant, "Resident": RESIDENT})
    fp = plain_solution(network, mutant.tolist(), rule, RESIDENT)[0][1 << np.arange(6)]
    best = fixmax.select_seeds(network, 1, 1, rule=rule, fitness=table, method="dual")
    assert best.seeds == [fp.argmax()]
    assert fp.max() <= best.upper_bound < fp.max() + 0.02


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node,mutant,resident\n1,0,1\n", "Line 2: the mutant's fitness 0 is not from"),
        ("node,mutant,resident\n1,2,-1\n", "Line 2: the fitness '-1' is negative"),
        ("node,mutant,resident\n1,2,\n2,1,1\n", "Line 2: the fitness is missing"),
        ("1,2,1\n", "header node,mutant,resident"),
        ("node,mutant\n1,2\n", "header node,mutant,resident"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, words):
    (tmp_path / "fitness.csv").write_text(text)
    with pytest.raises(fixmax.InputError, match=words):
        fixmax.fixation_probability(graph(False), [0], 1, fitness=tmp_path / "fitness.csv")


def test_a_file_goes_by_its_header_and_excludes_a_node_bias(tmp_path):
    (tmp_path / "fitness.csv").write_text("Resident;Node;Mutant\n2;1;3,5\n")
    by_file = fixmax.fixation_probability(graph(False), [0], 1.1, fitness=tmp_path / "fitness.csv")
    assert by_file == fixmax.fixation_probability(graph(False), [0], 1.1, fitness={1: (3.5, 2)})
    with pytest.raises(fixmax.InputError, match="not both"):
        fixmax.fixation_probability(graph(False), [0], 1.1, fitness={1: (3.5, 2)}, node_bias={1: 2})

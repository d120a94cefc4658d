from graphs import random_digraph

import fixmax
from fixmax.names import PAPER_HEURISTICS
from fixmax.theory.readings import EVERY_COMBINATION, READINGS


def experiment(reading):
    """What a reading comes to on one weighted digraph: the process, and the six rankings."""
    network = fixmax.load(
        random_digraph(25, 0, density=0.15),
        directed=False if reading.edges == "undirected" else None,
        unweighted=reading.weights == "unweighted",
        reverse=reading.edges == "reversed",
    )
    rankings = [fixmax.choose_seeds(network, 24, 1, name, convention=reading.convention) for name in PAPER_HEURISTICS]
    return network.in_weights.toarray().tobytes(), str(rankings)


def test_each_distinct_experiment_is_one_reading():
    experiments = list(map(experiment, READINGS))
    assert len(set(experiments)) == len(experiments)
    assert set(map(experiment, EVERY_COMBINATION)) == set(experiments)

import pytest

from fixmax.pipeline.config import budgets_of, completed, departure_from_paper

OLDER_STRATEGIES = ["degree", "temperature", "pagerank", "eigenvector", "betweenness", "closeness", "greedy"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, ""),
        ({"strategies": OLDER_STRATEGIES}, ""),
        ({"budget": [2, "5%"]}, ""),
        ({"budget": 1}, "the budget is not 5%"),
        ({"networks": [{"name": "karate", "source": "karate.csv"}]}, "none of its networks was run"),
        ({"rule": "moran"}, "the rule is birth-death and not death-birth"),
        ({"biases": [0.5, 0.9, 1]}, "they need several biases from 1 up"),
        ({"strategies": OLDER_STRATEGIES[2:]}, "the strategies lack degree, strength"),
    ],
)
def test_what_counts_as_the_papers_experiment(changes, reason):
    assert departure_from_paper(completed(changes)) == reason


@pytest.mark.parametrize(
    ("typed", "budgets"), [(3, [3]), ("2,4", [2, 4]), (["2", "1.5", "5%"], ["5%", 2, 1.5]), ("10%", ["10%"])]
)
def test_budgets_as_they_are_typed(typed, budgets):
    assert repr(budgets_of(completed({"budget": typed}))) == repr(budgets)


@pytest.mark.parametrize(
    ("changes", "horizon", "relative_tolerance"),
    [
        ({}, None, None),
        ({"horizon": "null"}, None, None),
        ({"horizon": 0}, 0, 0.05),
        ({"horizon": "1e1", "relative_tolerance": 0.2}, 10, 0.2),
    ],
)
def test_a_horizon_brings_a_relative_tolerance(changes, horizon, relative_tolerance):
    config = completed(changes)
    assert (config["horizon"], config["relative_tolerance"]) == (horizon, relative_tolerance)
    assert ("horizon" in departure_from_paper(config)) == (horizon is not None)

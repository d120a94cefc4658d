import pytest

from fixmax.errors import InputError
from fixmax.pipeline.as_typed import check_as_typed
from fixmax.pipeline.config import budgets_of, completed, departure_from_paper
from fixmax.pipeline.wording import in_config_words

OLDER_STRATEGIES = ["degree", "temperature", "pagerank", "eigenvector", "betweenness", "closeness", "greedy"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, ""),
        ({"strategies": OLDER_STRATEGIES}, "the strategies lack strength"),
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


def check(tmp_path, text):
    (tmp_path / "config.yaml").write_text(text)
    check_as_typed(tmp_path / "config.yaml", completed({}))


@pytest.mark.parametrize(
    "entry",
    [
        "given: [01001]",
        "given: [1:1]",
        "given: 007",
        "given: [a, NO]",
        "candidates: [1_000, 2]",
        "candidates: [1.10]",
        "costs: {0x1F: 2}",
        "node_bias: {~: 2}",
        "sizes: {1: 2, 010: 3}",
        "columns: [01, 02]",
    ],
)
@pytest.mark.parametrize("layout", ["networks: [{name: a, source: b, %s}]", "x: &x {%s}\nmine: {networks: [{<<: *x}]}"])
def test_a_label_that_yaml_changes_must_be_quoted(tmp_path, layout, entry):
    with pytest.raises(InputError, match="Put it in quotes"):
        check(tmp_path, layout % entry)


@pytest.mark.parametrize("text", ["budget: 010", "horizon: 1:30", "networks: [{costs: {a: 010}}]"])
def test_a_number_that_yaml_reads_in_another_base_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="plain decimal"):
        check(tmp_path, text)


def test_what_yaml_leaves_alone_passes_and_so_do_the_keys_of_a_host(tmp_path):
    ours = "{random_seed: 007, networks: [{given: ['01001', 7, 1.5], weight: null, costs: {1: 0.5}}]}"
    assert check(tmp_path, f"costs: {{010: 1}}\nfixmax: {ours}") is None


def test_advice_is_given_in_keys():
    advice = (
        "Give --no-header, --columns 2,3 or --weight COLUMN. Or --undirected (directed=False in Python), '--sizes'."
    )
    expected = "Give `header: false`, `columns: 2,3` or `weight: COLUMN`. Or `directed: false`, '--sizes'."
    assert in_config_words(advice) == expected

"""The rules that judge the paper's remarks, on made-up results."""

import pandas as pd
import pytest

from fixmax.names import PAPER_HEURISTICS
from fixmax.runtime.streams import Stream
from fixmax.theory import experiments


def made_up_table(**changes):
    """Gaps at the middle of three biases, arranged as the paper describes them. Elegans keeps half at the last."""
    gaps = {
        "wiki": [0.01, 0.01, 0.005, 0.01, 0.01, 0.01],
        "polblogs": [0.01, 0.01, 0.005, 0.01, 0.01, 0.06],
        "twitter": [0.1, 0.1, 0.02, 0.1, 0.1, 0.1],
        "elegans": [0.3, 0.3, 0.015, 0.4, 0.3, 0.3],
    } | changes
    rows = [
        (name, r, strategy, 0.6 - scale * gap)
        for name, values in gaps.items()
        for r, scale in ((1, 0.5), (1.1, 1), (2, 0.5))
        for strategy, gap in zip([*PAPER_HEURISTICS, "greedy"], [*values, 0], strict=False)
    ]
    table = pd.DataFrame(rows, columns=["network", "r", "strategy", "fp"])
    return table.assign(low=table["fp"] - 0.001, high=table["fp"] + 0.001)


def verdicts(table):
    return {finding.key: finding.verdict for finding in experiments.judge(table, 0.002, Stream(0))}


def made_up_results(**changes):
    return verdicts(made_up_table(**changes))


def test_results_like_the_papers_pass_every_rule():
    assert set(made_up_results().values()) == {"holds"}


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("wiki-well-served", {"wiki": [0.06, 0.06, 0, 0, 0, 0]}),
        ("polblogs-well-served", {"polblogs": [0.06, 0, 0, 0, 0, 0.07]}),
        ("closeness-lags", {"polblogs": [0, 0, 0, 0.04, 0, 0.03]}),
        ("twitter-harder", {"twitter": [0.01] * 6}),
        ("elegans-hardest", {"twitter": [0.5] * 6}),
        ("elegans-widest-spread", {"elegans": [0.3] * 6}),
        ("greedy-dominates", {"wiki": [-0.005, 0, 0, 0, 0, 0]}),
        ("pagerank-most-consistent", {"twitter": [0.1, 0.1, 0.35, 0.1, 0.1, 0.1]}),
        ("pagerank-first-on-elegans", {"elegans": [0.005, 0.3, 0.015, 0.3, 0.3, 0.3]}),
        ("pagerank-first-on-elegans", {"elegans": [0.3] * 6}),
    ],
)
def test_each_rule_can_fail(key, changes):
    assert made_up_results(**changes)[key] == "fails"


def test_a_missing_network_leaves_its_rules_not_run():
    found = made_up_results(wiki=[], twitter=[])
    assert {key for key in found if found[key] != "not run"} == {
        "polblogs-well-served",
        "closeness-lags",
        "pagerank-first-on-elegans",
    }


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("greedy-dominates", {"wiki": [-0.0015, 0, 0, 0, 0, 0]}),
        ("wiki-well-served", {"wiki": [0.06, 0.0505, 0, 0, 0, 0]}),
        ("wiki-well-served", {"wiki": [0.06, 0.0495, 0, 0, 0, 0]}),
        ("closeness-lags", {"polblogs": [0, 0, 0, 0.0305, 0, 0.03]}),
        ("closeness-lags", {"polblogs": [0, 0, 0, 0.0295, 0, 0.03]}),
    ],
)
def test_a_difference_within_sampling_error_is_undecided_on_either_side(key, changes):
    assert made_up_results(**changes)[key] == "undecided"


def test_a_tie_with_greedy_is_no_evidence_against_it():
    assert made_up_results(wiki=[-0.0005, 0, 0, 0, 0, 0])["greedy-dominates"] == "holds"


def test_the_papers_formula_decides():
    with_formula = made_up_table(wiki=[0.06, 0, 0, 0, 0, 0])
    older = made_up_table(wiki=[0.06, 0.1, 0, 0, 0, 0]).replace("strength", "temperature")
    both = pd.concat([with_formula, older[older["strategy"] == "temperature"]])
    assert verdicts(both)["wiki-well-served"] == "holds"
    assert verdicts(older)["wiki-well-served"] == "not run"

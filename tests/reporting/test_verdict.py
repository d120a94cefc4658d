"""The verdict's lines, from the stored run's tables."""

import pandas as pd
import pytest

from fixmax.reporting.tables import read_csv
from fixmax.reporting.verdict import verdict_lines
from fixmax.resources import project_root


@pytest.fixture
def tables():
    stored = {path.stem: read_csv(path) for path in (project_root() / "results/reference/tables").glob("*.csv")}
    return stored | {"reference_check": pd.DataFrame({"network": ["wiki"], "outcome": "agrees"})}


def verdict(tables, departure=""):
    return "\n".join(verdict_lines(tables, {}, departure))


def test_the_papers_statements_are_counted_apart_from_ours(tables):
    text = verdict(tables)
    assert "The paper's theory: 21 of 21 checks hold." in text
    assert "which the paper does not make: 4 of 4 checks hold." in text
    assert "Theorem 1 holds in an amended form" in text
    assert "Corollary 1 holds in an amended form" in text
    assert "c(G,S) on regular graphs (Lemma 3) holds." in text
    assert "plotted values could not be compared" in text
    assert "our own stored run, not the paper's values: agrees" in text


def test_a_named_check_that_fails_is_not_said_to_hold(tables):
    claims = tables["claims"]
    claims.loc[claims["key"].isin(["vertex-cover-approach", "theorem-1"]), "verdict"] = "fails"
    text = verdict(tables)
    assert "19 of 21 checks hold, 2 do not." in text
    assert "(Lemma 6) does not hold." in text
    assert "Theorem 1 holds" not in text


def test_another_experiment_gets_no_count(tables):
    text = verdict(tables, "the budget is not 5%")
    assert "not judged, as the budget is not 5%." in text
    assert "remarks hold" not in text


def test_the_library_is_named_with_what_it_skipped(tables):
    checks = tables["centrality_check"].assign(library="graph-tool")
    checks["detail"] = "too large"
    checks.loc[checks["network"] == "twitter", "outcome"] = "skipped"
    text = verdict(tables | {"centrality_check": checks})
    assert "graph-tool agrees with 18 of 24 rankings (Elegans, Polblogs, Wiki)." in text
    assert "  Skipped on Twitter (degree, strength, pagerank, eigenvector, betweenness, closeness): too large." in text


def test_the_range_over_the_readings_and_the_closest_are_given(tables):
    readings = tables["readings"].assign(holding=4)
    readings.loc[readings["convention"] == "incoming", "holding"] = 2
    closest = (readings["convention"] == "graph-tool") & (readings["edges"] == "reversed")
    readings.loc[closest, ["holding", "closeness_gap", "low", "high"]] = 6, 0.3, 0.29, 0.31
    text = verdict(tables | {"readings": readings})
    assert "over 15 readings in our stored run, 2 to 6 of 9 remarks hold." in text
    assert "count incoming edges, 2 hold." in text
    assert "The closest, with 6, has graph-tool's default rankings" in text
    assert "added after the results were known" in text
    assert "by 0.300 (0.290 to 0.310), which is not the paper's" in text
    readings.loc[0, "holding"] = 7
    assert "added after" not in verdict(tables | {"readings": readings})

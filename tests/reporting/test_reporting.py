import numpy as np
import pandas as pd
import pytest

import fixmax
from fixmax.fixation.methods.dual import chains
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.reporting import agreement, tables
from fixmax.reporting.heuristics_figure import draw_heuristics

ODD = pd.DataFrame({"node": ["=1+1", "<b>", "$x_", "a|b", "-5", "007", "NA"]})


def test_labels_stay_text(tmp_path):
    tables.write_csv(ODD, tmp_path / "odd.csv")
    assert list(tables.read_csv(tmp_path / "odd.csv")["node"]) == ["'=1+1", *ODD["node"][1:]]
    assert "| \\<b\\> |\n| \\$x\\_ |\n| a\\|b |" in tables.markdown(ODD)
    assert "$<$b$>$ \\\\\n\\$x\\_ \\\\" in tables.latex(ODD)


def test_a_table_for_reading_shows_each_interval():
    rows = [
        (0.5, 0.498, 0.502),
        (0.0, 0.0, 0.002),
        (1.0, 0.998, 1.0),
        (0.25, 0.25, 0.25),
        (1e-20, 1e-20, 1e-20),
        (6e-6, 5e-6, 7.2e-6),
        (0.0, 0.0, 3.21e-7),
    ]
    table = pd.DataFrame(rows, columns=["fp", "low", "high"]).assign(network="x", r=1.1, strategy=list("gfedcba"))
    cells = tables.for_reading("fixation", table).iloc[0].to_dict()
    assert list(cells.values())[2:] == [
        "0.5000 ± 0.0020",
        "< 0.0020",
        "> 0.9980",
        "0.2500",
        "1e-20",
        "6.0e-06 ± 20%",
        "< 3.3e-07",
    ]


@pytest.mark.parametrize(("fixed", "agrees"), [(500, True), (545, True), (570, False), (430, False)])
def test_the_forward_check(fixed, agrees):
    point = {"network": ["x"], "r": 1.1, "budget": 1}
    fixation = pd.DataFrame({**point, "strategy": "greedy", "fp": 0.5, "low": 0.498, "high": 0.502})
    assert (
        agreement.forward_check(pd.DataFrame({**point, "runs": 1000, "fixed": fixed}), fixation)["agrees"].item()
        == agrees
    )


@pytest.mark.parametrize(("error", "outcome"), [(1.0, "agrees"), (1.005, "differs")])
def test_the_reference_catches_an_engine_whose_bias_is_half_a_percent_off(
    elegans, monkeypatch, request, error, outcome
):
    monkeypatch.setattr(chains, "walk_of", lambda process: walk_of(process.at(process.r * error)))
    reference = tables.read_csv(request.config.rootpath / "results/reference/tables/fixation.csv")
    found = fixmax.compare(elegans, "5%", [1, 1.05], rng=5).assign(network="elegans")
    (row,) = agreement.against_reference(found, reference, 0.002).to_dict("records")
    assert (row["rows"], row["outcome"]) == (14, outcome)


@pytest.mark.parametrize(
    ("networks", "biases", "strategies"),
    [(5, [0.5, 1, 1e6], ["greedy", "refined"]), (1, [1], ["random"]), (2, [0.1, 1], ["greedy", "degree"])],
)
def test_the_figure_takes_any_shape_of_table(tmp_path, networks, biases, strategies):
    one = fixmax.compare(np.ones((4, 4)), 1, biases, strategies)
    table = pd.concat([one.assign(network=str(index)) for index in range(networks)], ignore_index=True)
    draw_heuristics(table, dict.fromkeys(table["network"], "$x_^$"), [tmp_path / "figure.png"], "A note.")
    assert (tmp_path / "figure.png").stat().st_size > 10_000


@pytest.mark.parametrize("smallest", [1e-3, 1e-21, 1e-147])
def test_no_probability_is_ticked_above_one(monkeypatch, smallest):
    drawn = []
    monkeypatch.setattr("fixmax.reporting.heuristics_figure.save", lambda figure, _: drawn.append(figure))
    fp = np.array([smallest, 0.5])
    table = pd.DataFrame({"r": [0.5, 1], "fp": fp, "low": 0.9 * fp, "high": 1.1 * fp})
    draw_heuristics(table.assign(network="x", n=9, k=1, strategy="greedy"), {"x": "x"}, [])
    ticks = drawn[0].axes[0].get_yticks()
    assert len(ticks) > 2
    assert ticks.max() <= 1

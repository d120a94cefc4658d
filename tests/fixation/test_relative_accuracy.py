import networkx as nx
import pytest
from graphs import assert_near, complete_graph_fp
from hypothesis import given
from hypothesis import strategies as st

import fixmax
from fixmax.api import arguments

K20 = fixmax.load(nx.complete_graph(20))


@pytest.mark.parametrize("method", ["dual", "forward"])
@pytest.mark.parametrize("rtol", [None, 0.05])
def test_both_tolerances_are_met(method, rtol):
    found = fixmax.fixation_probability(K20, [0], 0.8, method, tol=0.01, rtol=rtol)
    assert found.reach <= (rtol or 0.2) * found.value < 0.01
    assert found.notice is None
    assert_near(found, complete_graph_fp(20, 1, 0.8))


@pytest.mark.parametrize("method", ["dual", "forward"])
def test_the_default_gives_up_after_its_spare_events_and_says_so(monkeypatch, method):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e6)
    found = fixmax.fixation_probability(K20, [0], 0.3, method)
    assert found.low == 0 < found.high < 0.002
    assert "give --rtol" in found.notice


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0.3, 0.298, 0.302), "fp = 0.3000 (95% interval 0.2980 to 0.3020, dual)"),
        ((6e-6, 5.5e-6, 6.61e-6), "fp = 6.00e-06 (95% interval 5.50e-06 to 6.61e-06, dual)"),
        ((0, 0, 1.23e-7), "fp < 1.23e-07 (95% bound, dual)"),
        ((1, 0.998, 1), "fp > 0.9980 (95% bound, dual)"),
        ((0.5, 0.002, 1), "fp is between 0.0020 and 1.0000 (95% interval, dual)"),
        ((0.001, 0.00004, 0.00198), "fp is between 0.00004 and 0.00198 (95% interval, dual)"),
    ],
)
def test_how_an_estimate_reads(numbers, text):
    assert str(fixmax.Estimate(*numbers, "dual")) == text


@given(st.lists(st.floats(1e-200, 1), min_size=3, max_size=3))
def test_the_written_interval_holds_the_true_one(numbers):
    low, value, high = sorted(numbers)
    words = str(fixmax.Estimate(value, low, high, "dual")).replace(",", "").split()
    written = [float(word) for word in words if word[0].isdigit() and "%" not in word]
    assert "<" in words or min(written) <= low
    assert ">" in words or max(written) >= high

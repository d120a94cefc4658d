"""The time can run out just as a kernel starts. It is then stopped before its first event."""

from itertools import count
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from graphs import complete_graph_fp
from twins import twins_unsolved

import fixmax
from fixmax.runtime.time_limit import TimeLimit

N = 30
GRAPH = nx.complete_graph(N)
OPTIONS = {"tol": 0.05, "rtol": 0.5, "max_seconds": 60, "threads": 1}


pytestmark = pytest.mark.usefixtures("brief_runs")


def holds(found, truth):
    """Within twice the interval, since one in twenty of these many would miss by chance."""
    slack = (found.high - found.low) / 2 + 1e-9 * truth
    return found.low - slack <= truth <= found.high + slack


def one_seed(r, method):
    return holds(fixmax.fixation_probability(GRAPH, [0], r, method, **OPTIONS), complete_graph_fp(N, 1, r))


def random_seeds(r, method):
    return holds(fixmax.random_fixation_probability(GRAPH, 2, r, method, **OPTIONS), complete_graph_fp(N, 2, r))


def every_node(r, method):
    table = fixmax.node_probabilities(GRAPH, r, method, **OPTIONS)
    return np.mean([holds(row, complete_graph_fp(N, 1, r)) for row in table.itertuples()]) > 0.5


def selected(r, method):
    found = fixmax.select_seeds(GRAPH, 2, r, method=method, **OPTIONS)
    return len(found.seeds) == 2 and holds(found.estimate, complete_graph_fp(N, 2, r))


def fewest(r, method):
    return complete_graph_fp(N, len(fixmax.fewest_seeds(GRAPH, 0.5, r, method=method, **OPTIONS).seeds), r) > 0.4


def slope(_, method):
    found = fixmax.fixation_slope(GRAPH, None, method, **OPTIONS | {"tol": None})
    return holds(SimpleNamespace(low=found.effective_size_low, high=found.effective_size_high), N)


def time(r, method):
    found = fixmax.fixation_time(GRAPH, [0], r, method, **OPTIONS | {"tol": None})
    return 0 <= found.steps_low <= found.steps_high


def stop_at_once_in(phase, whole_call, monkeypatch):
    """Gives a list that is filled if the call has that many phases."""
    real_run, real_ended, phases, stopped = TimeLimit.run, TimeLimit.ended, count(), []

    def run(time_limit, task, items, label):
        if next(phases) != phase:
            return real_run(time_limit, task, items, label)
        stopped.append(time_limit)
        return [task(item, np.ones(1, np.uint8)) for item in items[:2]]

    def ended(time_limit):
        return (
            "The time limit ran out" if stopped and (whole_call or time_limit is stopped[0]) else real_ended(time_limit)
        )

    monkeypatch.setattr(TimeLimit, "run", run)
    monkeypatch.setattr(TimeLimit, "ended", ended)
    return stopped


@pytest.mark.parametrize("whole_call", [True, False])
@pytest.mark.parametrize(
    ("question", "r", "method"),
    [
        *((one_seed, 1.3, method) for method in ("auto", "dual", "local", "forward")),
        *((question, 0.8, "auto") for question in (one_seed, random_seeds, every_node)),
        *((question, 1.3, "auto") for question in (random_seeds, every_node, selected, fewest, time)),
        (one_seed, 0.5, "auto"),
        (slope, 1, "dual"),
    ],
)
@twins_unsolved()
def test_a_phase_that_does_nothing_leaves_a_valid_answer(question, r, method, whole_call):
    for phase in range(6):
        with pytest.MonkeyPatch.context() as monkeypatch:
            stopped = stop_at_once_in(phase, whole_call, monkeypatch)
            assert question(r, method), phase
        if not stopped:
            break
    assert phase > 0

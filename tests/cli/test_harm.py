"""A command costs the user no file, and stops when it is told to."""

import os
import signal
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fixmax
from fixmax.reporting.node_files import write_nodes
from fixmax.runtime.time_limit import TimeLimit


@pytest.fixture
def ring(tmp_path):
    nx.write_edgelist(nx.cycle_graph(30), tmp_path / "ring.txt", data=False)
    return tmp_path / "ring.txt"


def test_compare_deletes_and_overwrites_only_its_own_files(command, ring, tmp_path):
    def compare(k):
        return command("compare", ring, "-k", k, "-r", 1, "--strategies", "degree", "-o", tmp_path)

    budgets = tmp_path / "figures/budgets.pdf"
    budgets.parent.mkdir()
    budgets.write_text("mine")
    assert compare(1).code == 0
    assert "budgets.pdf is there already" in compare("1,2").err
    assert budgets.read_text() == "mine"
    budgets.unlink()
    assert (compare("1,2").code, budgets.exists()) == (0, True)
    assert (compare(2).code, budgets.exists()) == (0, False)
    table = tmp_path / "tables/seeds.csv"
    table.write_text(edited := table.read_text() + "a note\n")
    assert (compare(3).code, table.read_text()) == (2, edited)


@pytest.mark.parametrize(
    "line", ["select -k 3 --strategy degree", "spread --seeds 0 --horizon 5", "time --seeds 0", "nodes"]
)
def test_after_ctrl_c_a_picture_samples_nothing_and_a_second_one_quits(command, ring, tmp_path, monkeypatch, line):
    run = TimeLimit.run
    handlers = []
    printed = []
    sampled_afterwards = []

    def interrupting(time_limit, task, items, label):
        if not handlers:
            os.kill(os.getpid(), signal.SIGINT)
        handlers.append(signal.getsignal(signal.SIGINT))
        results = run(time_limit, task, items, label)
        sampled_afterwards.extend(results if printed else [])
        return results

    monkeypatch.setattr(TimeLimit, "run", interrupting)
    monkeypatch.setattr("fixmax.cli.output.show", lambda *_: printed.append(True))
    assert command(*line.split(), ring, "-r", 1.1, "--plot", tmp_path / "picture.png").code == 0
    assert set(handlers) == {signal.default_int_handler}
    assert (len(printed), len(sampled_afterwards)) == (1, 0)


def test_graphml_is_written_in_little_memory(tmp_path):
    network = fixmax.load(np.random.default_rng(0).random((200, 200)))
    table = pd.DataFrame({"node": network.labels, "fp": np.nan, "low": 0.0, "high": 1.0})
    tracemalloc.start()
    write_nodes(network, table, tmp_path / "nodes.graphml")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * network.edges
    written = nx.read_graphml(tmp_path / "nodes.graphml")
    assert written.nodes["3"] == {"label": "3", "low": 0, "high": 1}
    assert np.array_equal(nx.to_numpy_array(written), network.in_weights.T.toarray())

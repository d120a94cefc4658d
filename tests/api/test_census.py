"""Many small graphs at once, and as a stream."""

import io
import signal
import subprocess
import sys
import time
from collections import Counter
from itertools import groupby

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import plain_solution
from plain import RULES

import fixmax


def atlas(tmp_path, *sizes, connected=True):
    graphs = [
        graph for graph in nx.graph_atlas_g() if len(graph) in sizes and (nx.is_connected(graph) or not connected)
    ]
    (tmp_path / "atlas.g6").write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    return tmp_path / "atlas.g6", graphs


@pytest.mark.parametrize(("n", "counts"), [(6, [100, 5, 1, 6, 0]), (7, [791, 4, 3, 52, 3])])
def test_the_published_counts_of_amplifiers(tmp_path, n, counts):
    """From Alcalde Cuesta, González Sequeiros and Lozano Rojo (2018)."""
    table = fixmax.amplification(atlas(tmp_path, n)[0], 1 + np.geomspace(1e-3, 1e3, 60), rule="moran")
    courses = Counter(" ".join(key for key, _ in groupby(rows)) for _, rows in table.groupby("graph")["verdict"])
    kinds = ["amplifies", "equal", "suppresses", "suppresses amplifies", "amplifies suppresses"]
    assert [courses[kind] for kind in kinds] == counts


@pytest.mark.parametrize("rule", RULES)
def test_a_batch_agrees_with_the_plain_definition_and_with_single_graphs(tmp_path, rule):
    path, graphs = atlas(tmp_path, 2, 3, 5, connected=False)
    table = fixmax.amplification(path, [1e-9, 0.8, 1, 3], rule=rule, placement="temperature")
    alone = fixmax.amplification(graphs, [1e-9, 0.8, 1, 3], rule=rule, placement="temperature")
    assert table["verdict"].tolist() == alone["verdict"].tolist()
    assert table["fp"].tolist() == pytest.approx(alone["fp"].tolist(), rel=1e-9, abs=0, nan_ok=True)
    slopes = (fixmax.fixation_slope(each, rule=rule).select_dtypes("number") for each in (path, graphs))
    pd.testing.assert_frame_equal(*slopes, rtol=1e-11)
    for row in fixmax.amplification(path, 1.3, rule=rule).dropna(subset="fp").itertuples():
        graph = nx.from_graph6_bytes(row.graph6.encode())
        fp, _, _ = plain_solution(fixmax.load(graph), 1.3, rule)
        assert row.low <= fp[1 << np.arange(len(graph))].mean() <= row.high


@pytest.mark.parametrize("question", ["amplify -r 1.1,2", "slope", "time --seeds 0 -r 1.1", "cooperation"])
def test_a_stream_gives_the_rows_of_the_file(command, tmp_path, question):
    path, graphs = atlas(tmp_path, 3, 4, connected=False)
    name, *options = question.split()
    arguments = [sys.executable, "-m", "fixmax", name, "-", *options, "-o", tmp_path / "rows.csv"]
    done = subprocess.run(arguments, input=path.read_bytes() + b"damaged\n", capture_output=True, check=True)
    assert f"{len(graphs) + 1} graphs".encode() in done.stderr
    assert (b"r = 2, not judged: 8" in done.stderr) == (name == "amplify")
    streamed = pd.read_csv(tmp_path / "rows.csv")
    whole = pd.read_json(io.StringIO(command(name, path, *options, "--json").out))
    assert "not usable graph6" in streamed["reason"].iloc[-1]
    columns = ["graph", "graph6", "cost" if name == "cooperation" else whole.columns[3]]
    pd.testing.assert_frame_equal(streamed[columns][: len(whole)], whole[columns], check_dtype=False)


def test_an_ordinary_file_is_no_census_and_the_old_rows_stay(command, tmp_path):
    (tmp_path / "edges.txt").write_text("a b\nb c\n")
    (tmp_path / "rows.csv").write_text("kept")
    assert "many graphs in graph6" in command("amplify", tmp_path / "edges.txt", "-o", tmp_path / "rows.csv").err
    assert (tmp_path / "rows.csv").read_text() == "kept"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_ctrl_c_keeps_the_rows_so_far(tmp_path):
    (tmp_path / "many.g6").write_bytes(nx.to_graph6_bytes(nx.wheel_graph(12), header=False) * 10**6)
    rows = tmp_path / "rows.csv"
    arguments = [sys.executable, "-m", "fixmax", "amplify", tmp_path / "many.g6", "-o", rows]
    with subprocess.Popen(
        arguments, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    ) as running:
        while running.poll() is None and not (rows.exists() and rows.stat().st_size > 20_000):
            time.sleep(0.05)
        running.send_signal(signal.SIGINT)
        assert b"Interrupted after" in running.communicate(timeout=60)[1]
    table = pd.read_csv(rows)
    assert table["graph"].tolist() == np.repeat(range(len(table) // 9), 9).tolist()

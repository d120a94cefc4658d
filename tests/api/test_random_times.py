"""Times from random seeds, and times and slopes of many graphs."""

import json
from itertools import combinations

import networkx as nx
import numpy as np
import plain
import pytest

import fixmax

LOLLIPOP = fixmax.load(nx.lollipop_graph(3, 2))
GRAPHS = [nx.star_graph(4), nx.Graph([(0, 1), (2, 3)]), nx.cycle_graph(6)]


def plain_times(network, r, rule, starts):
    """Solve the plain definition's equations. ``starts`` maps each seed set to its chance, up to a factor."""
    sets = [frozenset(nodes) for size in range(network.n + 1) for nodes in combinations(range(network.n), size)]
    moves = np.zeros((len(sets), len(sets)))
    for row, mutants in enumerate(sets):
        for (parent, node), chance in plain.step_chances(network, mutants, r, rule).items():
            moves[row, sets.index(mutants | {node} if parent in mutants else mutants - {node})] += chance
    chances = np.array([starts.get(mutants, 0) for mutants in sets[1:-1]])
    visits = chances / chances.sum() @ np.linalg.inv(np.eye(len(sets) - 2) - moves[1:-1, 1:-1])
    fp = np.linalg.solve(np.eye(len(sets) - 2) - moves[1:-1, 1:-1], moves[1:-1, -1])
    return visits.sum(), visits @ fp / (visits @ moves[1:-1, -1])


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize(("k", "placement", "r"), [(1, "uniform", 1), (1, "temperature", 0.6), (2, "uniform", 1.5)])
def test_exact_times_of_random_seeds_agree_with_the_plain_definition(rule, k, placement, r):
    starts = dict.fromkeys(map(frozenset, combinations(range(5), k)), 1.0)
    if placement == "temperature":
        starts = dict.fromkeys(starts, 0.0)
        for (_, node), chance in plain.step_chances(LOLLIPOP, set(), 1, rule).items():
            starts[frozenset([node])] += chance
    found = fixmax.fixation_time(LOLLIPOP, r=r, random=k, placement=placement, rule=rule)
    assert (found.steps, found.fixation_steps) == pytest.approx(plain_times(LOLLIPOP, r, rule, starts), rel=1e-9)


@pytest.mark.parametrize(("k", "placement", "r"), [(1, "temperature", 0.8), ("40%", "uniform", 1.5)])
def test_runs_from_random_seeds_agree_with_the_solver(k, placement, r):
    asked = {"random": k, "placement": placement, "rule": "moran", "rtol": 0.02}
    exact = fixmax.fixation_time(nx.star_graph(4), None, r, "exact", **asked)
    sampled = fixmax.fixation_time(nx.star_graph(4), None, r, "forward", **asked)
    assert sampled.steps == pytest.approx(exact.steps, rel=0.04)
    assert sampled.fixation_steps == pytest.approx(exact.fixation_steps, rel=0.04)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": 2}, "either the seeds"),
        ({"r": 2, "seeds": [0], "random": 1}, "either the seeds"),
        ({"random": 1}, "r must be"),
        ({"r": 2, "random": 0}, "random must be"),
        ({"r": 2, "random": 1, "placement": "hot"}, "placement must be"),
        ({"r": 2, "seeds": [0], "placement": "temperature"}, "for a random mutant"),
    ],
)
def test_bad_arguments_are_errors_for_many_graphs_too(options, message):
    for graph in LOLLIPOP, GRAPHS:
        with pytest.raises(fixmax.InputError, match=message):
            fixmax.fixation_time(graph, **options)


def test_each_graph_gets_the_answer_that_it_gets_alone():
    times = fixmax.fixation_time(GRAPHS, iter([1]), 2)
    slopes = fixmax.fixation_slope(GRAPHS, iter([1]))
    for table in times, slopes:
        assert list(table["graph"]) == [0, 1, 2]
        assert list(table["reason"].notna()) == list(table["method"].isna()) == [False, True, False]
        assert "not strongly connected" in table["reason"][1]
    for number in 0, 2:
        assert times["fixation_steps"][number] == fixmax.fixation_time(GRAPHS[number], [1], 2).fixation_steps
        assert slopes["slope"][number] == fixmax.fixation_slope(GRAPHS[number], [1]).slope


def test_the_commands_take_a_file_of_many_graphs(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "all.g6").write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in GRAPHS))
    (tmp_path / "one.g6").write_bytes(nx.to_graph6_bytes(GRAPHS[0]))
    for words, key in ("time --random 1 -r 2", "steps"), ("time --seeds 0,1 -r 2", "steps"), ("slope", "slope"):
        alone = json.loads(command(*words.split(), "one.g6", "--json").out)
        rows = json.loads(command(*words.split(), "all.g6", "--json").out, parse_constant=pytest.fail)
        assert set(rows[0]) == set(alone) - {"notice"} | {"graph", "graph6", "reason"}
        assert [row[key] for row in rows[:2]] == [pytest.approx(alone[key], rel=1e-12), None]
        assert [row["nodes"] for row in rows] == [5, None, 6]
        text = command(*words.split(), "all.g6")
        assert f"{alone[key]:.6g}" in text.out
        assert (text.code, text.out.count("\n"), "nan" in text.out, "1 got no answer" in text.err) == (
            0,
            5,
            False,
            True,
        )
    for words, message in [
        ("one.g6 --random 1 --plot a.png", "--plot draws runs from given seeds"),
        ("all.g6 --seeds 0 --plot a.png", "holds several"),
        ("all.g6 --seeds-file a.txt", "is for one graph"),
        ("one.g6", "--random"),
    ]:
        result = command("time", *words.split(), "-r", 2)
        assert (result.code, result.out, message in result.err) == (2, "", True)

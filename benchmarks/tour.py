"""Every command and public function with its defaults, on a small and a large graph that no other part uses."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
from scipy import sparse

import fixmax
from benchmarks.commands import run
from benchmarks.common import Row, row, timed
from benchmarks.large_graphs import collected, low_degree_seed

_GOAL = 10  # seconds
_SOLVED_NODES = 3000  # in place of the large graph, for the questions that take up to 5,000 nodes
_SOLVED = ("cooperation", "node_slopes", "slope --by-node")

_COMMANDS = {
    "info": "",
    "estimate": "--seeds SEED -r 1.1",
    "select": "-k 5 -r 1.05",
    "select --target": "0.2 -r 1.05",
    "select --commit": "-k 5 -r 1.05 --noise 0.05",
    "compare": "-k 5 -o FOLDER",
    "nodes": "-r 1.1",
    "amplify": "",
    "time": "--seeds SEED -r 1.1",
    "spread": "--seeds SEED -r 1.1 --horizon 10",
    "slope": "",
    "slope --by-node": "",
    "cooperation": "",
}


def _functions(path: Path, graph: fixmax.Network) -> dict[str, Callable[[], Any]]:
    seed = low_degree_seed(graph)
    hubs = fixmax.choose_seeds(graph, 5, 1, "degree")
    return {
        "load": partial(fixmax.load, path),
        "load_each": lambda: list(fixmax.load_each(path)),
        "fixation_probability": partial(fixmax.fixation_probability, graph, seed, 1.1),
        "fixation_probabilities": partial(fixmax.fixation_probabilities, graph, [seed, hubs], 1.1),
        "random_fixation_probability": partial(fixmax.random_fixation_probability, graph, 1, 1.1),
        "choose_seeds": partial(fixmax.choose_seeds, graph, 5, 1.05),
        "select_seeds": partial(fixmax.select_seeds, graph, 5, 1.05),
        "fewest_seeds": partial(fixmax.fewest_seeds, graph, 0.2, 1.05),
        "compare": partial(fixmax.compare, graph, 5),
        "node_probabilities": partial(fixmax.node_probabilities, graph, 1.1),
        "amplification": partial(fixmax.amplification, graph),
        "fixation_time": partial(fixmax.fixation_time, graph, seed, 1.1),
        "spread": partial(fixmax.spread, graph, seed, 1.1, [1, 10]),
        "fixation_slope": partial(fixmax.fixation_slope, graph),
        "node_slopes": partial(fixmax.node_slopes, graph),
        "cooperation": partial(fixmax.cooperation, graph),
        "plot_seeds": partial(fixmax.plot_seeds, graph, hubs, 1.05),
        "plot_runs": partial(fixmax.plot_runs, graph, seed, 1.1),
    }


def _pictures_of_tables(graph: fixmax.Network, answers: dict[str, Any]) -> dict[str, Callable[[], Any]]:
    return {
        "plot_nodes": partial(fixmax.plot_nodes, graph, answers["node_probabilities"]),
        "plot_amplification": partial(fixmax.plot_amplification, answers["amplification"]),
        "plot_spread": partial(fixmax.plot_spread, answers["spread"]),
    }


def rows() -> Iterator[Row]:
    large = collected("astro-ph").in_weights
    graphs = {
        "small": nx.Graph(nx.convert_node_labels_to_integers(nx.les_miserables_graph()).edges),
        "large": nx.Graph(list(zip(*sparse.triu(large).nonzero(), strict=True))),
        "solved": nx.powerlaw_cluster_graph(_SOLVED_NODES, 4, 0.5, seed=7),
    }
    with tempfile.TemporaryDirectory() as folder:
        for kind, graph in graphs.items():
            nx.write_edgelist(graph, path := Path(folder) / f"{kind}.txt", data=False)
            if kind == "small":
                list(_times(kind, path))  # to compile
            for name, seconds in _times(kind, path):
                yield row(name, f"time on {len(graph):,} nodes", seconds, "s", at_most=_GOAL)


def _times(kind: str, path: Path) -> Iterator[tuple[str, float]]:
    def is_wanted(name: str) -> bool:
        return kind == "small" or (name in _SOLVED) == (kind == "solved")

    graph = fixmax.load(path)
    answers = {}
    for name, call in _functions(path, graph).items():
        if is_wanted(name):
            seconds, answers[name] = timed(call)
            yield f"`{name}`", seconds
    if kind != "solved":
        for name, draw in _pictures_of_tables(graph, answers).items():
            yield f"`{name}`", timed(draw)[0]
    stand_ins = {"SEED": low_degree_seed(graph)[0], "FOLDER": path.with_suffix("")}
    for name, options in _COMMANDS.items():
        if is_wanted(name):
            command, *words = (stand_ins.get(word, word) for word in f"{name} {options}".split())
            yield f"`fixmax {name}`", run(command, path, *words)[0]

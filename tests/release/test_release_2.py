"""What the second release added to docs/interface.md. Later releases may add to it, but not change or remove it.

A failure here means that the code is wrong: do not update these values, or the files beside this one.
"""

import inspect
import json
import pickle
from pathlib import Path

import click
import networkx as nx
import pandas as pd
import pytest
import yaml
from scipy import sparse

import fixmax
from fixmax.cli import cli

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
OWN = HERE / "own.csv", "--directed", "--weight", "trust"

WORK = "rng=0, threads=None, max_seconds=None"
SAMPLING = f"tol=0.002, rtol=None, {WORK}"
CHOOSING = f"convention='outgoing', method='auto', {SAMPLING}"
SLOPE = "neutral, slope, low, high, effective_size, effective_size_low, effective_size_high, method"
TIMES = "steps, steps_low, steps_high, fixation_steps, fixation_steps_low, fixation_steps_high, method"
# The positional parameters, and the keyword-only ones. Of a function of the first release, only what is new.
PARAMETERS = {
    "load": ("", "columns=None, format=None, header=None, labels=None, sheet=None, count_repeats=False"),
    **dict.fromkeys(
        ["fixation_probability", "fixation_probabilities", "choose_seeds", "select_seeds", "compare"], ("", "rtol=None")
    ),
    "random_fixation_probability": ("graph, k, r, method='auto'", SAMPLING),
    "node_probabilities": ("graph, r, method='auto'", SAMPLING),
    "amplification": ("graph, r=(0.9, 0.95, 0.99, 1.01, 1.05, 1.1, 1.2, 1.5, 2.0), method='auto'", SAMPLING),
    "fewest_seeds": ("graph, target, r, strategy='refined'", CHOOSING),
    "fixation_slope": ("graph, seeds=None, method='auto'", f"tol=None, rtol=None, {WORK}"),
    "fixation_time": ("graph, seeds, r, method='auto'", f"tol=None, rtol=None, {WORK}"),
    "plot_seeds": ("graph, seeds, r", WORK),
    "plot_runs": ("graph, seeds, r", WORK),
    "plot_nodes": ("graph, table", ""),
    "plot_amplification": ("table", ""),
    "Slope": (f"{SLOPE}, notice=None", ""),
    "Times": (f"{TIMES}, notice=None", ""),
    "Network.labels_of": ("self, nodes", ""),
}

REQUIRED, OFF, UNSET_SWITCH = "required", "a switch that is off", "a switch that the file decides"
READING = (
    dict.fromkeys(["--directed", "--undirected", "--header", "--no-header"], UNSET_SWITCH)
    | dict.fromkeys(["--unweighted", "--count-repeats", "--reverse", "--largest-component", "--json"], OFF)
    | dict.fromkeys(["--weight", "--columns", "--format", "--sheet", "--labels"])
)
RUNNING = READING | {"--method": "auto", "--tol": 0.002, "--rng": 0}
RUNNING |= dict.fromkeys(["--rtol", "--threads", "--max-seconds"])
SEEDED = RUNNING | {"--seeds": None, "--seeds-file": None, "--tol": None}
FLAGS = {
    "info": READING,
    "estimate": RUNNING | {"-r": REQUIRED, "--random": None},
    "select": RUNNING | {"-r": REQUIRED, "-k": None, "--target": None, "--plot": None},
    "compare": RUNNING | {"-k": REQUIRED, "-o": REQUIRED},
    "nodes": RUNNING | {"-r": REQUIRED, "-o": None, "--output": None, "--plot": None},
    "slope": SEEDED,
    "amplify": RUNNING | {"-r": "0.9,0.95,0.99,1.01,1.05,1.1,1.2,1.5,2", "--plot": None},
    "time": SEEDED | {"-r": REQUIRED, "--plot": None},
    "reproduce": {"--verbose": OFF},
}
METHODS = dict.fromkeys(["estimate", "select", "compare", "amplify"], "auto, exact, dual, ensemble, local, forward")
METHODS |= {"nodes": "auto, exact, dual, ensemble", "slope": "auto, exact, dual", "time": "auto, exact, forward"}
FORMATS = "edgelist, matrix, xlsx, graphml, gexf, gml, pajek, mtx, sif, json, graph6, gt, netzschleuder"

ESTIMATE_KEYS = "fp, low, high, method, nodes, notice"
NODE_COLUMNS, AMPLIFY_COLUMNS = "node, fp, low, high", "r, fp, low, high, complete, verdict"


def lost(promised, found):
    return set(filter(None, promised.split(", "))) - set(found)


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_parameters(name):
    owner, _, method = name.partition(".")
    assert owner in fixmax.__all__
    function = getattr(getattr(fixmax, owner), method) if method else getattr(fixmax, owner)
    found = inspect.signature(function).parameters.values()
    spelt = {p: p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in found}
    positional, keywords = PARAMETERS[name]
    was_needed = positional.split(", ")  # such a parameter may gain a default, which breaks no call
    in_order = [p.name if p.name in was_needed else spelt[p] for p in found if p.kind == p.POSITIONAL_OR_KEYWORD]
    leading = "".join(f"{text}, " for text in in_order)
    assert not positional or leading.startswith(f"{positional}, ")
    assert not lost(keywords, spelt.values())
    needed = {p.name for p in found if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    assert not positional or needed <= set(positional.split(", "))


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    command, promised = cli.get_command(click.Context(cli), name), FLAGS[name]
    options = {flag: p for p in command.params if isinstance(p, click.Option) for flag in p.opts + p.secondary_opts}
    required = [flag for flag, default in promised.items() if default == REQUIRED]
    parsed = command.make_context(name, ["x", *(word for flag in required for word in (flag, "1"))]).params
    for flag in promised.keys() - required:
        default = parsed[options[flag].name]
        assert ({False: OFF, None: UNSET_SWITCH}[default] if options[flag].is_flag else default) == promised[flag], flag
    if name in METHODS:
        assert not lost(METHODS[name], options["--method"].type.choices)


def test_the_names_of_formats(command):
    refusal = command("info", *OWN, "--format", "unheard-of")
    assert refusal.code == 2
    assert not lost(FORMATS, (word.strip(".,'") for word in refusal.err.split()))


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("estimate --random 1 -r 1", ESTIMATE_KEYS),
        ("select --target 0.3 -r 1", f"{ESTIMATE_KEYS}, seeds, strategy, upper_bound"),
        ("slope", f"{SLOPE}, nodes, notice"),
        ("time --seeds Ann -r 1", f"{TIMES}, nodes, notice"),
    ],
)
def test_the_json_keys(command, line, keys):
    assert not lost(keys, json.loads(command(*line.split(), *OWN, "--json").out))


def test_the_first_edges(command):
    first = json.loads(command("info", *OWN, "--json").out)["first_edges"][0]
    assert first.items() >= {"source": "Ann", "target": "Bo", "weight": 2}.items()


def test_the_rows_of_nodes(command, tmp_path):
    rows = json.loads(command("nodes", *OWN, "-r", 1, "--json").out)
    assert [row["fp"] for row in rows] == sorted((row["fp"] for row in rows), reverse=True)
    for suffix in "csv", "graphml":
        command("nodes", *OWN, "-r", 1, "-o", tmp_path / f"nodes.{suffix}")
    for columns in rows[0], pd.read_csv(tmp_path / "nodes.csv"), fixmax.node_probabilities(nx.path_graph(3), 1):
        assert not lost(NODE_COLUMNS, columns)
    assert not lost("fp, low, high", nx.read_graphml(tmp_path / "nodes.graphml").nodes["Ann"])


def test_the_rows_of_amplify(command):
    assert not lost(AMPLIFY_COLUMNS, json.loads(command("amplify", *OWN, "-r", 2, "--json").out)[0])
    tables = [fixmax.amplification(graph, [2]) for graph in (nx.star_graph(4), nx.complete_graph(4))]
    assert not lost(AMPLIFY_COLUMNS, tables[0])
    assert [table["verdict"].item() for table in tables] == ["suppresses", "undecided"]


def test_the_figure_of_the_slope():
    assert (ROOT / "results/reference/figures/slope.pdf").is_file()


def test_the_names_of_seeds(command, tmp_path):
    command("compare", *OWN, "-k", 1, "-r", 1, "--strategies", "degree", "-o", tmp_path)
    assert "name" in pd.read_csv(tmp_path / "tables/seeds.csv")


def test_the_config_keys():
    keys = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    assert "relative_tolerance" in keys
    assert not lost("columns, format, header, labels, sheet, count_repeats", keys["networks"]["items"]["properties"])


class Unpickler(pickle.Unpickler):
    """The file holds plain values in place of numpy's and scipy's objects, whose formats are not ours to promise."""

    def persistent_load(self, value):
        return sparse.csr_array(value) if isinstance(value, list) else value


def test_pickled_results_open():
    """A pickle names the module of each class, so a class that moves must still be found in its old place."""
    with (HERE / "results_2.pickle").open("rb") as file:
        stored = Unpickler(file).load()
    assert [type(result) for result in stored.values()] == [getattr(fixmax, name) for name in stored]
    network = stored["Network"]
    assert (network.labels, network.directed, network.weighted) == (("Ann", "Bo", "Zoë"), True, True)
    selection = fixmax.select_seeds(network, 1, 2)
    assert (stored["Selection"].seeds, stored["Selection"].strategy) == (selection.seeds, "refined")
    for old, new, attributes in [
        (stored["Selection"], selection, "upper_bound"),
        (stored["Selection"].estimate, selection.estimate, "value"),
        (stored["Estimate"], fixmax.fixation_probability(network, ["Ann"], 2), "value, low, high, method"),
        (stored["Slope"], fixmax.fixation_slope(network, ["Ann"]), SLOPE),
        (stored["Times"], fixmax.fixation_time(network, ["Ann"], 2), TIMES),
    ]:
        assert repr(old)  # reads every field, so one that is added needs a default
        for attribute in attributes.split(", "):
            assert getattr(old, attribute) == pytest.approx(getattr(new, attribute)), attribute

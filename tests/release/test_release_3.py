"""What the third release added to docs/interface.md. Later releases may add to it, but not change or remove it.

A failure here means that the code is wrong: do not update these values.
"""

import inspect
import json
from pathlib import Path

import click
import networkx as nx
import pandas as pd
import pytest
import yaml

import fixmax
from fixmax.cli import cli

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
OWN = HERE / "own.csv", "--directed", "--weight", "trust"
PARAMETERS = {
    "Selection": "cost=None, given=(), rule='death-birth'",
    "amplification": "rule='death-birth', placement='uniform'",
    "choose_seeds": "rule='death-birth', node_bias=None, candidates=None, given=None, costs=None",
    "compare": "rule='death-birth', candidates=None, given=None, costs=None",
    "fewest_seeds": "rule='death-birth', node_bias=None, candidates=None, given=None, costs=None",
    "fixation_probabilities": "rule='death-birth', node_bias=None",
    "fixation_probability": "rule='death-birth', node_bias=None",
    "fixation_slope": "rule='death-birth', placement='uniform'",
    "fixation_time": "rule='death-birth', node_bias=None",
    "load_each": "source, options",
    "node_probabilities": "rule='death-birth', node_bias=None",
    "plot_runs": "rule='death-birth', node_bias=None",
    "plot_seeds": "rule=None, node_bias=None",
    "random_fixation_probability": "rule='death-birth', node_bias=None, placement='uniform'",
    "select_seeds": "rule='death-birth', node_bias=None, candidates=None, given=None, costs=None",
}
FLAGS = {
    "estimate": {"--rule": "death-birth", "--placement": "uniform", "--node-bias": None},
    "select": {"--rule": "death-birth", "--node-bias": None, "--candidates": None, "--given": None, "--costs": None},
    "compare": {"--rule": "death-birth", "--candidates": None, "--given": None, "--costs": None},
    "nodes": {"--rule": "death-birth", "--node-bias": None},
    "slope": {"--rule": "death-birth", "--placement": "uniform"},
    "amplify": {"--rule": "death-birth", "--placement": "uniform"},
    "time": {"--rule": "death-birth", "--node-bias": None},
}
LOGARITHMS = "log10_fp, log10_low, log10_high"


def lost(promised, found):
    return set(promised.split(", ")) - set(found)


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_parameters(name):
    assert name in fixmax.__all__
    found = inspect.signature(getattr(fixmax, name)).parameters.values()
    assert not lost(PARAMETERS[name], (p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in found))


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    command = cli.get_command(click.Context(cli), name)
    options = {flag: p for p in command.params if isinstance(p, click.Option) for flag in p.opts}
    required = [word for flag, option in options.items() if option.required for word in (flag, "1")]
    parsed = command.make_context(name, ["x", *required]).params
    assert {flag: parsed[options[flag].name] for flag in FLAGS[name]} == FLAGS[name]


@pytest.mark.parametrize(
    ("name", "method"),
    [("estimate", "guided"), ("select", "guided"), ("compare", "guided"), ("amplify", "guided"), ("nodes", "forward")],
)
def test_the_methods(name, method):
    (option,) = (p for p in cli.get_command(click.Context(cli), name).params if p.name == "method")
    assert method in option.type.choices


@pytest.mark.parametrize(
    ("spellings", "rule"),
    [
        ("death-birth dB", "death-birth"),
        ("birth-death Bd moran", "birth-death"),
        ("link", "link"),
        ("fitness-at-death Db", "fitness-at-death"),
    ],
)
def test_the_rules(command, spellings, rule):
    for spelling in spellings.split():
        answer = command("estimate", *OWN, "--seeds", "Ann", "-r", 1, "--rule", spelling, "--json")
        assert json.loads(answer.out)["rule"] == rule


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("estimate --random 1 --placement temperature -r 1", f"rule, {LOGARITHMS}"),
        ("select -k 1 --given Ann -r 1", f"rule, given, cost, {LOGARITHMS}"),
        ("compare -k 1 -r 1 --strategies degree -o out", f"rule, cost, {LOGARITHMS}"),
        ("nodes -r 1", f"rule, {LOGARITHMS}"),
        ("amplify -r 2", f"rule, placement, {LOGARITHMS}"),
        ("slope", "rule"),
        ("time --seeds Ann -r 1", "rule"),
    ],
)
def test_the_json_keys(command, monkeypatch, tmp_path, line, keys):
    monkeypatch.chdir(tmp_path)
    answer = json.loads(command(*line.split(), *OWN, "--json").out)
    assert not lost(keys, answer[0] if isinstance(answer, list) else answer)


def test_many_graphs(tmp_path):
    graphs = [nx.path_graph(3), nx.disjoint_union(nx.path_graph(2), nx.path_graph(2))]
    (tmp_path / "two.g6").write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    table = fixmax.amplification(tmp_path / "two.g6", [2])
    assert list(table["graph"]) == [0, 1]
    assert table["verdict"][1] == "not judged"
    assert table["reason"][1]


def test_the_config_keys():
    keys = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    assert "rule" in keys
    assert not lost("candidates, given, costs, node_bias", keys["networks"]["items"]["properties"])


def test_the_columns_of_the_workflow():
    assert not lost(LOGARITHMS, pd.read_csv(ROOT / "results/reference/tables/fixation.csv"))

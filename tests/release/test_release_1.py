"""What release 1.0.0 promised in docs/interface.md. Later releases may add to it, but not change or remove it.

A failure here means that the code is wrong: do not update these values, or the files beside this one.
"""

import csv
import dataclasses
import inspect
import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import click
import networkx as nx
import pytest
import yaml

import fixmax
from fixmax.cli import cli, main
from fixmax.pipeline.config import check_strategies

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
REQUIRED = inspect.Parameter.empty

BIASES = (1, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2)
PAPER_STRATEGIES = {"degree", "temperature", "pagerank", "eigenvector", "betweenness", "closeness", "greedy"}
STRATEGIES = PAPER_STRATEGIES | {
    *("betweenness-sampled", "closeness-sampled", "random", "neutral", "exhaustive", "refined")
}
CHOICES = {
    "--method": {"auto", "exact", "dual", "forward"},
    "--convention": {"outgoing", "incoming"},
    "--strategy": STRATEGIES,
}

SAMPLING = {"tol": 0.002, "rng": 0, "threads": None, "max_seconds": None}
CHOOSING = {"convention": "outgoing", "method": "auto", **SAMPLING}
# For each callable: the positional parameters in order, and the keyword-only ones, with their defaults.
SIGNATURES = {
    "load": ({"graph": REQUIRED}, {"directed": None, "weight": "weight", "reverse": False, "largest_component": False}),
    "fixation_probability": ({"graph": REQUIRED, "seeds": REQUIRED, "r": REQUIRED, "method": "auto"}, SAMPLING),
    "fixation_probabilities": ({"graph": REQUIRED, "seed_sets": REQUIRED, "r": REQUIRED, "method": "auto"}, SAMPLING),
    "choose_seeds": ({"graph": REQUIRED, "k": REQUIRED, "r": REQUIRED, "strategy": "refined"}, CHOOSING),
    "select_seeds": ({"graph": REQUIRED, "k": REQUIRED, "r": REQUIRED, "strategy": "refined"}, CHOOSING),
    "compare": ({"graph": REQUIRED, "k": REQUIRED, "r": BIASES, "strategies": None}, CHOOSING),
    "Estimate": (dict.fromkeys(["value", "low", "high", "method"], REQUIRED) | {"notice": None}, {}),
    "Selection": (dict.fromkeys(["seeds", "estimate", "upper_bound", "strategy"], REQUIRED), {}),
    "Network": (dict.fromkeys(["in_weights", "labels", "directed", "weighted"], REQUIRED), {}),
    "Estimate.complement": ({"self": REQUIRED}, {}),
    "Network.indices_of": ({"self": REQUIRED, "labels": REQUIRED}, {}),
    "Network.from_edges": ({"edges": REQUIRED, "largest_component": False}, {}),
}

# A switch takes no value, and its default is a boolean or, where the file decides, None.
SWITCHES = {"--directed", "--undirected", "--unweighted", "--reverse", "--largest-component", "--json", "--quick"}
READING = {"--directed": None, "--undirected": None, "--weight": None} | dict.fromkeys(
    ["--unweighted", "--reverse", "--largest-component", "--json"], False
)
RUNNING = READING | {"--method": "auto", "--tol": 0.002, "--rng": 0, "--threads": None, "--max-seconds": None}
PICKING = RUNNING | {"-k": REQUIRED, "--convention": "outgoing"}
FLAGS = {
    "info": READING,
    "estimate": RUNNING | {"--seeds": None, "--seeds-file": None, "-r": REQUIRED},
    "select": PICKING | {"-r": REQUIRED, "--strategy": "refined"},
    "compare": PICKING
    | {"-r": "1,1.002,1.005,1.01,1.02,1.05,1.1,1.2,1.5,2", "--strategies": None, "-o": REQUIRED, "--output": REQUIRED},
    "reproduce": {"--quick": False},
}

INFO_KEYS = "nodes,edges,directed,weighted,nodes_in_file,edges_in_file,components,largest_component,fingerprint"
ESTIMATE_KEYS = "fp,low,high,method,nodes,notice"
COMPARE_COLUMNS = "n,k,r,strategy,fp,low,high,method,seeds"
SEEDS_COLUMNS = "network,r,strategy,rank,node"
TABLES = {
    "fixation": "network,n,k,r,strategy,fp,low,high,method",
    "networks": "network,title,n,edges,arcs,k,directed,weighted,origin,fingerprint,credit",
    "refined": "network,r,fp,low,high,upper_bound,ratio",
    "forward": "network,r,fp,low,high,runs,fixed,mean_steps,steps_low,steps_high,"
    "forward_fp,forward_low,forward_high,agrees",
    "claims": "claim,kind,cases,worst_deviation,tolerance,verdict",
    "claim_evidence": "key,claim,kind,cases,worst_deviation,tolerance,verdict,measure,evidence",
    "sensitivity": "convention,edges,weights,claim,worst_deviation,tolerance,verdict,evidence",
}
CONFIG_KEYS = (
    "config_version,name,networks,strict,budget,biases,strategies,convention,tolerance,random_seed,"
    "evaluation_shards,forward_runs,forward_shards,theory_nodes"
)
NETWORK_KEYS = "name,source,title,directed,weight,reverse,fingerprint,credit"


def lost(promised, found):
    return set(promised.split(",")) - set(found)


def header(path):
    return next(csv.reader(path.read_text("utf-8").splitlines()))


def arcs(network):
    matrix, labels = network.in_weights.tocoo(), network.labels
    return {(labels[v], labels[u]): w for u, v, w in zip(matrix.row, matrix.col, matrix.data, strict=True)}


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run a command line beside own.csv, and give what it printed."""
    shutil.copy(HERE / "own.csv", tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["fixmax", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert ended.value.code == code, printed.err
        return printed.out

    return run


def test_the_public_names():
    names = (
        "ConvergenceError,DownloadError,Estimate,FixmaxError,InputError,Network,Selection,"
        "choose_seeds,compare,fixation_probabilities,fixation_probability,load,select_seeds"
    )
    assert not lost(names, [name for name in fixmax.__all__ if hasattr(fixmax, name)])


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_parameters(name):
    positional, keywords = SIGNATURES[name]
    owner, _, method = name.partition(".")
    function = getattr(getattr(fixmax, owner), method) if method else getattr(fixmax, owner)
    found = dict(inspect.signature(function).parameters)
    leading = list(found.values())[: len(positional)]
    assert [(p.name, p.kind, p.default) for p in leading] == [
        (key, inspect.Parameter.POSITIONAL_OR_KEYWORD, default) for key, default in positional.items()
    ]
    assert {key: p.default for key, p in found.items() if key in keywords and p.kind == p.KEYWORD_ONLY} == keywords
    added = [p for key, p in found.items() if key not in positional | keywords]
    assert not [p for p in added if p.default is REQUIRED and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def test_the_attributes_of_results():
    estimate = fixmax.Estimate(0.25, 0.125, 0.5, "dual", "cut short")
    assert not lost("value,low,high,method,notice", dataclasses.asdict(estimate))
    assert estimate.half_width == 0.1875
    assert estimate.complement() == fixmax.Estimate(0.75, 0.5, 0.875, "dual", "cut short")
    selection = fixmax.select_seeds(nx.star_graph(2), 1, 1, "degree")
    assert not lost("seeds,estimate,upper_bound,strategy", dataclasses.asdict(selection))
    assert (selection.seeds, selection.strategy, selection.upper_bound) == ([0], "degree", None)
    assert selection.estimate.value == pytest.approx(0.5)


def test_the_attributes_of_a_network():
    network = fixmax.load(nx.path_graph("abc"))
    assert isinstance(network, fixmax.Network)
    assert (network.n, network.edges, network.labels) == (3, 2, ("a", "b", "c"))
    assert (network.directed, network.weighted) == (False, False)
    assert network.in_weights.toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert network.transition.toarray().tolist() == [[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]]
    assert network.indices_of(["c", "a"]).tolist() == [0, 2]


def test_the_exceptions():
    for error in fixmax.InputError, fixmax.DownloadError, fixmax.ConvergenceError:
        assert issubclass(error, fixmax.FixmaxError)
    assert issubclass(fixmax.FixmaxError, Exception)
    assert issubclass(fixmax.InputError, ValueError)


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    command, promised = cli.get_command(click.Context(cli), name), FLAGS[name]
    options = {flag: p for p in command.params if isinstance(p, click.Option) for flag in p.opts + p.secondary_opts}
    assert promised.keys() <= options.keys()
    required = {options[flag] for flag, default in promised.items() if default is REQUIRED}
    assert {option for option in options.values() if option.required} <= required
    # Defaults are read from a parsed line, as click's own mark for "no default" varies with its version.
    parsed = command.make_context(name, ["x", *(word for p in required for word in (p.opts[0], "1"))]).params
    for flag, default in promised.items():
        assert options[flag].is_flag == (flag in SWITCHES), flag
        assert default is REQUIRED or parsed[options[flag].name] == default, flag
        if flag in CHOICES:
            assert CHOICES[flag] <= set(options[flag].type.choices), flag


def test_help_version_and_exit_codes(run):
    assert "estimate" in run("-h")
    assert "--seeds" in run("estimate --help")
    assert fixmax.__version__ in run("--version")
    run("info absent.csv", code=2)
    run("info ns:absent", code=2)


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("info", INFO_KEYS),
        ("estimate --seeds Ann,Bo -r 1", ESTIMATE_KEYS),
        ("select -k 1 -r 1 --strategy degree", f"{ESTIMATE_KEYS},seeds,strategy,upper_bound"),
    ],
)
def test_the_json_keys(run, line, keys):
    assert not lost(keys, json.loads(run(f"{line} own.csv --directed --weight trust --json")))


def test_the_comparison_in_python():
    table = fixmax.compare(nx.star_graph(2), 1, 1)
    assert not lost(COMPARE_COLUMNS, table.columns)
    assert set(table["strategy"]) == PAPER_STRATEGIES


def test_the_comparison_on_the_command_line(run, tmp_path):
    (row,) = json.loads(run("compare own.csv --directed --weight trust -k 1 -r 1 --strategies degree -o out --json"))
    assert not lost(COMPARE_COLUMNS, row)
    assert not lost(TABLES["fixation"], header(tmp_path / "out/tables/fixation.csv"))
    assert not lost(SEEDS_COLUMNS, header(tmp_path / "out/tables/seeds.csv"))
    assert (tmp_path / "out/figures/heuristics.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "out/figures/heuristics.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", TABLES)
def test_the_columns_of_the_workflow(name):
    assert not lost(TABLES[name], header(ROOT / f"results/reference/tables/{name}.csv"))


def test_the_config_keys():
    keys = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    assert not lost(CONFIG_KEYS, keys)
    assert not lost(NETWORK_KEYS, keys["networks"]["items"]["properties"])
    check_strategies(sorted(STRATEGIES))
    assert set(keys["convention"]["enum"]) >= CHOICES["--convention"]


@pytest.mark.workflow
def test_a_stored_config_runs(tmp_path):
    shutil.copy(HERE / "own.csv", tmp_path)
    summary = "results/stored/networks/own.summary.json"
    command = [sys.executable, "-m", "fixmax", "reproduce", tmp_path, "--", summary]
    done = subprocess.run([*command, "--configfile", HERE / "config_1.yaml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # The run checks the fingerprint, which depends on `directed`, `weight` and `reverse`.
    promised = {"network": "own", "title": "My own", "credit": "Ann and Bo", "n": 3, "arcs": 5, "k": 2}
    assert promised.items() <= json.loads((tmp_path / summary).read_text("utf-8")).items()


@pytest.mark.parametrize(
    ("spec", "file", "record"),
    [
        ("ns:toy", "toy", {"analyses": {"is_directed": True}}),
        ("ns:toy", "network", {"analyses": {"is_directed": True}}),
        ("ns:toy/Zoë (1,2)+a.b-c", "Zoë (1,2)+a.b-c", {"analyses": {"Zoë (1,2)+a.b-c": {"is_directed": True}}}),
    ],
)
def test_a_cached_download_opens_offline(tmp_path, monkeypatch, spec, file, record):
    monkeypatch.setenv("FIXMAX_OFFLINE", "1")
    monkeypatch.setenv("FIXMAX_CACHE", str(tmp_path / "cache"))
    for folder in "net/toy/files", "api/net":
        (tmp_path / "cache/v1" / folder).mkdir(parents=True)
    # The zip leaves the direction open, so the record must be read too.
    (tmp_path / "cache/v1/api/net/toy").write_text(json.dumps(record))
    with zipfile.ZipFile(tmp_path / f"cache/v1/net/toy/files/{file}.csv.zip", "w") as archive:
        archive.writestr("edges.csv", "# source, target, weight\n0,1,2\n1,0,3\n")
        archive.writestr("nodes.csv", "# index\n0\n1\n")
    network = fixmax.load(spec)
    assert (network.directed, arcs(network)) == (True, {("0", "1"): 2, ("1", "0"): 3})


def test_a_prepared_network_opens():
    from fixmax.io.stored import open_network  # not public, so this line alone may follow a move

    network = open_network(HERE / "prepared_1.npz")
    assert (network.labels, network.directed, network.weighted) == (("Ann", "Bo", "Zoë"), True, True)
    assert arcs(network) == {
        ("Ann", "Bo"): 2,
        ("Bo", "Zoë"): 0.5,
        ("Zoë", "Ann"): 3,
        ("Ann", "Zoë"): 1,
        ("Bo", "Bo"): 4,
    }


def test_the_provenance_keys():
    facts = json.loads((ROOT / "results/reference/provenance.json").read_text("utf-8"))
    assert not lost("format,config,commit,machine,versions,fingerprints,stages,notices", facts)
    assert not lost(CONFIG_KEYS, facts["config"])
    assert not lost("fixmax,python,numpy,scipy,numba,networkx,pandas,seaborn,snakemake", facts["versions"])
    assert not lost("jobs,seconds", facts["stages"]["prepare"])

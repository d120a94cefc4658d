"""The workflow from end to end, on a small config."""

import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from graphs import zipped
from workflows import CONFIG, command, planned, snakemake, table

import fixmax
from fixmax.pipeline import catalogue

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("workflow")]
SAMPLED_TABLES = ("fixation", "seeds", "refined", "networks", "forward")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow")
    return folder, snakemake(folder)


def test_an_offline_run_finishes_and_says_what_is_missing(finished):
    folder, output = finished
    assert output.count("\n") <= 40
    assert "Going on without Twitter" in output
    assert "localrule evaluate" in Path(re.search(r"full output goes to (.*)", output)[1]).read_text("utf-8")
    ending = output[output.rindex("Networks run") :]
    assert re.search(r"Twitter is missing.*FIXMAX_NETZSCHLEUDER", ending)
    assert ending.endswith(f"Report: {folder}/results/small/report.html\n")
    assert "skipped, as the config differs in biases, tolerance" in ending
    assert re.search(r"(rustworkx|graph-tool) agrees with 12 of 12 rankings", ending)
    assert re.search(r"over 15 readings in our stored run, \d to \d of 9 remarks hold", ending)
    fixation, claims = pd.read_csv(table(folder, "fixation")), pd.read_csv(table(folder, "claims"))
    assert (
        ",".join(fixation.columns) == "network,n,k,r,strategy,fp,low,high,method,log10_fp,log10_low,log10_high,budget"
    )
    assert fixation["network"].value_counts().to_dict() == {"elegans": 16, "mine": 16}
    assert (
        ",".join(claims.columns)
        == "claim,kind,cases,worst_deviation,tolerance,verdict,source,key,measure,evidence,amendment"
    )
    assert claims.groupby("kind")["verdict"].agg(set).to_dict()["theory"] == {"holds"}
    assert claims.loc[claims["claim"].str.contains("Twitter"), "verdict"].item() == "not run"


def test_the_page_is_self_contained_and_keeps_labels_as_text(finished):
    page = (finished[0] / "results/small/report.html").read_text("utf-8")
    assert page.count("<img") == 6
    assert not re.findall(r'(?:src|href)="(?!data:|#)', page)
    assert "&lt;b&gt;$x_" in page
    assert page.index("Twitter is missing") < page.index("<img") < page.index("Theorem 1: the mean")


def test_only_what_changed_runs_again(finished, tmp_path):
    folder = finished[0]
    again = snakemake(folder)
    assert "jobs done" not in again
    assert again.endswith("report.html\n")
    jobs = planned(snakemake(folder, "-n", biases=[1, 1.05, 1.1], networks=[*CONFIG["networks"], "polblogs"]))
    new_points = 2 + 3  # one more bias on the two old networks, and every bias on the new one
    assert (jobs["evaluate"], jobs["greedy_seeds"], jobs["tabulate_fixation"]) == (new_points, new_points, 1)
    assert (jobs["prepare"], jobs["heuristic_seeds"]) == (1, 1)
    assert "check_theorems" not in jobs

    shutil.copytree(
        Path(fixmax.__file__).parent,
        tmp_path / "fixmax",
        ignore=shutil.ignore_patterns("__pycache__", "project"),
    )
    (tmp_path / "fixmax/project").symlink_to(catalogue.project_root())
    with (tmp_path / "fixmax/selection/covering/coverage.py").open("a") as source:
        source.write("# changed\n")
    arguments = command(folder, "-n")[6:]
    edited = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        catalogue.project_root() / "Snakefile",
        "-d",
        folder,
        *arguments,
    ]
    output = subprocess.check_output(
        edited, env=os.environ | {"PYTHONPATH": str(tmp_path)}, stderr=subprocess.STDOUT, text=True
    )
    assert planned(output)["greedy_seeds"] == 4
    assert not {"prepare", "check_theorems"} & planned(output).keys()


def test_a_killed_run_resumes_to_the_same_bytes_with_other_cores_and_shards(finished, tmp_path):
    changes = {"evaluation_shards": 3, "forward_shards": 2}
    arguments = (f"results/small/tables/{name}.csv" for name in SAMPLED_TABLES)
    arguments = (*arguments, "--cores", "3", "--set-threads", "evaluate=2", "greedy_seeds=2")
    with subprocess.Popen(
        command(tmp_path, *arguments, **changes), stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while not list(tmp_path.glob("results/small/jobs/*/*/seeds_greedy.json")):
            assert run.poll() is None
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGKILL)
    assert not table(tmp_path, "forward").exists()
    snakemake(tmp_path, *arguments, **changes)
    for name in SAMPLED_TABLES:
        assert table(tmp_path, name).read_bytes() == table(finished[0], name).read_bytes()


def test_the_next_run_tries_a_missing_network_again_and_refuses_a_stand_in(finished, tmp_path):
    stand_in = tmp_path / "net/twitter/files/twitter.csv.zip"
    stand_in.parent.mkdir(parents=True)
    stand_in.write_bytes(zipped(edges="# source, target\n0,1\n1,0\n", nodes="# index\n0\n1\n"))
    output = snakemake(finished[0], "--until", "prepare", fails=True, env={"FIXMAX_NETZSCHLEUDER": str(tmp_path)})
    assert "is not the graph known as Twitter" in output
    assert not list(finished[0].glob("results/small/networks/twitter.*[pz]"))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["strict=true", "biases=[1,1e-3]"], "strict is set. Twitter"),
        (["budjet=3"], "The config has no key `budjet`. Did you mean `budget`?"),
        (["budget=[2,0]"], "The config's `budget` entry 2 cannot be used: 0 is less than"),
        (["networks=[{name: a, source: b, titel: c}]"], "no key `titel` in `networks` entry 1. Did you mean `title`?"),
        (["horizon=-1"], "The config's `horizon` cannot be used: -1 is less than"),
        (["strategies=[greedy,best]"], "no strategy 'best'"),
    ],
)
def test_a_run_that_cannot_start(tmp_path, settings, message):
    output = snakemake(tmp_path, "--config", *settings, fails=True)
    assert message in output
    assert output.count("\n") <= 3


def test_snakemakes_own_report(finished, tmp_path):
    snakemake(finished[0], "--report", tmp_path / "report.html")
    assert "The axis of r is linear" in (tmp_path / "report.html").read_text("utf-8")


def test_a_failed_check_fails_the_run_and_keeps_its_table(finished, tmp_path):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)
    for name, good, bad in (
        ("claims", "holds", "fails"),
        ("forward", "True", "False"),
        ("centrality_check", "agrees", "differs"),
    ):
        table(tmp_path, name).write_text(table(tmp_path, name).read_text("utf-8").replace(good, bad, 1), "utf-8")
    output = snakemake(tmp_path, "--forcerun", "enforce_checks", "--allowed-rules", "enforce_checks", "all", fails=True)
    assert "Error in rule enforce_checks:" in output
    assert "These theory checks failed" in output
    assert f"Its log: {tmp_path}/results/small/logs/tables/enforce_all.log" in output
    assert output.count("\n") <= 40
    assert "disagree beyond chance on elegans at r = 1" in output
    assert "ranks the nodes otherwise for degree on elegans" in output
    assert "fails" in table(tmp_path, "claims").read_text("utf-8")


def test_the_sensitivity_table(finished):
    output = snakemake(finished[0], "sensitivity", "--verbose")
    assert "localrule judge_readings" in output
    assert re.search("15 readings .*in this run, .* of 1 remarks hold", output)
    rows = pd.read_csv(table(finished[0], "sensitivity")).query("verdict != 'not run'")
    assert len(rows[["convention", "edges", "weights"]].drop_duplicates()) == len(rows) == 15
    assert rows["evidence"].nunique() > 1
    assert (finished[0] / "results/small/figures/sensitivity.png").exists()


@pytest.mark.parametrize(
    ("networks", "message"),
    [
        ([{"name": "Wiki", "source": "x.csv"}], "kept for the paper"),
        ([{"name": "wiki", "reverse": True}], "no key but `rankings`"),
        ([{"name": "mine", "directed": True}], "no `source`"),
        (["wiky"], "not one of"),
        (["wiki", "wiki"], "twice"),
    ],
)
def test_bad_network_lists(networks, message):
    with pytest.raises(fixmax.InputError, match=message):
        catalogue.resolve(networks)


def test_another_rule_and_the_constraints_of_a_network(tmp_path):
    (tmp_path / "costs.csv").write_text("node,cost\n33,9\n2,0.5\n3,0.75\n")
    mine = {"name": "mine", "source": "mine.csv", "costs": "costs.csv", "candidates": [2, 3, 33], "given": 5}
    changes = {"networks": [mine | {"node_bias": {5: 3}}], "rule": "moran", "budget": 1.25, "evaluation_shards": 2}
    snakemake(tmp_path, "results/small/tables/forward.csv", **changes)
    assert pd.read_csv(table(tmp_path, "forward"))["agrees"].all()
    seeds, fixation = (pd.read_csv(table(tmp_path, name)) for name in ("seeds", "fixation"))
    assert set(seeds.groupby(["r", "strategy"])["node"].agg(lambda nodes: (nodes.iloc[0], *sorted(nodes[1:])))) == {
        (5, 2, 3)
    }
    graph = nx.Graph(nx.karate_club_graph().edges)
    for row in fixation.query("strategy == 'greedy'").itertuples():
        found = fixmax.fixation_probability(graph, [5, 2, 3], row.r, rule="Bd", node_bias={5: 3}, tol=0.005)
        assert (row.k, abs(row.fp - found.value) < 0.04) == (2, True)


def test_a_horizon_takes_the_whole_networks(finished, tmp_path):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)  # which spares the theory checks
    # Each root holds its leaves in the end, and a leaf has copied its root by the time t with chance 1 - exp(-t).
    (tmp_path / "stars.csv").write_text("source,target\na,b\na,c\na,d\ne,f\n")
    networks = ["elegans", {"name": "stars", "source": "stars.csv", "directed": True}]
    output = snakemake(tmp_path, networks=networks, horizon=2, budget=1, evaluation_shards=2)
    assert "the share of mutants at time 2, on whole networks" in output
    assert "remarks on its experiment are not judged, as they are about fp" in output
    assert "rustworkx agrees with 10 of 10 rankings" in output
    assert "stars: The strategy 'eigenvector' is left out" in output
    assert not table(tmp_path, "forward").exists()
    scores = pd.read_csv(table(tmp_path, "fixation"))
    assert ",".join(scores.columns) == "network,n,k,r,strategy,horizon,share,low,high,method,budget"
    assert set(scores["n"]) == {297, 6}
    assert (scores["high"] - scores["low"] <= 2 * 0.05 * scores["share"]).all()
    greedy = scores.query("network == 'stars' and strategy == 'greedy'")
    assert greedy["share"].tolist() == pytest.approx([(1 + 3 * (1 - math.exp(-2))) / 6] * 2)
    page = (tmp_path / "results/small/report.html").read_text("utf-8")
    assert "Upper panels: the expected share of mutants" in page
    assert "Fixation probabilities" not in page


def test_a_network_of_demes(tmp_path):
    (tmp_path / "patches.csv").write_text(",1,2\n1,0.9,0.1\n2,0.2,0.8\n")
    mine = {"name": "mine", "source": "patches.csv", "format": "matrix", "sizes": {1: 2, 2: 3}, "candidates": [2]}
    snakemake(tmp_path, "results/small/networks/mine.npz", networks=[mine])
    prepared = tmp_path / "results/small/networks"
    assert json.loads((prepared / "mine.summary.json").read_text())["n"] == 5
    assert json.loads((prepared / "mine.constraints.json").read_text()) == {"candidates": ["2:1", "2:2", "2:3"]}


def test_the_theorems_need_no_network_and_no_writable_cache(tmp_path):
    (tmp_path / "file").touch()
    output = snakemake(tmp_path, "theorems", strict=True, env={"XDG_CACHE_HOME": str(tmp_path / "file/cache")})
    assert "Set XDG_CACHE_HOME" in output
    assert "The paper's theory: 21 of 21 checks hold." in output
    assert "Twitter" not in output
    assert set(pd.read_csv(table(tmp_path, "theorems"))["source"]) == {"paper"}
    assert not (tmp_path / "results/small/networks").exists()
    assert (tmp_path / "results/small/figures/vertex_cover_limit.pdf").exists()


def test_a_changed_experiment_with_several_budgets_leaves_nothing_of_the_old_one(finished, tmp_path):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)
    results = tmp_path / "results/small"
    changes = {"networks": CONFIG["networks"][2:], "budget": [1, 3]}
    (results / "figures/heuristics.svg").write_text("my own")
    snakemake(tmp_path, "experiment", **changes)
    assert (results / "figures/heuristics.svg").exists()
    assert json.loads((results / "provenance.json").read_text("utf-8"))["config"]["budget"] == [1, 3]
    assert "| mine | 3 | 1.05 |" in (results / "tables/fixation.md").read_text("utf-8")
    assert not [name for name in ("report.html", "verdict.txt", "tables/claims.md") if (results / name).exists()]
    assert (results / "figures/budgets.png").exists()
    greedy = pd.read_csv(table(tmp_path, "fixation")).query("strategy == 'greedy' and r == 1")
    assert list(greedy["fp"]) == pytest.approx([17 / 156, (17 + 16 + 12) / 156])  # the karate club's highest degrees
    assert list(pd.read_csv(table(tmp_path, "forward"))["budget"]) == [1, 3, 1, 3]

    output = snakemake(tmp_path, **changes)
    assert "not judged, as none of its networks was run, and the budget is not 5%." in output
    assert "this is not its experiment" in (results / "report.html").read_text("utf-8")


def test_a_ranking_of_ones_own_joins_the_results_and_changes_no_other(finished, tmp_path, elegans):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)
    before = {name: pd.read_csv(table(tmp_path, name)) for name in ("fixation", "claims")}
    degrees = pd.Series((elegans.in_weights > 0).sum(axis=0), elegans.labels)
    degrees.to_csv(tmp_path / "degrees.csv")
    networks = [{"name": "elegans", "rankings": {"my_degree": "degrees.csv"}}, *CONFIG["networks"][1:]]
    assert not {"prepare", "greedy_seeds", "evaluate"} & planned(snakemake(tmp_path, "-n", networks=networks)).keys()
    assert re.search(r"my_degree: 0\.\d+ \(.*\) on Elegans", snakemake(tmp_path, networks=networks))
    fixation = pd.read_csv(table(tmp_path, "fixation"))
    assert fixation.query("strategy != 'my_degree'").reset_index(drop=True).equals(before["fixation"])
    assert pd.read_csv(table(tmp_path, "claims")).equals(before["claims"])
    scores = fixation.query("network == 'elegans'").pivot(index="r", columns="strategy", values="fp")
    assert scores["my_degree"].tolist() == pytest.approx(scores["degree"].tolist(), abs=0.03)
    seeds = pd.read_csv(table(tmp_path, "seeds")).query("network == 'elegans'").groupby("strategy")["node"].agg(list)
    assert seeds["my_degree"] == seeds["degree"]
    assert ">my_degree</th>" in (tmp_path / "results/small/report.html").read_text("utf-8")
    figure = "results/small/figures/heuristics.png"
    assert (tmp_path / figure).read_bytes() != (finished[0] / figure).read_bytes()

"""The files that describe the project agree with it."""

import json
import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import examples
import pytest
import yaml
from packaging.requirements import Requirement

import fixmax
from fixmax import names
from fixmax.reporting.tables import read_csv

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "results/reference"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def text(path):
    return (ROOT / path).read_text("utf-8")


def test_the_conda_environment_agrees_with_pyproject():
    wanted = [
        *(line for line in PROJECT["dependencies"] if ";" not in line),  # conda knows what each system can have
        *PROJECT["optional-dependencies"]["test"],
    ]
    listed = yaml.safe_load(text("environment.yml"))["dependencies"]
    listed = [line.replace("python-igraph", "igraph") for line in listed]  # its name on conda-forge
    assert set(listed) == {*wanted, f"python{PROJECT['requires-python']}", "pip", "graph-tool>=2.45"}


def test_the_pins_satisfy_pyproject():
    pins = re.findall(r"^([\w-]+)==(\S+)", text("requirements/base.txt"), re.MULTILINE)
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]):
        satisfied = {version in wanted.specifier for name, version in pins if name == wanted.name}
        assert True in satisfied if wanted.marker else satisfied == {True}, wanted


def test_the_config_agrees_with_the_library():
    keys = yaml.safe_load(text("workflow/schemas/config.schema.yaml"))["properties"]
    config = yaml.safe_load(text("config/config.yaml"))
    assert keys.keys() == config.keys()
    assert tuple(config["biases"]) == names.DEFAULT_BIASES
    assert config["strategies"] == [*names.HEURISTICS, "greedy"]
    assert config["budget"] == names.PAPER_BUDGET
    assert yaml.safe_load(text("CITATION.cff"))["version"] == fixmax.__version__


def test_the_numbers_in_the_docs_are_current():
    for page, filled in runpy.run_path(ROOT / "tools/update_docs.py")["filled_pages"]():
        assert text(page) == filled, "run: make docs"
        for link in re.findall(r"\]\((?!http)([^)#]+)", filled):
            assert (page.parent / link).exists(), link


@pytest.mark.workflow
def test_the_picture_of_the_rule_graph_is_current():
    drawn = set(re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", text("docs/rule_graph.svg")))
    assert ("prepare", "greedy_seeds") in drawn
    assert drawn == runpy.run_path(ROOT / "tools/rule_graph.py")["edges"](), "run: make pictures"


def test_what_the_workflow_catalog_asks_for():
    assert {"snakemake", "workflow"} <= set(re.findall(r"\w+", text("README.md").lower()))
    assert any(yaml.safe_load(text(".snakemake-workflow-catalog.yml"))["usage"]["software-stack-deployment"].values())
    assert all((ROOT / path).is_file() for path in ("workflow/Snakefile", "config/README.md", "config/config.yaml"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def test_the_examples_run_as_typed_in_an_empty_folder(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    for page in "README.md", "docs/interface.md":
        (program,) = blocks(page, "python")
        exec(program, {})
        lines = re.findall(r"^fixmax .*", "".join(blocks(page, "sh")), re.MULTILINE)
        assert lines
        for line in lines:
            result = command(*shlex.split(line, comments=True)[1:])
            assert (result.code, bool(result.out)) == (0, True), line


@pytest.mark.manual
@pytest.mark.parametrize("page", examples.PAGES, ids=lambda page: page.stem)
def test_a_worked_example_runs_and_makes_its_pictures(page, tmp_path, monkeypatch, request):
    if page.stem == "heuristic":  # it downloads two networks
        monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(request.getfixturevalue("shared") / "netzschleuder"))
    failed, attempted = examples.run(page, tmp_path)
    assert (failed, attempted > 5) == (0, True)
    shown = re.findall(rf"\]\({page.stem}/(.*?)\)", text(page))
    assert sorted(path.name for path in tmp_path.glob("*.png")) == sorted(shown)


def test_the_reference_results_are_complete_and_precise():
    table = read_csv(REFERENCE / "tables/fixation.csv")
    assert len(table) == 4 * 10 * 8
    assert max((table["high"] - table["fp"]).max(), (table["fp"] - table["low"]).max()) <= 0.002 + 1e-12
    wide = table.pivot(index=["network", "r"], columns="strategy", values="fp")
    assert (wide.max(axis=1) - wide["greedy"]).max() <= 0.001
    stored = json.loads(text(REFERENCE / "provenance.json"))["config"]
    assert {"horizon": None, "commit": False, "noise": 0, "opposed_hubs": 0} | stored == yaml.safe_load(
        text("config/config.yaml")
    ) | {"strict": True}


def test_a_stale_reference_is_noticed(tmp_path):
    differences = runpy.run_path(ROOT / "tools/reference.py")["differences"]
    run = shutil.copytree(REFERENCE, tmp_path / "run")
    (run / "tables/reference_check.csv").write_text("network,outcome\nelegans,agrees\nwiki,not run\n")
    assert list(differences(run)) == []
    (run / "tables/reference_check.csv").write_text("network,outcome\nelegans,differs\n")
    for name, old, new in ("tables/claims.csv", "holds", "fails"), ("provenance.json", "outgoing", "incoming"):
        (run / name).write_text(text(run / name).replace(old, new, 1), "utf-8")
    assert len(list(differences(run))) == 3


def test_no_pattern_repeats_a_group_possessively():
    """Python before 3.11.5, Debian 12's included, matches those wrongly. An atomic group does the same job."""
    assert [path.name for path in ROOT.glob("src/**/*.py") if re.search(r"\)[*+]\+", text(path))] == []

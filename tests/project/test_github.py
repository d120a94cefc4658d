"""What the GitHub jobs do. That their files are well formed is for make lint-actions."""

import shlex
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
WORKFLOWS = sorted((ROOT / ".github/workflows").glob("*.yml"))
FIRST_VERSION_ON_NODE_24 = {"actions/checkout": 5, "actions/setup-python": 6, "actions/upload-artifact": 6}


def read(path):
    return yaml.safe_load(path.read_text("utf-8"))


@pytest.fixture
def paper():
    return read(ROOT / ".github/workflows/paper.yml")


def test_the_paper_job_fails_unless_every_network_agrees_with_the_reference(paper):
    job = paper["jobs"]["paper"]
    commands = [shlex.split(step["run"]) for step in job["steps"] if "run" in step]
    assert commands == [["make", "check-reference", "ARGS=--config strict=True"]]
    assert len(read(ROOT / "config/config.yaml")["networks"]) == 4
    for part in paper, job, *job["steps"]:
        assert "FIXMAX_OFFLINE" not in part.get("env", {})
        assert "continue-on-error" not in part


def test_the_report_is_kept_even_if_the_check_fails(paper):
    upload = paper["jobs"]["paper"]["steps"][-1]
    name = read(ROOT / "config/config.yaml")["name"]
    assert upload["uses"].startswith("actions/upload-artifact@")
    assert upload["if"] == "always()"
    assert f"results/{name}/report.html" in upload["with"]["path"].split()


@pytest.mark.parametrize("path", WORKFLOWS, ids=lambda path: path.name)
def test_no_action_runs_on_a_retired_node(path):
    used = [step["uses"] for job in read(path)["jobs"].values() for step in job["steps"] if "uses" in step]
    assert used
    for action in used:
        name = action.partition("@v")[0]
        version = int(action.partition("@v")[2])
        assert version >= FIRST_VERSION_ON_NODE_24[name], action

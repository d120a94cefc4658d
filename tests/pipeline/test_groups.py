"""What can be checked of the groups' turns without SLURM. Their requests are checked by make test-slurm."""

import subprocess
import sys

import pytest
import yaml

from fixmax.resources import project_root

WORKFLOW = project_root() / "workflow"
SNAKEFILE = """
rule only:
    run:
        print("turns:", resources.get("turn"), "of", workflow.global_resources.get("turn").value)

include: {groups!r}
"""


def test_every_rule_is_defined_before_the_turns_are_handed_out():
    lines = (WORKFLOW / "Snakefile").read_text("utf-8").splitlines()
    includes = [line for line in lines if line.startswith("include:")]
    assert includes[-1] == 'include: "rules/groups.smk"'


@pytest.mark.workflow
@pytest.mark.parametrize(("profile", "turns"), [("default", "None of None"), ("slurm", "0 of 1")])
def test_a_job_on_this_machine_waits_for_no_turn(tmp_path, profile, turns):
    settings = yaml.safe_load((WORKFLOW / "profiles" / profile / "config.yaml").read_text("utf-8"))
    scopes = settings.get("set-resource-scopes", {})
    (tmp_path / "Snakefile").write_text(SNAKEFILE.format(groups=str(WORKFLOW / "rules/groups.smk")))
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--force-use-threads"]
    for name, scope in scopes.items():
        command += ["--set-resource-scopes", f"{name}={scope}"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert f"turns: {turns}" in done.stdout

"""Snakemake's own lock keeps two runs apart, and `fixmax reproduce` clears one that a killed run left."""

import subprocess
import sys

import pytest
import yaml

from fixmax.pipeline.running.lock import clear_stale_locks
from fixmax.resources import project_root

RUN = "from fixmax.pipeline.running.lock import mark_as_running; mark_as_running(); print(flush=True); input()"


@pytest.mark.parametrize("profile", ["default", "slurm"])
def test_no_profile_turns_the_lock_off(profile):
    assert "nolock" not in yaml.safe_load((project_root() / f"workflow/profiles/{profile}/config.yaml").read_text())


def test_only_our_lock_is_cleared_and_only_once_its_run_is_dead(tmp_path):
    locks = tmp_path / ".snakemake/locks"
    locks.mkdir(parents=True)
    (locks / "0.output.lock").write_text("results/paper/tables/fixation.csv\n")
    (locks / "1.output.lock").write_text("results/another_workflow.bam\n")
    with subprocess.Popen(
        [sys.executable, "-c", RUN], cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as run:
        run.stdout.readline()
        clear_stale_locks(tmp_path)
        assert len(list(locks.iterdir())) == 2
        run.kill()
    clear_stale_locks(tmp_path)
    assert [path.name for path in locks.iterdir()] == ["1.output.lock"]

import subprocess
import sys

import pytest

SNAKEFILE = """
import threading
from fixmax.pipeline.scheduling import stop_idle_polling

onstart:
    stop_idle_polling(workflow)

rule second:
    input: "first"
    run:
        print("timers:", any(isinstance(thread, threading.Timer) for thread in threading.enumerate()))

rule first:
    output: touch("first")
"""


@pytest.mark.parametrize(("limit", "timers"), [([], False), (["--max-jobs-per-timespan", "50/1s"], True)])
def test_only_a_limit_that_was_asked_for_wakes_the_scheduler(tmp_path, limit, timers):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--force-use-threads", "--scheduler", "greedy"]
    done = subprocess.run([*command, *limit], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert f"timers: {timers}" in done.stdout

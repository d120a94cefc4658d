"""Run the quick config on SLURM, cancel one job on the way, and compare the tables with a local run's."""

import subprocess
import sys
import tempfile
from pathlib import Path

from local_cluster import NODES, local_cluster, output_of, wait_for

REPRODUCE = [sys.executable, "-m", "fixmax", "reproduce", "--quick"]
# The nodes have one CPU each, and there is no accounting database.
ON_SLURM = (
    "--workflow-profile slurm --cores 1 --slurm-no-account --slurm-status-command squeue "
    "--slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2"
)


def jobs():
    listing = output_of(
        "squeue", "--states=all", "--noheader", "--Format=JobID:|,State:|,NodeList:|,MinMemory:|,Comment:200"
    )
    return [
        dict(zip(("id", "state", "node", "memory", "rule"), line.strip().split("|"), strict=True))
        for line in listing.splitlines()
    ]


def tables(folder):
    return {path.name: path.read_bytes() for path in (folder / "results/quick/tables").iterdir()}


def megabytes(job):
    return float(job["memory"][:-1]) * (1024 if job["memory"].endswith("G") else 1)


def main(folder):
    log_path = folder / "snakemake.log"
    with log_path.open("w") as log:
        try:
            subprocess.run(
                [*REPRODUCE, folder / "local", "--", "--config", "evaluation_shards=1"],
                stderr=log,
                check=True,
            )
            with (
                local_cluster(folder),
                subprocess.Popen([*REPRODUCE, folder / "cluster", "--", *ON_SLURM.split()], stderr=log) as run,
            ):
                try:
                    victim = wait_for(
                        lambda: next(
                            (j for j in jobs() if j["state"] == "RUNNING" and "check_theory" in j["rule"]),
                            None,
                        ),
                        "a job to cancel",
                        seconds=600,
                    )
                    subprocess.run(["scancel", victim["id"]], check=True)
                    assert run.wait(timeout=1800) == 0, "the workflow failed"
                finally:
                    run.terminate()
                history = jobs()
        except BaseException:
            print(log_path.read_text()[-8000:])
            raise
    for job in history:
        print(*job.values(), sep="\t")
    done = [job for job in history if job["state"] == "COMPLETED"]
    assert {job["node"] for job in done} == set(NODES), "a node ran nothing"
    assert [job["id"] for job in history if job["state"] != "COMPLETED"] == [victim["id"]], "only one job should fail"
    (retry,) = (job for job in done if job["rule"] == victim["rule"])
    assert megabytes(retry) > megabytes(victim), "the retry got no more memory"
    assert not any("fetch" in job["rule"] for job in history), "a download left the submit host"
    local, cluster = tables(folder / "local"), tables(folder / "cluster")
    assert "fixation.csv" in local
    assert local == cluster, f"these tables differ: {[name for name in local if local[name] != cluster.get(name)]}"
    print(f"{len(done)} jobs ran on both nodes, job {victim['id']} was retried, and {len(local)} tables match.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

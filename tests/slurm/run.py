"""Run the quick config on SLURM, cancel a job and a group on the way, and check the requests and the tables."""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from local_cluster import CPUS, NODES, local_cluster, output_of, wait_for

MANUAL = Path(__file__).parents[2] / "docs" / "cluster.md"
REPRODUCE = [sys.executable, "-m", "fixmax", "reproduce", "--quick"]
# There is no accounting database. The last two flags would replace a profile's, and must not undo the groups' sizing.
ON_SLURM = (
    f"--workflow-profile slurm --cores {CPUS} --slurm-no-account --slurm-status-command squeue "
    "--slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 --slurm-keep-successful-logs "
    "--default-resources slurm_partition=main "
    "--resources licences=1"
)
GROUPS = {"networks", "refining", "scoring", "simulating"}


class Request(NamedTuple):
    cpus: int
    megabytes: int
    minutes: int

    def doubled(self):
        return Request(self.cpus, 2 * self.megabytes, 2 * self.minutes)


class SlurmJob(NamedTuple):
    id: str
    state: str
    node: str
    request: Request
    comment: str


def megabytes(memory):
    return round(float(memory[:-1]) * (1024 if memory.endswith("G") else 1))


def minutes(limit):
    """Of [[days-]hours:]minutes:seconds."""
    from_minutes_up = reversed(re.split("[-:]", limit)[:-1])
    return sum(int(count) * unit for count, unit in zip(from_minutes_up, (1, 60, 24 * 60), strict=False))


def jobs():
    fields = "JobID:|,State:|,NodeList:|,NumCPUs:|,MinMemory:|,TimeLimit:|,Comment:200"
    found = []
    for line in output_of("squeue", "--states=all", "--noheader", f"--Format={fields}").splitlines():
        values = line.strip().split("|")
        request = Request(int(values[3]), megabytes(values[4]), minutes(values[5]))
        found.append(SlurmJob(*values[:3], request, values[6]))
    return sorted(found, key=lambda job: int(job.id))


def documented_way_to_ask_for_more():
    return shlex.split(re.search(r"^--set-resources .*", MANUAL.read_text("utf-8"), re.MULTILINE)[0])


def cancel_a_job_of(rule):
    def running():
        return next((job for job in jobs() if job.state == "RUNNING" and rule in job.comment), None)

    victim = wait_for(running, f"a job of {rule} to cancel", seconds=600)
    subprocess.run(["scancel", victim.id], check=True)
    return victim


def what_ran_in(log):
    """What each of Snakemake's jobs needed, from the log of the SLURM job that ran them. They must not overlap."""
    text = log.read_text()
    # A job is a "rule" where it is handed to srun, and a "localrule" inside that.
    marks = re.findall(r"^(localrule|Finished jobid: 0) ", text, re.MULTILINE)
    needs = []
    for block in re.findall(r"^rule \w+:\n((?:    .*\n)+)", text, re.MULTILINE):
        threads = re.search(r"threads: (\d+)", block)
        memory = re.search(r"mem_mb=(\d+)", block)
        runtime = re.search(r"runtime=(\d+)", block)
        needs.append(Request(int(threads[1]) if threads else 1, int(memory[1]), int(runtime[1])))
    assert needs, f"{log} shows no job"
    assert marks.count("localrule") == len(needs), f"{log} shows another number of jobs started than planned"
    assert "localrule localrule" not in " ".join(marks), f"{log} shows jobs side by side"
    return needs


def check_requests(done, folder):
    groups_of_several = set()
    for job in done:
        log = next(folder.glob(f".snakemake/slurm_logs/**/{job.id}.log"))
        needs = what_ran_in(log)
        fitting = Request(
            cpus=max(need.cpus for need in needs),
            megabytes=max(need.megabytes for need in needs),
            minutes=sum(need.minutes for need in needs),
        )
        assert job.request == fitting, f"{job} ran {len(needs)} jobs in turn, which need {fitting}"
        if len(needs) > 1:
            groups_of_several.add(job.comment.split("_")[1])
    assert groups_of_several == GROUPS, f"only these groups held several jobs: {groups_of_several}"
    assert any(job.request.cpus == CPUS for job in done), "no job got more than one CPU"


def check_retry(victim, done):
    tries = [job.request for job in done if job.comment == victim.comment]
    assert tries.count(victim.request.doubled()) == 1, f"{victim} was not retried with double, but with one of {tries}"


def tables(folder):
    return {path.name: path.read_bytes() for path in (folder / "results/quick/tables").iterdir()}


def check_tables(local_folder, cluster_folder):
    local = tables(local_folder)
    cluster = tables(cluster_folder)
    assert "fixation.csv" in local
    assert local == cluster, f"these tables differ: {[name for name in local if local[name] != cluster.get(name)]}"


def main(folder):
    log_path = folder / "snakemake.log"
    locally = [*REPRODUCE, folder / "local", "--", "--config", "evaluation_shards=1"]
    on_slurm = [*REPRODUCE, folder / "cluster", "--", *ON_SLURM.split(), *documented_way_to_ask_for_more()]
    with log_path.open("w") as log:
        try:
            # Side by side, since the run on SLURM spends much of its time waiting.
            with (
                local_cluster(folder),
                subprocess.Popen(locally, stderr=log) as local_run,
                subprocess.Popen(on_slurm, stderr=log) as cluster_run,
            ):
                try:
                    cancelled_job = cancel_a_job_of("check_theorems")
                    cancelled_group = cancel_a_job_of("greedy_seeds")
                    assert local_run.wait(timeout=1800) == 0, "the local run failed"
                    assert cluster_run.wait(timeout=1800) == 0, "the run on SLURM failed"
                finally:
                    local_run.terminate()
                    cluster_run.terminate()
                history = jobs()
        except BaseException:
            print(log_path.read_text()[-8000:])
            raise
    for job in history:
        print(*job, sep="\t")
    done = [job for job in history if job.state == "COMPLETED"]
    failed = {job.id for job in history if job.state != "COMPLETED"}
    assert {job.node for job in done} == set(NODES), "a node ran nothing"
    assert failed == {cancelled_job.id, cancelled_group.id}, "only the cancelled jobs should fail"
    assert not any("fetch" in job.comment for job in history), "a download left the submit host"
    check_requests(done, folder / "cluster")
    assert cancelled_group.request.megabytes == 8000, "--set-resources was not heeded"
    check_retry(cancelled_job, done)
    check_retry(cancelled_group, done)
    check_tables(folder / "local", folder / "cluster")
    print(f"{len(done)} jobs ran on both nodes with requests that fit, two were retried, and the tables match.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

"""A real SLURM with two nodes on this machine's loopback. It needs root, and Debian's slurm and munge packages."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

# Inside a job, srun looks only here.
CONFIG = Path("/etc/slurm/slurm.conf")
CGROUP_CONFIG = CONFIG.with_name("cgroup.conf")
MARK = "# Written by fixmax's SLURM test, and removed when it ends."
NODES = ("d1", "d2")
CPUS = 2  # of each node


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=60).stdout


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.2)
    return result


def settings(folder):
    host = socket.gethostname().partition(".")[0]
    pairs = {
        "ClusterName": "fixmax",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": 16817,
        "SlurmUser": "root",
        "AuthInfo": f"socket={folder}/munge.sock",
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "StateSaveLocation": f"{folder}/state",
        "SlurmdSpoolDir": f"{folder}/%n",
        "SlurmctldPidFile": f"{folder}/controller.pid",
        "SlurmdPidFile": f"{folder}/%n.pid",
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "JobAcctGatherType": "jobacct_gather/none",
        "MpiDefault": "none",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "batch_sched_delay=0",
        "MinJobAge": 3600,
        "SlurmdParameters": "config_overrides",
    }
    lines = [MARK, *(f"{key}={value}" for key, value in pairs.items())]
    for port, node in enumerate(NODES, 16818):
        address = f"NodeHostname={host} NodeAddr=127.0.0.1 Port={port}"
        lines.append(f"NodeName={node} {address} CPUs={CPUS} RealMemory=64000")
    return "\n".join([*lines, f"PartitionName=main Nodes={','.join(NODES)} Default=YES State=UP", ""])


@contextmanager
def daemon(folder, *command):
    with (
        open(folder / "daemons.log", "a") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as process,
    ):
        try:
            yield
        finally:
            process.terminate()


def _is_foreign(config):
    return config.exists() and not config.read_text().startswith(MARK)


@contextmanager
def local_cluster(folder):
    if os.geteuid() != 0 or not all(map(shutil.which, ("munged", "slurmctld", "slurmd", "sbatch"))):
        sys.exit("This test needs root, and: apt-get install slurmctld slurmd slurm-client munge")
    if "SLURM_CONF" in os.environ or any(map(_is_foreign, (CONFIG, CGROUP_CONFIG))):
        sys.exit(f"This machine has a SLURM of its own (in {CONFIG.parent}, or SLURM_CONF). Use one that has none.")
    folder.chmod(0o755)
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    with ExitStack() as stack:
        CONFIG.write_text(settings(folder))
        stack.callback(CONFIG.unlink)
        # slurmd always loads a cgroup plugin, and that for version 2 wants systemd, which a container lacks.
        CGROUP_CONFIG.write_text(f"{MARK}\nCgroupPlugin=cgroup/v1\n")
        stack.callback(CGROUP_CONFIG.unlink)
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        stack.enter_context(daemon(folder, "munged", "-F", "-f", f"--socket={folder}/munge.sock", *files))
        wait_for((folder / "munge.sock").exists, "munge")
        stack.enter_context(daemon(folder, "slurmctld", "-D"))
        for node in NODES:
            stack.enter_context(daemon(folder, "slurmd", "-D", "-N", node))
        wait_for(lambda: output_of("sinfo", "-hN", "-o", "%T").split() == ["idle"] * len(NODES), "the nodes")
        stack.callback(output_of, "scancel", "--partition=main")
        yield

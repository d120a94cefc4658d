"""What made a set of results: the code, the machine, and the time that each stage took."""

import platform
import re
import subprocess
from collections.abc import Collection
from importlib import metadata
from pathlib import Path
from typing import Any

from fixmax.pipeline.job import NOTICE, SECONDS
from fixmax.resources import project_root
from fixmax.runtime.time_limit import available_cores
from fixmax.version import __version__

FORMAT = 1
_LIBRARIES = ("numpy", "scipy", "numba", "networkx", "rustworkx", "pandas", "seaborn", "snakemake")


def describe(config: dict[str, Any], fingerprints: dict[str, str], logs: Path) -> dict[str, Any]:
    versions = {"fixmax": __version__, "python": platform.python_version()} | {
        name: metadata.version(name) for name in _LIBRARIES
    }
    stages, notices = _read_logs(logs, fingerprints, [repr(float(r)) for r in config["biases"]])
    facts = {"commit": commit(), "machine": machine(), "versions": versions, "fingerprints": fingerprints}
    return {"format": FORMAT, "config": config, **facts, "stages": stages, "notices": notices}


def commit() -> str | None:
    if not (project_root() / ".git").exists():
        installed_from = metadata.distribution("fixmax").read_text("direct_url.json") or ""
        return next(iter(re.findall(r'"commit_id": "(\w+)"', installed_from)), None)
    try:
        command = [
            "git",
            "describe",
            "--always",
            "--abbrev=40",
            "--exclude=*",
            "--dirty=, with local changes",
        ]
        return subprocess.run(command, cwd=project_root(), capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def machine() -> str:
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return f"{models[0] if models else platform.machine()}, {available_cores()} cores, {platform.system()}"


def _read_logs(logs: Path, networks: Collection[str], biases: Collection[str]) -> tuple[dict[str, Any], list[str]]:
    """A log is logs/STAGE[/NETWORK[/R]]/NAME.log. Those of networks or biases no longer in the config are left out."""
    stages: dict[str, Any] = {}
    notices = []
    for path in sorted(logs.glob("*/**/*.log")):
        stage, *place, _ = path.relative_to(logs).parts
        if stage == "sensitivity" or not all(
            part in known for part, known in zip(place, (networks, biases), strict=False)
        ):
            continue
        for line in path.read_text("utf-8").splitlines():
            if line.startswith(SECONDS):
                total = stages.setdefault(stage, {"jobs": 0, "seconds": 0.0})
                total.update(
                    jobs=total["jobs"] + 1,
                    seconds=round(total["seconds"] + float(line.removeprefix(SECONDS)), 2),
                )
            elif line.startswith(NOTICE):
                notices.append(f"{', r = '.join(place) or stage}: {line.removeprefix(NOTICE)}")
    return stages, list(dict.fromkeys(notices))

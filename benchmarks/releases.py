"""The source of an earlier commit, to be timed beside today's."""

import compileall
import subprocess
import sys
from pathlib import Path

from fixmax.resources import project_root


def export(commit: str, folder: Path) -> bool:
    """False, with a message, if this clone does not have the commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=project_root(), capture_output=True, check=False)
    if archive.returncode or subprocess.run(["tar", "x", "-C", folder], input=archive.stdout).returncode:
        print(f"Skipping the comparison with commit {commit}, which is not in this clone.", file=sys.stderr)
        return False
    return bool(compileall.compile_dir(folder / "src", quiet=1))  # as `make` does for ours

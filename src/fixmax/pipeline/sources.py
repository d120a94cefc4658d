"""Digests of the library's source. As a rule's parameter, one reruns that rule when the code behind it changes."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_READING = ("network.py", "arguments.py", "io/**/*.py")
_FIXATION = ("network.py", "arguments.py", "api.py", "names.py", "fixation/*.py")
_PARTS = {
    "networks": (*_READING, "pipeline/networks.py"),
    "sampling": (*_FIXATION, "selection/*.py", "pipeline/sampling.py"),
    "theory": (*_FIXATION, "io/objects.py", "selection/exhaustive.py", "theory/*.py", "pipeline/theory.py"),
    "tables": ("theory/*.py", "reporting/tables.py", "reporting/agreement.py", "pipeline/tables.py"),
    "reporting": (
        "reporting/*.*",
        "theory/two_stars.py",
        "pipeline/figures.py",
        "pipeline/report.py",
        "pipeline/provenance.py",
    ),
    "sensitivity": (
        *_FIXATION,
        *_READING,
        "selection/*.py",
        "theory/experiments.py",
        "pipeline/sampling.py",
        "pipeline/sensitivity.py",
    ),
}


@cache
def source_digest(part: str) -> str:
    paths = sorted({path for pattern in _PARTS[part] for path in _PACKAGE.glob(pattern)})
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]

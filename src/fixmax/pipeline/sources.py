"""Digests of the library's source, and of input files.

As a rule's parameter, one reruns that rule when what is behind it changes, whatever the files' dates.
"""

import hashlib
from functools import cache

from fixmax.runtime import sources


@cache
def source_digest(steps: str) -> str:
    """Of a module of steps and of everything that it imports."""
    found = sources.dependencies(f"fixmax.pipeline.steps.{steps}")
    if sources.PACKAGE / "pipeline" / "steps" / f"{steps}.py" not in found:
        raise ModuleNotFoundError(f"fixmax.pipeline.steps has no module {steps!r}")
    return sources.digest(found)


@cache
def file_digest(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""Digests of the library's source. As a rule's parameter, one reruns that rule when the code behind it changes."""

from functools import cache

from fixmax.runtime import sources


@cache
def source_digest(steps: str) -> str:
    """Of a module of steps and of everything that it imports."""
    found = sources.dependencies(f"fixmax.pipeline.steps.{steps}")
    if sources.PACKAGE / "pipeline" / "steps" / f"{steps}.py" not in found:
        raise ModuleNotFoundError(f"fixmax.pipeline.steps has no module {steps!r}")
    return sources.digest(found)

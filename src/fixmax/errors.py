"""The exceptions that fixmax raises on purpose. Each message names the cause and the fix."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class FixmaxError(Exception):
    """Base class of the errors below."""


class InputError(FixmaxError, ValueError):
    """A graph, a file or an argument cannot be used as given."""


class DownloadError(FixmaxError):
    """A Netzschleuder entry could not be obtained."""


class ConvergenceError(FixmaxError):
    """A solver could not vouch for its answer, so it gives none."""


@contextmanager
def naming_file(file: str | Path) -> Iterator[None]:
    """Put the file's name before any InputError from this block."""
    try:
        yield
    except InputError as error:
        error.args = (f"{file}: {error}",)
        raise error from None

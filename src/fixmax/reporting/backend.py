"""Our figures need no backend, so one that is named but not installed must not stop them."""

import os
import sys
from contextlib import suppress
from typing import Any


def survive_a_missing_backend() -> None:
    """Importing matplotlib fails if it does not know MPLBACKEND, which Jupyter hands to every child process.

    The variable stays set, and a backend that exists takes effect as usual.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend: Any = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend

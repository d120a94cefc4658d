"""All that fixmax uses of numba's private parts: some compiler options, the disk cache, and the step that compiles.

numba's public ways to place a cache and to hear of compiling would change them for the user's own code too.
If a new version lacks a part, there is one notice, and kernels behave as under a plain ``numba.njit``. The results are
the same. A dispatcher is what ``numba.njit`` returns: it compiles a function once for each signature of argument types.
"""

import importlib
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

from fixmax.notices import logger

_CACHING = "numba.core.caching"
_CACHE_PARTS = (
    "FunctionCache._impl_class",
    "FunctionCache.load_overload",
    "FunctionCache.save_overload",
    "FunctionCache.flush",
    "CompileResultCacheImpl._locator_classes",
    "_SourceFileBackedLocatorMixin",
    "_CacheLocator.get_suitable_cache_subpath",
)


def known_options(**options: Any) -> dict[str, Any]:
    """Give those of these undocumented compiler options that numba has. Each only saves time."""
    known = {}
    for name, value in options.items():
        if _exists("numba.core.cpu", f"CPUTargetOptions.{name}"):
            known[name] = value
        else:
            _say_lacking(f"option {name}", "kernels may be slower")
    return known


def wrap_compiling(dispatcher: Any, context: Callable[[], AbstractContextManager[None]]) -> None:
    """Make a dispatcher enter ``context()`` whenever it compiles its function, or loads it from disk."""
    if not hasattr(dispatcher, "compile"):
        _say_lacking("compiling step", "compiling counts against time limits")
        return
    plain_compile = dispatcher.compile

    def compile_in_context(*arguments: Any, **keywords: Any) -> Any:
        with context():
            return plain_compile(*arguments, **keywords)

    dispatcher.compile = compile_in_context


def keep_on_disk(dispatcher: Any, folder_for: Callable[[Any], Path | None], on_miss: Callable[[], None]) -> None:
    """Make a dispatcher store its machine code in ``folder_for(signature)``, and call ``on_miss`` before it compiles.

    Without the private parts nothing is stored. numba's ``cache=True`` is no substitute, as it can load stale code.
    """
    has_classes = all(_exists(_CACHING, part) for part in _CACHE_PARTS)
    if has_classes and hasattr(dispatcher, "_cache"):
        dispatcher._cache = ForgivingCache(dispatcher.py_func, folder_for, on_miss)
    else:
        _say_lacking("disk cache", "each process compiles its kernels anew")


class ForgivingCache:
    """A dispatcher's cache that lets the kernel compile and run, whatever goes wrong on disk.

    A damaged file can raise nearly any error, so all are caught. numba uses the public names below.
    """

    cache_path = None  # there is no one folder, as it depends on the signature

    def __init__(
        self, function: Callable[..., Any], folder_for: Callable[[Any], Path | None], on_miss: Callable[[], None]
    ) -> None:
        self._function = function
        self._folder_for = folder_for
        self._on_miss = on_miss

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Give the stored machine code for a signature, or None, on which numba compiles it."""
        disk = self._disk(signature)
        found = None
        if disk is not None:
            try:
                found = disk.load_overload(signature, context)
            except Exception:
                with suppress(OSError):
                    disk.flush()  # a damaged index would otherwise block every later save
        if found is None:
            self._on_miss()
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store the machine code for a signature, if that is possible."""
        disk = self._disk(signature)
        if disk is not None:
            with suppress(Exception):
                disk.save_overload(signature, result)

    def flush(self) -> None:
        """Do nothing. numba calls this to drop stale code, but changed sources get another folder anyway."""

    def _disk(self, signature: Any) -> Any:
        """Give numba's own cache in the signature's folder, or None if there is no folder to use."""
        with suppress(Exception):
            folder = self._folder_for(signature)
            if folder is not None:
                return _cache_in(folder, self._function)
        return None


def _cache_in(folder: Path, function: Callable[..., Any]) -> Any:
    """Make numba's own cache for a function, but in a folder of our choice."""
    caching: Any = importlib.import_module(_CACHING)

    class Locator(caching._SourceFileBackedLocatorMixin, caching._CacheLocator):
        def __init__(self, function: Callable[..., Any], file: str) -> None:
            self._py_file = file
            self._lineno = function.__code__.co_firstlineno

        def get_cache_path(self) -> str:
            # Two installs of the same sources must not overwrite each other's files.
            return str(folder / self.get_suitable_cache_subpath(self._py_file))

    class DiskCache(caching.FunctionCache):
        class _impl_class(caching.CompileResultCacheImpl):
            _locator_classes = (Locator,)

    return DiskCache(function)


def _exists(module: str, dotted_name: str) -> bool:
    """Say whether a module can be imported and has something of this name, such as ``Class.method``."""
    try:
        found = importlib.import_module(module)
        for name in dotted_name.split("."):
            found = getattr(found, name)
    except (ImportError, AttributeError):
        return False
    return True


@cache
def _say_lacking(part: str, consequence: str) -> None:
    """Give a notice once. It goes straight to the logger, since ``notify`` may withhold it and then drop it."""
    logger.warning("numba %s lacks the %s that fixmax knows, so %s.", numba.__version__, part, consequence)

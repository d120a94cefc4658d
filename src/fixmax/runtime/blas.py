"""Keep BLAS, the library behind numpy's linear algebra, on one thread.

Its own threads would ignore the argument ``threads``, and could change the rounding.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limits = ExitStack()  # closing it lifts the limit
_users = 0  # blocks that are open, on all threads


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread inside this block.

    The limit holds for the whole process, so of blocks that overlap, only the last to end lifts it.
    """
    global _users
    with _lock:
        if not _users:
            _limits.enter_context(_loaded_libraries(len(sys.modules)).limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limits.close()


@lru_cache(maxsize=1)
def _loaded_libraries(imported_modules: int) -> ThreadpoolController:
    """Search for the libraries only after an import, which may bring one. It takes longer than solving a tiny graph."""
    return ThreadpoolController()

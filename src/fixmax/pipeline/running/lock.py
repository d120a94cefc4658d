"""One run at a time in a results folder."""

from pathlib import Path

import filelock

from fixmax.errors import FixmaxError

_held: list[filelock.BaseFileLock] = []  # a lock that nothing refers to is released


def claim_results(folder: str | Path) -> None:
    """Hold a lock until this process ends, however it ends."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(Path(folder) / ".lock", timeout=0, thread_local=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise FixmaxError(f"Another run is writing to {folder}. Wait for it, or give this one another name.") from None
    except (OSError, NotImplementedError):
        return  # some cluster file systems have no locks
    _held.append(lock)

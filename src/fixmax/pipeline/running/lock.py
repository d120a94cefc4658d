"""Tell a lock that a killed run left behind from that of a run which is still going.

Snakemake's own lock is a file, and outlives a killed process. So each run also holds a lock of the operating system's,
which does not.
"""

import atexit
import re
import uuid
from contextlib import suppress
from pathlib import Path

import filelock

_RUNS = Path(".snakemake") / "fixmax_runs"
_LOCKS = Path(".snakemake") / "locks"
_OUR_PATH = re.compile(r"results/[^/\n]+/((jobs|networks|tables|figures)/|report\.html)")


def mark_as_running() -> None:
    """Show that a run is alive in the working folder, until this process ends, however it ends."""
    mark = _RUNS.absolute() / uuid.uuid4().hex
    mark.parent.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(mark, timeout=0, thread_local=False)
    with suppress(OSError, NotImplementedError):  # some cluster file systems have no locks
        lock.acquire()
    atexit.register(_remove_mark, lock)


def _remove_mark(lock: filelock.BaseFileLock) -> None:
    lock.release()
    Path(lock.lock_file).unlink(missing_ok=True)


def clear_stale_locks(folder: Path) -> None:
    """Remove Snakemake's locks on our results, unless a run may still be alive. Other workflows keep theirs."""
    for mark in (folder / _RUNS).glob("*"):
        lock = filelock.FileLock(mark, timeout=0)
        try:
            lock.acquire()
        except (OSError, NotImplementedError):  # a timeout is an OSError too
            return
        _remove_mark(lock)
    for path in (folder / _LOCKS).glob("*.lock"):
        if _OUR_PATH.search(path.read_text(errors="replace").replace("\\", "/")):
            path.unlink()

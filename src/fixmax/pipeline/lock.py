"""One run at a time in a results folder."""

import fcntl
import os
from pathlib import Path

from fixmax.errors import FixmaxError


def claim_results(folder: str) -> None:
    """Hold a lock until this process ends, however it ends."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(Path(folder) / ".lock", os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise FixmaxError(f"Another run is writing to {folder}. Wait for it, or give this one another name.") from None
    except OSError:
        pass  # some cluster file systems have no locks

"""A job as its step sees it, its log, and the small files that jobs pass on."""

import gc
import json
import logging
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

from fixmax.errors import FixmaxError
from fixmax.notices import logger, tell_of_compiling_by
from fixmax.pipeline.running import events

NOTICE, SECONDS = "notice: ", "seconds: "
_ERROR = "error: "
# New objects between two searches for garbage. At Python's 700, networkx and matplotlib lose up to a third to them.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class Job(NamedTuple):
    """What a step needs of its rule."""

    input: Any
    output: Any
    params: Any
    wildcards: Any
    threads: int
    log: Any


def step(function: Callable[[Job], None]) -> Callable[[Any], None]:
    """Write the step's notices, its time and any failure to the job's log.

    Call the step with ``locals()`` from a ``run:`` block, or with ``snakemake`` from a script.
    """

    @wraps(function)
    def logged(scope: Any) -> None:
        job = Job(*(scope[name] if isinstance(scope, Mapping) else getattr(scope, name) for name in Job._fields))
        if not isinstance(scope, Mapping):
            _collect_garbage_seldom()
        tell_of_compiling_by(_say_compiling)
        thread, started = threading.get_ident(), time.perf_counter()
        with open(job.log[0], "w", encoding="utf-8") as log:
            handler = logging.StreamHandler(log)
            handler.setFormatter(logging.Formatter(NOTICE + "%(message)s"))
            # Short jobs share one process, and so one logger.
            handler.addFilter(lambda record: record.thread == thread)
            logger.addHandler(handler)
            try:
                function(job)
            except Exception as error:
                expected = isinstance(error, FixmaxError)
                log.write("" if expected else traceback.format_exc())
                log.write(f"{_ERROR}{error}\n" if expected else f"{_ERROR}{type(error).__name__}: {error}\n")
                raise
            finally:
                logger.removeHandler(handler)
            log.write(f"{SECONDS}{time.perf_counter() - started:.3f}\n")

    return logged


def _collect_garbage_seldom() -> None:
    """Spare a script's process most searches for garbage. It ends with its one job, so little can pile up."""
    gc.freeze()  # what was imported is not searched again, not even at the exit
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _say_compiling(text: str) -> None:
    if events.is_heard():
        events.send("compiling", text=text)
    else:
        events.say(text)


def failure_in(log: Path) -> str | None:
    """The cause that a step wrote to its log."""
    return _last_line_after(_ERROR, log)


def has_finished(log: Path) -> bool:
    return _last_line_after(SECONDS, log) is not None


def _last_line_after(mark: str, log: Path) -> str | None:
    lines = log.read_text("utf-8", "replace").splitlines() if log.is_file() else []
    return next((line.removeprefix(mark) for line in reversed(lines) if line.startswith(mark)), None)


def write_json(value: Any, path: str | Path, indent: int | None = None) -> None:
    Path(path).write_text(json.dumps(value, indent=indent, default=lambda number: number.item()) + "\n", "utf-8")


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_text("utf-8"))


def read_rows(paths: Iterable[str]) -> list[dict[str, Any]]:
    """The rows that several jobs wrote, in one list."""
    return [row for path in paths for row in read_json(path)]

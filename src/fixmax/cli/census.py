"""A census: one question for each of a stream of graphs, on all cores, with the rows written as they come."""

import multiprocessing
import signal
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, nullcontext
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import click

from fixmax.cli.files import check_path, writing
from fixmax.cli.options import output_option, take_reading
from fixmax.cli.output import say
from fixmax.cli.seeds import split_labels
from fixmax.errors import InputError

STANDARD_INPUT = "-"
_FIRST_GRAPHS = 2  # in a task; it grows for as long as tasks are quick
_MOST_GRAPHS = 4096
_TASK_SECONDS = 0.25
_TASKS_AHEAD = 2  # for each process

census_option = output_option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="For many graphs: write a .csv as the rows come. GRAPH may then be - for standard input.",
)


class _Question(NamedTuple):
    function: Callable[..., Any]
    reading: dict[str, Any]
    options: dict[str, Any]


class _Rows(NamedTuple):
    text: bytes
    graphs: int
    verdicts: Counter[str]
    seconds: float


def is_census(output: Path | None, options: dict[str, Any]) -> bool:
    return output is not None or options["graph"] == STANDARD_INPUT


def run_census(function: Callable[..., Any], output: Path | None, asks_for_more: Any, options: dict[str, Any]) -> None:
    """``options`` are the command's, and those that do not say how to read go to the function as keywords."""
    from tqdm import tqdm

    from fixmax.api import arguments
    from fixmax.io.several import stream_of_codes

    if asks_for_more or options.pop("seeds_file", None):
        raise InputError(
            "A census writes CSV, and takes its seeds from --seeds. Leave out --json, --plot and --seeds-file."
        )
    check_path(output, (".csv",), options)
    reading = take_reading(options)
    source = reading.pop("graph")
    if options.get("seeds") is not None:
        options["seeds"] = split_labels(options["seeds"])
    limit = arguments.effort_to_solve(options["threads"], options["max_seconds"]).time_limit
    question = _Question(function, reading, options | {"threads": 1, "max_seconds": None})
    codes = stream_of_codes(sys.stdin.buffer if source == STANDARD_INPUT else Path(source))
    verdicts: Counter[str] = Counter()
    graphs = 0
    ending = ""
    with ExitStack() as stack, writing(output) if output else nullcontext():
        bar = stack.enter_context(tqdm(unit=" graphs", disable=None, delay=1, leave=False))
        file: IO[bytes] | None = None if output else sys.stdout.buffer
        try:
            for rows in _in_order(question, codes, limit.threads, limit.ended):
                file = file or stack.enter_context(Path(str(output)).open("wb"))  # not before there are rows to keep
                file.write(rows.text)
                file.flush()
                graphs += rows.graphs
                verdicts += rows.verdicts
                bar.update(rows.graphs)
        except TimeoutError as error:
            ending = f"{error} after "
        except KeyboardInterrupt:
            ending = "Interrupted after "
    if not (graphs or ending):
        raise InputError("The input holds no graph.")
    say(f"{ending}{graphs:,} graphs{f', whose rows are in {output}' if output and graphs else ''}.")
    for verdict, count in sorted(verdicts.items()):
        say(f"{verdict}: {count:,}")


def _in_order(
    question: _Question, codes: Iterator[str], processes: int, ended: Callable[[], str | None]
) -> Iterator[_Rows]:
    """Only a few tasks are under way at a time, so that memory stays flat."""
    size = _FIRST_GRAPHS
    given = 0
    pending: deque[Any] = deque()
    with multiprocessing.Pool(processes, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        while True:
            while len(pending) < _TASKS_AHEAD * processes and (some := list(islice(codes, size))):
                pending.append(pool.apply_async(_rows_of, (question, some, given)))
                given += len(some)
            if not pending:
                return
            while not (pending[0].ready() or ended()):
                pending[0].wait(0.05)
            if ended():
                raise TimeoutError(ended())
            rows = pending.popleft().get()
            size = max(_FIRST_GRAPHS, min(_MOST_GRAPHS, 4 * size, int(rows.graphs * _TASK_SECONDS / rows.seconds)))
            yield rows


def _rows_of(question: _Question, codes: list[str], first: int) -> _Rows:
    from fixmax.io.several import graphs_of_codes
    from fixmax.notices import withheld
    from fixmax.reporting.tables import csv_bytes

    started = time.perf_counter()
    with withheld():
        table = question.function(graphs_of_codes(codes, first, question.reading), **question.options)
    names = (
        table["verdict"].fillna("not judged")
        if "verdict" in table
        else table["reason"].dropna().map(lambda _: "with a reason")
    )
    if "r" in table:
        names = table["r"].map("r = {:.10g}, ".format) + names
    text = csv_bytes(table, has_header=not first)
    return _Rows(text, len(codes), Counter(names.tolist()), time.perf_counter() - started + 1e-6)

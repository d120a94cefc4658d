"""The command line. Results go to stdout, notices and progress to stderr. Heavy imports wait until they are needed."""

import gc
import io
import logging
import sys

import click

from fixmax.cli import amplify, compare, cooperation, estimate, info, nodes, reproduce, select, slope, spread, time
from fixmax.cli.output import say, visible_notices
from fixmax.errors import ConvergenceError, FixmaxError
from fixmax.notices import informing
from fixmax.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 500_000  # the imports alone make nearly so many, and none is garbage
_COMMANDS = [
    info.info,
    estimate.estimate,
    select.select,
    compare.compare,
    nodes.nodes,
    slope.slope,
    cooperation.cooperation,
    amplify.amplify,
    time.time,
    spread.spread,
    reproduce.reproduce,
]


@click.group(commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="fixmax")
def cli() -> None:
    """Fixation probabilities and times on a graph, for the Moran process and the voter model, and the best seeds.

    GRAPH is a file (edge list, adjacency matrix or list, xlsx, GraphML, GEXF, GML, Pajek, Matrix Market, SIF,
    node-link JSON, graph6, .gt or a Netzschleuder zip; compressed or not), or ns:ENTRY[/NET] for an entry of the
    Netzschleuder catalogue.
    """
    click.get_current_context().with_resource(informing())
    click.get_current_context().with_resource(visible_notices())


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    logging.basicConfig(format="%(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label must not cost the result
    try:
        cli()
    except (FixmaxError, MemoryError) as error:
        say(f"Error: {error}" if isinstance(error, FixmaxError) else "Error: out of memory. Use a smaller graph.")
        sys.exit(1 if isinstance(error, ConvergenceError | MemoryError) else 2)
    finally:
        gc.freeze()  # or Python would go through all objects once more as it ends

"""The options that commands share, and what they mean."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from fixmax import names
from fixmax.cli.help import ACCURACY, OUTPUT, READING, option_in
from fixmax.errors import InputError
from fixmax.fixation.choice.methods import Question, names_for
from fixmax.fixation.model.rule_names import PAPER_RULE, rule_name

_reading_option, _accuracy_option, output_option = map(option_in, (READING, ACCURACY, OUTPUT))
Callback = Callable[..., None]
_GRAPH_KEYS = ("graph", "unweighted", "largest_component", "whole_graph", *names.READING_KEYS)


def labels_option(flag: str, text: str) -> Callable[[Callback], Callback]:
    """Labels between commas. Given twice, it means both lists."""
    return click.option(
        flag, metavar="A,B", multiple=True, callback=lambda _, __, lists: ",".join(lists) if lists else None, help=text
    )


def stacked(*decorators: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    def apply(command: Callback) -> Callback:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


graph_options = stacked(
    click.argument("graph"),
    _reading_option(
        "--directed/--undirected", default=None, help="How to read the edges. An edge A -> B lets B copy A."
    ),
    _reading_option("--weight", metavar="COLUMN", help="The column with the weights, by name or by number from 1."),
    _reading_option("--unweighted", is_flag=True, help="Ignore any weights."),
    _reading_option("--count-repeats", is_flag=True, help="Weigh each edge by how often it is listed."),
    _reading_option("--columns", metavar="A,B", help="The columns with the source and the target, by name or number."),
    _reading_option("--header/--no-header", default=None, help="Whether a table's first row is a header."),
    _reading_option("--format", metavar="NAME", help="The format, such as edgelist or matrix; by default, recognised."),
    _reading_option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or by number from 1."),
    _reading_option("--labels", metavar="ATTRIBUTE", help="Name the nodes by this attribute."),
    _reading_option("--reverse", is_flag=True, help="Turn every edge around."),
    _reading_option("--no-reverse", is_flag=True, help="Keep the usual direction, whatever the header says."),
    _reading_option("--largest-component", is_flag=True, help="Keep the largest strongly connected component."),
    _reading_option("--whole-graph", is_flag=True, help="Keep a graph that is not strongly connected."),
    _reading_option(
        "--sizes",
        metavar="FILE|N",
        help="Make each node a deme of N individuals, labelled NODE:1, NODE:2, ... Or give rows of node and size, "
        "or a node attribute.",
    ),
    _reading_option("--no-loops", is_flag=True, help="Accept demes with no loop, all of whose offspring migrate."),
    output_option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
)
convention_option = click.option(
    "--convention",
    type=click.Choice(names.CONVENTIONS),
    default="outgoing",
    help="Which edges a centrality counts, or graph-tool for that library's defaults.",
)
landscape_options = stacked(
    click.option(
        "--node-bias", metavar="FILE", help="Rows of node and bias, or a node attribute. Nodes not listed have -r."
    ),
    click.option(
        "--fitness", metavar="FILE", help="The columns node, mutant and resident. -r multiplies the mutant's fitness."
    ),
)
constraint_options = stacked(
    click.option(
        "--candidates", type=click.Path(path_type=Path), metavar="FILE", help="Only these nodes may be chosen."
    ),
    labels_option("--given", "Nodes that are seeded already. They are free, and -k counts the others."),
    click.option(
        "--costs", metavar="FILE", help="Rows of node and cost, or a node attribute. -k is then the most to spend."
    ),
)
placement_option = click.option(
    "--placement",
    type=click.Choice(names.PLACEMENTS),
    default="uniform",
    help="Where one random mutant arises: anywhere alike, or where nodes are replaced most often.",
)
bias_option = click.option("-r", required=True, metavar="BIAS", help="The mutants' fitness, where a resident's is 1.")
_rule_option = click.option(
    "--rule",
    metavar="NAME",
    default=PAPER_RULE,
    callback=lambda _, __, text: rule_name(text),
    help="The update rule: death-birth (dB), birth-death (Bd, the Moran process), link, or fitness-at-death (Db).",
)
_threads_option = _accuracy_option(
    "--threads", type=int, help="Threads to use; all cores by default. The result is the same."
)
# For a question that samples nothing.
solver_options = stacked(
    _rule_option,
    _threads_option,
    _accuracy_option("--max-seconds", type=float, help="Give up after about this long."),
)


def biases_option(default: Sequence[float]) -> Callable[[Callback], Callback]:
    return click.option(
        "-r", metavar="LIST", default=",".join(f"{r:g}" for r in default), help="Biases, between commas."
    )


def run_options(
    *questions: Question,
    tol: float | None = names.DEFAULT_TOLERANCE,
    rtol: str = "The same, as a share of fp. By default 0.2, if a few seconds reach it.",
) -> Callable[[Callback], Callback]:
    """``tol`` is its default, and ``rtol`` its help."""
    return stacked(
        _rule_option,
        _accuracy_option(
            "--method",
            type=click.Choice(names_for(*questions or [Question.FP])),
            default="auto",
            help="How to find the answer.",
        ),
        _accuracy_option("--tol", type=float, default=tol, help="Half-width of the 95% interval."),
        _accuracy_option("--rtol", type=float, help=rtol),
        _accuracy_option("--rng", type=int, default=0, help="Random seed."),
        _threads_option,
        _accuracy_option("--max-seconds", type=float, help="Stop after about this long, with a wider interval."),
    )


def run_options_for_a_mean(*questions: Question) -> Callable[[Callback], Callback]:
    return run_options(
        *questions, tol=None, rtol=f"The same, as a share of the value. By default {names.MEAN_RELATIVE_TOLERANCE}."
    )


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Take the graph's options out of ``options``, as arguments for ``load``."""
    reading = {key: options.pop(key) for key in _GRAPH_KEYS}
    unweighted, column = reading.pop("unweighted"), reading["weight"]
    if unweighted and column is not None:
        raise InputError("Give either --weight or --unweighted, not both.")
    return reading | {"weight": None if unweighted else column or names.DEFAULT_WEIGHT}


def parse_bias(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"r must be a positive number such as 1.05, not {text!r}.") from None


def parse_biases(text: str) -> list[float]:
    return [parse_bias(part) for part in text.split(",")]

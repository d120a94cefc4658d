import inspect

import click
import pytest
from graphs import arcs_of
from written import both_ways, write

import fixmax
from fixmax.cli.options import graph_options


def test_every_reading_flag_is_an_argument_of_load():
    command = click.command()(graph_options(lambda **options: None))
    flags = {flag for option in command.params for flag in option.opts + option.secondary_opts} - {"--json"}
    assert {flag.lstrip("-").replace("-", "_") for flag in flags} == set(inspect.signature(fixmax.load).parameters)


def test_the_negative_flags_act(tmp_path):
    path = write(tmp_path, "# Directed graph\na b 2\nb c 3\n")
    assert arcs_of(fixmax.load(path, undirected=True, unweighted=True)) == both_ways({("a", "b"): 1, ("b", "c"): 1})
    path = write(tmp_path, "from to\nto b\n")
    assert fixmax.load(path, no_header=True).labels == ("from", "to", "b")


@pytest.mark.parametrize(
    "options",
    [{"directed": True, "undirected": True}, {"weight": "w", "unweighted": True}, {"header": True, "no_header": True}],
)
def test_a_flag_and_its_opposite_are_refused(tmp_path, options):
    with pytest.raises(fixmax.InputError, match="not both"):
        fixmax.load(write(tmp_path, "a b\n"), **options)

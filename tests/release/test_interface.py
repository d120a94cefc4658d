"""The documented interface, as interface.txt lists it.

A name may leave that file, or a default change, only with a line in CHANGELOG.md. To write it anew, run this file.
"""

import inspect
import json
import tempfile
from pathlib import Path

import click
import yaml
from click.testing import CliRunner

import fixmax
from fixmax.cli import cli
from fixmax.fixation.model.rule_names import ONE_STEP
from fixmax.io.formats import FORMATS
from fixmax.resources import project_root

HERE = Path(__file__).parent
QUESTIONS = [
    "info",
    "estimate --seeds Ann -r 1",
    "select -k 1 -r 1",
    "select -k 1 -r 1 --horizon 1",
    "compare -k 1 -r 1 --strategies degree -o FOLDER",
    "nodes -r 1",
    "slope",
    "slope --by-node",
    "cooperation",
    "amplify -r 2",
    "time --seeds Ann -r 1",
    "spread --seeds Ann -r 1 --horizon 1",
]


def in_python():
    for name in fixmax.__all__:
        thing = getattr(fixmax, name)
        if name.endswith("Error"):
            yield f"{name} is {' '.join(base.__name__ for base in thing.__bases__)}"
            continue
        parameters = [each for each in inspect.signature(thing).parameters.values() if not each.name.startswith("_")]
        spelt = [each.name if each.default is each.empty else f"{each.name}={each.default!r}" for each in parameters]
        in_order = sum(each.kind == each.POSITIONAL_OR_KEYWORD for each in parameters)
        keywords = ["*", *sorted(spelt[in_order:])] if spelt[in_order:] else []
        yield f"{name}({', '.join([*spelt[:in_order], *keywords])})"


def on_the_command_line():
    for name, command in cli.commands.items():
        options = [each for each in command.params if isinstance(each, click.Option) and not each.hidden]
        required = [word for each in options if each.required for word in (each.opts[0], "1")]
        defaults = command.make_context(name, ["graph", *required]).params
        flags = []
        for option in options:
            choices = f"[{'|'.join(option.type.choices)}]" if isinstance(option.type, click.Choice) else ""
            default = "!" if option.required else f"={defaults[option.name]}" if defaults[option.name] else ""
            flags.append("/".join(option.opts + option.secondary_opts) + choices + default)
        yield f"fixmax {name}: {' '.join(sorted(flags))}"
    for question in QUESTIONS:
        with tempfile.TemporaryDirectory() as folder:
            words = [folder if word == "FOLDER" else word for word in question.split()]
            printed = CliRunner().invoke(
                cli, [*words, str(HERE / "own.csv"), "--directed", "--weight", "trust", "--json"]
            )
        answer = json.loads(printed.stdout)
        yield f"JSON of {question}: {' '.join(sorted(answer[0] if isinstance(answer, list) else answer))}"
    yield f"rules: {' '.join(ONE_STEP)}"
    yield f"formats: {' '.join(sorted(each.name for each in FORMATS))}"


def in_the_workflow():
    keys = yaml.safe_load((project_root() / "workflow/schemas/config.schema.yaml").read_text("utf-8"))["properties"]
    yield f"config: {' '.join(sorted(keys))}"
    yield f"config of a network: {' '.join(sorted(keys['networks']['items']['properties']))}"
    for name in "fixation", "claims", "networks", "refined", "forward", "centrality_check", "sensitivity", "readings":
        header = (project_root() / f"results/reference/tables/{name}.csv").read_text("utf-8").partition("\n")[0]
        yield f"{name}.csv: {header}"


def interface():
    return [*in_python(), *on_the_command_line(), *in_the_workflow()]


def test_the_interface_is_the_documented_one():
    assert interface() == (HERE / "interface.txt").read_text("utf-8").splitlines()


if __name__ == "__main__":
    (HERE / "interface.txt").write_text("\n".join(interface()) + "\n", "utf-8")

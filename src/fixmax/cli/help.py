"""Help that lists a command's options in groups."""

from typing import Any

import click

QUESTION, READING, ACCURACY, OUTPUT = "The question", "Reading the graph", "Accuracy and effort", "Output"


class Option(click.Option):
    def __init__(self, *arguments: Any, group: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.group = group


def option_in(group: str) -> Any:
    """A stand-in for ``click.option``. An option that is made without one belongs to the question."""
    return lambda *flags, **settings: click.option(*flags, cls=Option, group=group, **settings)


class Command(click.Command):
    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {QUESTION: [], READING: [], ACCURACY: [], OUTPUT: []}
        for parameter in self.get_params(context):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(context)):
                rows[getattr(parameter, "group", QUESTION if parameter in self.params else OUTPUT)].append(row)
        for group in filter(rows.get, rows):
            with formatter.section(group):
                formatter.write_dl(rows[group])

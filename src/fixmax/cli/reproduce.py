"""``fixmax reproduce``."""

import sys
from pathlib import Path

import click


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--quick", is_flag=True, help="A rough run on the two bundled networks.")
@click.option("--verbose", is_flag=True, help="Show all of Snakemake's output.")
@click.argument("snakemake_arguments", nargs=-1, metavar="[-- SNAKEMAKE ARGS]", type=click.UNPROCESSED)
def reproduce(folder: Path, quick: bool, verbose: bool, snakemake_arguments: tuple[str, ...]) -> None:
    """Run the paper's workflow in DIR."""
    from fixmax.pipeline.running.launch import launch

    sys.exit(launch(folder, quick, verbose, snakemake_arguments))

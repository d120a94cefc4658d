"""``fixmax reproduce``."""

from pathlib import Path

import click


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--quick", is_flag=True, help="A rough run on the two bundled networks.")
@click.argument("snakemake_arguments", nargs=-1, metavar="[-- SNAKEMAKE ARGS]", type=click.UNPROCESSED)
def reproduce(folder: Path, quick: bool, snakemake_arguments: tuple[str, ...]) -> None:
    """Run the paper's workflow in DIR."""
    from fixmax.pipeline.launch import launch

    launch(folder, quick, snakemake_arguments)

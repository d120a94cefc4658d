"""A file of seed labels."""

from pathlib import Path

from fixmax.errors import naming_file
from fixmax.io.raw.lines import numbered_lines
from fixmax.io.raw.unpack import decode, read_bytes


def read_seeds(path: Path) -> list[str]:
    """One label on each line, as typed, or in the quotes that a spreadsheet puts around one with a comma."""
    with naming_file(path):
        lines = [line for _, line in numbered_lines(decode(read_bytes(path)))]
    return [line[1:-1].replace('""', '"') if len(line) > 2 and line[0] == line[-1] == '"' else line for line in lines]

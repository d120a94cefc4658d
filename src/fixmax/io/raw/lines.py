"""The lines and words of a text."""

import re
from collections.abc import Iterator


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines that are not blank, trimmed, without splitting a large text all at once."""
    for number, match in enumerate(re.finditer(r"[^\n]*\n?", text), 1):
        if line := match[0].strip():
            yield number, line


def split_words(line: str) -> list[str]:
    """Split at white space, except within double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in re.findall(r'"((?:[^"]|"")*)"(?!\S)|(\S+)', line)]

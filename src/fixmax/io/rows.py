"""Cut delimited text into rows, with their line numbers: the delimiter, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from fixmax.errors import InputError

Row = tuple[int, list[str]]
SPACE = " "
_SAMPLE_LINES = 2000
# A space-separated line whose commas are decimal marks or lie in networkx's attribute dictionary.
_SPACED_WITH_COMMAS = re.compile(r"[^\s,;]+\s+[^\s,;]+((\s+[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+|\s+\{.*\})\s*")


def _raw_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line and its number, without splitting a large text all at once."""
    return enumerate((match[0] for match in re.finditer(r"[^\n]*\n?", text)), 1)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines that are not blank, trimmed."""
    for number, raw in _raw_lines(text):
        if line := raw.strip():
            yield number, line


def split_words(line: str) -> list[str]:
    """Split at white space, except within double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in re.findall(r'"((?:[^"]|"")*)"(?!\S)|(\S+)', line)]


@dataclass(frozen=True)
class Table:
    text: str
    delimiter: str
    hash_labels: bool  # some labels begin with "#", so such a line need not be a comment

    @classmethod
    def of(cls, text: str) -> "Table":
        sample = [line for _, line in islice(numbered_lines(text), _SAMPLE_LINES) if not re.match(r"[#%](\s|$)", line)]
        delimiter = _delimiter([line for line in sample if line[0] not in "#%"] or sample)
        second_field = rf'^[^\s{delimiter}%][^\n{delimiter}]*{delimiter}\s*"?#\w'
        hash_labels = "#" in text and re.search(second_field, text.replace("\t", delimiter), re.MULTILINE)
        return cls(text, delimiter, bool(hash_labels))

    def is_comment(self, line: str) -> bool:
        return line[:1] == "%" or (line[:1] == "#" and not (self.hash_labels and line[1:2].strip()))

    def split(self, line: str) -> list[str]:
        if self.delimiter == SPACE:
            return _spaced_fields(line)
        return [field.strip() for field in next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))]

    def rows(self, comments: list[tuple[int, str]] | None = None) -> Iterator[Row]:
        """Rows with something in them. Comment lines are put in ``comments`` as they are passed."""
        lines = _raw_lines(self.text)
        for number, line in lines:
            stripped = line.strip()
            if self.is_comment(stripped):
                if comments is not None:
                    comments.append((number, stripped))
                continue
            if self.delimiter == SPACE:
                fields = _spaced_fields(stripped)
            elif '"' in line:
                fields = self._quoted_fields(number, line, lines)
            else:
                fields = [field.strip() for field in line.split(self.delimiter)]
            if any(fields):
                yield number, fields

    def _quoted_fields(self, number: int, line: str, following: Iterator[tuple[int, str]]) -> list[str]:
        def record() -> Iterator[str]:
            yield (re.sub(rf'"[ ]+(?=[{self.delimiter}]|$)', '"', line) if '" ' in line and '""' not in line else line)
            yield from (more for _, more in following)

        try:
            fields = next(csv.reader(record(), delimiter=self.delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            raise InputError(
                f'Line {number}: a quote is left open or stray ({error}). Write a " in a label as "".'
            ) from None
        return [field.strip() for field in fields]


def _spaced_fields(line: str) -> list[str]:
    if "{" in line and line.endswith("}"):
        start = line.index("{")
        if len(ends := split_words(line[:start])) == 2:
            return [*ends, line[start:]]
    fields = split_words(line)
    return fields[: fields.index("#")] if "#" in fields else fields


def _delimiter(lines: list[str]) -> str:
    if lines and (stated := re.fullmatch(r'"?sep=([,;|])"?', lines[0], re.IGNORECASE)):
        return stated[1]
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    if sum(bool(_SPACED_WITH_COMMAS.fullmatch(line)) and "\t" not in line for line in bare) > len(bare) / 2:
        return SPACE
    for delimiter in "\t;,|":
        counts = Counter(line.count(delimiter) for line in bare)
        if counts[0] < len(bare) / 2 or (counts[0] == len(bare) / 2 and bare and delimiter in bare[-1]):
            # Tabs that only line the columns up are white space like any other.
            padded = all(" " not in line for line in bare) and any("\t\t" in line for line in bare)
            return SPACE if delimiter == "\t" and padded and len(counts) > 1 else delimiter
    return SPACE

"""How a text is cut into cells: the delimiter, quotes, comments, and brackets that hold a cell together."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from fixmax.errors import InputError
from fixmax.io.parts.weights import is_number
from fixmax.io.raw.lines import numbered_lines, split_words
from fixmax.io.tables.cells import SPACE

# Network Repository spells KONECT's first word out. The second word tells that from a remark.
KONECT_BANNER = re.compile(
    r"\s*%\s*(?:asym|sym|bip|(?:(?:un)?directed|bipartite)(?=[ \t]+(?:\w*weighted|positive|\w*signed|dynamic)\b))\b"
)
COMMENT_MARKS = ("#", "%", "//")
_SAMPLE_LINES = 2000
# A space-separated line whose commas are decimal marks.
_SPACED_WITH_COMMAS = re.compile(r"[^\s,;]+\s+[^\s,;]+((\s+[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+|\s+\{.*\})\s*")
# What networkx writes for a node that is a tuple, up to three deep, and for an edge's attributes.
_TUPLE = r"\((?=[^\n]*?,)(?>(?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\))*)\)"
_GROUP = re.compile(rf"(?<![^\s,;|])(?:{_TUPLE}(?![^\s,;|])|\{{(?:['\"].*)?\}}(?=\s*$))")
# While a line is cut, the separators inside a group are swapped for characters that Unicode never assigns.
_SEPARATORS, _STAND_INS = ' \t,;|"', "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4\ufdd5"
_HIDE, _SHOW = str.maketrans(_SEPARATORS, _STAND_INS), str.maketrans(_STAND_INS, _SEPARATORS)


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    hash_labels: bool  # some labels begin with "#", so such a line need not be a comment
    slash_labels: bool = False  # the same for "//", as in addresses with no scheme

    @classmethod
    def of(cls, text: str) -> "Dialect":
        sample = sample_lines(text)
        dialect = cls(_delimiter(sample), False)
        if dialect.delimiter == "\t" and (KONECT_BANNER.match(text) or _spaces_separate_too(sample)):
            dialect = cls(SPACE, False)
        return replace(
            dialect,
            hash_labels=_has_target_that_begins("#", text, dialect.delimiter),
            slash_labels=_has_target_that_begins("//(?<!://)", text, dialect.delimiter),
        )

    def is_comment(self, line: str) -> bool:
        if line.startswith("//"):
            return not (self.slash_labels and line[2:3].strip())
        return line[:1] == "%" or (line[:1] == "#" and not (self.hash_labels and line[1:2].strip()))

    def cut(self, line: str, following: Iterator[str] | None = None) -> list[str]:
        """A line's cells. A quoted cell may run on into the ``following`` lines, which are then used up."""
        if ("(" in line or "{" in line) and (hidden := self._with_groups_hidden(line)) != line:
            return [cell.translate(_SHOW) for cell in self._cut(hidden, following)]
        return self._cut(line, following)

    def _with_groups_hidden(self, line: str) -> str:
        def hide(group: re.Match[str]) -> str:
            is_quoted = line.count('"', 0, group.start()) % 2
            spans_tabs = self.delimiter == "\t" and "\t" in group[0]
            return group[0] if is_quoted or spans_tabs else group[0].translate(_HIDE)

        return _GROUP.sub(hide, line)

    def _cut(self, line: str, following: Iterator[str] | None) -> list[str]:
        if self.delimiter == SPACE:
            cells = split_words(line)
            return cells[: cells.index("#")] if "#" in cells else cells
        cells = line.split(self.delimiter) if '"' not in line else self._cut_quoted(line, following)
        return [cell.strip() for cell in cells]

    def _cut_quoted(self, line: str, following: Iterator[str] | None) -> list[str]:
        def record() -> Iterator[str]:
            yield re.sub(rf'"[ ]+(?=[{self.delimiter}]|$)', '"', line) if '" ' in line and '""' not in line else line
            yield from following or ()

        try:
            return next(csv.reader(record(), delimiter=self.delimiter, skipinitialspace=True, strict=bool(following)))
        except csv.Error as error:
            raise InputError(f'a quote is left open or stray ({error}). Write a " in a label as "".') from None


def sample_lines(text: str, most: int = _SAMPLE_LINES) -> list[str]:
    """The first lines that are no comments."""
    lines = (line for _, line in islice(numbered_lines(text), _SAMPLE_LINES))
    sample = list(islice((line for line in lines if line.split(None, 1)[0] not in COMMENT_MARKS), most))
    return [line for line in sample if not line.startswith(COMMENT_MARKS)] or sample


def _delimiter(lines: list[str]) -> str:
    if lines and (stated := re.fullmatch(r'"?sep=([,;|])"?', lines[0], re.IGNORECASE)):
        return stated[1]
    bare = [_GROUP.sub("x", re.sub(r'"[^"]*"', "x", line)) for line in lines]
    if sum(bool(_SPACED_WITH_COMMAS.fullmatch(line)) and "\t" not in line for line in bare) > len(bare) / 2:
        return SPACE
    # A header has no separator but the true one, while the cells below it may hold lists.
    in_every_line = [mark for mark in "\t;,|" if bare and len({line.count(mark) for line in bare}) == 1]
    in_header = [mark for mark in in_every_line if bare[0].count(mark) > 1]
    if in_header and not any(mark in bare[0] for mark in "\t;,|" if mark != in_header[0]):
        return in_header[0]
    for delimiter in "\t;,|":
        counts = Counter(line.count(delimiter) for line in bare)
        if counts[0] < len(bare) / 2 or (counts[0] == len(bare) / 2 and bare and delimiter in bare[-1]):
            # Tabs that only line the columns up are white space like any other.
            padded = all(" " not in line for line in bare) and any("\t\t" in line for line in bare)
            return SPACE if delimiter == "\t" and padded and len(counts) > 1 else delimiter
    return SPACE


def _spaces_separate_too(lines: list[str]) -> bool:
    """In a text with tabs, is "a b" one label or two? Sources that recur as targets show which."""
    by_tabs, by_spaces = ([Dialect(delimiter, False).cut(line) for line in lines] for delimiter in ("\t", SPACE))
    if by_tabs == by_spaces or _misfits(by_spaces) > _misfits(by_tabs):
        return False
    if _misfits(by_spaces) < _misfits(by_tabs):
        return True
    if _ends_recur(by_tabs) or len(by_spaces[-1]) <= len(by_tabs[-1]):
        return False
    return _ends_recur(by_spaces) or all(map(is_number, by_spaces[-1]))


def _misfits(rows: list[list[str]]) -> int:
    return len(rows) - max(Counter(map(len, rows)).values())


def _ends_recur(rows: list[list[str]]) -> bool:
    pairs = [row for row in rows if len(row) > 1]
    return not {row[0] for row in pairs}.isdisjoint(row[1] for row in pairs)


def _has_target_that_begins(mark: str, text: str, delimiter: str) -> bool:
    """Tell whether the second cell of some line is a word behind ``mark``, which is a regular expression."""
    second_cell = re.compile(rf'[^\s{delimiter}%][^\n{delimiter}]*{delimiter}\s*"?{mark}\w')
    for rest in re.finditer(rf"{mark}\w.*", text):
        line = text[text.rfind("\n", 0, rest.start()) + 1 : rest.end()]
        if second_cell.match(line.replace("\t", delimiter)):
            return True
    return False

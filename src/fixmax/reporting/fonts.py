"""Fonts for the letters that ours lacks, such as Chinese and Japanese ones."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from fixmax.notices import notify

USUAL_FONT = "DejaVu Sans"  # it comes with matplotlib
_REGULAR_WEIGHT = 400


def fit_fonts(texts: Iterable[Text]) -> None:
    """Let the texts fall back on installed fonts, and give one notice if some letters are in none."""
    usual = FT2Font(font_manager.findfont(font_manager.FontProperties(family=[USUAL_FONT])))
    lacking = {text: letters for text in texts if (letters := _lacking(usual, set(text.get_text()) - {"\n"}))}
    if not lacking:
        return
    families, left = _cover(set().union(*lacking.values()))
    for text in lacking:
        text.set_fontfamily([USUAL_FONT, *families, "sans-serif"])
    if left:
        notify(
            f"No installed font has the letter {min(left)!r}, so some labels in the picture show boxes. "
            "Install one that does, such as Noto Sans CJK for Chinese, Japanese and Korean."
        )


def _cover(letters: set[str]) -> tuple[list[str], set[str]]:
    """Few families that have these letters, and the letters that are left."""
    offers = {entry.fname: (entry.name, letters - _lacking(font, letters)) for entry, font in _installed()}
    families = []
    while any(has & letters for _, has in offers.values()):
        path = max(offers, key=lambda path: len(offers[path][1] & letters))
        family, has = offers[path]
        # matplotlib lists the fonts once, and misses those that were installed later.
        if all(entry.fname != path for entry in font_manager.fontManager.ttflist):
            font_manager.fontManager.addfont(path)
        families.append(family)
        letters = letters - has
    return families, letters


def _installed() -> Iterator[tuple[font_manager.FontEntry, FT2Font]]:
    """The plainest first."""
    entries = {entry.fname: entry for entry in reversed(font_manager.fontManager.ttflist)}
    for path in set(font_manager.findSystemFonts()) - set(entries):
        with suppress(OSError, RuntimeError, ValueError):  # damaged, or only bitmaps
            entries[path] = font_manager.ttfFontProperty(FT2Font(path))
    for entry in sorted(entries.values(), key=_plainness):
        if "lastresort" not in entry.name.replace(" ", "").lower():  # that font has a box for every letter
            with suppress(OSError, RuntimeError):  # removed since it was listed
                yield entry, FT2Font(entry.fname)


def _plainness(entry: font_manager.FontEntry) -> tuple[bool, bool, bool, str]:
    return (
        entry.style != "normal",
        entry.weight not in (_REGULAR_WEIGHT, "normal"),
        "Sans" not in entry.name,
        entry.fname,
    )


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not font.get_char_index(ord(letter))}

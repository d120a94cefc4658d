"""Which column is the weight, and what its values mean."""

import math
import re
from collections.abc import Sequence

import numpy as np

from fixmax.errors import InputError
from fixmax.names import DEFAULT_WEIGHT
from fixmax.notices import notify

_GROUPED = r"[1-9]\d{0,2}[.,]\d{3}"


def choose_column(names: Sequence[str], weight: str | None) -> str | None:
    """The edge attribute to use. Only the default name may be absent, and the others are named in a notice."""
    if weight is None:
        return None
    matches = [name for name in names if name == weight]
    matches = matches or [name for name in names if name.strip().casefold() == weight.casefold()]
    if len(matches) > 1:
        raise InputError(f"More than one column is called {weight!r}. Rename all but one.")
    others = ", ".join(repr(name) for name in names if name and name not in matches)
    if not matches and weight != DEFAULT_WEIGHT:
        offer = f"Choose one of {others}." if others else "They have no attribute at all, so leave out --weight."
        raise InputError(f"The edges have no column {weight!r}. {offer}")
    if others:
        notify(f"Not used: the edge columns {others}. To take the weights from one, give --weight COLUMN.")
    return matches[0] if matches else None


def parse_weights(texts: Sequence[str], lines: Sequence[int], decimal_comma_expected: bool = False) -> np.ndarray:
    if any("," in text for text in texts):
        texts = _without_decimal_commas(texts, lines)
    elif decimal_comma_expected and not all("." in text for text in texts):
        _refuse_if_only_grouped(texts, lines, ".")
    weights = np.fromiter(map(_number, texts), float, len(texts))
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        text = texts[bad[0]].strip()
        fault = f"the weight {text!r} is {'negative' if weights[bad[0]] < 0 else 'not a finite number'}"
        raise InputError(
            f"Line {lines[bad[0]]}: {fault if text else 'the weight is missing'}. "
            "Correct it, or ignore the weights with --unweighted."
        )
    return weights


def is_number(text: str) -> bool:
    return math.isfinite(_number(text.replace(",", ".")))


def _number(text: str) -> float:
    try:
        # graph-tool writes hexadecimal floats.
        return float.fromhex(text) if "0x" in text and "p" in text else float(text)
    except (ValueError, OverflowError):
        return math.nan


def _without_decimal_commas(texts: Sequence[str], lines: Sequence[int]) -> list[str]:
    comma = next(index for index, text in enumerate(texts) if "," in text)
    for text, line in zip(texts, lines, strict=True):
        if "." in text:
            raise InputError(
                f"The weights mix commas ({texts[comma]!r} on line {lines[comma]}) and points ({text!r} on line "
                f"{line}). Write them with one decimal mark and no thousands separator."
            )
    _refuse_if_only_grouped(texts, lines, ",")
    return [text.replace(",", ".") if text.count(",") == 1 else text for text in texts]


def _refuse_if_only_grouped(texts: Sequence[str], lines: Sequence[int], mark: str) -> None:
    marked = [index for index, text in enumerate(texts) if mark in text]
    if marked and all(re.fullmatch(_GROUPED, texts[index].strip()) for index in marked):
        raise InputError(
            f"Line {lines[marked[0]]}: in the weight {texts[marked[0]]!r}, {mark!r} could be a decimal mark or a "
            "thousands separator. Leave out thousands separators, or write a fourth decimal."
        )

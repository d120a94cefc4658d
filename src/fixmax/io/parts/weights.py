"""Which column is the weight, and what its values mean."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.names import DEFAULT_WEIGHT

Place = Callable[[int], str]  # where the text with this index stands, such as "Line 4"

_NAMES_SHOWN = 20
_ROUNDING = 1e-14  # of the largest value: how far below 0 a remainder, such as 1 less a sum, may fall
_GROUPED = r"[1-9]\d{0,2}[.,]\d{3}"
_SPACED_THOUSANDS = re.compile(r"\d{1,3}(\s\d{3})+([.,]\d+)?")
_PLAIN_MARKS = str.maketrans("\uff0e\uff0c\u2212", ".,-")  # float() reads full-width digits, but not these
_FORTRAN = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=.[-+]))[dD][-+]?\d+")  # 2.0D+00, but not the label 2D3


def choose_column(names: Sequence[str], weight: str | None) -> str | None:
    """The edge attribute to use. Only the default name may be absent, and the others are remarked on."""
    if weight is None:
        return None
    matches = [name for name in names if name == weight]
    matches = matches or [name for name in names if name.strip().casefold() == weight.casefold()]
    if len(matches) > 1:
        raise InputError(f"More than one column is called {weight!r}. Rename all but one.")
    spare = [name for name in names if name and name not in matches]
    others = ", ".join(map(repr, spare[:_NAMES_SHOWN])) + ", ..." * (len(spare) > _NAMES_SHOWN)
    if not matches and weight != DEFAULT_WEIGHT:
        offer = f"Choose one of {others}." if others else "They have no attribute at all, so leave out --weight."
        raise InputError(f"The edges have no column {weight!r}. {offer}")
    if others:
        remark(f"not used: {others} (see --weight)")
    return matches[0] if matches else None


def parse_weights(
    texts: Sequence[str], place: Place, decimal_comma_expected: bool = False, what: str = "weight", least: float = 0.0
) -> np.ndarray:
    """Or other amounts. ``what`` is their name, and ``least`` is -inf if they may be negative."""
    if not (joined := "".join(texts)).isascii() or " " in joined:
        texts = list(map(_plainly_written, texts))
        joined = "".join(texts)
    if "," in joined:
        texts = _without_decimal_commas(texts, place, what)
    elif decimal_comma_expected and not all("." in text for text in texts):
        _refuse_if_only_grouped(texts, place, ".", what)
    try:
        weights = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        weights = np.fromiter(map(_number, texts), float, len(texts))
    weights[(weights < least) & (weights > -_ROUNDING * weights[np.isfinite(weights)].max(initial=0))] = 0
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= least)))
    if len(bad):
        text = texts[bad[0]].strip()
        fault = f"the {what} {text!r} is {'negative' if weights[bad[0]] < least else 'not a finite number'}"
        advice = "Correct it" + ", or ignore the weights with --unweighted" * (what == "weight")
        raise InputError(f"{place(bad[0])}: {fault if text else f'the {what} is missing'}. {advice}.")
    return weights


def mention_omitted(count: int, edges: int) -> None:
    """For a format that lets an edge leave out its weight."""
    if count:
        remark(f"{count:,} of {edges:,} edges give no weight, and weigh 1")


def as_number(text: str) -> float:
    """With either decimal mark; NaN if it is none."""
    return _number((text if text.isascii() else _plainly_written(text)).replace(",", "."))


def is_number(text: str) -> bool:
    return math.isfinite(as_number(text))


def is_missing_value(text: str) -> bool:
    """Tell whether a cell holds what programs and people write in place of a number that they lack."""
    return text.casefold() in ("nan", "na", "n/a", "#n/a", "<na>", "inf", "-inf", "null", "none", "-", ".")


def _number(text: str) -> float:
    if text.endswith("%"):
        return _number(text.rstrip("% ")) / 100
    try:
        # graph-tool writes hexadecimal floats.
        return float.fromhex(text) if "0x" in text and "p" in text else float(text)
    except (ValueError, OverflowError):
        return float(text.lower().replace("d", "e")) if _FORTRAN.fullmatch(text) else math.nan


def _plainly_written(text: str) -> str:
    """Without full-width marks, or spaces between thousands. Unlike a comma, such a space can mean nothing else."""
    text = text.translate(_PLAIN_MARKS)
    return "".join(text.split()) if _SPACED_THOUSANDS.fullmatch(text) else text


def _without_decimal_commas(texts: Sequence[str], place: Place, what: str) -> list[str]:
    comma = next(index for index, text in enumerate(texts) if "," in text)
    for index, text in enumerate(texts):
        if "." in text:
            raise InputError(
                f"The {what} values mix commas ({texts[comma]!r} on {place(comma).lower()}) and points ({text!r} on "
                f"{place(index).lower()}). Write them with one decimal mark and no thousands separator."
            )
    _refuse_if_only_grouped(texts, place, ",", what)
    return [text.replace(",", ".") if text.count(",") == 1 else text for text in texts]


def _refuse_if_only_grouped(texts: Sequence[str], place: Place, mark: str, what: str) -> None:
    marked = [index for index, text in enumerate(texts) if mark in text]
    if marked and all(re.fullmatch(_GROUPED, texts[index].strip()) for index in marked):
        raise InputError(
            f"{place(marked[0])}: in the {what} {texts[marked[0]]!r}, {mark!r} could be a decimal mark or a "
            "thousands separator. Leave out thousands separators, or write a fourth decimal."
        )

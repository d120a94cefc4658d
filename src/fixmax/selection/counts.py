"""How many seeds k means."""

import math
from fractions import Fraction
from numbers import Integral
from typing import Any

from fixmax.errors import InputError


def seed_count(k: Any, n: int) -> int:
    """Read k as a number of seeds. A percentage of n is rounded to the nearest whole number, and to at least 1."""
    text = k.strip() if isinstance(k, str) else ""
    is_whole = isinstance(k, Integral) and not isinstance(k, bool)
    count = 0  # stands for a k that cannot be used
    if is_whole or text.isdecimal():
        count = int(k)
    elif text.endswith("%"):
        try:
            share = Fraction(text[:-1]) / 100
        except (ValueError, ZeroDivisionError):
            share = Fraction(0)
        if 0 < share <= 1:
            count = max(1, math.floor(share * n + Fraction(1, 2)))
    if not 1 <= count <= n:
        raise InputError(f"k must be a whole number from 1 to {n}, or a percentage such as 5%, not {k!r}.")
    return count

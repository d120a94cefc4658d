"""How many seeds k means."""

import math
from fractions import Fraction
from numbers import Integral
from typing import Any

from fixmax.errors import InputError


def seed_count(k: Any, n: int) -> int:
    """A count, or a percentage of n rounded to the nearest whole number and to at least 1."""
    is_whole = isinstance(k, Integral) and not isinstance(k, bool)
    count = int(k) if is_whole or (isinstance(k, str) and k.strip().isdecimal()) else 0
    if isinstance(k, str) and k.strip().endswith("%"):
        try:
            share = Fraction(k.strip()[:-1]) / 100
        except (ValueError, ZeroDivisionError):
            share = Fraction(0)
        count = max(1, math.floor(share * n + Fraction(1, 2))) if 0 < share <= 1 else 0
    if not 1 <= count <= n:
        raise InputError(f"k must be a whole number from 1 to {n}, or a percentage such as 5%, not {k!r}.")
    return count

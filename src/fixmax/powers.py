"""Writing a number that is known only by its logarithm."""

import math


def power_of_ten(log10: float, outwards: int = 0) -> str:
    """The number with this logarithm, to three digits, however small it is. Rounded up for 1, and down for -1."""
    exponent = math.floor(log10)
    digits = (round, math.ceil, math.floor)[outwards](100 * 10 ** (log10 - exponent))
    return f"{digits / 100:.2f}e{exponent:+03d}" if digits < 1000 else f"1.00e{exponent + 1:+03d}"

"""Work that can be paused."""

from collections.abc import Generator
from typing import TypeVar

Result = TypeVar("Result")

# A generator that yields wherever its caller may look at the clock, and returns its result at the end.
Work = Generator[None, None, Result]

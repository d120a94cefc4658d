"""What a reader did by convention. It goes into the one line that says how the graph was read."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_remarks: ContextVar[list[str] | None] = ContextVar("remarks", default=None)


def remark(clause: str) -> None:
    remarks = _remarks.get()
    if remarks is not None and clause not in remarks:
        remarks.append(clause)


@contextmanager
def gathering_remarks() -> Iterator[list[str]]:
    remarks: list[str] = []
    token = _remarks.set(remarks)
    try:
        yield remarks
    finally:
        _remarks.reset(token)

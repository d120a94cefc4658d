"""One bar for a whole call, with the interval so far and the time left. It shows only on a terminal.

A call is cut into parts, and a part works in rounds. Before each round, its method says how far that will take it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from tqdm import tqdm

_QUIET_SECONDS = 1  # a call that ends sooner shows nothing
_FORMAT = "{percentage:3.0f}%|{bar:20}| {remaining} left | {desc}"


@dataclass
class _Progress:
    """The bar of the current call. A stretch is a start and an end on it, between 0 and 1."""

    bar: tqdm
    part: tuple[float, float] = (0.0, 1.0)  # the stretch of the current part
    round: tuple[float, float] = (0.0, 0.0)  # the stretch of the current round
    so_far: str = ""  # the result so far, as text

    def show(self, share: float, doing: str) -> None:
        """Move the bar to this share of the whole call, and say what is being done."""
        texts = [text for text in (doing, self.so_far) if text]
        self.bar.set_description_str(", ".join(texts), refresh=False)
        self.bar.update(max(0.0, share - self.bar.n))  # a forecast may grow, but the bar never goes back


_current: ContextVar[_Progress | None] = ContextVar("progress", default=None)


@contextmanager
def shown() -> Iterator[None]:
    """Show one bar for all the work inside this block."""
    # disable=None: unless stderr is a terminal. smoothing=0: the time left follows the mean pace.
    with tqdm(
        total=1.0, bar_format=_FORMAT, disable=None, delay=_QUIET_SECONDS, leave=False, miniters=0, smoothing=0
    ) as bar:
        token = _current.set(_Progress(bar))
        try:
            yield
        finally:
            _current.reset(token)


@contextmanager
def part(start: float, end: float) -> Iterator[None]:
    """Mark the work in this block as a part that fills this stretch, within 0 to 1, of the part around it."""
    progress = _current.get()
    if progress is None:
        yield
        return
    outer = progress.part
    first = _within(outer, start)
    last = _within(outer, end)
    progress.part = (first, last)
    progress.round = (first, first)
    progress.so_far = ""
    try:
        yield
    finally:
        progress.part = outer
        progress.round = (last, last)


def next_round(done: float, coming: float, needed: float, so_far: object = "") -> None:
    """Give the next round its stretch of the bar.

    The part has ``done`` so much work, the round adds ``coming``, and the part will take about ``needed`` in all.
    """
    progress = _current.get()
    if progress is None:
        return
    start = max(progress.part[0], progress.bar.n)
    rest_of_part = (start, progress.part[1])
    share_of_rest = coming / max(needed - done, coming, 1e-300)
    progress.round = (start, _within(rest_of_part, share_of_rest))
    progress.so_far = str(so_far)


def advance(share_of_round: float, doing: str) -> None:
    """Move the bar to this share of the current round."""
    progress = _current.get()
    if progress is not None:
        progress.show(_within(progress.round, share_of_round), doing)


def _within(stretch: tuple[float, float], share: float) -> float:
    """Give the point that lies this share of the way along a stretch."""
    start, end = stretch
    return start + share * (end - start)

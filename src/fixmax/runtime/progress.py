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
    bar: tqdm
    part: tuple[float, float] = (0.0, 1.0)  # of the whole call
    round: tuple[float, float] = (0.0, 0.0)  # likewise
    so_far: str = ""

    def show(self, share: float, doing: str) -> None:
        self.bar.set_description_str(", ".join(filter(None, (doing, self.so_far))), refresh=False)
        self.bar.update(max(0.0, share - self.bar.n))  # a forecast may grow, but the bar never goes back


_current: ContextVar[_Progress | None] = ContextVar("progress", default=None)


@contextmanager
def shown() -> Iterator[None]:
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
    """The work in this block is about that stretch, within 0 to 1, of the part around it."""
    if not (progress := _current.get()):
        yield
        return
    outer = progress.part
    progress.part = first, last = _within(outer, start), _within(outer, end)
    progress.round, progress.so_far = (first, first), ""
    try:
        yield
    finally:
        progress.part, progress.round = outer, (last, last)


def next_round(done: float, coming: float, needed: float, so_far: object = "") -> None:
    """The part has ``done`` so much work, the next round adds ``coming``, and it will take about ``needed`` in all."""
    if progress := _current.get():
        start, end = max(progress.part[0], progress.bar.n), progress.part[1]
        share = coming / max(needed - done, coming, 1e-300)  # of what is left
        progress.round, progress.so_far = (start, _within((start, end), share)), str(so_far)


def advance(share_of_round: float, doing: str) -> None:
    if progress := _current.get():
        progress.show(_within(progress.round, share_of_round), doing)


def _within(stretch: tuple[float, float], share: float) -> float:
    return stretch[0] + share * (stretch[1] - stretch[0])

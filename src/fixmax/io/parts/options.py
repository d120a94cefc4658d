"""What the user says about a graph: the arguments of ``load``, checked."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from fixmax.errors import InputError
from fixmax.names import DEFAULT_WEIGHT


@dataclass(frozen=True)
class GraphOptions:
    """See :func:`fixmax.load`. Once built, ``columns`` is None or a pair of texts."""

    directed: bool | None = None
    weight: str | None = DEFAULT_WEIGHT
    reverse: bool = False
    largest_component: bool = False
    columns: Sequence[Any] | None = None
    format: str | None = None
    header: bool | None = None
    labels: str | None = None
    sheet: str | int | None = None
    count_repeats: bool = False
    sizes: Any = field(default=None, compare=False)  # a Series has no plain equality
    whole_graph: bool = False
    no_reverse: bool = False
    no_loops: bool = False

    def __post_init__(self) -> None:
        if self.whole_graph and self.largest_component:
            raise InputError("Give either --whole-graph or --largest-component, not both.")
        if self.reverse and self.no_reverse:
            raise InputError("Give either --reverse or --no-reverse, not both.")
        if self.columns is not None:
            object.__setattr__(self, "columns", _pair(self.columns))
        if type(self.weight) is int:  # a column's number
            object.__setattr__(self, "weight", str(self.weight))
        if self.header not in (None, True, False) or type(self.header) is int:  # to pandas, header=0 means yes
            raise InputError(f"header must be True, False or None, not {self.header!r}.")
        for name in "format", "labels":
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} must be a name, not {value!r}.")
        if isinstance(self.sheet, bool) or not isinstance(self.sheet, str | Integral | None):
            raise InputError(f"sheet must be a name, or a number from 1 up, not {self.sheet!r}.")
        if self.count_repeats:
            if self.weight not in (None, DEFAULT_WEIGHT):
                raise InputError("Give either --weight or --count-repeats, not both.")
            object.__setattr__(self, "weight", None)

    @property
    def settles_direction(self) -> bool:
        """Whether the user has said which way the edges run, or that it does not matter."""
        return self.reverse or self.no_reverse or self.directed is False

    def refuse_unused(self, kind: str, used: Sequence[str] = ()) -> None:
        """An option that cannot act on this kind of graph must not seem to have been followed."""
        for name in "columns", "format", "header", "sheet":
            if name not in used and getattr(self, name) is not None:
                flag = "no-header" if name == "header" and not self.header else name
                raise InputError(f"--{flag} does not apply to {kind}. Leave it out.")


def _pair(columns: Any) -> tuple[str, str]:
    parts = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(parts, Sequence) and len(parts) == 2 and all(isinstance(part, Hashable) for part in parts):
        source, target = (str(part).strip() for part in parts)
        if source and target and source != target:
            return source, target
    raise InputError(f"--columns takes two different columns, by name or by number, as in 2,3. Not {columns!r}.")

"""What the columns beside the ends mean: a weight, a direction, a time, or nothing that is used."""

import re
from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import choose_column, is_missing_value
from fixmax.io.tables.cells import BLANK
from fixmax.io.tables.layout.ends import TIME_NAME
from fixmax.io.tables.layout.evidence import Body, Column, repeat_share
from fixmax.io.tables.layout.top import INDEX_NAME
from fixmax.names import DEFAULT_WEIGHT

_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: (?:np\.\w+\()?([^,})]*)""")
_ID_NAME = re.compile(r"(.*[ _.]|edge|object|f|su|uu)?id|key")
_DISTANCE_NAME = re.compile(r"dist|length|resist|cost|fst|\bkm\b")
_YEARS = (1900, 2100)
_MANY_REPEATS = 0.1
_FEWEST_RISING_VALUES = 6  # fewer weights than this are often in order by chance


@dataclass(frozen=True)
class WeightSource:
    column: int
    key: str | None = None  # if the column holds networkx's dictionaries of attributes


def attributes_in(cell: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(cell))


def find_direction(body: Body) -> int | None:
    """Gephi gives each edge's direction in a column called Type."""
    for column in body.columns if body.names else ():
        says_so = column.sample and column.sample[0].casefold() in ("directed", "undirected")
        if body.name(column.index) == "type" and says_so:
            return column.index
    return None


def find_weight(body: Body, ends: tuple[int, int], direction: int | None, options: GraphOptions) -> WeightSource | None:
    spare = [column for column in body.columns if column.index not in (*ends, direction)]
    if body.names and not body.default_names:
        chosen = _chosen(body, spare, options.weight)
        if chosen is None and options.weight is not None:
            _refuse_other_amounts(body, spare)
        return chosen
    # A separator at the end of each line makes a column with nothing in it.
    spare = [column for column in spare if column.codes.any()]
    if len(spare) == 1 and spare[0].sample[0].startswith("{") and not body.names:
        cells = body.table.spell(np.flatnonzero(spare[0].holds))
        key = choose_column(list({name: None for cell in cells for name in attributes_in(cell)}), options.weight)
        return WeightSource(spare[0].index, key) if key else None
    weight = options.weight
    if weight == DEFAULT_WEIGHT and (third := _unnamed_weight(body, ends, spare, options)):
        weight = str(third.index + 1)
    # Those in front have been mentioned already, or the user has passed them over.
    return _chosen(body, [c for c in spare if c.index > min(ends) or weight != DEFAULT_WEIGHT], weight, min(ends))


def _refuse_other_amounts(body: Body, spare: list[Column]) -> None:
    """No column is called weight, so one of numbers may be meant, unless it says when or which."""
    for column in spare:
        name = body.name(column.index)
        is_time = TIME_NAME.fullmatch(name) or name.endswith(("_time", "_date", "_year"))
        is_no_amount = is_time or INDEX_NAME.fullmatch(name) or _ID_NAME.fullmatch(name)
        if column.is_numeric and column.distinct > 1 and not (is_no_amount or column.is_time_stamps):
            title = body.title(column.index)
            offer = "" if _DISTANCE_NAME.search(name) else f"To weigh the edges by it, give --weight {title}. "
            raise InputError(
                f"Column {title} holds numbers, and none is called 'weight'. {offer}To ignore it, give --unweighted. "
                "A weight is a strength, so a distance must be turned into one first."
            )


def _chosen(body: Body, spare: list[Column], weight: str | None, first_to_mention: int = 0) -> WeightSource | None:
    """By name, or else by number from 1."""
    by_name = bool(body.names) and (
        not body.default_names or not str(weight).isdecimal() or bool(body.table.has_header)
    )
    names = {column.index: body.names[column.index] if body.names and by_name else "" for column in spare}
    names = {index: name if name or not body.default_names else str(index + 1) for index, name in names.items()}
    if weight is not None and weight.isdecimal() and weight not in names.values() and int(weight) - 1 in names:
        names[int(weight) - 1] = weight
    if not body.names:
        names = {index: str(index + 1) for index in names}
    names = {index: name for index, name in names.items() if index >= first_to_mention or name == weight}
    name = choose_column(list(names.values()), weight)
    return next((WeightSource(index) for index, known in names.items() if known == name), None)


def _unnamed_weight(body: Body, ends: tuple[int, int], spare: list[Column], options: GraphOptions) -> Column | None:
    """With no names to go by, the weight is the column after the ends."""
    third = next((column for column in spare if column.index == max(ends) + 1), None)
    if third is None or body.is_konect:
        return third
    if third.is_dates:
        return None
    in_front = any(column.index < max(ends) for column in spare)
    if not third.is_numeric and (in_front or body.names):
        return None
    if in_front and third is not spare[-1]:
        return None  # as likely to be an attribute of the source
    if not third.is_numeric and not is_missing_value(third.sample[0]):
        raise _text_in_place_of_weights(body, ends, third, options)
    if _may_hold_times(third, [body.columns[end] for end in ends]):
        raise InputError(
            f"Column {third.index + 1} could hold times. If it does, give --unweighted, or --count-repeats to weigh "
            f"each edge by how often it is listed. If it holds weights, give --weight {third.index + 1}."
        )
    return third


def _may_hold_times(column: Column, ends: list[Column]) -> bool:
    if column.has_fractions or column.distinct < 2:
        return column.is_time_stamps
    are_years = ((_YEARS[0] <= column.numbers) & (column.numbers <= _YEARS[1])).all()
    # In a log of contacts the same pair comes up again and again, each time with a later number.
    is_log = column.is_sorted and column.distinct >= _FEWEST_RISING_VALUES and repeat_share(*ends) > _MANY_REPEATS
    return bool(column.is_time_stamps or are_years or is_log)


def _text_in_place_of_weights(body: Body, ends: tuple[int, int], third: Column, options: GraphOptions) -> InputError:
    nodes = body.columns[ends[0]].holds | body.columns[ends[1]].holds
    row = int(np.argmax(third.codes != BLANK))
    cause = (
        f"{body.table.place(body.first_row + row)}: column {third.index + 1} holds {third.sample[0]!r}, not a weight."
    )
    if (third.holds & nodes).any() and not options.columns:
        return InputError(
            f"{cause} It names nodes, too. If labels hold the separator, put quotes around them. "
            "If not, say which two columns are the ends, with --columns and --unweighted."
        )
    if options.columns:
        return InputError(f"{cause} Give --unweighted, or name the weight's column with --weight.")
    return InputError(
        f"{cause} If the ends are in columns {ends[0] + 1} and {ends[1] + 1}, give --unweighted. "
        "If not, name them with --columns."
    )

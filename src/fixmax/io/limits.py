"""How large an input may be. Past these, a quick refusal is better than running out of memory."""

from fixmax.errors import InputError

MAX_BYTES = 2 * 2**30
MAX_ITEMS = 50_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"It unpacks to more than {MAX_BYTES / 2**30:g} GiB, which is the limit. Use a smaller graph.")


def check_count(count: int, what: str) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"It has more than {MAX_ITEMS:,} {what}, which is the limit. Use a smaller graph.")


def check_one_graph(count: int) -> None:
    if count != 1:
        raise InputError(f"It holds {count} graphs. Save exactly one in the file.")

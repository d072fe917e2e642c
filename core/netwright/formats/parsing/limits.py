"""How large a file may be. Checks come before the memory is spent."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from netwright.errors import InputError

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 4 * MOST_BYTES
MOST_NODES = 100_000
MOST_LINKS = 500_000
MOST_CELLS = 12_000_000
MOST_DEPTH = 100
MOST_VERTICES = 2_000_000
MOST_MEMBERS = 2000


def check_bytes(size: int, place: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{place} holds more than {MOST_BYTES // 2**20} MB, the limit; open a part of it.")


def check_counts(place: str, nodes: int = 0, links: int = 0) -> None:
    for kind, count, most in (("nodes", nodes, MOST_NODES), ("links", links, MOST_LINKS)):
        if count > most:
            raise InputError(
                f"{place} has {count:,} or more {kind}; the limit is {most:,}. Open a part of it."
            )


def check_cells(count: int, place: str) -> None:
    if count > MOST_CELLS:
        raise InputError(f"{place} has more than {MOST_CELLS:,} cells, the limit; remove unused columns.")


def check_vertices(count: int, place: str) -> None:
    if count > MOST_VERTICES:
        raise InputError(f"{place} has more than {MOST_VERTICES:,} vertices, the limit; simplify its lines.")


def too_deep(place: str) -> InputError:
    return InputError(f"{place} is nested more than {MOST_DEPTH} levels deep, the limit; flatten it.")


def check_unpacked(size: int, place: str) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{place} unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB, the limit; open a part of it."
        )


@contextmanager
def building() -> Iterator[None]:
    """Pause the garbage collector, which would rescan every object made so far, again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()

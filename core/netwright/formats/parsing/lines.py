"""What the line-by-line formats share."""

from collections.abc import Sequence

from netwright.errors import InputError


def declared_count(words: Sequence[str], place: str) -> int:
    """The count that a header line states."""
    word = words[0] if words else ""
    if not (word.isascii() and word.isdigit() and len(word) < 30):
        raise InputError(f"{place}: expected a count, found '{word[:30]}'; correct it.")
    return int(word)

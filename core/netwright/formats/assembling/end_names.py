"""Pairs of headers that name a link's two ends, such as 'From Bus' and 'To Bus', or bus0 and bus1."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from netwright.formats.assembling.units import BRACKETED, words_of

_SIDES = "source:target from:to src:dst src:dest source:destination source:dest origin:destination start:end tail:head"
_SIDES += " upstream:downstream local:remote von:nach a:b a:z 0:1 1:2 f:t i:j u:v"
_SIDES += " start:stop init:term sending:receiving inlet:outlet origen:destino hv:lv parent:child"
_PAIRS = [tuple(pair.split(":")) for pair in _SIDES.split()]
_NOUNS = (
    "node|bus|site|device|router|city|station|substation|switch|location|pop|junction|vertex|end|endpoint"
)
_NOUNS += "|host|zone|airport|stop|town|facility|building|office|exchange|manhole|structure|pole|tower"
_TAGS = "id|name|code|no|num|number|key"
_KNOWN_STEM = re.compile(rf"({_NOUNS}){{0,2}}({_TAGS})?")
_TAGGED = re.compile(rf"(.+?)({_TAGS})")
_NEVER = re.compile(
    r".*(date|time|port|lat|lon|lng|latitude|longitude|year|cost|slot|interface)|x|y|column|field"
)


class EndPair(NamedTuple):
    """Column indices. The names of a pair that is not `known` only suggest that it holds ends."""

    source: int
    target: int
    known: bool


def end_pairs(headers: Sequence[str]) -> list[EndPair]:
    """The likeliest first."""
    keys = ["".join(words_of(BRACKETED.sub(" ", header))) for header in headers[:200]]
    places, found = {key: index for index, key in reversed(list(enumerate(keys)))}, []
    for (rank, (first, second)), (index, key) in itertools.product(enumerate(_PAIRS), enumerate(keys)):
        body, tag = tagged.groups() if (tagged := _TAGGED.fullmatch(key)) else (key, "")
        for stem, other in (
            (key.removeprefix(first), second + key.removeprefix(first)),
            (key.removesuffix(first), key.removesuffix(first) + second),
            (body.removesuffix(first) + tag, body.removesuffix(first) + second + tag),  # Site A Name
        ):
            if (
                stem != key
                and other in places
                and not _NEVER.fullmatch(stem)
                and (stem or first in "au" or len(first) > 1)
            ):
                known = bool(_KNOWN_STEM.fullmatch(stem))
                vague = len(key) == 1 or key == "start"  # as likely a time
                found.append(((not known, vague, bool(stem), rank), EndPair(index, places[other], known)))
    return list(dict.fromkeys(pair for _, pair in sorted(found)))

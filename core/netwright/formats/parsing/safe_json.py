"""JSON with bounded nesting and errors that name the line."""

import json
import re
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Source

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_LONE_SURROGATE = re.compile(r"[\ud800-\udfff]")


def parse(source: Source) -> Any:
    if source.document is not None:
        return source.document
    text = source.text
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        place = f"{source.name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: damaged JSON ({error.msg}); correct it or export it again.") from None
    except RecursionError:
        raise limits.too_deep(source.name) from None
    except ValueError:
        raise InputError(f"{source.name} holds a number that is too long; correct it.") from None
    signs = np.frombuffer(_STRING.sub("", text).encode(), np.uint8) | 0x20  # folds [ ] onto { }
    brackets = signs[(signs == ord("{")) | (signs == ord("}"))]
    if np.cumsum(np.where(brackets == ord("{"), 1, -1)).max(initial=0) > limits.MOST_DEPTH:
        raise limits.too_deep(source.name)
    if re.search(r"\\u[dD][89a-fA-F]", text) and _LONE_SURROGATE.search(
        json.dumps(value, ensure_ascii=False)
    ):
        raise InputError(f"{source.name} holds a broken character escape; export it again as UTF-8.")
    source.document = value
    return value

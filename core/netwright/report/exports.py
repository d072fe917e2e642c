"""The files that an answer can be saved as, by extension; for `--output` and the Download menu alike."""

import functools
import json
from collections.abc import Callable
from typing import Any, NamedTuple

from netwright.catalogue import kind_of
from netwright.project import Answer
from netwright.solving.linear import exported


class Export(NamedTuple):
    label: str
    make: Callable[[Answer], bytes]


def _json(answer: Answer) -> bytes:
    return json.dumps(answer.result.to_dict(), indent=2, ensure_ascii=False).encode()


def _model(suffix: str, answer: Answer) -> bytes:
    state = kind_of(answer.problem).compact_model
    assert state is not None
    return exported(functools.partial(state, answer.problem), suffix)


def exports_of(problem: Any) -> dict[str, Export]:
    exports = {".json": Export("Result (JSON)", _json)}
    if kind_of(problem).compact_model:
        for suffix in (".lp", ".mps"):
            exports[suffix] = Export(
                f"Integer model ({suffix[1:].upper()})", functools.partial(_model, suffix)
            )
    return exports

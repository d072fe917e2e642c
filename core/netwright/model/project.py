"""Everything a user has made: the network, each page's settings, answers and scenarios."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netwright.model.network import Network
from netwright.solving.result import Result


class Answer(NamedTuple):
    """A result with the problem it answers, which holds the network as it was then."""

    problem: Any
    result: Result


class Scenario(NamedTuple):
    """A network saved under a name. A design keeps the cost and the sentence that it came with."""

    network: Network
    cost: float | None = None
    about: str = ""


@dataclass(frozen=True)
class Project:
    """`about` is a line on what the network is; `question` is (page, something worth trying there)."""

    network: Network = field(default_factory=Network)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    answers: dict[str, Answer] = field(default_factory=dict)
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    about: str = ""
    question: tuple[str, str] | None = None

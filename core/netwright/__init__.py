"""Design networks that survive failures.

The names listed in `__all__` are the public interface. Everything in submodules may change.
"""

from netwright.candidates import add_candidates
from netwright.catalogue import solve
from netwright.errors import InputError
from netwright.formats.intake import read_network
from netwright.maximize.problem import Constraint, MostReliable
from netwright.network import Link, Network, Node
from netwright.protect.problem import Protection
from netwright.reliability.problem import Reliability
from netwright.solving.result import Result

__all__ = [
    "Constraint",
    "InputError",
    "Link",
    "MostReliable",
    "Network",
    "Node",
    "Protection",
    "Reliability",
    "Result",
    "add_candidates",
    "read_network",
    "solve",
]

"""Design networks that survive failures.

The names listed in `__all__` are the public interface. Everything in submodules may change.
"""

from netwright.backbone.problem import Backbone
from netwright.candidates import add_candidates
from netwright.catalogue import solve
from netwright.cheapest.problem import Cheapest
from netwright.errors import InputError
from netwright.formats.intake import read_network
from netwright.formats.output import write_network
from netwright.maximize.problem import Constraint, MostReliable
from netwright.network import Demand, Link, Network, Node
from netwright.protect.problem import Protection
from netwright.reliability.problem import Reliability
from netwright.solving.result import Result
from netwright.survivable.problem import Survivable
from netwright.sweeps import sweep
from netwright.theory.separable.problem import Separable
from netwright.theory.three_state.problem import ThreeState
from netwright.theory.topology.problem import Topology

__all__ = [
    "Backbone",
    "Cheapest",
    "Constraint",
    "Demand",
    "InputError",
    "Link",
    "MostReliable",
    "Network",
    "Node",
    "Protection",
    "Reliability",
    "Result",
    "Separable",
    "Survivable",
    "ThreeState",
    "Topology",
    "add_candidates",
    "read_network",
    "solve",
    "sweep",
    "write_network",
]

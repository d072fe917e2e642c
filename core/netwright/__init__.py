"""Design networks that survive failures.

The names listed in `__all__` are the public interface. Everything in submodules may change.
"""

from netwright.errors import InputError
from netwright.formats.intake import read_network
from netwright.formats.output import write_network
from netwright.model.candidates import add_candidates
from netwright.model.network import Demand, Link, Network, Node
from netwright.problems.backbone.problem import Backbone
from netwright.problems.catalogue import solve
from netwright.problems.cheapest.problem import Cheapest
from netwright.problems.maximize.problem import Constraint, MostReliable
from netwright.problems.protect.problem import Protection
from netwright.problems.reliability.problem import Reliability
from netwright.problems.separable.problem import Separable
from netwright.problems.survivable.problem import Survivable
from netwright.problems.three_state.problem import ThreeState
from netwright.problems.topology.problem import Topology
from netwright.solving.result import Result
from netwright.studies.sweeps import sweep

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

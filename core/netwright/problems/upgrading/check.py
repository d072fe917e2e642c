"""The checker for a purchase of links."""

import math
from collections.abc import Sequence

from netwright.errors import require
from netwright.model.network import Network
from netwright.reliability.assess import PATIENT_SECONDS, QUICK_SECONDS, assess
from netwright.reliability.check import chance_fields, joined
from netwright.solving.result import Result


class Unscored(tuple[str, ...]):
    """The link ids of a design that the search found too large to evaluate; waiting for it would be in vain."""


def check_purchase(network: Network, terminals: Sequence[str] | None, ids: tuple[str, ...]) -> Result:
    """Check that these links are a design that joins the terminals, and work out its cost and reliability."""
    terminals, design = network.terminals(terminals), network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    built = network.with_links(link.id for link in network.links if link.existing)
    require(built.link_index.keys() <= design.link_index.keys(), "an existing link was dropped")
    require(joined(design, terminals), "the design leaves terminals apart")
    seconds = QUICK_SECONDS if isinstance(ids, Unscored) else PATIENT_SECONDS
    fields = chance_fields(assess(design, terminals, seconds))
    details = fields.pop("details", {}) | {
        "added_links": [link.id for link in design.links if not link.existing],
        "unreliability_before": chance_fields(assess(built, terminals))["unreliability"],
    }
    return Result(
        "feasible",
        cost=math.fsum(link.price for link in design.links),
        links=tuple(ids),
        details=details,
        **fields,
    )

"""Commands about files."""

import json
from pathlib import Path

import numpy as np

from netwright.cli.app import AsJson, Reading, command
from netwright.graphs.basics import components
from netwright.network import Network
from netwright.quantities import counted


def _print_facts(network: Network, as_json: bool) -> None:
    pieces = len(np.unique(components(len(network.nodes), network.ends, np.ones(len(network.links), bool))))
    if as_json:
        sizes = {"node_count": len(network.nodes), "link_count": len(network.links)}
        print(
            json.dumps({**sizes, "directed": network.directed, "components": pieces, "notes": network.notes})
        )
        return
    direction = "directed" if network.directed else "undirected"
    print(f"{network.name}: {network.size}, {direction}, {counted(pieces, 'component')}.")
    for note in network.notes:
        print(f"Note: {note}")


@command("info")
def info(file: Path, reading: Reading, as_json: AsJson = False) -> None:
    """What a file holds, and what was assumed in reading it."""
    _print_facts(reading.network(file), as_json)

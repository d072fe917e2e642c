"""What the command line hands to the studio that it starts in the same process."""

from pathlib import Path

from netwright.network import Network

_first_network: list[Network] = []


def studio_folder() -> Path:
    """The checkout if there is one: an editable install also holds a stale copy of the pages."""
    package = Path(__file__).resolve().parent
    checkout = package.parent.parent
    return (
        checkout if package.parent.name == "core" and (checkout / "app.py").exists() else package / "studio"
    )


def start_with(network: Network) -> None:
    _first_network[:] = [network]


def first_network() -> Network | None:
    return _first_network[0] if _first_network else None

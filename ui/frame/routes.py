"""The pages, grouped by intent. A page's name is its file in pages/ and its route."""

from pathlib import Path

FOLDER = Path(__file__).parents[2] / "pages"
HOME = "draw"
GROUPS = {
    "Network": {
        "draw": ("Draw and edit", "draw"),
        "open": ("Open or start a network", "folder_open"),
    },
    "Analyse": {
        "reliability": ("How reliable is it?", "monitor_heart"),
    },
    "Design": {
        "maximize": ("Best links within a budget", "add_link"),
        "cheapest": ("Cheapest for a target", "savings"),
        "protect": ("Nodes to protect", "shield"),
        "survivable": ("Survivable routes", "alt_route"),
        "backbone": ("Backbone and access", "hub"),
    },
    "What if": {
        "failures": ("Break things", "bolt"),
        "compare": ("Compare scenarios", "compare_arrows"),
        "sweep": ("Sweep a parameter", "show_chart"),
    },
    "Learn": {
        "reduction": ("Reduce a network step by step", "step"),
        "topology": ("Most reliable topology", "interests"),
        "three-state": ("Three-state circuits", "electrical_services"),
        "separable": ("Separable systems", "how_to_vote"),
        "methods": ("Compare methods", "timer"),
    },
}
TITLES = {name: title for group in GROUPS.values() for name, (title, _) in group.items()}


def script(name: str) -> Path:
    return FOLDER / f"{name}.py"

"""Direction in drawings. Their programs call every graph directed, so the arrowheads decide."""

from typing import Any

NOTE = "Direction was taken from the arrows drawn; a link with none, or two, is two-way."


def is_arc(link: dict[str, Any], *, at_source: bool, at_target: bool) -> bool:
    """An arrowhead at the source alone turns the link round."""
    if at_source and not at_target:
        link["@source"], link["@target"] = link["@target"], link["@source"]
    return at_source != at_target

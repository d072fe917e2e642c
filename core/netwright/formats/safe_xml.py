"""XML without entity expansion or unbounded nesting."""

import io
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from netwright.errors import InputError
from netwright.formats import limits
from netwright.formats.draft import Source


def parse(source: Source) -> Element:
    """The root element, with namespaces taken off the tags."""
    depth = count = 0
    try:
        events = iterparse(io.StringIO(source.text.lstrip()), events=("start", "end"))
        for event, element in events:
            if event == "end":
                depth -= 1
                continue
            depth += 1
            count += 1
            element.tag = element.tag.rpartition("}")[2]
            if depth > limits.MOST_DEPTH:
                raise limits.too_deep(source.name)
            limits.check_cells(3 * count, source.name)
    except DefusedXmlException:
        raise InputError(
            f"{source.name} declares XML entities, which are not expanded; remove them."
        ) from None
    except ParseError as error:
        raise InputError(f"{source.name} is damaged XML ({error}); export it again.") from None
    return events.root

"""XML without entity expansion or unbounded nesting."""

import functools
import re
from xml.etree.ElementTree import Element, ParseError, fromstring, indent, tostring

from defusedxml import DefusedXmlException
from defusedxml import ElementTree as defused

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Source
from netwright.formats.tabulate import xml_safe


def parse(source: Source) -> Element:
    """The root element, with namespaces taken off the tags."""
    text = source.text.lstrip()
    limits.check_cells(text.count("<"), source.name)
    if "xmlns:xsi" not in text:  # ArcGIS leaves it undeclared in KML
        text = re.sub(r"""\sxsi:schemaLocation=("[^"]*"|'[^']*')""", "", text)
    try:
        # Entities can only be declared in a DOCTYPE; without one, the quicker standard parser is safe.
        root = (defused.fromstring if "<!DOCTYPE" in text else fromstring)(text)
    except DefusedXmlException:
        raise InputError(
            f"{source.name} declares XML entities, which are not expanded; remove them."
        ) from None
    except ParseError as error:
        raise InputError(f"{source.name} is damaged XML ({error}); export it again.") from None
    level, bare = [root], functools.cache(lambda tag: tag.rpartition("}")[2])
    for _ in range(limits.MOST_DEPTH):
        for element in level:
            element.tag = bare(element.tag)
        level = [child for element in level for child in element]
    if level:
        raise limits.too_deep(source.name)
    return root


def serialise(root: Element) -> bytes:
    indent(root)
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + xml_safe(tostring(root, "unicode")) + "\n").encode()

"""XML, read safely and a piece at a time."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ...domain.errors import QuakecastError
from . import limits

_DECLARATION = re.compile(rb"\s*<\?xml[^>]*>")
_PROLOGUE_BYTES = 2**20
_CHUNK_BYTES = 2**15


def without_declaration(data: bytes) -> bytes:
    """The text is UTF-8 by now, whatever it declares. Its lines keep their numbers."""
    match = _DECLARATION.match(data)
    return b"\n" * match[0].count(b"\n") + data[match.end() :] if match else data


def root_name(data: bytes) -> str:
    """The root element's name. Entities can only be defined ahead of it, so this vets the whole document."""
    try:
        _, root = next(iterparse(io.BytesIO(data[:_PROLOGUE_BYTES]), events=("start",), forbid_dtd=True))
    except DefusedXmlException:
        raise QuakecastError(
            "its XML has a DOCTYPE, which can define entities and is not accepted. Remove the DOCTYPE."
        ) from None
    except ParseError as error:
        raise _damaged(error.position[0]) from None
    return split_tag(root.tag)[1]


def split_tag(tag: str) -> tuple[str, str]:
    """A tag's namespace, in its braces, and its name."""
    namespace, brace, name = tag.rpartition("}")
    return namespace + brace, name


def stream(data: bytes, name: str) -> Iterator[tuple[Element, Element]]:
    """Each element of that name with its parent, dropped once given. Only for what `root_name` has passed.

    Collecting after each chunk spares the Python step for every element that `iterparse` takes.
    """
    builder = TreeBuilder()
    holder = builder.start("holder", {})
    parser = XMLParser(target=builder)
    fed = last_found = 0
    try:
        while fed < len(data):
            limits.check_element_bytes(fed - last_found)
            # Chunks grow while nothing is found, since the parser starts an unfinished tag anew at each.
            chunk = data[fed : fed + max(_CHUNK_BYTES, (fed - last_found) // 4)]
            parser.feed(chunk.replace(b"\n", b" "))  # its call at each line end would add half to its time
            fed += len(chunk)
            for found in _collect(holder, name, closed=False):
                last_found = fed
                yield found
        parser.close()
        yield from _collect(holder, name, closed=True)
    except ParseError as error:
        raise _damaged(data.count(b"\n", 0, _byte_offset(data, error.position[1])) + 1) from None
    except RecursionError:
        raise QuakecastError("its XML is nested more deeply than any catalogue. Export it again.") from None


def _collect(parent: Element, name: str, *, closed: bool) -> Iterator[tuple[Element, Element]]:
    """Of an element that is still open, all children but the last are complete."""
    complete = slice(None if closed else -1)
    for child in parent[complete]:
        if split_tag(child.tag)[1] == name:
            yield parent, child
        else:
            yield from _collect(child, name, closed=True)
    del parent[complete]
    if len(parent) and split_tag(parent[0].tag)[1] != name:
        yield from _collect(parent[0], name, closed=False)


def _byte_offset(data: bytes, characters: int) -> int:
    return len(data[: 4 * characters].decode(errors="ignore")[:characters].encode())


def _damaged(line: int) -> QuakecastError:
    return QuakecastError(f"its XML is damaged or cut short at line {line}. Download or export it again.")

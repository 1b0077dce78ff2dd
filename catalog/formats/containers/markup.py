"""XML, read safely and a piece at a time; and web pages."""

import html
import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ....domain.errors import QuakecastError
from ..refusals import NoCatalogueError
from . import limits

_DECLARATION = re.compile(rb"\s*<\?xml[^>]*>")
_OPENS_WITH_TAG = re.compile(rb"\s*<")
_HTML = re.compile(rb"<(?:!doctype html|html|head|body|table|h1|title|pre)[\s>]", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z!?][^<>]*>")
_ISC_DATA = re.compile(rb"DATA_TYPE (?:EVENT_CATALOGUE|BULLETIN)")
_HEAD_BYTES = 2048
_PROLOGUE_BYTES = 2**20
_CHUNK_BYTES = 2**15


def without_isc_page(data: bytes) -> bytes:
    """The text alone, if this is the web page in which the ISC returns a search. Its lines keep their numbers."""
    if not _is_web_page(data) or not _ISC_DATA.search(data, 0, _PROLOGUE_BYTES):
        return data
    text = _TAG.sub(lambda tag: "\n" * tag[0].count("\n"), data.decode())
    return html.unescape(text).encode()


def refuse_other_markup(data: bytes) -> None:
    """Refuse a web page, and XML that is neither QuakeML nor a workbook."""
    if _is_web_page(data):
        raise NoCatalogueError("it is a web page, not a catalogue. Download it again, or save it as CSV.")
    root = root_name(data)
    if root and root.lower() != "quakeml" and root != "Workbook":
        raise NoCatalogueError(f"it is XML (<{root[:40]}>), but not QuakeML or a workbook. Export QuakeML or CSV.")


def _is_web_page(data: bytes) -> bool:
    opening = _OPENS_WITH_TAG.match(data)
    head = data[opening.end() - 1 : opening.end() + _HEAD_BYTES] if opening else b""
    return bool(_HTML.search(head)) and b"<Workbook" not in head


def _without_declaration(data: bytes) -> bytes:
    """The text is UTF-8 by now, whatever it declares. Its lines keep their numbers."""
    match = _DECLARATION.match(data)
    return b"\n" * match[0].count(b"\n") + data[match.end() :] if match else data


def root_name(data: bytes) -> str:
    """The root element's name, or nothing for text that is not XML.

    Entities can only be defined ahead of the root, so this makes the entire document safe to parse.
    """
    if not _OPENS_WITH_TAG.match(data):
        return ""
    prologue = _without_declaration(data[:_PROLOGUE_BYTES])
    try:
        _, root = next(iterparse(io.BytesIO(prologue), events=("start",), forbid_dtd=True))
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
    data = _without_declaration(data)
    builder = TreeBuilder()
    holder = builder.start("holder", {})
    parser = XMLParser(target=builder)
    fed = last_found = 0
    try:
        while fed < len(data):
            limits.check_element_bytes(fed - last_found)
            # Chunks grow while nothing is found, since the parser starts an unfinished tag anew at each.
            chunk_bytes = max(_CHUNK_BYTES, (fed - last_found) // 4)
            chunk = data[fed : fed + chunk_bytes]
            parser.feed(chunk.replace(b"\n", b" "))  # its call at each line end would add half to its time
            fed += len(chunk)
            for found in _collect(holder, name, closed=False):
                last_found = fed
                yield found
        parser.close()
        yield from _collect(holder, name, closed=True)
    except ParseError as error:
        offset = _byte_offset(data, error.position[1])  # the parser saw one long line
        raise _damaged(line=data.count(b"\n", 0, offset) + 1) from None
    except RecursionError:
        raise QuakecastError("its XML is nested more deeply than any catalogue. Export it again.") from None


def _collect(parent: Element, name: str, *, closed: bool) -> Iterator[tuple[Element, Element]]:
    """Of an element that is still open, all children but the last are complete."""
    complete = slice(None) if closed else slice(-1)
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

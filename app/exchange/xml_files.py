"""XML from outside, read with no document type and so no entities, and within limits of size and depth."""

import json
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from app.exchange.decoding import require_small
from app.model.problems import invalid

MAX_DEPTH = 100
MAX_ELEMENTS = 200_000


@dataclass(eq=False)
class Element:
    tag: str
    """Without its namespace."""
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(self.texts).split())


def is_xml(content: bytes, file_name: str) -> bool:
    """A CSV file may start with `<` too, as in “<5 years”."""
    start = content[:1_000].decode(json.detect_encoding(content), "ignore")
    return file_name.lower().endswith(".xml") or bool(re.match(r"[\s\ufeff]*<(\?xml|(\w+:)?opsa-mef)", start))


def read_xml(content: bytes) -> Element:
    require_small(content)
    if not content.strip():
        raise invalid("The file is empty.")
    parser, open_elements, count = expat.ParserCreate(), [Element("", {}, 0)], 0

    def refuse_doctype(*_: object) -> None:
        cause = "Silroom does not read a document type (DOCTYPE) or its entities. Remove it."
        raise invalid(cause, f"line {parser.CurrentLineNumber}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise invalid(f"The file has more than {MAX_ELEMENTS:,} elements, which is the limit.")
        if len(open_elements) > MAX_DEPTH:
            raise invalid(f"Elements are nested more than {MAX_DEPTH} deep.", f"line {parser.CurrentLineNumber}")
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse_doctype, start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda text: open_elements[-1].texts.append(text)
    try:
        parser.Parse(_as_parsed(content), True)
    except expat.ExpatError as error:
        cause = (
            f"This is not valid XML ({expat.ErrorString(error.code)}). "
            "The file may be cut short, or not be in the encoding that it declares."
        )
        raise invalid(cause, f"line {error.lineno}, column {error.offset + 1}") from None
    except (LookupError, ValueError):
        raise invalid("Silroom cannot read the encoding that this file declares. Save it as UTF-8.") from None
    return open_elements[0].children[0]


def _as_parsed(content: bytes) -> bytes | str:
    """An editor that saves as UTF-16, or adds a byte-order mark, leaves the declared encoding as it was."""
    encoding = json.detect_encoding(content)
    return content if encoding == "utf-8" else content.decode(encoding).lstrip("\ufeff")

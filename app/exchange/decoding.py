"""Bytes to text, however the file was saved."""

import codecs
import json
import re
from typing import NamedTuple

from app.model.problems import invalid

MAX_FILE_BYTES = 20 * 1024 * 1024

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp949": "Korean",
    "cp850": "Western European, DOS",
    "mac_roman": "Western European, Mac",
}


class JsonSize(NamedTuple):
    """What parsing would cost, found without parsing: three bytes of `{},` become hundreds in memory."""

    containers: int = 0
    commas: int = 0

    def plus(self, chunk: bytes) -> "JsonSize":
        return JsonSize(self.containers + chunk.count(b"{") + chunk.count(b"["), self.commas + chunk.count(b","))

    def exceeds(self, limit: "JsonSize") -> bool:
        return self.containers > limit.containers or self.commas > limit.commas


# A study of 20 MB with large F matrices and no white space has 430,000 and 1,500,000.
_FILE_JSON = JsonSize(containers=500_000, commas=2_000_000)


def require_small(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise invalid(f"The file is larger than the limit of {MAX_FILE_BYTES // 1024**2} MB.")


def decode_json(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page is never guessed."""
    require_small(content)
    # An object with anything in it takes more than ten bytes, so only a file of empty ones is denser than this.
    if JsonSize().plus(content).exceeds(_FILE_JSON) or content.count(b"{") > 20_000 + len(content) // 10:
        raise invalid("The file holds more values than a project can. Split it into several projects.")
    try:
        return content.decode(json.detect_encoding(content)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        cause = "This is not UTF-8 text. If it is a project file, save it again with the encoding UTF-8."
        raise invalid(cause, f"line {line}") from None


def decode_sheet(content: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and the code page if it is not Unicode. `encoding` is for a file that does not mark its own."""
    try:
        return content.decode(json.detect_encoding(content)).lstrip("\ufeff"), ""
    except UnicodeDecodeError:
        if content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise invalid("The file is damaged or cut short: it is not the Unicode that it says it is.") from None
        if not encoding and (line := _stray_byte_line(content)):
            cause = "This is UTF-8 text with a character from another encoding. Type it again."
            raise invalid(cause, f"line {line}") from None
    encoding = encoding or _likely_code_page(content[:200_000])
    try:
        return content.decode(encoding), encoding
    except (ValueError, LookupError):
        raise invalid(f"The file cannot be read as {encoding} text. Save it as xlsx, or as CSV in UTF-8.") from None


def _stray_byte_line(content: bytes) -> int:
    """Where a file that is mostly UTF-8 stops being so, or 0. As a code page, all its other accents would be wrong."""
    text = content.decode(errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return text.count("\n", 0, text.find("\ufffd")) + 1 if sound > 2 * broken else 0


def _likely_code_page(sample: bytes) -> str:
    # A few accents among Latin letters are too little for statistics, which then guess wildly.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        western = ("cp1252", "cp850", "mac_roman")
        return max(western, key=lambda page: len(re.findall("[äöüßÄÖÜéèàçñøå°×µ–’]", sample.decode(page, "replace"))))
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", sample[:20_000]))
    # Cyrillic and Greek keep their small letters at the top, while double-byte text is spread over the range.
    is_alphabet = len(re.findall(rb"[\xe0-\xff]", words)) > 0.65 * len(re.findall(rb"[\x80-\xff]", words))
    best = from_bytes(words, cp_isolation=["cp1251", "cp1253"] if is_alphabet else list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"

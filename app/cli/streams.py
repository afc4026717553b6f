"""Standard input and output that lose no character. Windows gives files and pipes a code page without ≤ or ›."""

import codecs
import io
import os
import sys
from contextlib import suppress

_PLAIN = {"≤": "<=", "≥": ">=", "›": ">", "×": "x", "−": "-", "–": "-", "…": "...", "“": '"', "”": '"', "’": "'"}


def configure() -> None:
    """Files and pipes are UTF-8, unless PYTHONIOENCODING asks for something else."""
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    codecs.register_error("silroom-spelled-out", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="silroom-spelled-out")
    if isinstance(sys.stdin, io.TextIOWrapper) and not (is_chosen or sys.stdin.isatty()):
        _read_utf8_first(sys.stdin)


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """≤ as <=, and any other character by its number. A question mark could be read as a doubt about the figure."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    plain = "".join(_PLAIN.get(character, character) for character in lacking)
    return plain.encode("ascii", "backslashreplace").decode(), error.end


def _read_utf8_first(stream: io.TextIOWrapper) -> None:
    """A piped password must be the one that is later typed in a browser. Older programs still send the code page."""
    code_page = stream.encoding

    def in_code_page(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        return error.object[error.start : error.end].decode(code_page, "surrogateescape"), error.end

    codecs.register_error("silroom-code-page", in_code_page)
    # PowerShell may begin a pipe with a byte order mark.
    with suppress(io.UnsupportedOperation):  # A program that calls ours has begun to read it.
        stream.reconfigure(encoding="utf-8-sig", errors="silroom-code-page")

"""Bytes to text, however the file was saved."""

import json

from app.model.problems import invalid

MAX_FILE_BYTES = 20 * 1024 * 1024


def decode_json(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page is never guessed."""
    if len(content) > MAX_FILE_BYTES:
        raise invalid(f"The file is larger than the limit of {MAX_FILE_BYTES // 1024**2} MB.")
    try:
        return content.decode(json.detect_encoding(content)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        cause = "This is not UTF-8 text. If it is a project file, save it again with the encoding UTF-8."
        raise invalid(cause, f"line {line}") from None

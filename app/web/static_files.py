"""Pages name their scripts and styles by a hash, so that a browser need not ask for each of them on every page."""

import hashlib

from app.resources import STATIC


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for path in sorted(path for path in STATIC.rglob("*") if path.is_file()):
        digest.update(path.relative_to(STATIC).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:12]


PREFIX = f"/static/v-{_fingerprint()}"


def cache_control(path: str, status: int) -> str:
    if path.startswith(f"{PREFIX}/") and status in (200, 304):
        return "max-age=31536000, immutable"
    return "no-cache" if path.startswith("/static/") else "no-store"

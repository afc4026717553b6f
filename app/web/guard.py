"""What every request passes through: security headers, and the host and same-origin checks."""

import ipaddress
import socket
from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.web.static_files import cache_control

HTMX_FILE = "vendor/htmx-4.0.1.min.js"
HTMX_CDN = "https://cdn.jsdelivr.net/npm/htmx.org@4.0.1/dist/htmx.min.js"
HTMX_INTEGRITY = "sha384-Qp9rdC8H7EqOoX+nR0P3RPG2Noji+qdwJlGpfzwQJsfOpp3sGwIdSP9xO3+UlEhn"


class Guard:
    def __init__(self, app: ASGIApp, offline: bool, hosts: Sequence[str]) -> None:
        self.app = app
        own = socket.gethostname()
        self.hosts = {name.lower() for name in (*hosts, "localhost", own, f"{own}.local") if name}
        scripts = "'self'" if offline else f"'self' {HTMX_CDN}"
        self.headers = {
            "Content-Security-Policy": (
                f"default-src 'none'; script-src {scripts}; style-src 'self'; img-src 'self' data:; "
                "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
            ),
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "same-origin",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers = Headers(scope=scope)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                outgoing = MutableHeaders(scope=message)
                # An attachment comes with a stricter policy of its own.
                for name, value in self.headers.items():
                    outgoing.setdefault(name, value)
                outgoing["Cache-Control"] = cache_control(scope["path"], message["status"])
            await send(message)

        handler = self.app
        if not self._is_known(headers.get("host", "")):
            handler = PlainTextResponse("This server does not answer to that name. See SILROOM_ALLOWED_HOSTS.", 400)
        elif scope["method"] not in ("GET", "HEAD") and _is_cross_origin(headers):
            handler = PlainTextResponse("This request came from another site, so it was refused.", 403)
        await handler(scope, receive, send_with_headers)

    def _is_known(self, host: str) -> bool:
        """Another site could point its own name at this server. It cannot do so with a bare address."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return not set("/?#@") & set(host) and (name in self.hosts or bool(ipaddress.ip_address(name)))
        except ValueError:
            return False


def _is_cross_origin(headers: Headers) -> bool:
    """Browsers send at least one of these headers with every write, and pages cannot forge them."""
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc != headers.get("host")
    except ValueError:
        return True

"""The addresses that a guest link can use. A laptop has several, and only some lead to it from the room."""

import ipaddress
import re
import socket
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum

import psutil
from starlette.types import ASGIApp, Message, Receive, Scope, Send

EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}
"""Each with the address by which this computer reaches itself."""

_WIFI = re.compile(r"wi-?fi|wlan|wireless|^wl", re.I)
_VPN = re.compile(
    r"vpn|^u?tun|^tap|^wg|^ppp|^ipsec|^zt|^gpd|cscotun|tunnel|wireguard|tailscale|zerotier|nordlynx|warp|zscaler"
    r"|anyconnect|cisco|globalprotect|pangp|forti|pulse|juniper|check ?point|sonicwall",
    re.I,
)
_VIRTUAL = re.compile(r"^docker|^br-|^bridge|^veth|^virbr|^lx[cd]|^cni|^podman|vmnet|vmware|vbox|virtual", re.I)
_OVERLAYS = ipaddress.ip_network("100.64.0.0/10")


class Network(IntEnum):
    """The one that the room most likely shares comes first."""

    WIFI = 0
    OTHER = 1
    VPN = 2
    VIRTUAL = 3
    UNCONFIGURED = 4


_REMARKS = {
    Network.VPN: "probably a VPN",
    Network.VIRTUAL: "probably for virtual machines",
    Network.UNCONFIGURED: "probably not connected",
}


@dataclass(frozen=True)
class Address:
    host: str
    url: str
    adapter: str = ""
    network: Network = Network.OTHER
    is_reached: bool = False
    """Whether another device has opened a guest link at it."""

    @property
    def description(self) -> str:
        remark = "a guest has reached it" if self.is_reached else _REMARKS.get(self.network, "")
        return ", ".join(filter(None, [self.adapter, remark]))


class GuestAddresses:
    """Of a server that listens beyond this computer, and has no public URL."""

    def __init__(self, host: str, port: int) -> None:
        self.host, self.port = host, port
        self._reached_at: dict[str, float] = {}

    def choices(self) -> list[Address]:
        """The best first. Looked up each time, since a laptop changes network while the server runs."""
        if self.host not in EVERY_ADDRESS:
            return [Address(self.host, http_url(self.host, self.port))]
        found = [replace(address, is_reached=address.host in self._reached_at) for address in self._of_adapters()]
        found.sort(key=lambda address: (-self._reached_at.get(address.host, 0), address.network))
        return found or [Address(socket.gethostname(), http_url(socket.gethostname(), self.port))]

    def noting_arrivals(self, app: ASGIApp) -> ASGIApp:
        """Only a guest link that works counts, so that a scanner on the VPN cannot move the QR code."""

        async def serve(scope: Scope, receive: Receive, send: Send) -> None:
            async def noting(message: Message) -> None:
                if message["type"] == "http.response.start" and message["status"] < 400:
                    self._note(scope["server"][0], scope["client"][0])
                await send(message)

            is_guest_link = scope.get("path", "").startswith("/join/") and scope.get("server") and scope.get("client")
            await app(scope, receive, noting if is_guest_link else send)

        return serve

    def _note(self, own_host: str, client: str) -> None:
        own = {address.host for address in self._of_adapters()}
        # The facilitator's own browser reaches every address, which proves nothing.
        if own_host in own and client not in own:
            self._reached_at[own_host] = time.time()

    def _of_adapters(self) -> list[Address]:
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        found: dict[str, Address] = {}
        with suppress(OSError):
            states = psutil.net_if_stats()
            for adapter, entries in psutil.net_if_addrs().items():
                if (state := states.get(adapter)) and not state.isup:
                    continue
                # An address with a zone, such as fe80::1%eth0, is of no use in a browser.
                for host in (entry.address for entry in entries if entry.family == family and "%" not in entry.address):
                    if not (ipaddress.ip_address(host).is_loopback or host.startswith("fe80:")):
                        network = _network(adapter, host, state.flags if state else "")
                        found[host] = Address(host, http_url(host, self.port), adapter, network)
        return list(found.values())


def http_url(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def firewall_advice(port: int) -> str:
    steps = {
        "win32": (
            "Open Windows Security › Firewall & network protection › Allow an app through firewall. Tick Python, for "
            "Public networks too if this Wi-Fi is marked as public. This may need an administrator."
        ),
        "darwin": "Open System Settings › Network › Firewall › Options, and allow incoming connections for Python.",
    }
    return f"This computer's firewall must let TCP port {port} in. {steps.get(sys.platform, '')}".strip()


def _network(adapter: str, host: str, flags: str) -> Network:
    """A guess, since no system says what an adapter is for."""
    address = ipaddress.ip_address(host)
    if address.is_link_local:
        return Network.UNCONFIGURED
    if _VPN.search(adapter) or "pointopoint" in flags:
        return Network.VPN
    if _VIRTUAL.search(adapter):
        return Network.VIRTUAL
    if _WIFI.search(adapter):
        return Network.WIFI
    return Network.VPN if address in _OVERLAYS else Network.OTHER

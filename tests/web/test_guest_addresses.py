"""The adapters and the devices are made up, and no request leaves this process."""

import asyncio
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import httpx
import psutil
import pytest

from app.cli import serve_command
from app.store.people import credentials, team
from app.web import guest_addresses
from app.web.access import COOKIE
from app.web.application import create_app
from app.web.guest_addresses import GuestAddresses

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

LAPTOP = {
    "Loopback": "127.0.0.1",
    "Bluetooth": "169.254.3.4",
    "vEthernet (WSL)": "172.20.0.1",
    "Cisco AnyConnect": "10.8.0.2",
    "Unplugged": "192.168.9.9",
    "Ethernet 2": "10.1.1.5",
    "Wi-Fi": "192.168.1.20",
}


class Workshop:
    def __init__(self, study):
        self.study, self.room = study, GuestAddresses("0.0.0.0", 8000)
        self.app = create_app(study.database, offline=True, guest_addresses=self.room)
        self.join = f"/join/{team.invite(study.database, study.id, study.user.author, 2).token}"

    def get(self, path, at="127.0.0.1", device="127.0.0.1", cookies=None):
        transport = httpx.ASGITransport(self.app, client=(device, 50000))
        client = httpx.AsyncClient(transport=transport, cookies=cookies, trust_env=False)
        # In a thread, since the browser tests leave an event loop running in this one.
        with ThreadPoolExecutor() as pool:
            return pool.submit(asyncio.run, client.get(f"http://{at}:8000{path}")).result()

    def page(self, query=""):
        cookies = {COOKIE: credentials.issue(self.study.database, self.study.user.id)}
        return self.get(self.study.address("/team" + query), cookies=cookies).text

    def linked(self, query=""):
        return re.search(rf'href="http://([^"]+):8000{self.join}"', self.page(query))[1]


@pytest.fixture
def adapters(monkeypatch):
    present = dict(LAPTOP)

    def addresses():
        return {name: [SimpleNamespace(family=socket.AF_INET, address=host)] for name, host in present.items()}

    def states():
        return {name: SimpleNamespace(isup=name != "Unplugged", flags="") for name in present}

    monkeypatch.setattr(psutil, "net_if_addrs", addresses)
    monkeypatch.setattr(psutil, "net_if_stats", states)
    return present


@pytest.fixture
def workshop(tunnel, adapters):
    return Workshop(tunnel)


def test_the_link_takes_the_likeliest_network_and_offers_the_others(workshop):
    page = workshop.page()
    assert workshop.linked() == "192.168.1.20"
    assert re.findall(r"\?address=([\d.]+)", page) == ["10.1.1.5", "10.8.0.2", "172.20.0.1", "169.254.3.4"]
    assert "Cisco AnyConnect, probably a VPN" in page
    assert ("must let TCP port 8000 in" in page, "Only this computer" in page) == (True, False)
    assert workshop.linked("?address=10.8.0.2") == "10.8.0.2"
    assert workshop.linked("?address=example.com") == "192.168.1.20"


def test_the_link_prefers_the_address_that_a_guest_has_reached(workshop):
    assert workshop.get(workshop.join, at="10.8.0.2", device="10.8.0.2").status_code == 200
    assert workshop.get("/join/guessed", at="10.8.0.2", device="10.8.0.77").status_code == 404
    assert workshop.linked() == "192.168.1.20"
    workshop.get(workshop.join, at="10.1.1.5", device="10.1.1.60")
    assert workshop.linked() == "10.1.1.5"
    assert "Ethernet 2, a guest has reached it" in workshop.page()


def test_the_link_follows_a_laptop_to_another_network(workshop, adapters):
    workshop.get(workshop.join, at="192.168.1.20", device="192.168.1.21")
    adapters["Wi-Fi"] = "172.16.4.4"
    assert workshop.linked() == "172.16.4.4"
    adapters.clear()
    assert workshop.linked() == socket.gethostname()


def test_start_up_lists_the_addresses_and_the_steps_for_the_firewall(workshop, monkeypatch):
    monkeypatch.setattr(guest_addresses, "sys", SimpleNamespace(platform="win32"))
    said = "\n".join(serve_command._how_to_share("", workshop.room))
    assert said.startswith("The address to share is http://192.168.1.20:8000.")
    assert "http://10.8.0.2:8000  Cisco AnyConnect, probably a VPN" in said
    assert "Allow an app through firewall" in said

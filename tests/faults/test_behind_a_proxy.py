"""The nginx example in docs/deploy.md, with a proxy that comes from an address other than the server's own."""

import re
import socket
import ssl
import subprocess

import httpx
import pytest

from app.store.database import Database
from app.store.people import credentials
from tests.support.files import ROOT
from tests.support.processes import news_from
from tests.support.serving import eventually
from tests.support.study import PASSWORD, Study
from tests.support.tools import program

NAME, PROXY, BROWSER = "silroom.example.com", "127.0.0.2", "127.0.0.3"
EXAMPLE = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deploy.md").read_text(encoding="utf-8"), re.S)[1]


@pytest.fixture
def study(tmp_path):
    yield (made := Study.of_example(Database.open(f"sqlite:///{tmp_path / 'silroom.db'}"), "road-tunnel"))
    made.database.close()


@pytest.fixture
def reserved():
    """Bound but not listening, so that nginx can take the port and the system gives it to nobody else."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held


@pytest.fixture
def through_nginx(launch, study, open_folder, reserved):
    """Starts a server with some settings and nginx before it, and gives a browser's client."""
    nginx, folder, started = program("nginx", "/usr/sbin/nginx"), open_folder, []

    def start(**settings):
        server = launch(study.database.address, **settings)
        request = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={NAME}"
        files = "-addext subjectAltName=IP:127.0.0.1 -keyout silroom.key -out silroom.crt"
        subprocess.run([program("openssl"), *f"{request} {files}".split()], cwd=folder, check=True, capture_output=True)
        port = reserved.getsockname()[1]
        # In one pass, since a port that the system gives can itself hold "443".
        here = {"8000": str(server.ready().port), "443": f"127.0.0.1:{port}", "/etc/ssl": str(folder)}
        site = re.sub("|".join(here), lambda found: here[found[0]], EXAMPLE)
        paths = [f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")]
        http = f"access_log off; proxy_bind {PROXY}; {' '.join(paths)} {site}"
        (folder / "nginx.conf").write_text(f"daemon off; pid {folder}/pid; events {{}} http {{ {http} }}")
        started.append(subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]))
        eventually(lambda: (folder / "pid").exists() or started[-1].poll())
        assert started[-1].poll() is None, "nginx did not start."
        transport = httpx.HTTPTransport(
            verify=ssl.create_default_context(cafile=folder / "silroom.crt"), local_address=BROWSER
        )
        # The name is only ever a header: nothing looks it up.
        headers = {"Host": NAME, "Origin": f"https://{NAME}", "X-Forwarded-For": "192.0.2.99"}
        return httpx.Client(base_url=f"https://127.0.0.1:{port}", transport=transport, headers=headers, trust_env=False)

    yield start
    for process in started:
        process.terminate()
        process.wait(10)


def sign_in(client, study):
    """Gives whether the cookie is secure, and the address that the server saw."""
    cookie = client.post("/sign-in", data={"email": study.user.email, "password": PASSWORD}).headers["set-cookie"]
    client.headers["Cookie"] = cookie.split(";")[0]
    [held] = study.read(lambda connection, _: credentials.held_by(connection, study.user.id))
    return "Secure" in cookie, held.label.split()[0]


def test_a_workshop_works_through_a_trusted_proxy(through_nginx, study):
    client = through_nginx(SILROOM_ALLOWED_HOSTS=NAME, SILROOM_TRUSTED_PROXIES=f"192.0.2.0/24, {PROXY}")
    assert sign_in(client, study) == (True, BROWSER)
    assert client.get("/sign-in/").headers["location"] == f"https://{NAME}/sign-in"
    assert client.get("/", headers={"Host": "other.example.com"}).status_code == 400
    change = {"edits": [{"op": "note", "text": "Through the proxy"}]}
    assert (
        client.post(study.address("/edits"), json=change, headers={"Origin": "https://other.example.com"}).status_code
        == 403
    )
    with client.stream("GET", study.address("/stream")) as response:
        heard = news_from(response)
        assert next(heard)["version"] == 1
        client.post(study.address("/edits"), json=change).raise_for_status()
        eventually(lambda: next(heard)["version"] == 2, 3)
    padded = study.file.ljust(20 * 1024 * 1024)
    assert client.post("/projects/import", files={"file": ("large.json", padded)}, timeout=30).status_code == 303


@pytest.mark.parametrize(
    ("setting", "is_secure"),
    [({"SILROOM_ALLOWED_HOSTS": NAME}, False), ({"SILROOM_PUBLIC_URL": f"https://{NAME}"}, True)],
)
def test_the_headers_of_a_proxy_that_is_not_trusted_are_ignored(through_nginx, study, setting, is_secure):
    assert sign_in(through_nginx(**setting), study) == (is_secure, PROXY)

import base64
import hashlib
import os
import subprocess
import sys

from app.resources import STATIC
from app.web import guard
from tests.support.files import ROOT

TRY_IT = """
import app, app.resources as found
from app.exchange.examples import example_project
from app.store.database import Database
from app.web.environment import templates
Database.open("sqlite:///try.db")
templates.get_template("live.html")
print(app.__file__, (found.STATIC / "silroom.css").is_file(), example_project("road-tunnel").details.name)
"""


def test_the_wheel_works_outside_the_checkout(tmp_path):
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*install, "--target", tmp_path / "site", ROOT], check=True, capture_output=True)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    run = subprocess.run([sys.executable, "-c", TRY_IT], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.stdout == f"{tmp_path / 'site/app/__init__.py'} True Road tunnel fire\n", run.stderr


def test_the_integrity_hash_is_that_of_the_shipped_htmx():
    digest = hashlib.sha384((STATIC / guard.HTMX_FILE).read_bytes()).digest()
    assert f"sha384-{base64.b64encode(digest).decode()}" == guard.HTMX_INTEGRITY

import base64
import hashlib
import os
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from app.resources import STATIC
from app.settings import Settings
from app.web import guard
from tests.support.files import ROOT

DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
TRY_IT = """
import app, app.resources as found
from app.exchange.examples import example_project
from app.store.database import Database
from app.web.environment import templates
Database.open("sqlite:///try.db")
templates.get_template("frames/live.html")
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


def wanted_on(requirements, system, machine, python):
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    return [need for need in map(Requirement, requirements) if not need.marker or need.marker.evaluate(where)]


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [("win32", "AMD64", True), ("win32", "ARM64", False), ("darwin", "arm64", True), ("linux", "s390x", False)],
)
def test_the_binary_postgresql_driver_is_asked_for_only_where_it_has_a_wheel(system, machine, has_wheel):
    assert any("binary" in need.extras for need in wanted_on(DEPENDENCIES, system, machine, "3.13")) == has_wheel


@pytest.mark.parametrize(
    ("computer", "without_a_wheel"),
    [
        (("linux", "x86_64", "3.11"), {"numpy==2.5.5", "scipy==1.18.1"}),
        (("darwin", "x86_64", "3.12"), {"argon2-cffi-bindings==26.2.0"}),
        (("win32", "AMD64", "3.15"), {"numpy==2.4.6", "scipy==1.17.1"}),
    ],
)
def test_each_dependency_has_one_pin_that_installs(computer, without_a_wheel):
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    pins = wanted_on(lines, *computer)
    assert not without_a_wheel & {f"{pin.name}{pin.specifier}" for pin in pins}
    for need in wanted_on(DEPENDENCIES, *computer):
        [pin] = [pin for pin in pins if pin.name.lower() == need.name]
        assert str(pin.specifier).removeprefix("==") in need.specifier


def test_the_typst_that_cannot_make_the_report_is_not_allowed():
    assert ["0.15.0" in need.specifier for need in map(Requirement, DEPENDENCIES) if need.name == "typst"] == [False]


def test_compose_finds_the_same_volumes_from_any_checkout_and_passes_every_setting_on():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    app = compose["services"]["app"]
    assert (compose["name"], {"data", "database"} <= compose["volumes"].keys()) == ("silroom", True)
    settings = {f"SILROOM_{name.upper()}" for name in Settings.model_fields}
    assert settings - app["environment"].keys() == {"SILROOM_DATA_DIR"}
    assert any(volume.startswith("${SILROOM_FONT_DIR") for volume in app["volumes"])

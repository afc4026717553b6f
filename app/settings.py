"""Settings, read from SILROOM_* environment variables."""

import ipaddress
import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, DirectoryPath, Field
from pydantic_settings import BaseSettings, SettingsConfigDict


def _origin(url: str) -> str:
    if url and not re.fullmatch(r"https?://[^/\s]+/?", url):
        raise ValueError("This must be like https://silroom.example.com, with no path.")
    return url.rstrip("/")


def _listed(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _networks(text: str) -> str:
    try:
        return ",".join(str(ipaddress.ip_network(one, strict=False)) for one in _listed(text))
    except ValueError:
        raise ValueError("This must be addresses or networks, like 192.0.2.7, 172.16.0.0/12.") from None


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SILROOM_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: Path.home() / ".silroom")
    database_url: str | None = None
    offline: bool = False
    public_url: Annotated[str, AfterValidator(_origin)] = ""
    allowed_hosts: str = ""
    trusted_proxies: Annotated[str, AfterValidator(_networks)] = "127.0.0.1,::1"
    font_dir: DirectoryPath | None = None

    @property
    def hosts(self) -> list[str]:
        return _listed(self.allowed_hosts)

    @property
    def backups(self) -> Path:
        return self.data_dir.expanduser().resolve() / "backups"

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir.expanduser().resolve() / 'silroom.db'}"

"""Settings, read from SILROOM_* environment variables."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, DirectoryPath, Field
from pydantic_settings import BaseSettings, SettingsConfigDict


def _origin(url: str) -> str:
    if url and not re.fullmatch(r"https?://[^/\s]+/?", url):
        raise ValueError("This must be like https://silroom.example.com, with no path.")
    return url.rstrip("/")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SILROOM_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: Path.home() / ".silroom")
    database_url: str | None = None
    offline: bool = False
    public_url: Annotated[str, AfterValidator(_origin)] = ""
    allowed_hosts: str = ""
    font_dir: DirectoryPath | None = None

    @property
    def hosts(self) -> list[str]:
        return self.allowed_hosts.replace(",", " ").split()

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir.expanduser().resolve() / 'silroom.db'}"

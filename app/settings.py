"""Settings, read from SILROOM_* environment variables."""

from pathlib import Path

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SILROOM_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: Path.home() / ".silroom")
    database_url: str | None = None
    offline: bool = False

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir.expanduser().resolve() / 'silroom.db'}"

"""Settings, read from SILROOM_* environment variables."""

import ipaddress
import os
import re
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote

from pydantic import AfterValidator, DirectoryPath, Field
from pydantic_settings import BaseSettings, SettingsConfigDict

_SMALLEST_PAGE = 512


def _origin(url: str) -> str:
    if url and not re.fullmatch(r"https?://[^/\s]+/?", url):
        raise ValueError("This must be like https://silroom.example.com, with no path.")
    return url.rstrip("/")


def _listed(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _networks(text: str) -> str:
    try:
        return ",".join(str(ipaddress.ip_network(revision, strict=False)) for revision in _listed(text))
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
        # In a URL, % and ? have meanings of their own.
        return self.database_url or "sqlite:///" + str(self._file_in_use).replace("%", "%25").replace("?", "%3F")

    @property
    def misplaced_warning(self) -> str:
        """Blank unless release 0.1.0 left a database outside the data folder."""
        if self.database_url or not (misplaced := self._misplaced_file):
            return ""
        found = f"An earlier release misread the data folder's name, and kept its database in {misplaced}."
        if self._file_in_use != misplaced:
            return f"{found} Silroom now uses {self._file}. If projects are missing, they are in the other file."
        return (
            f"{found} Silroom goes on using that file. To put it right, stop Silroom and move the file to "
            f"{self._file}. If a file with the same name and the ending -wal is beside it, move that to silroom.db-wal."
        )

    @property
    def _file(self) -> Path:
        return self.data_dir.expanduser().resolve() / "silroom.db"

    @property
    def _file_in_use(self) -> Path:
        return self._file if self._file.exists() else self._misplaced_file or self._file

    @property
    def _misplaced_file(self) -> Path | None:
        """Release 0.1.0 read the path as a URL: `a%20b` became `a b`, and `what?/silroom.db` a file called `what`."""
        misread = Path(unquote(str(self._file).partition("?")[0]))
        # Judged by its size, since closing the file here would release the locks that SQLite holds on it.
        size = misread.stat().st_size if misread != self._file and os.path.isfile(misread) else 0  # noqa: PTH113
        return misread if size and size % _SMALLEST_PAGE == 0 else None

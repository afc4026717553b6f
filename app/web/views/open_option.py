"""What the banner says while a page is inside an option."""

from dataclasses import dataclass

from app.store.options.overlay import Overlay
from app.study.side_by_side import Line


@dataclass(frozen=True)
class OpenOption:
    laid: Overlay
    moves: list[Line] | None
    """The targets that differ from the study's. None while they are being computed."""

    @property
    def moves_in_words(self) -> str:
        count = len(self.moves or [])
        return f"{count:,} targets differ" if count > 1 else f"{count or 'No'} target differs"

    def move_of(self, sif_id: str) -> Line | None:
        """If the study has this SIF too, and gives it another target."""
        return next((line for line in self.moves or [] if line.sif_id == sif_id and line.entries[0]), None)

    def way_out(self, path: str) -> str:
        """The same page in the study itself, unless it is about something that only the option has."""
        added = {key.id for key in self.laid.contents if key not in self.laid.base}
        return "" if added.intersection(path.split("/")) else path

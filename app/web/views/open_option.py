"""What the banner says while a page is inside an option."""

from dataclasses import dataclass

from app.store.options.overlay import Overlay
from app.study.side_by_side import Line


@dataclass(frozen=True)
class OpenOption:
    laid: Overlay
    moves: list[Line] | None
    """The targets that differ from the study's. None while they are being computed."""

    def moves_for(self, sif_id: str) -> list[Line]:
        """With the page's own SIF first."""
        return sorted(self.moves or [], key=lambda line: line.sif_id != sif_id)

    def way_out(self, path: str) -> str:
        """The same page in the study itself, unless it is about something that only the option has."""
        added = {key.id for key in self.laid.contents if key not in self.laid.base}
        return "" if added.intersection(path.split("/")) else path

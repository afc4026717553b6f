"""What a state analysis adds to the hazard's mitigation model."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from pydantic import Field

from app.model.assessment import Assessment
from app.model.mitigation import function_name, subsystem_name
from app.model.parts import Reference
from app.model.quantities import Share, Shares, total
from app.model.text import Choice


class StateAnalysis(Assessment):
    function: Choice = ""
    shares: Shares = Field(default={}, title="share")
    criterion: Literal["each-segment", "collective"] = "each-segment"

    def share(self, subsystem: str) -> Share:
        return self.shares.get(subsystem, Share())

    @property
    def exact_shares(self) -> dict[str, Fraction]:
        return {tag: share.exact for tag, share in self.shares.items() if share.exact is not None}

    @property
    def share_total(self) -> Fraction:
        return total(self.shares.values())

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.function:
            yield Reference(("function",), function_name(self.hazard, self.function))
        for tag in self.shares:
            yield Reference(("shares", tag), subsystem_name(self.hazard, tag), "key")

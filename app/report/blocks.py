"""What a report is built from. `templates/report/report.typ` knows how to set each kind."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from app.charts.svg import SIL_TINTS, Svg
from app.methods.by_category import Grounds
from app.methods.result import Step, Target
from app.methods.working import DIGITS, carried
from app.model.figures import figure
from app.model.quantities import Hours, Quantity, Seconds
from app.model.sil import Sil


@dataclass(frozen=True)
class Cell:
    text: str
    bold: bool = False
    fill: str = ""
    small: str = ""
    """A second line, in small type."""


Text = str | Cell
Rows = Iterable[Sequence[Text]]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int
    new_page: bool = False
    kind: str = "heading"


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""
    leads_on: bool = False
    """Whether it stays on the page of what follows."""
    kind: str = "paragraph"


@dataclass(frozen=True)
class Table:
    """Columns share the width in the proportions given."""

    columns: Sequence[tuple[str, float]]
    rows: Sequence[Sequence[Text]]
    caption: str = ""
    centre_from: int = 99
    upright_from: int = 99
    """Headings from this column on are turned on end."""
    kind: str = "table"


@dataclass(frozen=True)
class Verdict:
    """A target in a box."""

    title: str
    level: Cell
    requirement: str
    lines: Sequence[str]
    kind: str = "verdict"


@dataclass(frozen=True)
class Picture:
    drawing: str
    width: float
    """In points."""
    caption: str
    kind: str = "picture"


Block = Heading | Paragraph | Table | Verdict | Picture


def table(columns: Mapping[str, float], rows: Rows, caption: str = "") -> list[Block]:
    """Nothing if there are no rows, and without the columns that no row fills."""
    body = list(rows)
    kept = [index for index in range(len(columns)) if any(row[index] for row in body)]
    pairs = list(columns.items())
    return [Table([pairs[at] for at in kept], [[row[at] for at in kept] for row in body], caption)] if kept else []


def facts(pairs: Mapping[str, str], caption: str = "") -> list[Block]:
    rows: list[list[Text]] = [[Cell(name, bold=True), value] for name, value in pairs.items() if value]
    return [Table([("", 1), ("", 2.6)], rows, caption)] if rows else []


def grouped(typed: str) -> str:
    """With the thousands marked, as they are in the computed figures beside it.

    >>> [grouped(typed) for typed in ("60000", "2500.5 to 9000", "0.00012", "1e-1000")]
    ['60,000', '2,500.5 to 9,000', '0.00012', '1e-1000']
    """
    return re.sub(r"(?<!\S)[1-9][0-9]{3,}(?=(\.[0-9]+)?(\s|$))", lambda whole: f"{int(whole[0]):,}", typed)


def value(quantity: Quantity, unit: str = "") -> Cell:
    """As it was typed, so that no digit is lost to someone redoing the sums. A time always has its unit."""
    if not quantity.filled:
        return Cell("not given")
    if quantity.reading:
        return Cell(quantity.text, small=f"read as {carried(quantity.known)}{quantity.unit}")
    return Cell(grouped(quantity.text) + (quantity.unit if isinstance(quantity, Hours | Seconds) else unit))


def source(holder: Quantity | Grounds) -> str:
    """With the document that it cites. The list of documents has that one's revision."""
    if holder.source and holder.document:
        return f"{holder.source.rstrip('.')} ({holder.document})"
    return holder.source or holder.document


def grounds(quantity: Quantity) -> str:
    return ". ".join(part.rstrip(".") for part in (source(quantity), quantity.rationale) if part)


def inputs(rows: Mapping[str, Quantity], caption: str = "Inputs") -> list[Block]:
    lines: Rows = ([name, value(quantity), grounds(quantity)] for name, quantity in rows.items())
    return table({"Input": 3, "Value": 1.5, "Source and rationale": 3.5}, lines, caption)


def working(steps: Iterable[Step], caption: str = "Working") -> list[Block]:
    return table({"Step": 2.6, "Sum": 3.6, "Result": 1.8}, ([a, b, Cell(c, bold=True)] for a, b, c in steps), caption)


def outcomes(steps: Iterable[Step]) -> list[Block]:
    rows: Rows = ([a, b, Cell(c, bold=True)] for a, b, c in steps)
    return table({"Category": 2.6, "Choice": 3.6, "Result": 1.8}, rows, "Outcomes")


def pictures(*captioned: tuple[Svg | None, str]) -> list[Block]:
    return [_picture(svg, caption) for svg, caption in captioned if svg]


def _picture(svg: Svg, caption: str) -> Picture:
    """As large as suits its type, within a page. The report's narrow letters leave a wide one room for larger type."""
    scale, drawing = min(0.74, 480 / svg.width, 620 / svg.height), str(svg)
    if scale < 0.7:
        drawing = drawing.replace('font-size="12"', 'font-size="14"').replace('font-size="11"', 'font-size="13"')
    return Picture(drawing, svg.width * scale, caption)


def sil_cell(sil: Sil, small: str = "") -> Cell:
    return Cell(sil.label, bold=True, fill=SIL_TINTS[sil], small=small)


def level(target: Target | None) -> Cell:
    if target and target.sil:
        return sil_cell(target.sil)
    return Cell(target.level if target else "No target", bold=True)


def optional(number: float | None, digits: int = DIGITS) -> str:
    return "" if number is None else figure(number, digits)


def when(time: str) -> str:
    return f"{time[:10]} {time[11:16]} UTC" if time else ""


def marked(words: str, is_imported: bool) -> str:
    return f"{words} (imported)" if is_imported else words

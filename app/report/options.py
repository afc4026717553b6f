"""The chapter that compares the options marked for the report with the study as it is."""

from collections.abc import Iterator, Sequence

from app.charts.svg import DANGER_TINT, WARNING_TINT
from app.model.option import Option
from app.model.text import listed
from app.report.blocks import Block, Cell, Heading, Paragraph, Rows, Table, Text, table
from app.store.options.outline import contents_of
from app.store.options.overlay import Overlay, overlay
from app.store.options.words import sentence
from app.study.side_by_side import MOST_OPTIONS, Entry, side_by_side
from app.study.whole import Study

TITLE = "Options that were compared"
_ACCOUNT = (
    "An option is a set of changes that has not been applied. No target in this report rests on one. The targets and "
    "budgets below are those that the study would propose. Frequencies are with each SIF at its adopted target, or at "
    "its proposed target if none is adopted. Only what differs is listed. Bold type marks a difference."
)


def chapter(study: Study, is_issued: bool) -> Iterator[Block]:
    base = contents_of(study.project)
    overlays = [overlay(base, option) for option in study.project.all(Option) if option.in_report]
    if not overlays:
        return
    yield Heading(TITLE, 1)
    yield Paragraph(_ACCOUNT + (" This chapter is computed by today's engine." if is_issued else ""))
    for laid in overlays:
        yield from _changes(laid)
    for start in range(0, len(overlays), MOST_OPTIONS):
        yield from _comparison(study, overlays[start : start + MOST_OPTIONS])


def _changes(laid: Overlay) -> Iterator[Block]:
    option = laid.option
    yield Heading(f"{option.tag} {option.name}", 2)
    if option.notes or not laid.fits:
        yield Paragraph(option.notes or "It has no changes.", leads_on=bool(laid.fits))
    rows: Rows = (
        [
            sentence(laid, fit),
            Cell(f"Left out. {fit.problem}", fill=WARNING_TINT) if fit.problem else "",
            "The study has this already." if fit.is_in_study else "",
        ]
        for fit in laid.fits
    )
    yield from table({"Change": 6, "Does not fit": 3, "Note": 2}, rows)


def _comparison(study: Study, overlays: Sequence[Overlay]) -> Iterator[Block]:
    found = side_by_side([study, *(Study.of(laid.project) for laid in overlays)])
    names = [laid.option.tag + (" (in part)" if laid.problems else "") for laid in overlays]
    columns = [("", 2.0), *((name, 1.5) for name in ("The study", *names))]
    verdicts = [
        Cell(
            proof.verdict.capitalize(),
            proof.verdict != found.proofs[0].verdict,
            DANGER_TINT if proof.verdict == "fails" else "",
        )
        for proof in found.proofs
    ]
    yield Heading(f"{listed(laid.option.tag for laid in overlays)} beside the study", 2)
    yield Table(columns, [["The proof", *verdicts]], "Verdict")
    for section in found.sections:
        rows: list[list[Text]] = [
            [Cell(line.title, small=line.detail), *(_cell(*pair) for pair in line.marked)] for line in section.differing
        ]
        if rows:
            yield Table(columns, rows, section.title + (f" ({section.same_in_words})" if section.same else ""))
        else:
            yield Paragraph("No option makes a difference.", f"{section.title}.")


def _cell(entry: Entry | None, differs: bool) -> Cell:
    if not entry:
        return Cell("none", bold=differs)
    text = f"{entry.target.level}\n{entry.text}".strip() if entry.target else entry.text
    return Cell(text, bold=differs, fill=DANGER_TINT if entry.is_bad else "", small=entry.note)

"""The chapter that an assessor reads first: whether every limit is met at the targets in force."""

from collections.abc import Iterator

from app.charts.proof import caption, limits, nearest_first
from app.charts.svg import DANGER_TINT, SIL_TINTS, WARNING_TINT
from app.model.criteria import LIMIT_BASES, Criteria
from app.model.figures import figure, figure_beside, part_of
from app.model.sil import Sil
from app.model.text import listed
from app.report.blocks import Block, Cell, Heading, Paragraph, Rows, Verdict, pictures, table
from app.store.review.revisions import Cover
from app.study.proof import Proof
from app.study.proof_rows import LimitRow, Note, TotalRow

TITLE = "Proof that the targets are enough"
_FILLS = {"holds": SIL_TINTS[Sil.NONE], "incomplete": WARNING_TINT, "fails": DANGER_TINT}
_ACCOUNT = (
    "Each SIF is put exactly at its adopted target, or at its proposed target if none is adopted. An adopted SIL with "
    "no figure counts at the worst edge of its band. No claim typed on a layer is used. The frequencies are then "
    "added up by a calculation that is separate from the one that found the targets. Where a hazard has several "
    "assessments, the largest frequency is shown. A limit that sets a target is exactly reached."
)


def cover_warning(proof: Proof, revision: Cover | None) -> str:
    """Blank if the proof holds. Otherwise the word "Approved" must not stand on the cover alone."""
    if proof.verdict == "holds":
        return ""
    title = f"{proof.title}, by today's engine" if revision and not revision.proof else proof.title
    return f"{title}. {proof.sentence} See “{TITLE}”."


def chapter(proof: Proof, criteria: Criteria, revision: Cover | None) -> Iterator[Block]:
    yield Heading(TITLE, 1)
    verdict = Cell(proof.verdict.capitalize(), bold=True, fill=_FILLS[proof.verdict])
    yield Verdict("Verdict", verdict, proof.title, [proof.sentence])
    if revision and not revision.proof:
        yield Paragraph("This revision was issued without a proof. This chapter is by today's engine.", "Note.")
    elif revision and proof.verdict != "holds":
        yield Paragraph(revision.proof_reason or "No reason was given.", "Reason for issuing this revision.")
    yield Paragraph(f"{_ACCOUNT} {LIMIT_BASES[criteria.limit_basis][1]}")
    yield from _notes(proof.failing, "No target can be given")
    yield from _notes(proof.missing, "Inputs are missing")
    every = nearest_first(proof)
    yield from pictures((limits(every), caption(every)))
    for total in proof.totals:
        yield from _total(total)
    rows: Rows = (
        [
            *(Cell(row.where, small=row.assessment), row.name, _frequency(row), figure(row.tolerable_frequency)),
            *(_met(row), ", ".join(row.sifs)),
        ]
        for row in sorted([*proof.totals, *proof.limits], key=lambda row: not row.is_exceeded)
    )
    columns = {"Applies to": 2.1, "Limit": 2.3, "Frequency a year": 1.4, "Tolerable": 1.1, "Verdict": 1.2, "SIFs": 2}
    yield from table(columns, rows, "Every limit")
    yield from _notes(proof.not_judged, "Hazards that are not judged")
    yield from _notes(proof.on_graph_alone, "SIFs that rest on a graph or a matrix alone, which no frequency proves")


def _frequency(row: LimitRow) -> Cell:
    unit = "" if row.unit == "a year" else row.unit or "a probability"
    return Cell(figure_beside(row.shown_frequency, row.tolerable_frequency), small=unit)


def _met(row: LimitRow) -> Cell:
    if row.is_exceeded:
        return Cell("Exceeded", bold=True, fill=DANGER_TINT, small=f"× {figure_beside(row.ratio, 1)}")
    return Cell("Met")


def _notes(notes: list[Note], title: str) -> list[Block]:
    return table({"Tag": 1.6, "Why": 7}, ([Cell(note.tag, bold=True), note.words] for note in notes), title)


def _total(total: TotalRow) -> Iterator[Block]:
    said = (
        f"{total.category}: {total.severity} or worse is at {_frequency(total).text} a year, against a limit of "
        f"{figure(total.tolerable_frequency)}. It is {'exceeded' if total.is_exceeded else 'met'}."
    )
    if total.left_out:
        said += f" The sum leaves out {listed(total.left_out)}, which no frequency judges."
    if total.offers:
        offers = listed((f"{offer.sif} at {offer.target.words}" for offer in total.offers), most=30)
        said += f" It would be met with {offers}. The team has not adopted these."
    yield Paragraph(said, f"Total: {total.name}.", leads_on=True)
    rows: Rows = (
        [part.hazard, figure(part.frequency), part_of(part.share), ", ".join(part.sifs)] for part in total.parts
    )
    yield from table({"Hazard": 1.6, "A year": 1.4, "Part of the total": 1.6, "SIFs": 4}, rows)

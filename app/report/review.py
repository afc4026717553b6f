"""The close-out in the report: actions and reviewers' comments, with their answers."""

from collections.abc import Iterator

from app.model.minutes import Minute
from app.report.blocks import Block, Cell, Heading, Paragraph, Rows, table, when
from app.report.report_inputs import ReportInputs
from app.store.history.imports import Imported, Record


def action_table(notes: list[Minute], imported: Imported) -> list[Block]:
    rows: Rows = (
        [
            Cell(note.tag, bold=True, small="imported" if note in imported else ""),
            "\n".join(filter(None, [note.sif, note.assessment or note.hazard])) or subject(note),
            note.text,
            _lines(note.owner, note.due and f"Due {note.due}", note.priority and f"Priority: {note.priority}"),
            _lines(*_answers(note, imported), _standing(note, imported)),
        ]
        for note in notes
        if note.type == "action"
    )
    return list(table({"Tag": 1, "About": 1.6, "Text": 3, "Owner": 1.6, "Close-out": 3.2}, rows, "Actions"))


def comments(report: ReportInputs) -> Iterator[Block]:
    if not any(notes for _, notes in report.comments):
        return
    yield Heading("Review comments", 1)
    yield Paragraph(f"These are as they stood on {report.date[:10]}. A revision's hash does not cover its own review.")
    for revision, notes in report.comments:
        rows: Rows = (
            [
                Cell(note.by, small=when(note.at)),
                "Signature" if note.with_signature else subject(note),
                note.text,
                _lines(*_answers(note, report.imported), _standing(note, report.imported)),
            ]
            for note in notes
        )
        yield from table({"By": 2, "About": 1.2, "Comment": 3.5, "Answers": 3.7}, rows, f"On revision {revision.label}")


def subject(note: Minute) -> str:
    return note.subject.text if note.subject else f"Revision {note.revision}" if note.revision else "Project"


def _answers(note: Minute, imported: Imported) -> Iterator[str]:
    for answer in note.answers:
        said = _lines(answer.response, answer.evidence and f"Evidence: {answer.evidence}")
        yield f"{_who(answer.by, answer.at, answer, imported)}: {said}"


def _standing(note: Minute, imported: Imported) -> str:
    if closure := note.closure:
        return f"Closed by {_who(closure.by, closure.at, closure, imported)}"
    return note.status.capitalize()


def _who(by: str, at: str, record: Record, imported: Imported) -> str:
    return ", ".join(filter(None, [by or "someone", at[:10]])) + (" (imported)" if record in imported else "")


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))

"""Puts the chapters in order and sets them as PDF/A."""

import base64
import json
import tempfile
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import typst

from app import __version__
from app.methods import registry
from app.methods.insight.model import Progress
from app.model.appearance import isolated
from app.report import first_chapters, last_chapters, nodes, options, proof, review, subsystem_targets
from app.report.blocks import Block, Cell, Heading, Paragraph, Table
from app.report.glyphs import FONTS, breakable, printer
from app.report.report_inputs import ReportInputs
from app.report.sifs import sif_section
from app.resources import TEMPLATES
from app.study.proof import Proof
from app.study.whole import Study

_CHARACTERS_ACROSS = 100
_LONGEST_WORD = 30


def typeset(report: ReportInputs, font_folder: Path | None, progress: Progress = lambda done, words: None) -> bytes:
    """Only typst's own fonts and those in `font_folder` are used, so a report looks the same on every server."""
    details, folders = report.project.details, [font_folder] if font_folder else []
    fonts = typst.Fonts(include_system_fonts=False, font_paths=folders)
    status = report.revision.status.label if report.revision else "Not issued"
    progress(0.05, "Computing the results")
    study = Study.of(report.project)
    cover = {
        "title": details.name,
        "client": details.client,
        "number": details.document_number,
        "company": details.company,
    }
    cover |= {
        "edition": report.edition,
        "status": status,
        "proof": proof.cover_warning(_proof_shown(report, study), report.revision),
        "date": (report.revision.issued_at if report.revision else report.date)[:10],
    }
    content = {
        "cover": cover,
        "control": list(first_chapters.control(report)),
        "body": list(_body(report, study, progress)),
    }
    progress(0.6, "Setting the pages")
    characters: set[str] = set()
    _mapped(content, lambda text, _: characters.update(unicodedata.normalize("NFC", text)))
    printable = printer(characters, fonts)

    def prepared(text: str, room: int | None) -> str:
        text = printable(unicodedata.normalize("NFC", text))
        return isolated(breakable(text, room)) if room else text.replace("system-ui, sans-serif", FONTS[0])

    data = _mapped(content, prepared)
    data |= {"paper": report.paper, "fonts": FONTS, "seal": report.seal, "draft": not report.is_approved}
    data["colophon"] = (
        f"Prepared with Silroom {__version__}, engine {registry.ENGINE_VERSION}. Silroom is not a certified tool."
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data["logo"] = _write_logo(details.logo, folder, fonts)
        (folder / "data.json").write_text(json.dumps(data), encoding="utf-8")
        source = folder / "report.typ"
        source.write_bytes((TEMPLATES / "report" / "report.typ").read_bytes())
        made = datetime.fromisoformat(report.date).replace(microsecond=0)
        pdf = typst.compile(
            source, root=folder, font_paths=fonts, pdf_standards=["a-2b"], timestamp=made, pdf_tags=False
        )
    assert isinstance(pdf, bytes)
    return pdf


def _proof_shown(report: ReportInputs, study: Study) -> Proof:
    return report.issued.proof if report.issued and report.issued.proof else study.proof


def _body(report: ReportInputs, study: Study, progress: Progress) -> Iterator[Block]:
    project, issued, drawn = report.project, report.issued, set[str]()
    statuses = issued.statuses if issued else study.statuses
    shown = _proof_shown(report, study)
    sections: list[Block] = []
    done = count()
    for node, members in nodes.sifs_by_node(project, statuses):
        title = nodes.caption("Safety instrumented functions", node, project)
        sections.append(Heading(title, 1, new_page=len(project.assessments) > 3))
        sections += [Paragraph(node.design_intent, "Design intent.")] if node and node.design_intent else []
        for status in members:
            progress(0.1 + 0.5 * next(done) / len(statuses), "Writing the sections")
            sections += sif_section(status, study, drawn, report.imported)
    yield from first_chapters.summary(project, statuses, shown, report.imported)
    yield from proof.chapter(shown, project.criteria, report.revision)
    yield from subsystem_targets.chapter(project, statuses)
    yield from first_chapters.scope(report)
    yield from first_chapters.criteria(project)
    yield from first_chapters.methods(project, {section.lead for section in sections if isinstance(section, Paragraph)})
    yield from sections
    yield from options.chapter(study, is_issued=bool(issued))
    yield from last_chapters.findings_and_minutes(project, statuses, report.imported)
    yield from review.comments(report)
    today = {**study.recorded, **{key: target.shown for key, target in study.solved.items()}}
    yield from last_chapters.changes(report, issued.all_targets if issued else today)
    yield from last_chapters.audit_trail(report)


def _mapped(node: Any, change: Callable[[str, int | None], Any], room: int | None = _LONGEST_WORD) -> Any:
    """Blocks as JSON, with each text changed. They reach typst as data, so that text stays text.

    `room` is how many characters of one word fit where the text goes, or None for a drawing.
    """
    if isinstance(node, str):
        return change(node, room)
    if isinstance(node, list | tuple):
        return [_mapped(member, change, room) for member in node]
    if isinstance(node, Cell):
        return vars(node) | {"text": change(node.text, room), "small": change(node.small, room)}
    if isinstance(node, Table):
        whole = sum(share for _, share in node.columns)
        rooms = [max(int(_CHARACTERS_ACROSS * share / whole) - 1, 4) for _, share in node.columns]
        rows = [[_mapped(cell, change, fits) for cell, fits in zip(row, rooms, strict=True)] for row in node.rows]
        return _mapped(vars(node) | {"rows": []}, change) | {"rows": rows}
    if isinstance(node, dict) or is_dataclass(node):
        fields = node if isinstance(node, dict) else vars(node)
        return {key: _mapped(member, change, None if key == "drawing" else room) for key, member in fields.items()}
    return node


def _write_logo(address: str, folder: Path, fonts: typst.Fonts) -> str:
    """The logo's file name, or blank if there is none or it is damaged."""
    if not address:
        return ""
    name = "logo.png" if address.startswith("data:image/png") else "logo.jpg"
    (folder / name).write_bytes(base64.b64decode(address.partition(",")[2]))
    (folder / "probe.typ").write_text(f'#image("{name}")')
    try:
        typst.compile(folder / "probe.typ", root=folder, font_paths=fonts)
    except typst.TypstError:
        return ""
    return name

"""The tables of nodes and of documents."""

from collections.abc import Iterator, Sequence

from app.model.document import Document
from app.model.node import Node, by_node, in_unit_order
from app.model.project import Project
from app.model.text import listed
from app.report.blocks import Block, Cell, Paragraph, Rows, table
from app.study.sif_status import SifStatus


def sifs_by_node(project: Project, statuses: Sequence[SifStatus]) -> list[tuple[Node | None, list[SifStatus]]]:
    """A SIF that is assessed in several nodes is under the first."""
    node_of = {hazard.tag: hazard.node for hazard in project.hazards}
    return by_node(project.all(Node), statuses, lambda status: [node_of[row.hazard] for row in status.assessed])


def caption(words: str, node: Node | None, project: Project) -> str:
    if not project.all(Node):
        return words
    return f"{words}: {node.heading if node else 'in no node'}"


def cited(project: Project, tags: Sequence[str]) -> str:
    """Each with its revision."""
    known = {document.tag: document.citation for document in project.all(Document)} if tags else {}
    return "; ".join(known[tag] for tag in dict.fromkeys(tags))


def node_table(project: Project) -> list[Block]:
    rows: Rows = (
        [
            node.unit,
            Cell(node.tag, bold=True),
            node.name,
            node.design_intent,
            cited(project, node.documents),
            node.notes,
        ]
        for node in in_unit_order(project.all(Node))
    )
    columns = {"Unit": 1.4, "Node": 0.9, "Name": 1.9, "Design intent": 4, "Documents": 1.9, "Notes": 1.6}
    return table(columns, rows, "Nodes")


def document_list(project: Project) -> Iterator[Block]:
    documents = project.all(Document)
    rows: Rows = ([Cell(row.tag, bold=True), row.name, row.revision, _file(row), row.notes] for row in documents)
    yield from table({"Number": 2, "Title": 3.6, "Revision": 1, "Attached file": 2.6, "Notes": 2}, rows, "Documents")
    for document in documents:
        if waiting := [sif.tag for sif in project.sifs if document.tag in sif.look_again]:
            words = f"{document.citation} is new, and the team has still to look again at {listed(waiting, 5_000)}."
            yield Paragraph(words, "Open.")


def _file(document: Document) -> Cell | str:
    older = f" (of rev {document.file_revision})" if document.has_older_file else ""
    return document.file_hash and Cell(document.file_name + older, small=f"SHA-256 {document.file_hash[:16]}…")

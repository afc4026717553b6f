"""The back of the cover: the revisions, and who signed this one."""

from collections.abc import Iterator

from app.report.blocks import (
    Block,
    Cell,
    Paragraph,
    Rows,
    table,
    when,
)
from app.report.report_inputs import ReportInputs


def control(report: ReportInputs) -> Iterator[Block]:
    """For the back of the cover."""
    issued: Rows = (
        [
            Cell(revision.label, bold=True),
            when(revision.issued_at),
            revision.purpose,
            revision.issuer,
            revision.status.label,
        ]
        for revision in report.revisions
    )
    yield from table(
        {"Revision": 1, "Issued": 2.3, "Purpose": 2.6, "By": 1.9, "Status": 1.8}, issued, "Revision history"
    )
    for altered in (revision for revision in report.revisions if revision.is_altered):
        yield Paragraph(f"Revision {altered.label} has been altered, so nothing here is compared with it.", "Warning.")
    if not report.revision:
        yield Paragraph("This draft has not been issued for review, and nobody has signed it.")
        return
    rows = [[report.revision.issuer, "Facilitator", "Issued", when(report.revision.issued_at), ""]]
    for user_id, name in report.revision.reviewers.items():
        own_signature = report.revision.signature_of(user_id)
        signed = (
            [
                own_signature.name,
                own_signature.role.capitalize(),
                own_signature.meaning.replace("-", " ").capitalize(),
                when(own_signature.at),
                own_signature.comment,
            ]
            if own_signature
            else None
        )
        rows.append(signed or [name, "Reviewer", "Not signed", "", ""])
    yield from table({"Name": 2, "Role": 1.3, "Meaning": 1.7, "Time": 2.3, "Comment": 2.7}, rows, "Signatures")
    yield Paragraph(
        "Each reviewer signed by giving their password again, against the revision hash at the foot of this page."
    )
    for signature in report.revision.signatures:
        if reset := signature.after_reset:
            words = f"{signature.name} signed after a password reset by {reset.by}, {when(reset.at)}."
            yield Paragraph(f"{words} Whoever resets a password can sign in to that account.", "Note.")
        if origin := signature.after_invitation:
            issuer = ", who issued this revision," if origin.by_id == report.revision.issuer_id else ""
            words = f"{signature.name} signed with an account that {origin.by}{issuer} invited on {origin.at[:10]}."
            yield Paragraph(f"{words} Whoever invites someone holds the link that sets their password.", "Note.")

"""Reads the entries that release 0.1.0 wrote, which have some facts only in their sentences.

No other module takes data out of a summary. Stored trails hold these words, so they must never change.
"""

from app.store.database.tables import trail

IMPORT_OPENING = "Imported "
IS_IMPORT = trail.c.summary.startswith(IMPORT_OPENING)
"""A condition on the trail's table: the entry is a spreadsheet's import."""


def moves_of(summary: str, assessment_tag: str) -> list[str]:
    """What an entry about moved targets says of one assessment.

    >>> moves_of("A-1 (SIF-1 for H-1): SIL 1 to SIL 2, after version 4.", "A-1")
    ['SIL 1 to SIL 2, after version 4.']
    """
    return [line.partition("): ")[2] for line in summary.splitlines() if line.startswith(f"{assessment_tag} (")]

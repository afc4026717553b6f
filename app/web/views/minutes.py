"""For notes and meetings."""

from app.model.minutes import Minute


def owner_and_due(note: Minute) -> str:
    return ", ".join(
        filter(None, [note.priority and f"{note.priority} priority", note.owner, f"due {note.due}" if note.due else ""])
    )


def is_overdue(note: Minute, today: str) -> bool:
    return bool(note.status == "open" and note.due and note.due < today)

"""Finds or makes the severities that a sheet names. It never changes the project's own numbers."""

import re
from itertools import count

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.ledger import Place
from app.model.portable import portable
from app.model.quantities import Quantity, TolerableFrequency
from app.model.text import TAG_LENGTH, fold


def short(name: str) -> str:
    """A name cut to the length of a tag, with room for a suffix."""
    return name if len(name) <= TAG_LENGTH else name[: TAG_LENGTH - 9].rstrip() + "…"


def _named(rows: list[Data], name: str) -> Data | None:
    return next((row for row in rows if fold(row["name"]) == fold(name)), None)


def known_severity(assembly: Assembly, category: str, severity: str) -> tuple[str, str] | None:
    """As the criteria spell them. Without a category, the severity must belong to only one."""
    found = [
        (one["name"], row["name"])
        for one in assembly.criteria.get("categories", [])
        if fold(category) in ("", fold(one["name"])) and (row := _named(one.get("severities", []), severity))
    ]
    return found[0] if len(found) == 1 else None


def _namesakes(rows: list[Data], name: str) -> dict[str, Quantity]:
    """The limits of Major, Major (2) and so on."""
    alike = (row for row in rows if re.fullmatch(rf"{re.escape(fold(name))}( \(\d+\))?", fold(row["name"])))
    limits = {row["name"]: TolerableFrequency.model_validate(row.get("tolerable_frequency")) for row in alike}
    return {label: limit for label, limit in limits.items() if limit.filled}


def severity_for(assembly: Assembly, category: str, severity: str, limit: Quantity, place: Place) -> tuple[str, str]:
    """A blank limit takes the named severity's. Another limit under the same name makes a severity of its own."""
    say, is_blank = assembly.ledger.say, limit == TolerableFrequency()
    if is_blank and not severity:
        say("warning", place, "There is no severity or tolerable frequency, so the result will be incomplete.")
        return "", ""
    name = short(severity or f"Tolerable at {limit.text or 'unknown'}")
    category = short(category or (known_severity(assembly, "", name) or ["Safety"])[0])
    categories = assembly.criteria.setdefault("categories", [])
    # “Environmental” is the project's “Environment”.
    if not (holder := _named(categories, category) or _named(categories, category.removesuffix("al"))):
        categories.append(holder := {"name": category})
    rows = holder.setdefault("severities", [])
    if is_blank and len(rivals := _namesakes(rows, name)) > 1:
        strictest = min(rivals, key=lambda label: rivals[label].known)
        say("warning", place, f"{name} has several limits, so this takes the lowest, {rivals[strictest].text}.")
        return holder["name"], strictest
    for number in count(1):
        label = name if number == 1 else f"{name[: TAG_LENGTH - 8]} ({number})"
        row = _named(rows, label) or {"name": label, "tolerable_frequency": portable(limit)}
        rows += [] if row in rows else [row]
        held = TolerableFrequency.model_validate(row.get("tolerable_frequency"))
        if is_blank or held.exact == limit.exact:
            break
    if not held.filled:
        say("warning", place, f"{row['name']} has no tolerable frequency, so the result will be incomplete.")
    elif is_blank:
        say("note", place, f"{holder['name']}: {row['name']} is tolerable at {held.text} in the risk criteria.")
    elif number > 1:
        first = TolerableFrequency.model_validate((_named(rows, name) or {}).get("tolerable_frequency"))
        cause = f"{name} is already tolerable at {first.text or 'a blank'}, so {limit.text} goes under {row['name']}."
        say("warning", place, cause)
    return holder["name"], row["name"]

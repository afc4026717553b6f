"""Two hazards made into one, with every path and every SIF's reach as it was."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.methods.lopa.outcome import Lopa
from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation
from app.model.parts import Kind
from app.model.portable import portable
from app.model.prevention import Cause, Consequence
from app.model.problems import invalid
from app.model.text import fold, listed
from app.store.changes import Effect
from app.store.edits import registers
from app.store.edits.draft import Draft
from app.store.edits.redirection import redirect
from app.store.history.trail import Author
from app.store.items import Key


class MergeHazards(BaseModel):
    """Move all that the hazard with this id has to the hazard with the id `into`, and remove it."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["merge-hazards"] = "merge-hazards"
    hazard: str
    into: str

    def apply(self, draft: Draft, author: Author) -> Effect:
        gone, kept = (draft.stored.get(Hazard, hazard_id) for hazard_id in (self.hazard, self.into))
        if gone.id == kept.id:
            raise invalid("Choose another hazard.", "into")
        if Mitigation() not in (gone.mitigation, kept.mitigation):
            raise invalid("Both have a mitigation model, and a hazard can have only one.", "into")
        own = [_assessments(draft, hazard) for hazard in (kept, gone)]
        first, second = _with_sifs_listed(draft, (kept, gone), own)
        draft.put(Key(Kind.HAZARD, kept.id), _joined(first, second))
        redirect(draft, Key(Kind.HAZARD, gone.id), kept)
        draft.put(Key(Kind.HAZARD, gone.id), None)
        _drop_repeated_lopas(draft, *own)
        return Effect(summary=[f"Merged the hazard {gone.tag} into {kept.tag}."])


def _assessments(draft: Draft, hazard: Hazard) -> list[Assessment]:
    users = (draft.get(key) for key in draft.stored.dependents(Key(Kind.HAZARD, hazard.id)))
    return [user for user in users if isinstance(user, Assessment)]


def _with_sifs_listed(draft: Draft, hazards: tuple[Hazard, Hazard], own: list[list[Assessment]]) -> list[Hazard]:
    """A SIF that a hazard does not list acts on all its paths, and must not gain the other hazard's."""
    unlisted = []
    for hazard, assessments in zip(hazards, own, strict=True):
        links = draft.stored.links_of(list(draft.stored.layers_of(hazard).values()))
        named = {sif for tag in hazard.listed_layers for sif in links.get(tag, ())}
        unlisted.append({row.sif for row in assessments if isinstance(row, Lopa)} - named)
    everywhere, found = unlisted[0] & unlisted[1], []
    for hazard, sifs in zip(hazards, unlisted, strict=True):
        if sifs - everywhere and len(sifs) > 1:
            raise invalid(
                f"First list {listed(sorted(sifs))} on the causes of {hazard.tag} that each one guards.", "into"
            )
        for sif in sifs - everywhere:
            if not (key := draft.key_for(Kind.LAYER, sif)):
                key = registers.add(draft, Kind.LAYER, {"tag": sif, "kind": "sif", "sif": sif})
            tag = draft.get(key).label
            causes = [
                cause if tag in cause.uncredited else cause.model_copy(update={"layers": [*cause.layers, tag]})
                for cause in hazard.causes
            ]
            hazard = hazard.model_copy(update={"causes": causes})
        found.append(hazard)
    return found


def _joined(kept: Hazard, gone: Hazard) -> dict[str, object]:
    """Every cause stays, even one that both have: two events with one description are still two."""
    taken: set[str] = set()
    causes: list[Cause] = []
    leading: dict[str, tuple[Consequence, list[str]]] = {}
    for hazard in (kept, gone):
        names = {}
        for number, cause in enumerate(hazard.causes, 1):
            name = cause.name
            if not name or fold(name) in taken:
                name = f"{name} (cause {number} of {hazard.tag})".strip()
            taken.add(fold(name))
            names[cause.id] = name
            causes.append(cause.model_copy(update={"name": name}))
        seen: list[str] = []
        for row in hazard.consequences:
            # One hazard may list the same outcome twice, and that stays two.
            seen.append(text := repr(portable(row.model_copy(update={"causes": []}))))
            own = [names[cause.id] for cause in hazard.causes if row.follows_from(cause)]
            leading.setdefault(f"{seen.count(text)} {text}", (row, []))[1].extend(own)
    is_one_sided = not (kept.consequences and gone.consequences and kept.causes and gone.causes)
    consequences = [
        row.model_copy(update={"causes": [] if len(own) == len(causes) or (is_one_sided and not row.causes) else own})
        for row, own in leading.values()
    ]
    note = f"Merged with {gone.tag} {gone.name}".strip() + "."
    data = gone.model_dump() | {name: value for name, value in kept.model_dump().items() if value or name == "position"}
    for name, value in gone.model_dump().items():
        if isinstance(value, list) and all(isinstance(tag, str) for tag in value):
            data[name] = list(dict.fromkeys(getattr(kept, name) + value))
    return data | {
        "causes": [row.model_dump() for row in causes],
        "consequences": [row.model_dump() for row in consequences],
        "mitigation": (gone if kept.mitigation == Mitigation() else kept).mitigation.model_dump(),
        "notes": "\n".join(filter(None, [kept.notes, note, gone.notes])),
    }


def _drop_repeated_lopas(draft: Draft, kept: list[Assessment], moved: list[Assessment]) -> None:
    """Two LOPAs of one hazard for one SIF would be the same worksheet."""
    twins = {(row.sif, row.mode): Key(Kind.ASSESSMENT, row.id) for row in kept if isinstance(row, Lopa)}
    for row in (row for row in moved if isinstance(row, Lopa)):
        if twin := twins.get((row.sif, row.mode)):
            data = draft.open(twin)
            draft.put(twin, data | {"rationale": "\n".join(filter(None, [data["rationale"], row.rationale]))})
            redirect(draft, Key(Kind.ASSESSMENT, row.id), draft.get(twin))
            draft.put(Key(Kind.ASSESSMENT, row.id), None)
